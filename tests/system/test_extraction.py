"""Surfaces from an anatomy and an atlas alone, and the demo that rests on them."""
import os
import subprocess

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from PIL import Image
from scipy import ndimage
from scipy.spatial import cKDTree

import phantom as model
from input_files import TEMPLATES, written
from meshes import is_closed, spread_over
from programs import BUILD, ROOT, bake, environment, refusal

VOXEL_MM = 2.5


@pytest.fixture(scope="module")
def volumes(once):
    return once("extraction", write_volumes)


@pytest.fixture(scope="module")
def extracted(once, volumes):
    return once("extracted.h5", lambda path: bake(*words(volumes, "brain", "atlas", path)))


def write_volumes(folder):
    """The phantom's brain, unevenly bright and noisy, and its cortex as an atlas."""
    folder.mkdir()
    shape, scanner_from_voxel = model.anatomy_grid(VOXEL_MM)
    mni = model.voxel_centers(shape, model.MNI_FROM_SCANNER @ scanner_from_voxel)
    ids = model.segmentation(mni)
    brain, head = model.head_intensities(mni, ids)
    brain = brain * (1 + mni[:, 1] / 600) * numpy.random.default_rng(1).normal(9, 0.2, len(ids))
    volumes = {"brain": brain, "head": head, "mask": ids > 0,
               "atlas": ids * ~numpy.isin(ids, (2, 41)),
               "unsided": ids % 1000 * (ids > 1000)}
    for name, values in volumes.items():
        nibabel.Nifti1Image(numpy.float32(values).reshape(shape),
                            scanner_from_voxel).to_filename(folder / f"{name}.nii")


def words(volumes, anatomy, atlas, output):
    return ["--anatomy", volumes / f"{anatomy}.nii", "--atlas", volumes / f"{atlas}.nii",
            "--ao-samples", 16, "-o", output]


def test_the_surfaces_are_the_phantoms(extracted):
    bundle = h5py.File(extracted)
    for side, cortex in bundle["cortex"].items():
        assert is_closed(cortex["faces"][:]) and is_closed(cortex["white/faces"][:])
        for name, inset_mm in (("white", model.THICKNESS_MM), ("pial", 0)):
            offsets = apply_affine(model.MNI_FROM_SCANNER,
                                   cortex[f"{name}/positions"][:]) - model.CENTERS[side]
            radii = numpy.linalg.norm(offsets, axis=1)
            directions = offsets / radii[:, None]
            errors = radii - model.pial_radius(side, directions) + inset_mm
            assert abs(errors.mean()) < VOXEL_MM / 2, (side, name)
            assert numpy.percentile(abs(errors), 95) < VOXEL_MM, (side, name)
        names = numpy.array([f"{side}.{name}".encode() for name in model.REGIONS])
        truth = names[model.region_rows(side, directions)]
        is_right = bundle["regions/name"][:][cortex["region"][:]] == truth
        assert is_right[truth != f"{side}.unknown".encode()].mean() > 0.93
    assert list(bundle["cortex"]) == ["lh", "rh"]


def test_a_map_is_projected_across_the_cortex_beneath_each_vertex(volumes, extracted, tmp_path):
    """The two extracted surfaces do not share their vertices."""
    image = nibabel.load(volumes / "brain.nii")
    front = model.voxel_centers(image.shape, image.affine)[:, 1].reshape(image.shape) + 500
    nibabel.Nifti1Image(numpy.float32(front), image.affine).to_filename(tmp_path / "front.nii")
    bake(extracted, "--map", tmp_path / "front.nii", "--space=subject",
         "-o", tmp_path / "out.h5", sanitized=True)
    bundle = h5py.File(tmp_path / "out.h5")
    for side, cortex in bundle["cortex"].items():
        errors = bundle[f"maps/0/on_cortex/{side}/values"][:] - 500 - cortex["pial/positions"][:, 1]
        assert -0.5 < errors.min() and errors.max() < 3 * model.THICKNESS_MM


def test_an_atlas_without_sides_and_any_number_of_threads(volumes, tmp_path):
    for threads in (1, 3):
        log = bake(*words(volumes, "brain", "unsided", tmp_path / f"{threads}.h5"), "--threads",
                   threads).stderr
    assert (tmp_path / "1.h5").read_bytes() == (tmp_path / "3.h5").read_bytes()
    assert "split down its middle" in log
    bundle = h5py.File(tmp_path / "1.h5")
    for side, sign in (("lh", -1), ("rh", 1)):
        cortex = bundle["cortex"][side]
        mni = apply_affine(model.MNI_FROM_SCANNER, cortex["pial/positions"][:])
        assert sign * mni[:, 0].mean() > 20
        assert f"{side}.Region 24".encode() in bundle["regions/name"][:][cortex["region"][:]]


@pytest.mark.parametrize("anatomy, remedy",
                         [("head", "give a skull-stripped T1"), ("mask", "give a T1")])
def test_other_anatomies_are_baked_without_surfaces(volumes, tmp_path, anatomy, remedy):
    assert remedy in bake(*words(volumes, anatomy, "atlas", tmp_path / "out.h5")).stderr
    assert "cortex" not in h5py.File(tmp_path / "out.h5")


def test_an_atlas_whose_names_are_mirrored_is_refused(volumes, tmp_path):
    names = "".join(f"{base + index} {name}_{letter}\n"
                    for name, (index, _, _) in model.REGIONS.items()
                    for base, letter in ((1000, "R"), (2000, "L")))
    assert "lie on the right" in refusal("bake",
                                         *words(volumes, "brain", "atlas", tmp_path / "out.h5"),
                                         "--names", written(tmp_path / "names.txt", names))


@pytest.fixture(scope="module")
def demo(once):
    def make(folder):
        outside_make = {name: value
                        for name, value in environment().items() if not name.startswith("MAKE")}
        result = subprocess.run(["make", "-o", "all", "demo-show",
                                 f"BUILD={os.path.relpath(BUILD, ROOT)}", f"DEMO={folder}"],
                                cwd=ROOT, env=outside_make, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert f"{folder}/demo.png" in result.stdout.splitlines()[-1]
    if not TEMPLATES.is_dir():
        pytest.skip("mricron-data is not installed")
    return once("demo", make)


def test_the_demo(demo):
    bundle = h5py.File(demo / "demo.h5")
    assert all(b"Simulated" in bundle[f"maps/{number}/title"][()] for number in (0, 1))
    assert "Simulated" in subprocess.check_output(["pdftotext", demo / "figure.pdf", "-"], text=True)
    pixels = numpy.asarray(Image.open(demo / "demo.png").convert("RGB")).astype(int)
    red, _, blue = pixels.reshape(-1, 3).T
    assert (red - blue > 150).mean() > 0.005
    for side, letter in (("lh", b"_L"), ("rh", b"_R")):
        cortex = bundle["cortex"][side]
        assert cortex["defect_count"][()] == 0
        visibility = spread_over(cortex["pial/positions"][:], cortex["faces"][:], 20000, cortex["ambient_visibility"][:])
        assert (visibility < 0.1).mean() > 0.33  # the sulci are deep
        names = bundle["regions/name"][:][numpy.unique(cortex["region"])[1:]]
        assert len(names) > 36 and all(name.endswith(letter) for name in names)


def test_the_demos_brain_stem_is_one_piece_in_the_posterior_fossa(demo):
    bundle, name = h5py.File(demo / "demo.h5"), b"Brain-stem-and-cerebellum"
    is_stem = bundle["labels/values"][:] == list(bundle["regions/name"]).index(name)
    assert ndimage.label(is_stem, numpy.ones((3, 3, 3)))[1] == 1
    nodes = list(bundle["atlases/0/nodes/name"])
    assert nodes[bundle["atlases/0/nodes/parent"][nodes.index(name)]] == b"bilateral-posterior-fossa"


def test_the_demos_surfaces_are_near_freesurfers(data, demo):
    bundle = h5py.File(demo / "demo.h5")
    for side in ("lh", "rh"):
        for kind, name in (("pial", "pia"), ("white", "wm")):
            path = data / f"subjects/colin27/surfaces/{name}_{side}.gii"
            theirs = nibabel.load(path).agg_data("pointset")
            own = bundle[f"cortex/{side}"]
            ours = spread_over(own[f"{kind}/positions"][:], own.get(f"{kind}/faces", own["faces"])[:], 170000)
            distances, _ = cKDTree(ours).query(theirs[::50])
            assert numpy.median(distances) < 1.3 and numpy.percentile(distances, 90) < 3
