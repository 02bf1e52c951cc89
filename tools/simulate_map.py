"""Writes a made-up T map in MNI space, for the demo. No one was scanned for it.

Usage: simulate_map.py OUTPUT.nii

It needs only Python's own library, so that the demo installs nothing for it.
"""
import array
import itertools
import math
import random
import struct
import sys
from pathlib import Path
from typing import NamedTuple

Point = tuple[float, ...]

# SPM's usual box, in which x runs from right to left.
SHAPE = (79, 95, 79)
FIRST_MM = (78.0, -112.0, -70.0)
STEP_MM = (-2.0, 2.0, 2.0)

DESCRIPTION = b"SPM{T_[40.0]} - contrast 1: Simulated activation"
BLOBS_PER_FOCUS = 40
BLOB_SIGMA_MM = 3.5


class Focus(NamedTuple):
    """A ridge of activation between two points of the cortex, highest at its middle."""
    start: Point
    end: Point
    peak: float


# Roughly what a working-memory task would light up, with the default network dimmed.
FOCI = [
    Focus((-40, 26, 36), (-46, 0, 42), 11.0),    # middle and inferior frontal gyri
    Focus((38, 32, 34), (44, 8, 40), 8.5),
    Focus((-44, -42, 40), (-26, -66, 42), 9.5),  # intraparietal sulci
    Focus((44, -42, 42), (30, -64, 40), 8.0),
    Focus((-3, 22, 42), (2, 6, 56), 8.0),        # pre-supplementary motor area
    Focus((-28, 2, 52), (-26, -4, 58), 6.0),     # frontal eye fields
    Focus((30, 4, 52), (28, -2, 58), 5.5),
    Focus((-56, -50, 4), (-54, -36, 4), 6.0),    # left middle temporal gyrus
    Focus((-4, -44, 36), (3, -60, 38), -8.0),    # posterior cingulate and precuneus
    Focus((-4, 54, 28), (4, 46, 40), -7.0),      # medial prefrontal cortex
]


def add_blob(values: dict[int, float], center: Point, height: float) -> None:
    axes = []
    for size, first, step, middle in zip(SHAPE, FIRST_MM, STEP_MM, center):
        sigmas = [(first + step * index - middle) / BLOB_SIGMA_MM for index in range(size)]
        axes.append([(index, math.exp(-away ** 2 / 2))
                     for index, away in enumerate(sigmas) if abs(away) < 4])
    for (i, across), (j, along), (k, up) in itertools.product(*axes):
        at = (k * SHAPE[1] + j) * SHAPE[0] + i
        values[at] = values.get(at, 0) + height * across * along * up


def simulate_focus(focus: Focus, chance: random.Random) -> dict[int, float]:
    """Blobs scattered about the ridge, so that its outline is as uneven as a real one."""
    values: dict[int, float] = {}
    for blob in range(BLOBS_PER_FOCUS):
        share = blob / (BLOBS_PER_FOCUS - 1)
        center = tuple(start + share * (end - start) + chance.uniform(-8, 8)
                       for start, end in zip(focus.start, focus.end))
        add_blob(values, center, 0.6 + 0.4 * math.sin(math.pi * share))
    scale = focus.peak / max(values.values())
    return {at: value * scale for at, value in values.items()}


def simulate() -> "array.array[float]":
    chance = random.Random(27)
    voxels = array.array("f", [0]) * math.prod(SHAPE)
    for focus in FOCI:
        for at, value in simulate_focus(focus, chance).items():
            voxels[at] += value
    return voxels


def nifti_header() -> bytes:
    """In this machine's byte order, like the voxels."""
    float32, millimeters, mni152 = 16, 2, 4
    header = bytearray(352)
    struct.pack_into("=i", header, 0, 348)
    struct.pack_into("=8h", header, 40, 3, *SHAPE, 1, 1, 1, 1)
    struct.pack_into("=2h", header, 70, float32, 32)
    struct.pack_into("=4f", header, 76, -1, *(abs(step) for step in STEP_MM))
    struct.pack_into("=f", header, 108, len(header))
    struct.pack_into("=B", header, 123, millimeters)
    struct.pack_into("=80s", header, 148, DESCRIPTION)
    struct.pack_into("=h", header, 254, mni152)
    for axis in range(3):
        struct.pack_into("=f", header, 280 + 20 * axis, STEP_MM[axis])
        struct.pack_into("=f", header, 292 + 16 * axis, FIRST_MM[axis])
    struct.pack_into("=4s", header, 344, b"n+1")
    return bytes(header)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1]).write_bytes(nifti_header() + simulate().tobytes())
