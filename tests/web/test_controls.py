"""The page under a pointer, keys and fingers."""
import zipfile

import numpy
import pytest
from PIL import Image
from selenium.webdriver import Keys

from comparing import address, assert_alike, native
from programs import view
from scripts import Printed, play


def setting(page, name):
    return Printed(page.settle().script("print scene")).last(name)


def test_a_drag_and_the_wheel_move_the_camera_as_natively(page, brain, bundle):
    page.open(brain).drag((100, 160), (160, 180))
    page.drag((100, 160), (120, 150), "right")
    page.mouse("Wheel", 120, 150, deltaX=0, deltaY=-200)
    page.wait_until("location.hash.includes('zoom')")
    lines = ["move 100 160", "press", "move 160 180", "wait 1", "release", "move 100 160", "press right",
             "move 120 150", "wait 1", "release right", "wheel 2", "print scene"]
    found, expected = Printed(page.settle().script("print scene")), play(bundle, lines, size="320x320")
    for name in ("camera", "target", "zoom"):
        assert found.array(name) == pytest.approx(expected.array(name), abs=0.02)


def test_keys_reach_the_viewer_but_not_from_a_text_field(page, brain):
    page.open(brain).keys("l")
    assert setting(page, "labels") == "on"
    page.use("Camera", "Zoom value")
    page.keys("l")
    assert setting(page, "labels") == "on"


def test_one_finger_turns_and_two_zoom_on_a_phone(page, brain):
    page.resize(360, 640, ratio=1, is_phone=True)
    before = setting(page.open(brain), "camera")
    for kind, *points in (("Start", (150, 170)), ("Move", (190, 170)), ("Move", (230, 170))):
        page.touch(kind, *points)
    page.settle().touch("End")
    assert setting(page, "camera") != before
    for kind, *points in (("Start", (160, 170), (200, 170)), ("Move", (130, 170), (230, 170)),
                          ("Move", (120, 170), (240, 170))):
        page.touch(kind, *points)
    page.settle().touch("End")
    assert float(setting(page, "zoom")) > 1.5


def test_every_section_fits_a_phone_and_has_the_native_controls(page, brain, bundle):
    page.resize(360, 640, is_phone=True)
    page.open(brain).run("document.querySelectorAll('h2 [aria-expanded=false]').forEach((b) => b.click())")
    assert page.settle().run("""return [...document.querySelectorAll("aside *, canvas")]
        .filter((each) => each.getBoundingClientRect().right > 360).length""") == 0
    assert page.run("return [picture.width, picture.height > 300]") == [360, True]
    shown = page.run("""return [document.querySelector("aside").innerText, document.querySelector("footer").textContent,
        ...[...document.querySelectorAll("aside input")].map((each) => each.value)].join(" ")""")
    sections = page.run("return [...document.querySelectorAll('h2')].map((each) => each.textContent)")
    printed = play(bundle, ["window 400 7000 1", *(f"use {name}" for name in sections[2:]), "move 1 1",
                            "print panel"])
    words = set(" ".join(printed.all("panel")).split())
    assert len(words) > 200
    assert words - set(shown.split()) == {"brain.h5", "PDF"}


def test_the_panel_works_by_keyboard_alone(page, brain):
    def tab_to(label):
        for _ in range(80):
            page.keys(Keys.TAB)
            if page.driver.switch_to.active_element == page.control(label):
                return
        pytest.fail(f"Tab never reaches {label}")

    page.open(brain)
    camera = setting(page, "camera")
    tab_to("Camera")
    page.keys(Keys.ENTER)
    tab_to("Zoom")
    for _ in range(3):
        page.settle().keys(Keys.RIGHT)
    assert float(setting(page, "zoom")) > 1.1 and setting(page, "camera") == camera
    page.keys(Keys.TAB, "2,5", Keys.ENTER)
    assert setting(page, "zoom") == "2.5"


def test_rows_switches_and_choices_change_the_scene(page, brain):
    page.open(brain, address(cut="none")).use("Labels and legend", "Legend", "Cortex", "left")
    assert (setting(page, "legend"), setting(page, "hemisphere")) == ("off", "left")
    assert not page.control("Legend").is_selected()
    page.driver.find_element("css selector", "[aria-label=areas] .name").click()
    assert setting(page, "area") != "none"


def test_the_address_is_a_link_to_the_view(page, brain):
    page.open(brain).drag((100, 160), (180, 140))
    page.use("Cortex", "left")
    page.mouse("Moved", 400, 5)
    picture, link = page.picture(), page.run("return location.hash")
    assert "hemisphere=left" in link
    assert_alike(page.open(brain, link).picture(), picture, most=0.001)
    page.run("location.hash = arguments[0]", address(style="ink"))
    page.wait_until("sulcus.script('print scene').includes('style ink')")


def test_a_bad_link_says_so_and_shows_the_opening_scene(page, brain):
    assert page.open(brain, "#zoom=<b>x</b>").state == "live"
    assert "zoom" in page.text("#notice") and "<b>x</b>" in page.text("#notice")
    assert setting(page, "antialias") == "1"


def test_what_is_saved_is_downloaded(page, brain, bundle, tmp_path):
    page.resize(800, 200)
    page.open(brain).use("Clusters", "Save TSV", "Figure", "Save scene", "Save picture")
    view(bundle, "--table", tmp_path / "native.tsv")
    assert page.downloaded(tmp_path, "brain*.tsv").read_text() == (tmp_path / "native.tsv").read_text()
    view(bundle, "--scene", page.downloaded(tmp_path, "brain.scene"), "--size=2000x500",
         "--png", tmp_path / "native.png")
    assert_alike(*(numpy.asarray(Image.open(path).convert("RGB")).astype(int)
                   for path in (page.downloaded(tmp_path, "brain.png"), tmp_path / "native.png")))


def test_a_layout_is_downloaded_with_its_caption(page, brain, tmp_path):
    page.resize(800, 300)
    page.open(brain, address(resolution=40)).use("surface", "Save figure")
    assert "Left lateral" in page.downloaded(tmp_path, "*.svg").read_text()
    assert "≥" in page.downloaded(tmp_path, "*.txt").read_text()


def test_a_folder_of_frames_is_downloaded_as_one_archive(page, brain, tmp_path):
    page.resize(800, 200)
    page.open(brain, address(map="none", series=0)).use("Time series", "Save frames")
    with zipfile.ZipFile(page.downloaded(tmp_path, "*.zip")) as archive:
        assert archive.testzip() is None
        assert [Image.open(archive.open(name)).size for name in archive.namelist()] == [(1000, 250)] * 3


def test_a_dropped_scene_is_shown(page, brain, bundle, tmp_path):
    (tmp_path / "top.scene").write_text("camera 40,30\nantialias 1\n")
    page.open(brain).drop(tmp_path / "top.scene")
    page.wait_until("location.hash")
    assert_alike(page.picture(), native(bundle, camera="40,30"))


def test_a_sliders_drag_is_one_step_to_undo_and_redo(page, brain):
    page.open(brain).use("Picture", "Fog")
    first = setting(page, "fog")
    box = page.control("Fog").rect
    y = box["y"] + box["height"] / 2
    page.mouse("Pressed", box["x"] + 10, y, button="left", buttons=1, clickCount=1)
    for x in (40, 70, box["width"] - 2):
        page.settle().mouse("Moved", box["x"] + x, y, button="left", buttons=1)
    page.mouse("Released", box["x"] + box["width"] - 2, y, button="left", clickCount=1)
    assert setting(page, "fog") == "1" != first
    page.use("Undo")
    assert setting(page, "fog") == first
    page.control("Undo").send_keys(Keys.CONTROL, "z")
    assert setting(page, "fog") == "0" and page.control("Undo").get_attribute("aria-disabled") == "true"
    page.control("Undo").send_keys(Keys.CONTROL, "y")
    page.use("Redo")
    assert setting(page, "fog") == "1"


def test_a_value_that_was_entered_is_undone_without_leaving_its_field(page, brain):
    page.open(brain).use("Extent")
    page.keys("7", Keys.ENTER)  # in place of what the field held
    assert setting(page, "volume") == "0:extent=7"
    page.control("Extent").send_keys(Keys.CONTROL, "z")
    assert page.control("Extent").get_attribute("value") == "auto"


def test_a_field_says_beside_it_why_it_refuses(page, brain):
    page.open(brain)
    for label, words in (("Threshold", "fwe="), ("Height value", "a number from 0")):
        page.control(label).send_keys(Keys.CONTROL, "a", Keys.NULL, "<b>x", Keys.ENTER)
        said = page.settle().run("return arguments[0].parentNode.nextSibling.textContent", page.control(label))
        assert "'<b>x'" in said and words in said
    assert page.run("return document.querySelectorAll('.refusal').length") == 1


def test_a_sign_is_set_to_show_before_a_key_does_its_work(page, brain):
    page.open(brain).run("""const gl = picture.getContext("webgl2"), link = gl.linkProgram;
        gl.linkProgram = (program) => {
            window.opacities = working.getAnimations().flatMap((sign) => [1000, 0].map((time) => {
                sign.currentTime = time;
                return getComputedStyle(working).opacity;
            }));
            link.call(gl, program);
        }""")
    page.keys("i")
    page.wait_until("window.opacities")
    assert page.run("return opacities") == ["1", "0"]
