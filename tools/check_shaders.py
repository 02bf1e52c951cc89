"""Compiles every shader as GLSL 3.30, put together as view/render/program.c does it.

A line "// check: A=1 B" in a shader asks for one compilation with those macros. A shader without
such a line is compiled once, with none.
"""
import re
import subprocess
import sys
from pathlib import Path

SHADERS = Path("shaders")


def expanded(name: str, seen: set[str]) -> str:
    if name in seen:
        return ""
    seen.add(name)
    return re.sub(r'^#include "(.*)"$', lambda match: expanded(match[1], seen),
                  (SHADERS / name).read_text(), flags=re.MULTILINE)


def compiles(path: Path, macros: str) -> bool:
    defines = "".join(f"#define {macro.replace('=', ' ', 1)}\n" for macro in macros.split())
    result = subprocess.run(["glslangValidator", "--stdin", "-S", path.suffix[1:]],
                            input=f"#version 330 core\n{defines}{expanded(path.name, set())}",
                            capture_output=True, text=True)
    if result.returncode:
        print(f"{path} [{macros}]:\n{result.stdout}", file=sys.stderr)
    return result.returncode == 0


def main() -> bool:
    stages = [path for path in sorted(SHADERS.iterdir()) if path.suffix != ".glsl"]
    return all([compiles(path, macros) for path in stages
                for macros in re.findall(r"^// check:(.*)$", path.read_text(), re.MULTILINE) or [""]])


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
