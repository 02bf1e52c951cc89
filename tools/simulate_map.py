"""Writes a made-up T map in MNI space, for the demo. No one was scanned for it.

Usage: simulate_map.py memory|movement OUTPUT.nii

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

BLOBS_PER_FOCUS = 40
BLOB_SIGMA_MM = 3.5


class Focus(NamedTuple):
    """A ridge of activation between two points of the cortex, highest at its middle."""
    start: Point
    end: Point
    peak: float


# Roughly what a working-memory task would light up, with the default network dimmed.
MEMORY = [
    Focus((-42, 36, 30), (-52, 4, 40), 11.0),    # middle frontal and precentral gyri
    Focus((40, 38, 30), (50, 8, 38), 8.5),
    Focus((-54, 26, 12), (-58, 8, 16), 8.5),     # left inferior frontal gyrus
    Focus((-54, -40, 46), (-30, -70, 48), 9.5),  # intraparietal sulci
    Focus((52, -40, 48), (34, -68, 46), 8.0),
    Focus((-3, 22, 42), (2, 6, 56), 8.0),        # pre-supplementary motor area
    Focus((-30, 4, 60), (-26, -4, 64), 6.5),     # frontal eye fields
    Focus((32, 6, 58), (28, -2, 64), 6.0),
    Focus((-62, -54, 0), (-64, -26, 2), 8.0),    # left middle temporal gyrus
    Focus((30, -70, -30), (42, -62, -34), 6.5),  # right cerebellum
    Focus((-4, -44, 32), (3, -62, 34), -8.0),    # posterior cingulate and precuneus
    Focus((-4, 58, 6), (4, 54, 30), -7.0),       # medial prefrontal cortex
    Focus((-52, -68, 22), (-44, -78, 28), -6.5),  # angular gyri
    Focus((54, -62, 22), (48, -72, 28), -6.0),
]

# And a movement of the right hand, which also reaches deep structures.
MOVEMENT = [
    Focus((-34, -22, 66), (-52, -20, 48), 12.0),  # left central sulcus
    Focus((-4, -10, 58), (0, 2, 48), 8.0),        # supplementary motor area
    Focus((-56, -22, 18), (-48, -24, 20), 6.5),   # left parietal operculum
    Focus((-28, -8, 2), (-14, -20, 6), 6.0),      # left putamen and thalamus
    Focus((14, -52, -20), (30, -50, -26), 9.0),   # right cerebellum
    Focus((36, -22, 64), (44, -24, 56), -5.5),    # right central sulcus
]

TASKS = {"memory": ("Simulated working memory", MEMORY), "movement": ("Simulated hand movement", MOVEMENT)}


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


def simulate(foci: list[Focus]) -> "array.array[float]":
    chance = random.Random(27)
    voxels = array.array("f", [0]) * math.prod(SHAPE)
    for focus in foci:
        for at, value in simulate_focus(focus, chance).items():
            voxels[at] += value
    return voxels


def nifti_header(title: str) -> bytes:
    """In this machine's byte order, like the voxels."""
    float32, millimeters, mni152 = 16, 2, 4
    header = bytearray(352)
    struct.pack_into("=i", header, 0, 348)
    struct.pack_into("=8h", header, 40, 3, *SHAPE, 1, 1, 1, 1)
    struct.pack_into("=2h", header, 70, float32, 32)
    struct.pack_into("=4f", header, 76, -1, *(abs(step) for step in STEP_MM))
    struct.pack_into("=f", header, 108, len(header))
    struct.pack_into("=B", header, 123, millimeters)
    struct.pack_into("=80s", header, 148, f"SPM{{T_[40.0]}} - contrast 1: {title}".encode())
    struct.pack_into("=h", header, 254, mni152)
    for axis in range(3):
        struct.pack_into("=f", header, 280 + 20 * axis, STEP_MM[axis])
        struct.pack_into("=f", header, 292 + 16 * axis, FIRST_MM[axis])
    struct.pack_into("=4s", header, 344, b"n+1")
    return bytes(header)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    title, foci = TASKS[sys.argv[1]]
    Path(sys.argv[2]).write_bytes(nifti_header(title) + simulate(foci).tobytes())
