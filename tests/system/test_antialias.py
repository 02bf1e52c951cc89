"""The default's edges, which are smoothed from the geometry, against supersampling."""
import numpy
import pytest
from scipy import ndimage

from edge_error import errors
from programs import picture, view
from projection import Projection

# A quarter of the usual picture, with its pixels and its lines.
CLOSE = dict(size="512x512", zoom=2, line_width=2)


@pytest.mark.parametrize("scene", [{}, dict(cut="none", camera="left"), dict(paint="off", background="light")])
def test_the_default_is_as_near_to_the_finest_picture_as_four_samples_are(ecog_bundle, scene):
    auto, twice, finest = (picture(ecog_bundle, **CLOSE, **scene, antialias=n) for n in ("auto", 2, 4))
    assert (errors(auto, finest) <= 1.25 * errors(twice, finest)).all()


def test_the_outline_covers_each_pixel_by_its_share(phantom_bundle):
    scene = dict(CLOSE, map="none", cut="none", camera="left", cortex_opacity=1, background="transparent")
    auto, once, finest = (picture(phantom_bundle, **scene, antialias=n)[..., 3] for n in ("auto", 1, 4))
    is_partial = (finest > 0) & (finest < 255)
    assert is_partial.sum() > 300 and set(numpy.unique(once)) == {0, 255}
    assert abs(auto - finest)[is_partial].mean() < 0.3 * abs(once - finest)[is_partial].mean()
    assert (auto[ndimage.binary_erosion(finest == 255, iterations=2)] == 255).all()


def test_smoothing_paints_nothing_away_from_what_is_active(ecog_bundle):
    scene = dict(CLOSE, cut="none", camera="left")
    auto, finest = (numpy.ptp(picture(ecog_bundle, **scene, antialias=n)[..., :3], axis=-1) for n in ("auto", 4))
    assert (finest > 60).sum() > 5000
    assert ndimage.binary_dilation(finest > 20, iterations=2)[auto > 60].all()
    assert ndimage.binary_dilation(auto > 20, iterations=2)[finest > 60].all()


def test_the_defaults_cap_has_a_rim_along_the_true_surface(phantom_bundle):
    above = Projection(phantom_bundle, "superior", size=600, zoom=2)
    image = above.picture(map="none", cut="z=48", shell="off", cortex_opacity=1, background="light", line_width=4,
                          antialias="auto")
    pial = above.winding_on_level("pial", 48) != 0
    edge = pial & ~ndimage.binary_erosion(pial, border_value=1)
    is_line = image[..., :3].max(axis=-1) < 60
    assert edge.sum() > 500 and ndimage.binary_dilation(is_line)[edge].all()
    assert not is_line[ndimage.binary_erosion(pial, iterations=5)].any()


def test_a_scene_keeps_auto(phantom_bundle):
    assert "antialias auto\n" in view(phantom_bundle, "--print-scene").stdout


def test_a_figure_is_the_same_where_no_shader_can_be_kept(phantom_bundle, tmp_path):
    paths = [tmp_path / f"{is_off}.png" for is_off in ("true", "false")]
    for path in paths:
        view(phantom_bundle, "--size=200x200", "--cut=none", "--png", path, env={"MESA_SHADER_CACHE_DISABLE": path.stem})
    assert paths[0].read_bytes() == paths[1].read_bytes()
