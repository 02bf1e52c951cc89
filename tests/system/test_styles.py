"""What every style must do with a corner, and in stereo."""
import h5py
import pytest
from scipy import ndimage

import phantom as model
from programs import picture
from scripts import commas

CORNER = model.to_scanner((-8, -18, 8))
STYLES = ["illustrative", "volume", "ink"]


@pytest.mark.parametrize("style", STYLES)
def test_a_corner_changes_its_own_quarter_alone(phantom_bundle, style):
    scene = dict(style=style, map="none", cut="none", shell="off", camera="superior", perspective=0,
                 target=commas(CORNER))
    closed = picture(phantom_bundle, **scene)
    opened = picture(phantom_bundle, **scene, corner=commas(CORNER), corner_toward="las")
    changed = abs(opened - closed).max(axis=-1) > 24
    inside = changed[:204, :204].sum()
    assert inside > 1000 and changed.sum() - inside < 0.01 * inside


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("depth_mm, sign", [(-60, -1), (60, 1)])
def test_the_red_eye_sees_near_things_farther_right(phantom_bundle, style, depth_mm, sign):
    """The target, which both eyes see in one place, is put before the brain and then behind it."""
    with h5py.File(phantom_bundle) as file:
        center = file["cortex/lh/pial/positions"][:].mean(axis=0)
    image = picture(phantom_bundle, style=style, map="none", cut="none", color_strength=0, camera="anterior",
                    perspective=0, target=commas(center - (0, depth_mm, 0)), zoom=0.8, anaglyph="on",
                    background="light")
    red, cyan = (ndimage.center_of_mass(ndimage.binary_fill_holes(image[..., channel] < 250))
                 for channel in (0, 1))
    assert red[0] == pytest.approx(cyan[0], abs=0.5)
    assert 2 < sign * (red[1] - cyan[1]) < 8
