"""Flat maps: their files, how they are laid out, and the picture."""
import shutil

import h5py
import numpy
import pytest
from scipy.spatial.transform import Rotation

import phantom as model
from flat_files import write_flat_gifti, write_patch
from programs import bake, picture, refusal
from scripts import play

VERTICES = 600
FRONTAL = model.Peak((-54, 15, 30), 9.0, 9)


def lateral_part(side):
    """Its vertices, its faces, and every vertex in the lateral view, at half its size."""
    placed, faces, _ = model.surfaces(side, VERTICES, fold_mm=0)
    directions, _ = model.unit_sphere(len(placed["pial"]))
    is_held = model.outwards(side, directions)[:, 0] > 0.3
    seen = placed["pial"][:, [1, 2, 0]] * (-0.5 if side == "lh" else 0.5, 0.5, 0)
    return numpy.flatnonzero(is_held), faces[is_held[faces].all(axis=1)], seen


@pytest.fixture(scope="module")
def subject(once):
    def make(path):
        model.write_subject(path, vertices=VERTICES, fold_mm=0, voxel_mm=6)
        for side in ("lh", "rh"):
            held, _, seen = lateral_part(side)
            write_patch(path / f"surf/{side}.cortex.patch.flat", held, seen[held])
        model.write_map(path / "map.nii", [FRONTAL])
        bake(path, "--map", path / "map.nii", "--ao-samples", 16, "-o", path / "flat.h5")
    return once("flat-subject", make)


def bake_left(subject, flat, output, run=bake):
    return run("--lh-pial", subject / "surf/lh.pial", "--lh-flat", flat, "--ao-samples", 16, "-o", output)


@pytest.mark.parametrize("kind", ["patch", "old patch", "gifti", "gifti wound backwards"])
def test_a_map_is_laid_out_like_the_lateral_view_however_its_file_has_it(subject, tmp_path, kind):
    held, faces, seen = lateral_part("lh")
    moved = Rotation.from_rotvec((1.0, -2.0, 0.5)).apply(seen * (-1, 1, 1)) + 30
    if "patch" in kind:
        write_patch(tmp_path / "flat", held, moved[held], old="old" in kind)
    else:
        write_flat_gifti(tmp_path / "flat.gii", moved, faces[:, ::-1] if "backwards" in kind else faces)
    bake_left(subject, next(tmp_path.glob("flat*")), tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        flat, got_faces = file["cortex/lh/flat/positions"][:], file["cortex/lh/flat/faces"][:]
    assert {frozenset(face) for face in got_faces.tolist()} == {frozenset(face) for face in faces.tolist()}
    assert numpy.array_equal(numpy.flatnonzero(numpy.isfinite(flat[:, 0])), numpy.unique(faces))
    got, expected = (points[numpy.unique(faces), :2] - points[numpy.unique(faces), :2].mean(axis=0) for points in (flat, seen))
    scale = got.std() / expected.std()
    assert 2 < scale < 2.6 and abs(got - scale * expected).max() < 1


def test_a_wrong_file_is_refused_if_it_was_asked_for_and_else_passed_over(subject, tmp_path):
    held, faces, seen = lateral_part("lh")
    write_patch(tmp_path / "other", held + VERTICES, seen[held])
    write_flat_gifti(tmp_path / "other.gii", numpy.vstack([seen, seen]), faces)
    (tmp_path / "short").write_bytes((subject / "surf/lh.cortex.patch.flat").read_bytes()[:-5])
    for path, words in ((tmp_path / "other", f"the hemisphere has {VERTICES}"), (tmp_path / "short", "cut short"),
                        (tmp_path / "other.gii", f"has {2 * VERTICES} vertices"), (subject / "surf/lh.inflated", "is not flat")):
        assert words in bake_left(subject, path, tmp_path / "a.h5", lambda *words: refusal("bake", *words))
    shutil.copytree(subject / "surf", tmp_path / "subject/surf")
    shutil.copy(tmp_path / "short", tmp_path / "subject/surf/lh.cortex.patch.flat")
    assert "no flat map was taken" in bake(tmp_path / "subject", "--ao-samples", 16, "-o", tmp_path / "a.h5").stderr
    assert "--lh-flat" in refusal("view", tmp_path / "a.h5", "--flatten=1", "--hemisphere=left", "--print-scene")


def test_the_maps_face_any_camera_with_the_left_on_the_left_and_carry_paint(subject):
    settings = dict(flatten=1, size="200x200", background="transparent")
    image, turned = (picture(subject / "flat.h5", **settings, camera=camera) for camera in ("left", "20,-50"))
    assert abs(image - turned).mean() < 0.5
    rows, columns = numpy.nonzero(image[..., 0] - image[..., 2] > 100)
    assert len(rows) > 20 and columns.max() < 55 and rows.mean() < 100
    printed = play(subject / "flat.h5", [f"click {columns.mean()} {rows.mean()}", "print areas", "print text"],
                   **{**settings, "size": "200x200"}, legend="off")
    assert printed.number("value") == FRONTAL.value
    texts = play(subject / "flat.h5", ["print text"], flatten=1, map="none").texts()
    assert set(texts) == {"Left", "Right"} and texts["Left"][0] < texts["Right"][0]


def test_flattening_starts_from_the_inflated_surface(subject):
    inflated, begun, flat = (picture(subject / "flat.h5", hemisphere="left", camera="lateral", size="200x200", **settings)
                             for settings in (dict(inflate=1), dict(flatten=0.01), dict(flatten=1)))
    middle = numpy.s_[80:120, 50:150]
    assert abs(begun - inflated)[middle].mean() < 0.2 * abs(flat - inflated)[middle].mean()


def test_real_flat_maps_are_seen_from_outside_with_the_front_outwards(data, tmp_path):
    folder = data / "surface-data/fs_LR-32k"
    bake("--rh-white", folder / "fs_LR.32k.R.white.surf.gii", "--rh-flat", folder / "fs_LR.32k.R.flat.surf.gii",
         "--ao-samples", 16, "-o", tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        flat, faces, folded = (file[f"cortex/rh/{name}"][:] for name in ("flat/positions", "flat/faces", "white/positions"))
    a, b = (flat[faces[:, corner]] - flat[faces[:, 0]] for corner in (1, 2))
    assert (a[:, 0] * b[:, 1] > a[:, 1] * b[:, 0]).mean() > 0.99
    held = numpy.unique(faces)
    assert all(numpy.corrcoef(flat[held, axis], folded[held, axis + 1])[0, 1] > 0.7 for axis in (0, 1))
