"""Fibres in the viewer: which are selected, and how they are drawn."""
import h5py
import numpy
import pytest
from nibabel.affines import apply_affine, voxel_sizes
from scipy import ndimage
from scipy.spatial import cKDTree

from phantom import to_scanner
from programs import bake, picture, refusal, view
from scripts import play, projected
from streamlines import line, save, save_zip, stored, trx_members

# Seen from above, a fibre along x passes over three along y: by 20 mm, by 0.1 mm, and 20 mm under.
CROSSING = {"over": [line((-50, 0, 0), (50, 0, 0))],
            "under": [line((x, -50, z), (x, 50, z)) for x, z in ((-25, -20), (0, -0.1), (25, 20))]}
FROM_ABOVE = {"camera": "superior", "perspective": 0, "size": "500x500", "fiber_width": 8}
PLAIN = {"map": "none", "cut": "none", "fiber_zone_outlines": "off"}


@pytest.fixture(scope="module")
def crossing(once):
    def make(path):
        folder = path.with_suffix("")
        folder.mkdir()
        for name, lines in CROSSING.items():
            save(folder / f"{name}.tck", lines)
        bake("--tracts", folder, "-o", path)
    return once("crossing.h5", make)


def selected(bundle, *lines, **settings):
    return {tuple(map(int, fiber)) for fiber in
            play(bundle, [*lines, "print fibers"], **settings).arrays("fiber")}


def dense(points):
    return numpy.linspace(points[:-1], points[1:], 400).reshape(-1, 3)


def meeting(bundle, is_inside):
    return {(t, s) for t, (_, lines, _) in enumerate(stored(bundle))
            for s, points in enumerate(lines) if is_inside(dense(points)).any()}


def ink_along(image, start, end):
    """Whether each pixel on the way from one place to another is black."""
    places = numpy.linspace(start, end, round(abs(end - start).max()) + 1).astype(int)
    return image[places[:, 1], places[:, 0], 0] < 128


# ---- Drawing ----

@pytest.mark.parametrize("detail", ["full", "drag"])
def test_a_halo_parts_distant_fibres_but_not_a_bundle(crossing, detail):
    def gaps(image, *ends):
        return ndimage.label(~ink_along(image, *projected(crossing, ends, **FROM_ABOVE)))[1]

    image = picture(crossing, style="ink", fiber_halo=4, detail=detail, **FROM_ABOVE)
    assert gaps(image, (-25, -9, 0), (-25, 9, 0)) == 2
    assert gaps(image, (0, -9, 0), (0, 9, 0)) == 0
    assert gaps(image, (25, -9, 0), (25, 9, 0)) == 0
    assert gaps(image, (-35, 0, 0), (10, 0, 0)) == 0
    assert gaps(image, (15, 0, 0), (35, 0, 0)) == 2
    assert gaps(picture(crossing, style="ink", fiber_halo=0, **FROM_ABOVE),
                (-25, -9, 0), (-25, 9, 0)) == 0


def test_a_line_keeps_its_width_under_zoom_and_tapers(crossing):
    def width(x, **settings):
        settings = {**FROM_ABOVE, "size": "1000x1000", "tracts": "over", **settings}
        column = int(projected(crossing, [(x, 0, 0)], **settings)[0][0])
        return (picture(crossing, style="ink", **settings)[:, column, 0] < 128).sum()

    assert width(0) == width(0, zoom=4) == pytest.approx(0.9 * 8, abs=1)
    assert width(45, fiber_taper=10) == pytest.approx(width(0) / 2, abs=1)
    assert width(49, fiber_taper=0) == width(0)


def test_colours_follow_direction_or_tract(crossing):
    places = numpy.array(projected(crossing, [(12, 0, 0), (0, 20, 0)], **FROM_ABOVE), int)

    def colors(**settings):
        return picture(crossing, **FROM_ABOVE, **settings)[places[:, 1], places[:, 0], :3]

    assert colors().argmax(axis=1).tolist() == [0, 1]
    assert colors(fiber_color="tract").argmax(axis=1).tolist() == [0, 2]


@pytest.mark.parametrize("show, stretches", [("whole", [(-50, 50)]), ("between", [(-33, 24)]),
                                             ("parts", [(-33, -27), (16, 24)])])
def test_whole_fibres_or_their_parts(crossing, show, stretches):
    settings = {**FROM_ABOVE, "tracts": "over", "fiber_show": show, "fiber_taper": 0,
                "fiber_zone": ["box=-30,0,0,6", "sphere=20,3,0,5"], "fiber_zone_outlines": "off"}
    is_ink = (picture(crossing, style="ink", **settings)[..., 0] < 128).any(axis=0)
    ends = projected(crossing, [(x, 0, 0) for x in numpy.ravel(stretches)], **settings)
    assert numpy.flatnonzero(numpy.diff(is_ink)) + 1 == pytest.approx([x for x, _ in ends], abs=1)


def colorful(bundle, **settings):
    return (numpy.ptp(picture(bundle, map="none", **settings)[..., :3], axis=2) > 70).sum()


def test_fibres_show_through_the_cortex_at_opening_and_thin_to_the_limit(tracts_bundle):
    assert colorful(tracts_bundle, tracts="none") < 100
    assert 200 < colorful(tracts_bundle, fiber_limit=20) < colorful(tracts_bundle) / 3


@pytest.mark.parametrize("opening, is_clear", [({}, True), ({"cut": "x=0"}, False), ({"corner": "0,0,0"}, False)])
def test_the_cortex_is_clear_over_fibres_unless_a_cut_lays_them_bare(tracts_bundle, opening, is_clear):
    assert (play(tracts_bundle, ["print scene"], **opening).number("cortex-opacity") < 0.5) == is_clear


def test_ends_are_dots_on_the_cortex(tracts_bundle):
    settings = {**PLAIN, "camera": "right", "tracts": "peak", "fiber_width": 4, "color_strength": 0}
    with h5py.File(tracts_bundle) as file:
        pial = file["cortex/rh/pial/positions"][:]
    end = stored(tracts_bundle)[1][1][0][-1]
    [expected] = projected(tracts_bundle, [pial[cKDTree(pial).query(end)[1]]], **settings)
    image = picture(tracts_bundle, fiber_show="ends", **settings)
    dots, count = ndimage.label(numpy.ptp(image[..., :3], axis=2) > 80)
    assert count == 1
    assert numpy.hypot(*(ndimage.center_of_mass(dots)[::-1] - expected)) < 6


# ---- Selection ----

def test_boxes_and_spheres_select_as_numpy_does(tracts_bundle):
    a, b = to_scanner([(25, -20, 15), (-20, -5, 20)])
    box = meeting(tracts_bundle, lambda p: (abs(p - a) <= (12, 20, 15)).all(axis=1))
    sphere = meeting(tracts_bundle, lambda p: numpy.linalg.norm(p - b, axis=1) <= 18)
    zones = [f"box={a[0]},{a[1]},{a[2]},24,40,30", f"sphere={b[0]},{b[1]},{b[2]},18"]
    assert box & sphere and box - sphere and sphere - box
    assert selected(tracts_bundle, fiber_zone=zones) == box & sphere
    assert selected(tracts_bundle, fiber_zone=[zones[0], "not-" + zones[1]]) == box - sphere
    assert len(selected(tracts_bundle, fiber_zone=zones, fiber_selection="off")) == 202


@pytest.mark.parametrize("zone", ["area=0:1", "region=rh.precentral"])
def test_areas_and_regions_select_by_their_voxels(tracts_bundle, zone):
    with h5py.File(tracts_bundle) as file:
        group = file["maps/0" if zone.startswith("area") else "labels"]
        row = file["regions/name"][:].tolist().index(b"rh.precentral")
        mask = (group["areas"][:] == 1 if "areas" in group else group["values"][:] == row).T
        voxel_from_world = numpy.linalg.inv(group["world_from_voxel"])

    def through(voxels):
        return meeting(tracts_bundle, lambda points: ndimage.map_coordinates(
            voxels, apply_affine(voxel_from_world, points).T, order=0, mode="grid-constant"))

    tight, wide = (selected(tracts_bundle, fiber_zone=zone, fiber_reach=mm) for mm in (0, 6))
    away_mm = ndimage.distance_transform_edt(~mask, voxel_sizes(numpy.linalg.inv(voxel_from_world)))
    assert through(ndimage.binary_erosion(mask)) <= tight <= through(mask)
    assert tight and through(away_mm <= 3) <= wide <= through(away_mm <= 6.01) and tight != wide
    assert zone != "area=0:1" or (1, 0) in tight


def test_tracts_and_groups_are_chosen_by_name(tracts_bundle):
    assert selected(tracts_bundle, tracts="PEAK") == {(1, 0), (1, 1)}
    assert selected(tracts_bundle, tracts="first,cloud/odd*") == {(0, 0), (0, 1), (0, 3)}
    assert selected(tracts_bundle, tracts="none") == set()


@pytest.mark.parametrize("flag, said", [
    ("--tracts=peek", "cloud, cloud/first"), ("--fiber-zone=box=1,2", "sphere=X,Y,Z,RADIUS"),
    ("--fiber-zone=box=1,2,3,0", "SIZE"), ("--fiber-zone=area=7:1", "no map 7"),
    ("--fiber-zone=area=0:99", "no area 99"), ("--fiber-zone=region=nowhere", "nowhere")])
def test_a_wrong_name_or_zone_is_explained(tracts_bundle, flag, said):
    assert said in refusal("view", tracts_bundle, flag, "--print-scene", status=2)


def test_the_panel_chooses_tracts_whatever_their_names(tmp_path):
    groups = {"a,b": [0], "[x]*": [1], "all": [2]}
    path = save_zip(tmp_path / "t.trx", trx_members(CROSSING["under"], groups))
    bake("--tracts", path, "-o", tmp_path / "b.h5")
    for name, members in groups.items():
        scene = play(tmp_path / "b.h5", ["use Tracts", f"use {name}", "print scene"])
        (tmp_path / "scene.txt").write_text(scene)
        assert selected(tmp_path / "b.h5", scene=tmp_path / "scene.txt") == {(0, members[0])}


def test_a_scene_file_keeps_the_selection(tracts_bundle, tmp_path):
    words = ["--tracts=cloud", "--fiber-zone=not-area=0:all", "--fiber-zone=region=lh.*",
             "--fiber-zone=sphere=30,-40,30,40.5", "--fiber-show=between"]
    (tmp_path / "scene.txt").write_text(view(tracts_bundle, *words, "--print-scene").stdout)
    image = picture(tracts_bundle, *words)
    assert (image == picture(tracts_bundle, scene=tmp_path / "scene.txt")).all()
    assert (image != picture(tracts_bundle, *words, fiber_selection="off")).any()


@pytest.mark.parametrize("side, kept", [("left", 1), ("right", 0)])
def test_a_hidden_hemisphere_takes_its_fibres_with_it(tracts_bundle, side, kept):
    assert selected(tracts_bundle, tracts="peak", hemisphere=side) == {(1, kept)}


def test_a_fibre_between_the_hemispheres_stays_with_either(crossing):
    assert selected(crossing, tracts="over", hemisphere="left") == {(0, 0)}
    assert selected(crossing, tracts="over", hemisphere="right") == {(0, 0)}


@pytest.mark.parametrize("parts, shown", [({"explode": 1}, False), ({"slabs": 3}, False), ({"isolate": "left"}, True)])
def test_fibres_show_only_among_parts_that_are_in_place(tracts_bundle, parts, shown):
    with_them, without = (picture(tracts_bundle, tracts=tracts, size="150x150", camera="superior", **parts)
                          for tracts in ("all", "none"))
    assert (with_them != without).any() == shown
