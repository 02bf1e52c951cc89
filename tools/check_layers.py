"""Checks the layering rules of docs/architecture.md.

Usage: check_layers.py BUILT_VIEW
"""
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator

# What the files under each folder may include from the project. The longest match rules.
MAY_INCLUDE = {
    "common/": ("common/",),
    "formats/": ("common/", "formats/"),
    "formats/bundle/": ("common/", "formats/bundle/"),
    "bake/": ("common/", "formats/", "bake/"),
    "bake/stages/": ("common/", "bake/stages/"),
    "view/": ("common/", "formats/bundle/", "formats/png.h", "view/"),
    "view/scene/": ("common/", "formats/bundle/", "view/scene/"),
    "view/render/": ("common/", "formats/bundle/", "view/scene/", "view/render/"),
}

# A pattern, the only places where it may stand, and the rule's wording.
CONFINED = [
    (r"<hdf5\.h>|\bH5[A-Z]\w*\(", ("formats/bundle/", "formats/spm/mat_hdf5.c"),
     "HDF5 is called only by the bundle, and to read MATLAB's v7.3"),
    (r"<glad/|\bgl[A-Z]\w*\(", ("view/render/", "view/platform/"), "OpenGL is for render/"),
    (r"<GLFW/|<EGL/|<X11/", ("view/platform/",), "window systems are for platform/"),
    (r"<omp\.h>|pragma omp", ("bake/",), "OpenMP is for bake"),
    (r"\b(exit|_Exit)\(", ("bake/main.c", "view/main.c", "common/arena.c"), "only main exits"),
    (r"\b_exit\(", ("bake/batch/", "formats/bundle/bundle_watch.c"),
     "_exit is for a forked child or a signal's handler"),
]

NOT_IN_STAGES = r"\b(f?printf|f?puts|fopen|open|file_\w+|path_\w+)\("
NOT_IN_VIEW = r"lib(g?omp|nifti|expat|zip|qhull|meshopt)"


def faults_in_line(name: str, line: str) -> Iterator[str]:
    included = re.match(r'#include "(.*)"', line)
    layer = max((folder for folder in MAY_INCLUDE if name.startswith(folder)), key=len)
    if included and not included[1].startswith(MAY_INCLUDE[layer]):
        yield f"{layer} may not include {included[1]}"
    for pattern, places, rule in CONFINED:
        if re.search(pattern, line) and not name.startswith(places):
            yield rule
    if layer == "bake/stages/" and re.search(NOT_IN_STAGES, line):
        yield "a stage neither prints nor touches files"


def faults(view: str) -> Iterator[str]:
    for top in ("common", "formats", "bake", "view"):
        for path in sorted(Path(top).rglob("*.[ch]*")):
            for number, line in enumerate(path.read_text().splitlines(), 1):
                for fault in faults_in_line(path.as_posix(), line):
                    yield f"{path}:{number}: {fault}"
    linked = subprocess.run(["readelf", "-d", view], capture_output=True, text=True, check=True)
    for library in re.findall(NOT_IN_VIEW, linked.stdout):
        yield f"{view}: links lib{library}, which is bake's"


if __name__ == "__main__":
    sys.exit("\n".join(faults(sys.argv[1])) or 0)
