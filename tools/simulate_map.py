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
BLOBS_PER_FOCUS = 14
BLOB_SIGMA_MM = 3.6


class Focus(NamedTuple):
    """A ridge of activation between two points of the cortex, highest at its middle."""
    start: Point
    end: Point
    peak: float


# Roughly what hearing words and repeating them would light up, with the default network dimmed.
FOCI = [
    Focus((-61, -4, 4), (-57, -38, 12), 11.0),   # superior temporal gyri
    Focus((63, -8, 4), (60, -32, 10), 8.5),
    Focus((-50, 30, 6), (-50, 10, 20), 9.0),     # left inferior frontal gyrus
    Focus((-56, -6, 26), (-44, -12, 46), 8.0),   # motor cortex of the face
    Focus((57, -4, 26), (49, -8, 40), 6.5),
    Focus((-5, 12, 50), (-3, -2, 62), 7.0),      # supplementary motor area
    Focus((-4, -52, 22), (4, -62, 32), -7.0),    # precuneus
    Focus((-5, 54, 4), (5, 50, 16), -6.5),       # medial prefrontal cortex
    Focus((-46, -70, 26), (-42, -66, 38), -6.0),  # angular gyri
    Focus((50, -62, 24), (46, -66, 34), -5.5),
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
        center = tuple(start + share * (end - start) + chance.uniform(-5, 5)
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
    struct.pack_into("=4f", header, 76, -1, *map(abs, STEP_MM))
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
