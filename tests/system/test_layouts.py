"""Pages: the named layouts and a user's own, as files and in the window."""
import base64
import io
import itertools
import re
import subprocess
from xml.etree import ElementTree

import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from PIL import Image
from scipy import ndimage

from phantom import CONTRASTS, MAP_SHAPE, MNI_FROM_MAP_VOXEL, PEAKS, voxel_centers
from programs import bake, flags, refusal, view
from scripts import after_each, pixels_of, play

SVG = "{http://www.w3.org/2000/svg}"
QUICK = flags(resolution=70, antialias=1)
TITLE = "T < 3 & \"x\" isn't </text> (100%) é"
SIDES, NOISE = 0, 1  # the maps of `marked`


@pytest.fixture(scope="session")
def marked(once, phantom):
    """The front of the brain is positive on the right and negative on the left; and smooth noise."""
    def make(path):
        x, y, _ = voxel_centers(MAP_SHAPE, MNI_FROM_MAP_VOXEL).T
        sides = (numpy.sign(x) * (5 + y / 40) * (y > -10) * (y < 72) * (abs(x) < 70)).reshape(MAP_SHAPE)
        sides[:, :, :10] = sides[:, :, -4:] = 0
        noise = ndimage.gaussian_filter(numpy.random.default_rng(3).normal(size=MAP_SHAPE), 1.5)
        words = []
        for name, values in (("sides", sides), ("noise", noise / noise.std())):
            nibabel.Nifti1Image(values.astype("f4"), MNI_FROM_MAP_VOXEL).to_filename(path.parent / f"{name}.nii")
            words += ["--map", path.parent / f"{name}.nii"]
        bake(phantom / "subject", *words, "--space=mni", "--kind=z", "--threshold=3", "--ao-samples=16", "-o", path)
    return once("marked.h5", make)


def draw(bundle, path, *words, **settings):
    return view(bundle, *QUICK, *flags(**settings), *words, "--figure", path).stdout


def read_svg(path):
    """Each picture with its box, and each text with its anchor."""
    root = ElementTree.parse(path).getroot()
    pictures = []
    for each in root.iter(SVG + "image"):
        data = base64.b64decode(each.get("{http://www.w3.org/1999/xlink}href").split(",")[1])
        pictures.append((pixels_of(io.BytesIO(data)), [float(each.get(key)) for key in ("x", "y", "width", "height")]))
    return pictures, [(each.text, float(each.get("x")), float(each.get("y"))) for each in root.iter(SVG + "text")]


def warm_and_cool(pixels):
    """The columns of such pixels, as shares of the width."""
    lean = (pixels[..., 0] - pixels[..., 2]) * (pixels[..., 3] > 200)
    return [numpy.nonzero(mask)[1] / pixels.shape[1] for mask in (lean > 60, lean < -60)]


EVERY_PANEL = """panel surface
views lateral,medial,dorsal,ventral,anterior
row
panel glass
row
panel slices
levels 10
panel slices
slice-axis y
levels 20
panel slices
slice-axis x
levels -30,30
columns 1
panel scene
camera 0,30
cut none
"""


@pytest.mark.parametrize("convention", ["neurological", "radiological"])
def test_every_view_has_the_marker_on_the_side_that_its_marks_say(marked, tmp_path, convention):
    (tmp_path / "all.layout").write_text(EVERY_PANEL)
    draw(marked, tmp_path / "all.svg", layout=tmp_path / "all.layout", convention=convention)
    pictures, texts = read_svg(tmp_path / "all.svg")
    assert len(pictures) == 7 + 3 + 4 + 1
    left_letters = []
    for pixels, (x, y, width, height) in pictures:
        warm, cool = warm_and_cool(pixels)
        beside = [(at_x, at_y, text) for text, at_x, at_y in texts if x <= at_x <= x + width]
        letters = [text for _, at_y, text in sorted(beside) if abs(at_y - y) < 5 and text in "LRAP"]
        label = min(((at_y, text) for _, at_y, text in beside if at_y > y + height), default=(0, ""))[1]
        left_letters += letters[:1]
        if set(letters) == {"L", "R"}:
            assert (warm.mean() > cool.mean() + 0.2) == (letters[1] == "R"), label
            assert abs(warm.mean() - cool.mean()) > 0.2
            continue
        front_is_left = letters == ["A", "P"] or label in ("Left lateral", "Right medial")
        assert (numpy.concatenate([warm, cool]).mean() < 0.5) == front_is_left, label
        if re.search(r"Left|\(L\)", label):
            assert len(cool) > 20 * len(warm), label
        elif re.search(r"Right|\(R\)", label):
            assert len(warm) > 20 * len(cool), label
        else:
            assert letters == ["A", "P"]  # the glass brain, through both sides
    flat = "R" if convention == "radiological" else "L"
    assert "".join(left_letters) == f"LRR A{flat * 2} {flat * 2}AA R".replace(" ", "")


def test_the_windows_slices_follow_the_convention(marked):
    for convention, sign in (("neurological", 1), ("radiological", -1)):
        shown = [play(marked, ["print slices", "print text"], slices="on", crosshair=f"mni:{x},20,10", convention=convention)
                 for x in (-30, 30)]
        assert sign * (shown[1].array("axial")[0] - shown[0].array("axial")[0]) > 10
        assert sign * (shown[0].texts()["R"][0] - shown[0].texts()["L"][0]) > 10


@pytest.mark.parametrize("convention,extent", [("neurological", 0), ("radiological", 6)])
def test_the_glass_brain_is_the_maximum_along_each_axis(marked, tmp_path, convention, extent):
    top = 6
    printed = play(marked, ["print layout", f"png {tmp_path}/glass.png"], layout="glass", size="900x330", map=NOISE,
                   convention=convention, extent=extent, line_width=0, color_max=top,
                   volume=f"{NOISE}:colors=#000000,#ff0000:negative-colors=#002800,#0028ff")
    pixels = pixels_of(tmp_path / "glass.png")
    values = nibabel.load(marked.parent / "noise.nii").get_fdata()
    passing = numpy.zeros(MAP_SHAPE)
    for sign in (1, -1):
        clusters, _ = ndimage.label(sign * values >= 3, ndimage.generate_binary_structure(3, 2))
        passing += values * (clusters > 0) * (numpy.bincount(clusters.ravel())[clusters] >= extent)
    assert len(printed.arrays("glass")) == 3
    for axis, numbers in enumerate(printed.arrays("glass")):
        (x, y, width, height), first, last = numbers[:4], numbers[4:7], numbers[7:]
        across, down = [(1, 2), (0, 2), (0, 1)][axis]
        strongest = numpy.where(passing.max(axis) >= -passing.min(axis), passing.max(axis), passing.min(axis))
        voxels = numpy.insert(numpy.indices(strongest.shape).reshape(2, -1).T, axis, 0, axis=1)
        mni = apply_affine(MNI_FROM_MAP_VOXEL, voxels)
        column, row = ((mni[:, n] - first[n]) / (last[n] - first[n]) for n in (across, down))
        inside = (column > 0) & (column < 1) & (row > 0) & (row < 1)
        red, green, blue, _ = pixels[(y + row * height)[inside].astype(int), (x + column * width)[inside].astype(int)].T
        drawn = numpy.select([green == 0, green == 0x28], [3 + red / 255 * (top - 3), -3 - blue / 255 * (top - 3)])
        assert not strongest.ravel()[~inside].any() and (drawn > 0).sum() > 20 < (drawn < 0).sum()
        assert abs(drawn - strongest.ravel()[inside]).max() < 0.02


def test_the_glass_brain_follows_a_threshold_that_the_areas_cannot(marked, tmp_path):
    def colored(threshold):
        printed = play(marked, [f"png {tmp_path}/glass.png", "print text"], layout="glass", size="300x160", map=NOISE,
                       threshold=threshold)
        assert ("no extent under" in printed) == (threshold < 3)
        return (numpy.ptp(pixels_of(tmp_path / "glass.png")[..., :3], axis=2) > 60).sum()
    assert colored(0.2) > 3 * colored(3)


def pdf_tool(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True)


def test_text_is_text_at_its_size_on_a_page_of_its_width(phantom_bundle, tmp_path):
    for ending in ("svg", "pdf", "png"):
        caption = draw(phantom_bundle, tmp_path / f"f.{ending}", layout="slices", title=TITLE, width=127, font_size=8)
    assert caption.startswith(TITLE) and "MNI space" in caption and CONTRASTS[0] in caption
    assert "|T| ≥ 3.31, uncorrected p < 0.001 in each tail" in caption and "Talairach" in caption

    root = ElementTree.parse(tmp_path / "f.svg").getroot()
    points = 127 / 25.4 * 72 / float(root.get("viewBox").split()[2])
    sizes = {each.text: float(each.get("font-size")) * points for each in root.iter(SVG + "text")}
    assert {TITLE, CONTRASTS[0], "L", "R", "z = 24"} < set(sizes) and root.get("width") == "127.00mm"
    assert min(sizes.values()) == pytest.approx(8, abs=0.01)
    assert len(list(root.iter(SVG + "linearGradient"))) == 2 and root.find(SVG + "desc").text == caption.strip()

    text = pdf_tool("pdftotext", tmp_path / "f.pdf", "-")
    assert TITLE in text.stdout and CONTRASTS[0] in text.stdout and not text.stderr
    fonts = pdf_tool("pdffonts", tmp_path / "f.pdf").stdout.splitlines()[2:]
    assert fonts and all("Roboto" in line and line.split()[-5] == "yes" for line in fonts)
    assert re.search(r"Page size: +360 x", pdf_tool("pdfinfo", tmp_path / "f.pdf").stdout)

    png = Image.open(tmp_path / "f.png")
    assert png.width == 5 * 70 and png.getpixel((png.width - 1, 0)) == (255, 255, 255)
    pdf_tool("pdftoppm", "-r", "70", "-png", "-singlefile", tmp_path / "f.pdf", tmp_path / "printed")
    printed = pixels_of(tmp_path / "printed.png")[:png.height, :png.width]
    assert abs(ndimage.uniform_filter(printed - pixels_of(tmp_path / "f.png"), (5, 5, 1))).mean() < 5


@pytest.mark.parametrize("width", [85, 180])
def test_no_label_touches_another(phantom_bundle, width):
    steps = [["layout summary"], ["layout surface", "views lateral,medial,dorsal,ventral"], ["layout glass", "map 0,1"],
             ["layout slices", "slice-count 14", "slice-axis x", f"title {TITLE * 4}"]]
    lines = [line for step in steps for line in (*(f"set {each}" for each in step), "print text", "print window")]
    pages = play(phantom_bundle, lines, width=width, size="600x600").split("scene-drawings")[:-1]
    assert len(pages) == len(steps)
    for page in pages:
        rows = [line.split(maxsplit=5) for line in page.splitlines() if line.startswith("text ")]
        boxes = [(numpy.array(row[1:3], float), numpy.array(row[3:5], float), row[5]) for row in rows]
        assert len(boxes) > 8 and all((at >= 0).all() and (at + size <= 600).all() for at, size, _ in boxes)
        for (a, a_size, a_text), (b, b_size, b_text) in itertools.combinations(boxes, 2):
            assert ((a + a_size <= b + 0.02) | (b + b_size <= a + 0.02)).any(), (a_text, b_text)


OWN = f"""\ufeff# Saved on Windows
title: {TITLE}
threshold = 4

row
  title "First"
  panel glass
  PANEL slices
    levels 24
row
  bundle other subject.h5
  map 1
  panel glass
  panel slices
\u00a0 \u00a0 levels\u00a0−12
""".replace("\n", "\r\n")


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_a_figure_holds_its_scene_and_no_path(phantom_bundle, tmp_path, ending):
    other = tmp_path / "other subject.h5"
    other.symlink_to(phantom_bundle)
    (tmp_path / "own.layout").write_text(OWN, encoding="utf-8", newline="")
    figure = tmp_path / f"first.{ending}"
    draw(phantom_bundle, figure, layout=tmp_path / "own.layout", width=100)
    draw(phantom_bundle, tmp_path / "once.svg", layout=tmp_path / "own.layout", width=100)
    assert not re.search(rb"subject\.h5|phantom|own\.layout|pytest", figure.read_bytes())
    view(phantom_bundle, other, "--scene", figure, "--figure", tmp_path / "again.svg")
    assert (tmp_path / "again.svg").read_bytes() == (tmp_path / "once.svg").read_bytes()
    assert "shows bundle 2" in refusal("view", phantom_bundle, "--scene", figure, "--figure", tmp_path / "no.svg")


def test_panels_are_lettered_and_share_one_scale_and_one_bar(phantom_bundle, tmp_path):
    (tmp_path / "two.layout").write_text("panel slices\nlevels 24\npanel slices\nlevels 12\nmap 1\n")
    texts = {}
    for shared in ("on", "off"):
        draw(phantom_bundle, tmp_path / "two.svg", layout=tmp_path / "two.layout", shared_scale=shared, signs="positive")
        pictures, placed = read_svg(tmp_path / "two.svg")
        texts[shared] = [text for text, _, _ in placed]
        scales = [width / pixels.shape[1] for pixels, (_, _, width, _) in pictures]
        assert scales[0] == pytest.approx(scales[1], rel=0.01)
    assert {"A", "B", *CONTRASTS, "9.00"} < set(texts["on"]) and texts["on"].count("3.31") == 1 and "8.00" not in texts["on"]
    assert {f"A: {CONTRASTS[0]}", "9.00", "8.00"} < set(texts["off"])


@pytest.mark.parametrize("layout, is_painted", [("surface", True), ("glass", False)])
def test_the_legend_says_how_the_cortex_is_painted(phantom_bundle, tmp_path, layout, is_painted):
    draw(phantom_bundle, tmp_path / "mean.svg", layout=layout, ribbon="mean", below_threshold="fade")
    said = " ".join(text for text, _, _ in read_svg(tmp_path / "mean.svg")[1])
    assert ("mean in ribbon, weaker values faded" in said) == is_painted


@pytest.mark.parametrize("name", ["glass", "summary"])
def test_a_printed_layout_draws_what_its_name_does(phantom_bundle, tmp_path, name):
    (tmp_path / "copy.layout").write_text(view("--layout", name, "--print-layout").stdout)
    draw(phantom_bundle, tmp_path / "named.png", layout=name)
    view(phantom_bundle, *QUICK, "--layout", tmp_path / "copy.layout", "--png", tmp_path / "copy.png")
    assert numpy.array_equal(pixels_of(tmp_path / "named.png"), pixels_of(tmp_path / "copy.png"))


def test_slices_go_through_the_peaks_and_the_table_lists_them(phantom_bundle, tmp_path):
    (tmp_path / "own.layout").write_text("slice-count 3\nslice-axis y\npanel slices\nrow\npanel table\n")
    draw(phantom_bundle, tmp_path / "f.svg", layout=tmp_path / "own.layout")
    texts = [text.replace("−", "-") for text, _, _ in read_svg(tmp_path / "f.svg")[1]]
    assert [text for text in texts if "y = " in text] == ["MNI y = -45", "y = 15", "y = 36"]
    for peak in PEAKS[0]:
        assert " ".join([f"{peak.value:.2f}", *map(str, peak.mni)]) in " ".join(texts)


def test_the_cut_of_a_visited_peak_leaves_the_views_of_the_surface_whole(phantom_bundle, tmp_path):
    for name, cuts in (("whole", {}), ("cut", {"cut": "z=0", "sphere": "-60,0,0"})):
        draw(phantom_bundle, tmp_path / f"{name}.svg", layout="surface", views="lateral", hemisphere="left", **cuts)
    whole, cut = (read_svg(tmp_path / f"{name}.svg")[0][0][0] for name in ("whole", "cut"))
    assert numpy.array_equal(whole, cut)


def test_beside_a_selected_area_the_glass_brain_is_pale(marked, tmp_path):
    draw(marked, tmp_path / "f.svg", layout="glass", area=1)
    pixels = read_svg(tmp_path / "f.svg")[0][-1][0]
    others = pixels[(pixels[..., 2] > pixels[..., 0] + 5) & (pixels[..., 3] == 255)]
    assert len(others) > 100 and others[:, :3].min() > 128


def test_a_click_in_any_panel_selects(marked, tmp_path):
    settings = {"layout": "summary", "size": "450x450", "levels": "24", "cut": "none", "camera": "0,30"}
    shown = play(marked, ["print layout", f"png {tmp_path}/page.png"], **settings)
    pixels = pixels_of(tmp_path / "page.png")
    x, y, width, height = shown.array("table")
    clicks = [(x + width / 2, y + 0.41 * height)]
    boxes = {-1: shown.arrays("surface")[0], 1: shown.array("glass"), -2: shown.array("scene"), 2: shown.array("slices")}
    for sign, box in boxes.items():
        x, y, width, height = box[:4].astype(int)
        part = pixels[y:y + height, x:x + width]
        depth = ndimage.distance_transform_edt(numpy.pad(numpy.sign(sign) * (part[..., 0] - part[..., 2]) > 110, 1))
        row, column = numpy.unravel_index(depth.argmax(), depth.shape)
        clicks.append((x + column - 0.5, y + row - 0.5))
    printed = play(marked, after_each([f"click {x} {y}" for x, y in [*clicks, (1, 1)]], "print areas"), **settings)
    assert [numpy.sign(float(value)) for value in printed.all("value")] == [1, -1, 1, -1, 1]
    assert printed.last("area") == "0"


def test_a_click_on_a_slice_selects_the_area_that_is_under_it(phantom_bundle):
    settings = {"layout": "slices", "levels": ",".join(str(peak.mni[2]) for peak in PEAKS[0]), "size": "400x200"}
    clicks = []
    for peak, numbers in zip(PEAKS[0], play(phantom_bundle, ["print layout"], **settings).arrays("slices")):
        x, y = numbers[:2] + numbers[2:4] * (peak.mni[:2] - numbers[4:6]) / (numbers[7:9] - numbers[4:6])
        clicks.append(f"click {x} {y}")
    printed = play(phantom_bundle, after_each(clicks, "print areas"), **settings)
    assert printed.all("value") == [f"{peak.value:g}" for peak in PEAKS[0]]


def test_a_page_can_be_clicked_after_it_was_saved(phantom_bundle, tmp_path):
    settings = {"layout": "glass", "size": "200x100", "area": 1}
    x, y, _, _ = play(phantom_bundle, ["print layout"], **settings).array("glass")[:4]
    lines = [f"png {tmp_path}/page.png", f"click {x + 1} {y + 1}", "print areas"]
    assert play(phantom_bundle, lines, sanitized=True, **settings).last("area") == "0"


def test_undo_brings_back_the_bundles_of_the_layout_before(whole, tmp_path):
    """Sixteen others fill their list, so that one more has to move it."""
    (tmp_path / "first.layout").write_text("panel table\nbundle 17\n")
    (tmp_path / "second.layout").write_text(f"panel table\nbundle {whole.parent}/./{whole.name}\n")
    lines = ["print layout", "drop second.layout", "print layout", "undo", "print layout"]
    printed = play(whole, lines, *[whole] * 16, layout="first.layout", cwd=tmp_path, sanitized=True)
    assert len(printed.all("table")) == 3


def test_a_click_selects_in_the_panels_own_bundle(phantom_bundle, marked, tmp_path):
    (tmp_path / "own.layout").write_text("panel table\nrow\npanel table\nbundle 2\n")
    x, y, width, height = play(marked, ["print layout"], phantom_bundle, layout=tmp_path / "own.layout").array("table")
    printed = play(marked, [f"click {x + width / 2} {y + 0.52 * height}", "print scene"], phantom_bundle, layout=tmp_path / "own.layout")
    assert printed.last("area") == "none" and printed.endswith("bundle 2\n    area 0:3\n")


@pytest.mark.parametrize("text,expected", [
    ("panel glas", "line 1: panel: cannot be 'glas'"),
    ("threshold 3", "has no panel"),
    ("panel glass\n\nwidth 85", "line 3: width: holds for the whole page"),
    ("panel glass\ntreshold 3", "did you mean threshold?"),
    ("panel glass\nbundle lost.h5", "there is no file 'lost.h5'"),
    ("panel glass\npanel glass\nmap 7", "panel 2: map: there is no map 7"),
    ("panel slices\nlevels 500", "z = 500 misses the brain"),
    ("width 85\npanel slices\nslice-count 20\ncolumns 20", "does not fit in 85 mm"),
    ("panel table\n" * 105, "at most 104 panels"),
])
def test_a_wrong_layout_is_refused_with_its_cause(phantom_bundle, tmp_path, text, expected):
    (tmp_path / "own.layout").write_text(text)
    assert expected in refusal("view", phantom_bundle, "--layout", tmp_path / "own.layout", "--figure", tmp_path / "f.svg")
    assert not (tmp_path / "f.svg").exists()


@pytest.mark.parametrize("words,expected", [
    (["--figure", "f.jpg"], "use .png, .svg or .pdf"),
    (["--layout", "surfase"], "did you mean surface?"),
    (["--figure", "f.pdf", "--size", "900x900"], "--width"),
    (["second.h5", "--layout", "glass"], "one bundle is enough"),
])
def test_wrong_usage_is_explained(phantom_bundle, words, expected):
    assert expected in refusal("view", phantom_bundle, *words, status=2)
