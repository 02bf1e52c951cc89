"""Prints docs/settings.md from the viewer's own help.

Usage: settings_page.py BUILT_VIEW
"""
import re
import subprocess
import sys
from typing import Iterator

OPENING = """# The viewer's options and settings

These are all the flags of `sulcus-view`. From the heading Camera on, each is a *setting*: you can also
change it in [the window](viewing.md), and save it in a [scene file](scripts.md#scene-files).
Places are in millimetres, in scanner space or as `mni:X,Y,Z`.

<!-- This page is made from `sulcus-view --help` by `make docs`. -->"""

ROW = re.compile(r"  (?:-\w, )?(?P<flag>--\S+) ?(?P<values>.*?) {2,}"
                 r"(?P<meaning>.*?)(?: \[(?P<default>[^]]*)\])?")


def code(text: str | None) -> str:
    return f"`{text}`" if text else ""


def lines(help_text: str) -> Iterator[str]:
    yield OPENING
    for group in help_text.split("\n\n")[2:]:
        heading, _, rows = group.partition(":\n")
        yield f"\n## {heading}\n\n| flag | values | default | meaning |\n|---|---|---|---|"
        for row in re.sub(r"\n {8,}", "  ", rows).splitlines():
            found = ROW.fullmatch(row)
            assert found, row
            values = ", ".join(map(code, found["values"].split("|")))
            meaning = " ".join(found["meaning"].split()).replace("|", r"\|").replace("*", r"\*")
            yield f"| {code(found['flag'])} | {values} | {code(found['default'])} | {meaning} |"


if __name__ == "__main__":
    print("\n".join(lines(subprocess.check_output([sys.argv[1], "--help"], text=True))))
