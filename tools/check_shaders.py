"""Compiles every shader as GLSL 3.30 and as GLSL ES 3.00, put together as view/gpu/program.c does it.

A line "// check: A=1 B" in a shader asks for one compilation with those macros. A shader without
such a line is compiled once, with none.
"""
import re
import subprocess
import sys
from pathlib import Path

VERSIONS = ("330 core", "300 es")
PREAMBLE = Path("shaders/gpu/precision.glsl")


def expanded(path: Path, seen: set[Path]) -> str:
    if path in seen:
        return ""
    seen.add(path)
    return re.sub(r'^#include "(.*)"$', lambda match: expanded(Path(match[1]), seen),
                  path.read_text().replace("#pragma once", ""), flags=re.MULTILINE)


def compiles(path: Path, version: str, macros: str) -> bool:
    defines = "".join(f"#define {macro.replace('=', ' ', 1)}\n" for macro in macros.split())
    source = f"#version {version}\n{defines}{PREAMBLE.read_text()}{expanded(path, set())}"
    result = subprocess.run(["glslangValidator", "--stdin", "-S", path.suffix[1:]], input=source,
                            capture_output=True, text=True)
    if result.returncode:
        print(f"{path} as {version} [{macros}]:\n{result.stdout}", file=sys.stderr)
    return result.returncode == 0


def main() -> bool:
    stages = [path for path in sorted(Path("shaders").rglob("*")) if path.suffix in (".vert", ".frag")]
    return all([compiles(path, version, macros) for path in stages for version in VERSIONS
                for macros in re.findall(r"^// check:(.*)$", path.read_text(), re.MULTILINE) or [""]])


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
