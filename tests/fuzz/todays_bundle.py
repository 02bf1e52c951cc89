"""Bakes small bundles with every kind of dataset that the release lacked, for fuzz_bundle to edit.

Usage: todays_bundle.py BUNDLE [EXTRACTED]

The second has surfaces that were made from an anatomy, and tracts in groups.
"""
import sys
import tempfile
from pathlib import Path

import nibabel
import numpy
from nibabel import cifti2
from nibabel.affines import from_matvec
from nibabel.freesurfer import write_geometry

sys.path.append(str(Path(__file__).parents[1] / "system"))

import phantom  # noqa: E402
import streamlines  # noqa: E402
import vertex_files  # noqa: E402
from flat_files import write_patch  # noqa: E402
from programs import bake  # noqa: E402
from spm_files import spm_structure, write_spm_mat  # noqa: E402

VERTICES = 200
SHAPE, MNI_FROM_VOXEL = (17, 21, 17), from_matvec(numpy.diag([-10.0, 10, 10]), (80, -116, -72))


def save(path, values, affine=MNI_FROM_VOXEL):
    nibabel.Nifti1Image(numpy.float32(values), affine).to_filename(path)


def write_subject(subject):
    """With a cerebellum, spheres and flat maps. Gives each side's number of vertices."""
    phantom.write_subject(subject, vertices=VERTICES, fold_mm=0, voxel_mm=6)
    image = nibabel.load(subject / "mri/aparc+aseg.mgz")
    mni = phantom.voxel_centers(image.shape, phantom.MNI_FROM_SCANNER @ image.affine).reshape(*image.shape, 3)
    is_cerebellum = numpy.linalg.norm((mni - (0, -70, -48)) / (40, 24, 18), axis=-1) < 1
    ids = numpy.where(is_cerebellum, numpy.where(mni[..., 0] < 0, 8, 47), image.dataobj)
    nibabel.MGHImage(ids.astype("i4"), image.affine).to_filename(subject / "mri/aparc+aseg.mgz")
    counts = {}
    for side in ("lh", "rh"):
        counts[side] = len(phantom.surfaces(side, VERTICES, 0)[0]["pial"])
        directions, faces = phantom.unit_sphere(counts[side])
        write_geometry(subject / f"surf/{side}.sphere.reg", 100 * directions, faces)
        held = numpy.flatnonzero(phantom.outwards(side, directions)[:, 0] > 0.2)
        write_patch(subject / f"surf/{side}.cortex.patch.flat", held, directions[held][:, [1, 2, 0]] * (40, 40, 0))
    return counts


def write_volumes(folder):
    mni = phantom.voxel_centers(SHAPE, MNI_FROM_VOXEL)
    save(folder / "y_T1.nii", phantom.to_scanner(mni + numpy.sin(mni / 30)).reshape(*SHAPE, 1, 3))
    peaks = [peak._replace(sigma_mm=12) for peak in phantom.PEAKS[0]]
    phantom.write_map(folder / "spmT_0001.nii", peaks, shape=SHAPE, mni_from_voxel=MNI_FROM_VOXEL)
    values = phantom.map_values(peaks, SHAPE, MNI_FROM_VOXEL)
    write_spm_mat(folder / "SPM.mat", spm_structure(SHAPE, MNI_FROM_VOXEL, numpy.count_nonzero(values), (1, 20, 100, 150),
                                                    (2, 2, 2), phantom.DEGREES_OF_FREEDOM, [("a contrast", "T", 1)]))
    save(folder / "series.nii", numpy.stack([values, -values], axis=-1))
    (folder / "a.feat").mkdir()
    save(folder / "a.feat/thresh_zstat1.nii", numpy.where(values > 3, values, 0))
    return ["--to-mni", folder / "y_T1.nii", "--spm", folder, "--extent=2", "--feat", folder / "a.feat", "--space=mni",
            "--series", folder / "series.nii", "--space=mni"]


def write_sites(folder, counts):
    rows = vertex_files.brain_models(counts, numpy.ones((2, 2, 2), bool), from_matvec(4 * numpy.eye(3), phantom.THALAMI[10]))
    values = 6 * numpy.sin(numpy.arange(len(rows)) / 9 + 1)
    parcels = cifti2.ParcelsAxis.from_brain_models([("a", rows[:50]), ("b", rows[50:])])
    vertex_files.cifti(folder / "zstat.dscalar.nii", [values], cifti2.ScalarAxis(["a"]), rows)
    vertex_files.cifti(folder / "zstat.pscalar.nii", [[4.5, 1.5]], cifti2.ScalarAxis(["a"]), parcels)
    vertex_files.cifti(folder / "a.dtseries.nii", [values, -values], cifti2.SeriesAxis(0, 2, 2), rows)
    (folder / "d.csv").write_text("region,d\nL_precentral,-0.5\nR_precentral,0.3\nLthal,0.5\n")
    return ["--map", folder / "zstat.dscalar.nii", "--space=mni", "--map", folder / "zstat.pscalar.nii", "--space=mni",
            "--map", folder / "d.csv", "--series", folder / "a.dtseries.nii", "--space=mni"]


def write_network(folder):
    (folder / "a.csv").write_text("name,x,y,z,power,lobe\na,-40,-20,50,1,f\nb,40,-20,50,2,f\nc,-30,-60,10,3,p\n")
    (folder / "a.edge").write_text("0 1 -2\n1 0 0\n-2 0 0\n")
    return ["--points", folder / "a.csv", "--space=mni", "--edges", folder / "a.edge"]


def write_tracts(folder):
    lines = [streamlines.line((x, -60, 0), (x, -20, 40), (x, 20, 20), step_mm=10) for x in (-30, -20, 30)]
    members = streamlines.trx_members(lines, {"left": [0, 1], "outer": [0, 2]})
    return ["--tracts", streamlines.save_zip(folder / "a.trx", members), "--space=subject"]


def write_anatomy(folder):
    """With more values than eight bits hold."""
    shape, scanner_from_voxel = phantom.anatomy_grid(4)
    mni = phantom.voxel_centers(shape, phantom.MNI_FROM_SCANNER @ scanner_from_voxel)
    ids = phantom.segmentation(mni, fold_mm=0)
    brain = phantom.head_intensities(mni, ids)[0] * (9 + mni[:, 1] / 70)
    save(folder / "brain.nii", brain.reshape(shape), scanner_from_voxel)
    save(folder / "atlas.nii", (ids * ~numpy.isin(ids, (2, 41))).reshape(shape), scanner_from_voxel)
    return ["--anatomy", folder / "brain.nii", "--atlas", folder / "atlas.nii"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        inputs = Path(name)
        vertex_counts = write_subject(inputs / "subject")
        bake(inputs / "subject", *write_volumes(inputs), *write_sites(inputs, vertex_counts), *write_network(inputs),
             "--ao-samples=4", "-o", sys.argv[1])
        if len(sys.argv) > 2:
            bake(*write_anatomy(inputs), *write_tracts(inputs), "--ao-samples=4", "-o", sys.argv[2])
