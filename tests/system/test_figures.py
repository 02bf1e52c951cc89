"""The viewer's command line, its figures, its legend and its scene files."""
import os
import re
import subprocess
import sys

import numpy
import pytest
from PIL import Image, ImageDraw, ImageFont

from phantom import CONTRASTS, PEAKS, write_map
from programs import BUILD, ROOT, bake, flags, picture, refusal, view
from scripts import Printed, pixels_of, play, projected, spaced

PLAIN = {"size": "120x100", "antialias": 1, "legend": "off"}


def inside(pixels, box, margin=0):
    x, y, width, height = box
    return pixels[max(int(y - margin), 0):int(y + height + margin) + 1,
                  max(int(x - margin), 0):int(x + width + margin) + 1]


# ---- The command line ----

def test_help_and_version_need_no_bundle():
    assert "--cortex-opacity" in view("--help").stdout and "--png" in view("-h").stdout
    assert re.fullmatch(r"sulcus-view \d+\.\d+\.\d+\n", view("--version").stdout)


@pytest.mark.parametrize("words, expected", [
    (["--camra", "left"], "did you mean --camera?"),
    (["--cortex-opac", "1"], "did you mean --cortex-opacity?"),
    (["--hemisphere", "rihgt"], "both, left or right (did you mean right?)"),
    (["--camera", "top"], "superior, inferior, lateral, medial, auto or YAW,PITCH"),
    (["--cortex-opacity", "2"], "from 0 to 1"),
    (["--labels"], "on or off"),
    (["--size", "100"], "WIDTHxHEIGHT"),
    (["--size", "100000x100"], "8 to 20000"),
    (["--turntable"], "--png"),
    (["--animate", "inflate=0:3", "--png", "x.png"], "from 0 to 1"),
    (["--animate", "labels=off:on", "--png", "x.png"], "not a number"),
    (["second.h5"], "one bundle")])
def test_wrong_usage_gets_the_valid_values_or_the_likely_name(phantom_bundle, words, expected):
    assert expected in refusal("view", phantom_bundle, *words, status=2)


def test_a_figure_that_cannot_be_written_is_named(phantom_bundle, tmp_path):
    path = tmp_path / "missing/figure.png"
    assert str(path) in refusal("view", phantom_bundle, *flags(**PLAIN), "--png", path)


def test_the_benchmark_prints_its_median_last(phantom_bundle):
    assert float(view(phantom_bundle, *flags(**PLAIN), "--benchmark", 3).stdout.split()[-1]) > 0


def test_the_manual_lists_every_setting_and_script_command():
    page = subprocess.run([sys.executable, ROOT / "tools/settings_page.py", BUILD / "view"],
                          capture_output=True, text=True, check=True).stdout
    assert page == (ROOT / "docs/settings.md").read_text(), "run make docs"
    commands = re.findall(r'\{"([a-z-]+)", "[^"]*", \w+, run_', (ROOT / "view/app/script.c").read_text())
    manual = (ROOT / "docs/scripts.md").read_text()
    assert len(commands) > 20 and [name for name in commands if f"`{name}" not in manual] == []


# ---- Scene files ----

def test_a_saved_scene_gives_the_same_picture_and_the_same_text(phantom_bundle, tmp_path):
    lines = ["key n", "drag 20 20 47 31", "move 150 220", "wheel 2", "hold ctrl", "drag 200 200 215 190",
             "hold none", "key m", "click 210 190", "key l", "key b", "key ctrl+s", "png seen.png"]
    play(phantom_bundle, lines, cwd=tmp_path)
    saved = tmp_path / "phantom.scene"
    assert Printed(saved.read_text()).last("ruler") == "peak"
    assert view(phantom_bundle, "--scene", saved, "--print-scene").stdout == saved.read_text()
    again = picture(phantom_bundle, "--scene", saved, legend="on")
    assert (again == pixels_of(tmp_path / "seen.png")).all()


@pytest.mark.parametrize("content", [
    b"camera left\ncut z=20\nfog 0.5\n",
    "\ufeff# Figure 2\r\n\r\n  camera\tleft \r\ncut = z=20\r\nfog: 0.5".encode("utf-16-le"),
    b"--camera=left\n--cut 'z=20'\n--fog \"0.5\"\n"])
def test_a_scene_file_is_read_as_people_write_it_and_flags_win(phantom_bundle, tmp_path, content):
    (tmp_path / "scene").write_bytes(content)
    printed = Printed(view(phantom_bundle, "--fog", 0.25, "--scene", tmp_path / "scene", "--print-scene").stdout)
    assert [printed.last(name) for name in ("camera", "cut", "fog")] == ["left", "z=20", "0.25"]


def test_a_wrong_line_of_a_scene_file_is_named(phantom_bundle, tmp_path):
    (tmp_path / "scene").write_text("camera left\nzooom 2\n")
    message = refusal("view", phantom_bundle, "--scene", tmp_path / "scene", "--print-scene")
    assert "scene: line 2: zooom" in message and "did you mean zoom?" in message
    (tmp_path / "scene").write_text("")
    assert "is empty" in refusal("view", phantom_bundle, "--scene", tmp_path / "scene", "--print-scene")


# ---- The legend ----

@pytest.mark.parametrize("camera, left, top", [("superior", "L", "A"), ("inferior", "R", "A"), ("anterior", "R", "S"),
                                               ("posterior", "L", "S"), ("left", "A", "S"), ("right", "P", "S")])
def test_the_orientation_letters_stand_where_their_sides_are(phantom_bundle, camera, left, top):
    letters = {text: box for text, box in play(phantom_bundle, ["print text"], camera=camera).texts().items() if len(text) == 1}
    assert set(letters) & set("LR") == {"left": {"L"}, "right": {"R"}}.get(camera, {"L", "R"})
    assert min(letters, key=lambda text: letters[text][0]) == left
    assert min(letters, key=lambda text: letters[text][1]) == top


def test_left_or_right_is_marked_from_every_side(phantom_bundle):
    lines = [line for yaw in range(-180, 180, 15) for pitch in range(-80, 81, 20)
             for line in (f"set camera {yaw},{pitch}", "print window", "print text")]
    views = play(phantom_bundle, lines).split("picture ")[1:]
    assert len(views) == len(lines) / 3
    for printed in views:
        assert {"L", "R"} & set(Printed(printed).texts())


def test_each_map_has_a_bar_from_its_threshold_to_its_peak(phantom_bundle):
    both = play(phantom_bundle, ["print text"], map="0,1").texts()
    first, second = (both[name] for name in CONTRASTS)
    assert first[0] + first[2] < second[0] and first[1] > both["I"][1], "side by side, under the brain"
    view_of = {"size": "800x800", "zoom": 0.2}
    texts = play(phantom_bundle, ["print text"], **view_of).texts()
    assert {"3.31", "−3.31", "9.00"} <= set(texts) and "|T| ≥ 3.31, uncorrected p < 0.001 in each tail" in " ".join(texts)
    pixels = picture(phantom_bundle, legend="on", **view_of)
    for text, sign in (("3.31", 1), ("−3.31", -1)):
        x, y, width, _ = texts[text]
        red, _, blue, _ = pixels[int(y) - 9, int(x + width / 2)]
        assert sign * (red - blue) > 100


def test_the_legend_is_legible_over_a_magnified_brain(phantom_bundle):
    view_of = {"zoom": 5, "cut": "none", "camera": "left"}
    texts = play(phantom_bundle, ["print text"], **view_of).texts()
    bare, backed = (picture(phantom_bundle, legend=legend, **view_of)[..., 1] for legend in ("off", "on"))
    for text in (CONTRASTS[0], "L"):
        assert numpy.median(inside(backed, texts[text], 4)) < 0.6 * numpy.median(inside(bare, texts[text], 4))


def test_text_from_a_bundle_is_drawn_as_typed(tmp_path):
    name = "%s%n ##1 ###2 é Žß μ"
    write_map(tmp_path / "spmT_0001.nii", PEAKS[0], name)
    bundle = tmp_path / "%s ##é.h5"
    bake("--spm", tmp_path, "-o", bundle)
    printed = play(bundle, ["print text", "print panel", "screenshot shot.png"], cwd=tmp_path, size="720x720", zoom=0.2, sanitized=True)
    assert bundle.name in printed.all("panel") and f"{name}: 3 areas" in printed.all("panel")

    # The letters on the screen are those that another engine draws from the same font.
    font_path = re.search(r"FONT \?= (.*)", (ROOT / "Makefile").read_text())[1]
    font = ImageFont.truetype(font_path, 128, layout_engine=ImageFont.Layout.BASIC)
    box = printed.texts()[name]
    drawn = inside(pixels_of(tmp_path / "shot.png"), box)[..., 1]

    def likeness(text):
        page = Image.new("L", (10 * drawn.shape[1], 150))
        x = 0
        for letter in text:
            ImageDraw.Draw(page).text((x, 0), letter, 255, font)
            x += font.getlength(letter)
        columns = numpy.asarray(page.reduce(10)).sum(axis=0)
        return max(numpy.corrcoef(numpy.roll(columns, shift), drawn.sum(axis=0))[0, 1] for shift in (-1, 0, 1))

    assert likeness(name) > 0.8 > likeness(name.replace("##1 ", ""))
    accent = font.getlength(name[:name.index("é")]) / 10
    top, bottom = (inside(drawn, (accent + 1, y, 5, 1)).max() for y in (2, 7))
    assert top > 100 and bottom > 100, "the e has its accent"


# ---- Figures ----

def test_a_figure_eight_thousand_pixels_wide_is_whole(phantom_bundle):
    view_of = {"camera": "left", "cut": "none", "map": "none", "zoom": 40, "background": "light"}
    wide = picture(phantom_bundle, size="8000x200", **view_of)[..., :3]
    assert wide.shape == (200, 8000, 3)
    middle = picture(phantom_bundle, size="3000x200", **view_of)[..., :3]
    differences = abs(wide[:, 2500:5500] - middle).max(axis=2)
    assert middle.std() > 10 and (differences > 8).mean(axis=0).max() < 0.1, "a seam at a tile's edge"


def test_text_and_lines_scale_with_the_figure(phantom_bundle):
    marks = {"legend": "on", "labels": "on", "area": 1, "ruler": "depth", "camera": "right", "cut": "none"}
    small, large = (picture(phantom_bundle, size=size, **marks) for size in ("720x720", "1440x1440"))
    texts, large_texts = (play(phantom_bundle, ["print text"], size=size, **marks).texts() for size in ("720x720", "1440x1440"))
    assert len(texts) > 12
    for text, box in texts.items():
        assert large_texts[text] == pytest.approx(2 * box, abs=0.1)
    shrunk = large.reshape(720, 2, 720, 2, 4).mean(axis=(1, 3))
    title = texts[CONTRASTS[0]]
    assert inside(shrunk, title, 2).mean() == pytest.approx(inside(small, title, 2).mean(), rel=0.1)
    assert abs(shrunk - small).mean() < 1.5


@pytest.mark.parametrize("scale, size", [(1.5, (401, 333)), (2, (317, 405))])
def test_a_fine_framebuffer_shows_the_figure_of_its_own_size(phantom_bundle, tmp_path, scale, size):
    view_of = {"labels": "on", "legend": "on", "camera": "superior", "cut": "z=60", "paint": "off"}
    window = f"window {spaced(size)} {scale}"
    place, = projected(phantom_bundle, [PEAKS[0][1].scanner], before=[window], **view_of)
    lines = [window, f"click {spaced(place)}", f"move {size[0] + 5} 5", "screenshot shot.png", "print areas", "print window"]
    printed = play(phantom_bundle, lines, cwd=tmp_path, **view_of)
    assert printed.number("value") == PEAKS[0][1].value
    width, height = printed.array("picture").astype(int)
    assert (width, height) == pytest.approx(scale * numpy.array(size), abs=0.5)
    figure = picture(phantom_bundle, size=f"{width}x{height}", area=printed.last("area"), **view_of)
    assert abs(pixels_of(tmp_path / "shot.png")[:, :width] - figure).max() <= 2


def test_a_transparent_figure_on_white_is_the_light_one(phantom_bundle):
    marks = {"legend": "on", "labels": "on", "cortex_opacity": 1}
    clear = picture(phantom_bundle, background="transparent", **marks)
    assert clear[0, 0, 3] == 0 and clear[220, 200, 3] == 255
    alpha = clear[..., 3:] / 255
    on_white = clear[..., :3] * alpha + 255 * (1 - alpha)
    assert abs(on_white - picture(phantom_bundle, background="light", **marks)[..., :3]).max() < 6


def test_one_bit_and_resolution_are_in_the_file(phantom_bundle, tmp_path):
    view(phantom_bundle, *flags(**{**PLAIN, "size": "101x99"}), "--one-bit", "--dpi", 600, "--png", tmp_path / "bit.png", sanitized=True)
    image = Image.open(tmp_path / "bit.png")
    assert image.mode == "1" and image.info["dpi"] == pytest.approx((600, 600), abs=0.1)
    luma = picture(phantom_bundle, size="101x99")[..., :3] @ [0.2126, 0.7152, 0.0722]
    assert (numpy.asarray(image) == (luma > 128))[abs(luma - 128) > 2].all()


def test_a_sheet_holds_the_six_named_views(phantom_bundle):
    view_of = {"cut": "none", "map": "none"}
    sheet = picture(phantom_bundle, "--sheet", size="600x400", **view_of)
    for row, names in enumerate([("left", "anterior", "superior"), ("right", "posterior", "inferior")]):
        for column, name in enumerate(names):
            cell = sheet[200 * row:, 200 * column:][:200, :200]
            alone = picture(phantom_bundle, size="200x200", camera=name, **view_of)
            assert (cell[30:] == alone[30:]).all() and (cell[:30] != alone[:30]).any()


def test_a_turntable_is_numbered_frames_of_one_turn(phantom_bundle, tmp_path):
    view(phantom_bundle, *flags(**PLAIN, camera="anterior", frames=4, zoom=1), "--turntable", "--png", tmp_path / "%d turn.png")
    assert sorted(os.listdir(tmp_path)) == [f"%d turn-000{number}.png" for number in range(4)]
    for number, camera in ((1, "left"), (2, "posterior")):
        assert (pixels_of(tmp_path / f"%d turn-000{number}.png") == picture(phantom_bundle, **PLAIN, camera=camera, zoom=1)).all()


def test_a_page_turns_at_a_zoom_of_its_own_too(phantom_bundle, tmp_path):
    (tmp_path / "own.layout").write_text("panel scene\n")
    view(phantom_bundle, *flags(layout=tmp_path / "own.layout", size="80x80", antialias=1, map="none", frames=2, zoom=1),
         "--turntable", "--png", tmp_path / "turn.png")
    assert (pixels_of(tmp_path / "turn-0000.png") != pixels_of(tmp_path / "turn-0001.png")).any()


def test_a_setting_can_be_animated(phantom_bundle, tmp_path):
    view(phantom_bundle, *flags(**PLAIN, cut="none", camera="left", animate="inflate=0:1", frames=3), "--png", tmp_path / "f.png")
    assert (pixels_of(tmp_path / "f-0001.png") == picture(phantom_bundle, **PLAIN, cut="none", camera="left", inflate=0.5)).all()


def test_saving_from_the_window_overwrites_nothing(phantom_bundle, tmp_path):
    (tmp_path / "phantom.png").write_text("precious")
    play(phantom_bundle, ["use Figure", "use Transparent", "use Save picture"], cwd=tmp_path, size="2000x300")
    assert (tmp_path / "phantom.png").read_text() == "precious"
    saved = Image.open(tmp_path / "phantom-2.png")
    assert saved.size == (2000, 300) and saved.getpixel((0, 0))[3] == 0
