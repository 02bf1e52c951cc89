"""What pointer and keys do, replayed by scripts and judged by the result."""
import nibabel
import numpy
import pytest

import phantom as truth
from phantom import PEAKS, THRESHOLD
from programs import picture
from scripts import after_each, commas, pixels_of, play, projected, spaced

VIEWS = ["left", "right", "anterior", "posterior", "superior", "inferior"]
STRONGEST = PEAKS[0][0]


def outer_triangles():
    """[triangle, corner, axis] of both pial surfaces."""
    placed = [truth.surfaces(side) for side in ("lh", "rh")]
    return numpy.concatenate([positions["pial"][faces] for positions, faces, _ in placed])


def distance_to_cortex(point):
    """By brute force: to each edge, and to each face that the point lies over."""
    corners = outer_triangles()
    edges = numpy.roll(corners, -1, axis=1) - corners
    along = (((point - corners) * edges).sum(2) / (edges ** 2).sum(2)).clip(0, 1)
    to_edges = numpy.linalg.norm(corners + along[..., None] * edges - point, axis=2)
    normals = numpy.cross(edges[:, 0], edges[:, 1])
    normals /= numpy.linalg.norm(normals, axis=1, keepdims=True)
    is_over = ((numpy.cross(edges, point - corners) * normals[:, None]).sum(2) >= 0).all(1)
    to_faces = abs(((point - corners[:, 0]) * normals).sum(1))[is_over]
    return min(to_edges.min(), to_faces.min(initial=numpy.inf))


def plane_of(text):
    if "=" in text:
        return numpy.eye(3)["xyz".index(text[0])], float(text[2:])
    *normal, offset = map(float, text.split(","))
    return numpy.array(normal), offset


def brain_center():
    points = outer_triangles().reshape(-1, 3)
    return (points.min(0) + points.max(0)) / 2


# ---- The camera ----

def test_keys_give_the_named_views_and_the_opening_one(phantom_bundle):
    lines = ["print scene"] + after_each((f"key {key}" for key in "123456"), "print scene")
    printed = play(phantom_bundle, lines + ["wheel 3", "drag 9 9 90 50 right", "key r", "print scene"])
    assert printed.all("camera")[1:7] == VIEWS
    for name in ("camera", "zoom", "target"):
        assert printed.all(name)[-1] == printed.all(name)[0]


@pytest.mark.parametrize("roll", [0, 90])
def test_the_near_side_follows_a_drag(phantom_bundle, roll):
    near = f"project {spaced(brain_center() + (-60, 0, 0))}"
    lines = [near, "drag 200 200 230 200", near, "key 1", f"set roll {roll}", "drag 200 200 200 230", near]
    start, right, down = play(phantom_bundle, lines, camera="left", roll=roll).arrays("projected")
    assert (right - start)[0] > 15 and abs((right - start)[1]) < 2
    assert (down - start)[1] > 15 and abs((down - start)[0]) < 2


def test_panning_and_zooming_hold_on_to_the_point_under_the_pointer(phantom_bundle):
    view = {"camera": "40,20", "perspective": 0}
    place, = projected(phantom_bundle, [STRONGEST.scanner], **view)
    ask = [f"project {spaced(STRONGEST.scanner)}", f"project {spaced(brain_center())}"]
    lines = [*ask, f"move {spaced(place)}", "wheel 4", *ask, "drag 100 100 140 75 right", *ask]
    _, center, zoomed, zoomed_center, panned, _ = play(phantom_bundle, lines, **view).arrays("projected")
    assert zoomed == pytest.approx(place, abs=0.05)
    assert numpy.linalg.norm(zoomed_center - zoomed) > 1.5 * numpy.linalg.norm(center - place)
    assert panned == pytest.approx(place + (40, -25), abs=0.05)


def test_the_change_to_orthographic_is_gradual_and_keeps_the_size(phantom_bundle):
    ask = ["print scene", f"project {spaced(brain_center() + (0, 80, 0))}"]
    printed = play(phantom_bundle, [*ask, "key o", "wait 0.2", *ask, "wait 1", *ask],
                   camera="left", perspective=45)
    first, between, last = printed.arrays("perspective")
    assert first > between > last == 0
    assert numpy.ptp(printed.arrays("projected"), axis=0).max() < 0.5


# ---- The cut ----

def test_the_plane_tilts_about_its_point_nearest_the_centre(phantom_bundle):
    printed = play(phantom_bundle, ["hold ctrl", "drag 200 200 260 200", "print scene"],
                   cut="z=50", camera="superior")
    normal, offset = plane_of(printed.last("cut"))
    assert normal[0] > 0.3 and abs(normal[1]) < 1e-4, "it leans the way of the drag"
    assert normal @ [*brain_center()[:2], 50] == pytest.approx(offset, abs=0.3)
    assert printed.last("camera") == "superior"


def test_the_planes_ring_goes_although_ctrl_was_let_go_first(phantom_bundle, tmp_path):
    def after(*ending):
        lines = ["move 50 50", "hold ctrl", "press", "move 60 50", *ending, f"screenshot {tmp_path}/after.png"]
        play(phantom_bundle, lines, cut="z=50", size="100x100", map="none")
        return pixels_of(tmp_path / "after.png")
    assert (after("hold none", "release") == after("release", "hold none")).all()


def test_the_plane_moves_snaps_and_flips(phantom_bundle):
    steps = ["wheel 3", "key [", "hold shift", "drag 200 200 200 180", "key x", "key f", "key C"]
    lines = ["key c", "move 200 200"] + after_each(steps, "print scene")
    cuts = play(phantom_bundle, lines, cut="z=20", camera="right").all("cut")
    assert cuts[:2] == ["z=26", "z=25"]
    before, after = projected(phantom_bundle, [(brain_center()[0], 0, plane_of(cut)[1]) for cut in cuts[2:4]], camera="right")
    assert (before - after)[1] == pytest.approx(20, abs=0.5), "it follows the pointer"
    middle = round(brain_center()[0])
    assert cuts[4:] == [f"x={middle}", f"-1,0,0,{-middle}", "none"]


def test_the_plane_cannot_be_lost(phantom_bundle):
    random = numpy.random.default_rng(3)
    lines = ["key c"]
    for _ in range(25):
        lines += [f"wheel {random.uniform(-300, 300)}", "print scene",
                  f"drag 200 200 {spaced(random.uniform(0, 400, 2))}", "print scene"]
    points = outer_triangles()[:, 0]
    for normal, offset in map(plane_of, play(phantom_bundle, lines).all("cut")):
        assert (points @ normal).min() < offset < (points @ normal).max()


def test_a_sphere_is_placed_on_the_surface_beside_the_plane(phantom_bundle):
    printed = play(phantom_bundle, ["key s", "click 230 210", "wheel 2", "print scene"],
                   camera="left", cut="z=60")
    assert distance_to_cortex(printed.array("sphere")) < 0.001
    assert printed.number("sphere-radius") > 25 and printed.last("cut") == "z=60"


# ---- Areas ----

@pytest.mark.parametrize("number, peak", [(n, peak) for n in (0, 1) for peak in PEAKS[n]])
def test_a_click_selects_the_area_whose_peak_is_there(phantom, phantom_bundle, number, peak):
    view = {"map": number, "camera": "150,60", "cut": f"z={peak.scanner[2]}"}
    place, = projected(phantom_bundle, [peak.scanner], **view)
    printed = play(phantom_bundle, [f"click {spaced(place)}", "print areas", "print text",
                                    "click 3 3", "print areas"], **view)
    assert printed.number("value") == peak.value
    assert printed.array("peak") == pytest.approx(peak.scanner, abs=0.01)
    assert printed.array("mni") == pytest.approx(peak.mni, abs=0.01)
    assert printed.last("region").startswith(("lh.", "Left") if peak.mni[0] < 0 else ("rh.", "Right"))
    assert printed.number("to-cortex") == pytest.approx(distance_to_cortex(peak.scanner), abs=0.01)
    # The hull's chords pass just under the crowns, and bridge folds that are 5 mm deep.
    assert -0.2 < printed.number("depth") - printed.number("to-cortex") < 5

    values = nibabel.load(phantom / f"spm/spmT_000{number + 1}.nii").get_fdata().ravel()
    mni = truth.voxel_centers(truth.MAP_SHAPE, truth.MNI_FROM_MAP_VOXEL)
    voxels = ((abs(values) >= THRESHOLD) & (numpy.linalg.norm(mni - peak.mni, axis=1) < 20)).sum()
    assert printed.number("voxels") == voxels
    assert printed.number("mm3") == pytest.approx(voxels * 27 * numpy.linalg.det(truth.SCANNER_FROM_MNI), rel=1e-4)
    assert "MNI " + ", ".join(map(str, peak.mni)).replace("-", "−") in printed
    assert printed.last("area") == "0", "a click beside the brain selects nothing"


def test_the_list_takes_camera_and_cut_to_each_peak(phantom_bundle, tmp_path):
    lines = []
    for number, peak in enumerate(PEAKS[0]):
        lines += ["key n", "print areas", "print scene", f"project {spaced(peak.scanner)}", f"png {number}.png"]
    printed = play(phantom_bundle, lines, cwd=tmp_path, cut="none", camera="inferior", callout="off", size="200x200", legend="off")
    for number, peak in enumerate(PEAKS[0]):
        normal, offset = plane_of(printed.all("cut")[number])
        assert printed.arrays("value")[number] == peak.value
        assert normal @ peak.scanner == pytest.approx(offset, abs=0.01)
        x, y = printed.arrays("projected")[number].astype(int)
        around = pixels_of(tmp_path / f"{number}.png")[y - 4:y + 5, x - 4:x + 5]
        warmth = (around[..., 0] - around[..., 2]) * numpy.sign(peak.value)
        assert warmth.max() > 100


@pytest.mark.parametrize("roll", [0, 90, 180, -90])
def test_the_callout_stands_near_its_peak_and_clear_of_the_legend(phantom_bundle, roll):
    scene = {"camera": "superior", "roll": roll, "size": "800x700"}
    legend = play(phantom_bundle, ["print text"], **scene).texts()
    printed = play(phantom_bundle, ["print text", f"project {spaced(STRONGEST.scanner)}"], area=1, **scene)
    card = [box for text, box in printed.texts().items() if text not in legend]
    peak = printed.array("projected")
    assert len(card) == 4 and 40 < min(numpy.hypot(*(peak - peak.clip(box[:2], box[:2] + box[2:]))) for box in card) < 200
    assert not any((a[:2] < b[:2] + b[2:]).all() and (b[:2] < a[:2] + a[2:]).all() for a in card for b in legend.values())


def test_a_row_of_the_list_can_be_clicked_and_the_list_follows_the_threshold(phantom_bundle):
    rows = play(phantom_bundle, ["print panel"], size="400x700").all("panel")
    title = rows[rows.index("−7.00") + 1]
    printed = play(phantom_bundle, [f"use {title}", "print areas", "set threshold 6.5", "print areas", "print text"])
    assert printed.all("value") == ["-7", "-7"] and printed.all("listed") == ["3", "2"]
    numbers = {text.split()[-1] for text in printed.all("text")}
    assert {"6.50", "−6.50", "9.00"} <= numbers and "p < 0.001" not in printed


# ---- The surface point and the ruler ----

@pytest.mark.parametrize("window", ["400 400 1", "401 333 1.5", "317 405 2"])
def test_the_picked_point_lies_on_the_mesh_under_the_pointer(phantom_bundle, window):
    places = [(160.0, 170.0), (190.5, 120.25), (120.0, 200.0)]
    lines = [f"window {window}", "key m"]
    lines += after_each((f"move {spaced(place)}" for place in places), "print ruler")
    points = play(phantom_bundle, lines, camera="60,30", cut="z=20").arrays("point")
    assert max(map(distance_to_cortex, points)) < 0.001
    assert points[1][2] > 20, "the part that is cut away can be picked too"
    seen = projected(phantom_bundle, points, before=[f"window {window}"], camera="60,30")
    assert numpy.array(seen) == pytest.approx(numpy.array(places), abs=0.02)


def test_the_point_lights_its_surroundings(phantom_bundle, tmp_path):
    view = {"camera": "left", "cut": "none", "map": "none", "legend": "off"}
    play(phantom_bundle, ["key m", "move 200 200", "png lit.png"], cwd=tmp_path, **view)
    gain = (pixels_of(tmp_path / "lit.png") - picture(phantom_bundle, **view))[..., :3].mean(axis=2)
    assert gain[197:203, 197:203].mean() > 30 and not gain[:, :150].any()


def test_the_three_rulers_equal_numpy(phantom_bundle):
    lines = ["key m", "click 150 200", "click 260 170", "move 200 220", "print ruler", "print text",
             "set area 1", "key m", "click 170 190", "print ruler", "key D", "print ruler"]
    printed = play(phantom_bundle, lines, camera="right")
    starts, ends, lengths = (printed.arrays(name) for name in ("from", "to", "length"))
    seen = projected(phantom_bundle, [starts[0], ends[0], ends[1]], camera="right")
    assert numpy.array(seen) == pytest.approx(numpy.array([(150, 200), (260, 170), (170, 190)]), abs=0.02)
    assert max(map(distance_to_cortex, [starts[0], *ends])) < 0.001
    expected = [numpy.linalg.norm(ends[0] - starts[0]), numpy.linalg.norm(ends[1] - STRONGEST.scanner),
                distance_to_cortex(STRONGEST.scanner)]
    assert numpy.ravel(lengths) == pytest.approx(expected, abs=0.01)
    assert f" {expected[0]:.1f} mm\n" in printed


def test_the_depth_ruler_is_as_long_as_the_area_is_deep(phantom_bundle):
    printed = play(phantom_bundle, ["key d", "print areas", "print ruler"], area=1)
    assert printed.number("length") == pytest.approx(printed.number("depth"), abs=0.001)
    assert printed.number("length") > distance_to_cortex(STRONGEST.scanner) - 0.5


def test_a_depth_ruler_that_points_at_the_eye_is_turned_into_sight(phantom_bundle):
    scene = {"area": 1, "perspective": 0, "cut": "none"}
    ruler = play(phantom_bundle, ["print ruler"], ruler="depth", **scene)
    ends = [ruler.array("from"), ruler.array("to")]
    x, y, z = (ends[1] - ends[0]) / ruler.number("length")
    scene["camera"] = commas(numpy.degrees([numpy.arctan2(-x, y), numpy.arcsin(z)]))
    before, after = (numpy.linalg.norm(numpy.subtract(*projected(phantom_bundle, ends, before=keys, **scene)))
                     for keys in ([], ["key d"]))
    assert before < 0.1 and after > ruler.number("length")


def test_with_shift_the_point_lies_on_the_cut(phantom_bundle):
    printed = play(phantom_bundle, ["key m", "hold shift", "move 250 200", "print ruler"], camera="superior", cut="z=30")
    assert printed.array("point")[2] == pytest.approx(30, abs=0.001)


def test_the_rulers_ticks_stand_every_ten_millimetres_across_it(phantom_bundle):
    start = brain_center() + (0, 50, 70)
    view = {"camera": "left", "perspective": 0, "size": "800x800", "map": "none", "zoom": 0.9}
    ruler = {"ruler": "points", "ruler_from": commas(start), "point": commas(start - (0, 40, 0))}
    ticks = projected(phantom_bundle, [start - (0, mm, 0) for mm in range(0, 41, 10)], **view)
    row = picture(phantom_bundle, **view, **ruler)[round(ticks[0][1]) + 4, :, :3].min(axis=1)
    bright = numpy.flatnonzero(row > 120)
    assert all(abs(bright - x).min() < 1.5 for x, _ in ticks)
    assert all(min(abs(column - x) for x, _ in ticks) < 2.5 for column in bright)


# ---- Labels ----

def labels_in(printed):
    rows = [line.split(maxsplit=6) for line in printed.all("label")]
    return [(row[6], numpy.array(row[:4], float), numpy.array(row[4:6], float)) for row in rows]


def check_no_overlap(bundle, least, **settings):
    width, height = map(int, settings["size"].split("x"))
    for view in VIEWS:
        printed = play(bundle, ["print labels"], labels="on", camera=view, **settings)
        boxes = numpy.array([box for _, box, _ in labels_in(printed)])
        low, high = boxes[:, :2], boxes[:, :2] + boxes[:, 2:]
        overlaps = ((low[:, None] < high[None]) & (low[None] < high[:, None])).all(axis=2)
        assert len(boxes) >= least and overlaps.sum() == len(boxes)
        assert (low >= 0).all() and (high <= (width, height)).all()


@pytest.mark.parametrize("settings", [{}, {"label_distance": 0, "text_size": 2}, {"inflate": 1}])
def test_no_two_labels_overlap(phantom_bundle, settings):
    check_no_overlap(phantom_bundle, 2, size="401x333", cut="none", **settings)


def test_no_two_labels_overlap_on_a_real_brain(ecog_bundle):
    check_no_overlap(ecog_bundle, 8, size="800x800", cut="none")


def test_a_label_is_hidden_with_its_anchor_and_stands_on_its_region(phantom_bundle):
    def labels(**settings):
        return labels_in(play(phantom_bundle, ["print labels"], labels="on", **{"cut": "none", **settings}))

    front = labels(camera="anterior")
    assert "Rostral middle frontal" in [text for text, _, _ in front]
    assert "Lateral occipital" not in [text for text, _, _ in front]
    assert "Superior frontal" in [text for text, _, _ in labels(camera="superior")]
    assert "Superior frontal" not in [text for text, _, _ in labels(camera="superior", cut="z=30")]

    for inflate in (0, 1):
        side = labels(camera="left", inflate=inflate)
        lines = after_each((f"move {spaced(foot)}" for _, _, foot in side), "print labels")
        hovered = play(phantom_bundle, lines, camera="left", cut="none", inflate=inflate).all("hovered")
        names = ["lh." + text.lower().replace(" ", "") for text, _, _ in side]
        assert len(hovered) >= 6, "a foot on the very outline may have no region under it"
        assert hovered == [name for name in names if name in hovered]


def test_the_labels_distance_is_adjustable(phantom_bundle):
    def reach(distance):
        printed = play(phantom_bundle, ["print labels"], labels="on", camera="left", zoom=0.6, label_distance=distance)
        return numpy.mean([numpy.linalg.norm(box[:2] + box[2:] / 2 - foot) for _, box, foot in labels_in(printed)])

    assert reach(50) > reach(5) + 15


def test_hovering_names_a_deep_structure_on_the_cut(phantom_bundle):
    thalamus = truth.to_scanner(truth.THALAMI[10])
    view = {"camera": "superior", "cut": f"z={thalamus[2]}"}
    place, = projected(phantom_bundle, [thalamus], **view)
    assert "Left thalamus" in play(phantom_bundle, [f"move {spaced(place)}", "print text"], **view)


def test_a_deep_structure_hides_the_labels_behind_it(ecog_bundle):
    plain, deep = ({text for text, _, _ in labels_in(play(ecog_bundle, ["print labels"], labels="on", cut="none", size="800x800",
                                                          camera="inferior", hindbrain="off", deep_opacity=opacity))} for opacity in (0, 1))
    assert "Lingual" in plain - deep and "Lateral orbitofrontal" in deep


def test_a_deep_structure_is_named_before_the_cortex_behind_it(phantom_bundle):
    view = {"camera": "right", "hemisphere": "left"}
    place, = projected(phantom_bundle, [truth.to_scanner(truth.THALAMI[10])], **view)
    view["cut"] = f"x={truth.to_scanner(truth.THALAMI[10])[0] - 20}"
    plain, deep = (play(phantom_bundle, [f"move {spaced(place)}", "print labels"], deep_opacity=opacity, **view)
                   for opacity in (0, 1))
    assert "Thalamus" in deep.last("hovered") and "Thalamus" not in plain.last("hovered")


# ---- Features together ----

def test_the_window_follows_moving_parts_to_their_rest(phantom_bundle, tmp_path):
    lines = ["key e", "wait 0.05", "screenshot early.png", "wait 3", "screenshot late.png", "png rest.png"]
    play(phantom_bundle, lines, cwd=tmp_path, size="200x200")
    early, late, rest = (pixels_of(tmp_path / f"{name}.png")[:, :200] for name in ("early", "late", "rest"))
    assert abs(late - rest).max() <= 2 and abs(early - rest).max() > 50


def test_the_view_is_reset_to_the_one_that_the_parts_open_with(phantom_bundle):
    opening = play(phantom_bundle, ["print scene"], explode=1).last("camera")
    before, after = play(phantom_bundle, ["key e", "print scene", "key r", "print scene"]).all("camera")
    assert before != after == opening


@pytest.mark.parametrize("keys, said", [
    ("ix", "never cut"), ("ex", "slabs"), ("ei", "do not inflate"), ("id", "true shape")])
def test_a_key_that_can_do_nothing_says_why(phantom_bundle, keys, said):
    lines = [*(f"key {key}" for key in keys), "print panel"]
    assert said in play(phantom_bundle, lines) and said not in play(phantom_bundle, lines[1:])


def test_the_colour_bar_keeps_clear_of_the_compass_on_a_narrow_stage(phantom_bundle):
    boxes = play(phantom_bundle, ["print text"], size="160x400", camera="left", legend="on").texts()
    _, top, _, height = boxes["I"]
    assert all(box[1] >= top + height for text, box in boxes.items() if len(text) > 1) and len(boxes) > 5


def test_a_hint_keeps_clear_of_the_slices(phantom_bundle):
    scene = {"camera": "left", "slices": "on", "legend": "off"}
    others = play(phantom_bundle, ["print text"], **scene).texts()
    texts = play(phantom_bundle, ["move 215 200", "print text"], **scene).texts()
    (x, _, width, _), = (box for text, box in texts.items() if text not in others)
    assert x + width <= texts["L"][0]
