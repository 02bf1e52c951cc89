"""The real window, under Xvfb, driven by xdotool."""
import ctypes

import pytest
from scipy.ndimage import binary_dilation, binary_erosion

from phantom import PEAKS
from programs import BUILD, flags, picture, refusal, view
from scripts import Printed, play, projected
from windows import eventually, matches, opened, own_display

WIDTH, HEIGHT, PANEL_WIDTH = 400, 360, 300
SETTINGS = {"size": f"{WIDTH}x{HEIGHT}", "antialias": 1, "camera": "superior", "legend": "on"}


@pytest.fixture(scope="module")
def display():
    with own_display(800, 500) as name:
        yield name


def test_a_visit_from_opening_to_a_saved_scene(display, phantom_bundle, tmp_path):
    with opened(display, phantom_bundle, *flags(**SETTINGS), folder=tmp_path) as window:
        window.move(5, 5)
        opening = picture(phantom_bundle, **SETTINGS)
        eventually(lambda: window.shows(opening), "the picture that --png draws")
        panel = window.screenshot()[:, WIDTH:]
        assert panel.shape == (HEIGHT, PANEL_WIDTH, 3) and (panel.min(axis=2) > 200).sum() > 100
        eventually(window.sleeps, "the idle window to sleep")

        window.move(*projected(phantom_bundle, [PEAKS[0][0].scanner], **SETTINGS)[0])
        window.xdotool("click", 1)
        window.move(40, 200)
        window.xdotool("mousedown", 1)
        window.move(40, 100)
        window.xdotool("mouseup", 1)
        window.move(WIDTH + 5, 5)
        window.xdotool("key", "l", "key", "ctrl+s")
        saved = tmp_path / "phantom.scene"
        eventually(saved.exists, "the scene file")
        scene = Printed(saved.read_text())
        assert scene.last("area").endswith("1") and scene.last("labels") == "on"
        assert 30 < scene.array("camera")[1] < 80

        figure = picture(phantom_bundle, "--scene", saved, size=SETTINGS["size"], legend="on")
        assert abs(figure - opening).mean() > 2
        eventually(lambda: window.shows(figure), "the saved scene's picture")
        eventually(window.sleeps, "the window to sleep again")

        window.xdotool("key", "Tab")
        wide = picture(phantom_bundle, "--scene", saved, legend="on",
                       size=f"{WIDTH + PANEL_WIDTH}x{HEIGHT}")
        eventually(lambda: window.shows(wide), "the picture to take the panel's place")
        window.xdotool("key", "ctrl+q")
        assert window.process.wait(60) == 0


def test_a_script_ends_alike_with_and_without_a_window(display, phantom_bundle, tmp_path):
    lines = ["drag 30 30 90 60", "wheel 2", "key n", "use Cortex", "use left", "print scene", "quit"]
    (tmp_path / "script").write_text("\n".join(lines))
    shown = view(phantom_bundle, *flags(**SETTINGS), "--script", tmp_path / "script",
                 env={"DISPLAY": display}).stdout
    assert shown == play(phantom_bundle, lines, **SETTINGS) and "hemisphere left" in shown


def set_dpi(display, dpi):
    """As xrdb would, in the root window's RESOURCE_MANAGER."""
    x11, text = ctypes.CDLL("libX11.so.6"), f"Xft.dpi: {dpi}\n".encode()
    x11.XOpenDisplay.restype, x11.XDefaultRootWindow.restype = ctypes.c_void_p, ctypes.c_ulong
    link = ctypes.c_void_p(x11.XOpenDisplay(display.encode()))
    resource_manager, string = ctypes.c_ulong(23), ctypes.c_ulong(31)
    x11.XChangeProperty(link, ctypes.c_ulong(x11.XDefaultRootWindow(link)), resource_manager, string,
                        8, 0, text, len(text))
    x11.XCloseDisplay(link)


def test_the_window_fits_a_scaled_desktop(display, phantom_bundle):
    set_dpi(display, 144)
    try:
        with opened(display, phantom_bundle) as window:
            assert "720x450" in window.xdotool("getwindowgeometry", window.id)
    finally:
        set_dpi(display, 96)


def test_no_display_is_named_and_png_offered(phantom_bundle):
    line = refusal("view", phantom_bundle)
    assert "no display" in line and "--png" in line


def test_an_old_opengl_is_named_and_png_offered(display, phantom_bundle):
    line = refusal("view", phantom_bundle,
                   env={"DISPLAY": display, "MESA_GL_VERSION_OVERRIDE": "3.1"})
    assert "OpenGL 3.3" in line and "--png" in line


def test_the_window_answers_while_it_bakes_and_escape_stops_that(display, tmp_path):
    (tmp_path / "view").write_bytes((BUILD / "view").read_bytes())
    (tmp_path / "bake").write_text("#!/bin/sh\ntrap 'touch stopped; exit' TERM\necho Working >&2\ntouch started\n"
                                   "while :; do sleep 0.1; done\n")
    for name in ("view", "bake"):
        (tmp_path / name).chmod(0o755)
    with opened(display, tmp_path, folder=tmp_path, program=tmp_path / "view") as window:
        eventually((tmp_path / "started").exists, "the bake to start")
        eventually(lambda: (window.screenshot().min(axis=2) > 200).sum() > 50, "the words of its progress")
        window.xdotool("key", "Escape")
        eventually((tmp_path / "stopped").exists, "the bake to stop")
        assert window.process.poll() is None


# ---- While it is busy ----

ACCENT, WARNING = (112, 168, 240), (244, 150, 130)


def count_of(color, pixels):
    return (abs(pixels - color).max(axis=-1) < 25).sum()


def has_notice(shot):
    """By its bar."""
    return count_of(ACCENT, shot[74, :WIDTH]) >= 4


def has_preview(shot):
    """By the heading of its card."""
    return count_of(WARNING, shot[150:200, 100:300]) > 20


def test_a_marked_preview_stands_in_while_shaders_compile_and_escape_stops_them(display, phantom_bundle):
    settings = {**SETTINGS, "camera": "60,25", "cut": "x=20", "shell": "off", "legend": "off", "map": "none"}
    whole = picture(phantom_bundle, **settings)
    with opened(display, phantom_bundle, *flags(**settings), MESA_SHADER_CACHE_DISABLE="true") as window:
        window.move(WIDTH + 5, 5)
        window.step_until(lambda shot: has_preview(shot) and has_notice(shot), "the preview and the progress")
        window.xdotool("key", "Escape")
        preview = window.step_until(lambda shot: count_of(ACCENT, shot[180:220, 100:300]), "the word that it has stopped")
        window.resume()
        eventually(window.sleeps, "the window to sleep")
        assert has_preview(window.screenshot()) and not has_notice(window.screenshot())

        brain, outline = (abs(image[:, :WIDTH, :3] - whole[0, 0, :3]).max(axis=2) > 8 for image in (whole, preview))
        strays = [(binary_erosion(brain, iterations=3) & ~seen) | (seen & ~binary_dilation(brain, iterations=3))
                  for seen in (outline, outline[:, ::-1])]
        true, mirrored = (stray[:145].sum() + stray[215:].sum() for stray in strays)  # beside the card
        assert true == 0 and mirrored > 200

        window.xdotool("click", 1)
        eventually(lambda: window.shows(whole), "the picture")

        window.xdotool("key", "k")
        window.step_until(has_notice, "the progress of the ink's shaders")
        window.xdotool("key", "Escape")
        window.resume()
        eventually(lambda: matches(window.screenshot()[90:], whole[90:]) and window.sleeps(), "the picture as it was")


def test_the_pointer_is_answered_in_the_middle_of_a_full_frame(display, phantom_bundle):
    settings = {**SETTINGS, "antialias": 4}
    dark, light = (picture(phantom_bundle, background=name, **settings) for name in ("dark", "light"))
    with opened(display, phantom_bundle, *flags(**settings)) as window:
        window.move(WIDTH + 5, 5)
        eventually(lambda: window.shows(dark), "the full picture")
        window.xdotool("key", "b")
        panel = window.step_until(lambda shot: shot[-1, 0].min() > 200, "the first frame on white")[:, WIDTH:]
        idle = window.ticks()
        window.step_until(lambda _: window.ticks() > idle + 3, "the full frame to begin")
        window.move(WIDTH + 110, 62)
        lit = window.step_until(lambda shot: (shot[:, WIDTH:] != panel).any(), "the button to light up")
        assert not matches(lit[90:], light[90:])
        window.resume()
        eventually(lambda: window.shows(light), "the full picture, with no trace of what was dropped")


def test_escape_stops_a_figure_and_leaves_no_file(display, phantom_bundle, tmp_path):
    """Without EGL the app draws in a hidden window's context, as it does with a graphics card."""
    opening = picture(phantom_bundle, **SETTINGS)
    with opened(display, phantom_bundle, *flags(**SETTINGS), folder=tmp_path,
                __EGL_VENDOR_LIBRARY_FILENAMES=tmp_path / "none") as window:
        window.move(WIDTH + 5, 5)
        eventually(lambda: window.shows(opening), "the picture")
        window.xdotool("key", "p")
        window.step_until(has_notice, "the progress of the figure")
        window.xdotool("key", "Escape")
        window.resume()
        eventually(lambda: count_of(WARNING, window.screenshot()[:60, :WIDTH]) > 20, "the word that nothing was saved")
        assert not list(tmp_path.iterdir())
        assert matches(window.screenshot()[90:], opening[90:])


def test_escape_takes_a_turntables_frames_away_again(display, phantom_bundle, tmp_path):
    (tmp_path / "script").write_text("use Figure\nuse Save turntable\n")
    with opened(display, phantom_bundle, *flags(**SETTINGS), "--script", "script", folder=tmp_path) as window:
        eventually(lambda: list(tmp_path.glob("*/frame-*.png")), "the first of 36 frames", pause=0.02)
        window.xdotool("key", "Escape")
        assert window.process.wait(60) == 1
        assert list(tmp_path.iterdir()) == [tmp_path / "script"]
