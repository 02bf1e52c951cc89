"""What a map is taken to mean, which of its voxels are active, and that the drawn copy has them all."""
import csv
import io

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine, from_matvec
from scipy import ndimage, stats

from blobs import blobs, on_grid
from programs import bake, refusal, view
from scripts import play

SHAPE = (40, 46, 38)
AFFINE = from_matvec(numpy.diag([-4.0, 4, 4]), (78, -90, -74))
GRID = SHAPE, AFFINE
LEFT, RIGHT = (-38, -22, 34), (46, 10, -6)
BRAIN = on_grid(lambda points: ((points / (68, 84, 64)) ** 2).sum(-1), GRID) < 1
Z_INTENT = ("z score", ())


def blob(at, sigma=12):
    return on_grid(blobs((at, 1, sigma)), GRID)


def noise(seed=1):
    smooth = ndimage.gaussian_filter(numpy.random.default_rng(seed).normal(size=SHAPE), 1.2, mode="wrap")
    return smooth / smooth.std()


Z = ((noise() + 7 * blob(LEFT) - 5 * blob(RIGHT)) * BRAIN).astype("f4")
P = (stats.norm.sf(Z) * BRAIN).astype("f4")
CORRECTED = numpy.clip(numpy.round(500 - 700 * blob(LEFT, 16) - 300 * blob(RIGHT)), 1, 500) / 500
CLUSTER = (lambda labels: labels == labels.flat[Z.argmax()])(ndimage.label(Z > 2.3)[0])
STRONGEST = abs(Z) >= numpy.sort(abs(Z[BRAIN]))[int(0.95 * BRAIN.sum())]


def save(path, values, intent=None, description="", extension=None, affine=AFFINE):
    image = nibabel.Nifti1Image(numpy.asarray(values, "f4"), affine)
    image.header["descrip"] = description
    if intent:
        image.header.set_intent(*intent)
    if extension:
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension(6, b"a comment comes first"))
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension(4, extension.encode()))
    nibabel.save(image, path)
    return path


class Baked:
    def __init__(self, path, *words, flag="--map", group="maps/0"):
        self.bundle = path.with_name("baked.h5")
        self.log = bake(flag, path, *words, "-o", self.bundle, sanitized=True).stderr
        with h5py.File(self.bundle) as file:
            self.data = {}
            file[group].visititems(lambda name, item: self.data.update(
                {name: item[()]} if isinstance(item, h5py.Dataset) else {}))
        self.kind, self.rule = self["kind"].decode(), self["threshold_rule"].decode()

    def __getitem__(self, name):
        return self.data[name]

    def active(self):
        return self["areas"].T > 0

    def rows(self):
        return list(csv.DictReader(io.StringIO(bake("table", self.bundle).stdout), delimiter="\t"))

    def drawn_at(self, voxels, order=1):
        inside = apply_affine(numpy.linalg.inv(self["drawn/world_from_voxel"]) @ self["world_from_voxel"], voxels)
        return ndimage.map_coordinates(self["drawn/values"].T * float(self["drawn/unit"]), inside.T, order=order)


def place(row):
    return tuple(float(row[axis]) for axis in "xyz")


def same(a, b):
    numpy.testing.assert_array_equal(a, b)


# ---- Kinds

@pytest.mark.parametrize("name, values, header, kind, rule, active", [
    ("zstat1", Z, {}, "z", "p < 0.001", abs(Z) > 3.0902),
    ("sub-p01_task-sig_contrast-tMap_stat-z_statmap", Z, {}, "z", "p < 0.001", abs(Z) > 3.0902),
    ("zfstat1", Z, {"intent": Z_INTENT}, "z", "p < 0.001", Z > 3.0902),
    ("x", Z, {"intent": ("t test", (20,))}, "t", "p < 0.001", abs(Z) > stats.t.isf(0.001, 20)),
    ("dr_tstat2", Z, {}, "t", "strongest 5%", STRONGEST),
    ("fstat1", Z ** 2, {}, "f", "strongest 5%", STRONGEST),
    ("x", Z, {"intent": ("estimate", ())}, "effect", "strongest 5%", STRONGEST),
    ("x", Z, {"description": "Contrast 1: task"}, "effect", "strongest 5%", STRONGEST),
    ("cope1", Z, {}, "effect", "strongest 5%", STRONGEST),
    ("x", P, {"intent": ("p value", ())}, "p", "p < 0.001", BRAIN & (P <= 0.001)),
    ("faces_p_value", numpy.where(BRAIN, P, 1), {"intent": Z_INTENT}, "p", "p < 0.001", BRAIN & (P <= 0.001)),
    ("a_tfce_corrp_tstat1", 1 - CORRECTED, {"intent": ("p value", ())}, "1-p", "FWE p < 0.05", CORRECTED <= 0.05),
    ("a_vox_p_tstat1", (1 - P) * BRAIN, {}, "1-p", "uncorrected p < 0.05", BRAIN & (P <= 0.05)),
    ("palm_tfce_tstat_fwep_c1", CORRECTED * BRAIN, {}, "p", "FWE p < 0.05", BRAIN & (CORRECTED <= 0.05)),
    ("palm_tfce_tstat_fwep_c1", 1 - CORRECTED, {}, "1-p", "FWE p < 0.05", CORRECTED <= 0.05),
    ("palm_vox_tstat_fdrp", -numpy.log10(CORRECTED), {}, "logp", "FDR q < 0.05", CORRECTED <= 0.05),
    ("x", -numpy.log10(CORRECTED), {"intent": ("log10 p value", ())}, "logp", "p < 0.05", CORRECTED <= 0.05),
    ("sig", Z, {}, "logp", "uncorrected p < 0.001", abs(Z) >= 3),
    ("palm_tfce_tstat_c1", Z, {}, "unknown", "strongest 5%", STRONGEST),
    ("P01_T1_map", Z, {}, "unknown", "strongest 5%", STRONGEST),
    ("seed_zmap", Z / 8, {}, "unknown", "strongest 5%", STRONGEST),
    ("area4_pmap", abs(Z) / 16, {}, "unknown", "strongest 5%", STRONGEST),
    ("sig_clusters", Z, {}, "unknown", "strongest 5%", STRONGEST),
    ("p_value", Z, {}, "unknown", "strongest 5%", STRONGEST),
    ("zstat1_bin", CLUSTER, {"intent": Z_INTENT}, "mask", "a mask", CLUSTER),
    ("x", ndimage.label(Z > 2.3)[0], {"intent": Z_INTENT}, "labels", "numbered regions", Z > 2.3),
    ("x", sum(blob(LEFT, sigma) > 0.5 for sigma in (10, 20, 30, 40)), {}, "unknown", "every voxel", blob(LEFT, 40) > 0.5),
], ids=lambda value: value if isinstance(value, str) else "")
def test_the_kind_decides_what_is_active(tmp_path, name, values, header, kind, rule, active):
    baked = Baked(save(tmp_path / f"{name}.nii", values, **header))
    assert (baked.kind, baked.rule) == (kind, rule)
    same(baked.active(), active)
    same(baked["values"].T, numpy.asarray(values, "f4"))


def test_an_unknown_map_says_how_to_say_more_and_then_is_understood(tmp_path):
    path = save(tmp_path / "x.nii", Z ** 2)
    unknown = Baked(path)
    assert unknown["statistic"] == b"" and "give --kind" in unknown.log
    told = Baked(path, "--kind=F", "--df=1,inf")
    assert told["threshold"] == pytest.approx(stats.chi2.isf(0.001, 1)) and not told["is_per_tail"]
    assert Baked(path, "--kind=f", "--df=[2 40.5]")["threshold"] == pytest.approx(stats.f.isf(0.001, 2, 40.5))
    assert "F values with 2 and 40.5 degrees of freedom" in bake("info", told.bundle).stdout
    assert "--df was ignored" in Baked(path, "--df=20").log


@pytest.mark.parametrize("name, values, words, cause", [
    ("x", Z, ["--kind=p"], "between 0 and 1"),
    ("x", Z, ["--kind=labels"], "whole numbers"),
    ("x", Z, ["--kind=t", "--df=97,5"], "one number"),
    ("x", Z, ["--kind=f", "--df=2.98"], "two numbers"),
    ("tstat1", Z, ["--threshold=p=0.01"], "give --df"),
    ("pval", P, ["--threshold=3"], "largest p"),
    ("thresh_zstat1", Z * CLUSTER, ["--threshold=fdr=0.05"], "already thresholded"),
    ("a_corrp_tstat1", 1 - CORRECTED, ["--threshold=fdr=0.05"], "corrected already"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_cannot_be_true_is_refused(tmp_path, name, values, words, cause):
    line = refusal("bake", "--map", save(tmp_path / f"{name}.nii", values), *words, "-o", tmp_path / "x.h5")
    assert f"{name}.nii" in line and cause in line


def test_p_values_are_drawn_as_their_logarithm_and_listed_as_they_are(tmp_path):
    p = (stats.norm.sf(2.5 * Z) * BRAIN).astype("f4")
    underflown = BRAIN & (p == 0)
    baked = Baked(save(tmp_path / "pval.nii", p), "--threshold=1e-8")
    same(baked.active(), BRAIN & (p <= 1e-8))
    assert underflown.sum() > 5 and baked["threshold"] == pytest.approx(8) and baked["statistic"] == b"-log10 p"
    assert baked.drawn_at(numpy.argwhere(underflown)).min() > 35
    first, second = baked.rows()[0], baked.rows()[-1]
    assert float(first["value"]) == 0 and float(first["threshold"]) == pytest.approx(1e-8)
    assert 0 < float(second["value"]) <= 1e-8


def test_a_series_of_p_values_is_led_by_its_smallest(tmp_path):
    path = save(tmp_path / "x.nii", numpy.stack([numpy.sqrt(P), P], -1))
    baked = Baked(path, "--kind=p", flag="--series", group="series/0")
    assert baked["threshold"] == pytest.approx(3)
    assert baked["range"][1] == baked["color_top"][0] == pytest.approx(-numpy.log10(P[BRAIN].min()))
    assert tuple(baked["peak"]) == tuple(apply_affine(AFFINE, numpy.unravel_index(Z.argmax(), SHAPE)))


def test_a_manifest_gives_kinds(tmp_path):
    save(tmp_path / "x.nii", numpy.stack([Z, Z ** 2], -1))
    (tmp_path / "m.csv").write_text("name;map;frame;kind;df;signs;kinds\na;x.nii;1;F;2,40;;2\nb;x.nii;0;t;20;negative;2\n")
    bake("batch", tmp_path / "m.csv", "-o", tmp_path / "out", "--pictures=off")
    with h5py.File(tmp_path / "out/a.h5") as a, h5py.File(tmp_path / "out/b.h5") as b:
        same(a["maps/0/areas"][:].T > 0, Z ** 2 > stats.f.isf(0.001, 2, 40))
        same(b["maps/0/areas"][:].T > 0, Z < stats.t.ppf(0.001, 20))


def test_a_manifest_of_the_first_release_may_have_notes_under_those_headings(tmp_path):
    save(tmp_path / "x.nii", Z)
    (tmp_path / "m.csv").write_text("name,map,frame,kind,df,signs,threshold\na,x.nii,7,patient,n/a,tremor,3\n")
    said = bake("batch", tmp_path / "m.csv", "-o", tmp_path / "out", "--pictures=off").stderr
    assert said.count("is taken for notes") == 3
    with h5py.File(tmp_path / "out/a.h5") as bundle:
        same(bundle["maps/0/areas"][:].T > 0, abs(Z) >= 3)


# ---- Buckets

def afni_extension(**attributes):
    return ("<?xml version='1.0' ?>\n<AFNI_attributes ni_form=\"ni_group\" >\n" + "".join(
        f'<AFNI_atr atr_name="{name}" >\n {text}\n</AFNI_atr>\n' for name, text in attributes.items())
        + "</AFNI_attributes>\n")


LABELS = '"Full_Fstat~vis#0_Co"\n "ef~vis#0_Tstat"'
BUCKET = numpy.stack([Z ** 2, Z / 20, Z], -1)[:, :, :, None, :]


@pytest.mark.parametrize("name, statistics", [
    ("stats.nii.gz", {"BRICK_STATSYM": '"Ftest(2,412);none;Ttest(412)"'}),
    ("stats.hdr", {"BRICK_STATAUX": "0 4 2 2 412\n 2 3 1 412"})])
def test_a_buckets_statistics_are_found(tmp_path, name, statistics):
    path = save(tmp_path / name, BUCKET, extension=afni_extension(BRICK_LABS=LABELS, **statistics))
    found = {row["contrast"]: float(row["threshold"]) for row in Baked(path).rows()}
    assert found == pytest.approx({"Full_Fstat": stats.f.isf(0.001, 2, 412), "vis#0_Tstat": stats.t.isf(0.001, 412)})
    coefficient = Baked(path, "--frame=VIS#0_coef")
    assert coefficient.kind == "effect"
    same(coefficient["values"].T, Z / 20)
    assert "vis#0_Tstat" in refusal("bake", "--map", path, "--frame=aud", "-o", tmp_path / "x.h5")


def test_a_frame_is_taken_by_its_number(tmp_path):
    path = save(tmp_path / "x.nii", BUCKET)
    same(Baked(path, "--frame=2")["values"].T, Z)
    assert "--frame (0 to 2)" in refusal("bake", "--map", path, "-o", tmp_path / "x.h5")
    assert "0 to 2" in refusal("bake", "--map", path, "--frame=3", "-o", tmp_path / "x.h5")


def test_a_volume_cut_from_a_bucket_does_not_take_the_first_ones_statistic(tmp_path):
    stale = afni_extension(BRICK_LABS=LABELS, BRICK_STATAUX="0 4 2 2 412")
    assert Baked(save(tmp_path / "x.nii", Z ** 2, extension=stale)).kind == "unknown"


# ---- Already thresholded

@pytest.mark.parametrize("values, header, rule", [
    (Z * CLUSTER, {"intent": Z_INTENT}, f"at {Z[CLUSTER].min():.4g}"),
    (numpy.where(Z > 5.2, Z, numpy.nan), {"description": "SPM{T_[20.0]} - contrast 1: a"}, f"at {Z[Z > 5.2].min():.4g}"),
    (numpy.where(Z > 2, Z ** 4, numpy.nan), {"description": "SPM{F}-filtered: u = 16.000, k = 0"}, "at 16"),
    (ndimage.label(Z > 2.5)[0], {"description": "SPM{T}-filtered: u = 2.500, k = 0"}, "at T = 2.5"),
    (P * (P < 0.01), {"intent": ("p value", ())}, f"at p = {P[P < 0.01].max():.4g}"),
    (Z * (abs(Z) > 2), {}, f"at {abs(Z[abs(Z) > 2]).min():.4g}"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_thresholded_map_keeps_every_voxel_and_tells_its_cut(tmp_path, values, header, rule):
    baked = Baked(save(tmp_path / "x.nii", values, **header))
    assert baked.rule == f"already thresholded {rule}"
    same(baked.active(), numpy.nan_to_num(values) != 0)


def test_a_laxer_p_is_not_claimed_of_a_thresholded_map(tmp_path):
    baked = Baked(save(tmp_path / "zstat1.nii", Z * (Z > 5)), "--threshold=p=0.01")
    assert baked.rule.startswith("already thresholded at 5") and "its own cut stands" in baked.log


@pytest.mark.parametrize("order", [1, 3, 5])
def test_dust_from_reslicing_is_no_data(tmp_path, order):
    baked = Baked(save(tmp_path / "x.nii", ndimage.shift(Z * CLUSTER, (0.5, 0.3, 0.4), order=order), Z_INTENT))
    assert "resliced" in baked.rule and {row["cluster"] for row in baked.rows()} == {"1"}
    assert baked.active().sum() == pytest.approx(CLUSTER.sum(), rel=0.15)


@pytest.mark.parametrize("values, intent, rule", [
    ((0.5 + 0.03 * noise() + 0.3 * blob(LEFT)) * BRAIN, None, "strongest 5%"),
    ((0.5 + 0.03 * noise()) * BRAIN * (noise(2) > 0.2), None, "strongest 5%"),
    ((4 + abs(Z)) * BRAIN, Z_INTENT, "p < 0.001"),
    (Z * (blob(LEFT, 20) > 0.3), Z_INTENT, "p < 0.001"),
    (Z ** 2 * (blob(LEFT, 20) > 0.3), ("f test", (1, 50)), "p < 0.001"),
    (8 * blob(LEFT) - 5 * blob(RIGHT), Z_INTENT, "p < 0.001"),
], ids=["accuracy", "in grey matter", "all strong", "Z in a region", "F in a region", "without noise"])
def test_a_whole_map_is_not_taken_for_a_thresholded_one(tmp_path, values, intent, rule):
    assert Baked(save(tmp_path / "x.nii", values, intent)).rule == rule


def test_none_keeps_all_that_is_data(tmp_path):
    same(Baked(save(tmp_path / "zstat1.nii", Z), "--threshold=none").active(), BRAIN)


# ---- Signs

def passes_fdr(p, rate=0.05):
    ranked = numpy.sort(p[BRAIN])
    passing = ranked[ranked <= rate * numpy.arange(1, ranked.size + 1) / ranked.size]
    return BRAIN & (p <= passing.max(initial=-1))


@pytest.mark.parametrize("negative_peak", [0, -4])
def test_each_sign_has_its_own_false_discovery_rate(tmp_path, negative_peak):
    z = ((noise() + 7 * blob(LEFT) + negative_peak * blob(RIGHT, 30)) * BRAIN).astype("f4")
    baked = Baked(save(tmp_path / "zstat1.nii", z), "--threshold=fdr=0.05")
    positive, negative = passes_fdr(stats.norm.sf(z)), passes_fdr(stats.norm.cdf(z))
    same(baked.active(), positive | negative)
    assert negative.any() == bool(negative_peak) and "FDR q < 0.05 in each tail" in baked.log
    for row in baked.rows():
        assert float(row["threshold"]) == pytest.approx(abs(z[positive if float(row["value"]) > 0 else negative]).min())
    assert (baked["drawn/values"].min() * baked["drawn/unit"] <= -baked["negative_threshold"]) == negative.any()


def test_a_sign_that_does_not_count_is_neither_listed_nor_drawn(tmp_path):
    baked = Baked(save(tmp_path / "zstat1.nii", Z), "--signs=negative")
    same(baked.active(), Z < -3.0902)
    assert baked["drawn/values"].max() == 0 and "each tail" not in baked.log


def test_tone_countings_second_map_has_no_negative_discoveries(data, tmp_path):
    (tmp_path / "x.nii").symlink_to(data / "spm/tone-counting/spmT_0002.nii")
    assert min(float(row["value"]) for row in Baked(tmp_path / "x.nii", "--threshold=fdr=0.05").rows()) > 0


# ---- All that is active is drawn

@pytest.mark.parametrize("voxel_mm", [(1, 1, 1), (2, 2, 2), (3, 2.5, 4)])
def test_every_active_voxel_is_active_in_the_drawn_copy_and_each_cluster_has_a_body(tmp_path, voxel_mm):
    z = numpy.random.default_rng(5).normal(size=(24, 22, 20)).astype("f4")
    baked = Baked(save(tmp_path / "x.nii", z, affine=numpy.diag([*voxel_mm, 1])), "--threshold=2.5")
    active = numpy.argwhere(abs(z) >= 2.5)
    assert len(active) > 100 and (baked.drawn_at(active) * numpy.sign(z[tuple(active.T)]) >= 2.5 - 1e-5).all()
    peaks, signs = baked["peaks/position"] / voxel_mm, numpy.sign(baked["peaks/value"])
    opposed = ndimage.maximum_filter(z >= 2.5, 5) & ndimage.maximum_filter(z <= -2.5, 5)  # they share the room
    is_free = ~opposed[tuple(peaks.round().astype(int).T)]
    assert is_free.sum() > 40
    for step in 0.15 * numpy.vstack([numpy.eye(3), -numpy.eye(3)]):
        assert (baked.drawn_at(peaks + step) * signs >= 2.5 - 1e-5)[is_free].all()


@pytest.mark.parametrize("voxel", [(10, 10, 10), (11, 11, 11), (0, 45, 37)])
def test_a_single_voxel_is_drawn(tmp_path, voxel):
    seed = numpy.zeros(SHAPE)
    seed[voxel] = 1
    baked = Baked(save(tmp_path / "x.nii", seed, affine=numpy.diag([2, 2, 2, 1])))
    assert baked.drawn_at(numpy.array([voxel]))[0] >= 0.75 and baked["threshold"] == 0.5


def test_touching_regions_keep_their_numbers_and_are_named_at_their_middles(tmp_path):
    regions = numpy.zeros(SHAPE)
    regions[5:10, 5:12, 5:10], regions[10:13, 5:12, 5:10], regions[20, 20, 20] = 1, 1200, 2
    baked = Baked(save(tmp_path / "x.nii", regions))
    assert baked.kind == "labels" and set(numpy.unique(baked["drawn/values"])) == {0, 1, 2, 1200}
    same(baked.drawn_at(numpy.argwhere(regions >= 0), order=0), regions.ravel())
    assert [(row["value"], row["voxels"], place(row)) for row in baked.rows()] == [
        (number, size, tuple(apply_affine(AFFINE, middle)))
        for number, size, middle in [("1200", "105", (11, 8, 7)), ("2", "1", (20, 20, 20)), ("1", "175", (7, 8, 7))]]


@pytest.mark.parametrize("values, words", [(blob(LEFT) > 0.3, []), ((blob(LEFT) > 0.3) * (9 + noise()), ["--kind=mask"])])
def test_a_mask_is_named_at_its_middle(tmp_path, values, words):
    baked = Baked(save(tmp_path / "x.nii", values), *words)
    assert [place(row) for row in baked.rows()] == [LEFT] == [tuple(baked["area_list/position"][1])]


def test_of_a_few_tied_voxels_the_first_is_the_peak_as_in_the_first_release(tmp_path):
    z = Z.copy()
    z[10:13, 8, 8] = 20
    assert place(Baked(save(tmp_path / "zstat1.nii", z)).rows()[0]) == tuple(apply_affine(AFFINE, (10, 8, 8)))


def test_a_map_without_a_title_is_called_by_its_kind_and_not_by_its_file(tmp_path):
    baked = Baked(save(tmp_path / "smith_zstat1.nii", Z), "--map", save(tmp_path / "jones.nii", Z > 4))
    assert {"Z statistic (map 0)", "Mask (map 1)"} <= set(play(baked.bundle, ["print text"], map="0,1").texts())
    view(baked.bundle, "--threshold=5", "--table", tmp_path / "live.tsv")
    assert "\tMap 0\t" in (tmp_path / "live.tsv").read_text()
    assert baked.rows()[0]["contrast"] == "Map 0", "as scripts have read it since the first release"


@pytest.mark.parametrize("outlier", [900, 1e30])
def test_an_outlier_hides_nothing(tmp_path, outlier):
    z = Z.copy()
    z[20, 8, 18] = outlier
    baked = Baked(save(tmp_path / "zstat1.nii", z))
    assert tuple(baked["color_top"]) == (Z.max(), -Z.min()) and baked["drawn/unit"] < 0.01
    assert baked.drawn_at(numpy.argwhere(z == Z.max()))[0] == pytest.approx(Z.max(), abs=0.05)
    assert float(baked.rows()[0]["value"]) == pytest.approx(outlier)


def test_infinite_voxels_are_the_core_of_their_cluster(tmp_path):
    baked = Baked(save(tmp_path / "zstat1.nii", numpy.where(Z > 6, numpy.inf, Z)))
    same(baked.active(), abs(Z) > 3.0902)
    core, first = numpy.argwhere(Z > 6), baked.rows()[0]
    assert baked.drawn_at(core).min() > 5.9 and first["value"] == "inf"
    assert numpy.linalg.norm(place(first) - apply_affine(AFFINE, core.mean(0))) < 4


def test_a_broad_map_is_deep(tmp_path):
    depth_mm = Baked(save(tmp_path / "x.nii", blob((0, 0, 0), 40) > numpy.exp(-0.5)))["depth"]
    assert depth_mm == pytest.approx(4 / 3 * 40, rel=0.05)  # a ball's mean chord
