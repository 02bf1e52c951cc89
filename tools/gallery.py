"""Redraws the pictures of docs/images from the real data.

Usage: gallery.py BUILD_DIR DATA_DIR [NAME...]
"""
import subprocess
import sys
from pathlib import Path

from PIL import Image

IMAGES = Path("docs/images")
MOST_BYTES = 3_000_000

COLIN_SURFACES = " ".join(f"--{side}-{kind} subjects/colin27/surfaces/{name}_{side}.gii"
                          for side in ("lh", "rh") for kind, name in (("pial", "pia"), ("white", "wm")))

# What each bundle is baked from, within the data's folder.
BUNDLES = {
    "ecog": "subjects/sample-ecog --spm spm/tone-counting",
    "contacts": "subjects/sample-ecog --points tables/sample-ecog/sub-sample_space-ScanRAS_electrodes.tsv "
                "--title Contacts",
    "colin": f"{COLIN_SURFACES} --anatomy subjects/colin27/anatomicals/raw.nii.gz --to-mni identity "
             "--segmentation subjects/colin27/anatomicals/aseg.nii.gz --tracts tracts/hcp1065",
}

SMALL = "--size 900x700 --text-size 1.3"
PARTS = f"{SMALL} --map none"
INK = "--style ink --legend off"

# Each picture's bundle and settings. Ink is kept as PNG, and the rest as JPEG.
PICTURES = {
    "activation.jpg": ("ecog", "--size 1500x940 --zoom 1.15"),
    "area.jpg": ("ecog", f"{SMALL} --area 1 --cap-anatomy 0.4 --zoom 1.1"),
    "painted.jpg": ("ecog", "--size 900x570 --text-size 1.2 --camera left --cut none --zoom 1.1"),
    "medial.jpg": ("ecog", f"{SMALL} --hemisphere left --camera medial --background light --zoom 1.1"),
    "labels.jpg": ("ecog", f"{SMALL} --map none --labels on --background light --camera left "
                           "--color-strength 0.6"),
    "inflated.jpg": ("ecog", f"{SMALL} --inflate 1 --camera -75,12 --zoom 1.3"),
    "volumes.jpg": ("ecog", "--size 1100x700 --text-size 1.3 --style volume --map 0,1 --slices on --zoom 1.1"),
    "exploded-radial.jpg": ("ecog", f"{PARTS} --explode 1 --hemisphere left --center-lines on "
                                    "--background light"),
    "exploded-fan.jpg": ("ecog", f"{PARTS} --explode 2 --explosion fan --camera 0,45 --zoom 1.2"),
    "exploded-axis.jpg": ("ecog", f"{PARTS} --explode 1 --explosion axis --explode-axis y --zoom 4 "
                                  "--explode-level lobe --hemisphere left --camera 80,15 --size 1500x360"),
    "exploded-slabs.jpg": ("ecog", f"{SMALL} --isolate right --node right:slabs=10:pick=6 --zoom 1.45"),
    "exploded-pages.jpg": ("ecog", f"{PARTS} --isolate left --node left:slabs=7:fan=12:spread=1 "
                                   "--camera 65,30 --zoom 1.25"),
    "exploded-ribbons.jpg": ("ecog", f"{PARTS} --isolate left --camera 62,20 --zoom 1.25 "
                                     "--node left:slabs=9:ribbons=on:spread=0.6"),
    "layout-surface.jpg": ("ecog", "--layout surface --extent 20 --resolution 150"),
    "layout-glass.jpg": ("ecog", "--layout glass --threshold fwe=0.05 --width 150 --resolution 130"),
    "layout-summary.jpg": ("ecog", "--layout summary --extent fwe=0.05 --table-rows 4 --resolution 115"),
    "layout-own.jpg": ("ecog", "--layout tools/contrasts.layout --resolution 120"),
    "points.jpg": ("contacts", f"{SMALL} --camera -80,5 --cortex-opacity 1 --color-strength 0.15 --background light --zoom 1.1"),
    "tracts.jpg": ("colin", f"{SMALL} --zoom 1.1"),
    "ink.png": ("colin", f"{INK} --tracts CST_L,UF_L --corner -12,-32,-4 --camera 58,24 --zoom 1.1 "
                         "--size 1400x1180"),
}


def baked(build: Path, data: Path, name: str) -> Path:
    bundle = build / f"gallery/{name}.h5"
    if not bundle.exists() or bundle.stat().st_mtime < (build / "bake").stat().st_mtime:
        bundle.parent.mkdir(exist_ok=True)
        subprocess.run([build / "bake", *BUNDLES[name].split(), "--quiet", "-o", bundle], cwd=data,
                       check=True)
    return bundle


def draw(build: Path, data: Path, name: str) -> None:
    bundle, settings = PICTURES[name]
    drawn = build / "gallery/drawn.png"
    subprocess.run([build / "view", baked(build, data, bundle), "--antialias", "3",
                    *settings.split(), "--png", drawn], check=True)
    if name.endswith(".png"):
        Image.open(drawn).convert("L").quantize(8).save(IMAGES / name, optimize=True)
    else:
        Image.open(drawn).save(IMAGES / name, quality=90, subsampling=0, optimize=True)


def main(build: str, data: str, *names: str) -> None:
    if not Path(data).is_dir():
        sys.exit(f"{data}: no such folder; set SULCUS_DATA to the folder of the real data")
    IMAGES.mkdir(exist_ok=True)
    for name in names or PICTURES:
        draw(Path(build).resolve(), Path(data), name)
    size = sum(path.stat().st_size for path in IMAGES.iterdir())
    if size > MOST_BYTES:
        sys.exit(f"{IMAGES}: holds {size} bytes, over {MOST_BYTES}; draw fewer or smaller pictures")


if __name__ == "__main__":
    main(*sys.argv[1:])
