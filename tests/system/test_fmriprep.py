"""fMRIPrep's subjects, and ITK's transforms."""
import csv
import json
import shutil

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine, from_matvec
from numpy.linalg import inv
from numpy.testing import assert_allclose
from scipy import stats
from scipy.ndimage import map_coordinates

import phantom
from cohorts import QUICK, SHRINK, copy_subjects, write_small_map
from pipeline_files import itk_affine, itk_field, write_afni, write_itk
from programs import bake, refusal

T1_FROM_FREESURFER = from_matvec(nibabel.eulerangles.euler2mat(0.1, -0.05, 0.08), (4, -3, 2))
T1_FROM_MNI = T1_FROM_FREESURFER @ SHRINK @ phantom.SCANNER_FROM_MNI
LABEL = "sub-Jansen"


def white_of(small):
    points, faces, trailer = nibabel.freesurfer.read_geometry(small / "subject/surf/lh.white", read_metadata=True)
    return apply_affine(T1_FROM_FREESURFER, points + trailer["cras"]), faces


def write_anatomy(root, small, session=""):
    """All of the small subject as fMRIPrep would give it, with one hemisphere's surface."""
    anat = root / LABEL / session / "anat"
    anat.mkdir(parents=True)
    stem = f"{LABEL}_{session}".rstrip("_")
    for source, name in (("T1", "desc-preproc_T1w"), ("brain", "desc-brain_mask"), ("aparc+aseg", "desc-aparcaseg_dseg")):
        image = nibabel.load(small / f"subject/mri/{source}.mgz")
        nibabel.Nifti1Image(image.get_fdata(dtype="f4"), T1_FROM_FREESURFER @ image.affine).to_filename(
            anat / f"{stem}_{name}.nii.gz")
    points, faces = white_of(small)
    arrays = [nibabel.gifti.GiftiDataArray(points.astype("f4"), "pointset"),
              nibabel.gifti.GiftiDataArray(faces.astype("i4"), "triangle")]
    nibabel.GiftiImage(darrays=arrays).to_filename(anat / f"{stem}_hemi-L_white.surf.gii")
    write_itk(anat / f"{stem}_from-fsnative_to-T1w_mode-image_xfm.txt", itk_affine(inv(T1_FROM_FREESURFER)))
    write_itk(anat / f"{stem}_from-T1w_to-MNI152NLin2009cAsym_mode-image_xfm.h5", itk_affine(T1_FROM_MNI))
    return anat.parent


@pytest.mark.parametrize("place", ["fmriprep/sourcedata/freesurfer", "freesurfer", None])
def test_a_subject_lies_in_its_t1s_space(small, tmp_path, place):
    subject = write_anatomy(tmp_path / "fmriprep", small)
    if place:
        shutil.copytree(small / "subject", tmp_path / place / LABEL)
    bake(subject, *QUICK, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert ("rh" in file["cortex"]) == bool(place)
        assert_allclose(file["cortex/lh/white/positions"], white_of(small)[0], atol=1e-3)
        assert_allclose(file["space/mni_from_world"], inv(T1_FROM_MNI), atol=1e-3)
        assert file["labels/surface_agreement"][()] > 0.5
    assert b"Jansen" not in (tmp_path / "out.h5").read_bytes()


def test_a_batch_has_a_bundle_for_each_session_that_differs(small, tmp_path):
    root = tmp_path / "fmriprep"
    write_anatomy(root, small, "ses-1")
    for folder in ("logs", "sourcedata", f"{LABEL}/ses-2/func"):
        (root / folder).mkdir(parents=True)
    for session in ("ses-1", "ses-2"):
        write_small_map(tmp_path / f"{LABEL}_{session}_space-T1w_stat-t_statmap.nii")
    for out, words in (("one", []), ("two", ["--map", tmp_path / "{subject}_{session}_space-T1w_stat-t_statmap.nii"])):
        bake("batch", root, *words, *QUICK, "-o", tmp_path / out, "--pictures=off")
    assert [path.stem for path in tmp_path.glob("one/*.h5")] == [LABEL]
    assert sorted(path.stem for path in tmp_path.glob("two/*.h5")) == [f"{LABEL}_ses-1", f"{LABEL}_ses-2"]
    write_anatomy(root, small, "ses-3")
    assert "ses-1, ses-3" in refusal("bake", root / LABEL, "-o", tmp_path / "out.h5")


def test_open_knows_each_pipelines_files(small, tmp_path):
    subject = write_anatomy(tmp_path / "fmriprep", small)
    place = apply_affine(T1_FROM_MNI, (40, 0, 30))
    (tmp_path / "sub-1_space-T1w_electrodes.tsv").write_text("name\tx\ty\tz\nA\t" + "\t".join(map(str, place)))
    values, grid = numpy.arange(64, dtype="f4").reshape(4, 4, 4) / 9, from_matvec(numpy.eye(3), place - 2)
    (tmp_path / "run.feat").mkdir()
    nibabel.Nifti1Image(values, grid).to_filename(tmp_path / "run.feat/thresh_zstat1.nii.gz")
    opened = bake("open", subject, tmp_path / "sub-1_space-T1w_electrodes.tsv", tmp_path / "run.feat",
                  write_afni(tmp_path / "a+orig", [values], grid), env={"XDG_CACHE_HOME": tmp_path / "cache"})
    with h5py.File(opened.stdout.strip()) as file:
        assert_allclose(file["points/0/positions"], [place], atol=1e-4)
        assert ["neighbors" in each for each in file["maps"].values()] == [True, False]


@pytest.mark.parametrize("name, sidecar, is_in_mni, kind", [
    ("space-MNI152NLin6Asym_stat-z_statmap", {}, True, b"z"),
    ("space-T1w_stat-effect_statmap", {}, False, b"effect"),
    ("statmap", {"SpatialReference": "tpl-MNI152NLin6Asym_res-02_T1w.nii.gz", "Statistic": "t",
                 "DegreesOfFreedom": phantom.DEGREES_OF_FREEDOM}, True, b"t")])
def test_entities_and_the_sidecar_give_space_and_kind(phantom_bundle, tmp_path, name, sidecar, is_in_mni, kind):
    path = tmp_path / f"{LABEL}_{name}.nii.gz"
    values = numpy.random.default_rng(1).normal(0, 2, (6, 6, 6)).astype("f4")
    nibabel.Nifti1Image(values, from_matvec(numpy.eye(3) * 1.7, (20.3, -30.1, 30.2))).to_filename(path)
    (tmp_path / f"{LABEL}_{name}.json").write_text(json.dumps(sidecar))
    bake(phantom_bundle, "--map", path, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert (file["maps/2/is_in_mni"][()], file["maps/2/kind"][()]) == (is_in_mni, kind)
        assert kind != b"t" or file["maps/2/threshold"][()] == pytest.approx(phantom.THRESHOLD)


@pytest.mark.parametrize("is_dataset", [True, False])
def test_sidecars_and_names_are_inherited_within_a_dataset(tmp_path, is_dataset):
    folder = tmp_path / "sub-1/ses-1/func"
    folder.mkdir(parents=True)
    texts = {"dataset_description.json" if is_dataset else "other.json": "{}",
             "task-a_statmap.json": '{"Statistic": "t", "DegreesOfFreedom": 5}', "task-b_statmap.json": '{"Statistic": "z"}',
             "sub-1/sub-1_statmap.json": json.dumps({"DegreesOfFreedom": phantom.DEGREES_OF_FREEDOM}),
             "atlas-a_dseg.tsv": "index\tname\n1\tnear\n2\tfar\n", "coordsystem.json": '{"iEEGCoordinateUnits": "cm"}',
             "sub-1/ses-1/func/sub-1_electrodes.tsv": "name\tx\ty\tz\nA\t0.1\t0.2\t0.6\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    values = numpy.random.default_rng(1).normal(0, 2, (6, 6, 6))
    for name, voxels in (("task-a_statmap", values), ("atlas-a_dseg", 1 + (values > 0))):
        nibabel.Nifti1Image(numpy.float32(voxels), numpy.eye(4)).to_filename(folder / f"sub-1_{name}.nii")
    bake("--map", folder / "sub-1_task-a_statmap.nii", "--atlas", folder / "sub-1_atlas-a_dseg.nii",
         "--points", folder / "sub-1_electrodes.tsv", "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert (file["maps/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)) == is_dataset
        assert (list(file["atlases/0/regions/name"][1:]) == [b"near", b"far"]) == is_dataset
        assert_allclose(file["points/0/positions"][0], (1, 2, 6) if is_dataset else (0.1, 0.2, 0.6), rtol=1e-6)


@pytest.mark.parametrize("space, shift", [("fsLR", (0, 0, 0)), ("fsaverage", (0.654, 1.743, 1.116))])
def test_a_surfaces_template_names_a_volumes_space_too(phantom_bundle, tmp_path, space, shift):
    path, corner = tmp_path / f"{LABEL}_space-{space}_statmap.nii", numpy.array([20.0, -30, 30])
    values = numpy.random.default_rng(1).normal(0, 2, (6, 6, 6)).astype("f4")
    nibabel.Nifti1Image(values, from_matvec(numpy.eye(3) * 2, corner)).to_filename(path)
    assert "neither the T1's" not in bake(phantom_bundle, "--map", path, "-o", tmp_path / "out.h5").stderr
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"][:3, 3], phantom.to_scanner(corner + shift), atol=0.01)


def bend(mni):
    return 3 * numpy.sin(mni[..., [1, 2, 0]] / 30 + (0, 1, 2))


def write_warp(path, spelling="Transform"):
    """As ANTs': both directions have their field on the template's grid."""
    shape, grid = (34, 40, 34), from_matvec(numpy.diag([6.0, 6, 6]), (-99, -135, -81))
    mni = phantom.voxel_centers(shape, grid).reshape(*shape, 3)
    back = numpy.zeros_like(mni)
    for _ in range(8):
        back = -bend(mni + back)
    if path.suffix == ".nii":
        write_itk(path.with_name("a_0GenericAffine.mat"), itk_affine(phantom.SCANNER_FROM_MNI))
        shifts = (back if "Inverse" in path.name else bend(mni)) * (-1, -1, 1)
        nibabel.Nifti1Image(numpy.float32(shifts[:, :, :, None]), grid).to_filename(path)
        return path
    if "from-MNI" not in path.name:
        return write_itk(path, itk_affine(phantom.SCANNER_FROM_MNI), itk_field(bend(mni), grid), spelling=spelling)
    return write_itk(path, itk_field(back, grid), itk_affine(phantom.MNI_FROM_SCANNER), spelling=spelling)


@pytest.mark.parametrize("name, spelling", [("a_from-T1w_to-MNI_xfm.h5", "Transform"), ("a_1Warp.nii", None),
                                            ("a_from-MNI_to-T1w_xfm.h5", "Tranform"), ("a_1InverseWarp.nii", None)])
def test_a_warp_places_points_either_way_round(phantom_bundle, tmp_path, name, spelling):
    mni = numpy.random.default_rng(2).uniform((-45, -70, -5), (45, 35, 45), (30, 3))
    numpy.savetxt(tmp_path / "points.txt", mni)
    bake(phantom_bundle, "--to-mni", write_warp(tmp_path / name, spelling), "--points", tmp_path / "points.txt",
         "--space=mni", "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["points/0/positions"], phantom.to_scanner(mni + bend(mni)), atol=0.15)


def test_ants_affine_is_no_flirt_matrix_and_belongs_to_its_warp(phantom_bundle, tmp_path):
    warp, affine, out = write_warp(tmp_path / "a_1Warp.nii"), tmp_path / "a_0GenericAffine.mat", tmp_path / "out.h5"
    place = phantom.to_scanner(numpy.array([[40, 0, 30]]))
    numpy.savetxt(tmp_path / "points.txt", place)
    write_itk(affine, itk_affine(T1_FROM_FREESURFER))
    words = [phantom_bundle, "--points", tmp_path / "points.txt", "--register", affine, "-o", out]
    bake(*words)
    with h5py.File(out) as file:
        assert_allclose(file["points/0/positions"], apply_affine(inv(T1_FROM_FREESURFER), place), atol=1e-3)
    affine.write_bytes(affine.read_bytes()[:-1])
    assert "cut short" in refusal("bake", *words)
    affine.unlink()
    assert f"put {affine.name} beside it" in refusal("bake", phantom_bundle, "--to-mni", warp, "-o", out)


def test_transforms_that_cannot_serve_are_refused(small, whole, tmp_path):
    def line(path):
        return refusal("bake", whole, "--map", small / "spm/spmT_0001.nii", "--register", path, "-o", tmp_path / "out.h5")
    assert "is a warp" in line(write_warp(tmp_path / "warp.h5"))
    assert "BSpline" in line(write_itk(tmp_path / "a.h5", ("BSplineTransform_float_3_3", [0], [0])))
    assert "not a transform" in line(write_itk(tmp_path / "b.h5", ("AffineTransform_float_3_3", [1], [0])))
    assert "not a transform" in line(whole)


def test_the_real_mni_t1_lies_on_its_own(data, tmp_path):
    anat = data / "pipelines/fmriprep-tiny/sub-01/anat"
    bake(anat.parent, *QUICK, "--map", anat / "sub-01_space-MNI152NLin2009cAsym_desc-preproc_T1w.nii.gz",
         "-o", tmp_path / "out.h5")
    t1 = nibabel.load(anat / "sub-01_desc-preproc_T1w.nii.gz")
    inside = numpy.argwhere(nibabel.load(anat / "sub-01_desc-brain_mask.nii.gz").get_fdata() > 0)
    with h5py.File(tmp_path / "out.h5") as file:
        voxels = apply_affine(inv(file["maps/0/world_from_voxel"]) @ t1.affine, inside)
        laid = map_coordinates(file["maps/0/values"][()].T, voxels.T, order=1)
        assert_allclose(file["cortex/lh/pial/positions"],
                        nibabel.load(anat / "sub-01_hemi-L_pial.surf.gii").agg_data()[0], atol=0.01)
    assert numpy.corrcoef(laid, t1.get_fdata()[tuple(inside.T)])[0, 1] > 0.95


def test_a_change_in_an_inherited_sidecar_is_baked_again(small, tmp_path):
    (tmp_path / "sub-1").mkdir()
    (tmp_path / "dataset_description.json").write_text("{}")
    source = nibabel.load(small / "spm/spmT_0001.nii")
    path = tmp_path / "sub-1/sub-1_statmap.nii"
    nibabel.Nifti1Image(source.get_fdata(dtype="f4"), source.affine).to_filename(path)
    subjects = copy_subjects(small, tmp_path / "subjects", ["a"])
    for degrees in (100, 10):
        (tmp_path / "statmap.json").write_text(json.dumps({"Statistic": "t", "DegreesOfFreedom": degrees}))
        opened = bake("open", subjects / "a", path, env={"XDG_CACHE_HOME": tmp_path / "cache"}).stdout.strip()
        bake("batch", subjects, "--map", path, *QUICK, "--pictures=off", "-o", tmp_path / "out")
        for bundle in (opened, tmp_path / "out/a.h5"):
            with h5py.File(bundle) as file:
                assert file["maps/0/threshold"][()] == pytest.approx(stats.t.isf(0.001, degrees))


def test_mni305_is_converted_or_else_warned_of(phantom_bundle, tmp_path):
    values = numpy.zeros((9, 9, 9), "f4")
    values[4, 4, 4] = 9
    path = tmp_path / "a_space-MNI305_zstat1.nii"
    nibabel.Nifti1Image(values, from_matvec(3 * numpy.eye(3), (18, -32, 8))).to_filename(path)
    assert "taken for MNI152" in bake("--map", path, "-q", "-o", tmp_path / "alone.h5").stderr
    bake(phantom_bundle, "--map", path, "-o", tmp_path / "out.h5")
    row, = csv.DictReader(bake("table", tmp_path / "out.h5", "--map=2").stdout.splitlines(), delimiter="\t")
    assert [float(row[f"mni_{axis}"]) for axis in "xyz"] == pytest.approx(
        apply_affine(phantom.MNI_FROM_MNI305, (30, -20, 20)), abs=0.02)
