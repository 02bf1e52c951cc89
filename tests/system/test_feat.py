"""FEAT's folders, and FLIRT's matrices."""
import csv

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine, from_matvec
from numpy.linalg import inv
from numpy.testing import assert_allclose
from scipy.ndimage import map_coordinates

import phantom
from pipeline_files import write_flirt
from programs import bake, refusal, view

FUNC = from_matvec(numpy.diag([3.0, 3, 4]), (-110, -20, 55))  # right-handed, so FSL counts x backwards
MNI_FROM_VOXEL = from_matvec(nibabel.eulerangles.euler2mat(0.1, 0, 0.05) @ numpy.diag([3.0, 3, 4]), (20, -30, 5))
SCANNER_FROM_VOXEL = phantom.SCANNER_FROM_MNI @ MNI_FROM_VOXEL


def save(path, values, affine):
    """As in FSL, what lies on the standard image has its code for MNI space."""
    path.parent.mkdir(parents=True, exist_ok=True)
    image = nibabel.Nifti1Image(values.astype("f4"), affine)
    image.set_sform(affine, "mni" if affine is MNI_FROM_VOXEL else "aligned")
    image.to_filename(path)
    return path


def write_results(folder, affine, level=1):
    """One cluster whose three voxels touch only at corners, and a contrast in which nothing passed."""
    values = numpy.zeros((8, 9, 7))
    values[1, 1, 1], values[2, 2, 2], values[3, 3, 3] = 4, 6, 5
    save(folder / "thresh_zstat1.nii.gz", values, affine)
    save(folder / "thresh_zstat2.nii.gz", 0 * values, affine)
    values[6, 6, 5] = -7
    save(folder / "stats/zstat1.nii.gz", values + 0.01, affine)
    settings = {"level": level, "thresh": 3, "z_thresh": 3.1, "prob_thresh": 0.05, "regstandard": '"/fsl/MNI152_T1_2mm_brain"'}
    (folder / "design.fsf").write_text("".join(f"# A comment\nset fmri({key}) {value}\n" for key, value in settings.items()))
    (folder / "design.con").write_text('/ContrastName1\t"faces > houses" \n/ContrastName2\t\n')
    (folder / f"cluster_zstat1{'_std' * (level > 1)}.txt").write_text("Cluster Index\tVoxels\tP\t-log10(P)\n1\t3\t0.0123\t1.91\n")


@pytest.fixture
def feat(phantom, tmp_path):
    folder = tmp_path / "run.feat"
    write_results(folder, FUNC)
    brain, func = nibabel.load(phantom / "subject/mri/brain.mgz"), folder / "thresh_zstat1.nii.gz"
    highres = save(folder / "reg/highres.nii.gz", brain.get_fdata(), brain.affine)
    standard = save(folder / "reg/standard.nii.gz", numpy.ones((10, 11, 10)), from_matvec(numpy.diag([-20.0, 20, 20]), (90, -126, -72)))
    write_flirt(folder / "reg/example_func2highres.mat", SCANNER_FROM_VOXEL @ inv(FUNC), func, highres)
    write_flirt(folder / "reg/example_func2standard.mat", MNI_FROM_VOXEL @ inv(FUNC), func, standard)
    write_flirt(folder / "reg/highres2standard.mat", MNI_FROM_VOXEL @ inv(SCANNER_FROM_VOXEL), highres, standard)
    return folder


def rows_of(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def mni_of(row):
    return [float(row[f"mni_{axis}"]) for axis in "xyz"]


@pytest.mark.parametrize("has_subject, words, route", [(False, [], "the T1"), (True, [], "the T1"), (True, ["--space=mni"], "standard space")])
def test_a_first_level_folder_keeps_feats_results(feat, phantom_bundle, tmp_path, has_subject, words, route):
    out = tmp_path / "out.h5"
    assert f"registration to {route}" in bake(*[phantom_bundle] * has_subject, "--feat", feat, *words, "-o", out).stderr
    row, = (row for row in rows_of(bake("table", out).stdout) if row["neighbours"])
    assert [row[name] for name in ("contrast", "voxels", "threshold", "cluster_p_fwe", "neighbours")] == [
        "faces > houses", "3", "3.1", "0.0123", "26"]
    assert_allclose(mni_of(row), apply_affine(MNI_FROM_VOXEL, (2, 2, 2)), atol=0.02)


def test_the_viewer_and_the_paper_keep_26_neighbours(feat, tmp_path):
    bake("--feat", feat, "-o", tmp_path / "out.h5")
    assert "26 neighbours" in bake("table", tmp_path / "out.h5", "--format=html").stdout
    view(tmp_path / "out.h5", "--threshold=4.5", "--table", tmp_path / "live.tsv")
    assert [(row["voxels"], row["cluster_p_fwe"]) for row in rows_of((tmp_path / "live.tsv").read_text())] == [("2", "")]


def test_the_legend_says_if_feat_masked(tmp_path):
    for number, lines in enumerate(['set fmri(threshmask) ""\nset fmri(conmask1_1) 0', 'set fmri(threshmask) "/a/roi"\nset fmri(conmask1_1) 1'], 1):
        write_results(tmp_path / f"a.gfeat/cope{number}.feat", MNI_FROM_VOXEL, level=2)
        with open(tmp_path / f"a.gfeat/cope{number}.feat/design.fsf", "a") as design:
            design.write(lines)
    bake("--feat", tmp_path / "a.gfeat", "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        rules = [file[f"maps/{number}/threshold_rule"][()].decode().partition("0.05")[2] for number in (0, 2)]
    assert rules == [", 26 neighbours", " within a mask, with contrast masking, 26 neighbours"]


def test_a_rule_of_ones_own_takes_the_whole_map(feat, tmp_path):
    bake("--feat", feat, "--threshold=5.5", "-o", tmp_path / "out.h5")
    assert [row["value"] for row in rows_of(bake("table", tmp_path / "out.h5").stdout)] == ["6.01", "-6.99"]


def test_another_t1_is_noticed(feat, phantom_bundle, tmp_path):
    highres = nibabel.load(feat / "reg/highres.nii.gz")
    save(feat / "reg/highres.nii.gz", highres.get_fdata(), from_matvec(numpy.eye(3), (15, 0, 9)) @ highres.affine)
    assert "through standard space" in bake(phantom_bundle, "--feat", feat, "-q", "-o", tmp_path / "out.h5").stderr
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"], SCANNER_FROM_VOXEL, atol=1e-3)


def test_a_group_folder_is_in_mni_space(phantom_bundle, tmp_path):
    for number in (10, 2):
        write_results(tmp_path / f"all.gfeat/cope{number}.feat", MNI_FROM_VOXEL, level=2)
    (tmp_path / "all.gfeat/cope2.feat/design.lev").write_text("tapping\n")
    bake(phantom_bundle, "--feat", tmp_path / "all.gfeat", "-o", tmp_path / "out.h5")
    rows = [row for row in rows_of(bake("table", tmp_path / "out.h5").stdout) if row["cluster_p_fwe"] and row["neighbours"]]
    assert [row["contrast"] for row in rows] == ["tapping: faces > houses", "cope10: faces > houses"]
    assert_allclose(mni_of(rows[0]), apply_affine(MNI_FROM_VOXEL, (2, 2, 2)), atol=0.02)
    assert "no thresh_zstat" in refusal("bake", "--feat", tmp_path, "-o", tmp_path / "out.h5")


@pytest.mark.parametrize("level", [1, 2])
def test_the_identity_that_stands_in_after_fmriprep_is_no_way_to_mni_space(phantom_bundle, tmp_path, level):
    folder = tmp_path / "run.feat"
    write_results(folder, SCANNER_FROM_VOXEL, level)
    save(folder / "reg/standard.nii.gz", numpy.ones((8, 9, 7)), SCANNER_FROM_VOXEL)
    numpy.savetxt(folder / "reg/example_func2standard.mat", numpy.eye(4))
    bake(phantom_bundle, "--feat", folder, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"], SCANNER_FROM_VOXEL, atol=1e-3)


def test_an_identity_that_leads_to_another_grid_is_a_registration(phantom_bundle, tmp_path):
    folder = tmp_path / "run.feat"
    write_results(folder, FUNC)
    save(folder / "reg/standard.nii.gz", numpy.ones((8, 9, 7)), MNI_FROM_VOXEL)
    numpy.savetxt(folder / "reg/example_func2standard.mat", numpy.eye(4))
    bake(phantom_bundle, "--feat", folder, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"], SCANNER_FROM_VOXEL, atol=1e-3)


def test_the_subjects_space_can_be_asked_for_without_a_registration_to_the_t1(feat, phantom_bundle, tmp_path):
    write_results(feat, SCANNER_FROM_VOXEL)
    (feat / "reg/example_func2highres.mat").unlink()
    bake(phantom_bundle, "--feat", feat, "--space=subject", "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"], SCANNER_FROM_VOXEL, atol=1e-3)


def test_register_takes_a_flirt_matrix_with_its_reference(feat, phantom_bundle, tmp_path):
    matrix = (feat / "reg/example_func2highres.mat").rename(tmp_path / "bold.mat")
    words = [phantom_bundle, "--map", feat / "stats/zstat1.nii.gz", "--register", matrix, "-o", tmp_path / "out.h5"]
    assert "--reference" in refusal("bake", *words)
    bake(*words, "--reference", feat / "reg/highres.nii.gz")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["maps/2/world_from_voxel"], SCANNER_FROM_VOXEL, atol=1e-3)


def test_the_real_run_has_feats_own_table(data, tmp_path):
    folder = data / "pipelines/flanker.feat"
    bake("--feat", folder, "-o", tmp_path / "out.h5")
    ours = {row["cluster"]: row for row in reversed(rows_of(bake("table", tmp_path / "out.h5", "--map=0").stdout))}
    by_peak = {float(f"{float(row['value']):.3g}"): row for row in ours.values()}
    feats = rows_of((folder / "cluster_zstat1_std.txt").read_text())
    assert sorted((int(row["voxels"]), float(row["cluster_p_fwe"])) for row in ours.values()) == sorted(
        (int(row["Voxels"]), float(row["P"])) for row in feats) and len(feats) == 16
    for row in feats[:4]:
        assert_allclose(mni_of(by_peak[float(row["Z-MAX"])]), [float(row[f"Z-MAX {axis} (mm)"]) for axis in "XYZ"], atol=0.07)
    t1 = nibabel.load(folder / "reg/highres.nii.gz")
    with h5py.File(tmp_path / "out.h5") as file:
        voxels = apply_affine(inv(t1.affine) @ file["maps/0/world_from_voxel"], numpy.argwhere(file["maps/0/values"][()].T))
    assert (map_coordinates(t1.get_fdata(), voxels.T, order=0) > 0).mean() > 0.95
