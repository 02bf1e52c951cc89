"""Prints the page that `bake web` fills: the viewer's program, scripts, style and notices in one file.

Usage: web_page.py PROGRAM.js PROGRAM.wasm
"""
import base64
import gzip
import hashlib
import html
import re
import struct
import sys
from pathlib import Path

SOURCES = Path("view/platform/browser")
SCRIPTS = ("panel.js", "input.js", "files.js", "waiting.js",  "viewer.js")

# What the program holds of others' work, and the files with its copyright and licence.
NOTICES = {
    "Roboto, the font": ("doc/fonts-roboto-unhinted/copyright", "common-licenses/Apache-2.0"),
    "cglm": ("doc/libcglm-dev/copyright",),
    "xxHash": ("doc/libxxhash-dev/copyright",),
    "stb": ("doc/libstb-dev/copyright",),
    "glad": ("doc/python3-glad/copyright",),
    "Emscripten": ("doc/emscripten/copyright",),
    "musl, its C library": ("emscripten/system/lib/libc/musl/COPYRIGHT",),
}


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def in_base85(data: bytes) -> str:
    """As bake/web/page.c writes a page's data."""
    words = struct.iter_unpack("<I", data + bytes(-len(data) % 4))
    text = "".join(chr(40 + word // 85 ** place % 85) for word, in words for place in range(4, -1, -1))
    return "<p>" + "<p>".join(re.findall(".{1,60000}", text.replace("<", "~")))


def allowed(source: str) -> str:
    return f"'sha256-{encoded(hashlib.sha256(source.encode()).digest())}'"


def theme() -> str:
    colors = re.findall(r"THEME_(\w+) = \{(\d+, \d+, \d+),", Path("view/app/theme.h").read_text())
    return ":root {" + "".join(f" --{name.lower()}: rgb({value});" for name, value in colors) + " }\n"


def notice(name: str, files: tuple[str, ...]) -> str:
    text = "\n".join(Path("/usr/share", file).read_text() for file in files)
    if name == "Emscripten":  # most of its file is about tests, of which nothing is in the program
        text = "\n\n".join(part for part in text.split("\n\n")
                           if "The Emscripten Authors" in part or part.startswith("License: Expat\n"))
    return f"<details><summary>{name}</summary><pre>{html.escape(text, quote=False)}</pre></details>"


def page(program_script: Path, program: Path) -> str:
    own = "\n".join((SOURCES / name).read_text() for name in SCRIPTS)
    script = f'\n{program_script.read_text()}\n(() => {{\n"use strict";\n{own}}})();\n'
    assert not re.search(r"</script|<!--", script, re.IGNORECASE), "that would end the script's element"
    style = theme() + (SOURCES / "page.css").read_text()
    packed = gzip.compress(program.read_bytes(), mtime=0)
    parts = {
        "policy": f"default-src 'none'; script-src {allowed(script)} 'wasm-unsafe-eval'; "
                  f"style-src {allowed(style)}; img-src data:; base-uri 'none'; form-action 'none'",
        "icon": "data:image/svg+xml;base64," + encoded(Path("tools/install/sulcus.svg").read_bytes()),
        "style": style,
        "script": script,
        "program": in_base85(packed),
        "program_size": str(len(packed)),
        "version": Path("common/version.h").read_text().split('"')[1],
        "notices": "\n".join(notice(name, files) for name, files in NOTICES.items()),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], (SOURCES / "page.html").read_text())


if __name__ == "__main__":
    sys.stdout.buffer.write(page(Path(sys.argv[1]), Path(sys.argv[2])).encode())
