"""Undo and redo: every kind of change is one step, and comes back whole."""
import re

import pytest

from phantom import CONTRASTS
from scripts import after_each, play

MOST_STEPS = 200

# Each is one step.
CHANGES = [
    ["drag 100 100 180 140"], ["drag 100 100 130 90 right"], ["move 150 150", "wheel 1", "wheel 1", "wheel 2"],
    ["key left", "key left"], ["key 5"], ["key l"], ["key n"], ["key k"], ["key k"], ["set fog 0.5"],
    ["hold ctrl", "drag 100 100 140 160", "hold none"], [f"use {CONTRASTS[1]}"], ["use FDR 0.05"],
    ["use Extent", "type 12", "key enter"], ["use Bottom"],
    ["slide Height 0.3", "wait 0"], ["press", "move 690 300", "wait 2", "move 600 300", "release"],
    ["touch-down 1 150 150", "touch-down 2 200 200", "touch-move 2 250 250", "touch-up 2", "touch-up 1"],
    ["drop top.scene"], ["key m", "move 190 190", "click 190 190", "move 220 210", "click 220 210"],
    ["key i"], ["key i"], ["key v"], ["key e"], ["set layout glass"]]


def scenes(printed):
    return re.split(r"^# A scene.*\n", printed, flags=re.M)[1:]


@pytest.mark.parametrize("undo, redo", [("key ctrl+z", "key ctrl+shift+z"), ("key ctrl+z", "key ctrl+y"),
                                        ("use Undo", "use Redo"), ("undo", "redo")])
def test_every_kind_of_change_is_undone_and_redone_as_one_step(phantom_bundle, tmp_path, undo, redo):
    (tmp_path / "top.scene").write_text("camera superior\nperspective 0\n")
    count = len(CHANGES)
    lines = ["print scene", *(line for change in CHANGES for line in (*change, "print scene")),
             *after_each([undo] * count + [redo] * count, "print scene")]
    seen = scenes(play(phantom_bundle, lines, cwd=tmp_path, size="400x600", sanitized=undo == "undo"))
    made, undone, redone = seen[:count + 1], seen[count + 1:-count], seen[-count:]
    assert all(before != after for before, after in zip(made, made[1:]))
    assert undone == made[-2::-1] and redone == made[1:]


def test_what_changes_nothing_is_no_step_and_a_new_change_ends_redo(phantom_bundle):
    lines = ["key l", "use Cortex", "click 2 2", "key ?", "key ?", "undo", "print scene", "undo", "print panel",
             "key b", "redo", "print scene", "print panel"]
    printed = play(phantom_bundle, lines)
    assert printed.all("labels") == ["off", "off"] and printed.last("background") == "light"
    assert {"Nothing to undo", "Nothing to redo"} <= set(printed.all("panel"))


def test_a_pause_parts_the_turns_of_the_wheel(phantom_bundle):
    printed = play(phantom_bundle, ["move 200 200", "wheel 1", "print scene", "wait 1", "wheel 1", "undo", "print scene"])
    assert len(set(scenes(printed))) == 1


def test_a_glide_that_is_under_way_is_undone_whole(phantom_bundle):
    printed = play(phantom_bundle, ["key 5", "wait 0.1", "key ctrl+z", "wait 1", "print scene"], camera="left")
    assert printed.last("camera") == "left"


def test_undo_stops_a_series_that_plays(whole):
    printed = play(whole, ["key space", "wait 0.15", "key ctrl+z", "wait 0.15", "print series"], series=0)
    assert (printed.number("frame"), printed.number("playing")) == (0, 0)


@pytest.mark.parametrize("change, settings", [("key escape", {"area": 1}),
                                              ("set crosshair -40,-60,30", {"slice_zoom": 8, "slice_target": "-40,-60,30"})])
@pytest.mark.parametrize("back", ["undo", "drop before.scene"])
def test_the_slices_keep_the_place_that_is_brought_back(phantom_bundle, tmp_path, change, settings, back):
    settings = {**settings, "slices": "on", "crosshair": "30,20,10"}
    before = play(phantom_bundle, ["print scene"], **settings)
    (tmp_path / "before.scene").write_text(before)
    assert play(phantom_bundle, ["move 1 1", change, back, "print scene"], cwd=tmp_path, **settings) == before


def test_only_the_latest_steps_are_kept(phantom_bundle):
    lines = [*(f"set label-distance {step / 10}" for step in range(1, MOST_STEPS + 6)),
             *["undo"] * (MOST_STEPS + 5), "print scene"]
    assert play(phantom_bundle, lines).number("label-distance") == 0.5


def test_the_selected_parts_own_undo_is_not_undone_in_its_turn(phantom_bundle):
    lines = ["key l", "set select left", "key e", "key ctrl+z", "key escape", "key ctrl+z", "print scene"]
    printed = play(phantom_bundle, lines)
    assert printed.all("node") == [] and printed.last("labels") == "off"
