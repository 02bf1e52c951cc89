"""Subjects small enough to bake by the hundred, and what the tests of batches share."""
import csv
import shutil
import subprocess
import time

import numpy

import phantom
from programs import BUILD, environment

QUICK = ("--ao-samples", "16")
COARSE_GRID = {"shape": (14, 17, 14), "mni_from_voxel": numpy.array(
    [[-12.0, 0, 0, 84], [0, 12, 0, -117], [0, 0, 12, -60], [0, 0, 0, 1]])}


def write_small_map(path, peaks=phantom.PEAKS[0]):
    path.parent.mkdir(parents=True, exist_ok=True)
    phantom.write_map(path, [peak._replace(sigma_mm=12) for peak in peaks], **COARSE_GRID)


def write_small(folder):
    """Makes folder/subject and folder/spm."""
    phantom.write_subject(folder / "subject", vertices=200, voxel_mm=9)
    write_small_map(folder / "spm/spmT_0001.nii")


def copy_subjects(small, folder, names):
    for name in names:
        shutil.copytree(small / "subject", folder / name)
    return folder


def start_bake(*words, program=BUILD / "bake", **options):
    return subprocess.Popen([program, *map(str, words)], env=environment(), text=True,
                            stderr=subprocess.PIPE, **options)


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
    return {path.stem: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.h5")}


def leftovers(folder):
    return list(folder.rglob("*.partial"))
