"""The cortex, the cut and its caps, judged by what the picture must show."""
import h5py
import numpy
import pytest
from nibabel.affines import apply_affine
from scipy import ndimage

import phantom as model
from programs import bake, picture, refusal
from projection import AXES, Projection
from scripts import commas

BARE = dict(map="none", cut="none", shell="off", background="transparent", cortex_opacity=1)


def chroma(image):
    return numpy.ptp(image[..., :3], axis=-1)


def is_white_matter(image):
    return (chroma(image) < 8) & (image[..., 0] > 150) & (image[..., 3] == 255)


def depth_under_pial(points):
    """In mm, by the phantom's own formula; negative outside."""
    mni = apply_affine(model.MNI_FROM_SCANNER, points.reshape(-1, 3))
    depths = []
    for side, center in model.CENTERS.items():
        distance = numpy.linalg.norm(mni - center, axis=1)
        depths.append(model.pial_radius(side, (mni - center) / distance[:, None]) - distance)
    return numpy.max(depths, axis=0).reshape(points.shape[:-1])


@pytest.mark.parametrize("camera", AXES)
def test_a_named_view_shows_the_mesh_where_it_is(phantom_bundle, camera):
    view = Projection(phantom_bundle, camera)
    covered = view.picture(**BARE)[..., 3] > 0
    with h5py.File(phantom_bundle) as file:
        vertices = numpy.concatenate([file[f"cortex/{side}/pial/positions"] for side in ("lh", "rh")])
    expected = numpy.zeros_like(covered)
    expected[view.pixel(vertices)] = True
    assert ndimage.distance_transform_edt(~covered)[expected].max() <= 2
    assert ndimage.distance_transform_edt(~expected)[covered].max() * view.mm_per_pixel < 4


def test_a_real_brain_fills_the_frame_and_stays_inside_it(ecog_bundle):
    covered = picture(ecog_bundle, **BARE, camera="superior")[..., 3] > 0
    assert 0.9 < covered.any(axis=1).mean() < 0.98
    rows = numpy.flatnonzero(picture(ecog_bundle, **BARE, camera="left")[..., 3].any(axis=1))
    assert (rows[0] + rows[-1]) / 2 == pytest.approx(200, abs=20)
    for settings in (dict(camera="left", roll=20), dict(camera="left", inflate=1)):
        covered = picture(ecog_bundle, **BARE, **settings)[..., 3] > 0
        assert covered.sum() == covered[1:-1, 1:-1].sum()


def test_regions_have_their_hues_and_teaching_colours_are_stronger(phantom_bundle):
    view = Projection(phantom_bundle, "left")
    calm, strong = view.picture(**BARE), view.picture(**BARE, color_strength=1)
    placed, _, rows = model.surfaces("lh")
    for name, channel in (("postcentral", 0), ("precentral", 2)):
        members = placed["pial"][rows == list(model.REGIONS).index(name)]
        at = view.pixel(members.mean(axis=0))
        assert calm[at][:3].argmax() == channel
        assert chroma(strong[at]) > 1.5 * chroma(calm[at]) > 20


def test_one_hemisphere_leaves_the_other_out(phantom_bundle):
    view = Projection(phantom_bundle, "superior", hemisphere="right", target=model.C_RAS)
    alpha = view.picture(**BARE)[..., 3]
    assert alpha[view.pixel(model.to_scanner(model.CENTERS["rh"]))] == 255
    assert alpha[view.pixel(model.to_scanner(model.CENTERS["lh"]))] == 0


@pytest.mark.parametrize("subject, z", [("phantom_bundle", 48), ("ecog_bundle", 20)])
def test_the_cap_follows_the_true_surfaces_without_holes(request, subject, z):
    bundle = request.getfixturevalue(subject)
    view = Projection(bundle, "superior", size=900)
    image = view.picture(**{**BARE, "cut": f"z={z}"}, line_width=0, cap_deep="off")
    white = view.winding_on_level("white", z) != 0
    pial = view.winding_on_level("pial", z) != 0
    assert is_white_matter(image)[ndimage.binary_erosion(white)].all()

    # A cap is flat, so it has a few colours alone. A hole would show a shaded surface.
    gray = ndimage.binary_erosion(pial & ~white)
    assert gray.sum() > 10000 and len(numpy.unique(image[gray], axis=0)) < 60
    assert is_white_matter(image)[gray].mean() < 0.08  # the medial wall


@pytest.mark.parametrize("subject, z", [("phantom_bundle", 30), ("ecog_bundle", 29)])
def test_the_caps_rim_is_unbroken_at_the_medial_wall(request, subject, z):
    view = Projection(request.getfixturevalue(subject), "superior", size=600, zoom=3)
    plain, lined = (view.picture(**{**BARE, "cut": f"z={z}"}, line_width=width) for width in (0, 4))
    colors = plain @ (1 << 24, 1 << 16, 1 << 8, 1)
    inside = ndimage.binary_erosion(view.winding_on_level("pial", z) != 0) & (plain[..., 3] == 255)
    is_cap_color = numpy.isin(colors, colors[inside])  # a cap is flat, so it has a few colours alone
    edge = ndimage.binary_dilation(ndimage.binary_opening(is_cap_color, numpy.ones((3, 3)))) & ~is_cap_color
    is_line = (lined[..., :3].max(axis=-1) < 32) & (lined[..., 3] == 255)
    assert edge.sum() > 500 and ndimage.binary_dilation(is_line, iterations=2)[edge].all()


def test_a_cut_is_capped_only_on_its_own_side_and_leaves_a_shell(phantom_bundle):
    cut = {**BARE, "cut": "z=45"}
    below = Projection(phantom_bundle, "inferior")
    middle = below.pixel(model.to_scanner(model.CENTERS["lh"]))
    assert (below.picture(**cut)[middle] == below.picture(**BARE)[middle]).all()

    side = Projection(phantom_bundle, "left")
    height = side.points()[..., 2]
    whole = side.picture(**BARE)[..., 3] > 0
    assert not side.picture(**cut)[..., 3][height > 46].any()
    shell = side.picture(**{**cut, "shell": "on"}, line_width=2)[..., 3]
    inside = ndimage.binary_erosion(whole, iterations=3) & (height > 47)
    assert 0 < numpy.median(shell[inside]) < 40
    assert numpy.median(shell[whole & ~ndimage.binary_erosion(whole) & (height > 50)]) > 200


def test_the_spheres_wall_shows_the_tissue_that_it_passes_through(phantom_bundle):
    center, radius = model.to_scanner((-72, -20, 20)), 24  # outside, so no lip hides the wall
    view = Projection(phantom_bundle, "left", zoom=3, target=center)
    image = view.picture(**BARE, sphere=commas(center), sphere_radius=radius, line_width=0)
    wall = view.points()
    across = numpy.linalg.norm(wall - center, axis=-1)
    wall[..., 0] += numpy.sqrt(numpy.maximum(radius ** 2 - across ** 2, 0))
    depth = numpy.where(across < radius - 0.2, depth_under_pial(wall), -1)
    white, gray = depth > model.THICKNESS_MM + 1, (depth > 1) & (depth < model.THICKNESS_MM - 1)
    assert white.sum() > 5000 and gray.sum() > 100
    assert (image[white | gray][:, 3] == 255).all()
    assert (chroma(image)[white] < 8).all() and (chroma(image)[gray] > 15).all()


def test_the_corner_opens_one_octant(phantom_bundle):
    corner = model.to_scanner((-20, -10, 20))
    view = Projection(phantom_bundle, "superior")
    opened = view.picture(**BARE, corner=commas(corner), corner_toward="las")
    changed = (opened != view.picture(**BARE)).any(axis=-1)
    offsets = view.points() - corner
    assert changed.any() and (offsets[changed][:, :2] * (-1, 1) > -1.5).all()
    assert is_white_matter(opened[view.pixel(corner + (-10, 10, 0))])


def test_the_cap_can_show_deep_structures_and_the_anatomy(phantom_bundle):
    thalamus = model.to_scanner(model.THALAMI[10])
    view = Projection(phantom_bundle, "superior")
    deep, white = view.pixel(thalamus), view.pixel(thalamus + (-20, 0, 0))
    cut = {**BARE, "cut": f"z={thalamus[2]}"}
    assert is_white_matter(view.picture(**cut, cap_deep="off")[deep])
    labelled = view.picture(**cut)
    assert labelled[deep][:3].argmax() == 1 and is_white_matter(labelled[white])
    anatomy = view.picture(**cut, cap_anatomy=1)
    assert anatomy[deep][0] / anatomy[white][0] == pytest.approx(90 / 110, abs=0.05)


def test_the_surface_point_lights_its_surroundings_even_when_cut_away(phantom_bundle):
    pial = model.surfaces("lh")[0]["pial"]
    point = pial[pial[:, 0].argmin()]
    view = Projection(phantom_bundle, "left")
    far = numpy.linalg.norm((view.points() - point)[..., 1:], axis=-1) > 10
    for cut in ("none", "z=10"):
        settings = dict(map="none", cut=cut)
        plain, lit = view.picture(**settings), view.picture(**settings, point=commas(point))
        assert (lit - plain)[view.pixel(point)][:3].mean() > 40
        assert (lit == plain)[far].all()


def test_fog_fades_what_is_far(phantom_bundle):
    view = Projection(phantom_bundle, "anterior")
    settings = {**BARE, "background": "light"}
    paled = (view.picture(**settings, fog=1) - view.picture(**settings))[..., :3].mean(axis=-1)
    pial = model.surfaces("lh")[0]["pial"]
    near, farther = pial[pial[:, 1].argmax()], pial[pial[:, 0].argmin()] + (2, 0, 0)
    assert paled[view.pixel(near)] < 8 and paled[view.pixel(farther)] > 20


def test_inflation_is_gradual_and_carries_the_activation(phantom_bundle, tmp_path):
    def warm(image):
        return (image[..., 0] > 200) & (image[..., 0] - image[..., 2] > 120)

    steps = [picture(phantom_bundle, camera="right", cut="none", map="none", inflate=share)
             for share in (0, 0.02, 1)]
    assert abs(steps[1] - steps[0]).mean() < 0.25 * abs(steps[2] - steps[0]).mean()
    assert not warm(steps[2]).any()
    model.write_map(tmp_path / "gyrus.nii", [model.Peak((60, 15, 24), 9.0)])
    bake(phantom_bundle, "--map", tmp_path / "gyrus.nii", "-o", tmp_path / "added.h5")
    painted = picture(tmp_path / "added.h5", camera="right", map="0,2", inflate=1)
    assert not warm(painted).any()  # map 0 lies deep, and the second map shown has another hue
    _, columns = numpy.nonzero(warm(picture(tmp_path / "added.h5", camera="right", map=2, inflate=1)))
    bare = picture(phantom_bundle, camera="right", map="none", inflate=1, cortex_color="curvature", cortex_opacity=1)
    assert (painted != bare).any(axis=-1).sum() == pytest.approx(len(columns), rel=0.3)
    assert len(columns) > 20 and columns.mean() > 200  # the peak is frontal


def test_inflating_without_an_inflated_surface_names_the_remedy(phantom, tmp_path):
    bake("--lh-pial", phantom / "subject/surf/lh.pial", "-o", tmp_path / "a.h5")
    line = refusal("view", tmp_path / "a.h5", "--inflate", 1, "--png", tmp_path / "a.png")
    assert "--lh-inflated" in line


def test_levels_of_detail_keep_the_outline_within_a_pixel(ecog_bundle):
    view = Projection(ecog_bundle, "left", size=300)
    coarse = view.picture(**BARE)[..., 3] > 0
    large = view.picture(**BARE, size="2700x2700")[4::9, 4::9, 3] > 0  # drawn from every face
    assert (ndimage.binary_dilation(coarse, numpy.ones((3, 3))) >= large).all()
    assert (ndimage.binary_dilation(large, numpy.ones((3, 3))) >= coarse).all()
