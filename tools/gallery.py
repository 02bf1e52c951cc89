"""Redraws the pictures of docs/images from the real data.

Usage: gallery.py BUILD_DIR DATA_DIR [NAME...]

It runs the manual's commands and drives a browser as the tests do, so their folders must be on the path.
"""
import os
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

from browser import chromium, screen
from manual_commands import run_commands
from real_study import write_study

IMAGES = Path("docs/images")
MOST_BYTES = 3_000_000

COLIN_SURFACES = " ".join(f"--{side}-{kind} subjects/colin27/surfaces/{name}_{side}.gii"
                          for side in ("lh", "rh") for kind, name in (("pial", "pia"), ("white", "wm")))

# What each bundle is baked from, within the data's folder.
BUNDLES = {
    "ecog": "subjects/sample-ecog --spm spm/tone-counting",
    "colin": f"{COLIN_SURFACES} --anatomy subjects/colin27/anatomicals/raw.nii.gz --to-mni identity "
             "--segmentation subjects/colin27/anatomicals/aseg.nii.gz --tracts tracts/hcp1065",
}

SMALL = "--size 900x700 --text-size 1.3"

# Each picture's bundle and settings. Line art and text are kept as PNG, and the rest as JPEG.
PICTURES = {
    "activation.jpg": ("ecog", "--size 1500x860 --extent 20"),
    "medial.jpg": ("ecog", f"{SMALL} --hemisphere left --camera medial --background light"),
    "labels.jpg": ("ecog", f"{SMALL} --map none --labels on --background light --camera left "
                           "--color-strength 0.6"),
    "inflated.jpg": ("ecog", f"{SMALL} --inflate 1 --below-threshold fade --camera -75,12"),
    "volumes.jpg": ("ecog", "--size 1100x700 --text-size 1.3 --style volume --map 0,1 --slices on"),
    "exploded-radial.jpg": ("ecog", f"{SMALL} --map none --explode 1 --hemisphere left --center-lines on "
                                    "--background light --zoom 1.25"),
    "exploded-slabs.jpg": ("ecog", "--size 1200x700 --text-size 1.2 --isolate right --node right:slabs=10:pick=6 "
                                   "--zoom 1.85"),
    "layout-summary.jpg": ("ecog", "--layout summary --extent fwe=0.05 --table-rows 4 --resolution 115"),
    "tracts.jpg": ("colin", SMALL),
    "ink.png": ("colin", "--style ink --legend off --tracts CST_L,UF_L --corner -12,-32,-4 --camera 58,24 "
                         "--size 1400x1180"),
}

WINDOW = "window.jpg"

# These show what a page's own commands write: the page, the file, and the picture's width. A web page
# also needs a height.
RESULTS = {
    "task-group.jpg": ("tasks/group.md", "figure.pdf", 800, 0),
    "task-table.png": ("tasks/group.md", "peaks.html", 960, 262),
    "task-subject.jpg": ("tasks/subject.md", "peak.png", 1200, 0),
    "task-surface.jpg": ("tasks/surface.md", "thickness.pdf", 800, 0),
    "task-regions.jpg": ("tasks/regions.md", "regions.pdf", 800, 0),
    "task-electrodes.jpg": ("tasks/electrodes.md", "electrodes.pdf", 800, 0),
    "task-cohort.jpg": ("tasks/cohort.md", "bundles/report.html", 1300, 1060),
    "task-colleague.jpg": ("tasks/colleague.md", "brain.html", 1200, 800),
    "layout-own.jpg": ("figures.md", "contrasts.pdf", 1000, 0),
}


def baked(build: Path, data: Path, name: str) -> Path:
    bundle = build / f"gallery/{name}.h5"
    if not bundle.exists() or bundle.stat().st_mtime < (build / "bake").stat().st_mtime:
        subprocess.run([build / "bake", *BUNDLES[name].split(), "--quiet", "-o", bundle], cwd=data,
                       check=True)
    return bundle


def draw_picture(build: Path, data: Path, name: str, drawn: Path) -> None:
    bundle, settings = PICTURES[name]
    subprocess.run([build / "view", baked(build, data, bundle), "--antialias", "3",
                    *settings.split(), "--png", drawn], check=True)


def draw_window(build: Path, data: Path, drawn: Path) -> None:
    script = drawn.with_suffix(".txt")
    script.write_text(f"screenshot {drawn}\n")
    subprocess.run([build / "view", baked(build, data, "ecog"), "--size", "900x760", "--extent", "20",
                    "--area", "1", "--no-window", "--script", script], check=True)


def photograph(page: Path, width: int, height: int) -> bytes:
    with screen() as display, chromium(display) as browser:
        browser.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                         deviceScaleFactor=1, mobile=False)
        browser.devtools("Emulation.setScrollbarsHidden", hidden=True)
        if browser.open(page).state not in (None, "live"):  # a report or a table has no state
            sys.exit(f"{page}: does not open; see what it says in a browser")
        return bytes(browser.screenshot())


def draw_result(build: Path, data: Path, name: str, drawn: Path) -> None:
    page, file, width, height = RESULTS[name]
    study = build / "gallery/studies" / page
    if not study.exists():
        write_study(data, baked(build, data, "ecog"), study)
        run_commands(Path("docs") / page, build, study, dict(os.environ))
    result = study / file
    if result.suffix == ".html":
        drawn.write_bytes(photograph(result, width, height))
    elif result.suffix == ".pdf":
        subprocess.run(["pdftoppm", "-png", "-singlefile", "-scale-to-x", str(width), "-scale-to-y", "-1",
                        result, drawn.with_suffix("")], check=True)
    else:
        shutil.copy(result, drawn)


def draw(build: Path, data: Path, name: str) -> None:
    drawn = build / "gallery/drawn.png"
    if name == WINDOW:
        draw_window(build, data, drawn)
    else:
        (draw_result if name in RESULTS else draw_picture)(build, data, name, drawn)
    if name.endswith(".png"):
        Image.open(drawn).convert("L").quantize(8).save(IMAGES / name, optimize=True)
    else:
        Image.open(drawn).convert("RGB").save(IMAGES / name, quality=88, subsampling=0, optimize=True)


def main(build: str, data: str, *names: str) -> None:
    if not Path(data).is_dir():
        sys.exit(f"{data}: no such folder; set SULCUS_DATA to the folder of the real data")
    IMAGES.mkdir(exist_ok=True)
    Path(build, "gallery").mkdir(exist_ok=True)
    shutil.rmtree(f"{build}/gallery/studies", ignore_errors=True)
    for name in names or [*PICTURES, WINDOW, *RESULTS]:
        draw(Path(build).resolve(), Path(data).resolve(), name)
    size = sum(path.stat().st_size for path in IMAGES.iterdir())
    if size > MOST_BYTES:
        sys.exit(f"{IMAGES}: holds {size} bytes, over {MOST_BYTES}; draw fewer or smaller pictures")


if __name__ == "__main__":
    main(*sys.argv[1:])
