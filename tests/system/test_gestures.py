"""Each gesture is replayed by a script, and judged by where the scene ends up."""
import numpy
import pytest

from phantom import PEAKS, to_scanner
from programs import bake
from scripts import commas, play, spaced

SCENE = {"size": "800x800", "camera": "superior", "perspective": 0, "cut": "none", "map": "none"}
CENTER = to_scanner((0, -18, 14)).round()
MARKS = [CENTER + (-30, 10, 0), CENTER + (25, -20, 0)]
PROJECT = [f"project {spaced(mark)}" for mark in MARKS]
BOX = f"box={commas(MARKS[0])},20"


@pytest.fixture(scope="module")
def run(tracts_bundle):
    """The scene after some lines, with the marks' places before and after them."""
    return lambda *lines, **settings: play(
        tracts_bundle, [*PROJECT, *lines, *PROJECT, "print scene", "print fibers"],
        **{**SCENE, **settings})


@pytest.fixture(scope="module")
def marks(run):
    return numpy.array(run().arrays("projected")[:2])


def after(printed):
    return numpy.array(printed.arrays("projected")[2:])


def pixels_per_mm(marks):
    return (marks[1] - marks[0])[0] / (MARKS[1] - MARKS[0])[0]


def stroke(finger, start, *places, lift=True):
    return [f"touch-down {finger} {spaced(start)}",
            *(f"touch-move {finger} {spaced(place)}" for place in places),
            *[f"touch-up {finger}"] * lift]


def mouse_stroke(_, start, *places):
    return [f"move {spaced(start)}", "press", *(f"move {spaced(place)}" for place in places), "release"]


def zone_centers(printed):
    return numpy.array([zone.split("=")[1].split(",")[:3] for zone in printed.all("fiber-zone")], float)


BY_EITHER = pytest.mark.parametrize("drag", [stroke, mouse_stroke])


def test_inside_the_frame_is_a_trackball(run):
    by_finger, by_mouse = (run(*drag(1, (400, 400), (450, 400), (500, 420)), camera="anterior")
                           .array("camera") for drag in (stroke, mouse_stroke))
    assert by_finger == pytest.approx(by_mouse, abs=0.01)
    assert by_finger[0] < -20 and by_finger[1] == pytest.approx(-by_finger[0] / 5, abs=0.01)


@BY_EITHER
def test_across_a_side_pans(run, marks, drag):
    printed = run(*drag(1, (10, 400), (60, 400), (110, 460)), gesture_frame="on")
    assert after(printed) == pytest.approx(marks + (100, 60), abs=0.1)


@BY_EITHER
def test_along_a_side_rolls(run, marks, drag):
    printed = run(*drag(1, (400, 10), (450, 10), (790, 400)), gesture_frame="on")
    assert after(printed) - 400 == pytest.approx((marks - 400) @ [[0, 1], [-1, 0]], abs=0.1)


@BY_EITHER
@pytest.mark.parametrize("start, end, zoom", [((10, 10), (210, 210), 2**1.5),
                                              ((790, 790), (490, 690), 2**-1.5)])
def test_corners_zoom(run, drag, start, end, zoom):
    assert run(*drag(1, start, end), gesture_frame="on").number("zoom") == pytest.approx(zoom, 1e-3)


def test_a_pinch_keeps_the_scene_under_the_fingers(run, marks):
    goals = numpy.array([(250, 250), (560, 620)])
    printed = run(*stroke(1, marks[0], lift=False), *stroke(2, marks[1], goals[1], lift=False),
                  f"touch-move 1 {spaced(goals[0])}", "touch-up 1", "touch-up 2")
    assert after(printed) == pytest.approx(goals, abs=0.5)


@pytest.mark.parametrize("lines", [
    [*stroke(1, (10, 400), lift=False), *stroke(2, (400, 400), (402, 370), (440, 320))],
    ["click 10 400", *mouse_stroke(2, (400, 400), (402, 370), (440, 320))]])
def test_a_second_finger_moves_one_plane(run, marks, lines):
    printed = run(*lines, corner=commas(CENTER), gesture_frame="on")
    assert printed.array("corner") == pytest.approx(CENTER + (0, 80 / pixels_per_mm(marks), 0), abs=0.01)
    assert after(printed) == pytest.approx(marks)


def test_a_lone_cut_is_moved_and_otherwise_a_corner_opens(run, marks):
    lines = [*stroke(1, (10, 400), lift=False), *stroke(2, (400, 400), (440, 400))]
    printed = run(*lines, cut="x=20")
    assert float(printed.last("cut")[2:]) == pytest.approx(20 + 40 / pixels_per_mm(marks), abs=0.01)
    assert printed.last("corner") == "none" != run(*lines).last("corner")


def test_a_brief_lift_does_not_end_a_pan(run, marks):
    def lifted_for(seconds):
        return run(*stroke(1, (10, 400), (110, 400)), f"wait {seconds}", *stroke(2, (112, 400), (162, 400)))

    assert after(lifted_for(0.08)) == pytest.approx(marks + (150, 0), abs=0.1)
    assert lifted_for(0.5).last("camera") != "superior"


@pytest.mark.parametrize("double_tap", [stroke(1, (400, 100)) * 2, ["double-click 400 100"], ["key t"]])
def test_a_double_tap_turns_selection_on_and_off(run, double_tap):
    on = run(*double_tap, gesture_frame="on")
    assert len(zone_centers(on)) == 2 and 0 < on.number("selected") < 202
    assert run(*double_tap, "wait 1", *double_tap, gesture_frame="on").number("selected") == 202


def test_two_fingers_drop_the_boxes_on_the_cut(run, marks):
    printed = run(*stroke(1, marks[0], lift=False), *stroke(2, marks[1]), "touch-up 1",
                  cut=f"z={CENTER[2]}", fiber_zone="sphere=0,0,0,5")
    assert zone_centers(printed) == pytest.approx(numpy.array(MARKS), abs=0.1)


@BY_EITHER
def test_a_box_is_dragged_in_the_view_plane(run, marks, drag):
    printed = run(*drag(1, marks[0], marks[0] + 20, marks[1]), fiber_zone=BOX)
    assert zone_centers(printed)[0] == pytest.approx(MARKS[1], abs=0.05)
    assert after(printed) == pytest.approx(marks)


def test_a_box_is_dragged_along_an_axis_or_on_the_cut(run, marks):
    lines = mouse_stroke(1, marks[0], marks[0] + (20, 3), marks[1])
    assert zone_centers(run("hold shift", *lines, fiber_zone=BOX))[0] == pytest.approx(
        [MARKS[1][0], *MARKS[0][1:]], abs=0.05)
    assert zone_centers(run("hold alt", *lines, fiber_zone=BOX, cut=f"z={CENTER[2] + 9}"))[0] == \
        pytest.approx(MARKS[1] + (0, 0, 9), abs=0.05)


def test_the_panel_adds_and_removes_zones(run):
    printed = run("use Tracts", "use Add box", "use Add sphere", "use Excludes", "use Add box",
                  "use Remove the zone", sanitized=True)
    assert [zone.split("=")[0] for zone in printed.all("fiber-zone")] == ["box", "not-sphere"]


def test_the_panel_adds_the_selected_area_and_a_named_region(run):
    assert not zone_centers(run("use Tracts", "use Add area", map=0)).size, "none is selected"
    printed = run("use Tracts", "use Add area", "use Region name", "type rh.precentral", "key enter",
                  "use Add region", map=0, area=1)
    area, region = printed.all("fiber-zone")
    assert area == "area=0:1" and region == "region=rh.precentral"
    assert "1 0" in printed.all("fiber") and "1 1" not in printed.all("fiber")


def test_an_area_under_the_baked_threshold_is_passed_over_as_a_zone(tracts_bundle, phantom, tmp_path):
    """Of the peaks 9, -7 and 6, the last is not baked."""
    bake(tracts_bundle, "--map", phantom / "spm/spmT_0001.nii", "--threshold=6.5", "-o", tmp_path / "more.h5")
    lines = ["use Tracts", "use Add area", "set area 2", "use Add area", "print scene"]
    printed = play(tmp_path / "more.h5", lines, map=2, threshold=5, area=3, size="800x800")
    assert printed.all("fiber-zone") == ["area=2:2"]


def test_shift_and_the_wheel_size_the_box_under_the_pointer(run, marks):
    printed = run(f"move {spaced(marks[0])}", "hold shift", "wheel 2", fiber_zone=BOX)
    assert float(printed.last("fiber-zone").split(",")[3]) == pytest.approx(20 * 1.1 ** 2)
    assert printed.last("zoom") == "auto"


def test_a_tap_selects_the_area_under_the_finger(run):
    peak = run(f"project {spaced(to_scanner(PEAKS[0][0].mni))}").arrays("projected")[2]
    assert run(*stroke(1, peak), "print areas", map=0).last("value") == f"{PEAKS[0][0].value:g}"


# ---- What fibres do to the rest of the picture ----

def test_the_cortex_closes_without_fibres_until_it_is_given_an_opacity(run):
    def opacity(*lines, **settings):
        return run("use Tracts", *lines, **settings).number("cortex-opacity")

    assert opacity() == opacity("use No tracts", "use All tracts") < 0.3
    assert opacity("use No tracts") == opacity("key i") > 0.8
    assert opacity("use No tracts", cortex_opacity=0.5) == 0.5
    assert opacity("use Cortex", "slide Cortex opacity 0", "use No tracts") == 0


def test_the_legend_says_when_fibres_are_left_out(run):
    assert "50 of 202 fibres drawn" in run("print text", fiber_limit=50, legend="on")
    assert "fibres drawn" not in run("print text", fiber_limit=202, legend="on")
