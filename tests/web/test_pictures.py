"""The page draws what the native viewer draws."""
import subprocess
import sys

import numpy
import pytest

from browser import firefox
from cohorts import QUICK
from comparing import address, assert_alike, native, share_that_differs
from programs import ROOT, bake, view
from scripts import Printed, play

BARE = {"cut": "none", "camera": "left"}

SCENES = {
    "opening": {},
    "paint": {**BARE, "cortex_opacity": 1, "paint": "on", "tracts": "none"},
    "regions and labels": {**BARE, "map": "none", "cortex_color": "regions", "labels": "on"},
    "inflated": {**BARE, "inflate": 1, "hemisphere": "left"},
    "corner": {"corner": "0,0,0", "cut": "none", "cap_anatomy": 1},
    "live threshold": {"threshold": 5, "area": 1},
    "volume": {"style": "volume"},
    "ink": {"style": "ink"},
    "slices": {"slices": "on"},
    "series": {"map": "none", "series": 0, "series_frame": 1},
    "explosion": {"explode": 0.6, "cut": "none"},
    "fibres, objects and points": {**BARE, "cortex_opacity": 0.15, "map": "none", "series": "none"},
    "layout": {"layout": "summary"},
    "default quality": {"antialias": "auto"},
    "ruler": {"area": 1, "ruler": "depth"},
    "slabs": {"explode": 1, "slabs": 4, "cut": "none"},
    "iso-surface": {"volume": "0:mode=iso"},
    "faded paint and borders": {**BARE, "below_threshold": "fade", "borders": "on", "paint": "on", "cortex_opacity": 1},
    "fibres' ends in a zone": {"fiber_zone": "box=3,-10,10,30", "fiber_show": "ends", "cut": "none"},
    "stereo, supersampled": {"anaglyph": "on", "antialias": 2},
}


def texts_of(printed):
    return [text.split(maxsplit=4)[4] for text in printed.all("text")]


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_has_the_native_pixels(page, brain, bundle, name):
    page.open(brain, address(**SCENES[name]))
    assert (page.state, page.text("#notice")) == ("live", "")
    assert_alike(page.picture(), native(bundle, **SCENES[name]))


def test_the_scalp_has_the_native_pixels(page, small, tmp_path):
    bake(small / "subject", *QUICK, "--keep-head", "-o", tmp_path / "head.h5")
    bake("web", tmp_path / "head.h5", "-o", tmp_path / "head.html")
    assert_alike(page.open(tmp_path / "head.html", address(head="on")).picture(), native(tmp_path / "head.h5", head="on"))


@pytest.fixture(scope="module")
def warped(folder):
    """A subject with a warp, flat maps and values on vertices, and its page."""
    subprocess.run([sys.executable, ROOT / "tests/fuzz/todays_bundle.py", folder / "warped.h5"], check=True)
    bake("web", folder / "warped.h5", "-o", folder / "warped.html")
    return folder / "warped.h5", folder / "warped.html"


@pytest.mark.parametrize("settings", [{**BARE, "map": 2}, {**BARE, "map": 2, "flatten": 1}, {"map": 0, "slices": "on"}],
                         ids=["values on vertices", "flat map", "warp"])
def test_a_warped_subject_has_the_native_pixels_and_readout(page, warped, settings):
    bundle, path = warped
    assert_alike(page.open(path, address(**settings)).picture(), native(bundle, **settings))
    lines = ["move 110 150", "print text"]
    assert texts_of(Printed(page.script(*lines))) == texts_of(play(bundle, lines, size="320x320", **settings))


def test_the_first_picture_compiles_only_what_was_begun_ahead(page, brain):
    with page.running_first("""
        const gl = WebGL2RenderingContext.prototype, link = gl.linkProgram, upload = gl.bufferData;
        window.links = {ahead: 0, later: 0};
        gl.linkProgram = function (...words) { links[window.hasData ? "later" : "ahead"]++; link.apply(this, words); };
        gl.bufferData = function (...words) { window.hasData = true; upload.apply(this, words); };"""):
        links = page.open(brain).run("return links")
    assert links["ahead"] > 2 and links["later"] == 1  # that of the text over the picture


def test_maps_show_without_any_extension_of_webgl(page, brain, bundle):
    with page.running_first("WebGL2RenderingContext.prototype.getExtension = () => null"):
        assert_alike(page.open(brain, address(slices="on")).picture(), native(bundle, slices="on"))


def test_six_maps_fit_the_sixteen_texture_units_of_a_phone(page, bundle, small, tmp_path):
    bake(bundle, *["--map", small / "spm/spmT_0001.nii"] * 5, "-o", tmp_path / "many.h5")
    bake("web", tmp_path / "many.h5", "-o", tmp_path / "many.html")
    with page.running_first("""
        const gl = WebGL2RenderingContext.prototype, use = gl.useProgram;
        window.mostSamplers = 0;
        gl.useProgram = function (program) {
            use.call(this, program);
            const uniforms = Array.from({length: this.getProgramParameter(program, this.ACTIVE_UNIFORMS)}, (_, n) => this.getActiveUniform(program, n));
            const samplers = uniforms.filter(({type}) => [this.SAMPLER_2D, this.SAMPLER_3D, this.UNSIGNED_INT_SAMPLER_3D].includes(type));
            mostSamplers = Math.max(mostSamplers, samplers.reduce((sum, {size}) => sum + size, 0));
        };"""):
        page.open(tmp_path / "many.html", address(map="0,1,2,3,4,5", cut="z=30", tracts="none", context="none")).picture()
        assert 6 < page.run("return mostSamplers") <= 16


def test_a_canvas_is_no_larger_than_the_graphics_allow(page, brain):
    page.resize(200, 150, ratio=3)
    with page.running_first("""
        const gl = WebGL2RenderingContext.prototype, get = gl.getParameter;
        gl.getParameter = function (name) { return name === this.MAX_TEXTURE_SIZE ? 400 : get.call(this, name); };"""):
        page.open(brain).wait_until("picture.width === 400 && picture.height === 300")
        assert page.picture().std() > 10


def test_the_comparison_sees_a_small_turn(bundle):
    assert share_that_differs(native(bundle, camera="90,0"), native(bundle, camera="93,0")) > 0.01


def test_a_resized_page_is_drawn_anew(page, brain, bundle):
    page.open(brain).resize(400, 250)
    page.wait_until("picture.width === 400")
    assert_alike(page.picture(), native(bundle, (400, 250)))


def test_a_high_pixel_ratio_has_every_pixel(page, brain, bundle):
    page.resize(200, 200, ratio=2)
    assert_alike(page.open(brain).picture(), native(bundle, (200, 200), ratio=2))


def test_a_lost_context_comes_back_with_its_scene(page, brain, bundle):
    page.open(brain).script("set camera left")
    page.settle().run("window.loser = picture.getContext('webgl2').getExtension('WEBGL_lose_context');"
                      "loser.loseContext()")
    page.wait_until("notice.textContent.includes('graphics')")
    page.run("loser.restoreContext()")
    assert_alike(page.picture(), native(bundle, camera="left"))
    page.complaints()


def test_the_real_subject_can_be_mailed_and_reads_as_natively(page, ecog, tmp_path):
    bundle, path = ecog
    assert path.stat().st_size < 15e6
    settings = {"slices": "on", "map": "0,1", "threshold": "p=0.0001"}
    page.resize(480, 400)
    assert_alike(page.open(path, address(**settings)).picture(), native(bundle, (480, 400), **settings))
    lines = [line for place in ("150 150", "200 220", "120 240")
             for line in (f"move {place}", f"click {place}", "print text", "print slices")]
    found, expected = Printed(page.script(*lines)), play(bundle, lines, size="480x400", **settings)
    assert texts_of(found) == texts_of(expected)
    assert numpy.allclose(found.arrays("crosshair"), expected.arrays("crosshair"), atol=0.005)
    page.use("Clusters", "Save TSV")
    view(bundle, "--map=0,1", "--threshold=p=0.0001", "--table", tmp_path / "native.tsv")
    assert page.downloaded(tmp_path, "ecog*.tsv").read_text() == (tmp_path / "native.tsv").read_text()


def test_firefox_draws_it_and_takes_keys(display, brain, bundle, tmp_path):
    bake("web", "-o", tmp_path / "viewer.html")
    with firefox(display, tmp_path) as page:
        assert page.open(tmp_path / "viewer.html").state == "empty"
        assert page.open(brain, address(slices="on")).state == "live"
        size = page.picture().shape[1::-1]
        assert_alike(page.picture(), native(bundle, size, slices="on"))
        page.act("key", {"type": "keyDown", "value": "l"}, {"type": "keyUp", "value": "l"})
        page.wait_until("location.hash.includes('labels=on')")
