"""Writes a release's folder of tests/released with today's programs. Run by make fixtures.

Usage: write_fixtures.py FOLDER
"""
import fnmatch
import re
import shutil
import sys
import tempfile
from pathlib import Path

import h5py
import nibabel
import numpy

import phantom
import vertex_files
from bundles import datasets
from cohorts import MAP_SHAPE, MNI_FROM_MAP_VOXEL, QUICK, small_place, write_small, write_whole
from flat_files import write_patch
from programs import ROOT, bake, flags, view
from spm_files import spm_structure, write_spm_mat

SCENE = dict(camera="50,30", cut="z=12", map="0", threshold="fwe=0.05", extent=2, signs="positive", area=1,
             paint="on", ribbon="mean", below_threshold="fade", cortex_color="curvature", borders="on",
             hindbrain="on", labels="on", volume="0:mode=lit:colors=viridis", node="left:slabs=3", parts="off",
             fiber_zone="box=3,-10,10,30", points_color="power", points_size="power", points_chosen="A",
             edge_threshold=0.4, views="lateral,dorsal", levels="5,10", convention="radiological")

LAYOUT = """\
title Every kind of panel
threshold p=0.001
width 120
resolution 40

row
    title The volume
    map 0
panel scene
    cut z=12
panel glass
panel slices
    levels 5,10

row
panel surface
    title On vertices
    map 1
    columns 4
    inflate 1

row
panel table
    table-rows 2
"""

MANIFEST = """\
subject,name,spm,space,kind,df,signs,threshold,extent,ao-samples
subject,first,spm,subject,t,{0},positive,p=0.001,0,16
subject,second,spm,subject,z,,both,4.5,2,32
""".format(phantom.DEGREES_OF_FREEDOM)


def write_warped(path, folder):
    """A warp is refused unless it leads to a brain of true size, so this one has only its pial surfaces."""
    phantom.write_subject(folder / "large", vertices=200, voxel_mm=8, fold_mm=1)
    affine = nibabel.affines.from_matvec(12 * numpy.eye(3), (-96, -132, -78))
    mni = phantom.voxel_centers((17, 20, 17), affine)
    places = phantom.to_scanner(mni + numpy.sin(mni[:, 2:] / 40) * (0, 2, 0)).reshape(17, 20, 17, 1, 3)
    nibabel.Nifti1Image(places.astype("f4"), affine).to_filename(folder / "y_large.nii")
    values = nibabel.load(folder / "spm/spmT_0001.nii").get_fdata(dtype="f4")
    for name, voxels in ("map", values), ("series", numpy.stack([values, -values], -1)):
        nibabel.Nifti1Image(voxels, MNI_FROM_MAP_VOXEL).to_filename(folder / f"{name}.nii")
    bake(*"""--lh-pial large/surf/lh.pial --rh-pial large/surf/rh.pial --to-mni y_large.nii --space mni
             --map map.nii --kind z --threshold fdr=0.05 --extent 2 --series series.nii""".split(),
         *QUICK, "-o", path, cwd=folder)


def add_cerebellum(subject):
    for name, values in ("aparc+aseg", (8, 47)), ("brain", (90, 90)):
        image = nibabel.load(subject / f"mri/{name}.mgz")
        offsets = phantom.voxel_centers(image.shape, image.affine) - small_place((0, -65, -42))
        is_inside = numpy.linalg.norm(offsets / (11, 6, 4), axis=1) < 1
        voxels = numpy.array(image.dataobj)
        voxels[is_inside.reshape(image.shape)] = numpy.where(offsets[is_inside, 0] < 0, *values)
        nibabel.MGHImage(voxels, image.affine).to_filename(image.get_filename())


def write_surface_files(folder):
    for side in "lh", "rh":
        surface = folder / f"subject/surf/{side}"
        points, faces = nibabel.freesurfer.read_geometry(f"{surface}.pial")
        centered = points - points.mean(axis=0)
        directions = centered / numpy.linalg.norm(centered, axis=1, keepdims=True)
        nibabel.freesurfer.write_geometry(f"{surface}.sphere.reg", 100 * directions, faces)
        lateral = numpy.flatnonzero(directions[:, 0] * (-1 if side == "lh" else 1) > 0)
        write_patch(folder / f"{side}.flat", lateral, centered[lateral][:, [1, 2, 0]] * (1, 1, 0))
        vertex_files.curv(f"{surface}.thickness", 2.5 + directions[:, 1])
        vertex_files.gifti(folder / f"{side}.effect.func.gii", 7 * directions[:, 2] * (side == "rh"), side=side)
        vertex_files.gifti(folder / f"{side}.series.func.gii", *directions.T, side=side)


def write_inputs(folder):
    """Gives the words that bake what write_whole does not."""
    add_cerebellum(folder / "subject")
    write_surface_files(folder)
    affine = nibabel.load(folder / "spm/spmT_0001.nii").affine
    write_spm_mat(folder / "spm/SPM.mat", spm_structure(
        MAP_SHAPE, affine, numpy.prod(MAP_SHAPE), (1, 15, 70, 110), (4, 4, 4), phantom.DEGREES_OF_FREEDOM, [("a contrast", "T", 1)]))
    (folder / "regions.csv").write_text("region,d\nlh.precentral,0.5\nrh.precentral,-0.2\nLeft-Thalamus,0.3\n")
    places = small_place([(48, 15, 24), (-45, -45, 36), (-24, 36, 18)])
    (folder / "points.csv").write_text("name,x,y,z,power,kind\n" + "".join(
        f"{name},{x:.2f},{y:.2f},{z:.2f},{power},{kind}\n"
        for name, (x, y, z), power, kind in zip("ABC", places, (2.5, 1, 4), ("grid", "depth", "grid"))))
    (folder / "edges.txt").write_text("0 0.8 0.3\n0.8 0 -0.5\n0.3 -0.5 0\n")
    return """--lh-flat lh.flat --rh-flat rh.flat
              --map lh.effect.func.gii --kind z --threshold 3 --map subject/surf/lh.thickness --map regions.csv
              --series lh.series.func.gii --threshold none --points points.csv --edges edges.txt""".split()


def unused_datasets(bundles):
    names = [dataset.name for bundle in bundles for dataset in datasets(h5py.File(bundle))]
    described = re.findall(r"(?m)^\| `(/[^`]*)` \|", (ROOT / "docs/bundle.md").read_text())
    return [pattern for pattern in described if not fnmatch.filter(names, pattern)]


def write_fixtures(out, work):
    write_small(work)
    write_whole(work / "whole.h5", work, *write_inputs(work), cwd=work)
    bundle = out / "bundle.h5"
    bake("pack", work / "whole.h5", "-o", bundle)
    write_warped(work / "warped.h5", work)
    bake("pack", work / "warped.h5", "-o", out / "warped.h5")
    (out / "table.tsv").write_text(bake("table", bundle).stdout)
    (out / "points.tsv").write_text(bake("table", bundle, "--points", 0).stdout)
    (out / "every.scene").write_text(view(bundle, *flags(**SCENE), "--print-scene").stdout)
    (out / "every.layout").write_text(LAYOUT)
    view(bundle, "--layout=glass", "--threshold=4.5", "--resolution=40", "--figure", out / "figure.pdf")
    (out / "cohort.csv").write_text(MANIFEST)
    print("No bundle has these:", *unused_datasets(out.glob("*.h5")), sep="\n  ")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    if folder.exists():
        sys.exit(f"{folder}: exists, and a release's files are never written again")
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryDirectory() as work:
        write_fixtures(Path(out), Path(work))
        shutil.copytree(out, folder)
    folder.chmod(0o755)
