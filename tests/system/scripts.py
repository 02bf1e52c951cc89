"""Plays scripts to the viewer, and reads what they print."""
import tempfile
from pathlib import Path

import numpy
from PIL import Image

from programs import flags, view


class Printed(str):
    """A script's output, whose lines read "name value..."."""

    def all(self, name):
        return [line[len(name) + 1:] for line in self.splitlines() if line.startswith(name + " ")]

    def last(self, name):
        return self.all(name)[-1]

    def arrays(self, name):
        return [numpy.array(value.replace(",", " ").split(), float) for value in self.all(name)]

    def array(self, name):
        return self.arrays(name)[-1]

    def number(self, name):
        return float(self.last(name))

    def texts(self):
        """What `print text` found over the picture: each text's x, y, width and height."""
        rows = [line.split(maxsplit=4) for line in self.all("text")]
        return {row[4]: numpy.array(row[:4], float) for row in rows}


def play(bundle, lines, *words, cwd=None, sanitized=False, **settings):
    """Runs the lines without a window, on a small and plain picture unless asked otherwise."""
    settings = {"size": "400x400", "antialias": 1, **settings}
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "script.txt"
        script.write_text(lines if isinstance(lines, str) else "\n".join(lines), encoding="utf-8")
        return Printed(view(bundle, *flags(**settings), *words, "--script", script,
                            cwd=cwd, sanitized=sanitized).stdout)


def spaced(numbers):
    return " ".join(str(float(number)) for number in numbers)


def commas(numbers):
    return ",".join(map(str, numbers))


def after_each(steps, *questions):
    """Lines that ask the same questions after each step."""
    return [line for step in steps for line in (step, *questions)]


def pixels_of(path):
    """A saved picture, as integers [row, column, RGBA]."""
    return numpy.asarray(Image.open(path).convert("RGBA")).astype(int)


def projected(bundle, points, before=(), **settings):
    """Where points of the world are seen, in a script's units."""
    lines = [*before, *(f"project {spaced(point)}" for point in points)]
    return play(bundle, lines, **settings).arrays("projected")
