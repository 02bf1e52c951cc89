"""How much of a picture the brain fills."""
import numpy
import pytest

from programs import flags, picture, view
from projection import Projection
from scripts import pixels_of, play

BARE = dict(map="none", background="transparent", legend="off", antialias=1)


def margins(pixels):
    """The empty pixels above, below, left and right."""
    rows, columns = (numpy.flatnonzero(pixels[..., 3].any(axis=axis)) for axis in (1, 0))
    return numpy.array([rows[0], len(pixels) - 1 - rows[-1], columns[0], pixels.shape[1] - 1 - columns[-1]])


@pytest.mark.parametrize("settings", [dict(camera="left"), dict(camera="60,30", roll=20), dict(camera="left", inflate=1),
                                      dict(camera="left", explode=1)])
def test_the_brain_fills_a_wide_pictures_height_and_is_whole(phantom_bundle, settings):
    above, below, left, right = margins(picture(phantom_bundle, **BARE, **settings, size="400x160"))
    assert 0 < above <= 12 and 0 < below <= 12 and min(left, right) > 0


def test_the_width_limits_a_picture_that_is_only_a_little_wide(phantom_bundle):
    wide, square = (margins(picture(phantom_bundle, **BARE, camera="left", size=size)) for size in ("200x184", "200x200"))
    assert wide[2:] == pytest.approx(square[2:], abs=1) and wide.min() > 0


def test_a_zoom_that_is_given_counts_from_the_shorter_side(phantom_bundle, tmp_path):
    (tmp_path / "old.scene").write_text("camera left\nzoom 1\nperspective 0\n")
    printed = play(phantom_bundle, ["project 0 0 0", "project 0 0 50"], scene=tmp_path / "old.scene", size="900x300")
    low, high = printed.arrays("projected")
    assert low[1] - high[1] == pytest.approx(50 / Projection(phantom_bundle, "left", 300).mm_per_pixel, abs=0.1)


def test_zooming_starts_from_the_fitted_picture_and_a_reset_returns_to_it(phantom_bundle):
    ask = ["project 0 0 0", "project 0 0 50"]
    printed = play(phantom_bundle, [*ask, "key +", "key -", *ask, "wheel 3", "key r", *ask, "print scene"], size="900x300")
    fitted, zoomed, reset = numpy.reshape(printed.arrays("projected"), (3, 4))
    assert zoomed == pytest.approx(fitted, abs=0.05) and reset == pytest.approx(fitted, abs=0.05)
    assert printed.last("zoom") == "auto"


@pytest.mark.parametrize("size", ["500x500", "801x800",  "900x700"])
def test_the_compass_stands_beside_a_bar_that_has_its_own_strip(phantom_bundle, size):
    texts = play(phantom_bundle, ["print text"], camera="left", size=size).texts()
    letters = [texts.pop(letter) for letter in "APSIL"]
    assert max(x + width for x, _, width, _ in letters) < min(x for x, *_ in texts.values())
    assert min(y for _, y, *_ in letters) > min(y for _, y, *_ in texts.values()) - 20


def test_a_wide_turntable_keeps_one_scale_and_crops_no_frame(phantom_bundle, tmp_path):
    view(phantom_bundle, *flags(**BARE, camera="0,0", perspective=0, size="300x120", frames=4), "--turntable",
         "--png", tmp_path / "turn.png")
    frames = numpy.array([margins(pixels_of(path)) for path in sorted(tmp_path.iterdir())])
    assert numpy.ptp(frames[:, :2], axis=0).max() <= 1 and 0 < frames.min() <= 9


def test_the_brain_keeps_its_size_as_it_turns(phantom_bundle):
    lines = [line for yaw in (0, 50, 90, 200) for line in (f"set camera {yaw},30", "project 0 0 0", "project 0 0 40")]
    printed = play(phantom_bundle, lines, size="600x300", perspective=0, legend="off")
    heights = numpy.diff(numpy.reshape(printed.arrays("projected"), (4, 2, 2))[..., 1])
    assert abs(heights).min() > 20 and numpy.ptp(heights) < 0.05
