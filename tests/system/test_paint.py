"""Maps as paint on the cortex and on its cap, and the cortex's own colours under them."""
import colorsys
import shutil
import subprocess

import h5py
import nibabel
import numpy
import pytest
from scipy import ndimage

import phantom as model
from programs import BUILD, bake, picture, refusal
from projection import Projection
from scripts import play, projected, spaced
from workbench import correlation_with, ribbon_command

UNCUT = dict(cut="none", hindbrain="off", background="transparent")
LEFT, RIGHT = model.Peak((-60, -21, 24), 9.0, 9), model.Peak((60, 15, 24), 9.0, 9)


def chroma(image):
    return numpy.ptp(image[..., :3], axis=-1)


def hue(color):
    return 360 * colorsys.rgb_to_hsv(*numpy.array(color[:3]) / 255)[0]


def is_painted(image):
    return (chroma(image) > 60) & (image[..., 3] == 255)


@pytest.fixture(scope="module")
def painted(once, phantom_bundle):
    """Map 2 has a blob on each hemisphere's surface. Map 3 rises by 1 a millimetre to the right."""
    def make(path):
        model.write_map(path.with_name("blobs.nii"), [LEFT, RIGHT])
        ramp = 100 + model.voxel_centers(model.MAP_SHAPE, model.MNI_FROM_MAP_VOXEL)[:, 0].reshape(model.MAP_SHAPE)
        nibabel.Nifti1Image(ramp.astype("f4"), model.MNI_FROM_MAP_VOXEL).to_filename(path.with_name("ramp.nii"))
        bake(phantom_bundle, "--map", path.with_name("blobs.nii"), "--map", path.with_name("ramp.nii"),
             "--kind", "effect", "--space", "mni", "--threshold", 1, "-o", path)
    return once("painted.h5", make)


@pytest.mark.parametrize("threshold", [4, 6])
def test_active_cortex_is_painted_and_the_rest_is_grey(painted, threshold):
    side = Projection(painted, "right", hemisphere="right")
    image = side.picture(**UNCUT, map=2, threshold=threshold, color_max=20, line_width=0)
    with h5py.File(painted) as file:
        values, cortex = file["maps/2/on_cortex/rh/values"][:], file["cortex/rh"]
        faces_us = cortex["normals"][:, 0] > 0.6
        shown = image[side.pixel(cortex["pial/positions"][:])]
    active, bare = faces_us & (values > threshold + 0.4), faces_us & (abs(values) < threshold - 0.4)
    assert active.sum() > 5 and is_painted(shown[active]).all()
    assert bare.sum() > 300 and chroma(shown[bare]).max() < 20


@pytest.mark.parametrize("settings", [UNCUT, dict(inflate=1), dict(cut="x=70", shell="off")])
def test_paint_has_the_hue_of_its_scale_in_light_and_shade(painted, settings):
    image = picture(painted, camera="right", map=2, volume="2:colors=#d02878,#d02878", line_width=0, **settings)
    inside = ndimage.binary_erosion(is_painted(image), iterations=2)
    assert inside.sum() > 300
    assert max(abs(hue(color) - hue((0xd0, 0x28, 0x78))) for color in numpy.unique(image[inside], axis=0)) < 1.5


def test_a_later_map_lies_over_an_earlier_one_and_an_opacity_lets_that_through(painted):
    side = Projection(painted, "right", size=200)
    at = side.pixel(RIGHT.scanner)
    red, blue = "2:colors=#ff0000,#ff0000", "3:colors=#0000ff,#0000ff"
    over, through = (side.picture(**UNCUT, map="2,3", volume=[red, blue + opacity])[at] for opacity in ("", ":opacity=0.5"))
    assert over[2] > 150 and over[0] < 25
    assert through[0] == pytest.approx(through[2], abs=6) and through[0] > 70


def test_the_mean_is_the_value_half_way_and_the_legend_says_which_is_shown(painted):
    def area(ribbon, threshold):
        return is_painted(picture(painted, **UNCUT, camera="right", map=3, ribbon=ribbon, threshold=threshold)).sum()

    # Where the cortex faces right, its outer edge has the strongest value.
    halfway = 160 - model.THICKNESS_MM / 2
    assert area("mean", halfway) == pytest.approx(area("strongest", 160), rel=0.05)
    assert area("mean", 160) < 0.9 * area("strongest", 160)
    words = ["print text", "set ribbon mean", "print text", "set paint off", "print text"]
    text = " ".join(play(painted, words, map=2, size="900x400").all("text"))
    assert text.count("strongest") == 1 and text.count("mean") == 1 and text.index("strongest") < text.index("mean")


def test_the_ribbons_mean_agrees_with_workbench(data, tmp_path):
    if not shutil.which("wb_command"):
        pytest.skip("Connectome Workbench is not installed")
    surfaces = data / "subjects/fsaverage5/surf"
    bake("--lh-pial", surfaces / "lh.pial", "--lh-white", surfaces / "lh.white", "--to-mni", "identity", "--ao-samples", 16,
         "--map", data / "spm/tone-counting/spmT_0001.nii", "-o", tmp_path / "a.h5")
    subprocess.run([BUILD / "bench/ribbon_mean", tmp_path / "a.h5", tmp_path / "mean.f32"], check=True)
    subprocess.run(ribbon_command(tmp_path / "a.h5", tmp_path), check=True)
    assert correlation_with(tmp_path / "mean.f32", tmp_path) > 0.99


def test_weak_values_fade_around_an_outline_of_what_passes(painted):
    hidden, faded = (picture(painted, **UNCUT, camera="right", map=2, threshold=6, color_max=20, line_width=0, zoom=3, size="700x700",
                             target=",".join(map(str, RIGHT.scanner)), below_threshold=way) for way in ("hide", "fade"))
    passes = is_painted(hidden)
    away = ndimage.distance_transform_edt(~passes)
    near, far = (chroma(faded)[(away > low) & (away < low + 4)].mean() for low in (3, 40))
    assert chroma(hidden)[away > 3].max() < 20 and chroma(faded)[passes].mean() > near > 1.5 * far > 15
    darkest = ndimage.minimum_filter(faded[..., :3].max(axis=-1), 5)
    assert (darkest[away == 1] < 0.7 * hidden[..., :3].max(axis=-1)[away == 1]).mean() > 0.95


def test_a_clear_cortex_or_a_volumes_mode_keeps_the_glow(painted):
    for settings in (dict(cortex_opacity=0.5), dict(volume="2:mode=preintegrated")):
        auto, off = (picture(painted, map=2, size="120x120", paint=paint, **settings) for paint in ("auto", "off"))
        assert (auto == off).all()


def test_a_click_on_paint_takes_its_area(painted):
    settings = dict(map=2, camera="left", cut="none", perspective=0)
    place, = projected(painted, [LEFT.scanner], **settings)
    assert play(painted, [f"click {spaced(place)}", "print areas"], **settings).array("peak")[0] < model.C_RAS[0] - 30


def test_curvature_is_positive_in_the_grooves_and_darkens_them(phantom_bundle):
    directions, _ = model.unit_sphere(3000)
    groove = model.smooth_radius("lh", directions) - model.pial_radius("lh", directions)
    side = Projection(phantom_bundle, "left", hemisphere="left")
    plain, toned = (side.picture(inflate=1, map="none", cortex_color=color) for color in ("plain", "curvature"))
    with h5py.File(phantom_bundle) as file:
        assert numpy.corrcoef(file["cortex/lh/curvature"], groove)[0, 1] > 0.7
    grooves = (toned - plain)[..., 1] < -20
    assert 0.05 < grooves.sum() / (plain[..., 1] > 80).sum() < 0.5 and chroma(toned).max() < 20


def test_borders_are_lines_just_where_regions_meet(phantom_bundle):
    side = Projection(phantom_bundle, "left", size=800, hemisphere="left")
    bare = dict(map="none", cut="none", line_width=0, background="transparent", cortex_opacity=1)
    plain, lined = (side.picture(**bare, cortex_color="plain", borders=borders) for borders in ("off", "on"))
    is_line = lined[..., 1] < 0.75 * plain[..., 1]
    colored = side.picture(**bare, color_strength=1)[..., :3]
    shares = colored / numpy.maximum(colored.sum(axis=-1, keepdims=True), 1)
    meet = (ndimage.morphological_gradient(shares, (3, 3, 1)).max(axis=-1) > 0.08)
    inside = ndimage.binary_erosion(plain[..., 3] > 0, iterations=12)
    assert (meet & inside).sum() > 1000
    assert ndimage.binary_dilation(is_line, iterations=3)[meet & inside].mean() > 0.9  # but for a face where three meet
    assert ndimage.binary_dilation(meet, iterations=3)[is_line & inside].mean() > 0.98


@pytest.mark.parametrize("hemisphere, aspect, same", [("left", "lateral", "left"), ("left", "medial", "right"),
                                                      ("right", "lateral", "right"), ("right", "medial", "left")])
def test_lateral_and_medial_follow_the_hemisphere_and_are_uncut(phantom_bundle, hemisphere, aspect, same):
    small = dict(size="100x100", hemisphere=hemisphere)
    assert (picture(phantom_bundle, **small, camera=aspect) == picture(phantom_bundle, **small, camera=same, cut="none")).all()


def test_an_aspect_needs_one_hemisphere(phantom_bundle):
    assert "--hemisphere" in refusal("view", phantom_bundle, "--camera=medial", "--print-scene")
