"""Prints the C source that embeds files in the viewer: the table of view/gpu/embedded.h.

Usage: embed.py FILE...
"""
import sys
from pathlib import Path


def main(paths: list[Path]) -> None:
    assert len({path.name for path in paths}) == len(paths), "files are found by their names alone"
    print('#include "view/gpu/embedded.h"')
    for number, path in enumerate(paths):
        values = "".join(f"{byte}," for byte in path.read_bytes())
        print(f"static const _Alignas(16) unsigned char file{number}[] = {{{values}0}};")
    print("const EmbeddedFile embedded_files[] = {")
    for number, path in enumerate(paths):
        name = "font.ttf" if path.suffix in (".ttf", ".otf") else path.name
        print(f'    {{"{name}", file{number}, sizeof file{number} - 1}},')
    print("    {0}};")


if __name__ == "__main__":
    main([Path(word) for word in sys.argv[1:]])
