"""Plays scripts to the viewer, and reads what they print."""
import tempfile
from pathlib import Path

import numpy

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


def projected(bundle, points, before=(), **settings):
    """Where points of the world are seen, in a script's units."""
    lines = [*before, *(f"project {spaced(point)}" for point in points)]
    return play(bundle, lines, **settings).arrays("projected")
