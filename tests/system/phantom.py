"""A small made-up subject and analysis with known answers, written by nibabel.

The brain is designed in MNI152 space and moved into a scanner space that is turned, scaled and far
off centre, so that a missing transform shows. Its left differs from its right in size and folds.
"""
import functools
from pathlib import Path
from typing import NamedTuple

import nibabel
import numpy
from nibabel.affines import apply_affine
from nibabel.freesurfer import write_annot, write_geometry
from scipy.spatial import ConvexHull

# ---- Spaces ----

C_RAS = numpy.array([14.0, -38.0, 31.0])
MNI305_FROM_SCANNER = numpy.array([[1.04, 0.03, -0.01, -13.0],
                                   [-0.03, 1.02, 0.08, 18.0],
                                   [0.01, -0.08, 1.05, -22.0],
                                   [0, 0, 0, 1]])
MNI_FROM_MNI305 = numpy.array([[0.9975, -0.0073, 0.0176, -0.0429],
                               [0.0146, 1.0009, -0.0024, 1.5496],
                               [-0.0130, -0.0093, 0.9971, 1.1840],
                               [0, 0, 0, 1]])
MNI_FROM_SCANNER = MNI_FROM_MNI305 @ MNI305_FROM_SCANNER
SCANNER_FROM_MNI = numpy.linalg.inv(MNI_FROM_SCANNER)

# SPM's usual box at 3 mm: x runs from right to left.
MAP_SHAPE = (53, 63, 52)
MNI_FROM_MAP_VOXEL = numpy.array([[-3.0, 0, 0, 78], [0, 3, 0, -111], [0, 0, 3, -69], [0, 0, 0, 1]])


def to_scanner(mni):
    return apply_affine(SCANNER_FROM_MNI, mni)


# ---- Activation ----

class Peak(NamedTuple):
    """A Gaussian blob, centred on a voxel. The map holds exactly `value` there."""
    mni: tuple
    value: float
    sigma_mm: float = 6.0

    @property
    def scanner(self):
        return to_scanner(self.mni)


DEGREES_OF_FREEDOM = 40
THRESHOLD = 3.306878  # p < 0.001 at those degrees of freedom
CONTRASTS = ["tapping > rest", "faces > houses"]
PEAKS = [  # for each map: positive ones from the strongest, then negative ones
    [Peak((48, 15, 24), 9.0), Peak((-45, -45, 36), 6.0), Peak((-24, 36, 18), -7.0)],
    [Peak((-33, -72, 12), 8.0), Peak((30, -27, 51), -5.5)],
]

# ---- Anatomy ----

THICKNESS_MM = 4.0
CENTERS = {"lh": (-27.0, -19, 14), "rh": (27.0, -17, 15)}
RADII = {"lh": (39.0, 82, 55), "rh": (42.0, 86, 58)}  # towards the side, the front and the top
MEDIAL_RADIUS = 24.0
THALAMI = {10: (-16, -18, 8), 49: (16, -18, 8)}  # FreeSurfer's id, and the centre in MNI space
THALAMUS_RADIUS_MM = 9.0

# Name: its index in the Desikan-Killiany table, its colour, and its direction from the centre of
# the hemisphere (outwards, forwards, upwards). "unknown" is the medial wall.
REGIONS = {
    "unknown": (0, (25, 5, 25), (-1, 0, -0.2)),
    "inferiortemporal": (9, (180, 40, 120), (0.2, 0, -1)),
    "lateraloccipital": (11, (20, 30, 140), (0.2, -1, -0.1)),
    "postcentral": (22, (220, 20, 20), (0.8, -0.3, 0.5)),
    "precentral": (24, (60, 20, 220), (0.8, 0.3, 0.5)),
    "rostralmiddlefrontal": (27, (75, 50, 125), (0.3, 1, -0.1)),
    "superiorfrontal": (28, (20, 220, 160), (-0.1, 0.5, 0.9)),
    "superiorparietal": (29, (20, 180, 140), (-0.1, -0.5, 0.9)),
    "superiortemporal": (30, (140, 220, 220), (1, 0, -0.35)),
}


@functools.lru_cache
def unit_sphere(vertices):
    """Evenly spread directions, and their faces, counter-clockwise from outside."""
    height = 1 - (2 * numpy.arange(vertices) + 1) / vertices
    turn = numpy.arange(vertices) * numpy.pi * (3 - 5 ** 0.5)
    ring = numpy.sqrt(1 - height ** 2)
    points = numpy.column_stack([ring * numpy.cos(turn), ring * numpy.sin(turn), height])
    faces = ConvexHull(points).simplices
    inward = numpy.linalg.det(points[faces]) < 0
    faces[inward] = faces[inward, ::-1]
    return points, faces


def outwards(side, directions):
    """The directions with x pointing away from the midline."""
    return directions * ([-1, 1, 1] if side == "lh" else [1, 1, 1])


def smooth_radius(side, directions):
    x, y, z = outwards(side, directions).T
    across, along, up = RADII[side]
    return 1 / numpy.sqrt((x / numpy.where(x > 0, across, MEDIAL_RADIUS)) ** 2
                          + (y / along) ** 2 + (z / up) ** 2)


def pial_radius(side, directions, fold_mm=5.0):
    x, y, z = directions.T
    phase = 0.0 if side == "lh" else 1.3
    groove = (0.5 + 0.5 * numpy.sin(11 * y + 2 * numpy.sin(5 * z + phase) + 3 * x + phase)) ** 2
    return smooth_radius(side, directions) - fold_mm * groove


def region_rows(side, directions):
    """For each direction, its row of REGIONS."""
    seeds = numpy.array([seed for _, _, seed in REGIONS.values()], float)
    seeds /= numpy.linalg.norm(seeds, axis=1, keepdims=True)
    return (outwards(side, directions) @ seeds.T).argmax(axis=1)


def surfaces(side, vertices=3000, fold_mm=5.0):
    """Positions in scanner space by name, the faces, and each vertex's row of REGIONS."""
    directions, faces = unit_sphere(vertices + (vertices // 15 if side == "rh" else 0))
    pial = pial_radius(side, directions, fold_mm)
    placed = {name: to_scanner(CENTERS[side] + directions * radius[:, None])
              for name, radius in (("pial", pial), ("white", pial - THICKNESS_MM))}
    # As in FreeSurfer, an inflated hemisphere is larger, and centred on the origin of its file.
    placed["inflated"] = C_RAS + 1.15 * directions * smooth_radius(side, directions)[:, None]
    return placed, faces, region_rows(side, directions)


def anatomy_grid(voxel_mm):
    """The shape and scanner_from_voxel of a conformed volume: left, inferior, anterior."""
    count = 2 * round(108 / voxel_mm)
    affine = numpy.eye(4)
    affine[:3, :3] = voxel_mm * numpy.array([[-1, 0, 0], [0, 0, 1], [0, -1, 0]])
    affine[:3, 3] = C_RAS - affine[:3, :3] @ numpy.full(3, count / 2)
    return (count,) * 3, affine


def voxel_centers(shape, affine):
    return apply_affine(affine, numpy.indices(shape).reshape(3, -1).T)


def segmentation(mni, sides=("lh", "rh"), fold_mm=5.0):
    """The id in aparc+aseg of each point."""
    ids = numpy.zeros(len(mni), numpy.int32)
    table_index = numpy.array([index for index, _, _ in REGIONS.values()])
    for side in sides:
        white_id, cortex_id, thalamus_id = (2, 1000, 10) if side == "lh" else (41, 2000, 49)
        near = numpy.flatnonzero((abs(mni - CENTERS[side]) < RADII[side]).all(axis=1))
        offsets = mni[near] - CENTERS[side] + 1e-6
        distance = numpy.linalg.norm(offsets, axis=1)
        directions = offsets / distance[:, None]
        depth = pial_radius(side, directions, fold_mm) - distance
        cortex = cortex_id + table_index[region_rows(side, directions)]
        ids[near[depth > 0]] = numpy.where(depth > THICKNESS_MM, white_id, cortex)[depth > 0]
        to_thalamus = numpy.linalg.norm(mni[near] - THALAMI[thalamus_id], axis=1)
        ids[near[to_thalamus < THALAMUS_RADIUS_MM]] = thalamus_id
    return ids


def head_intensities(mni, ids):
    """The brain alone, and the whole head: a scalp, and a nose in front."""
    brain = numpy.select([ids >= 1000, numpy.isin(ids, list(THALAMI)), ids > 0], [70, 90, 110])
    reach = numpy.linalg.norm((mni - (0, -18, 12)) / (82, 98, 78), axis=1)
    nose = numpy.linalg.norm((mni - (0, 78, -22)) / (9, 13, 16), axis=1) < 1
    head = numpy.select([ids > 0, nose, reach > 1, reach > 0.91], [brain, 130, 0, 130], 20)
    return brain.astype(numpy.uint8), head.astype(numpy.uint8)


# ---- Files ----

def write_hemisphere(subject, side, vertices, fold_mm, voxel_mm, annot):
    placed, faces, rows = surfaces(side, vertices, fold_mm)
    shape, _ = anatomy_grid(voxel_mm)
    trailer = {"head": [2, 0, 20], "valid": "1  # volume info valid", "filename": "filled.mgz",
               "volume": shape, "voxelsize": [voxel_mm] * 3, "xras": [-1, 0, 0],
               "yras": [0, 0, -1], "zras": [0, 1, 0], "cras": C_RAS}
    for name, positions in placed.items():
        write_geometry(subject / f"surf/{side}.{name}", positions - C_RAS, faces,
                       create_stamp="created by a test", volume_info=trailer)
    if annot:
        colors = numpy.array([[*color, 0] for _, color, _ in REGIONS.values()])
        write_annot(subject / f"label/{side}.aparc.annot", rows, colors, list(REGIONS))


def write_subject(subject, sides=("lh", "rh"), vertices=3000, fold_mm=5.0, voxel_mm=3.0,
                  annot=True):
    subject = Path(subject)
    for folder in ("surf", "label", "mri/transforms"):
        (subject / folder).mkdir(parents=True, exist_ok=True)
    for side in sides:
        write_hemisphere(subject, side, vertices, fold_mm, voxel_mm, annot)

    shape, affine = anatomy_grid(voxel_mm)
    mni = voxel_centers(shape, MNI_FROM_SCANNER @ affine)
    ids = segmentation(mni, sides, fold_mm)
    for name, values in zip(("aparc+aseg", "brain", "T1"), (ids, *head_intensities(mni, ids))):
        nibabel.MGHImage(values.reshape(shape), affine).to_filename(subject / f"mri/{name}.mgz")

    rows = "\n".join(" ".join(map(str, row)) for row in MNI305_FROM_SCANNER[:3])
    (subject / "mri/transforms/talairach.xfm").write_text(
        f"MNI Transform File\n% A phantom\n\nTransform_Type = Linear;\nLinear_Transform =\n{rows};\n")


def map_values(peaks, shape=MAP_SHAPE, mni_from_voxel=MNI_FROM_MAP_VOXEL):
    """As SPM's: zero outside the brain's mask, and nowhere zero inside it."""
    mni = voxel_centers(shape, mni_from_voxel)
    values = numpy.full(len(mni), 0.01)
    for peak in peaks:
        blob = peak.value * numpy.exp(-((mni - peak.mni) ** 2).sum(axis=1) / 2 / peak.sigma_mm ** 2)
        values = numpy.where(abs(blob) > abs(values), blob, values)
    return (values * (segmentation(mni, fold_mm=-2.0) > 0)).reshape(shape).astype(numpy.float32)


def write_map(path, peaks, name="a contrast", number=1, shape=MAP_SHAPE,
              mni_from_voxel=MNI_FROM_MAP_VOXEL):
    """One T map in MNI space, with the header that SPM12 gives it."""
    image = nibabel.Nifti1Image(map_values(peaks, shape, mni_from_voxel), mni_from_voxel)
    image.set_sform(mni_from_voxel, code=2)
    image.set_qform(mni_from_voxel, code=2)
    image.header.set_xyzt_units("mm", "sec")
    description = f"SPM{{T_[{DEGREES_OF_FREEDOM:.1f}]}} - contrast {number}: {name}"
    image.header["descrip"] = description.encode()
    image.to_filename(path)


def write_phantom(folder, contrasts=CONTRASTS, peaks=PEAKS, **subject_options):
    """Makes folder/subject and folder/spm. write_subject lists the other options."""
    folder = Path(folder)
    write_subject(folder / "subject", **subject_options)
    (folder / "spm").mkdir(exist_ok=True)
    for number, (name, its_peaks) in enumerate(zip(contrasts, peaks), 1):
        write_map(folder / f"spm/spmT_{number:04}.nii", its_peaks, name, number)
