"""Computes bake/sources/mni_landmarks.def.

Usage: mni_landmarks.py FSAVERAGE5_FOLDER CH2BET_FILE
"""
import itertools
import sys
from pathlib import Path
from typing import Any, Iterator

import nibabel
import numpy
from nibabel.affines import apply_affine
from nibabel.freesurfer import read_annot, read_geometry

HEADING = """/* Facts of MNI152 space, in mm, as tools/mni_landmarks.py computes them.
 *
 * OUTLINE(direction, reach) is how far the brain of Colin27 (Holmes et al. 1998) reaches that way.
 * The centres are those of FreeSurfer's fsaverage5 (Fischl et al. 1999): its segmentation (Fischl
 * et al. 2002), and the parcels of Desikan et al. (2006) and of Destrieux et al. (2010).
 * STRUCTURE and PARCEL give a name, and the left and the right centre. */"""

MNI152_FROM_MNI305 = numpy.array([[0.9975, -0.0073, 0.0176, -0.0429], [0.0146, 1.0009, -0.0024, 1.5496],
                                  [-0.0130, -0.0093, 0.9971, 1.1840], [0, 0, 0, 1]])
STRUCTURES = {"Cerebellum-White-Matter": (7, 46), "Cerebellum-Cortex": (8, 47), "Thalamus": (10, 49),
              "Caudate": (11, 50), "Putamen": (12, 51), "Pallidum": (13, 52), "Hippocampus": (17, 53),
              "Amygdala": (18, 54), "Accumbens-area": (26, 58), "VentralDC": (28, 60)}
NO_PARCELS = ("unknown", "Unknown", "corpuscallosum", "Medial_wall")


def row(macro: str, name: str, centers: list[Any]) -> str:
    numbers = apply_affine(MNI152_FROM_MNI305, numpy.array(centers)).ravel()
    return f'{macro}("{name}", {", ".join(f"{round(number)}" for number in numbers)})'


def outline(path: str) -> Iterator[str]:
    image = nibabel.load(path)
    points = apply_affine(image.affine, numpy.argwhere(image.get_fdata() > 0))
    for way in itertools.product((-1, 0, 1), (-1, 0, 1), (0, 1)):
        if any(way):
            yield f"OUTLINE({way[0]}, {way[1]}, {way[2]}, {(points @ way).max() / numpy.linalg.norm(way):.0f})"


def structures(subject: Path) -> Iterator[str]:
    image = nibabel.load(subject / "mri/aseg.mgz")
    ids = image.get_fdata()
    for name, both in STRUCTURES.items():
        yield row("STRUCTURE", name,
                  [apply_affine(image.affine, numpy.argwhere(ids == id).mean(axis=0)) for id in both])


def parcel_centers(subject: Path, side: str, parcellation: str) -> dict[str, Any]:
    """Of the middle of the cortex, weighted by its area."""
    (white, faces), (pial, _) = (read_geometry(subject / f"surf/{side}.{name}") for name in ("white", "pial"))
    middle = (white + pial) / 2
    corners = middle[faces]
    areas = numpy.linalg.norm(numpy.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    weights = numpy.bincount(faces.ravel(), numpy.repeat(areas, 3))
    rows, _, names = read_annot(subject / f"label/{side}.{parcellation}.annot")
    return {name.decode(): numpy.average(middle[rows == index], axis=0, weights=weights[rows == index])
            for index, name in enumerate(names) if name.decode() not in NO_PARCELS}


def parcels(subject: Path) -> Iterator[str]:
    for parcellation in ("aparc", "aparc.a2009s"):
        left, right = (parcel_centers(subject, side, parcellation) for side in ("lh", "rh"))
        for name in left:
            yield row("PARCEL", name, [left[name], right[name]])


if __name__ == "__main__":
    print(HEADING, *outline(sys.argv[2]), *structures(Path(sys.argv[1])), *parcels(Path(sys.argv[1])), sep="\n")
