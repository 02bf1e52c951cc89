"""The cerebellum, the brain stem and the medial wall, on the phantom with those added to it."""
import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine

import phantom as model
from programs import bake, picture, refusal
from projection import Projection
from scripts import play, projected, spaced

BARE = dict(map="none", cut="none", shell="off", background="transparent", cortex_opacity=1)

# Ellipsoids in MNI space: FreeSurfer's id on the left and on the right, the centre and the radii.
CEREBELLUM = ((8, 47), (-4, -70, -48), (46, 26, 18))
SHAPES = [CEREBELLUM, ((7, 46), (-4, -70, -48), (26, 12, 8)), ((16, 16), (0, -36, -36), (12, 12, 32)),
          ((253, 253), (0, -18, 18), (14, 36, 12)), ((10, 49), (0, -24, 2), (14, 12, 10))]
ON_CEREBELLUM, IN_CEREBELLUM = model.Peak((-45, -69, -48), 8.0), model.Peak((21, -69, -48), 9.0)
IN_THALAMUS = model.Peak((-9, -24, 3), 7.0)


def reach(mni, shape):
    return numpy.linalg.norm((mni - shape[1]) / shape[2], axis=-1)


def with_shapes(ids, mni):
    for shape in SHAPES:
        ids = numpy.where(reach(mni, shape) < 1, numpy.where(mni[:, 0] < 0, *shape[0]), ids)
    return ids


def write_blobs(path, *peaks):
    mni = model.voxel_centers(model.MAP_SHAPE, model.MNI_FROM_MAP_VOXEL)
    values = sum(peak.value * numpy.exp(-((mni - peak.mni) ** 2).sum(axis=1) / 2 / peak.sigma_mm ** 2) for peak in peaks)
    nibabel.Nifti1Image(values.reshape(model.MAP_SHAPE).astype("f4"), model.MNI_FROM_MAP_VOXEL).to_filename(path)
    return ["--map", path, "--space", "mni", "--threshold", 3]


@pytest.fixture(scope="module")
def brain(once):
    def make(path):
        subject = path.with_name("with-hindbrain")
        model.write_subject(subject, vertices=1000)
        shape, affine = model.anatomy_grid(3)
        mni = model.voxel_centers(shape, model.MNI_FROM_SCANNER @ affine)
        ids = with_shapes(model.segmentation(mni), mni).astype("i4").reshape(shape)
        nibabel.MGHImage(ids, affine).to_filename(subject / "mri/aparc+aseg.mgz")
        nibabel.MGHImage((90 * (ids > 0)).astype("u1"), affine).to_filename(subject / "mri/brain.mgz")
        bake(subject, "--ao-samples", 16, *write_blobs(subject / "a.nii", ON_CEREBELLUM, IN_CEREBELLUM),
             *write_blobs(subject / "b.nii", IN_THALAMUS), "-o", path)
    return once("hindbrain.h5", make)


def is_warm(pixel):
    return pixel[0] > 150 and pixel[0] - pixel[2] > 50 and pixel[3] == 255


def test_the_solid_is_closed_and_lies_on_its_labels(brain):
    with h5py.File(brain) as file:
        solid, midline = file["solids/hindbrain"], file["space/midline"][:]
        mni, faces = apply_affine(model.MNI_FROM_SCANNER, solid["positions"][:]), solid["faces"][:]
    edges = {(a, b) for face in faces.tolist() for a, b in zip(face, face[1:] + face[:1])}
    assert all((b, a) in edges for a, b in edges)
    behind = mni[(mni[:, 1] < -60) & (mni[:, 2] < -44)]
    assert len(behind) > 1000 and abs(reach(behind, CEREBELLUM) - 1).max() < 0.15
    assert abs(model.to_scanner([(0, -70, -48), (0, -24, 2), (0, 10, 18)]) @ midline[:3] - midline[3]).max() < 1.5


def test_it_is_drawn_painted_and_named_and_nothing_hangs_in_the_air(brain):
    side = Projection(brain, "left", size=200)
    at = side.pixel(ON_CEREBELLUM.scanner)
    assert is_warm(side.picture(**{**BARE, "map": 0})[at])
    assert side.picture(**{**BARE, "map": 0}, hindbrain="off", size="200x200")[at][3] == 0
    settings = dict(camera="left", cut="none", perspective=0)
    place, = projected(brain, [ON_CEREBELLUM.scanner], **settings)
    printed = play(brain, [f"move {spaced(place)}", "print text", f"click {spaced(place)}", "print areas"], **settings)
    assert "Left cerebellar cortex" in printed and printed.number("value") == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize("cut", [dict(cut="0,-1,0,{y}"), dict(corner="80,{below},20", corner_toward="lpi")])
def test_it_is_capped_in_grey_and_white_matter(brain, cut):
    white, gray = model.to_scanner([(-15, -70, -48), (-40, -70, -48)])
    behind = Projection(brain, "posterior", size=200)
    cut = {name: value.format(y=-white[1], below=white[1]) for name, value in cut.items()}
    image = behind.picture(**{**BARE, **cut}, cortex_color="plain")
    assert image[behind.pixel(white)][1] > 160 > 130 > image[behind.pixel(gray)][1] > 90
    assert (image[behind.pixel(white)] == image[behind.pixel(white + (6, 0, 0))]).all()


@pytest.mark.parametrize("hindbrain", ["auto", "off"])
def test_a_medial_view_shows_the_section_at_the_midline(brain, hindbrain):
    places = model.to_scanner([(0, 5, 18), (0, -24, 2), (0, -36, -45), (30, -70, -48)])
    settings = dict(**BARE, hemisphere="left", camera="medial", hindbrain=hindbrain, size="200x200", perspective=0)
    image = picture(brain, **settings)
    callosum, thalamus, stem, _ = (image[int(y), int(x)] for x, y in projected(brain, places, **settings))
    assert numpy.ptp(callosum[:3]) < 8 and callosum[1] > 150 and thalamus[1] > thalamus[0] + 15
    assert (stem == callosum).all() if hindbrain == "auto" else stem[3] == 0
    settings["camera"] = "inferior"
    (x, y), = projected(brain, places[3:], **settings)
    assert x < 0 or picture(brain, **settings)[int(y), int(x)][3] == 0


@pytest.mark.parametrize("number, peak, normal", [(0, IN_CEREBELLUM, (0, -1, 0)), (1, IN_THALAMUS, (0, 0, 1))])
def test_a_deep_or_cerebellar_peak_is_seen_on_a_cap_that_faces_the_eye(brain, number, peak, normal):
    across = numpy.eye(3)[numpy.array(normal) == 0]
    center, *steps = projected(brain, [peak.scanner, *(peak.scanner + 10 * across), peak.scanner + 10 * numpy.array(normal)],
                               map=number, legend="off")
    first, second, along = (numpy.linalg.norm(step - center) for step in steps)
    assert along < 0.6 * min(first, second)
    assert is_warm(picture(brain, map=number)[int(center[1]), int(center[0])])


def test_a_bundle_without_one_says_how_to_get_it(phantom_bundle):
    assert "names the cerebellum" in refusal("view", phantom_bundle, "--hindbrain=on", "--print-scene")


def test_an_atlas_stands_in_for_the_segmentation(brain, tmp_path):
    mni = model.voxel_centers(model.MAP_SHAPE, model.MNI_FROM_MAP_VOXEL)
    ids = numpy.select([reach(mni, CEREBELLUM) < 1, model.segmentation(mni) > 0], [1, numpy.where(mni[:, 0] < 0, 2, 3)])
    nibabel.Nifti1Image(ids.reshape(model.MAP_SHAPE).astype("u1"), model.MNI_FROM_MAP_VOXEL).to_filename(tmp_path / "atlas.nii")
    (tmp_path / "names.txt").write_text("1 Cerebellum\n2 Precentral_L\n3 Precentral_R\n")
    surfaces = brain.with_name("with-hindbrain") / "surf"
    numpy.savetxt(tmp_path / "mni.txt", model.MNI_FROM_SCANNER)
    bake("--lh-pial", surfaces / "lh.pial", "--rh-pial", surfaces / "rh.pial", "--to-mni", tmp_path / "mni.txt", "--ao-samples", 16,
         "--atlas", tmp_path / "atlas.nii", "--space", "mni", "--names", tmp_path / "names.txt", "-o", tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        assert abs(reach(apply_affine(model.MNI_FROM_SCANNER, file["solids/hindbrain/positions"]), CEREBELLUM) - 1).max() < 0.15
