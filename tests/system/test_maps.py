"""What bake makes of a statistic map: thresholds, areas, clusters and the table."""
import csv
import io

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine, from_matvec
from scipy import ndimage, stats

import phantom as made
from blobs import blobs, oblique, on_grid, write_map
from programs import bake, refusal

GRID = oblique([10, -20, 35], [-2, 2.5, 3], (24, 22, 20))
FACES_AND_EDGES = ndimage.generate_binary_structure(3, 2)


def noise(seed=1):
    smooth = ndimage.gaussian_filter(numpy.random.default_rng(seed).normal(size=GRID[0]), 1)
    return (smooth / smooth.std() + on_grid(blobs(((4, -3, 2), 6, 6)), GRID)).astype("f4")


def baked(folder, values, *words, description=""):
    path = write_map(folder / "map.nii", values, GRID[1], description)
    result = bake("--map", path, *words, "-o", folder / "map.h5", sanitized=True)
    return h5py.File(folder / "map.h5")["maps/0"], result.stderr


def table(bundle, *words):
    return list(csv.DictReader(io.StringIO(bake("table", bundle, *words).stdout), delimiter="\t"))


def test_values_and_place_are_the_sources(phantom, phantom_bundle):
    source = nibabel.load(phantom / "spm/spmT_0001.nii")
    with h5py.File(phantom_bundle) as file:
        numpy.testing.assert_array_equal(file["maps/0/values"][:].T, source.get_fdata(dtype="f4"))
        assert numpy.allclose(file["maps/0/world_from_voxel"], made.SCANNER_FROM_MNI @ source.affine, atol=1e-3)


def test_the_table_lists_the_phantoms_peaks_in_their_own_space(phantom_bundle):
    rows = table(phantom_bundle)
    expected = [(number, *peak.mni, peak.value) for number, peaks in enumerate(made.PEAKS) for peak in peaks]
    assert numpy.allclose([[float(row[key]) for key in ("map", "x", "y", "z", "value")] for row in rows], expected)
    assert [row["region"][:3] for row in rows[:2]] == ["rh.", "lh."]
    assert len(table(phantom_bundle, "--map", 1)) == len(made.PEAKS[1])
    assert "has no map 2" in refusal("bake", "table", phantom_bundle, "--map", 2)


def test_the_table_is_spms(data, ecog_bundle):
    with open(data / "spm/tone-counting/reports/contrast1.tsv") as file:
        expected = list(csv.DictReader(file, delimiter="\t"))
    rows = [{**row, "value": f"{float(row['value']):.2f}"} for row in table(ecog_bundle, "--map", 0)
            if float(row["value"]) > 0]
    assert len(expected) == 103
    assert [{key: row[key] for key in expected[0]} for row in rows] == expected


@pytest.mark.parametrize("title", ["=1+1", "-A vs B", "@x", '"quoted', " +sum"])
def test_a_title_stays_text_in_a_spreadsheet(tmp_path, title):
    baked(tmp_path, noise(), "--threshold", 5, f"--title={title}\tend")
    assert table(tmp_path / "map.h5")[0]["contrast"] == f"'{title} end"


@pytest.mark.parametrize("description, words, expected", [
    ("SPM{T_[12.5]} - contrast 1: a", [], stats.t.isf(0.001, 12.5)),
    ("SPM{T_[98.0]} - contrast 1: a", ["--threshold", "p=1e-20"], stats.t.isf(1e-20, 98)),
    ("SPM{F_[3.0,40.0]} - contrast 1: a", ["--threshold", "p=0.05"], stats.f.isf(0.05, 3, 40)),
    ("SPM{T_[20.0]} - contrast 1: a", ["--threshold", "2.25"], 2.25),
    ("", ["--kind", "z"], stats.norm.isf(0.001)),
])
def test_thresholds_equal_scipys(tmp_path, description, words, expected):
    group, _ = baked(tmp_path, noise(), *words, description=description)
    assert group["threshold"][()] == pytest.approx(expected, rel=1e-5)
    numpy.testing.assert_array_equal(group["areas"][:].T > 0, abs(noise()) >= expected)


def test_fdr_keeps_what_benjamini_and_hochberg_keep(tmp_path):
    values = noise()
    values[:3] = numpy.nan
    ranked = -numpy.sort(-values[3:].ravel())
    passes = stats.t.sf(ranked, 30) <= 0.2 * numpy.arange(1, len(ranked) + 1) / len(ranked)
    group, _ = baked(tmp_path, values, "--threshold", "fdr=0.2", description="SPM{T_[30.0]} - contrast 1: a")
    assert (group["areas"][:].T[values > 0] > 0).sum() == numpy.flatnonzero(passes)[-1] + 1 > 50


def test_an_option_after_the_wrong_input_is_warned_of(tmp_path):
    path = write_map(tmp_path / "map.nii", noise(), GRID[1])
    inputs = ["--map", path, "--atlas", write_map(tmp_path / "atlas.nii", noise().round(), GRID[1])]
    last = bake(*inputs, "--threshold=4", "--quiet", "-o", tmp_path / "out.h5").stderr
    assert "--threshold means nothing to the --atlas before it" in last
    assert not bake("--threshold=4", *inputs, "--quiet", "-o", tmp_path / "out.h5").stderr


def test_a_p_value_needs_a_statistic(tmp_path):
    path = write_map(tmp_path / "map.nii", noise(), GRID[1])
    assert "plain number" in refusal("bake", "--map", path, "--threshold", "p=0.01", "-o", tmp_path / "x.h5")


@pytest.mark.parametrize("outside", [0, numpy.nan])
def test_a_thresholded_map_keeps_every_voxel(tmp_path, outside):
    group, log = baked(tmp_path, numpy.where(noise() > 2.3, noise(), outside))
    assert "already thresholded" in log
    numpy.testing.assert_array_equal(group["areas"][:].T > 0, noise() > 2.3)


@pytest.mark.parametrize("values", [noise() / 10, noise() * 0, noise() * numpy.nan])
def test_a_map_with_nothing_above_threshold_is_baked_with_a_warning(tmp_path, values):
    group, log = baked(tmp_path, values, "--threshold", "fdr=0.05", description="SPM{T_[30.0]} - contrast 1: a")
    assert "no cluster reaches" in log and not group["areas"][:].any()
    assert table(tmp_path / "map.h5") == []


def test_extent_drops_the_small_clusters_from_table_areas_and_drawing(tmp_path):
    group, _ = baked(tmp_path, noise(), "--threshold", 2, "--extent", 10)
    sizes, kept = [], numpy.zeros(GRID[0], bool)
    for sign in 1, -1:
        labels, _ = ndimage.label(sign * noise() >= 2, FACES_AND_EDGES)
        counts = numpy.bincount(labels.ravel())
        sizes += [count for count in counts[1:] if count >= 10]
        kept |= (labels > 0) & (counts[labels] >= 10)
    listed = {row["cluster"]: int(row["voxels"]) for row in table(tmp_path / "map.h5")}
    assert sorted(listed.values()) == sorted(sizes)
    numpy.testing.assert_array_equal(group["areas"][:].T > 0, kept)

    dropped = numpy.argwhere((abs(noise()) >= 2) & ~kept)
    voxels = apply_affine(numpy.linalg.inv(group["drawn/world_from_voxel"]) @ GRID[1], dropped)
    drawn = ndimage.map_coordinates(group["drawn/values"][:].T * group["drawn/unit"][()], voxels.T, order=1)
    assert len(dropped) > 20 and abs(drawn).max() < 2


@pytest.mark.parametrize("pre_flood, areas", [(0.01, 3), (0.3, 2)])
def test_a_hill_is_an_area_if_it_rises_above_the_pre_flood_height(tmp_path, pre_flood, areas):
    field = blobs(((-7, 0, 0), 8, 4.5), ((7, 0, 0), 6, 4.5), ((0, 14, 8), -9, 3))
    values = on_grid(field, GRID)
    group, _ = baked(tmp_path, values, "--threshold", 2, "--pre-flood", pre_flood)
    peaks, labels = group["area_list/value"][1:], group["areas"][:].T
    assert len(peaks) == areas and peaks[0] == values.max() and peaks[-1] == values.min()
    assert numpy.allclose(field(group["area_list/position"][1:]), peaks, atol=1e-3)
    assert list(group["area_list/voxels"][1:]) == list(numpy.bincount(labels.ravel())[1:])


def test_the_cortex_carries_the_strongest_value_across_it(tmp_path, phantom_bundle):
    with h5py.File(phantom_bundle) as file:
        white, pial = (file[f"cortex/rh/{surface}/positions"][:] for surface in ("white", "pial"))
    center = pial[pial[:, 0].argmax()]
    grid = GRID[0], from_matvec(numpy.eye(3), center) @ GRID[1]
    field = blobs((center, -8, 6))
    path = write_map(tmp_path / "map.nii", on_grid(field, grid), grid[1])
    bake(phantom_bundle, "--map", path, "--space=subject", "-o", tmp_path / "more.h5")
    with h5py.File(tmp_path / "more.h5") as file:
        left, right = (file[f"maps/2/on_cortex/{side}/values"][:] for side in ("lh", "rh"))
    expected = numpy.min([field(white + depth * (pial - white)) for depth in numpy.linspace(0, 1, 20)], axis=0)
    assert abs(right - expected).max() < 0.3 and not left.any()
