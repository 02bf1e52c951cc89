"""The ray march, against mathematics, and among the surfaces."""
import h5py
import numpy
import pytest
from nibabel.affines import apply_affine
from scipy import ndimage

import phantom as made
from blobs import FromAbove, Look, blobs, differs, oblique, on_grid, warmth, write_map
from programs import bake, picture, refusal, view
from projection import Projection
from scripts import play, projected

GRIDS = [oblique([20, -15, 30], [-2, 2, 2.5], (36, 36, 30)), oblique([-35, 25, 70], [3, 2.2, 2.6], (26, 32, 28))]

# Each lies above the other on one side of the picture.
FIELDS = [blobs(((-8, 4, 7), 9, 6), ((9, -5, -7), 8, 6)), blobs(((-5, 1, -5), 7, 7), ((7, -8, 5), 9, 5))]
LOOKS = [Look(2, 8, 0.3, ("b01010", "d0a020")), Look(1.5, 7, 0.25, ("1020b0", "20c0d0"))]


def bake_maps(path, pairs, *words, threshold=2):
    """From pairs of values and an affine."""
    maps = [f"--map={write_map(path.with_suffix(f'.{n}.nii'), *pair)}" for n, pair in enumerate(pairs)]
    bake("--threshold", threshold, *maps, *words, "-o", path)
    return path


@pytest.fixture(scope="module")
def pairs():
    return [(on_grid(field, grid), grid[1]) for field, grid in zip(FIELDS, GRIDS)]


@pytest.fixture(scope="module")
def above(once, pairs):
    return FromAbove(once("two-volumes.h5", lambda path: bake_maps(path, pairs)), map="0,1", zoom=2.6)


@pytest.fixture(scope="module")
def alone(above):
    return FromAbove(above.bundle, map=0, zoom=2)


@pytest.fixture(scope="module")
def reference(above):
    return above.integrated(list(zip(FIELDS, LOOKS)), above.picture(map="none")[0, 0])


def errors(image, reference):
    return abs(image - reference)[differs(reference)]


@pytest.mark.parametrize("keys", [{"mode": "plain"}, {"mode": "preintegrated"}, {"mode": "plain", "oversampling": 4}], ids=str)
def test_two_oblique_volumes_equal_a_ray_integration(above, reference, keys):
    error = errors(above.picture(volume=[look.setting(n, **keys) for n, look in enumerate(LOOKS)]), reference)
    assert len(error) > 1500 and error.mean() < 2 and error.max() < 12


def test_the_order_of_the_volumes_does_not_matter(tmp_path, pairs, above):
    swapped = FromAbove(bake_maps(tmp_path / "swapped.h5", pairs[::-1]), map="0,1", zoom=2.6)
    first = above.picture(volume=[LOOKS[0].setting(0), LOOKS[1].setting(1)])
    assert abs(swapped.picture(volume=[LOOKS[1].setting(0), LOOKS[0].setting(1)]) - first).max() <= 1
    assert warmth(first)[above.pixel(-7, 3)] > 30 and warmth(first)[above.pixel(8, -7)] < -30


def test_opacity_does_not_depend_on_the_step(above):
    faint = LOOKS[0]._replace(opacity=0.05)
    sums = [(above.picture(map=0, volume=faint.setting(0, oversampling=n, mode="plain"), detail=detail)
             - above.picture(map="none")).sum() for n, detail in [(1, "full"), (4, "full"), (1, "drag")]]
    assert sums == pytest.approx([sums[1]] * 3, rel=0.04)


def test_preintegration_is_nearer_to_fine_sampling_at_the_same_step(above):
    """A sharp transfer function is the hard case. The second volume sets the step of both."""
    looks = [Look(4, 4.2, 0.1, ("d02020", "d0d020")), LOOKS[1]._replace(opacity=0.01)]
    with h5py.File(above.bundle) as file:
        drawn = file["maps/0/drawn"]
        values, from_world = drawn["values"][:].T * drawn["unit"][()], numpy.linalg.inv(drawn["world_from_voxel"])

    def field(points):
        return ndimage.map_coordinates(values, numpy.moveaxis(apply_affine(from_world, points), -1, 0), order=1)

    fine = above.integrated([(field, looks[0]), (FIELDS[1], looks[1])], above.picture(map="none")[0, 0], 20, 0.08)
    plain, preintegrated = (
        abs(above.picture(volume=[looks[0].setting(0, mode=mode), looks[1].setting(1, mode="plain")]) - fine)[warmth(fine) > 20].mean()
        for mode in ("plain", "preintegrated"))
    assert preintegrated < plain / 2


def test_one_ray_for_four_samples_gives_the_same_glow(above):
    large = {"size": "300x300", "zoom": 2.6}
    coarse, fine = (above.picture(volume=[look.setting(n, oversampling=factor) for n, look in enumerate(LOOKS)], **large)
                    for factor in (1, 2))
    assert errors(coarse, fine).mean() < 1 and abs(coarse - fine).max() < 8


def test_an_iso_surface_lies_at_its_level_and_is_lit(alone):
    for level in 3, 6:
        image = alone.picture(volume=f"0:mode=iso:level={level}")
        look = Look(level, level + 0.01, 0.999, ("ffffff", "ffffff"))
        inside = differs(alone.integrated([(FIELDS[0], look)], numpy.zeros(3), 20, 0.5), by=128)
        assert (differs(image) != inside).sum() < 0.05 * inside.sum()
    lit_side, far_side = (image[alone.pixel(-8 + step, 4 - step)].sum() for step in (-2.5, 2.5))
    assert lit_side > far_side + 40


def test_a_see_through_iso_surface_lets_its_share_through(alone):
    image = alone.picture(volume="0:mode=iso:level=5:opacity=0.3:colors=000000", background="light")
    assert image[alone.pixel(-8, 4)] / image[0, 0] == pytest.approx([0.7 ** 2] * 3, abs=0.04)


def test_a_glow_ends_on_the_iso_surface_that_lies_in_it(above):
    """Warmth leaves out the surface's white highlight."""
    wall, glow = Look(3, 3.01, 0.999, ("000000", "000000")), Look(1, 2, 0.08, ("1020b0", "1020b0"))
    image = above.picture(volume=["0:mode=iso:level=3:colors=000000", glow.setting(1)])
    reference = above.integrated([(FIELDS[0], wall), (FIELDS[1], glow)], image[0, 0], 20, 0.08)
    covered = ndimage.binary_erosion(differs(above.picture(map=0, volume="0:mode=iso:level=3")), iterations=2)
    error = abs(warmth(image) - warmth(reference))[covered & (warmth(reference) < -20)]
    assert len(error) > 300 and error.mean() < 2


def test_the_gradient_lights_a_volume_from_one_side(alone):
    def contrast(mode):
        image = alone.picture(volume=f"0:mode={mode}:opacity=0.95:colors=a0a0a0")
        return image[alone.pixel(-12, 8)].sum() - image[alone.pixel(-4, 0)].sum()
    assert contrast("lit") > contrast("plain") + 60


def test_the_threshold_is_live_in_both_directions(above):
    sizes = [differs(above.picture(map=0, threshold=value)).sum() for value in (0.3, 2, 5, 20)]
    assert sizes[0] > 1.3 * sizes[1] > 2 * sizes[2] > sizes[3] == 0


def test_a_blob_on_nan_is_as_large_as_on_zero_and_as_its_voxels(tmp_path):
    values = on_grid(blobs(((0, 0, 0), 4, 16)), GRIDS[0])
    inside = values >= 3
    maps = [(numpy.where(inside, values, outside), GRIDS[0][1]) for outside in (0, numpy.nan)]
    bundle = bake_maps(tmp_path / "x.h5", maps, threshold=3)
    above = FromAbove(bundle, size=200)
    on_zero, on_nan = (above.picture(map=n, volume=f"{n}:mode=iso") for n in (0, 1))
    assert (on_zero == on_nan).all()
    radius_mm = (inside.sum() * abs(numpy.linalg.det(GRIDS[0][1])) * 3 / 4 / numpy.pi) ** (1 / 3)
    assert numpy.sqrt(differs(on_nan).sum() / numpy.pi) * above.mm_per_pixel == pytest.approx(radius_mm, abs=0.6)


def test_nine_maps_show_at_once_each_in_its_own_colour(tmp_path):
    centers = [(x, y, x - y) for x in (-14, 0, 14) for y in (-14, 0, 14)]
    grid = oblique([0, 0, 0], [2, 2, 2], (24, 24, 40))
    above = FromAbove(bake_maps(tmp_path / "x.h5", [(on_grid(blobs((c, 4, 3.5)), grid), grid[1]) for c in centers]),
                      map=",".join(map(str, range(9))))
    image = above.picture(color_max=7, volume=[f"{n}:opacity=0.999" for n in range(9)])
    colors = numpy.array([image[0, 0], *(image[above.pixel(x, y)] for x, y, _ in centers)])
    apart = numpy.linalg.norm(colors[:, None] - colors, axis=-1) + 999 * numpy.eye(10)
    assert apart.min() > 35


def test_the_cut_removes_only_the_volumes_that_ask_for_it(above):
    whole, halved = above.picture(map=0), above.picture(map=0, cut="x=0", volume="0:cut=on")
    assert abs(above.picture(map=0, cut="x=0") - whole).max() <= 1
    assert not differs(halved)[:, 49:].any() and abs(halved - whole)[:, :47].max() <= 3


def test_atlas_regions_keep_or_remove_a_volume_with_a_smooth_edge(tmp_path):
    grid = oblique([0, 0, 30], [2, 2, 2], (30, 30, 30))
    labels = on_grid(lambda p: numpy.where(p[..., 0] > 0, 7, 44) * (numpy.linalg.norm(p, axis=-1) < 28), grid)
    values = on_grid(blobs(((0, 0, 0), 9, 10)), GRIDS[0])
    bundle = bake_maps(tmp_path / "x.h5", [(values, GRIDS[0][1])], "--atlas", write_map(tmp_path / "atlas.nii", labels, grid[1]))
    above = FromAbove(bundle, size=240, style="volume", zoom=2)
    kept, removed = (differs(above.picture(volume=f"0:atlas=0:regions=7:clip={clip}:mode=iso:level=3")) for clip in ("keep", "remove"))
    assert kept[:, 126:].sum() > 1000 and not kept[:, :114].any()
    assert removed[:, :114].sum() > 1000 and not removed[:, 126:].any()
    edge_mm = kept[90:150].argmax(axis=1) * above.mm_per_pixel
    assert numpy.ptp(edge_mm) < 1  # the voxels' own steps are 2.7 mm deep
    assert "no region" in refusal("view", bundle, "--volume=0:regions=nowhere", "--print-scene")


# ---- With a subject ----

STRONGEST, SECOND, NEGATIVE = made.PEAKS[0]


def light_at(projection, peak, **settings):
    """What the map adds to the picture at a peak."""
    at = projection.pixel(peak.scanner)
    return (projection.picture(**settings) - projection.picture(**{**settings, "map": "none"}))[at]


def test_the_glow_stands_in_order_with_the_cortex_from_either_side(phantom_bundle):
    def seen(camera, cut_above_mm, opacity):
        projection = Projection(phantom_bundle, camera, size=200)
        return warmth(light_at(projection, SECOND, cut=f"z={SECOND.scanner[2] + cut_above_mm}", cortex_opacity=opacity,
                               paint="off"))

    assert seen("superior", -12, 1) > 100 and seen("inferior", -12, 1) == 0
    assert seen("superior", 10, 1) == 0 and 10 < seen("superior", 10, 0.9) < 80


def test_a_click_takes_a_far_area_only_through_a_clear_cortex(phantom_bundle):
    def picked(opacity):
        scene = {"camera": "left", "cut": "none", "cortex_opacity": opacity}
        x, y = projected(phantom_bundle, [STRONGEST.scanner], **scene)[0][:2]
        return play(phantom_bundle, [f"click {x} {y}", "print areas"], **scene).number("area")

    assert picked(0.5) == 1 and picked(0.9) == 0


def test_activation_is_stronger_on_the_cut(phantom_bundle):
    projection = Projection(phantom_bundle, "superior", size=200)
    top = STRONGEST.scanner[2] + 6  # only a thin, weak cap of the blob is above this
    on_cut, off_cut = (warmth(light_at(projection, STRONGEST, cut=f"z={z}", cortex_opacity=1)) for z in (top, top + 4))
    assert on_cut > 120 and off_cut < 10


def test_signs_are_warm_and_cool_and_the_selected_area_alone_keeps_its_colour(phantom_bundle):
    projection = Projection(phantom_bundle, "superior", size=200)
    at = projection.pixel([peak.scanner for peak in made.PEAKS[0]])
    plain, selected = (projection.picture(cortex_opacity=0, cut="none", callout="off", area=area)[at] for area in ("none", 2))
    assert list(numpy.sign(warmth(plain)) * (abs(warmth(plain)) > 60)) == [1, 1, -1]
    assert abs(selected[1] - plain[1]).max() <= 2
    assert abs(warmth(selected[[0, 2]])).max() < 10 and selected[[0, 2], :3].min() > 60


def test_a_hidden_hemisphere_takes_its_activation_with_it(phantom_bundle):
    projection = Projection(phantom_bundle, "right", size=200, hemisphere="left")
    assert not light_at(projection, STRONGEST, cut="none", cortex_opacity=0).any()
    assert warmth(light_at(projection, SECOND, cut="none", cortex_opacity=0)) > 60


@pytest.mark.parametrize("settings", [{"style": "volume"}, {"volume": "anatomy:mode=iso"}], ids=str)
def test_the_anatomy_stands_where_the_cortex_does(phantom_bundle, settings):
    scene = {"camera": "superior", "perspective": 0, "legend": "off", "map": "none", "cut": "none", **settings}
    with h5py.File(phantom_bundle) as file:
        white = numpy.concatenate([file[f"cortex/{side}/white/positions"][::29] for side in ("lh", "rh")])
    solid = ndimage.binary_fill_holes(differs(picture(phantom_bundle, **scene)))
    inside = numpy.array(projected(phantom_bundle, white, **scene)).astype(int)
    assert solid[inside[:, 1], inside[:, 0]].all()
    columns, seen = numpy.flatnonzero(solid.any(axis=0)), inside[:, 0]
    assert columns[0] > seen.min() - 25 and columns[-1] < seen.max() + 25


def test_a_bundle_of_volumes_alone_opens_in_the_volume_style(above):
    assert "style volume" in view(above.bundle, "--print-scene").stdout


def test_maps_alone_show_in_ink_too(above):
    assert differs(picture(above.bundle, style="ink")).sum() > 1000


def test_looks_survive_a_scene_file(tmp_path, above):
    looks = [LOOKS[0].setting(0, mode="lit", signs="positive"), "1:colors=viridis:oversampling=2"]
    printed = view(above.bundle, "--map=0,1", *(f"--volume={look}" for look in looks), "--print-scene").stdout
    (tmp_path / "a.scene").write_text(printed)
    assert "volume 1:oversampling=2:colors=viridis" in printed
    assert view(above.bundle, "--scene", tmp_path / "a.scene", "--print-scene").stdout == printed


@pytest.mark.parametrize("flag, status, words", [
    ("--map=2", 1, "no map 2"), ("--area=99", 1, "areas"), ("--series=0", 1, "has none"),
    ("--show-anatomy=on", 1, "has none"), ("--volume=0:mod=iso", 2, "mode"), ("--volume=0:mode=x", 2, "plain"),
    ("--volume=0:regions=1:atlas=3", 1, "no atlas 3"),
])
def test_a_wrong_setting_gets_one_line(above, flag, status, words):
    assert words in refusal("view", above.bundle, flag, "--print-scene", status=status)


@pytest.mark.parametrize("camera, side", [("superior", 1), ("anterior", -1)])
def test_the_strongest_peak_is_on_the_right_from_above_and_on_the_left_from_the_front(ecog_bundle, camera, side):
    with h5py.File(ecog_bundle) as file:
        peak = apply_affine(numpy.linalg.inv(file["space/mni_from_world"]), (46, 16, 24))
    projection = Projection(ecog_bundle, camera)
    image = projection.picture(cut="none", cortex_opacity=0, threshold=7.2, volume="0:signs=positive")
    found = numpy.array(ndimage.center_of_mass(warmth(image) > 40))
    assert side * (found[1] - 200) > 60
    assert numpy.linalg.norm(found - projection.pixel(peak)) * projection.mm_per_pixel < 2


@pytest.mark.parametrize("mode", ["plain", "preintegrated"])
def test_a_nearly_clear_anatomy_leaves_the_maps_as_they_are(tmp_path, pairs, mode):
    """With the anatomy, the march has two loops, and samples the maps at every other step."""
    shape, affine = oblique([0, 0, 0], [0.9] * 3, (60, 60, 60))
    anatomy = write_map(tmp_path / "anatomy.nii", on_grid(blobs(((0, 0, 0), 200, 9)), (shape, affine)), affine)
    above = FromAbove(bake_maps(tmp_path / "x.h5", pairs, "--anatomy", anatomy, "--space=subject"), map="0,1")
    looks = [look.setting(n, mode=mode) for n, look in enumerate(LOOKS)]
    image = above.picture(volume=[*looks, "anatomy:opacity=0.0001"])
    error = errors(image, above.integrated(list(zip(FIELDS, LOOKS)), image[0, 0]))
    assert len(error) > 1000 and error.mean() < 2 and error.max() < 12


def test_more_textures_than_the_driver_holds_get_one_line(tmp_path, phantom, phantom_bundle):
    """Mesa's software renderer holds 32."""
    bake(phantom_bundle, *["--map", phantom / "spm/spmT_0001.nii"] * 10, "-o", tmp_path / "many.h5")
    clipped = [f"--volume={name}:regions=rh.precentral:mode=plain" for name in ("anatomy", *range(12))]
    assert "show fewer maps" in refusal("view", tmp_path / "many.h5", "--map", ",".join(map(str, range(12))), *clipped,
                                        "--area=1", "--cut=z=40", "--size=64x64", "--png", tmp_path / "many.png")
