"""SPM.mat, corrected thresholds and the table's p values: against SciPy, and against SPM's own tables."""
import csv
import io
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import h5py
import numpy
import pytest
from nibabel.affines import from_matvec
from scipy import ndimage, optimize, special, stats

from blobs import blobs, on_grid, write_map
from programs import bake, refusal
from spm_files import spm_structure, write_spm_mat

SHAPE, AFFINE = (30, 34, 28), from_matvec(numpy.diag([-3.0, 3, 3]), (45, -51, -42))
MASK = on_grid(lambda points: (points ** 2).sum(-1), (SHAPE, AFFINE)) < 41 ** 2
RESELS, FWHM, DEGREES, NUMERATOR = (-1, 17.5, 95.0, 165.0), (3.9, 4.0, 4.2), 40.26, 3
LONG_NAME = "faces > houses, in the second half of each run and with the first two blocks left out: é"
NEIGHBORS = ndimage.generate_binary_structure(3, 2)
COLUMNS = dict(cluster_p_fwe="cluster_pFWE", cluster_q_fdr="cluster_qFDR", voxels="voxels", cluster_p_unc="cluster_punc",
               p_fwe="peak_pFWE", q_fdr="peak_qFDR", value="value", z_score="Z", p_unc="peak_punc", x="x", y="y", z="z")


def noise(seed):
    smooth = ndimage.gaussian_filter(numpy.random.default_rng(seed).normal(size=SHAPE), 1.7, mode="wrap")
    return smooth / smooth.std()


SIGNAL = on_grid(blobs(((-15, 9, 12), 5.5, 9), ((21, -12, 0), 4, 5), ((3, 6, -24), -5, 7)), (SHAPE, AFFINE))
MAPS = {"T": ((noise(1) + SIGNAL) * MASK).astype("f4"),
        "F": (((noise(1) + SIGNAL) ** 2 + noise(2) ** 2 + noise(3) ** 2) / 3 * MASK).astype("f4")}


def structure(**changes):
    return spm_structure(**{**dict(shape=SHAPE, affine=AFFINE, search_voxels=MASK.sum(), resels=RESELS, fwhm=FWHM,
                                   error_degrees=DEGREES, contrasts=[(LONG_NAME, "T", 1), ("any", "F", NUMERATOR)]),
                            **changes})


@pytest.fixture
def spm(tmp_path):
    folder = tmp_path / "spm"
    folder.mkdir()
    write_map(folder / "spmT_0001.nii", MAPS["T"], AFFINE, f"SPM{{T_[40.3]}} - contrast 1: {LONG_NAME}"[:79])
    write_map(folder / "spmF_0002.nii", MAPS["F"], AFFINE, "SPM{F_[3.0,40.3]} - contrast 2: any")
    write_spm_mat(folder / "SPM.mat", structure())
    return folder


def results(output, *words, signs="both", sanitized=True):
    """The table's rows, the first map's footer, and the log."""
    log = bake(*words, "-o", output, sanitized=sanitized).stderr
    rows = list(csv.DictReader(io.StringIO(bake("table", output, "--signs", signs).stdout), delimiter="\t"))
    with h5py.File(output) as file:
        return rows, {name: item[()] for name, item in file["maps/0"].get("footer", {}).items()}, log


def numbers(rows, names):
    return numpy.array([[float(row[name] or "nan") for name in names] for row in rows])


# ---- Against SciPy

class Field:
    """Worsley's densities, with SciPy's distributions."""

    def __init__(self, statistic, resels=RESELS):
        self.is_f, self.resels = statistic == "F", resels
        self.law = stats.f(NUMERATOR, DEGREES) if self.is_f else stats.t(DEGREES)

    def densities(self, t):
        v, k, rough, gamma = DEGREES, NUMERATOR, 4 * numpy.log(2) / (2 * numpy.pi), special.gamma
        if self.is_f:
            x = k * t / v
            factors = 1, (v - 1) * x - (k - 1), (v - 1) * (v - 2) * x * x - (2 * v * k - v - k - 1) * x + (k - 1) * (k - 2)
            higher = [rough ** (d / 2) * 2 ** (1 - d / 2) * gamma((v + k - d) / 2) / gamma(v / 2) / gamma(k / 2)
                      * x ** ((k - d) / 2) * (1 + x) ** (1 - (v + k) / 2) * factor for d, factor in enumerate(factors, 1)]
        else:
            factors = 1, t * gamma((v + 1) / 2) / gamma(v / 2) / (v / 2) ** 0.5, (v - 1) * t * t / v - 1
            higher = [rough ** (d / 2) / (2 * numpy.pi) ** 0.5 * (1 + t * t / v) ** ((1 - v) / 2) * factor
                      for d, factor in enumerate(factors, 1)]
        return numpy.array([self.law.sf(t), *higher])

    def clusters(self, t):
        return numpy.dot(self.resels, self.densities(t))

    def extent_p(self, u, voxels):
        mean = self.densities(u)[0] / self.densities(u)[3] * numpy.prod(FWHM)
        return numpy.exp(-(special.gamma(2.5) * voxels / mean) ** (2 / 3))

    def threshold(self, p):
        root = optimize.brentq(lambda u: self.clusters(u) + numpy.log1p(-p), self.law.isf(0.001), 100)
        return min(root, self.law.isf(p / MASK.sum()))


def adjusted(p):
    ranked = numpy.sort(p)
    return numpy.array([min(1, min(len(p) * other / rank for rank, other in enumerate(ranked, 1) if other >= own)) for own in p])


@pytest.mark.parametrize("statistic, name, sign", [("T", "spmT_0001", 1), ("T", "spmT_0001", -1), ("F", "spmF_0002", 1)])
@pytest.mark.parametrize("extent", ["5", "fwe=0.05", "fdr=0.01"])
def test_the_table_equals_scipys(spm, statistic, name, sign, extent):
    field, values = Field(statistic), sign * MAPS[statistic].astype(float)
    u = field.law.isf(0.005)
    labels, _ = ndimage.label(values > u, NEIGHBORS)
    sizes = numpy.bincount(labels.ravel())[1:]
    size_p = field.extent_p(u, sizes)
    size_fwe, size_q = 1 - numpy.exp(-field.clusters(u) * size_p), adjusted(size_p)
    heights = values[(values > u) & (values == ndimage.maximum_filter(values, footprint=NEIGHBORS))]
    height_q = dict(zip(heights, adjusted([field.clusters(t) / field.clusters(u) for t in heights])))
    kept = {"5": sizes >= 5, "fwe=0.05": size_fwe <= 0.05, "fdr=0.01": size_q <= 0.01}[extent]
    assert 0 < kept.sum() < len(sizes)

    rows, footer, _ = results(spm / "x.h5", "--map", spm / f"{name}.nii", "--threshold=p=0.005", "--extent", extent,
                              signs="positive" if sign > 0 else "negative")
    found = set()
    for row in rows:
        voxel = tuple(numpy.linalg.solve(AFFINE, [*numbers([row], "xyz")[0], 1])[:3].round().astype(int))
        t, cluster = values[voxel], labels[voxel] - 1
        tail = field.law.sf(t)
        found.add(cluster)
        expected = dict(voxels=sizes[cluster], z_score=sign * stats.norm.isf(-numpy.expm1(-tail)), p_unc=-numpy.expm1(-tail),
                        p_fwe=min(-numpy.expm1(-field.clusters(t)), MASK.sum() * tail), q_fdr=height_q[t],
                        cluster_p_unc=size_p[cluster], cluster_p_fwe=size_fwe[cluster], cluster_q_fdr=size_q[cluster])
        assert {key: float(row[key]) for key in expected} == pytest.approx(expected, rel=1e-6, abs=1e-14)
    assert found == set(numpy.flatnonzero(kept))

    least = 5 if extent == "5" else sizes[kept].min()
    mean = field.clusters(u) * field.extent_p(u, least)
    expected = dict(height=u, extent=least, expected_clusters=mean, fwe_peak=field.threshold(0.05),
                    fwe_cluster=sizes[size_fwe <= 0.05].min(), fdr_cluster=sizes[size_q <= 0.05].min(),
                    set_p=stats.poisson.sf(kept.sum() - 1, mean) if kept.sum() > 1 else numpy.nan)
    assert {key: footer[key][int(sign < 0)] for key in expected} == pytest.approx(expected, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("resels", [RESELS, (1, 170, 9500, 165000)], ids=["random field", "Bonferroni"])
def test_the_family_wise_threshold_is_the_lower_of_two(spm, resels):
    write_spm_mat(spm / "SPM.mat", structure(resels=resels))
    bake("--spm", spm, "--threshold=fwe=0.1", "-o", spm / "x.h5")
    with h5py.File(spm / "x.h5") as file:
        for group, statistic in zip(file["maps"].values(), "FT"):
            u = Field(statistic, resels).threshold(0.1)
            assert group["threshold"][()] == pytest.approx(u) and group["threshold_rule"][()] == b"FWE p < 0.1"
            numpy.testing.assert_array_equal(group["areas"][:].T > 0, abs(MAPS[statistic]) > u)


def test_without_a_model_a_peak_has_its_uncorrected_p(spm):
    (spm / "SPM.mat").unlink()
    rows, footer, log = results(spm / "x.h5", "--map", spm / "spmT_0001.nii")
    value, z, p = numbers(rows, ["value", "z_score", "p_unc"]).T
    assert p == pytest.approx(stats.t.sf(abs(value), 40.3), rel=1e-4) and z == pytest.approx(numpy.sign(value) * stats.norm.isf(p))
    assert not footer and "SPM.mat" not in log and {row["p_fwe"] + row["cluster_p_unc"] for row in rows} == {""}


# ---- SPM.mat

@pytest.mark.parametrize("contrasts", [[(LONG_NAME, "T", 1), ("any", "F", NUMERATOR)], [(LONG_NAME, "T", 1)], []], ids=len)
def test_every_version_gives_the_same_and_no_path_is_kept(spm, contrasts):
    tables = []
    for version in "6", "7", "7.3":
        write_spm_mat(spm / "SPM.mat", structure(contrasts=contrasts), version)
        rows, footer, log = results(spm / "x.h5", "--spm", spm)
        assert "warning" not in log and tuple(footer["resels"]) == RESELS and b"someone" not in (spm / "x.h5").read_bytes()
        tables.append(rows)
    assert tables[0] == tables[1] == tables[2] and all(row["p_fwe"] for row in rows)
    assert (rows[-1]["contrast"] == LONG_NAME) == bool(contrasts)


def damaged(path):
    data = bytearray(write_spm_mat(path, structure(), "7").read_bytes())
    data[-3] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize("spoil, cause", [
    (lambda path: path.unlink(), "no SPM.mat lies"),
    (lambda path: path.write_text("1 0 0\n"), "not a MATLAB file"),
    (lambda path: path.write_bytes(path.read_bytes()[:900]), "cut short"),
    (lambda path: path.write_bytes(write_spm_mat(path, structure(), "7.3").read_bytes()[:3000]), "cut short"),
    (damaged, "damaged"),
    (lambda path: write_spm_mat(path, dict(xX=dict(X=1.0), xCon=[])), "no estimated model"),
    (lambda path: write_spm_mat(path, structure(fwhm=[numpy.nan] * 3)), "no usable smoothness"),
    (lambda path: write_spm_mat(path, structure(affine=AFFINE @ numpy.diag([-1, 1, 1, 1]))), "another grid"),
    (lambda path: write_spm_mat(path, structure(error_degrees=41)), "other degrees"),
    (lambda path: write_spm_mat(path, structure(search_voxels=500)), "smaller search volume"),
    (lambda path: write_spm_mat(path, structure(contrasts=[("a", "P", 1)] * 2)), "another kind"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_model_that_does_not_fit_is_an_error_only_for_a_corrected_threshold(spm, spoil, cause):
    spoil(spm / "SPM.mat")
    rows, footer, log = results(spm / "x.h5", "--spm", spm)
    assert re.search(f"has no corrected p values.*{cause}", log) and not footer
    assert float(rows[-1]["threshold"]) == pytest.approx(stats.t.isf(0.001, 40.3))
    for asked in "--threshold=fwe=0.05", "--extent=fdr=0.05":
        assert cause in refusal("bake", "--spm", spm, asked, "-o", spm / "x.h5")


def test_too_many_contrasts_are_refused(spm):
    write_spm_mat(spm / "SPM.mat", {**structure(), "xCon": [dict(name="a")] * 10001}, "7")
    assert "over 10000 structures" in refusal("bake", "--spm", spm, "--threshold=fwe=0.05", "-o", spm / "x.h5")


@pytest.mark.parametrize("word", ["--threshold=fwr=0.05", "--threshold=q=0.05", "--extent=p=0.05", "--extent=fwe=5"])
def test_no_test_is_offered_for_another(spm, word):
    line = refusal("bake", "--spm", spm, word, "-o", spm / "x.h5", status=2)
    assert "fwe=0.05, fdr=0.05" in line and "did you mean" not in line


def test_a_manifest_takes_corrected_thresholds_and_notices_a_new_model(spm):
    (spm / "m.csv").write_text("name;map;threshold;extent\na;spmT_0001.nii;FWE<0,05;2,0\nb;spmT_0001.nii;;fwe = 0,05\n")
    for resels in (1, 5, 30, 50), RESELS:
        write_spm_mat(spm / "SPM.mat", structure(resels=resels))
        bake("batch", spm / "m.csv", "-o", spm / "out", "--pictures=off")
        with h5py.File(spm / "out/a.h5") as a, h5py.File(spm / "out/b.h5") as b:
            assert a["maps/0/threshold"][()] == pytest.approx(Field("T", resels).threshold(0.05))
            assert a["maps/0/extent_rule"][()] == b"at least 2 voxels"
            assert b["maps/0/extent_rule"][()] == b"cluster FWE p < 0.05"


def test_mni_columns_follow_the_subjects_transform(phantom_bundle, tmp_path):
    with h5py.File(phantom_bundle) as file:
        own_from_mni = numpy.linalg.inv(file["space/mni_from_world"][:])
    path = write_map(tmp_path / "own.nii", MAPS["T"], own_from_mni @ AFFINE)
    rows = results(tmp_path / "x.h5", phantom_bundle, "--map", path, "--space=subject", "--threshold=4")[0]
    own, normalised = ([row for row in rows if (row["map"] == "2") == is_own] for is_own in (True, False))
    mni = ["mni_x", "mni_y", "mni_z"]
    assert list(rows[0])[-10:] == "z_score p_unc p_fwe q_fdr cluster_p_unc cluster_p_fwe cluster_q_fdr".split() + mni
    assert numbers(normalised, mni).tolist() == numbers(normalised, "xyz").tolist()
    assert numbers(own, mni)[0].tolist() == (AFFINE @ [*numpy.unravel_index(MAPS["T"].argmax(), SHAPE), 1])[:3].tolist()


# ---- For a paper

AWKWARD = r"<b>A & B</b> 5% $x_1^2$ #{~} \input{none} --[é] α ≥ 脳"


def test_html_is_rounded_and_has_spms_footer(spm):
    rows, footer, _ = results(spm / "x.h5", "--map", spm / "spmT_0001.nii", "--extent=5", "--title", AWKWARD)
    page = bake("table", spm / "x.h5", "--format=html", sanitized=True).stdout
    body = ElementTree.fromstring(page[page.index("<body>"):page.index("</html>")])
    assert [caption.text for caption in body.iter("b")] == [AWKWARD, f"{AWKWARD} (negative)"]
    cells = [[cell.text for cell in row] for row in body.findall("table/tbody/tr")]
    assert len(cells) == len(rows)
    for shown, row in zip(cells, rows):
        p = float(row["p_fwe"])
        assert shown[4] == ("<0.001" if p < 0.001 else f"{p:.3f}") and shown[2] in (row["voxels"], None)
        assert [text.replace("−", "-") for text in (shown[6], *shown[9:12])] == [f"{float(row['value']):.2f}", *map(row.get, "xyz")]
    notes = body.findall("p")[1].text
    for words in (f"T = {footer['height'][0]:.2f}", "k = 5 voxels", "[1.0, 40.3]", "11.7, 12.0, 12.6 mm",
                  f"{27 * MASK.sum()} mm³ = {MASK.sum()} voxels = 165.0 resels", f"FWEp: {Field('T').threshold(0.05):.3f}"):
        assert words in notes


def test_latex_keeps_names_as_text_and_compiles(spm):
    bake("--map", spm / "spmT_0001.nii", "--title", AWKWARD, "--map", spm / "spmF_0002.nii", "--threshold=99", "-o", spm / "x.h5")
    source = bake("table", spm / "x.h5", "--format=latex", sanitized=True).stdout
    assert r"A \& B" in source and r"5\% \$x\_1" in source and r"\input" not in source and "No cluster passes" in source
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    (spm / "table.tex").write_text(source)
    done = subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", "table.tex"], cwd=spm, capture_output=True,
                          stdin=subprocess.DEVNULL, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]


# ---- Against SPM

def spms_table(path):
    first, *lines = path.read_text().splitlines()
    return first[1:], numbers(csv.DictReader(lines, delimiter="\t"), COLUMNS.values())


def check_rows(rows, expected):
    numpy.testing.assert_allclose(numbers(rows, COLUMNS), expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("report, words", [
    ("p0.001", []), ("p0.001-extent10", ["--extent=10"]), ("p0.001-cluster-fwe0.05", ["--extent=fwe=0.05"]),
    ("fwe0.05", ["--threshold=fwe=0.05"]), ("t4", ["--threshold=4"]), ("voxel-fdr0.05", ["--threshold=fdr=0.05"])])
def test_tone_counting_is_spms(data, tmp_path, report, words):
    folder = data / "spm/tone-counting"
    rows, footer, _ = results(tmp_path / "x.h5", "--map", folder / "spmT_0001.nii", *words, signs="positive", sanitized=False)
    first, expected = spms_table(folder / f"reports/{report}.tsv")
    check_rows(rows, expected)
    names = dict(u="height", k="extent", FWEp="fwe_peak", FDRp="fdr_peak", FWEc="fwe_cluster", FDRc="fdr_cluster",
                 Ek="expected_voxels", Ec="expected_clusters", setp="set_p")
    assert {key: footer[name][0] for key, name in names.items()} == pytest.approx(json.loads(first), rel=1e-6, abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("name", ["spmT_0007", "spmF_0006"])
@pytest.mark.parametrize("model", ["group-faces", "mat-v7.3"])
def test_group_faces_is_spms(data, tmp_path, name, model):
    for path in f"group-faces/{name}.nii", f"{model}/SPM.mat":
        shutil.copy(data / "spm" / path, tmp_path)
    rows, footer, _ = results(tmp_path / "x.h5", "--spm", tmp_path, "--threshold=fwe=0.05", signs="positive", sanitized=False)
    first, expected = spms_table(data / f"spm/group-faces/{name}.tsv")
    check_rows(rows, expected)
    names = "height height_p_unc height_p_fwe fwe_peak fdr_peak fwe_cluster fdr_cluster".split()
    printed = json.loads(first)
    assert [footer[name][0] for name in names] == pytest.approx(printed["Height threshold"] + printed["FWEp"], rel=1e-6)


def test_an_f_table_is_spms_to_its_printed_digits(data, tmp_path):
    rows, footer, _ = results(tmp_path / "x.h5", "--spm", data / "spm/tone-counting-F", sanitized=False)
    first, expected = spms_table(data / "spm/tone-counting-F/printed.tsv")
    assert len(rows) == 195
    digits = [2 if name in ("value", "z_score") else 3 for name in COLUMNS]
    assert (abs(numbers(rows, COLUMNS) - expected) <= 0.5001 * 0.1 ** numpy.array(digits)).all()
    assert first.endswith("FWEp: {:.3f}, FDRp: {:.3f}, FWEc: {:.0f}, FDRc: {:.0f}".format(
        *(footer[name][0] for name in ("fwe_peak", "fdr_peak", "fwe_cluster", "fdr_cluster"))))


def test_spm8s_analysis_is_read(data, tmp_path):
    rows, footer, log = results(tmp_path / "x.h5", "--spm", data / "spm/group-spm8", "--threshold=fwe=0.05", sanitized=False)
    assert "warning" not in log and footer["resels"][0] == -2 and footer["search_voxels"] == 180282
    assert numbers(rows, ["p_fwe"]).max() < 0.05 == pytest.approx(footer["height_p_fwe"][0])
