"""Maps on vertices and on regions: their files, their sides, their clusters and their pictures."""
import csv
import io
import shutil

import h5py
import nibabel
import numpy
import pytest
from nibabel import cifti2
from nibabel.freesurfer import read_annot, read_morph_data, write_geometry
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

import phantom
import vertex_files as files
from bundles import edited
from programs import bake, picture, refusal, view
from scripts import commas, play, spaced
from spm_files import spm_structure, write_spm_mat

VERTICES = 1320
COUNTS = {"lh": VERTICES, "rh": VERTICES + VERTICES // 15}
SHAPES = {side: phantom.surfaces(side, VERTICES, 1) for side in COUNTS}
DIRECTIONS = {side: phantom.unit_sphere(count)[0] for side, count in COUNTS.items()}
QUICK = ("--ao-samples", 4, "--threads", 1)


def field(directions):
    """Smooth, of both signs, and never 0."""
    x, y, z = directions.T
    return numpy.float32(6 * numpy.sin(7 * y + 2 * x) * numpy.cos(5 * z + x) + x + 0.013)


VALUES = {side: field(directions) for side, directions in DIRECTIONS.items()}


@pytest.fixture(scope="session")
def home(once):
    """A subject with spheres, its bundle, and fsaverage as a folder of two orders."""
    def write(folder):
        phantom.write_subject(folder / "subject", vertices=VERTICES, fold_mm=1, voxel_mm=6)
        for side, count in COUNTS.items():
            write_geometry(folder / f"subject/surf/{side}.sphere.reg", 100 * DIRECTIONS[side], phantom.unit_sphere(count)[1])
        files.write_fsaverage(folder / "subjects/fsaverage", 4)
        files.write_fsaverage(folder / "subjects/fsaverage3", 3)
        bake(folder / "subject", *QUICK, "-o", folder / "subject.h5")
    return once("surface-home", write)


def baked(base, folder, *words, **options):
    result = bake(base, *words, *QUICK, "-o", folder / "out.h5", **options)
    return h5py.File(folder / "out.h5"), result.stderr


def refused(base, folder, *words):
    return refusal("bake", base, *words, *QUICK, "-o", folder / "out.h5")


def maps(*paths):
    return [word for path in paths for word in ("--map", path)]


def on_cortex(file, number, side):
    return file[f"maps/{number}/on_cortex/{side}/values"][()]


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def by_name(file, number):
    values = file[f"maps/{number}/sites/values"][()]
    return {name.decode(): value for name, value in zip(file["regions/name"], values) if not numpy.isnan(value)}


# ---- Files and sides ----

def test_every_format_gives_its_values_and_finds_the_other_side(home, tmp_path):
    writers = {"{side}.measure": files.curv, "{side}.a.mgh": files.mgh, "a.{side}.mgz": files.mgh,
               "{side}.a.nii.gz": files.folded_nifti, "a.{letter}.shape.gii": files.gifti,
               "sub-1_hemi-{letter}_bold.func.gii": files.gifti, "{side}.glm/contrast/a.mgh": files.mgh}
    paths = []
    for pattern, write in writers.items():
        for side in ("rh", "lh"):
            path = tmp_path / pattern.format(side=side, letter=side[0].upper())
            path.parent.mkdir(parents=True, exist_ok=True)
            write(path, VALUES[side])
        paths.append(path)
    files.gifti(tmp_path / "both.gii", numpy.concatenate(list(VALUES.values())))
    file, _ = baked(home / "subject.h5", tmp_path, *maps(*paths, tmp_path / "both.gii"))
    for number in range(len(paths) + 1):
        for side, values in VALUES.items():
            assert numpy.array_equal(on_cortex(file, number, side), values), (number, side)
    bake("verify", tmp_path / "out.h5")


def test_content_and_count_tell_a_side(home, tmp_path):
    files.gifti(tmp_path / "lh.misnamed.gii", VALUES["rh"], side="rh")
    files.mgh(tmp_path / "nameless.mgh", VALUES["rh"])
    file, said = baked(home / "subject.h5", tmp_path, *maps(tmp_path / "lh.misnamed.gii", tmp_path / "nameless.mgh"))
    assert "named for lh, but says that it is of rh" in said
    for number in range(2):
        assert numpy.array_equal(on_cortex(file, number, "rh"), VALUES["rh"])
        assert numpy.isnan(on_cortex(file, number, "lh")).all()


@pytest.mark.parametrize("name, count, words", [("lh.a.mgh", COUNTS["rh"], ("1408", "1320", "--from-subject")),
                                                ("lh.a.mgh", 2562, ("2562", "1320")),
                                                ("a.mgh", 2562, ("which hemisphere",))])
def test_nothing_is_matched_on_a_guess(home, tmp_path, name, count, words):
    files.mgh(tmp_path / name, numpy.ones(count))
    line = refused(home / "subject.h5", tmp_path, "--map", tmp_path / name)
    assert all(word in line for word in words), line


def test_one_of_several_arrays_is_chosen(home, tmp_path):
    path = tmp_path / "lh.func.gii"
    files.gifti(path, VALUES["lh"], -VALUES["lh"], names=["faces", "houses"])
    assert "faces, houses" in refused(home / "subject.h5", tmp_path, "--map", path)
    file, _ = baked(home / "subject.h5", tmp_path, "--map", path, "--frame=houses", "--map", path, "--frame=0")
    assert numpy.array_equal(on_cortex(file, 0, "lh"), -on_cortex(file, 1, "lh"))
    assert file["maps/0/title"][()] == b"houses"


def test_a_label_is_a_mask_if_it_lies_on_the_subject(home, tmp_path):
    inside = numpy.flatnonzero(DIRECTIONS["lh"][:, 2] > 0.7)
    places = SHAPES["lh"][0]["white"][inside] - phantom.C_RAS
    files.label(tmp_path / "lh.top.label", inside, places)
    file, _ = baked(home / "subject.h5", tmp_path, "--map", tmp_path / "lh.top.label")
    assert file["maps/0/kind"][()] == b"mask"
    assert numpy.array_equal(numpy.flatnonzero(on_cortex(file, 0, "lh")), inside)
    files.label(tmp_path / "lh.other.label", inside, places[::-1] * [1, 1, -1])
    assert "--from-subject" in refused(home / "subject.h5", tmp_path, "--map", tmp_path / "lh.other.label")


def test_cifti_has_vertices_and_voxels(home, tmp_path):
    mask, affine = numpy.zeros((6, 6, 6), bool), numpy.diag([2.0, 2, 2, 1])
    mask[1:4, 2:4, 1:3] = True
    affine[:3, 3] = phantom.to_scanner(phantom.THALAMI[10]) - 4
    models = files.brain_models(COUNTS, mask, affine)
    values = numpy.concatenate([VALUES[side][numpy.arange(count) % 3 > 0] for side, count in COUNTS.items()]
                               + [20.5 + numpy.arange(mask.sum())])
    files.cifti(tmp_path / "zstat.dscalar.nii", [-values, values], cifti2.ScalarAxis(["a", "b"]), models)
    file, _ = baked(home / "subject.h5", tmp_path, "--map", tmp_path / "zstat.dscalar.nii", "--frame=b", "--space=subject")
    for side, count in COUNTS.items():
        assert numpy.array_equal(on_cortex(file, 0, side), numpy.where(numpy.arange(count) % 3, VALUES[side], numpy.nan), equal_nan=True)
    assert numpy.array_equal(file["maps/0/values"][()].T[mask], values[-mask.sum():])
    first = rows_of(bake("table", tmp_path / "out.h5").stdout)[0]
    assert (first["voxels"], first["value"], first["area_mm2"]) == ("12", "31.5", "")
    assert [float(first[axis]) for axis in "xyz"] == pytest.approx((affine @ [3, 3, 2, 1])[:3], abs=0.01)


def test_cifti_may_be_transposed_but_needs_places(home, tmp_path):
    kept = numpy.concatenate([VALUES[side][numpy.arange(count) % 3 > 0] for side, count in COUNTS.items()])
    names, path = cifti2.ScalarAxis(["a", "b"]), tmp_path / "a.dscalar.nii"
    files.cifti(path, numpy.transpose([-kept, kept]), files.brain_models(COUNTS), names)
    found = on_cortex(baked(home / "subject.h5", tmp_path, "--map", path, "--frame=b")[0], 0, "rh")
    assert numpy.array_equal(found[1::3], VALUES["rh"][1::3])
    files.cifti(path, numpy.eye(2), cifti2.SeriesAxis(0, 1, 2), names)
    assert "no vertices" in refused(home / "subject.h5", tmp_path, "--map", path)


def test_each_array_of_a_gifti_bucket_has_its_own_statistic(home, tmp_path):
    arrays = [nibabel.gifti.GiftiDataArray(-VALUES["lh"], meta={"Name": "a"}),
              nibabel.gifti.GiftiDataArray(VALUES["lh"], "t test", meta={"Name": "b", "intent_p1": "40"})]
    nibabel.GiftiImage(darrays=arrays).to_filename(tmp_path / "lh.stats.gii")
    file, _ = baked(home / "subject.h5", tmp_path, "--map", tmp_path / "lh.stats.gii")
    assert numpy.array_equal(on_cortex(file, 0, "lh"), VALUES["lh"])
    assert file["maps/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)


def test_a_gifti_series_has_the_statistic_that_its_arrays_share(home, tmp_path):
    arrays = [nibabel.gifti.GiftiDataArray(sign * VALUES["lh"], "t test", meta={"intent_p1": "40"}) for sign in (1, -1)]
    nibabel.GiftiImage(darrays=arrays).to_filename(tmp_path / "lh.both.gii")
    file, _ = baked(home / "subject.h5", tmp_path, "--series", tmp_path / "lh.both.gii")
    assert file["series/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)


def test_a_dlabel_is_a_parcellation(home, tmp_path):
    models = files.brain_models(COUNTS)
    keys = numpy.concatenate([(1 + 2 * n + (DIRECTIONS[side][:, 1] > 0))[numpy.arange(COUNTS[side]) % 3 > 0]
                              for n, side in enumerate(COUNTS)])
    names = ["???", "L_back", "L_front", "R_back", "R_front"]
    table = {key: (name, (key / 5, 0.5, 0.5, 1)) for key, name in enumerate(names)}
    files.cifti(tmp_path / "a.dlabel.nii", [keys], cifti2.LabelAxis(["a"], table), models)
    file, _ = baked(home / "subject", tmp_path, "--parcellation", tmp_path / "a.dlabel.nii")
    for side, directions in DIRECTIONS.items():
        found = file["regions/name"][()][file[f"cortex/{side}/region"][()]].astype(str)
        is_front = (directions[:, 1] > 0.2) & (numpy.arange(len(found)) % 3 > 0)
        assert numpy.char.endswith(found[is_front], f"{side[0].upper()}_front").mean() > 0.95


def test_a_surface_analysis_of_spm_has_its_degrees_and_names(home, tmp_path):
    files.gifti(tmp_path / "spmT_0001.gii", numpy.concatenate(list(VALUES.values())))
    model = spm_structure((1, 1, 1), numpy.eye(4), 2000, (1, 2, 3), (2, 2), 40, [("old > young", "T", 1)])
    model["xVol"]["DIM"] = numpy.array([sum(COUNTS.values()), 1.0, 1])
    write_spm_mat(tmp_path / "SPM.mat", model)
    file, _ = baked(home / "subject.h5", tmp_path, "--spm", tmp_path)
    assert file["maps/0/title"][()] == b"old > young"
    assert file["maps/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)
    assert "only for volumes" in refused(home / "subject.h5", tmp_path, "--spm", tmp_path, "--threshold=fwe=0.05")


def test_cat12s_mesh_tells_the_side_and_its_name_no_correction(home, tmp_path):
    name = tmp_path / "logP_age_pFWE5_k20_bi.gii"
    values = numpy.where(abs(VALUES["lh"]) > 5, VALUES["lh"], 0)
    files.spm_gifti(name, values, r"C:\spm12\toolbox\cat12\templates_surfaces\lh.central.freesurfer.gii")
    file, said = baked(home / "subject.h5", tmp_path, "--map", name, "--threshold=p=1e-6")
    assert numpy.array_equal(on_cortex(file, 0, "lh"), values) and "number of vertices" not in said
    assert file["maps/0/threshold_rule"][()] == b"uncorrected p < 1e-06"


def test_parcels_keep_their_edges_and_are_not_counted_by_their_vertices(home, tmp_path):
    directions = files.icosahedron(3)[0]
    left = cifti2.BrainModelAxis.from_mask(numpy.ones(len(directions), bool), "CortexLeft")
    parcels = cifti2.ParcelsAxis.from_brain_models([("front", left[directions[:, 1] > 0]), ("back", left[directions[:, 1] <= 0])])
    files.cifti(tmp_path / "zstat.pscalar.nii", [[4.5, -0.25]], cifti2.ScalarAxis(["a"]), parcels)
    words = ["--map", tmp_path / "zstat.pscalar.nii", "--from-subject", home / "subjects/fsaverage3"]
    assert "each parcel" in refused(home / "subject.h5", tmp_path, *words, "--threshold=fdr=0.05")
    file, _ = baked(home / "subject.h5", tmp_path, *words)
    values, forward = on_cortex(file, 0, "lh"), DIRECTIONS["lh"][:, 1]
    assert set(values) == {4.5, -0.25} and set(values[forward > 0.2]) == {4.5} and set(values[forward < -0.2]) == {-0.25}
    assert "each parcel" in refusal("view", tmp_path / "out.h5", "--threshold=fdr=0.05", "--table", tmp_path / "a.tsv")


def test_series_on_vertices_have_their_frames_and_seconds(home, tmp_path):
    kept = numpy.concatenate([VALUES[side][numpy.arange(count) % 3 > 0] for side, count in COUNTS.items()])
    series = cifti2.SeriesAxis(0, 0.72, 3)
    files.cifti(tmp_path / "a.dtseries.nii", [kept, -kept, 2 * kept], series, files.brain_models(COUNTS))
    for name, step in (("lh.freesurfer.gii", "2500.0"), ("lh.other.gii", "2.5")):
        arrays = [nibabel.gifti.GiftiDataArray(VALUES["lh"], meta={"TimeStep": step})] * 2
        nibabel.GiftiImage(darrays=arrays).to_filename(tmp_path / name)
    file, _ = baked(home / "subject.h5", tmp_path, *(f"--series={path}" for path in sorted(tmp_path.iterdir())))
    assert [file[f"series/{n}/frame_seconds"][()] for n in range(3)] == pytest.approx([0.72, 2.5, 2.5])
    frames = file["series/0/values"][()].reshape(3, -1)
    assert numpy.array_equal(frames[:, ~numpy.isnan(frames[0])], [kept, -kept, 2 * kept])


# ---- Between subjects ----

def test_fsaverage_goes_onto_its_orders_and_through_the_sphere(home, tmp_path):
    fine, coarse = (field(files.icosahedron(order)[0]) for order in (4, 3))
    files.mgh(tmp_path / "lh.fine.mgh", fine)
    files.mgh(tmp_path / "lh.coarse.mgh", coarse)
    files.mgh(tmp_path / "lh.numbers.mgh", 5.0 * (fine > 0) + 1)
    file, _ = baked(home / "subjects/fsaverage3", tmp_path, "--map", tmp_path / "lh.fine.mgh")
    assert numpy.array_equal(on_cortex(file, 0, "lh"), fine[:642])
    file, _ = baked(home / "subjects/fsaverage", tmp_path, "--map", tmp_path / "lh.coarse.mgh")
    assert numpy.array_equal(on_cortex(file, 0, "lh")[:642], coarse)
    assert numpy.corrcoef(on_cortex(file, 0, "lh"), fine)[0, 1] > 0.99

    found, said = baked(home / "subject.h5", tmp_path, *maps(tmp_path / "lh.fine.mgh", tmp_path / "lh.numbers.mgh"),
                        env={"SUBJECTS_DIR": home / "subjects"})
    assert "is on fsaverage" in said
    assert numpy.abs(on_cortex(found, 0, "lh") - VALUES["lh"]).max() < 0.5
    assert set(on_cortex(found, 1, "lh")) == {1, 6}
    named, _ = baked(home / "subject.h5", tmp_path, "--map", tmp_path / "lh.fine.mgh", "--from-subject", home / "subjects/fsaverage")
    assert numpy.array_equal(on_cortex(named, 0, "lh"), on_cortex(found, 0, "lh"))
    line = refused(home / "subjects/fsaverage3", tmp_path, "--map", tmp_path / "lh.fine.mgh", "--from-subject", home / "nobody")
    assert "is no folder" in line


def test_a_mesh_with_fsaverages_count_is_not_taken_for_it(home, tmp_path):
    values = field(files.icosahedron(3)[0])
    standard, env = home / "subjects/fsaverage3", {"SUBJECTS_DIR": home / "subjects", "XDG_CACHE_HOME": tmp_path}
    files.spm_gifti(tmp_path / "spmT_0001.gii", [*values, *-values], "/spm12/canonical/cortex_5124.surf.gii")
    files.gifti(tmp_path / "hemi-L_space-onavg_bold.gii", values)
    for name, mesh in (("spmT_0001.gii", "SPM's meshes"), ("hemi-L_space-onavg_bold.gii", "onavg")):
        assert mesh in refusal("bake", home / "subject.h5", "--map", tmp_path / name, "-o", tmp_path / "out.h5", env=env)
    assert "SPM's meshes" in refused(standard, tmp_path, "--spm", tmp_path)
    files.spm_gifti(tmp_path / "spmT_0001.gii", [*values, *-values], "/cat12/templates_surfaces/mesh.central.freesurfer.gii")
    file = h5py.File(bake("open", tmp_path, env={**env, "SUBJECTS_DIR": shutil.copytree(standard, tmp_path / "all/fsaverage").parent}).stdout.strip())
    assert numpy.array_equal(on_cortex(file, 0, "rh"), -values)


def test_opening_notices_a_change_in_the_other_hemisphere_and_in_the_template(home, tmp_path):
    standard = shutil.copytree(home / "subjects/fsaverage3", tmp_path / "fsaverage")
    left, right = (tmp_path / f"sub-1_hemi-{letter}_a.gii" for letter in "LR")
    files.gifti(left, field(files.icosahedron(3)[0]))
    places = set()
    for change in (left.touch, lambda: shutil.copy(left, right), (standard / "surf/lh.white").touch):
        change()
        places.add(bake("open", left, env={"SUBJECTS_DIR": tmp_path}).stdout)
    assert len(places) == 3


# ---- Clusters ----

def clusters_by_scipy(values, faces, white, threshold):
    """The vertex count and the area of each."""
    edges = faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    sign = numpy.sign(values) * (numpy.abs(values) >= threshold)
    edges = edges[sign[edges[:, 0]] == sign[edges[:, 1]]]
    labels = connected_components(coo_matrix((numpy.ones(len(edges)), edges.T), (len(values),) * 2), directed=False)[1]
    corners = white[faces].astype(float)
    thirds = numpy.linalg.norm(numpy.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 6
    areas = numpy.bincount(faces.ravel(), thirds.repeat(3))
    return [((labels == label).sum(), areas[labels == label].sum()) for label in set(labels[sign != 0])]


def clusters_in(rows):
    return sorted({row["cluster"]: (int(row["voxels"]), float(row["area_mm2"])) for row in rows}.values())


@pytest.fixture(scope="session")
def shown(once, home):
    """Map 0 is a Z map, 1 a thickness, 2 a table and 3 a mask; and there is a series."""
    def write(folder):
        folder.mkdir()
        for side, values in VALUES.items():
            files.mgh(folder / f"{side}.zstat.mgh", values)
            files.curv(folder / f"{side}.thickness", 2.5 + DIRECTIONS[side][:, 1])
            files.gifti(folder / f"{side}.bold.gii", values, -2 * values)
        files.mgh(folder / "lh.mask.mgh", DIRECTIONS["lh"][:, 2] > 0.8)
        (folder / "d.csv").write_text("region,d\nL_precentral,-0.5\nL_postcentral,0\nR_precentral,0.3\nLthal,0.5\n")
        bake(home / "subject.h5", *maps(*(folder / name for name in ("lh.zstat.mgh", "lh.thickness", "d.csv", "lh.mask.mgh"))),
             "--series", folder / "lh.bold.gii", "-o", folder / "shown.h5")
    return once("surface-shown", write) / "shown.h5"


def test_a_damaged_series_leaves_the_one_before_it_whole(shown, tmp_path):
    bake(shown, "--series", shown.parent / "lh.bold.gii", "-o", tmp_path / "two.h5")
    with edited(tmp_path / "two.h5", tmp_path / "damaged.h5") as file:
        del file["series/1/sites/cells"]
    (tmp_path / "script").write_text("set series 1")
    assert "/series/1/sites/cells" in refusal("view", tmp_path / "damaged.h5", "--series=0", "--script", tmp_path / "script",
                                              sanitized=True)


def test_clusters_are_scipys_and_live_ones_those_of_a_bake(home, shown, tmp_path):
    baked(home / "subject.h5", tmp_path, "--map", shown.parent / "lh.zstat.mgh", "--threshold=4", "--extent=150")
    text = bake("table", tmp_path / "out.h5").stdout
    every = [cluster for side, (placed, faces, _) in SHAPES.items()
             for cluster in clusters_by_scipy(VALUES[side], faces, placed["white"], 4)]
    kept = sorted(cluster for cluster in every if cluster[1] >= 150)
    assert 4 < len(kept) < len(every)
    assert numpy.array(clusters_in(rows_of(text))) == pytest.approx(numpy.array(kept), abs=0.02)
    for row in rows_of(text):
        assert VALUES[row["hemisphere"]][int(row["vertex"])] == pytest.approx(float(row["value"]))
    view(shown, "--map=0", "--threshold=4", "--extent=150", "--table", tmp_path / "live.tsv")
    assert (tmp_path / "live.tsv").read_text() == text
    assert "at least 150 mm²" in bake("table", tmp_path / "out.h5", "--format=html").stdout


def test_a_shared_rule_passes_by_a_mask_and_a_measure(shown):
    texts = " ".join(play(shown, ["print text"], "--map=0,1,3", "--threshold=p=0.01", "--extent=40", size="900x300").texts())
    assert "40 mm²" in texts and "a mask, left hemisphere only" in texts and "mm, no threshold" in texts


# ---- Pictures ----

def middle_of(side, vertex):
    return (SHAPES[side][0]["pial"][vertex] + SHAPES[side][0]["white"][vertex]) / 2


def test_thickness_is_painted_but_for_the_wall(shown):
    with h5py.File(shown) as file:
        assert numpy.array_equal(numpy.isnan(on_cortex(file, 1, "lh")), SHAPES["lh"][2] == 0)
    for settings in ({"camera": "lateral"}, {"camera": "0,90", "cut": f"z={middle_of('lh', VERTICES // 2)[2]}"}):
        pixels = picture(shown, map=1, series="none", hemisphere="left", size="160x160", **settings)
        red, green, blue = pixels[..., :3].transpose(2, 0, 1)
        is_thick, is_thin = (red > blue + 60) & (green > blue + 60), (blue > green + 30) & (red > green + 10)
        assert is_thick.sum() > 15 and is_thin.sum() > 15
        if "cut" not in settings:
            assert is_thick.nonzero()[1].mean() < 50 and is_thin.nonzero()[1].mean() > 110


def test_weak_values_get_no_colour_where_the_data_ends(home, tmp_path):
    files.mgh(tmp_path / "lh.zstat.mgh", numpy.where(numpy.arange(VERTICES) % 3, VALUES["lh"] / 7, numpy.nan))
    baked(home / "subject.h5", tmp_path, "--map", tmp_path / "lh.zstat.mgh")
    colors = picture(tmp_path / "out.h5", camera="90,0", cut="none", cortex_color="plain", size="64x64")[..., :3]
    assert numpy.ptp(colors, axis=-1).max() < 20


def test_on_white_the_usual_colours_stop_short_of_it(shown):
    settings = dict(map=0, series="none", camera="90,0", cut="none", background="light", size="100x100")
    usual = picture(shown, **settings)
    assert numpy.array_equal(usual, picture(shown, **settings, volume="0:colors=d62018,ff6419,ffac1e,ffec32:"
                                            "negative-colors=243cd0,2f70f8,2fb0ff,5ae8ff"))
    assert not numpy.array_equal(usual, picture(shown, **settings, volume="0:colors=warm"))


def test_a_table_colours_the_cortex_and_the_parts(shown):
    for settings in ({}, {"parts": "on"}):
        red, green, blue = picture(shown, map=2, series="none", camera="90,0", cut="none", size="160x160", **settings)[..., :3].transpose(2, 0, 1)
        is_blue = blue > red + 50
        assert is_blue.sum() > 200 and is_blue.nonzero()[1].mean() < 80
        assert (red > blue + 50).sum() < 10


def test_a_click_selects_a_cluster_and_the_crosshair_reads_a_vertex(shown):
    vertex = int(numpy.argmax(numpy.where(DIRECTIONS["lh"][:, 0] < -0.8, VALUES["lh"], 0)))
    settings = {"map": 0, "series": "none", "camera": "90,0", "size": "200x200"}
    at = play(shown, [f"project {spaced(SHAPES['lh'][0]['pial'][vertex])}"], **settings).array("projected")
    printed = play(shown, [f"click {at[0]} {at[1]}", "print areas"], **settings)
    assert printed.number("value") >= VALUES["lh"][vertex] - 1e-4 and printed.number("mm2") > 50
    for frame, factor in enumerate((1, -2)):
        texts = play(shown, ["print text"], map="none", series=0, series_frame=frame, slices="on", size="700x500",
                     crosshair=commas(middle_of("lh", vertex))).texts()
        assert any(text.replace("−", "-").startswith(f"{factor * VALUES['lh'][vertex]:.4f}"[:3]) for text in texts), texts


# ---- Tables of regions ----

WANTED = {"lh.precentral": 1.5, "rh.postcentral": -2.25}
TABLES = {
    "a.csv": ("Structure,d\nL_precentral,1.5\nR_postcentral,-2.25\nL_nowhere,3\n",),
    "b.csv": ("My results\n\nregion;d;p\nctx-lh-precentral;1,5;0,1\nctx-rh-postcentral;−2,25;0,2\nlh.postcentral;NA;1\n", "--column=d"),
    "c.tsv": ("id\tlh_precentral_thickness\trh_postcentral_thickness\teTIV\n01\t1\t1\t9\n02\t1.5\t-2.25\t9\n", "--column=02"),
    "d.txt": ("id L_precentral_thickavg R_postcentral_thickavg\na 1 -2\nb 2 -2.5\n", "--column=mean"),
    "last.csv": ("L_precentral,R_postcentral,who\n1,1,ann\n1.5,-2.25,bob\n", "--column=bob"),
    "e.csv": ("hemi,region,value\nleft,precentral,1.5\nright,postcentral,-2.25\n",),
    "f.csv": ("Left precentral,1.5\nPostcentral_R,-2.25\n",),
    "lh.g.stats": ("# hemi lh\n# ColHeaders StructName NumVert ThickAvg\nprecentral 10 1.5\n",),
    "h.csv": ("lh_precentral,rh_postcentral\n1.5,-2.25\n",),
}


def test_tables_of_every_shape_and_spelling(home, tmp_path):
    (tmp_path / "rh.g.stats").write_text("# hemi rh\n# ColHeaders StructName NumVert ThickAvg\npostcentral 10 -2.25\n")
    words = []
    for name, (text, *options) in TABLES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
        words += ["--map", tmp_path / name, *options]
    file, said = baked(home / "subject.h5", tmp_path, *words)
    assert [by_name(file, number) for number in range(len(TABLES))] == [WANTED] * len(TABLES)
    assert "L_nowhere" in said and "eTIV" in said
    is_precentral = SHAPES["lh"][2] == list(phantom.REGIONS).index("precentral")
    assert (on_cortex(file, 0, "lh") == 1.5).sum() == pytest.approx(is_precentral.sum(), rel=0.05)


@pytest.mark.parametrize("text, words", [("region,d,p\nL_precentral,1,0.1\n", "--column one of d, p"),
                                         ("region,d\nL_precentral,1\nlh.precentral,2\n", "twice"),
                                         ("region,d\nL_precentral,1\nR_precentral,<0.1\n", "line 3"),
                                         ("region,d\nprecentral,1\n", "without their hemisphere"),
                                         ("1,2\n3,4\n", "names none")])
def test_a_doubtful_table_is_refused(home, tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    assert words in refused(home / "subject.h5", tmp_path, "--map", tmp_path / "a.csv")


def test_other_numbers_tell_what_a_comma_is(home, tmp_path):
    readings = {"1,234.5": 2345, "1,234,567": 2345, "1.234,5": 2.345, "0,5": 2.345}
    words = []
    for number, other in enumerate(readings):
        (tmp_path / f"{number}.tsv").write_text(f"region\tx\ty\tz\tk\nL_precentral\t1\t2\t3\t2,345\nR_precentral\t1\t2\t3\t{other}\n")
        words += ["--map", tmp_path / f"{number}.tsv", "--column=k", "--points", tmp_path / f"{number}.tsv", "--space=subject"]
    file, _ = baked(home / "subject.h5", tmp_path, *words)
    for number, wanted in enumerate(readings.values()):
        assert by_name(file, number)["lh.precentral"] == pytest.approx(wanted)
        assert file[f"points/{number}/columns/0/values"][0] == pytest.approx(wanted)


def test_a_p_that_was_rounded_to_zero_is_the_strongest(home, tmp_path):
    (tmp_path / "a.csv").write_text("region,fdr_p\nL_precentral,0\nR_precentral,0.01\nLthal,0.3\n")
    baked(home / "subject.h5", tmp_path, "--map", tmp_path / "a.csv")
    assert [row["region"] for row in rows_of(bake("table", tmp_path / "out.h5").stdout)] == ["lh.precentral", "rh.precentral"]


# ---- Real data ----

def test_mean_thickness_is_freesurfers(data, tmp_path):
    subject = data / "pipelines/fmriprep-tiny/sourcedata/freesurfer/sub-01"
    file, _ = baked(subject, tmp_path, *maps(subject / "surf/lh.thickness", subject / "stats/lh.aparc.stats"))
    stated = by_name(file, 1)
    assert len(stated) > 60
    for side in COUNTS:
        rows, _, names = read_annot(subject / f"label/{side}.aparc.annot")
        for row in set(rows) - {-1, 0}:
            mean = numpy.nanmean(on_cortex(file, 0, side)[rows == row])
            assert mean == pytest.approx(stated[f"{side}.{names[row].decode()}"], abs=1e-3)


def test_the_callosums_parcel_is_part_of_the_wall(data, tmp_path):
    subject = data / "subjects/fsaverage5"
    file, _ = baked(subject, tmp_path, *maps(subject / "surf/lh.thickness"))
    rows, _, names = read_annot(subject / "label/lh.aparc.annot")
    is_wall = numpy.isin(rows, [names.index(b"unknown"), names.index(b"corpuscallosum")])
    assert is_wall.sum() == 840 + 198 and numpy.array_equal(numpy.isnan(on_cortex(file, 0, "lh")), is_wall)


def test_real_files_on_fsaverage(data, tmp_path):
    standard, folder = data / "subjects/fsaverage5", data / "surface-data"
    shutil.copytree(standard / "surf", tmp_path / "subject/surf")
    paths = [*folder.glob("pysurfer-sig/*"), *folder.glob("surfcluster-simulated/*stack1*.mgh")]
    file, _ = baked(tmp_path / "subject", tmp_path, *maps(*paths, data / "subjects/sample-ecog/surf/lh.sulc"))
    for number, path in enumerate(paths):
        assert numpy.array_equal(on_cortex(file, number, "lh"), nibabel.load(path).get_fdata().ravel("F")[:10242])
    assert numpy.corrcoef(on_cortex(file, len(paths), "lh"), read_morph_data(standard / "surf/lh.sulc"))[0, 1] >= 0.86
    for name, words in (("fs_LR-32k/parcellations_VGD11b.32k_fs_LR.dlabel.nii", "CIFTI-1"),
                        ("cat12-header-only/spmT_0002.gii", "spmT_0002.dat"),
                        ("fs_LR-32k/fs_LR.32k.LR.sulc.dscalar.nii", "32492")):
        assert words in refusal("bake", tmp_path / "out.h5", "--map", folder / name, "-o", tmp_path / "no.h5")
