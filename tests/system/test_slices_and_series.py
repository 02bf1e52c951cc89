"""The slices with their readout, time series, and the panel's controls for volumes."""
import subprocess

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from PIL import Image
from scipy import ndimage
from scipy.spatial import cKDTree

import phantom as made
from blobs import FromAbove, blobs, differs, oblique, on_grid, warmth, write_map
from programs import BUILD, bake, picture, refusal, view
from scripts import play, projected, spaced

STRONGEST, SECOND, _ = made.PEAKS[0]
SLICES = {"slices": "on", "size": "900x700"}

# Each slice's directions to the right and downwards.
WAYS = {"axial": [(1, 0, 0), (0, -1, 0)], "coronal": [(1, 0, 0), (0, 0, -1)], "sagittal": [(0, -1, 0), (0, 0, -1)]}


def commas(point):
    return ",".join(map(str, point))


def voxel_at(image, point):
    return tuple(numpy.round(apply_affine(numpy.linalg.inv(image.affine), point)).astype(int))


def test_the_readout_equals_nibabel(phantom, phantom_bundle):
    images = [nibabel.load(path) for path in sorted(phantom.glob("spm/spmT_*.nii"))]
    places = numpy.array([peak.mni for peaks in made.PEAKS for peak in peaks]) + [4.1, -2.2, 0.7]
    lines = [line for mni in places for line in (f"set crosshair {commas(made.to_scanner(mni))}", "print slices")]
    printed = play(phantom_bundle, lines, map="0,1", **SLICES)
    expected = [image.get_fdata(dtype="f4")[voxel_at(image, mni)] for mni in places for image in images]
    numpy.testing.assert_array_equal(numpy.array(printed.all("value"), "f4"), expected)
    assert numpy.allclose(printed.arrays("mni"), places, atol=0.01)
    thalamus = play(phantom_bundle, ["print slices"], crosshair=commas(made.to_scanner(made.THALAMI[49])))
    assert thalamus.last("region").startswith("Right-Thalamus")


@pytest.mark.parametrize("name", WAYS)
def test_a_click_in_a_slice_moves_the_crosshair_along_it(phantom_bundle, name):
    before = play(phantom_bundle, ["print slices"], **SLICES)
    *place, mm_per_unit = before.array(name)
    after = play(phantom_bundle, [f"click {spaced(numpy.add(place, (-20, 9)))}", "print slices"], **SLICES)
    assert numpy.allclose(before.array("crosshair"), STRONGEST.scanner, atol=0.01)
    moved = after.array("crosshair") - before.array("crosshair")
    assert numpy.allclose(moved, mm_per_unit * numpy.dot((-20, 9), WAYS[name]), atol=0.02)


def test_a_click_on_the_cut_or_a_chosen_area_moves_the_slices(phantom_bundle):
    scene = {"camera": "superior", "cut": f"z={SECOND.scanner[2]}", **SLICES}
    point = SECOND.scanner + (2, 1, 0)
    seen, = projected(phantom_bundle, [point], **scene)
    printed = play(phantom_bundle, [f"click {spaced(seen[:2])}", "print slices", "set area 1", "print slices"], **scene)
    assert numpy.allclose(printed.arrays("crosshair"), [point, STRONGEST.scanner], atol=0.1)


@pytest.mark.parametrize("name", WAYS)
def test_slices_show_the_map_in_its_place_and_contours_on_the_white_surface(phantom_bundle, name):
    scene = {"crosshair": commas(SECOND.scanner), **SLICES, "size": "1300x1100"}
    x, y, mm_per_pixel = play(phantom_bundle, ["print slices"], **scene).array(name)
    plain, outlined = (picture(phantom_bundle, contours=contours, **scene) for contours in ("off", "on"))
    assert warmth(plain)[int(y) + 3, int(x) + 3] > 100

    rows, columns = numpy.nonzero((warmth(outlined) < -70) & (warmth(plain) == 0))
    offsets = (numpy.column_stack([columns, rows]) + 0.5 - (x, y)) * mm_per_pixel
    points = SECOND.scanner + offsets[numpy.hypot(*offsets.T) < 22] @ WAYS[name]
    with h5py.File(phantom_bundle) as file:
        white = numpy.concatenate([file[f"cortex/{side}/white/positions"][:][file[f"cortex/{side}/faces"][:]]
                                   for side in ("lh", "rh")])
    near = white[numpy.linalg.norm(white.mean(axis=1) - SECOND.scanner, axis=1) < 30]
    dense = numpy.einsum("wc,fcx->fwx", numpy.random.default_rng(0).dirichlet([1, 1, 1], 200), near)
    assert len(points) > 20 and cKDTree(dense.reshape(-1, 3)).query(points)[0].max() < 0.8


def test_the_panel_changes_a_volumes_look(phantom_bundle):
    printed = play(phantom_bundle, ["use Volumes", f"use {made.CONTRASTS[1]}", "use Iso", "slide Level 0.5",
                                    "use Colours and more", "use viridis", "use Colours and more",
                                    "use Clip by regions", "use Left precentral", "print scene"], size="500x900")
    assert printed.last("map") == "0,1"
    keys = dict(key.split("=") for key in printed.last("volume").split(":")[1:])
    assert float(keys.pop("level")) == pytest.approx(made.PEAKS[1][0].value / 2, abs=0.2)
    assert keys == {"mode": "iso", "colors": "viridis", "regions": "lh.precentral"}


# ---- Series ----

GRID = oblique([10, 5, -25], [-3, 3, 3.5], (22, 20, 14))
FRAME_COUNT, SECONDS = 12, 2.5


def center_of(frame):
    return -15 + 2.5 * frame, 4, 0


def frames(count=FRAME_COUNT):
    return numpy.stack([on_grid(blobs((center_of(n % FRAME_COUNT), 4 + n % FRAME_COUNT / 2, 5)), GRID) for n in range(count)], axis=-1)


@pytest.fixture(scope="module")
def series(once):
    def make(path):
        source = write_map(path.with_suffix(".nii.gz"), frames(), GRID[1], seconds=SECONDS)
        bake("--series", source, "--threshold", 2, "-o", path, sanitized=True)
    return once("series.h5", make)


def test_every_way_to_name_the_frames_gives_the_same_series(tmp_path, series):
    (tmp_path / "scans é").mkdir()
    paths = [write_map(tmp_path / f"scans é/f{n}.nii", frame, GRID[1]) for n, frame in enumerate(numpy.moveaxis(frames(), -1, 0))]
    listed = "# frames\r\n\r\n" + "".join(f"scans é/{path.name}\r\n" for path in paths)
    (tmp_path / "list.txt").write_bytes(listed.encode("utf-16"))
    bundles = [series]
    for sources in [tmp_path / "list.txt"], [tmp_path / "scans é"], paths:
        bundles.append(tmp_path / f"{len(bundles)}.h5")
        bake(*(f"--series={source}" for source in sources), "-o", bundles[-1], sanitized=True)
    for bundle in bundles:
        with h5py.File(bundle) as file:
            assert list(file["series"]) == ["0"]
            numpy.testing.assert_array_equal(file["series/0/values"][:].T, frames())

    write_map(paths[5], frames()[..., 5], GRID[1] @ numpy.diag([-1, 1, 1, 1]))
    assert "f5.nii: is not on the grid" in refusal("bake", "--series", tmp_path / "list.txt", "-o", tmp_path / "x.h5")


def test_options_after_any_frame_apply_to_its_series(tmp_path):
    first, last = (f"--series={write_map(tmp_path / f'{n}.nii', frames()[..., n], GRID[1])}" for n in (0, 1))
    bake(first, last, "--threshold=1.25", "--title=Run", "-o", tmp_path / "x.h5")
    with h5py.File(tmp_path / "x.h5") as file:
        assert file["series/0/threshold"][()] == 1.25 and file["series/0/title"][()] == b"Run"
    assert "other options" in refusal("bake", first, "--threshold=1", last, "--threshold=2",
                                      "-o", tmp_path / "x.h5", status=2)


def test_the_curve_equals_nibabel(tmp_path, series):
    image, point = nibabel.load(series.with_suffix(".nii.gz")), (-3.2, 5.1, 1.3)
    expected = image.get_fdata(dtype="f4")[voxel_at(image, point)]
    printed = play(series, ["print volumes", "print slices"], "--curve", tmp_path / "curve.tsv",
                   crosshair=commas(point), series_frame=7, sanitized=True, **SLICES)
    numpy.testing.assert_array_equal(printed.array("curve").astype("f4"), expected)
    assert numpy.float32(printed.last("value")) == expected[7]
    saved = numpy.loadtxt(tmp_path / "curve.tsv", "f4", skiprows=1)
    numpy.testing.assert_array_equal(saved.T, [range(FRAME_COUNT), SECONDS * numpy.arange(FRAME_COUNT), expected])
    assert "outside" in refusal("view", series, "--crosshair=500,0,0", "--curve", tmp_path / "none.tsv")


def test_play_pause_step_and_scrub(series):
    x, y, width, _ = play(series, ["print volumes"], **SLICES).array("plot")
    actions = [["key space", "wait 0.55", "key space"], ["wait 1"], ["key ."], [f"click {x + width} {y + 5}"], ["key ."]]
    printed = play(series, [line for action in actions for line in (*action, "print volumes")], **SLICES)
    assert printed.all("frame") == ["4", "4", "5", "11", "0"]
    assert "frames 0 to 11" in refusal("view", series, "--series-frame=12", "--print-scene")


def test_the_animation_shows_each_frame_under_one_transfer_function(tmp_path, series):
    above = FromAbove(series)
    view(series, *(f"--{name}={value}" for name, value in above.settings.items()),
         "--animate", f"series-frame=0:{FRAME_COUNT - 1}", "--png", tmp_path / "f.png")
    images = [numpy.asarray(Image.open(path)).astype(int) for path in sorted(tmp_path.glob("f-*.png"))]
    assert len(images) == FRAME_COUNT
    for frame, image in enumerate(images):
        assert numpy.allclose(ndimage.center_of_mass(differs(image)), above.pixel(*center_of(frame)[:2]), atol=1.2)
    greens = [image[..., 1].max() for image in images]
    assert greens[0] + 40 < greens[4] < greens[-1]


def test_raw_scans_are_shown_whole(tmp_path):
    scans = numpy.where(frames() > 0.5, 700 + 30 * frames(), frames())
    bake("--series", write_map(tmp_path / "scans.nii", scans, GRID[1]), "-o", tmp_path / "x.h5")
    with h5py.File(tmp_path / "x.h5") as file:
        assert 1 < file["series/0/threshold"][()] < 700


def test_a_long_series_bakes_in_no_more_memory(tmp_path):
    def peak_kb(count):
        source = write_map(tmp_path / "long.nii", numpy.tile(frames(1), (2, 2, 2, count)), GRID[1])
        words = ["/usr/bin/time", "--format=%M", BUILD / "bake", "--series", source, "--quiet", "-o", tmp_path / "long.h5"]
        return int(subprocess.run(words, capture_output=True, text=True, check=True).stderr.split()[-1])
    assert peak_kb(300) < peak_kb(10) + 5000  # the frames are 59 MB
