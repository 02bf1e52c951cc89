"""What the benchmark's topics share.

A topic is a file bench_NAME.py with a function rows(bench) that yields a Row for each figure.
A C program tests/bench/NAME_main.c is built as build/bench/NAME, against the project's code.
"""
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from programs import BUILD, DATA, flags

HERE = Path(__file__).resolve().parent
SUBJECT = DATA / "subjects/sample-ecog"
ANALYSIS = DATA / "spm/tone-counting"


# ---- Rows ----

@dataclass
class Row:
    what: str
    figure: str
    peer: str = ""
    ratio: str = ""
    target: str = ""
    is_met: Optional[bool] = None


def amount(value, unit):
    return f"{value:.0f} {unit}".strip() if value >= 100 else f"{value:.3g} {unit}".strip()


def faster(what, ours, peers, unit, peer, at_least=None):
    """A time of ours that should be `at_least` times shorter than the peer's."""
    row = Row(what, amount(ours, unit), f"{amount(peers, unit)} ({peer})",
              f"{peers / ours:.2f}x as fast")
    if at_least is not None:
        row.target, row.is_met = f"at least {at_least:g}x", peers / ours >= at_least
    return row


def within(what, ours, base, unit, peer, at_most=None):
    """A cost that should be `at_most` times that of a plainer case."""
    row = Row(what, amount(ours, unit), f"{amount(base, unit)} ({peer})",
              f"{ours / base:.2f}x the cost")
    if at_most is not None:
        row.target, row.is_met = f"at most {at_most:g}x", ours / base <= at_most
    return row


def under(what, value, unit, limit):
    target = f"under {amount(limit, unit)}"
    return Row(what, amount(value, unit), target=target, is_met=value < limit)


# ---- Running ----

@dataclass
class Run:
    seconds: float
    peak_mb: float
    output: str

    @property
    def printed(self):
        """The number that the program printed last."""
        return float(self.output.split()[-1])


def run(*words, **environment):
    """Runs a program to its end. A child of Python would inherit its peak memory; GNU time's
    does not."""
    command = ["/usr/bin/time", "--format=%M", *map(str, words)]
    start = time.perf_counter()
    result = subprocess.run(command, capture_output=True, text=True,
                            env={**os.environ, **{k: str(v) for k, v in environment.items()}})
    seconds = time.perf_counter() - start
    if result.returncode:
        raise RuntimeError(f"{' '.join(command[2:])} failed:\n{result.stderr}")
    return Run(seconds, int(result.stderr.split()[-1]) * 1024 / 1e6, result.stdout)


def interleave(*trials, repeats=3):
    """The median result of each function. They take turns, so that a slow spell of the machine
    falls on all of them."""
    repeats = int(os.environ.get("SULCUS_REPEATS") or repeats)
    rounds = [[trial() for trial in trials] for _ in range(repeats)]
    return [statistics.median(results) for results in zip(*rounds)]


class Bench:
    """One run of the benchmark. `folder` is for its files, and is removed afterwards."""

    def __init__(self, folder):
        self.folder = folder

    def program(self, name, *words, **environment):
        return run(BUILD / "bench" / name, *words, **environment)

    def bake(self, *words, output="scratch.h5"):
        return run(BUILD / "bake", *words, "--quiet", "-o", self.folder / output)

    def bundle(self, name, *words):
        """The path of a bundle, which is baked when it is first asked for."""
        if not (self.folder / name).exists():
            self.bake(*words, output=name)
        return self.folder / name

    @property
    def ecog(self):
        """The default bake of the subject and the analysis that the targets are set for."""
        return self.bundle("ecog.h5", SUBJECT, "--spm", ANALYSIS)

    def view(self, bundle, *words, environment=None, **settings):
        """At the peer's size and without supersampling, unless asked otherwise."""
        settings = {"size": "1024x1024", "antialias": 1, **settings}
        return run(BUILD / "view", bundle, *flags(**settings), *words, **environment or {})

    def frame_ms(self, bundle, *words, frames=24, **settings):
        """The median frame of one orbit."""
        return self.view(bundle, *words, benchmark=frames, **settings).printed

    def script(self, name, *words):
        """Runs a Python script of this folder, such as a peer's."""
        return run(sys.executable, HERE / name, *words)

    def vtk(self, scene, frames=0):
        return self.script("vtk_scene.py", SUBJECT, sorted(ANALYSIS.glob("spmT_*"))[0],
                           self.folder / "vtk.png", scene, frames)

    def occlusion_seconds(self, tracer, side):
        """By "embree" or "sulcus", tree included. Leaves the values in TRACER-SIDE.f32."""
        return self.program(f"occlusion_{tracer}", SUBJECT / f"surf/{side}.pial", 1000,
                            self.folder / f"{tracer}-{side}.f32").printed
