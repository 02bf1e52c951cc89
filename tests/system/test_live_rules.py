"""The viewer's threshold, extent and signs, against a fresh bake with the same rule."""
import csv
import io

import numpy
import pytest
from nibabel.affines import apply_affine
from scipy import ndimage, stats

from blobs import write_map
from programs import ROOT, bake, picture, refusal, view
from projection import Projection
from scripts import play
from spm_files import write_spm_mat
from test_map_kinds import P, Z, Z_INTENT, save
from test_spm_results import AFFINE, MAPS, NEIGHBORS, structure

RELEASED = ROOT / "tests/released/1/bundle.h5"


def write_analysis(folder):
    folder.mkdir()
    write_map(folder / "spmT_0001.nii", MAPS["T"], AFFINE, "SPM{T_[40.3]} - contrast 1: faces")
    write_map(folder / "spmF_0002.nii", MAPS["F"], AFFINE, "SPM{F_[3.0,40.3]} - contrast 2: any")
    write_spm_mat(folder / "SPM.mat", structure())


@pytest.fixture(scope="module")
def analysis(once):
    folder = once("live-spm", write_analysis)
    return "--map", folder / "spmT_0001.nii", "--map", folder / "spmF_0002.nii"


@pytest.fixture(scope="module")
def bundle(once, analysis):
    """Its extent has dropped clusters, which other rules must bring back."""
    return once("live.h5", lambda path: bake("--extent=8", *analysis, "-o", path))


def live_table(bundle, folder, *words, **options):
    view(bundle, *words, "--table", folder / "live.tsv", **options)
    return (folder / "live.tsv").read_text()


def random_rule(seed):
    random = numpy.random.default_rng(seed)
    threshold = [f"{random.uniform(2.9, 5):.3f}", f"p={10 ** -random.uniform(1.4, 5):.3g}",
                 f"fwe={random.uniform(0.01, 0.5):.2f}", f"fdr={random.uniform(0.002, 0.05):.3f}"][seed % 4]
    extent = [0, random.integers(2, 15), "fwe=0.2", "fdr=0.1", 1][seed % 5]
    return f"--threshold={threshold}", f"--extent={extent}"


@pytest.mark.parametrize("seed", range(20))
def test_the_live_table_is_that_of_a_fresh_bake(tmp_path, analysis, bundle, seed):
    rule, signs = random_rule(seed), f"--signs={['both', 'positive', 'negative'][seed % 3]}"
    bake(*rule, *analysis, "-o", tmp_path / "fresh.h5")
    fresh = bake("table", tmp_path / "fresh.h5", signs).stdout
    assert live_table(bundle, tmp_path, "--map=0,1", *rule, signs, sanitized=True) == fresh
    assert fresh.count("\n") > 1 or "both" not in signs


def test_the_table_for_a_paper_follows_with_its_footer(tmp_path, analysis, bundle):
    rule = "--threshold=p=0.005", "--extent=fwe=0.05"
    bake(*rule, *analysis, "-o", tmp_path / "fresh.h5")
    for ending, format_ in ("html", "html"), ("tex", "latex"):
        view(bundle, "--map=0,1", *rule, "--table", tmp_path / f"live.{ending}")
        assert (tmp_path / f"live.{ending}").read_text() == bake("table", tmp_path / "fresh.h5", "--format", format_).stdout


def test_what_is_not_given_stays_as_it_was_baked(tmp_path, analysis, bundle):
    for live, whole in (["--threshold=p=0.01"], ["--threshold=p=0.01", "--extent=8"]), (["--extent=0"], []):
        bake(*whole, *analysis, "-o", tmp_path / "fresh.h5")
        assert live_table(bundle, tmp_path, "--map=0,1", *live) == bake("table", tmp_path / "fresh.h5").stdout


@pytest.mark.parametrize("threshold", ["p=0.01", "fdr=0.05"])
def test_a_map_of_p_values_follows_too(tmp_path, threshold):
    path = save(tmp_path / "p_value.nii", P)
    bake("--map", path, "-o", tmp_path / "first.h5")
    bake("--map", path, "--threshold", threshold, "--extent=3", "-o", tmp_path / "fresh.h5")
    assert (live_table(tmp_path / "first.h5", tmp_path, "--threshold", threshold, "--extent=3")
            == bake("table", tmp_path / "fresh.h5").stdout)


@pytest.mark.parametrize("baked_extent", [0, 10000])
@pytest.mark.parametrize("threshold, extent", [(2.5, 0), (2.5, 30), (4, 0), (3.5, 12)])
def test_the_picture_has_the_clusters_and_no_others(tmp_path, phantom_bundle, analysis, baked_extent, threshold, extent):
    bake(phantom_bundle, *analysis[:2], "--space=subject", f"--extent={baked_extent}",
         "-o", tmp_path / "x.h5")
    kept = numpy.zeros(MAPS["T"].shape, bool)
    for sign in 1, -1:
        labels, _ = ndimage.label(sign * MAPS["T"] >= threshold, NEIGHBORS)
        kept |= (labels > 0) & (numpy.bincount(labels.ravel())[labels] >= extent)
    above = Projection(tmp_path / "x.h5", "superior")
    drawn = above.picture(map=2, threshold=threshold, extent=extent, cortex_opacity=0, cut="none",
                          background="transparent")[..., 3] > 0
    drawn &= above.picture(map="none", cortex_opacity=0, cut="none", background="transparent")[..., 3] == 0
    centers = numpy.zeros_like(drawn)
    centers[above.pixel(apply_affine(AFFINE, numpy.argwhere(kept)))] = True
    assert (ndimage.distance_transform_edt(~centers)[drawn] * above.mm_per_pixel).max() < 5
    assert (ndimage.distance_transform_edt(~drawn)[centers] * above.mm_per_pixel).max() < 3


def test_sizes_follow_and_say_what_they_are(bundle):
    labels, _ = ndimage.label(MAPS["T"] >= 3.8, NEIGHBORS)
    count = (labels == labels.flat[MAPS["T"].argmax()]).sum()
    printed = play(bundle, ["print areas", "set threshold 3.8", "print areas", "print text"], area=1, size="800x800")
    before, after = (int(text) for text in printed.all("voxels"))
    assert 0 < after < before and after <= count == printed.number("cluster-voxels")
    assert f"Its cluster: {count} voxels of the map" in printed.texts()
    assert f"Area: {after} voxels, {27 * after} mm³ in the subject" in printed.texts()


def test_a_lower_threshold_brings_new_areas_and_keeps_the_old_numbers(bundle):
    printed = play(bundle, ["print areas", "set extent 0", "set threshold p=0.02", "print areas"], area=2)
    before, after = (int(text) for text in printed.all("listed"))
    assert after > 2 * before and len(set(printed.all("peak"))) == 1
    printed = play(bundle, ["print areas", "set threshold auto", "print areas"], extent=0, threshold="p=0.02",
                   area=before + 1)
    assert printed.all("voxels")[0] != "0" == printed.all("voxels")[1]


def legend(bundle, **settings):
    return " ".join(play(bundle, "print text", size="800x800", **settings).texts())


def test_the_legend_states_the_rule_in_force(bundle):
    assert "|T| ≥ 3.31, uncorrected p < 0.001 in each tail, at least 8 voxels" in legend(bundle)
    assert ", FWE p < 0.05, cluster FDR q < 0.1" in legend(bundle, threshold="fwe=0.05", extent="fdr=0.1", signs="positive")
    assert 0.000132 > stats.t.sf(4, 40.26) > 0.00013
    assert "T ≤ −4.00, uncorrected p < 0.00014, any extent" in legend(bundle, threshold=4, extent=0, signs="negative")


def test_the_panel_sets_a_rule_goes_to_a_peak_and_saves_the_table(tmp_path, analysis, bundle):
    bake("--threshold=fwe=0.05", "--extent=8", *analysis, "-o", tmp_path / "fresh.h5")
    fresh = bake("table", tmp_path / "fresh.h5", "--map=0").stdout
    last = list(csv.DictReader(io.StringIO(fresh), delimiter="\t"))[-1]
    place = ", ".join(last[axis].replace("-", "−") for axis in "xyz")
    printed = play(bundle, ["use Areas", "use Clusters", "use Threshold", "key ctrl+a", "type fwe=0.05", "key enter",
                            f"use {last['voxels']}  {place}", "print areas", "use Save TSV"], cwd=tmp_path, size="700x700")
    assert printed.array("peak").tolist() == [float(last[axis]) for axis in "xyz"]
    assert (tmp_path / "live-table.tsv").read_text() == fresh


def test_the_viewer_says_what_it_cannot_update(tmp_path, bundle):
    assert "no extent under 1.68" in legend(bundle, threshold=1)
    assert "at the baked threshold of 3.31" in legend(bundle, threshold=1, area=1)
    assert "at the baked threshold of 3.31" in legend(RELEASED, threshold=5, area=1)
    assert "under 1.68" in refusal("view", bundle, "--threshold=1", "--table", tmp_path / "t.tsv")
    assert "first release" in refusal("view", RELEASED, "--threshold=5", "--table", tmp_path / "t.tsv")
    for flag in "--extent=5", "--threshold=p=0.01":
        assert "first release" in refusal("view", RELEASED, flag, "--print-scene")
    assert "give a higher one to the bake" in refusal("view", bundle, "--threshold=fdr=0.2", "--print-scene")
    assert not (tmp_path / "t.tsv").exists()
    assert (picture(RELEASED, threshold=5) != picture(RELEASED)).any()


def test_a_saved_scene_keeps_the_rule(tmp_path, bundle):
    rule = "--threshold=p=0.0001", "--extent=fwe=0.05", "--volume=1:threshold=fdr=0.01:extent=5", "--map=0,1"
    (tmp_path / "a.scene").write_text(view(bundle, *rule, "--print-scene").stdout)
    assert live_table(bundle, tmp_path, "--scene", tmp_path / "a.scene") == live_table(bundle, tmp_path, *rule)


def test_a_sign_that_was_left_out_is_no_null_result(tmp_path, analysis):
    bake("--signs=positive", *analysis[:2], "-o", tmp_path / "x.h5")
    said = legend(tmp_path / "x.h5", signs="negative")
    assert "This sign was not tested" in said and "p <" not in said
    view(tmp_path / "x.h5", "--signs=negative", "--table", tmp_path / "t.html")
    assert "No cluster passes" not in (tmp_path / "t.html").read_text()


def test_a_thresholded_map_keeps_its_cut_under_a_lower_number(tmp_path):
    path = save(tmp_path / "thresh_zstat1.nii", Z * (Z > 4), intent=Z_INTENT)
    bake("--map", path, "-o", tmp_path / "x.h5")
    assert "own cut stands" in bake("--map", path, "--threshold=2", "-o", tmp_path / "low.h5").stderr
    for said in legend(tmp_path / "x.h5", threshold=2), legend(tmp_path / "low.h5"):
        assert "already thresholded at 4.0" in said and "2.00" not in said and "p <" not in said


def test_a_piece_that_parts_from_its_area_is_an_area_of_its_own(tmp_path):
    values = numpy.zeros((30, 9, 9))
    values[4:26, 4, 4] = [9, 8, 7, 6] + [4.95] * 14 + [4.96, 4.97, 5.01, 5.02]
    bake("--map", save(tmp_path / "x.nii", values), "--threshold=4.95", "-o", tmp_path / "x.h5")
    printed = play(tmp_path / "x.h5", ["print areas", "set threshold 5", "print areas", "key n", "print areas"], area=1)
    assert printed.all("listed") == ["1", "2", "2"]
    assert printed.all("voxels") == printed.all("cluster-voxels") == ["22", "4", "2"]


@pytest.mark.parametrize("values", [numpy.where(Z > 6, numpy.inf, Z), numpy.where(Z > 6, numpy.inf, 0)])
def test_infinite_voxels_pass_every_threshold(tmp_path, values):
    bake("--map", save(tmp_path / "x.nii", values), "--kind=z", "-o", tmp_path / "x.h5")
    [row] = csv.DictReader(io.StringIO(live_table(tmp_path / "x.h5", tmp_path, "--threshold=20")), delimiter="\t")
    assert (int(row["voxels"]), row["value"]) == ((Z > 6).sum(), "inf")
    for threshold in "auto", 20:
        assert picture(tmp_path / "x.h5", threshold=threshold)[..., 0].max() > 200
        assert "Nothing passes" not in legend(tmp_path / "x.h5", threshold=threshold)


def test_a_level_near_one_keeps_its_digits(tmp_path):
    bake("--map", save(tmp_path / "x.nii", (1 - numpy.clip(P, 2e-4, 1)) * (P > 0)), "--kind=1-p", "-o", tmp_path / "x.h5")
    said = legend(tmp_path / "x.h5", threshold="p=0.001")
    assert "1-p ≥ 0.999," in said and "0.999 0.9998" in said
