"""Which space an input is taken to be in, --register and --to-mni."""
import h5py
import numpy
import pytest
from nibabel.affines import from_matvec
from numpy.testing import assert_allclose

import input_files as files
import phantom as model
from input_files import TURN, as_people_save_it, nifti, written
from programs import bake, refusal

ANATOMY = model.anatomy_grid(3.0)
SHAPE = (45, 55, 42)
UPRIGHT = from_matvec(4 * numpy.eye(3), [-75, -145, -40])
SLANTED = from_matvec(TURN) @ from_matvec(4 * numpy.eye(3), [-85, -140, -35])
SCANNER_FROM_MOVED = from_matvec(TURN, [40, 25, -30])
MOVED = numpy.linalg.inv(SCANNER_FROM_MOVED) @ UPRIGHT


def native_values(scanner_from_voxel):
    return model.map_values(model.PEAKS[0], SHAPE, model.MNI_FROM_SCANNER @ scanner_from_voxel)


@pytest.fixture
def placed(phantom_bundle, tmp_path):
    """Adds a map to the phantom's bundle, and gives its matrix and the log."""
    def placed(path, *flags):
        log = bake(phantom_bundle, "--map", path, *flags, "-o", tmp_path / "out.h5").stderr
        with h5py.File(tmp_path / "out.h5") as bundle:
            return bundle["maps/2/world_from_voxel"][:], log
    return placed


@pytest.mark.parametrize("grid", [UPRIGHT, SLANTED], ids=["upright", "slanted"])
@pytest.mark.parametrize("outside", [0, numpy.nan, 0.02], ids=["on zero", "on NaN", "unmasked"])
def test_a_native_map_stays_put(tmp_path, placed, grid, outside):
    values = native_values(grid)
    matrix, log = placed(nifti(tmp_path / "map.nii", numpy.where(values, values, outside), grid))
    assert_allclose(matrix, grid, atol=1e-4)
    assert "map 2 is in the subject's space" in log


@pytest.mark.parametrize("least", [0, 8, 99], ids=["whole", "one blob", "nothing"])
def test_a_normalised_map_is_moved(tmp_path, placed, least):
    values = model.map_values(model.PEAKS[0])
    matrix, log = placed(nifti(tmp_path / "map.nii", values * (abs(values) > least),
                               model.MNI_FROM_MAP_VOXEL))
    assert_allclose(matrix, model.SCANNER_FROM_MNI @ model.MNI_FROM_MAP_VOXEL, atol=1e-4)
    assert "map 2 is in MNI space" in log


def test_the_overlap_finds_mni_on_an_unusual_grid(tmp_path, placed):
    grid = from_matvec(4 * numpy.eye(3), [-88, -112, -60])
    matrix, _ = placed(nifti(tmp_path / "map.nii", model.map_values(model.PEAKS[0], SHAPE, grid),
                             grid))
    assert_allclose(matrix, model.SCANNER_FROM_MNI @ grid, atol=1e-4)


def test_a_blob_that_fits_both_ways_is_warned_of(tmp_path, placed):
    path = nifti(tmp_path / "map.nii", affine=from_matvec(numpy.eye(3), [35, -30, 25]))
    assert "equally well" in placed(path)[1]
    matrix, log = placed(path, "--space", "mni")
    assert "warning" not in log
    assert_allclose(matrix[:3, 3], model.to_scanner([35, -30, 25]), atol=1e-4)


def test_a_map_that_fits_neither_way_is_refused(phantom_bundle, tmp_path, placed):
    path = nifti(tmp_path / "map.nii", native_values(UPRIGHT),
                 from_matvec(numpy.eye(3), [130, 0, 0]) @ UPRIGHT)
    assert "map.nii: fits the brain neither" in refusal("bake", phantom_bundle, "--map", path, "-o",
                                                        tmp_path / "out.h5")
    assert "where --space puts it" in placed(path, "--space", "subject")[1]


def test_a_brain_of_few_voxels_has_no_holes(tmp_path):
    small = from_matvec(TURN * 0.1, [1, 2, 3])
    inside = numpy.linalg.norm(numpy.indices((30, 40, 30)).T / [30, 40, 30] - 0.5, axis=-1).T < 0.45
    path = nifti(tmp_path / "mouse.nii", inside * numpy.float32(3), small)
    bake("--segmentation", path, "--map", path, "-o", tmp_path / "out.h5")
    assert h5py.File(tmp_path / "out.h5")["maps/0/brain_overlap"][()] > 0.95


def test_mni_needs_a_transform(phantom, tmp_path):
    words = ["--lh-pial", phantom / "subject/surf/lh.pial", "--rh-pial",
             phantom / "subject/surf/rh.pial",
             "--ao-samples", 16, "--spm", phantom / "spm", "-o", tmp_path / "out.h5"]
    assert "--to-mni" in bake(*words).stderr
    assert "--to-mni" in refusal("bake", "--space", "mni", *words)
    template = (91, 109, 91), numpy.diag([2.0, 2, 2, 1])
    for name, text in [("plain.txt", files.matrix_lines(model.MNI_FROM_SCANNER)),
                       ("to152.xfm", files.xfm(model.MNI_FROM_SCANNER)),
                       ("talairach.lta",
                        files.lta(model.MNI305_FROM_SCANNER, ANATOMY, template, kind=0)),
                       ("back.lta", files.lta(model.SCANNER_FROM_MNI, template, ANATOMY))]:
        bake(*words, "--to-mni", written(tmp_path / name, text))
        with h5py.File(tmp_path / "out.h5") as bundle:
            assert_allclose(bundle["space/mni_from_world"], model.MNI_FROM_SCANNER, atol=1e-6)


REGISTRATIONS = {
    "ras.lta": files.lta(SCANNER_FROM_MOVED, (SHAPE, MOVED), ANATOMY),
    "voxels.lta": files.lta(SCANNER_FROM_MOVED, (SHAPE, MOVED), ANATOMY, kind=0),
    "backwards.LTA": files.lta(numpy.linalg.inv(SCANNER_FROM_MOVED), ANATOMY, (SHAPE, MOVED),
                               kind=0),
    "register.dat": files.register_dat(SCANNER_FROM_MOVED, (SHAPE, MOVED), ANATOMY),
    "plain.txt": files.matrix_lines(SCANNER_FROM_MOVED),
}


@pytest.mark.parametrize("name", REGISTRATIONS)
def test_registrations(tmp_path, placed, name):
    path = nifti(tmp_path / "map.nii", native_values(UPRIGHT), MOVED)
    edited = list(as_people_save_it(REGISTRATIONS[name].replace(" ", "\t")))[3]
    for content in (REGISTRATIONS[name], edited):
        matrix, log = placed(path, "--register", written(tmp_path / name, content))
        assert_allclose(matrix, UPRIGHT, atol=1e-3)
        assert "warning" not in log


@pytest.mark.parametrize("name, text, cause", [
    ("fsl.lta", REGISTRATIONS["ras.lta"].replace("= 1 # a comment", "= 15"), "type 15"),
    ("blind.lta", REGISTRATIONS["voxels.lta"].replace("valid = 1", "valid = 0"),
     "lacks a volume's geometry"),
    ("flirt.mat", REGISTRATIONS["plain.txt"], "FSL"),
    ("commas.txt", REGISTRATIONS["plain.txt"].replace(".", ","), "decimal points"),
    ("flat.txt", files.matrix_lines(numpy.diag([1, 0, 1, 1])), "invertible"),
    ("cut.xfm", files.xfm(SCANNER_FROM_MOVED)[:-8], "cut short")], ids=lambda value: value[:9])
def test_bad_registrations_are_refused(tmp_path, name, text, cause):
    line = refusal("bake", "--map", nifti(tmp_path / "map.nii"), "--register",
                   written(tmp_path / name, text), "-o", tmp_path / "out.h5")
    assert name in line and cause in line
