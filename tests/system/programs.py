"""Runs the two programs as a user would."""
import os
import subprocess
import tempfile
from pathlib import Path

import numpy
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SULCUS_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("SULCUS_DATA", ROOT.parent / "shared/data")).resolve()

# A sanitizer's finding must not pass for a refusal. The graphics driver keeps memory to the end.
SANITIZERS = {"ASAN_OPTIONS": "exitcode=99:detect_leaks=0", "UBSAN_OPTIONS": "exitcode=99"}


def environment(**extra):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "FREESURFER_HOME", "SUBJECTS_DIR")
    kept = {name: value for name, value in os.environ.items() if name not in unset}
    return {**kept, **SANITIZERS, **{name: str(value) for name, value in extra.items()}}


def run(program, *words, status=0, sanitized=False, env=None, **options):
    """The finished process, which must end with `status` unless that is None."""
    path = BUILD / ("sanitize/bin" if sanitized else "") / program
    result = subprocess.run([path, *map(str, words)], capture_output=True, text=True,
                            errors="replace", timeout=300, env=environment(**env or {}), **options)
    assert status is None or result.returncode == status, (result.returncode, result.stderr)
    return result


def bake(*words, **options):
    return run("bake", *words, **options)


def view(*words, **options):
    return run("view", *words, **options)


def refusal(program, *words, status=1, **options):
    """The one line with which a program refuses."""
    quiet = ["--quiet"] if program == "bake" and "-o" in words else []
    lines = run(program, *words, *quiet, status=status, **options).stderr.splitlines()
    lines = [line for line in lines if "warning: " not in line]
    assert len(lines) == 1, lines
    return lines[0]


def flags(**settings):
    """cortex_opacity=0.5 becomes --cortex-opacity=0.5. A list repeats its flag."""
    return [f"--{name.replace('_', '-')}={value}" for name, values in settings.items()
            for value in (values if isinstance(values, list) else [values])]


def picture(bundle, *words, **settings):
    """What view draws, as integers [row, column, RGBA]: small and plain unless asked otherwise."""
    settings = {"size": "400x400", "antialias": 1, "legend": "off", **settings}
    with tempfile.TemporaryDirectory() as folder:
        view(bundle, *flags(**settings), *words, "--png", f"{folder}/picture.png")
        return numpy.asarray(Image.open(f"{folder}/picture.png").convert("RGBA")).astype(int)
