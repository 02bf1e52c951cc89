"""Time series: how they are baked, played and exported."""
import subprocess

import h5py
import nibabel
import numpy
import pytest
from scipy import ndimage

from blobs import FromAbove, blobs, differs, oblique, on_grid, write_map
from programs import BUILD, bake, flags, picture, refusal, view
from scripts import commas, pixels_of, play
from voxels import value_at

SLICES = {"slices": "on", "size": "900x700"}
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
    expected = value_at(image, point)
    printed = play(series, ["print series", "print slices"], "--curve", tmp_path / "curve.tsv",
                   crosshair=commas(point), series_frame=7, sanitized=True, **SLICES)
    numpy.testing.assert_array_equal(printed.array("curve").astype("f4"), expected)
    assert numpy.float32(printed.last("value")) == expected[7]
    saved = numpy.loadtxt(tmp_path / "curve.tsv", "f4", skiprows=1)
    numpy.testing.assert_array_equal(saved.T, [range(FRAME_COUNT), SECONDS * numpy.arange(FRAME_COUNT), expected])
    assert "outside" in refusal("view", series, "--crosshair=500,0,0", "--curve", tmp_path / "none.tsv")


def test_play_pause_step_and_scrub(series):
    x, y, width, _ = play(series, ["print series"], **SLICES).array("plot")
    actions = [["key space", "wait 0.55", "key space"], ["wait 1"], ["key ."], [f"click {x + width} {y + 5}"], ["key ."]]
    printed = play(series, [line for action in actions for line in (*action, "print series")], **SLICES)
    assert printed.all("frame") == ["4", "4", "5", "11", "0"]
    assert "frames 0 to 11" in refusal("view", series, "--series-frame=12", "--print-scene")


def test_beside_a_map_the_series_is_a_key_away_and_is_painted_on_the_inflated_cortex(phantom, phantom_bundle, tmp_path):
    bake(phantom_bundle, *(f"--series={path}" for path in sorted(phantom.glob("spm/spmT_*.nii"))), "-o", tmp_path / "x.h5")
    assert play(tmp_path / "x.h5", ["use Time series", "use Show the series", "print series"]).last("playing") == "0"
    assert play(tmp_path / "x.h5", ["key space", "print series"]).last("playing") == "1"
    frames = [picture(tmp_path / "x.h5", series=0, series_frame=frame, inflate=1, camera="right", threshold=1) for frame in (0, 1)]
    first, second = ((image[..., 0] - image[..., 2] > 100).sum() for image in frames)
    assert first > 50 and second < first / 2


def test_the_animation_shows_each_frame_under_one_transfer_function(tmp_path, series):
    above = FromAbove(series)
    view(series, *flags(**above.settings), "--animate", f"series-frame=0:{FRAME_COUNT - 1}", "--png", tmp_path / "f.png")
    images = [pixels_of(path) for path in sorted(tmp_path.glob("f-*.png"))]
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
