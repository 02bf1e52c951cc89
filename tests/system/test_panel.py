"""The panel, dropped files, and the scripts that work them."""
import pytest

from phantom import CONTRASTS, PEAKS
from programs import bake, refusal
from scripts import after_each, pixels_of, play


def shown(bundle, *lines, height=3000):
    return play(bundle, [*lines, "move 1 1", "print panel"], size=f"500x{height}").all("panel")


def test_a_small_window_opens_on_the_map_its_rule_the_view_and_saving(phantom_bundle):
    texts = shown(phantom_bundle, height=500)
    wanted = [*CONTRASTS[:2], "Threshold", "Extent", "Left", "Save picture", "Areas"]
    assert [text for text in texts if text in wanted] == wanted


def test_the_essentials_set_the_rule_turn_the_brain_and_save(whole, tmp_path):
    lines = ["use p 0.001", "use Extent", "type 5", "key enter", "use Back", "use Save scene", "use Save table",
             "use As baked", "print scene"]
    printed = play(whole, lines, cwd=tmp_path, threshold=4)
    saved = (tmp_path / "whole.scene").read_text().splitlines()
    assert "camera posterior" in saved and "volume 0:threshold=p=0.001:extent=5" in saved
    assert (tmp_path / "whole-table.tsv").read_text().count("\n") > 1
    assert (printed.last("threshold"), printed.last("volume")) == ("auto", "0:extent=5")


def test_the_essentials_lead_to_a_figure_and_its_caption(phantom_bundle, tmp_path):
    play(phantom_bundle, ["use surface", "use Inflated", "use Save figure"], cwd=tmp_path, resolution=40, views="lateral")
    assert (tmp_path / f"{phantom_bundle.stem}.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / f"{phantom_bundle.stem}.pdf.txt").read_text().startswith("The inflated cortex")


def test_the_essentials_show_the_brain_whole_cut_through_the_peak_or_inflated(phantom_bundle):
    printed = play(phantom_bundle, after_each(["use Inflated", "use Cut open", "use Whole"], "print scene"), cut="x=0")
    assert printed.all("inflate") == ["1", "0", "0"] and printed.last("cut") == "none"
    assert float(printed.all("cut")[1].removeprefix("z=")) == pytest.approx(PEAKS[0][0].scanner[2], abs=0.01)


@pytest.mark.parametrize("first", ["wait 0", "use Volumes"])
def test_a_maps_name_switches_to_it_and_its_tick_adds_it(phantom_bundle, first):
    one, other = CONTRASTS[:2]
    steps = [f"use {other}", f"use {one} tick", f"use {other}", f"use {other} tick"]
    printed = play(phantom_bundle, [first, *after_each(steps, "print scene", "print panel")], area="0:1", size="400x1500")
    assert printed.all("map") == ["1", "0,1", "0,1", "0"] and printed.all("area") == ["none"] * 4
    listed = [text.split(":")[0] for text in printed.all("panel") if text.endswith((" area", " areas"))]
    assert listed == [other, one, other, one]


def test_what_a_bundle_has_no_use_for_is_hidden(phantom, phantom_bundle, whole, tmp_path):
    bake("--map", phantom / "spm/spmT_0001.nii", "-o", tmp_path / "map.h5")
    bake("--tracts", whole.with_name("whole.tck"), "-o", tmp_path / "tracts.h5")
    optional = {"Threshold", "Areas", "Clusters", "Volumes", "Time series", "Slices", "Cut", "Cortex", "Ruler",
                "Exploded view", "Tracts", "Points", "Context"}
    assert optional - set(shown(whole)) == {"Points"}
    assert optional & set(shown(tmp_path / "map.h5")) == {"Threshold", "Areas", "Clusters", "Volumes", "Slices", "Cut", "Ruler"}
    assert optional & set(shown(tmp_path / "tracts.h5")) == {"Tracts"}
    assert {"Inflate", "Flatten"} & set(shown(phantom_bundle, "use Cortex")) == {"Inflate"}


@pytest.mark.parametrize("scale", [1, 2])
def test_text_is_readable_in_a_window_of_800_by_500(phantom_bundle, scale):
    lines = [f"window 500 500 {scale}", "print text", "key ?", "print panel", *["key down"] * 30, "print panel"]
    printed = play(phantom_bundle, lines, area=1, labels="on")
    boxes = printed.texts().values()
    assert len(boxes) > 10 and min(height for *_, height in boxes) >= 12
    assert all(x >= 0 and y >= 0 and x + width <= 500 and y + height <= 500 for x, y, width, height in boxes)
    assert printed.all("panel").count("Quit") == printed.all("panel").count("Save the scene") == 1, "the keys scroll"
    assert not [text for text in printed.all("panel") if text.endswith("…")]


def test_a_turntable_has_the_width_that_the_panel_shows(whole, tmp_path):
    play(whole, ["use Figure", "use Save turntable"], cwd=tmp_path, map="none", size="7000x200")
    frames = sorted((tmp_path / "whole-turntable").iterdir())
    assert len(frames) == 36 and pixels_of(frames[-1]).shape[1] == 2000


@pytest.mark.parametrize("window", ["400 500 1", "333 401 1.5", "401 300 2"])
def test_the_panels_controls_change_their_settings(phantom_bundle, window):
    lines = [f"window {window}", "use Cortex", "use right", "slide Inflate 0.5",
             "use Cortex opacity value", "type 0.375", "key enter",
             "use Labels and legend", "use Labels", "print scene"]
    printed = play(phantom_bundle, lines, camera="left", sanitized=True)
    assert printed.last("hemisphere") == "right" and printed.last("labels") == "on"
    assert printed.number("inflate") == pytest.approx(0.5, abs=0.02)
    assert printed.number("cortex-opacity") == 0.375
    assert printed.last("camera") == "left", "typed digits are not taken for the views' keys"


def test_a_field_is_edited_with_the_usual_keys(phantom_bundle):
    lines = ["use Cortex", "use Cortex opacity value", "type 0.9", "key ctrl+a", "type 0.3999", "key backspace",
             "key backspace", "key left", "type 7", "key end", "key backspace", "type 5", "key enter", "print scene"]
    assert play(phantom_bundle, lines).number("cortex-opacity") == 0.375


def test_a_control_stays_held_for_as_long_as_the_button_is(phantom_bundle):
    # `slide` leaves the pointer on the slider, whose drag then ends over the picture.
    lines = ["use Picture", "slide Fog 0.9", "press", *(f"move {x} 200" for x in (600, 500, 400, 300)),
             "release", "print scene"]
    printed = play(phantom_bundle, lines, camera="left")
    assert printed.number("fog") == 0 and printed.last("camera") == "left"


@pytest.mark.parametrize("height", [200, 230, 260, 400])
def test_a_script_finds_a_row_of_a_list_that_is_scrolled_away(phantom_bundle, height):
    lines = ["use Figure", "use Left postcentral", "print areas"]
    assert play(phantom_bundle, lines, size=f"400x{height}").number("value") == PEAKS[0][1].value


def test_the_panel_changes_a_volumes_look(phantom_bundle):
    printed = play(phantom_bundle, ["use Volumes", f"use {CONTRASTS[1]}", "use Iso", "slide Level 0.5",
                                    "use Colours and more", "use viridis", "use Colours and more",
                                    "use Clip by regions", "use Left precentral", "print scene"], size="500x900")
    assert printed.last("map") == "1"
    keys = dict(key.split("=") for key in printed.last("volume").split(":")[1:])
    assert float(keys.pop("level")) == pytest.approx(PEAKS[1][0].value / 2, abs=0.2)
    assert keys == {"mode": "iso", "colors": "viridis", "regions": "lh.precentral"}


def test_a_section_that_is_opened_scrolls_into_sight(phantom_bundle):
    # The last section's title lay at the pane's foot, where its buttons now are.
    lines = ["use Figure", "print panel", "move 480 300", "print panel", "move 480 310", "print panel"]
    assert "Into the working folder" in " ".join(play(phantom_bundle, lines).all("panel"))


def test_escape_closes_the_colour_picker_and_nothing_else(phantom_bundle):
    lines = ["use Volumes", "use Colours and more", "use Lower colour", "print panel", "key escape", "use Iso", "print scene"]
    printed = play(phantom_bundle, lines, area=1, size="400x900")
    assert printed.last("volume") == "0:mode=iso" and printed.last("area") == "1"


def test_areas_without_a_region_go_by_their_numbers(phantom, tmp_path):
    bake("--map", phantom / "spm/spmT_0001.nii", "-o", tmp_path / "map.h5")
    printed = play(tmp_path / "map.h5", ["use Area 2", "print areas", "print text"])
    assert printed.number("value") == PEAKS[0][1].value and "Area 2" in printed.texts()


def test_parts_are_hidden_and_isolated_once_some_are_selected(phantom_bundle):
    lines = ["use Exploded view", "use Hide", "print panel", "use Left hemisphere", "use Isolate", "print scene",
             "use Show all", "use Hide", "print scene"]
    printed = play(phantom_bundle, lines)
    assert "Select a part first" in printed
    assert printed.all("isolate") == ["left", "none"] and "left" in printed.last("hide").split(",")


def test_the_panels_foot_suits_what_is_shown(phantom_bundle):
    def foot(*lines, **settings):
        return " ".join(play(phantom_bundle, [*lines, "print panel"], **settings).all("panel"))

    assert "Click an activation" in foot() and "Click" not in foot(map="none")
    assert "Click a part" in foot(explode=1) and "Drag the crosshair" in foot("move 390 50", slices="on")
    assert "(-\u200a-fog)" in foot("use Picture", "slide Fog 0.5"), "two hyphens, not one dash"


def test_one_key_hides_the_panel_and_one_lists_the_keys(phantom_bundle):
    assert "Camera" in play(phantom_bundle, ["print panel"]).all("panel")
    printed = play(phantom_bundle, ["key tab", "print panel", "print window"])
    assert printed.all("panel") == [] and printed.last("picture") == "700 400"
    assert "Hide or show the panel" in play(phantom_bundle, ["key ?", "print panel"]).all("panel")


def test_overlays_and_panel_are_redrawn_without_the_scene(phantom_bundle, tmp_path):
    steps = ["move 200 200", "key l", "key d", "use Camera", "key left"]
    lines = after_each(steps, "screenshot shot.png", "print window")
    assert play(phantom_bundle, lines, cwd=tmp_path).all("scene-drawings") == list("11112")


def test_dropping_opens_a_bundle_or_a_scene(phantom, phantom_bundle, tmp_path):
    bake("--map", phantom / "spm/spmT_0002.nii", "-o", tmp_path / "other one.h5")
    (tmp_path / "saved.scene").write_text("camera inferior\nfog 0.5\n", encoding="utf-16")
    lines = ["screenshot a.png", "drop saved.scene", "print scene", "drop other one.h5",
             "screenshot b.png", "print text", "print panel"]
    printed = play(phantom_bundle, lines, cwd=tmp_path, sanitized=True, size="200x200")
    assert printed.last("camera") == "inferior" and printed.number("fog") == 0.5
    assert "other one.h5" in printed.all("panel") and CONTRASTS[1] in printed

    (tmp_path / "script").write_text("drop missing.h5")
    assert "missing.h5" in refusal("view", phantom_bundle, "--script", tmp_path / "script")


@pytest.mark.parametrize("line, words", [
    ("clik 1 2", "did you mean click?"), ("click 1", "click takes X Y"),
    ("press thumb", "press takes [BUTTON]"), ("key banana", "page-up"), ("hold foot", "shift"),
    ("print weather", "scene, text"), ("set fog 7", "from 0 to 1"), ("use Nothing", "no 'Nothing'"),
    ("wait -1", "seconds"), ("window 0 0 1", "width"), ("move nan 1", "move takes X Y")])
def test_a_wrong_line_of_a_script_is_named(phantom_bundle, tmp_path, line, words):
    (tmp_path / "script").write_text(f"# A comment\n\n{line}\n")
    message = refusal("view", phantom_bundle, "--script", tmp_path / "script")
    assert "script: line 3: " in message and words in message
