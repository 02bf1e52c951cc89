"""The pen-and-ink style, measured in the picture."""
import nibabel
import numpy
import pytest
from PIL import Image
from scipy import ndimage
from scipy.spatial import cKDTree

import phantom as model
import streamlines
from marks import dots, inked, is_black_and_white, line_direction, line_widths, nearest_gaps
from programs import bake, flags, picture, view
from projection import Projection
from scripts import commas, play, projected

INK = dict(style="ink")
RULED = dict(INK, hatch_shading=0, line_width=0)
DOTTED = dict(INK, hatch_width=0, line_width=0)
ISO = dict(show_anatomy="on", volume="anatomy:mode=iso")
CORNER = model.to_scanner((-8, -18, 8))
ABOVE_THALAMI = model.to_scanner((0, -18, 40))


def covered(projection, **settings):
    return projection.picture(**INK, background="transparent", **settings)[..., 3] > 0


def middle(size, share=0.4):
    near = abs(numpy.arange(size) + 0.5 - size / 2) < share * size / 2
    return near[:, None] & near[None, :]


@pytest.fixture(scope="module")
def fine_bundle(once):
    """A hemisphere whose facets are as small as a real one's, and so agree with their normals."""
    def make(path):
        model.write_subject(path.with_suffix(""), sides=("lh",), vertices=30000, voxel_mm=6.0)
        bake(path.with_suffix(""), "--ao-samples", 16, "-o", path)
    return once("ink-fine.h5", make)


@pytest.fixture(scope="module")
def fiber_bundle(once, phantom_bundle):
    """A band of fibres from front to back, inside the left hemisphere."""
    def make(path):
        lines = [streamlines.line(*model.to_scanner([(-30, -70, z), (-30, 30, z)]))
                 for z in numpy.linspace(12, 16, 12)]
        bake(phantom_bundle, "--tracts", streamlines.save(path.with_suffix(".tck"), lines),
             "--space", "subject", "-o", path)
    return once("ink-fibers.h5", make)


# ---- Hatching ----

@pytest.mark.parametrize("zoom", [1, 3])
@pytest.mark.parametrize("spacing, width", [(24, 5), (36, 8)])
def test_lines_keep_their_width_and_spacing_under_zoom(fine_bundle, zoom, spacing, width):
    ink = inked(Projection(fine_bundle, "left", 1000, zoom).picture(
        **RULED, hatch_spacing=spacing, hatch_width=width))
    window = middle(1000)
    widths = line_widths(ink, window)
    assert numpy.percentile(widths, [10, 90]) == pytest.approx([width, width], abs=1.2)
    assert width / ink[window].mean() == pytest.approx(spacing, rel=0.15)


def test_lines_follow_the_angle_and_bend(phantom_bundle):
    projection = Projection(phantom_bundle, "superior", 600)
    flat = dict(RULED, inflate=1, hatch_spacing=14, hatch_width=3)
    for angle in (-60, 0, 30):
        ink = inked(projection.picture(**flat, hatch_angle=angle, hatch_bend=0))
        assert line_direction(ink, middle(600, 0.6)) == pytest.approx(angle, abs=12)

    def turn_across(bend):
        ink = inked(Projection(phantom_bundle, "left", 600).picture(**flat, hatch_angle=0, hatch_bend=bend))
        left, right = (numpy.roll(middle(600, 0.2), shift, axis=1) for shift in (-110, 110))
        return line_direction(ink, left) - line_direction(ink, right)
    assert turn_across(1) > turn_across(0) + 25


def test_darker_places_get_thicker_lines_and_more_layers(phantom_bundle):
    projection = Projection(phantom_bundle, "left", 1000)
    brightness = projection.picture(map="none", cut="none", color_strength=0, cortex_opacity=1,
                                    line_width=0)[..., 1]
    ink = inked(projection.picture(**INK, line_width=0, hatch_spacing=14, hatch_width=3))
    inside = ndimage.binary_erosion(covered(projection), iterations=6)
    darkest, dim, bright = numpy.percentile(brightness[inside], [4, 50, 85])
    dark, light = inside & (brightness < darkest), inside & (brightness > dim) & (brightness < bright)
    assert numpy.median(line_widths(ink, dark)) > 1.5 * numpy.median(line_widths(ink, light))

    # Only lines that cross can close off a small piece of paper.
    pieces, _ = ndimage.label(~ink)
    is_closed = ~ink & (numpy.bincount(pieces.ravel())[pieces] < 14 ** 2)
    assert is_closed[dark].mean() > 0.1 and is_closed[light].mean() < 0.01


def test_the_outline_is_unbroken(phantom_bundle):
    projection = Projection(phantom_bundle, "superior", 800)
    image = projection.picture(**INK, hatch_width=0, background="transparent")
    brain = image[..., 3] > 0
    assert inked(image)[brain & ~ndimage.binary_erosion(brain)].mean() > 0.995
    assert inked(image)[ndimage.binary_erosion(brain, iterations=4)].mean() < 0.02


def test_an_iso_surface_is_dark_where_it_is_hemmed_in(tmp_path):
    """A block with a narrow trench. Its floor faces the light just as the top does."""
    block = numpy.zeros((60, 60, 30), "u1")
    block[5:55, 5:55, 5:25] = 100
    block[28:32, :, 19:] = 0
    nibabel.Nifti1Image(block, numpy.eye(4)).to_filename(tmp_path / "block.nii")
    bake("--anatomy", tmp_path / "block.nii", "--keep-head", "-o", tmp_path / "block.h5")
    ink = inked(picture(tmp_path / "block.h5", **INK, **ISO, line_width=0, camera="superior", perspective=0,
                        target="29.5,29.5,25", zoom=0.4))
    floor, top = ink[160:240, 198:202], ink[160:240, 160:185]
    assert floor.mean() > top.mean() + 0.2


# ---- Stippling ----

def stippled(bundle, zoom, target=ABOVE_THALAMI, spacing=12):
    projection = Projection(bundle, "superior", 1000, zoom, target=target)
    image = projection.picture(**DOTTED, cut=f"z={target[2]}", stipple_spacing=spacing, stipple_size=0.45)
    return projection, inked(image)


def gray_matter(projection):
    inside = {surface: projection.winding_on_level(surface, projection.target[2]) != 0
              for surface in ("pial", "white")}
    return inside["pial"] & ~inside["white"]


@pytest.mark.parametrize("zoom", [1, 2.5])
def test_dots_are_even_and_on_gray_matter_alone(phantom_bundle, zoom):
    projection, ink = stippled(phantom_bundle, zoom)
    gray = gray_matter(projection)
    centers, areas, _ = dots(ink)
    rows, columns = centers.astype(int).T
    # A dot at the pial surface loses its outer part, which moves its centre inwards only.
    assert ndimage.binary_dilation(gray, iterations=2)[rows, columns].all()
    assert numpy.sqrt(gray.sum() / len(centers)) == pytest.approx(12, rel=0.1)
    assert numpy.median(areas) == pytest.approx(numpy.pi * (0.45 * 6) ** 2, rel=0.1)
    assert nearest_gaps(centers).min() > 0.55 * 12
    assert ndimage.distance_transform_edt(~ink)[ndimage.binary_erosion(gray, iterations=8)].max() < 12


def test_zooming_in_adds_dots_and_moves_none(phantom_bundle):
    """In the thalamus, a ball of grey matter."""
    thalamus = model.to_scanner(model.THALAMI[10])
    found = {}
    for zoom in (4, 5.5, 13):
        projection, ink = stippled(phantom_bundle, zoom, thalamus, spacing=20)
        places = (dots(ink)[0] - 500) * projection.mm_per_pixel
        found[zoom] = places[numpy.linalg.norm(places, axis=1) < 6.5]
    for near, nearer in (4, 5.5), (5.5, 13):
        old = found[near][numpy.linalg.norm(found[near], axis=1) < 6]
        assert len(old) > 50 and cKDTree(found[nearer]).query(old)[0].max() < 0.04
        assert len(found[nearer]) / len(found[near]) == pytest.approx((nearer / near) ** 2, rel=0.12)


def test_a_small_picture_has_some_of_the_same_dots(phantom_bundle):
    """Its dots would run together, so it takes fewer."""
    thalamus = model.to_scanner(model.THALAMI[10])
    scene = dict(DOTTED, cut=f"z={thalamus[2]}", stipple_spacing=6)
    large, small = (Projection(phantom_bundle, "superior", size, 12, target=thalamus) for size in (1200, 300))
    centers = dots(inked(large.picture(**scene, stipple_size=0.4))[300:900, 300:900])[0] / 4
    coarse = dots(inked(small.picture(**scene, stipple_size=0.4))[75:225, 75:225])[0]
    assert 0.25 < len(coarse) / len(centers) < 0.45
    assert numpy.percentile(cKDTree(centers).query(coarse)[0], 75) < 0.6


@pytest.mark.parametrize("zoom", [10, 40])  # under 8, the thalamus does not fill the window
def test_dots_stay_round_on_the_slanted_faces_of_a_corner(phantom_bundle, zoom):
    thalamus = commas(model.to_scanner(model.THALAMI[10]))
    ink = inked(picture(phantom_bundle, **DOTTED, corner=thalamus, target=thalamus, zoom=zoom,
                        size="600x600", stipple_spacing=30, stipple_size=0.45))[middle(600)].reshape(240, 240)
    centers, areas, stretches = dots(ink)
    assert 240 / numpy.sqrt(len(centers)) == pytest.approx(18, rel=0.08)
    assert numpy.median(stretches) < 1.1
    assert numpy.median(areas) == pytest.approx(numpy.pi * (0.45 * 9) ** 2, rel=0.15)


def test_a_cut_through_the_anatomy_leaves_white_matter_blank(phantom_bundle):
    projection = Projection(phantom_bundle, "superior", 600, target=ABOVE_THALAMI)
    scene = dict(projection.settings, **DOTTED, **ISO, cut=f"z={ABOVE_THALAMI[2]}")
    ends = projected(phantom_bundle, [ABOVE_THALAMI, ABOVE_THALAMI + (50, 0, 0)], **scene)
    projection.mm_per_pixel = 50 / (ends[1][0] - ends[0][0])  # the anatomy is framed, not the cortex
    ink = inked(picture(phantom_bundle, **scene))
    white = projection.winding_on_level("white", ABOVE_THALAMI[2]) != 0
    assert ink.sum() > 500 and not ink[ndimage.binary_erosion(white, iterations=12)].any()


# ---- Fibres ----

def test_hatching_thins_out_near_fibers(fiber_bundle):
    projection = Projection(fiber_bundle, "left", 1000)
    scene = dict(RULED, cortex_opacity=0.5, hatch_spacing=10, hatch_width=4)
    fibers = inked(projection.picture(**INK, cortex_opacity=0))
    alone, together = (inked(projection.picture(**scene, tracts=tracts)) for tracts in ("none", "all"))
    away = ndimage.distance_transform_edt(~fibers)

    def kept(nearest, farthest):
        ring = (away > nearest) & (away <= farthest)
        return together[ring].sum() / alone[ring].sum()
    assert together[fibers].all()
    assert kept(0, 2) < 0.1 < kept(5, 8) < 0.9 and kept(16, 60) == 1


def test_fibers_behind_an_opaque_cortex_leave_no_trace(fiber_bundle):
    scene = dict(INK, cortex_opacity=1, camera="left")
    assert (picture(fiber_bundle, **scene) == picture(fiber_bundle, **scene, tracts="none")).all()


def test_the_context_can_be_grayed_while_fibers_stay_black(fiber_bundle):
    fibers = inked(picture(fiber_bundle, **INK, cortex_opacity=0))
    red = picture(fiber_bundle, **INK, ink_gray=0.6)[..., 0]
    assert fibers.any() and (red[fibers] == 0).all()
    assert set(numpy.unique(red[~fibers])) == {153, 255}


# ---- Print ----

@pytest.mark.parametrize("scene", [{}, dict(corner=commas(CORNER)), dict(inflate=1), dict(explode=0.5),
                                   dict(slabs=3), dict(fog=1), dict(ISO, cut="z=30")], ids=str)
def test_ink_is_pure_black_and_white(fiber_bundle, scene):
    image = picture(fiber_bundle, **INK, **scene)
    assert is_black_and_white(image) and 0.005 < inked(image).mean() < 0.3


def test_activation_colors_the_paper_and_leaves_the_lines_black(phantom_bundle):
    projection = Projection(phantom_bundle, "right")
    plain, colored = (projection.picture(**INK, map=maps, paint="off") for maps in ("auto", 0))
    row, column = projection.pixel(model.PEAKS[0][0].scanner)
    for image in (colored, projection.picture(**INK, map=0)):  # paint hides no peak under the surface
        around = image[row - 3:row + 4, column - 3:column + 4]
        assert (around[..., 0] - around[..., 2]).max() > 40
    assert (colored[inked(plain)][:, :3] == 0).all()


@pytest.mark.parametrize("width, height", [(6144, 500), (500, 6144)])
def test_tiles_leave_no_seam(fiber_bundle, width, height):
    """Two tiles meet in the middle of the long picture; the square one is a single tile."""
    scene = dict(INK, corner=commas(CORNER), target=commas(CORNER), zoom=1.5, cortex_opacity=0.5)
    whole = inked(picture(fiber_bundle, **scene, size="500x500"))
    top, left = (height - 500) // 2, (width - 500) // 2
    tiled = inked(picture(fiber_bundle, **scene, size=f"{width}x{height}")[top:top + 500, left:left + 500])
    seam = numpy.s_[:, 242:258] if width > height else numpy.s_[242:258, :]
    assert whole[seam].mean() > 0.05 and (whole != tiled)[seam].mean() < 0.002


def test_a_plate_for_print_has_one_bit_and_the_same_drawing(phantom_bundle, tmp_path):
    scene = dict(INK, corner=commas(CORNER), legend="off", antialias=1, hatch_spacing=12, stipple_spacing=8)
    view(phantom_bundle, *flags(**scene, size="3200x3200", dpi=600), "--one-bit", "--png", tmp_path / "plate.png")
    plate = Image.open(tmp_path / "plate.png")
    assert plate.mode == "1" and plate.size == (3200, 3200) and round(plate.info["dpi"][0]) == 600
    reduced = numpy.asarray(plate.convert("L").reduce(4), float)
    small = picture(phantom_bundle, **dict(scene, antialias=2), size="800x800")[..., 0]
    assert numpy.corrcoef(reduced.ravel(), small.ravel())[0, 1] > 0.85


def test_keys_switch_ink_and_stereo(phantom_bundle):
    printed = play(phantom_bundle, ["key k", "key a", "print scene", "key k", "key a", "print scene"])
    assert printed.all("style") == ["ink", "illustrative"] and printed.all("anaglyph") == ["on", "off"]
