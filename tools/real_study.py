"""Lays the real data out under the names that the manual's tasks use, for their pictures.

The data has no thickness and no table of regions that the manual may show, so both are derived
here from the subject and its maps.
"""
import shutil
from pathlib import Path

import h5py
import nibabel
import numpy
from nibabel.affines import apply_affine
from nibabel.freesurfer import read_geometry, write_morph_data
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates
from scipy.spatial import KDTree

CORTEX, DEEP = 1, 4  # in the bundle's /regions/kind
CONTRASTS = {"counting": "spmT_0001.nii", "probe": "spmT_0002.nii"}


def link_files(source: Path, folder: Path) -> None:
    """A folder of our own, to which files can be added."""
    for path in source.rglob("*"):
        if path.is_file():
            link = folder / path.relative_to(source)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(path)


def write_thickness(surf: Path) -> None:
    """The mean of the shortest ways from the white surface to the pial one and back."""
    for side in ("lh", "rh"):
        white, pial = (read_geometry(surf / f"{side}.{name}")[0] for name in ("white", "pial"))
        ways = KDTree(pial).query(white)[0] + KDTree(white).query(pial)[0]
        write_morph_data(surf / f"{side}.thickness", ways / 2)


def sample(path: Path, places: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
    """A row for each place, with a column for each of the image's volumes."""
    image = nibabel.Nifti1Image.from_filename(path)
    voxels = apply_affine(numpy.linalg.inv(image.affine), places).T
    volumes = image.get_fdata().reshape(*image.shape[:3], -1)
    return numpy.column_stack([map_coordinates(volume, voxels, order=1)
                               for volume in numpy.moveaxis(volumes, 3, 0)])


def write_region_means(data: Path, bundle: Path, table: Path) -> None:
    """Each contrast's mean T in each region of the cortex and each deep structure."""
    with h5py.File(bundle) as file:
        regions = [(name.decode(), label) for name, label, kind
                   in zip(*(file["regions"][column][:] for column in ("name", "id", "kind")))
                   if kind in (CORTEX, DEEP) and not name.endswith(b".cortex")]
    segmentation = nibabel.MGHImage.from_filename(data / "subjects/sample-ecog/mri/aparc+aseg.mgz")
    labels = numpy.asarray(segmentation.dataobj)
    mni = sample(data / "warps/sample-ecog/iy_T1.nii",
                 apply_affine(segmentation.affine, numpy.argwhere(labels)))
    values = numpy.hstack([sample(data / "spm/tone-counting" / name, mni) for name in CONTRASTS.values()])
    found = labels[labels > 0]
    rows = [[name, *(f"{mean:.2f}" for mean in values[found == label].mean(axis=0))]
            for name, label in regions if label in found]
    table.write_text("".join(",".join(row) + "\n" for row in [["region", *CONTRASTS], *rows]))


def write_study(data: Path, bundle: Path, folder: Path) -> None:
    """`bundle` is the subject with its maps."""
    subject, spm = data / "subjects/sample-ecog", data / "spm/tone-counting"
    for name in ("subject", "subjects/s01", "subjects/s02"):
        link_files(subject, folder / name)
    for name in ("spm", "glm/s01", "glm/s02"):
        link_files(spm, folder / name)
    (folder / "glm/s01/spmT_0002.nii").unlink()
    (folder / "glm/s02/spmT_0001.nii").unlink()
    write_thickness(folder / "subject/surf")
    link_files(data / "subjects/fsaverage5", folder / "freesurfer/subjects/fsaverage")  # run, but not shown
    (folder / "lh.age.glmdir/slope").mkdir(parents=True)
    shutil.copy(data / "surface-data/pysurfer-sig/lh.sig.nii.gz", folder / "lh.age.glmdir/slope/sig.mgh")
    write_region_means(data, bundle, folder / "effects.csv")
    shutil.copy(data / "warps/sample-ecog/y_T1.nii", folder)
    for name in ("electrodes.tsv", "coordsystem.json"):
        shutil.copy(data / f"tables/sample-ecog/sub-sample_space-ScanRAS_{name}", folder / f"sub-01_{name}")
    shutil.copy(bundle, folder / "brain.h5")
