"""Standard brains, opening what is not a bundle yet, and places in MNI space."""
import os
import shutil
from pathlib import Path

import h5py
import nibabel
import numpy
import pytest

from phantom import PEAKS, SCANNER_FROM_MNI, to_scanner
from programs import bake, refusal, view
from scripts import commas, play

PEAK = PEAKS[0][0]


@pytest.fixture(scope="session")
def group(once, phantom):
    if not Path("/usr/share/mricron/templates").is_dir():
        pytest.skip("mricron-data is not installed")
    return once("group.h5", lambda path: bake("--template", "colin27", "--spm", phantom / "spm", "-o", path))


# ---- Standard brains ----

def test_a_map_on_colin27_keeps_its_place_and_gets_aals_names(group):
    with h5py.File(group) as file:
        assert tuple(file["maps/0/peaks/position"][0]) == PEAK.mni
        assert file["regions/name"][file["maps/0/peaks/region"][0]] == b"Frontal_Inf_Oper_R"
        assert file["space/template"][()] == b"colin27" and file["atlases/0/title"][()] == b"AAL"
        assert file["solids/hindbrain/positions"][:, 2].min() < -55


def test_colin27_is_baked_once_and_is_small(group, tmp_path):
    assert "Extracting" not in bake("--template", "colin27", "-o", tmp_path / "b.h5").stderr
    assert (tmp_path / "b.h5").stat().st_size < 80e6


def test_colin27_unfolds_and_its_sulci_are_deep(group):
    with h5py.File(group) as file:
        for cortex in (file["cortex/lh"], file["cortex/rh"]):
            assert cortex["euler_number"][()] == 2
            faces = cortex["faces"][:]
            folded, unfolded = (numpy.einsum("ij,ij->i", *cortex[name][:][faces[:, :2].T])
                                for name in ("normals", "inflated/normals"))
            assert (unfolded < 0.98).mean() < 0.03 < 0.3 < (folded < 0.98).mean()
            assert numpy.corrcoef(cortex["sulcal_depth"], cortex["ambient_visibility"])[0, 1] < -0.5


def test_fsaverage_is_found_in_freesurfers_home(small, tmp_path):
    shutil.copytree(small / "subject", tmp_path / "subjects/fsaverage")
    bake("--template", "fsaverage", "--spm", small / "spm", "-o", tmp_path / "b.h5", env={"FREESURFER_HOME": tmp_path})
    with h5py.File(tmp_path / "b.h5") as file:
        assert file["space/template"][()] == b"fsaverage" and "maps/0/on_cortex/rh" in file


@pytest.mark.parametrize("words, status, cause", [
    (["--template", "colin"], 2, "colin27 or fsaverage"), (["--template", "fsaverage3"], 1, "FREESURFER_HOME"),
    (["--template", "colin27", "subject"], 2, "one or the other"), (["--template", "colin27"], 1, "mricron-data")])
def test_a_template_that_cannot_be_had_gets_one_line(tmp_path, words, status, cause):
    assert cause in refusal("bake", *words, "-o", tmp_path / "b.h5", status=status, env={"SULCUS_TEMPLATES": tmp_path})


def test_a_map_that_is_not_normalised_is_warned_of_on_a_template(small, tmp_path):
    shutil.copytree(small / "subject", tmp_path / "fsaverage")
    said = bake("--template", "fsaverage", "--spm", small / "spm", "-o", tmp_path / "b.h5", env={"SUBJECTS_DIR": tmp_path}).stderr
    assert "warning: map 0 does not look normalised" in said


def test_mni_maps_without_a_brain_tell_of_the_template(phantom, tmp_path):
    assert "--template colin27" in bake("--spm", phantom / "spm", "-o", tmp_path / "b.h5").stderr
    with h5py.File(tmp_path / "b.h5") as file:
        assert "cortex" not in file


def test_opened_tracts_without_a_brain_tell_of_the_template(tmp_path):
    lines = nibabel.streamlines.Tractogram([numpy.float32([[0, 0, 0], [9, 9, 9]])], affine_to_rasmm=numpy.eye(4))
    nibabel.streamlines.save(lines, str(tmp_path / "a.tck"))
    for _ in ("baked", "cached"):
        assert "--template colin27" in bake("open", tmp_path / "a.tck").stderr


# ---- Just open it ----

def test_a_named_map_in_mni_space_opens_on_the_template(group, phantom):
    printed = play(phantom / "spm/spmT_0001.nii", ["print slices", "print text", "print panel"], slices="on")
    assert tuple(printed.array("mni")) == PEAK.mni and "Right" in printed.last("region") and "spmT_0001.nii" in printed.all("panel")
    assert any("map 0 holds T values" in text for text in printed.texts())
    assert "MNI" in printed.texts() and "Scanner" not in printed.texts()


def native_map(path, value=9):
    values = numpy.zeros((9, 9, 9), "f4")
    values[3:6, 3:6, 3:6] = value
    nibabel.Nifti1Image(values, SCANNER_FROM_MNI).to_filename(path)
    return path


def test_an_empty_window_says_what_to_drop_and_opens_it(small, tmp_path):
    lines = ["print text", f"drop {small / 'subject'}", "print text", "print panel", f"drop {shutil.copy(small / 'spm/spmT_0001.nii', tmp_path / 'a b.nii')}", "print panel"]
    (tmp_path / "script").write_text("\n".join(lines))
    printed = view("--script", tmp_path / "script", sanitized=True).stdout
    assert printed.count("Drop something here") == 1 and "panel subject" in printed
    assert "panel a b.nii" in printed and printed.count("panel Cortex") == 2  # the map joined the subject


def test_the_view_stays_when_a_map_is_added(whole, small):
    lines = ["key l", "key 1", "wait 1", "set threshold 5", f"drop {small / 'spm/spmT_0001.nii'}", "print scene"]
    printed = play(whole, lines, fiber_zone="box=3,-10,10,30,30,30", sanitized=True)
    assert [printed.last(name) for name in ("camera", "labels", "threshold", "map")] == ["left", "on", "auto", "1"]
    assert len(printed.all("fiber-zone")) == 1 and printed.last("fiber-zone").startswith("box=3,-10,10,30")


def test_a_subject_and_an_analysis_open_together(small):
    printed = play(small / "subject", ["print text", "print slices"], small / "spm")
    assert "a contrast" in printed.texts() and printed.number("value") == PEAK.value and "Right" in printed.last("region")


def test_no_threshold_but_the_one_in_force_is_told(small, tmp_path):
    for _ in ("baked", "cached"):
        said = view(small / "spm/spmT_0001.nii", "--threshold=5", "--caption", tmp_path / "caption",
                    env={"XDG_CACHE_HOME": tmp_path}).stderr
        assert "holds T values" in said and "0.001" not in said and "≥ 5.00" in (tmp_path / "caption").read_text()


def test_values_on_vertices_open_on_the_subject_that_they_lie_in(small, tmp_path):
    subject = shutil.copytree(small / "subject", tmp_path / "subject")
    values = 2 + nibabel.freesurfer.read_geometry(subject / "surf/lh.pial")[0][:, 1] / 100
    nibabel.freesurfer.write_morph_data(subject / "surf/lh.myelin", values)
    with h5py.File(bake("open", subject / "surf/lh.myelin").stdout.strip()) as file:
        assert file["maps/0/on_cortex/lh/values"][()] == pytest.approx(values)


def test_a_bundle_may_be_named_after_the_map_that_goes_on_it(small, tmp_path):
    bake(small / "subject", "-o", tmp_path / "brain.h5")
    printed = play(small / "spm", ["print slices"], tmp_path / "brain.h5")
    assert printed.number("value") == PEAK.value and "Right" in printed.last("region")


def test_the_cache_is_used_again_until_the_file_changes_and_stays_bounded(tmp_path):
    def opened(path, megabytes=100):
        result = bake("open", path, env={"XDG_CACHE_HOME": tmp_path, "SULCUS_CACHE_MB": megabytes})
        return Path(result.stdout.strip()), "Wrote" in result.stderr

    first, was_baked = opened(native_map(tmp_path / "a.nii"))
    assert was_baked and first.parent == tmp_path / "sulcus" and first.parent.stat().st_mode & 0o77 == 0
    second, _ = opened(native_map(tmp_path / "b.nii"))
    assert opened(tmp_path / "a.nii") == (first, False)
    (first.parent / "notes.h5").write_text("not the cache's own")
    third, was_baked = opened(native_map(tmp_path / "a.nii", 7), 2.5 * first.stat().st_size / 1e6)
    assert was_baked and set(first.parent.iterdir()) == {first, third, first.parent / "notes.h5"}


def test_the_cache_notices_a_header_that_is_a_link_to_another(tmp_path):
    for name, sign in (("a", 1), ("b", -1)):
        nibabel.Nifti1Pair(numpy.ones((3, 3, 3), "f4"), numpy.diag([sign, 1, 1, 1])).to_filename(tmp_path / f"{name}.img")
    (tmp_path / "map.img").symlink_to("a.img")
    places = set()
    for name in "ab":
        (tmp_path / "map.hdr").unlink(missing_ok=True)
        (tmp_path / "map.hdr").symlink_to(f"{name}.hdr")
        places.add(bake("open", tmp_path / "map.img").stdout)
    assert len(places) == 2


def test_a_home_that_cannot_hold_a_cache_gives_way(tmp_path):
    result = bake("open", native_map(tmp_path / "a.nii"), env={"XDG_CACHE_HOME": tmp_path / "a.nii", "TMPDIR": tmp_path})
    assert Path(result.stdout.strip()).parent == tmp_path / f"sulcus-{os.geteuid()}"


@pytest.mark.parametrize("name, content", [("cut.nii", b"\0" * 99), ("thing.bin", b"\0\1\2")])
def test_what_cannot_be_baked_gets_one_line(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert name in refusal("view", tmp_path / name, "--png", tmp_path / "a.png")


# ---- Places ----

@pytest.mark.parametrize("words", [["mni:-42,-22,52"], ["mni:-42", "-22", "52"], ["MNI (−42, −22, 52)"], ["mni: -42 -22 52"]])
def test_a_flag_takes_a_place_in_mni_space(phantom_bundle, words):
    printed = play(phantom_bundle, ["print scene"], "--sphere", *words)
    assert printed.array("sphere") == pytest.approx(to_scanner((-42, -22, 52)), abs=1e-3)


def test_scenes_scripts_zones_and_cuts_take_them_too(tracts_bundle, tmp_path):
    (tmp_path / "a.scene").write_text("target: mni:1 2 3\nfiber-zone sphere=mni:4,5,6,10\ncut mni:z=20\n")
    lines = ["set point mni:7,8,9", "print scene", "project mni:1,2,3"]
    printed = play(tracts_bundle, lines, scene=tmp_path / "a.scene")
    assert printed.array("target") == pytest.approx(to_scanner((1, 2, 3)), abs=1e-3)
    assert printed.array("point") == pytest.approx(to_scanner((7, 8, 9)), abs=1e-3)
    assert printed.array("projected") == pytest.approx((200, 200), abs=0.1)
    zone = numpy.array(printed.last("fiber-zone").removeprefix("sphere=").split(","), float)
    assert zone == pytest.approx([*to_scanner((4, 5, 6)), 10], abs=1e-3)
    *normal, offset = printed.array("cut")
    assert to_scanner([(0, 0, 20), (50, 0, 20), (0, 50, 20)]) @ normal == pytest.approx(offset, abs=1e-3)


def test_the_crosshairs_field_is_in_mni_space_until_told_otherwise(phantom_bundle):
    typing = ["use Crosshair", "key ctrl+a", "type -42, -22, 52", "key enter", "print slices"]
    printed = play(phantom_bundle, ["use Slices", *typing, "use Scanner", *typing], slices="on", size="400x900")
    first, second = printed.arrays("crosshair")
    assert first == pytest.approx(to_scanner((-42, -22, 52)), abs=1e-3) and commas(second) == "-42.0,-22.0,52.0"


def test_a_bundle_without_a_transform_refuses_such_a_place(tmp_path):
    bake("--map", native_map(tmp_path / "a.nii"), "-o", tmp_path / "b.h5")
    assert "--to-mni" in refusal("view", tmp_path / "b.h5", "--crosshair", "mni:0,0,0", "--print-scene")
