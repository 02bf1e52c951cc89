"""A bundle that may show a face says so, whichever input brought it; and no other does."""
import json

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from scipy import ndimage

from cohorts import QUICK
from input_files import TEMPLATES, nifti
from phantom import MNI_FROM_SCANNER
from programs import bake

NOSE = 0, 78, -22  # the phantom's, in MNI space


@pytest.fixture(scope="module")
def small_bundle(once, small):
    return once("faceless.h5", lambda path: bake(small / "subject", *QUICK, "-o", path))


def volumes(subject):
    """The head, the labels and their matrix."""
    head, ids = (nibabel.load(subject / f"mri/{name}.mgz") for name in ("T1", "aparc+aseg"))
    return head.get_fdata(dtype="f4"), numpy.asarray(ids.dataobj).astype("i4"), head.affine


def may_show_face(tmp_path, *words):
    told = bake(*words, "--quiet", "-o", tmp_path / "out.h5").stderr
    shown = json.loads(bake("info", "--json", tmp_path / "out.h5").stdout)["may_show_face"]
    assert shown == ("may show a face" in told)
    return shown


def noise(head):
    return numpy.float32(numpy.random.default_rng(1).normal(size=head.shape))


IMAGES = {
    "head": ("--map", True, lambda head, ids: head),
    "head in noisy air": ("--map", True, lambda head, ids: abs(head + 4 * noise(head))),
    "raw series": ("--series", True, lambda head, ids: numpy.stack([head, 1.01 * head], -1)),
    "tissue classes": ("--atlas", True, lambda head, ids: numpy.where(ids, ids, head == 130).astype("i2")),
    "brain": ("--map", False, lambda head, ids: head * (ids > 0)),
    "smoothed brain": ("--map", False, lambda head, ids: ndimage.gaussian_filter(head * (ids > 0), 1)),
    "unmasked Z": ("--map", False, lambda head, ids: noise(head)),
    "unmasked F": ("--map", False, lambda head, ids: noise(head) ** 2),
    "parcels": ("--atlas", False, lambda head, ids: ids),
}


@pytest.mark.parametrize("name", IMAGES)
def test_an_input_that_shows_the_head(small, small_bundle, tmp_path, name):
    """This head is smaller than a brain, so only its scalp can tell."""
    flag, is_head, make = IMAGES[name]
    head, ids, affine = volumes(small / "subject")
    assert may_show_face(tmp_path, small_bundle, flag, nifti(tmp_path / "a.nii", make(head, ids), affine)) == is_head


@pytest.mark.parametrize("flag, make", [("--context", lambda head: numpy.uint8(head == 130)),
                                        ("--map", lambda head: numpy.where(head, head, -1000))],
                         ids=["skin alone", "CT"])
def test_tissue_clear_of_the_brain(phantom, phantom_bundle, tmp_path, flag, make):
    head, _, affine = volumes(phantom / "subject")
    assert may_show_face(tmp_path, phantom_bundle, flag, nifti(tmp_path / "a.nii", make(head), affine),
                         "--space", "subject")


@pytest.mark.parametrize("name, is_head", [("T1", True), ("brain", False)])
def test_without_a_subject_the_silhouette_tells(phantom, tmp_path, name, is_head):
    assert may_show_face(tmp_path, "--series", phantom / f"subject/mri/{name}.mgz") == is_head


def test_the_other_hemisphere_is_no_scalp(small, tmp_path):
    assert not may_show_face(tmp_path, "--lh-pial", small / "subject/surf/lh.pial", "--anatomy",
                             small / "subject/mri/brain.mgz", "--spm", small / "spm", *QUICK)


def test_the_mark_outlives_additions(small, small_bundle, tmp_path):
    bake(small_bundle, "--map", small / "subject/mri/T1.mgz", "-o", tmp_path / "head.h5")
    bake(tmp_path / "head.h5", "--spm", small / "spm", "-o", tmp_path / "more.h5")
    assert "may show the face" in bake("pack", tmp_path / "more.h5", "-o", tmp_path / "packed.h5").stderr


@pytest.mark.parametrize("numbers, is_known", [((902, 907, 908, 909, 911, 914, 915, 916, 930), True),
                                               ((506, 507, 511, 515, 516), True), ((7777,), False)],
                         ids=["FreeSurfer", "SimNIBS", "unknown"])
def test_labels_of_the_skin_are_stripped_or_told_of(phantom, tmp_path, numbers, is_known):
    head, ids, affine = volumes(phantom / "subject")
    skin = numpy.resize(numpy.int32(numbers), ids.shape) * (head == 130)
    assert may_show_face(tmp_path, "--anatomy", phantom / "subject/mri/T1.mgz", "--segmentation",
                         nifti(tmp_path / "a.nii", ids + skin, affine)) != is_known
    with h5py.File(tmp_path / "out.h5") as bundle:
        assert set(numbers).isdisjoint(bundle["regions/id"][:]) == is_known
        anatomy = bundle["anatomy"]
        skin = apply_affine(MNI_FROM_SCANNER @ anatomy["world_from_voxel"][:],
                            numpy.argwhere(anatomy["values"][:].T == 130))
    assert (numpy.linalg.norm(skin - NOSE, axis=1) < 15).any() != is_known


def test_real_images(data, ecog_bundle, tmp_path):
    assert not json.loads(bake("info", "--json", ecog_bundle).stdout)["may_show_face"]
    if not TEMPLATES.is_dir():
        pytest.skip("mricron-data is not installed")
    for name, is_head in (("ch2", True), ("ch2bet", False)):
        nibabel.load(TEMPLATES / f"{name}.nii.gz").slicer[::3, ::3, ::3].to_filename(tmp_path / "a.nii")
        assert may_show_face(tmp_path, ecog_bundle, "--series", tmp_path / "a.nii") == is_head
