"""Context objects and the scalp, from the mask to the picture."""
import shutil

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from scipy import ndimage

import phantom as model
from marks import inked, is_black_and_white, line_direction
from programs import bake, picture, refusal, view
from projection import Projection
from scripts import commas, play

BALLS = [((-30, 15, 20), 15), ((28, -50, 18), 12)]  # centres in MNI space, and radii
SCALP = (0, -18, 12), (82, 98, 78)  # the phantom's ellipsoid
FAST = ("--ao-samples", 32)


def distances(center, voxel_mm=2):
    """From a point, on a grid in MNI space that is mirrored as SPM's is."""
    affine = numpy.diag([-voxel_mm, voxel_mm, voxel_mm, 1.0])
    affine[:3, 3] = 90, -126, -72
    shape = tuple(side // voxel_mm + 1 for side in (180, 216, 180))
    return numpy.linalg.norm(model.voxel_centers(shape, affine) - center, axis=1).reshape(shape), affine


def save(path, values, affine):
    nibabel.Nifti1Image(values, affine).to_filename(path)
    return path


def ball_mask(path, center, radius):
    away, affine = distances(center)
    return save(path, (away < radius).astype("u1"), affine)


def surface(bundle, name):
    """The vertices in MNI space, and the faces."""
    with h5py.File(bundle) as file:
        group = file[f"context/{name}"]
        return apply_affine(model.MNI_FROM_SCANNER, group["positions"][:]), group["faces"][:]


def radius_of(bundle, name):
    vertices, faces = surface(bundle, name)
    return (numpy.linalg.det(vertices[faces]).sum() / 6 / (4 / 3 * numpy.pi)) ** (1 / 3)


@pytest.fixture(scope="module")
def bundle(once, phantom):
    def make(path):
        first, second = (ball_mask(path.parent / f"Jane Doe {n}.nii", *ball) for n, ball in enumerate(BALLS))
        bake(phantom / "subject", "--keep-head", "--space", "mni", "--context", first, "--title", "Tumör %s",
             "--context", second, *FAST, "-o", path)
    return once("context.h5", make)


# ---- Baking ----

@pytest.mark.parametrize("number", [0, 1])
def test_a_mask_becomes_a_closed_surface_in_its_place(bundle, number):
    center, radius = BALLS[number]
    vertices, faces = surface(bundle, number)
    assert abs(numpy.linalg.norm(vertices - center, axis=1) - radius).max() < 1
    assert radius_of(bundle, number) == pytest.approx(radius, rel=0.02)
    edges = {(face[n], face[n - 1]) for face in faces.tolist() for n in range(3)}
    assert edges == {(b, a) for a, b in edges} and len(edges) == 3 * len(faces)


def test_the_scalp_is_the_outside_of_the_head_alone(bundle):
    vertices, _ = surface(bundle, "head")
    reach = numpy.linalg.norm((vertices - SCALP[0]) / SCALP[1], axis=1)
    is_nose = numpy.linalg.norm(vertices - (0, 78, -22), axis=1) < 24
    assert abs(reach[~is_nose] - 1).max() < 0.04 and vertices[is_nose, 1].max() > 87


def test_there_is_no_scalp_unless_it_is_asked_for(phantom_bundle):
    with h5py.File(phantom_bundle) as file:
        assert "context" not in file
    assert "--keep-head" in refusal("view", phantom_bundle, "--head", "on", "--print-scene")


def test_a_stripped_anatomy_gives_a_warning_and_no_scalp(phantom, tmp_path):
    result = bake("--anatomy", phantom / "subject/mri/brain.mgz", "--keep-head", "-o", tmp_path / "b.h5")
    with h5py.File(tmp_path / "b.h5") as file:
        assert "no scalp" in result.stderr and "context" not in file


def test_an_object_is_named_by_its_title_and_never_by_its_file(bundle):
    assert b"Jane" not in bundle.read_bytes()
    with h5py.File(bundle) as file:
        assert [file[f"context/{n}/title"][()].decode() for n in (0, 1)] == ["Tumör %s", "Object 1"]


@pytest.mark.parametrize("kind, before, after, radius", [
    ("labels", [], [], 14), ("labels", [], ["--threshold", 4], 9), ("labels", ["--threshold", "3.1"], [], 14),
    ("labels", ["--threshold", "p=0.01"], [], 14), ("chances", [], [], 10), ("on NaN", [], [], 14)])
def test_what_belongs_to_an_object(bundle, tmp_path, kind, before, after, radius):
    away, affine = distances((-30, -19, 14), voxel_mm=2)
    values = {"labels": numpy.select([away < 9, away < 14], [4, 1]).astype("i2"),
              "chances": (0.5 ** (away / 10) ** 2).astype("f4"),
              "on NaN": numpy.where(away < 14, 1, numpy.nan).astype("f4")}[kind]
    bake(bundle, "--space", "mni", *before, "--context", save(tmp_path / "m.nii", values, affine), *after,
         "-o", tmp_path / "b.h5")
    assert radius_of(tmp_path / "b.h5", 2) == pytest.approx(radius, rel=0.05)


def test_specks_and_threads_beside_a_large_object_are_not_smoothed_away(bundle, tmp_path):
    speck, affine = distances((-30, -20, 14))
    mask = (speck < 1) | (distances((30, -20, 14))[0] < 14)
    mask[60, 30:40, 50] = True  # at x = -30, z = 28
    bake(bundle, "--space", "mni", "--context", save(tmp_path / "m.nii", mask.astype("u1"), affine),
         "-o", tmp_path / "b.h5")
    vertices, _ = surface(tmp_path / "b.h5", 2)
    left = vertices[vertices[:, 0] < 0]
    assert numpy.ptp(left[left[:, 2] < 20], axis=0) == pytest.approx([2, 2, 2], abs=0.5)
    assert numpy.ptp(left[left[:, 2] > 20], axis=0) == pytest.approx([2, 20, 2], abs=0.5)


@pytest.mark.parametrize("values, words, status, cause", [
    (numpy.zeros((9, 9, 9), "u1"), [], 1, "has no voxel"),
    (numpy.ones((9, 9, 9), "u1"), ["--threshold", 2], 1, "has no voxel"),
    (numpy.ones((9, 9, 9, 2), "u1"), [], 1, "holds 2 volumes"),
    (numpy.ones((9, 9, 9), "u1"), ["--threshold", "p=0.01"], 2, "no p values")])
def test_what_is_no_mask_is_refused(bundle, tmp_path, values, words, status, cause):
    mask = save(tmp_path / "m.nii", values, numpy.eye(4))
    line = refusal("bake", bundle, "--context", mask, "--space", "mni", *words, "-o", tmp_path / "b.h5", status=status)
    assert "m.nii" in line and cause in line and not (tmp_path / "b.h5").exists()


# ---- Drawing ----

def disc(projection, number, share=1.0):
    center, radius = BALLS[number]
    offsets = projection.points() - model.to_scanner(center)
    return numpy.hypot(offsets @ projection.right, offsets @ projection.up) < share * radius


@pytest.mark.parametrize("style", ["illustrative", "ink"])
@pytest.mark.parametrize("choice, shown", [("all", [0, 1]), ("1", [1]), ("none", [])])
def test_the_chosen_objects_are_drawn_in_their_places(bundle, style, choice, shown):
    projection = Projection(bundle, "superior")
    drawn = projection.picture(style=style, context=choice, cortex_opacity=0, background="transparent")[..., 3] > 0
    for number in shown:
        assert drawn[disc(projection, number, 0.88)].all()
        drawn &= ~disc(projection, number, 1.08)
    assert not drawn.any()


@pytest.mark.parametrize("style", ["illustrative", "volume", "ink"])
def test_an_object_stands_whole_out_of_the_cut(bundle, style):
    center = model.to_scanner(BALLS[0][0])
    scene = dict(style=style, camera="superior", cut=f"z={center[2] - 5}", shell="off", perspective=0,
                 target=commas(center), zoom=3)
    changed = (picture(bundle, **scene) != picture(bundle, **scene, context="none")).any(axis=-1)
    assert changed[180:220, 180:220].mean() > 0.1 and not changed[:40].any()


def test_objects_show_through_the_cortex_unasked(bundle):
    projection = Projection(bundle, "superior")
    red, green, blue, _ = projection.picture()[disc(projection, 0, 0.6)].mean(axis=0)
    assert green > max(red, blue) + 15


def test_ink_makes_room_for_an_object_unless_that_is_see_through(bundle):
    projection = Projection(bundle, "superior")
    scene = dict(style="ink", hatch_shading=0, cortex_opacity=0.5)
    cortex = inked(projection.picture(**scene, context="none"))
    alone, solid, clear = (inked(projection.picture(**{**scene, **change}))
                           for change in (dict(cortex_opacity=0), {}, dict(context_opacity=0.3)))
    assert (solid == alone)[disc(projection, 0, 0.85)].all() and clear[cortex].all()


def test_each_object_has_its_own_hatching(bundle):
    projection = Projection(bundle, "superior", 1000)
    image = projection.picture(style="ink", hatch_shading=0, hatch_spacing=8, hatch_width=2, cortex_opacity=1,
                               cut=f"z={model.to_scanner(BALLS[1][0])[2] - 12}")
    brain = projection.picture(style="ink", hatch_shading=0, hatch_spacing=8, hatch_width=2, context="none")
    directions = [line_direction(inked(image), disc(projection, number, 0.6)) for number in (0, 1)]
    directions.append(line_direction(inked(brain), disc(projection, 0, 3)))
    assert is_black_and_white(image)
    for one, other in zip(directions, numpy.roll(directions, 1)):
        assert abs((one - other + 90) % 180 - 90) > 25


@pytest.mark.parametrize("style", ["illustrative", "volume", "ink"])
def test_the_scalp_is_framed_whole_hides_the_brain_and_is_cut(bundle, style):
    scene = dict(style=style, head="on", head_opacity=1, camera="left", background="transparent", shell="off",
                 context="none", show_anatomy="off")
    whole = picture(bundle, **scene, cut="none")
    head = whole[..., 3] > 0
    assert head.mean() > 0.25 and not (head & ~ndimage.binary_erosion(numpy.ones_like(head))).any()
    inner = ndimage.binary_erosion(head, iterations=12)
    assert (whole == picture(bundle, **scene, cut="none", cortex_opacity=0))[inner].all()
    opened = picture(bundle, **scene, cut=f"z={model.to_scanner((0, 0, 30))[2]}")[..., 3] > 0
    assert not opened[:120].any() and (opened[220:] == head[220:]).all()


def test_the_panel_hides_one_object_and_a_scene_keeps_the_choice(bundle, tmp_path):
    printed = play(bundle, ["use Context", "use Tumör %s", "print scene"])
    assert printed.last("context") == "1"
    (tmp_path / "scene.txt").write_text(printed)
    assert "context 1\n" in view(bundle, "--scene", tmp_path / "scene.txt", "--print-scene").stdout


@pytest.mark.parametrize("choice, status, cause", [("2", 1, "0 to 1"), ("-1", 2, "all, none"), ("a", 2, "all, none")])
def test_an_object_that_is_not_there_is_refused(bundle, choice, status, cause):
    assert cause in refusal("view", bundle, f"--context={choice}", "--print-scene", status=status)


def test_a_damaged_object_is_refused(bundle, tmp_path):
    damaged = shutil.copy(bundle, tmp_path / "damaged.h5")
    with h5py.File(damaged, "r+") as file:
        file["context/0/faces"][0, 0] = 10 ** 9
    assert "/context/0/faces" in refusal("view", damaged, "--png", tmp_path / "p.png")
