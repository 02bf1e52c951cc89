"""Checks the layering rules of docs/architecture.md.

Usage: check_layers.py BUILT_VIEW
"""
import re
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Iterator

# A folder of the viewer includes only those before it.
VIEW = tuple(f"view/{folder}/" for folder in
             ("settings", "content", "plan", "gpu", "canvas", "layers", "page", "app", "platform"))
UNDER_VIEW = ("common/", "formats/bundle/", "formats/table/", "shaders/")

# What the files under each folder may include from the project. The longest match rules.
MAY_INCLUDE = {
    "common/": ("common/",),
    "formats/": ("common/", "formats/"),
    "formats/bundle/": ("common/", "formats/bundle/"),
    "formats/table/": ("common/", "formats/bundle/", "formats/table/"),
    "bake/": ("common/", "formats/", "bake/"),
    "bake/stages/": ("common/", "bake/stages/"),
    "view/": (*UNDER_VIEW, "view/"),
    **{folder: (*UNDER_VIEW, *VIEW[:place + 1]) for place, folder in enumerate(VIEW)},
    "view/app/": (*UNDER_VIEW, *VIEW[:-1], "formats/png.h"),
}

# A pattern, the only places where it may stand, and the rule's wording.
CONFINED = [
    (r"<hdf5\.h>|\bH5[A-Z]\w*\(", ("formats/bundle/", "formats/hdf5_input.", "formats/spm/mat_hdf5.c", "formats/transforms/itk.c"),
     "HDF5 is called only by the bundle, and to read MATLAB's v7.3 and ITK's transforms"),
    (r"<glad/|\bgl[A-Z]\w*\(", ("view/gpu/", "view/canvas/painter.c", "view/layers/", "view/platform/"),
     "OpenGL is for gpu/, the painter and the layers' passes"),
    (r"<imgui|\bImGui::", ("view/platform/gui.cpp",), "ImGui is for gui.cpp"),
    (r"\bSTYLE_[A-Z]|(settings|goal)(\.|->)(style|inflate)\b(?! = )",
     ("view/settings/", "view/plan/"), "only plan/ asks about modes"),
    (r"<GLFW/|<EGL/|<X11/", ("view/platform/",), "window systems are for platform/"),
    (r"<omp\.h>|pragma omp", ("bake/",), "OpenMP is for bake"),
    (r"\b(exit|_Exit)\(", ("bake/commands/main.c", "view/main.c", "common/arena.c"), "only main exits"),
    (r"\b_exit\(", ("bake/batch/", "formats/bundle/bundle_watch.c"),
     "_exit is for a forked child or a signal's handler"),
]

NOT_IN_STAGES = r"\b(f?printf|f?puts|fopen|open|file_\w+|path_\w+)\("
NOT_IN_VIEW = r"lib(g?omp|nifti|expat|zip|qhull|meshopt)"
WRITER = r"\b(H5Fcreate|H5Dwrite|bundle_write)\b"

# WebGL2 is OpenGL ES 3.0 without these. gpu.c alone may use more, since it has the fallbacks.
ES_HEADER = Path("/usr/include/GLES3/gl3.h")
NOT_IN_WEBGL = r"glMapBuffer|glUnmapBuffer|gl\w*(Program|Shader)Binary|GL_TEXTURE_SWIZZLE|GL_PRIMITIVE_RESTART"
GL_NAME = r"\b(?:gl[A-Z]\w*(?=\()|GL_[A-Z0-9_]+\b)"


def layer_folder(name: str) -> str | None:
    found = re.match(r"view/layers/\w+/", name)
    return found[0] if found else None


def faults_in_line(name: str, line: str) -> Iterator[str]:
    included = re.match(r'#include "(.*)"', line)
    layer = max((folder for folder in MAY_INCLUDE if name.startswith(folder)), key=len)
    if included and not included[1].startswith(MAY_INCLUDE[layer]):
        yield f"{layer} may not include {included[1]}"
    if (included and name.startswith("view/layers/")
            and layer_folder(included[1]) not in (None, layer_folder(name))):
        yield f"only a layer itself and the app may include {included[1]}"
    for pattern, places, rule in CONFINED:
        if re.search(pattern, line) and not name.startswith(places):
            yield rule
    if layer == "bake/stages/" and re.search(NOT_IN_STAGES, line):
        yield "a stage neither prints nor touches files"


def circles(sources: dict[str, str]) -> Iterator[str]:
    included: dict[Path, set[Path]] = {}
    for name, text in sources.items():
        folders = {Path(path).parent for path in re.findall(r'^#include "(.*)"', text, re.MULTILINE)}
        included.setdefault(Path(name).parent, set()).update(folders - {Path(name).parent})
    try:
        TopologicalSorter(included).prepare()
    except CycleError as circle:
        yield "folders include each other in a circle: " + " <- ".join(map(str, circle.args[1]))


def faults_in_sources(sources: dict[str, str]) -> Iterator[str]:
    yield from circles(sources)
    in_webgl = {name for name in re.findall(r"\w+", ES_HEADER.read_text()) if not re.match(NOT_IN_WEBGL, name)}
    for name, text in sources.items():
        for number, line in enumerate(text.splitlines(), 1):
            for fault in faults_in_line(name, line):
                yield f"{name}:{number}: {fault}"
            if name.startswith(VIEW[:-1]) and name != "view/gpu/gpu.c":
                for beyond in sorted(set(re.findall(GL_NAME, line)) - in_webgl):
                    yield f"{name}:{number}: WebGL2 has no {beyond}; give it a fallback in gpu.c"


def faults_in_program(view: str) -> Iterator[str]:
    linked = subprocess.run(["readelf", "-Wds", view], capture_output=True, text=True, check=True)
    for library in re.findall(r"\[" + NOT_IN_VIEW, linked.stdout):
        yield f"{view}: links lib{library}, which is bake's"
    if re.search(WRITER, linked.stdout):
        yield f"{view}: links the bundle's writer"


def main(view: str) -> str:
    sources = {path.as_posix(): path.read_text() for top in ("common", "formats", "bake", "view")
               for path in sorted(Path(top).rglob("*.[ch]*"))}
    return "\n".join([*faults_in_sources(sources), *faults_in_program(view)])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) or 0)
