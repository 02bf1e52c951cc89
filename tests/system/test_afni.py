"""AFNI's own datasets, and Talairach's space."""
import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from numpy.testing import assert_allclose

import phantom
from pipeline_files import LPS, write_afni
from programs import bake, refusal

CORONAL = numpy.array([[-3.0, 0, 0, 20], [0, 0, 4, -30], [0, -2, 0, 11], [0, 0, 0, 1]])
VALUES = numpy.arange(4 * 5 * 6).reshape(4, 5, 6)
TALAIRACH_FROM_MNI = numpy.array([[0.9357, 0.0029, -0.0072, -1.0423], [-0.0065, 0.9396, -0.0726, -1.394],
                                  [0.0103, 0.0752, 0.8967, 3.6475], [0, 0, 0, 1]])


def baked(tmp_path, *words):
    bake(*words, "-o", tmp_path / "out.h5")
    return h5py.File(tmp_path / "out.h5")


@pytest.mark.parametrize("order, packed, ending", [("<", False, ".HEAD"), (">", True, ".BRIK.gz"), ("<", True, "")])
def test_a_bucket_gives_its_statistics(tmp_path, order, packed, ending):
    volumes = [VALUES.astype("u1"), (VALUES - 50).astype("i2"), (VALUES / 7).astype("f4")]
    write_afni(tmp_path / "stats+orig", volumes, CORONAL, order, packed, BRICK_FLOAT_FACS=[0.0, 0.125, 0.0],
               BRICK_LABS="a#0_Coef~a<b & c#0_Tstat~Größe_Fstat", BRICK_STATAUX=[1.0, 3, 1, 40, 2, 4, 2, 2, 40])
    with baked(tmp_path, "--map", tmp_path / f"stats+orig{ending}") as file:
        assert [(each["title"][()].decode(), each["kind"][()]) for each in file["maps"].values()] == [
            ("a<b & c#0_Tstat", b"t"), ("Größe_Fstat", b"f")]
        assert_allclose(file["maps/0/values"][()].T, (VALUES - 50) / 8)
        assert_allclose(file["maps/1/values"][()].T, VALUES / 7, rtol=1e-6)
        assert_allclose(file["maps/0/world_from_voxel"], CORONAL)
        assert file["maps/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)


def test_the_symbols_overrule_the_older_records(tmp_path):
    head = write_afni(tmp_path / "a+orig", [(VALUES / 7).astype("f4")] * 3, CORONAL, BRICK_LABS="a~b~c",
                      BRICK_STATSYM="none;Ttest(40);Beta(1,20)", BRICK_STATAUX=[0.0, 5, 0, 1, 3, 1, 4])
    with baked(tmp_path, "--map", head) as file:
        assert [each["title"][()] for each in file["maps"].values()] == [b"b", b"c"]
        assert file["maps/0/threshold"][()] == pytest.approx(phantom.THRESHOLD)


@pytest.mark.parametrize("name, more", [("a+tlrc", {"TEMPLATE_SPACE": "MNI_ANAT"}), ("a+acpc", {"SCENE_DATA": [1, 11, 1]})])
def test_a_shifted_space_gets_a_warning(tmp_path, name, more):
    head = write_afni(tmp_path / name, [VALUES.astype("i2")], CORONAL, **more)
    assert "neither the T1's" in bake("--map", head, "-o", tmp_path / "out.h5").stderr


def test_a_tilted_scan_lies_where_nibabel_puts_it(tmp_path):
    tilted = nibabel.affines.from_matvec(nibabel.eulerangles.euler2mat(0.1, 0.2, 0), (3, 2, 1)) @ CORONAL
    head = write_afni(tmp_path / "a+orig", [VALUES.astype("i2")], CORONAL,
                      IJK_TO_DICOM_REAL=(LPS @ tilted)[:3].ravel().tolist())
    with baked(tmp_path, "--map", head) as file:
        assert_allclose(file["maps/0/world_from_voxel"], nibabel.load(head).affine, atol=1e-5)


def test_an_atlas_keeps_its_labels(tmp_path):
    table = '<VALUE_LABEL_DTABLE ni_type="2*String" ni_dimen="2" >\n "1" "near"\n "2" "far"\n</VALUE_LABEL_DTABLE>'
    head = write_afni(tmp_path / "a+orig", [(1 + (VALUES >= 60)).astype("u1")], CORONAL, VALUE_LABEL_DTABLE=table)
    with baked(tmp_path, "--atlas", head) as file:
        assert list(file["atlases/0/regions/name"][1:]) == [b"near", b"far"]


@pytest.mark.parametrize("space", ["TT_N27", "TLRC", "MNI"])
def test_talairach_is_not_taken_for_mni(tmp_path, phantom_bundle, space):
    grid = numpy.array([[3.0, 0, 0, 30], [0, 3, 0, 0], [0, 0, 3, 12], [0, 0, 0, 1]])
    head = write_afni(tmp_path / "a+tlrc", [(VALUES / 9).astype("f4")], grid, TEMPLATE_SPACE=space)
    with baked(tmp_path, phantom_bundle, "--map", head, "--kind=z") as file:
        assert file["maps/2/is_in_mni"][()] == (space == "MNI")
    rows = [line.split("\t") for line in bake("table", tmp_path / "out.h5", "--map=2").stdout.splitlines()]
    row, peak = dict(zip(*rows[:2])), apply_affine(grid, (3, 4, 5))
    assert_allclose([float(row[axis]) for axis in "xyz"], peak)
    assert_allclose([float(row[f"mni_{axis}"]) for axis in "xyz"],
                    peak if space == "MNI" else apply_affine(numpy.linalg.inv(TALAIRACH_FROM_MNI), peak), atol=0.02)


def test_broken_datasets_are_refused(tmp_path):
    head = write_afni(tmp_path / "a+orig", [VALUES.astype("i2")], CORONAL)
    text, brik = head.read_text(), tmp_path / "a+orig.BRIK"

    def line():
        return refusal("bake", "--map", head, "-o", tmp_path / "out.h5")
    brik.write_bytes(brik.read_bytes()[:-2])
    assert "fewer voxels" in line()
    brik.unlink()
    assert "no .BRIK" in line()
    head.write_text(text[:-4])
    assert "cut short" in line()


def test_the_real_bucket_has_its_headers_ranges(data, tmp_path):
    head = data / "pipelines/afni/ARzs_CW_avvr.DEL+orig.HEAD"
    words = head.read_text().split("BRICK_STATS")[1].split()[3:11]
    with baked(tmp_path, *(word for frame in range(4) for word in ("--map", head, f"--frame={frame}"))) as file:
        values = [each["values"][()] for each in file["maps"].values()]
        assert_allclose([end for each in values for end in (each.min(), each.max())], numpy.array(words, float), rtol=1e-6)
