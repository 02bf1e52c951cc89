"""What `bake web` writes, and what a page does with bad or foreign data."""
import re
import shutil
import urllib.parse

import h5py
import numpy
import pytest

from browser import chromium, pixels
from cohorts import QUICK, copy_subjects
from comparing import address, assert_alike, native
from programs import BUILD, ROOT, bake, refusal

DATA = re.compile(r'(id="data"[^>]*><p>)(.*?)(?=</div>)')


def held_by(path):
    """A page's data, as a file that the native programs open."""
    text = DATA.search(path.read_text())[2].replace("<p>", "").replace("~", "<")
    digits = numpy.frombuffer(text.encode(), "u1").reshape(-1, 5) - ord("(")
    (digits @ 85 ** numpy.arange(4, -1, -1)).astype("<u4").tofile(path.with_suffix(".data"))
    return path.with_suffix(".data")


@pytest.fixture(scope="module")
def viewer(folder):
    bake("web", "-o", folder / "viewer.html")
    return folder / "viewer.html"


# ---- Writing ----

def test_the_same_bundle_gives_the_same_page_without_a_name(folder, bundle, brain, tmp_path):
    shutil.copy(bundle, tmp_path / "Jane Roe.h5")
    (tmp_path / "Roe.scene").write_text("# of Jane Roe\nantialias 1\n")
    bake("web", tmp_path / "Jane Roe.h5", "--scene", tmp_path / "Roe.scene", "-o", tmp_path / "other.html")
    assert (tmp_path / "other.html").read_bytes() == brain.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["Jane Roe.h5", "Roe.scene", "other.html"]


def test_options_leave_things_out(page, bundle, brain, tmp_path):
    bake("web", bundle, "--no-maps", "--no-tracts", "--no-anatomy", "-o", tmp_path / "bare.html")
    for group in (b"/maps/", b"/series/", b"/tracts/", b"/anatomy/"):
        assert group in held_by(brain).read_bytes()
        assert group not in held_by(tmp_path / "bare.html").read_bytes()
    assert page.open(tmp_path / "bare.html", address(slices="on")).state == "live"
    assert page.text("#notice") == ""


def test_it_warns_of_a_face_unless_the_anatomy_is_left_out(small, tmp_path):
    bake(small / "subject", *QUICK, "--keep-head", "-o", tmp_path / "head.h5")
    words = ("web", tmp_path / "head.h5", "-o", tmp_path / "head.html")
    assert "may show the face" in bake(*words).stderr
    assert "warning" not in bake(*words, "--no-anatomy").stderr


def test_it_refuses_to_lose_a_file_or_to_hold_a_bad_scene(bundle, tmp_path):
    assert "is not a page" in refusal("bake", "web", bundle, "-o", bundle)
    (tmp_path / "bad.scene").write_text("zoom much\n")
    assert "zoom" in bake("web", bundle, "--scene", tmp_path / "bad.scene", "-o", tmp_path / "x.html",
                          status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bad.scene"]


def test_without_the_program_it_says_what_to_run(tmp_path):
    alone = shutil.copy(BUILD / "bake", tmp_path)
    assert "make web" in refusal(alone, "web", "-o", tmp_path / "x.html")


def test_a_batch_links_each_subjects_page(page, small, tmp_path):
    subjects = copy_subjects(small, tmp_path / "subjects", ["report", "a #2"])
    bake("batch", subjects, *QUICK, "--web", "--pictures=off", "-o", tmp_path / "out")
    links = re.findall(r'href="(web/[^"]*)"', (tmp_path / "out/report.html").read_text())
    assert sorted(map(urllib.parse.unquote, links)) == ["web/a #2.html", "web/report.html"]
    assert page.open(tmp_path / "out/web/a #2.html").state == "live"


# ---- Keeping to itself ----

def test_it_asks_for_nothing_and_may_not(page, brain):
    assert page.open(brain).run("return performance.getEntriesByType('resource').length") == 0
    assert "default-src 'none'" in page.run("return document.querySelector('meta[http-equiv]').content")
    assert page.run("return fetch('data:,x').then(() => 'fetched', () => 'refused')") == "refused"
    assert "Content Security Policy" in page.complaints()[0]


def test_a_title_stays_text(page, small, tmp_path):
    title = "</script><img id=planted src=x>\"'&amp;"
    bake(small / "subject", *QUICK, "--space=subject", "--map", small / "spm/spmT_0001.nii",
         "--title", title, "-o", tmp_path / "odd.h5")
    (tmp_path / "odd.scene").write_text(f"title {title}\n")
    bake("web", tmp_path / "odd.h5", "--scene", tmp_path / "odd.scene", "-o", tmp_path / "<i>.html")
    assert title in page.open(tmp_path / "<i>.html").text("aside") and page.text("aside h1") == "<i>.html"
    assert f"title {title}" in page.script("print scene")
    assert page.run("return document.querySelector('#planted')") is None


def test_it_carries_the_notices(page, viewer):
    notices = page.open(viewer).text("#notices")
    assert all(word in notices for word in ("Apache License", "Yann Collet", "Sean Barrett", "Recep Aslantas",
                                            "The Emscripten Authors", "Rich Felker"))


# ---- Without a live picture ----

def assert_shows_still(page, bundle):
    screen = pixels(page.screenshot())
    left = (screen.shape[1] - 320) // 2
    expected = native(bundle, (1024, 1024)).reshape(16, 64, 16, 64, 3).mean(axis=(1, 3))
    found = screen[:, left:left + 320].reshape(16, 20, 16, 20, 3).mean(axis=(1, 3))
    assert numpy.abs(found - expected)[5:].max() < 8 < expected[5:].std()


def test_without_scripts_it_shows_the_picture(page, brain, bundle):
    page.devtools("Emulation.setScriptExecutionDisabled", value=True)
    try:
        page.go(brain.as_uri())
        assert_shows_still(page, bundle)
        assert "needs scripts" in page.text("#notice")
    finally:
        page.devtools("Emulation.setScriptExecutionDisabled", value=False)


def test_without_webgl_it_shows_the_picture(display, brain, bundle):
    with chromium(display, "--disable-webgl2", "--disable-3d-apis") as page:
        page.resize(320, 320)
        assert "no WebGL2" in page.open(brain).text("#notice")
        assert_shows_still(page, bundle)


def with_changed_data(text, change):
    return DATA.sub(lambda found: found[1] + change(found[2]), text)


@pytest.mark.parametrize("damage, words", [
    (lambda text: text[:-20000], "cut short"),
    (lambda text: text[:text.rindex("<div hidden")], "cut short"),
    (lambda text: text[:text.index('id="program"') + 1000], "damaged"),
    (lambda text: re.sub(r'(id="program"[^>]*><p>).....', r"\g<1>00000", text), "damaged"),
    (lambda text: with_changed_data(text, lambda data: data[:500] + "00000" + data[505:]), "list of datasets"),
    (lambda text: with_changed_data(text, lambda data: data[:-20000] + re.sub("(<p>)|.", lambda found: found[1] or "0", data[-20000:])), "checksum"),
])
def test_a_damaged_page_says_so(page, brain, tmp_path, damage, words):
    (tmp_path / "bad.html").write_text(damage(brain.read_text()))
    assert page.open(tmp_path / "bad.html").state == "still"
    assert words in page.text("#notice")


def test_a_part_is_unpacked_only_when_it_is_first_shown(page, brain, tmp_path):
    """So there are places in the data whose damage goes unnoticed until then."""
    def is_noticed_late(tenths):
        def damage(data):
            at = len(data) * tenths // 10
            return data[:at] + re.sub("(<p>)|.", lambda found: found[1] or "0", data[at:at + 100]) + data[at + 100:]
        (tmp_path / "bad.html").write_text(with_changed_data(brain.read_text(), damage))
        return (page.open(tmp_path / "bad.html", address(cut="none")).state == "live"
                and "checksum" in page.open(tmp_path / "bad.html", address(explode=1)).text("#notice"))
    assert any(map(is_noticed_late, range(1, 10)))


# ---- The page without data ----

def drop_and_open(page, path):
    page.drop(path)
    page.wait_until("document.title.startsWith(arguments[0])", path.name)


def test_it_opens_plain_packed_and_released_bundles(page, viewer, bundle, tmp_path):
    bake("pack", bundle, "-o", tmp_path / "packed.h5")
    assert page.open(viewer).state == "empty"
    for path in (bundle, ROOT / "tests/released/1/bundle.h5", tmp_path / "packed.h5"):
        drop_and_open(page, path)
        assert_alike(page.picture(), native(path, antialias=2), most=0.001)


def test_it_refuses_other_files_and_goes_on(page, viewer, bundle, tmp_path):
    (tmp_path / "short.h5").write_bytes(bundle.read_bytes()[:50000])
    (tmp_path / "empty.h5").write_bytes(b"")
    with h5py.File(bundle) as source, h5py.File(tmp_path / "rewritten.h5", "w") as copy:
        copy.attrs.update(source.attrs)
        for name in source:
            source.copy(name, copy)
    page.open(viewer)
    for name, words in (("short", "cut short"), ("empty", "is empty"), ("rewritten", "sulcus-bake pack")):
        page.drop(tmp_path / f"{name}.h5")
        page.wait_until("notice.textContent.includes(arguments[0])", words)
    bake("pack", tmp_path / "rewritten.h5", "-o", tmp_path / "mended.h5")
    drop_and_open(page, tmp_path / "mended.h5")
    assert (page.settle().state, page.text("#notice")) == ("live", "")
