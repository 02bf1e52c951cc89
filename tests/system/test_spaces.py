"""Inputs whose space is easily mistaken: parts of MNI's box, the hindbrain, wrong units, moved GIFTI."""
import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import from_matvec
from numpy.testing import assert_allclose

import input_files as files
import phantom as model
from cohorts import QUICK
from input_files import nifti, written
from programs import bake, refusal

FSL_SHAPE, FSL = (91, 109, 91), from_matvec(numpy.diag([-2.0, 2, 2]), [90, -126, -72])
NEAR = from_matvec(numpy.eye(3), [3, -6, 4])  # a subject whom the overlap cannot tell from MNI


def ball(shape, affine, center, radius_mm):
    distance = numpy.linalg.norm(model.voxel_centers(shape, affine) - center, axis=1)
    return numpy.float32(numpy.maximum(radius_mm - distance, 0)).reshape(shape)


@pytest.fixture(scope="module")
def near(once, phantom):
    """A bundle of the phantom's brain, which lies 8 mm from where MNI space has it."""
    def make(path):
        source = nibabel.load(phantom / "subject/mri/aparc+aseg.mgz")
        ids = nifti(path.with_suffix(".nii"), numpy.asarray(source.dataobj).astype("i2"),
                    NEAR @ model.MNI_FROM_SCANNER @ source.affine)
        to_mni = written(path.with_suffix(".txt"), files.matrix_lines(numpy.linalg.inv(NEAR)))
        bake("--segmentation", ids, "--to-mni", to_mni, "-o", path)
    return once("near.h5", make)


def placed(tmp_path, *words):
    """The first map's matrix, and the warnings."""
    told = bake(*words, "--quiet", "-o", tmp_path / "out.h5").stderr
    with h5py.File(tmp_path / "out.h5") as bundle:
        return bundle["maps/0/world_from_voxel"][:], told


# ---- Which space ----

@pytest.mark.parametrize("voxel_mm, first, name, code, is_warned_of", [
    ((-2, 2, 2), (60, -50, 0), "fsl cropped.nii", 2, True),
    ((-3, 3, 3), (60, -52, 2), "spm cropped.nii", 2, True),
    ((-2.5, -2.5, 2.5), (61.25, 21.25, 1.25), "afni.nii", 2, True),
    ((2, 2, 2), (10.5, -50.5, 1.5), "templateflow cropped.nii", 1, True),
    ((-2.2, 2.2, 2.2), (60.3, -50.1, 0.7), "tlrc.nii", 3, False),
    ((-2.2, 2.2, 2.2), (60.3, -50.1, 0.7), "sub-1_space-MNI152NLin6Asym_z.nii", 2, False)])
def test_a_part_of_mni_space_is_placed_there(near, tmp_path, voxel_mm, first, name, code, is_warned_of):
    grid = from_matvec(numpy.diag(voxel_mm), first)
    path = nifti(tmp_path / name, ball((30, 30, 20), grid, (35, -20, 20), 9), grid, sform_code=code)
    matrix, told = placed(tmp_path, near, "--map", path)
    assert_allclose(matrix, NEAR @ grid, atol=1e-4)
    assert ("8 mm apart; MNI space was taken" in told) == is_warned_of


@pytest.mark.parametrize("voxel_mm, name, is_warned_of", [
    (2.2, "a.nii", True), (8.2, "a.nii", False), (2.2, "sub-1_space-T1w_z.nii", False)])
def test_a_scanners_grid_stays_with_a_warning_past_one_voxel(near, tmp_path, voxel_mm, name, is_warned_of):
    grid = from_matvec(voxel_mm * numpy.eye(3), [10.3, -50.1, 0.7])
    path = nifti(tmp_path / name, ball((25, 25, 20), grid, (35, -20, 20), 12), grid)
    matrix, told = placed(tmp_path, near, "--map", path)
    assert_allclose(matrix, grid, atol=1e-4)
    assert ("mm apart" in told) == is_warned_of


def test_a_blob_at_the_brains_edge_does_not_overrule_the_header(near, tmp_path):
    path = nifti(tmp_path / "a.nii", ball(FSL_SHAPE, FSL, (27, 60, 15), 8), FSL, sform_code=4)
    assert_allclose(placed(tmp_path, near, "--map", path)[0], NEAR @ FSL, atol=1e-4)


def test_a_talairach_template_is_warned_of(near, tmp_path):
    for template in ("TT_N27", "MNI"):
        path = files.extended(tmp_path / "a.nii", 4, files.afni_attribute("TEMPLATE_SPACE", template),
                              ball(FSL_SHAPE, FSL, (35, -20, 20), 9), FSL)
        assert ("Talairach template" in placed(tmp_path, near, "--map", path)[1]) == (template != "MNI")


@pytest.mark.parametrize("center", [(0, -32, -57), (24, -62, -44)], ids=["medulla", "cerebellum"])
def test_the_hindbrain_is_placed_on_a_subject_that_lacks_it(near, tmp_path, center):
    matrix, told = placed(tmp_path, near, "--map",
                          nifti(tmp_path / "a.nii", ball(FSL_SHAPE, FSL, center, 6), FSL))
    assert_allclose(matrix, NEAR @ FSL, atol=1e-4)
    assert "mm apart" not in told


@pytest.mark.parametrize("center, units, cause", [
    ((0, -18, 12), 1, "2000 mm wide"), ((0, -18, 12), 3, "0.002 mm wide"),
    ((70, 70, -50), 2, "fits the brain neither")], ids=["metres", "microns", "in the air"])
def test_a_map_with_nothing_in_the_brain_is_refused(near, tmp_path, center, units, cause):
    path = nifti(tmp_path / "a.nii", ball(FSL_SHAPE, FSL, center, 30), FSL, xyzt_units=units)
    assert cause in refusal("bake", near, "--map", path, "-o", tmp_path / "out.h5")


def test_a_real_head_on_every_other_voxel_stays_put(data, ecog_bundle, tmp_path):
    head = nibabel.load(data / "subjects/sample-ecog/mri/T1.mgz").slicer[::4, ::4, ::4]
    head.to_filename(tmp_path / "head.mgz")
    told = bake(ecog_bundle, "--map", tmp_path / "head.mgz", "-o", tmp_path / "out.h5").stderr
    assert "map 2 is in the subject's space" in told


@pytest.mark.parametrize("shape, name", [((10242, 1, 1), "lh.sig.mgh"), ((163842, 1, 1), "lh.big.mgh"),
                                         ((27307, 1, 6), "lh.sig.nii"), (None, "lh.thickness"),
                                         (None, "lh.func.gii")])
def test_values_on_vertices_are_refused_as_such(tmp_path, shape, name):
    path, values = tmp_path / name, numpy.ones(shape or 700, "f4")
    if shape:
        (files.mgh if name.endswith("mgh") else nifti)(path, values)
    elif name.endswith("gii"):
        files.gifti(path, files.gifti_array(path, "NONE", values))
    else:
        nibabel.freesurfer.write_morph_data(path, values)
    assert "surface's vertices" in refusal("bake", "--anatomy", path, "-o", tmp_path / "out.h5")


@pytest.mark.parametrize("flag", ["--register", "--to-mni"])
@pytest.mark.parametrize("name, text", [
    ("a.aff12.1D", "# 3dAllineate matrices (DICOM-to-DICOM, row-by-row):\n1 0 0 5 0 1 0 0 0 0 1 4\n"),
    ("rows.1D", "1 0 0 5\n0 1 0 0\n0 0 1 4\n"), ("oneline.txt", "1 0 0 5 0 1 0 0 0 0 1 4\n")])
def test_afnis_matrices_are_refused(tmp_path, flag, name, text):
    line = refusal("bake", "--map", nifti(tmp_path / "a.nii"), flag, written(tmp_path / name, text),
                   "-o", tmp_path / "out.h5")
    assert name in line and "3dAllineate -1Dmatrix_apply" in line


# ---- GIFTI that keeps its volume's geometry ----

def with_geometry(path, points, faces, trailer, program):
    keys = dict(zip(["Width", "Height", "Depth", "Xsize", "Ysize", "Zsize"],
                    [*trailer["volume"], *trailer["voxelsize"]]))
    keys.update({f"{axis}_{to}": value for axis in "XYZC"
                 for to, value in zip("RAS", trailer[f"{axis.lower()}ras"])})
    arrays = [nibabel.gifti.GiftiDataArray(
        numpy.float32(points), "NIFTI_INTENT_POINTSET", coordsys=nibabel.gifti.GiftiCoordSystem(3, 3),
        meta={f"VolGeom{key}": str(value) for key, value in keys.items()}),
        nibabel.gifti.GiftiDataArray(numpy.int32(faces), "NIFTI_INTENT_TRIANGLE")]
    meta = nibabel.gifti.GiftiMetaData(ProgramProvenance=program)
    nibabel.gifti.GiftiImage(darrays=arrays, meta=meta).to_filename(path)
    return path


@pytest.mark.parametrize("is_moved", [True, False], ids=["moved", "unmoved"])
@pytest.mark.parametrize("witness", ["--anatomy=mri/T1.mgz", "--segmentation=mri/aparc+aseg.mgz",
                                     "--lh-pial=surf/lh.pial", "--map=mri/brain.mgz", None])
def test_a_surface_is_moved_once(small, tmp_path, is_moved, witness):
    """With a witness the header misleads; without one it is all there is."""
    points, faces, trailer = nibabel.freesurfer.read_geometry(small / "subject/surf/lh.white", True)
    program = "Connectome Workbench" if is_moved != bool(witness) else "mris_convert"
    path = with_geometry(tmp_path / "lh.gii", points + is_moved * trailer["cras"], faces, trailer, program)
    told = bake("--lh-white", path, *[witness] * bool(witness), *QUICK, "-o", tmp_path / "out.h5",
                cwd=small / "subject").stderr
    with h5py.File(tmp_path / "out.h5") as bundle:
        found = bundle["cortex/lh/white/positions" if "cortex/lh/white" in bundle else "cortex/lh/pial/positions"][:]
    assert_allclose(found, points + trailer["cras"], atol=1e-3)
    assert ("may be in scanner or tkregister space" in told) == (not witness)
