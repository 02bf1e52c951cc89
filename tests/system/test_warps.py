"""Nonlinear transforms to MNI space, and the check on any transform."""
import csv
import io

import h5py
import nibabel
import numpy
import pytest
import scipy.io
from nibabel.affines import apply_affine
from scipy.ndimage import center_of_mass, map_coordinates

from phantom import MNI_FROM_SCANNER, PEAKS, map_values, MNI_FROM_MAP_VOXEL, to_scanner, voxel_centers
from programs import bake, refusal
from scripts import commas, play

QUICK = ("--ao-samples", 1)
SHAPE = (41, 49, 41)
MNI_GRID = numpy.array([[-4.0, 0, 0, 80], [0, 4, 0, -116], [0, 0, 4, -72], [0, 0, 0, 1]])
PEAK = PEAKS[0][0]


def warped(mni):
    """The phantom's own affine, after a bend that moves its strongest peak by 7 mm."""
    mni = numpy.asarray(mni, float)
    nearness = numpy.exp(-((mni - PEAK.mni) ** 2).sum(axis=-1, keepdims=True) / 2 / 18 ** 2)
    return to_scanner(mni + nearness * (-5, 4, -3))


def write_field(path, positions, affine=MNI_GRID):
    nibabel.Nifti1Image(numpy.asarray(positions, "f4").reshape(*SHAPE, 1, 3), affine).to_filename(path)
    return path


def write_inverse(path):
    affine = numpy.diag([4.0, 4, 4, 1])
    affine[:3, 3] = (-66.3, -137.7, -47.1)
    scanner = voxel_centers(SHAPE, affine)
    mni = apply_affine(MNI_FROM_SCANNER, scanner)
    for _ in range(20):
        mni += (scanner - warped(mni)) @ MNI_FROM_SCANNER[:3, :3].T
    return write_field(path, mni, affine)


def write_inputs(folder):
    folder.mkdir()
    write_field(folder / "y_T1.nii", warped(voxel_centers(SHAPE, MNI_GRID)))
    values = map_values([PEAK])
    nibabel.Nifti1Image(numpy.stack([values / 2, values], axis=-1), MNI_FROM_MAP_VOXEL).to_filename(folder / "series.nii")
    nibabel.Nifti1Image((values > 5).astype("u1"), MNI_FROM_MAP_VOXEL).to_filename(folder / "ball.nii")
    line = numpy.add(PEAK.mni, numpy.outer(range(5), (-4, 0, 0)))
    tractogram = nibabel.streamlines.Tractogram([line], affine_to_rasmm=numpy.eye(4))
    nibabel.streamlines.save(tractogram, str(folder / "line.tck"))


@pytest.fixture(scope="session")
def inputs(once):
    return once("warp-inputs", write_inputs)


@pytest.fixture(scope="session")
def warped_bundle(once, inputs, phantom):
    return once("warped.h5", lambda path: bake(
        phantom / "subject", *QUICK, "--to-mni", inputs / "y_T1.nii", "--space", "mni", "--map", phantom / "spm/spmT_0001.nii",
        "--series", inputs / "series.nii", "--atlas", inputs / "ball.nii", "--context", inputs / "ball.nii",
        "--tracts", inputs / "line.tck", "-o", path))


def table(bundle):
    return list(csv.DictReader(io.StringIO(bake("table", bundle).stdout), delimiter="\t"))


def center_of(group, values):
    return apply_affine(group["world_from_voxel"][:], center_of_mass(values)[::-1])


def through(file, name, points):
    """As docs/bundle.md tells a script to."""
    field = file[f"space/{name}"]
    voxels = apply_affine(numpy.linalg.inv(field["world_from_voxel"][:]), points).T[::-1]
    steps = field["values"][:].astype(float)
    return points + numpy.stack([map_coordinates(steps[..., axis], voxels, order=1, mode="nearest")
                                 for axis in range(3)], axis=1) / 256


# ---- What goes through a warp ----

def test_every_kind_of_input_goes_through_the_warp(warped_bundle):
    true = warped(PEAK.mni)
    assert numpy.linalg.norm(true - PEAK.scanner) > 6
    with h5py.File(warped_bundle) as file:
        drawn, ball = file["maps/0/drawn"], file["atlases/1/labels"]
        places = {"peak": file["maps/0/peaks/position"][0], "series": file["series/0/peak"][:],
                  "tract": file["tracts/0/positions"][0], "object": file["context/0/positions"][:].mean(axis=0),
                  "glow": center_of(drawn, drawn["values"][:] * drawn["unit"][()] > 7),
                  "atlas": center_of(ball, ball["values"][:] > 0)}
    for name, place in places.items():
        assert numpy.linalg.norm(place - true) < 1, name


def test_the_table_and_the_source_stay_in_the_maps_own_space(warped_bundle, phantom):
    first = table(warped_bundle)[0]
    assert [float(first[name]) for name in ("x", "y", "z", "mni_x", "mni_y", "mni_z")] == [*PEAK.mni, *PEAK.mni]
    with h5py.File(warped_bundle) as file:
        assert (file["maps/0/values"][:].T == nibabel.load(phantom / "spm/spmT_0001.nii").get_fdata()).all()


@pytest.mark.parametrize("shown", [{"map": 0}, {"series": 0, "series_frame": 1}])
def test_the_readout_at_a_warped_peak_is_the_peaks(warped_bundle, shown):
    printed = play(warped_bundle, ["print slices"], slices="on", crosshair=commas(warped(PEAK.mni)), **shown)
    assert printed.array("mni") == pytest.approx(PEAK.mni, abs=0.2)
    assert printed.number("value") == PEAK.value


def test_a_row_of_the_table_selects_its_area_through_the_warp(warped_bundle):
    opened = ["use Clusters", "print panel"]
    row = next(label for label in play(warped_bundle, opened, threshold=7.5, size="700x900").all("panel") if "  Right" in label)
    assert play(warped_bundle, [*opened, f"use {row}", "print scene"], threshold=7.5, size="700x900").last("area") == "0:1"


def test_a_part_has_the_peak_that_the_warp_puts_in_it(warped_bundle, tmp_path):
    nibabel.Nifti1Image((map_values([PEAK]) > 7).astype("u1"), MNI_FROM_MAP_VOXEL).to_filename(tmp_path / "core.nii")
    bake(warped_bundle, *QUICK, "--space=mni", "--atlas", tmp_path / "core.nii", "-o", tmp_path / "core.h5")
    peaks = play(tmp_path / "core.h5", ["print parts"], atlas=2, parts="on").all("peak")
    assert {float(line.split()[-1]) for line in peaks} == {PEAK.value}


def test_a_live_threshold_keeps_the_warped_area_where_a_click_finds_it(warped_bundle):
    view = dict(threshold=8, camera="superior", perspective=0, cut=f"z={warped(PEAK.mni)[2]}", zoom=4)
    for place, is_there in ((warped(PEAK.mni), True), (PEAK.scanner, False)):
        printed = play(warped_bundle, ["click 200 200", "print scene"], target=commas(place), **view)
        assert (printed.last("area") != "none") == is_there


# ---- Fields ----

def peak_under(field, phantom, tmp_path):
    """Where the field puts the strongest peak, and what the bake said."""
    said = bake("--segmentation", phantom / "subject/mri/aparc+aseg.mgz", *QUICK, "--to-mni", field,
                "--map", phantom / "spm/spmT_0001.nii", "-o", tmp_path / "b.h5").stderr
    with h5py.File(tmp_path / "b.h5") as file:
        return file["maps/0/peaks/position"][0], said


def test_an_inverse_that_is_named_y_is_told_by_its_content(phantom, tmp_path):
    peak, said = peak_under(write_inverse(tmp_path / "y_inverse.nii"), phantom, tmp_path)
    assert peak == pytest.approx(warped(PEAK.mni), abs=0.3)
    assert "leads from the subject to MNI space" in said


def test_where_both_ways_suit_the_name_decides_or_there_is_a_warning(phantom, tmp_path):
    bent = apply_affine(MNI_FROM_SCANNER, warped(MNI))
    for name, sign in (("y_T1.nii", 1), ("iy_T1.nii", -1)):
        said = bake("--to-mni", write_field(tmp_path / name, bent), "--map", phantom / "spm/spmT_0001.nii", "-o", tmp_path / "b.h5").stderr
        assert ("does not tell which way" in said) == (sign == 1)
        with h5py.File(tmp_path / "b.h5") as file:
            assert file["maps/0/peaks/position"][0] - PEAK.mni == pytest.approx(sign * numpy.array([-5, 4, -3]), abs=0.7)


def test_holes_in_a_field_are_filled_and_a_missing_part_is_warned_of(phantom, tmp_path):
    mni = voxel_centers(SHAPE, MNI_GRID)
    positions = warped(mni)
    positions[numpy.random.default_rng(1).random(len(mni)) < 0.02] = numpy.nan
    peak, said = peak_under(write_field(tmp_path / "holes.nii", positions), phantom, tmp_path)
    assert peak == pytest.approx(warped(PEAK.mni), abs=0.5) and "covers only" not in said
    positions[mni[:, 2] < 0] = numpy.nan
    peak, said = peak_under(write_field(tmp_path / "top.nii", positions), phantom, tmp_path)
    assert peak == pytest.approx(warped(PEAK.mni), abs=0.5) and "warning: the warp covers only 6" in said


def sn_mat(path, weights, grid=MNI_GRID, target_from_grid=numpy.linalg.inv(MNI_FROM_SCANNER)):
    from_one = grid @ nibabel.affines.from_matvec(numpy.eye(3), (-1, -1, -1))
    scipy.io.savemat(path, {"Affine": target_from_grid @ from_one, "Tr": weights,
                            "VF": {"mat": numpy.eye(4)}, "VG": {"mat": from_one, "dim": numpy.array(SHAPE, float)}})
    return path


@pytest.mark.parametrize("name, more", [
    ("T1_sn.mat", ()), ("T1_seg_inv_sn.mat", (numpy.linalg.inv(MNI_FROM_SCANNER) @ MNI_GRID, MNI_FROM_SCANNER))])
def test_an_sn_mat_without_cosines_is_its_affine(phantom, tmp_path, name, more):
    peak, _ = peak_under(sn_mat(tmp_path / name, numpy.zeros((0, 0, 0, 3)), *more), phantom, tmp_path)
    assert peak == pytest.approx(PEAK.scanner, abs=0.01)


def cut_short(path):
    path.write_bytes(path.read_bytes()[:path.stat().st_size * 2 // 3])
    return path


MNI = voxel_centers(SHAPE, MNI_GRID)
BAD_FIELDS = {
    "another person": lambda folder: write_field(folder / "y.nii", warped(MNI) + (0, 14, -9)),
    "mirrors left and right": lambda folder: write_field(folder / "y.nii", warped(MNI * (-1, 1, 1))),
    "displacements": lambda folder: write_field(folder / "y.nii", warped(MNI) - to_scanner(MNI) + 0.1),
    "holds no positions": lambda folder: write_field(folder / "y.nii", MNI * numpy.nan),
    "covers only": lambda folder: write_field(folder / "y.nii", numpy.where(MNI[:, 2:] > 40, warped(MNI), numpy.nan)),
    "copy it again": lambda folder: cut_short(write_field(folder / "y.nii", warped(MNI))),
    "is cut short": lambda folder: cut_short(sn_mat(folder / "T1_sn.mat", numpy.zeros((7, 9, 7, 3)))),
}


@pytest.mark.parametrize("cause", BAD_FIELDS)
def test_a_bad_field_gets_one_line(phantom_bundle, phantom, tmp_path, cause):
    field = BAD_FIELDS[cause](tmp_path)
    line = refusal("bake", phantom_bundle, "--to-mni", field, "--map", phantom / "spm/spmT_0001.nii",
                   "-o", tmp_path / "b.h5", sanitized=True)
    assert field.name in line and cause in line and not (tmp_path / "b.h5").exists()


def test_a_warp_can_be_added_to_a_bundle_once(phantom_bundle, phantom, inputs, tmp_path):
    adding = ("--to-mni", inputs / "y_T1.nii", "--map", phantom / "spm/spmT_0001.nii", "-o", tmp_path / "b.h5")
    assert "earlier inputs stay" in bake(phantom_bundle, *adding).stderr
    with h5py.File(tmp_path / "b.h5") as file:
        assert file["maps/0/peaks/position"][0] == pytest.approx(PEAK.scanner, abs=0.01)
        assert file["maps/2/peaks/position"][0] == pytest.approx(warped(PEAK.mni), abs=0.3)
    assert "has a warp" in refusal("bake", tmp_path / "b.h5", *adding, status=2)


def test_a_manifest_takes_a_warp_and_the_report_ends_with_the_error(phantom, inputs, tmp_path):
    (tmp_path / "cohort.csv").write_text(f"subject,name,to-mni\n{phantom / 'subject'},a,{inputs / 'y_T1.nii'}\n")
    bake("batch", tmp_path / "cohort.csv", *QUICK, "-o", tmp_path / "out")
    header, row = (line.split("\t") for line in (tmp_path / "out/report.tsv").read_text().splitlines())
    with h5py.File(tmp_path / "out/a.h5") as file:
        assert file["space/method"][()] == b"warp"
        assert header[-2:] == ["warnings", "mni_error_mm"]
        assert float(row[-1]) == pytest.approx(file["space/error_mm"][()], abs=0.01)


def test_regions_unlike_a_humans_give_no_fit(phantom, tmp_path):
    line = refusal("bake", "--segmentation", phantom / "subject/mri/aparc+aseg.mgz", "--to-mni", "fit", "-o", tmp_path / "b.h5")
    assert "no affine brings" in line


# ---- Real data ----

def correlation_with_anatomy(file, number):
    drawn, anatomy = file[f"maps/{number}/drawn"], file["anatomy"]
    values = anatomy["values"][::2, ::2, ::2]
    world = apply_affine(anatomy["world_from_voxel"][:], 2 * numpy.argwhere(values > 0)[:, ::-1])
    voxels = apply_affine(numpy.linalg.inv(drawn["world_from_voxel"][:]), world).T[::-1]
    return numpy.corrcoef(values[values > 0], map_coordinates(drawn["values"][:], voxels, order=1))[0, 1]


@pytest.mark.parametrize("name", ["y_T1.nii", "iy_T1.nii", "T1_sn.mat"])
def test_spms_own_points_agree_both_ways(data, ecog_bundle, tmp_path, name):
    folder = data / "warps/sample-ecog"
    said = bake(ecog_bundle, "--to-mni", folder / name, "--map", folder / "wbrain.nii", "-o", tmp_path / "b.h5").stderr
    assert "warning: the warp" not in said and "--to-mni puts" not in said
    mni, scanner = numpy.hsplit(numpy.loadtxt(folder / "points.tsv", skiprows=1), 2)
    lines = [line for one, other in zip(mni, scanner)
             for line in (f"set crosshair mni:{commas(one)}", "print slices", f"set crosshair {commas(other)}", "print slices")]
    printed = play(tmp_path / "b.h5", lines)
    assert numpy.linalg.norm(printed.arrays("crosshair")[::2] - scanner, axis=1).max() < 0.1
    assert numpy.linalg.norm(printed.arrays("mni")[1::2] - mni, axis=1).max() < 0.1
    with h5py.File(tmp_path / "b.h5") as file:
        by_affine = apply_affine(numpy.linalg.inv(file["space/mni_from_world"][:]), mni)
        assert numpy.linalg.norm(through(file, "bend", by_affine) - scanner, axis=1).max() < 0.1
        assert correlation_with_anatomy(file, 2) > 0.95


def test_a_sound_talairach_is_kept_without_a_warning(ecog_bundle):
    with h5py.File(ecog_bundle) as file:
        assert file["space/method"][()] == b"talairach" and 2 < file["space/error_mm"][()] < 4
        assert "warnings" not in file["provenance/0"]


POOR_TALAIRACH = ("MNI Transform File\n\nTransform_Type = Linear;\n"
                  "Linear_Transform =\n1.05 0 0 1.4\n-0.05 1.02 0.12 -12\n0 -0.12 1.05 -6;\n")


@pytest.fixture
def poor_subject(data, tmp_path):
    """The segmentation of sample-ecog at 2 mm, under a transform that is 2 cm off."""
    (tmp_path / "s/mri/transforms").mkdir(parents=True)
    image = nibabel.load(data / "subjects/sample-ecog/mri/aparc+aseg.mgz").slicer[::2, ::2, ::2]
    image.to_filename(tmp_path / "s/mri/aparc+aseg.mgz")
    (tmp_path / "s/mri/transforms/talairach.xfm").write_text(POOR_TALAIRACH)
    return tmp_path / "s"


@pytest.mark.parametrize("case", ["found", "named", "absent"])
def test_a_poor_transform_gives_way_to_the_fit_unless_it_was_named(data, poor_subject, tmp_path, case):
    transform = poor_subject / "mri/transforms/talairach.xfm"
    if case == "absent":
        transform.unlink()
    said = bake(poor_subject, *QUICK, *(["--to-mni", transform] if case == "named" else []),
                "--map", data / "spm/tone-counting/spmT_0001.nii", "-o", tmp_path / "b.h5").stderr
    assert ("mm from their places in MNI space" in said) == (case != "absent")
    with h5py.File(tmp_path / "b.h5") as file:
        off_mm = numpy.linalg.norm(file["maps/0/peaks/position"][0] - (40, 6, 29))
    assert off_mm > 15 if case == "named" else off_mm < 5


def test_an_abnormal_brains_poor_transform_is_replaced_too(poor_subject, tmp_path):
    path = poor_subject / "mri/aparc+aseg.mgz"
    image = nibabel.load(path)
    voxels = numpy.indices(image.shape)
    bent = map_coordinates(numpy.asarray(image.dataobj), voxels + 2.5 * numpy.sin(numpy.roll(voxels, 1, axis=0) / 6), order=0)
    nibabel.MGHImage(bent, image.affine).to_filename(path)
    assert "was used instead" in bake(poor_subject, *QUICK, "-o", tmp_path / "b.h5").stderr
    with h5py.File(tmp_path / "b.h5") as file:
        assert file["space/error_mm"][()] > 5


def test_another_persons_real_warp_is_refused(data, tmp_path):
    line = refusal("bake", data / "subjects/fsaverage5", "--to-mni", data / "warps/sample-ecog/y_T1.nii", "-o", tmp_path / "b.h5")
    assert "another person" in line
