"""Subjects small enough to bake by the hundred, and what the tests of batches share."""
import csv
import resource
import shutil
import subprocess
import time

import nibabel
import numpy

import phantom
from programs import BUILD, bake, environment

QUICK = ("--ao-samples", "16")

# A bake's cost goes with the brain's volume, so this is the phantom at a quarter of its length.
SHRINK = numpy.diag([0.25, 0.25, 0.25, 1])
MAP_SHAPE = (21, 25, 19)
MNI_FROM_MAP_VOXEL = numpy.array([[-8.0, 0, 0, 80], [0, 8, 0, -113], [0, 0, 8, -56], [0, 0, 0, 1]])


def small_place(mni):
    return nibabel.affines.apply_affine(SHRINK @ phantom.SCANNER_FROM_MNI, mni)


def write_small_map(path, peaks=phantom.PEAKS[0], shift_mm=0):
    """A T map in the small subject's own space."""
    path.parent.mkdir(parents=True, exist_ok=True)
    values = phantom.map_values([peak._replace(sigma_mm=12) for peak in peaks], MAP_SHAPE,
                                MNI_FROM_MAP_VOXEL)
    affine = SHRINK @ phantom.SCANNER_FROM_MNI @ MNI_FROM_MAP_VOXEL
    affine[:3, 3] += shift_mm
    image = nibabel.Nifti1Image(values, affine)
    image.header["descrip"] = f"SPM{{T_[{phantom.DEGREES_OF_FREEDOM}]}} - contrast 1: a contrast"
    image.to_filename(path)


def write_small(folder):
    """Makes folder/subject and folder/spm."""
    subject = folder / "subject"
    phantom.write_subject(subject, vertices=200, voxel_mm=4, fold_mm=1)
    shutil.rmtree(subject / "mri/transforms")
    for path in subject.glob("mri/*"):
        image = nibabel.load(path)
        nibabel.MGHImage(numpy.asarray(image.dataobj), SHRINK @ image.affine).to_filename(path)
    for path in subject.glob("surf/*"):
        points, faces, trailer = nibabel.freesurfer.read_geometry(path, read_metadata=True)
        trailer.update(voxelsize=trailer["voxelsize"] / 4, cras=trailer["cras"] / 4)
        nibabel.freesurfer.write_geometry(path, points / 4, faces, "made by a test", trailer)
    write_small_map(folder / "spm/spmT_0001.nii")


def write_whole(path, small, *more, **options):
    """Bakes the small subject with an input of every kind."""
    source = nibabel.load(small / "spm/spmT_0001.nii")
    values, folder = source.get_fdata(dtype="f4"), path.parent
    for name, voxels in (("series", numpy.stack([values, -values, values / 2], -1)),
                         ("mask", (values > 3).astype("u1"))):
        nibabel.Nifti1Image(voxels, source.affine).to_filename(folder / f"whole-{name}.nii")
    lines = [small_place(numpy.linspace((-30, y, 10), (30, y, 20), 9)) for y in (-30, -20, 0)]
    tract = nibabel.streamlines.Tractogram(lines, affine_to_rasmm=numpy.eye(4))
    nibabel.streamlines.save(tract, str(folder / "whole.tck"))
    bake(small / "subject", "--space=subject", "--spm", small / "spm", *QUICK, "-o", path,
         "--series", folder / "whole-series.nii",
         "--atlas", small / "subject/mri/aparc+aseg.mgz",
         "--context", folder / "whole-mask.nii", "--tracts", folder / "whole.tck", *more, **options)


def copy_subjects(small, folder, names):
    for name in names:
        shutil.copytree(small / "subject", folder / name)
    return folder


def start_bake(*words, program=BUILD / "bake", **options):
    return subprocess.Popen([program, *map(str, words)], env=environment(), text=True,
                            stderr=subprocess.PIPE, **options)


def limited(kind, limit):
    """For subprocess's preexec_fn."""
    return lambda: resource.setrlimit(kind, (limit, limit))


def wait_for(condition, seconds=120, pause=0.002):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return value


def report(folder):
    """The rows of report.tsv by name, in their order."""
    with open(folder / "report.tsv", newline="", encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}


def statuses(folder):
    return {name: row["status"] for name, row in report(folder).items()}


def contents(folder):
    return {path.stem: path.read_bytes() for path in folder.glob("*.h5")}


def identities(folder):
    """These change whenever a bundle is written again."""
    return {path.stem: (path.stat().st_ino, path.stat().st_mtime_ns)
            for path in folder.glob("*.h5")}


def leftovers(folder):
    return list(folder.rglob("*.partial"))
