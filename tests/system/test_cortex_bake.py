"""What a bundle holds of the cortex, read with h5py and judged with nibabel and SciPy."""
import subprocess

import h5py
import numpy
import pytest
from nibabel.freesurfer import read_geometry, write_geometry
from scipy.spatial import ConvexHull, cKDTree

from bundles import edited, replace
from meshes import is_closed, volume
from programs import BUILD, bake, refusal, view

SIDES = ("lh", "rh")


def outer_positions(hemisphere):
    return hemisphere["pial/positions" if "pial" in hemisphere else "white/positions"][:]


def check_connectivity(hemisphere):
    faces, twins = hemisphere["faces"][:], hemisphere["half_edge_twins"][:]
    assert (faces.ravel()[twins] == numpy.roll(faces, -1, axis=1)).all()
    assert (hemisphere["defect_count"][()], hemisphere["euler_number"][()]) == (0, 2)


def check_hull(hemisphere):
    outer = outer_positions(hemisphere)
    hull, faces = hemisphere["hull/positions"][:], hemisphere["hull/faces"][:]
    assert is_closed(faces)
    assert cKDTree(outer).query(hull)[0].max() == 0
    folded = volume(outer, hemisphere["faces"][:])
    assert 0.97 * folded < volume(hull, faces) < 0.99 * ConvexHull(outer).volume


def check_levels(hemisphere):
    positions, errors = outer_positions(hemisphere), hemisphere["detail_error_mm"][:]
    levels = [hemisphere[f"detail/{level}/faces"][:] for level in range(len(errors))]
    assert errors[0] == 0 and (numpy.diff(errors) > 0).all()
    assert len(levels[0]) == len(hemisphere["faces"]) > 3 * len(levels[-1])
    for faces in levels:
        assert is_closed(faces)
        assert volume(positions, faces) == pytest.approx(volume(positions, levels[0]), rel=0.06)


def check_anchors(bundle):
    anchors, normals = bundle["regions/anchor"][:], bundle["regions/anchor_normal"][:]
    rows = set()
    for hemisphere in bundle["cortex"].values():
        region = hemisphere["region"][:]
        own = numpy.setdiff1d(region, [0])
        distances, vertices = cKDTree(outer_positions(hemisphere)).query(anchors[own])
        assert (distances == 0).all() and (region[vertices] == own).all()
        assert numpy.median(hemisphere["ambient_visibility"][:][vertices]) > 0.8
        assert ((normals[own] * hemisphere["normals"][:][vertices]).sum(axis=1) > 0).all()
        assert numpy.allclose(numpy.linalg.norm(normals[own], axis=1), 1, atol=1e-5)
        rows |= set(own)
    assert len(rows) > 5 and set(numpy.flatnonzero(~numpy.isnan(anchors).all(axis=1))) == rows


def check_cortex(path):
    with h5py.File(path) as bundle:
        check_anchors(bundle)
        for hemisphere in bundle["cortex"].values():
            check_connectivity(hemisphere)
            check_hull(hemisphere)
            check_levels(hemisphere)


def test_the_phantom(phantom_bundle):
    check_cortex(phantom_bundle)


def test_sample_ecog(ecog_bundle):
    check_cortex(ecog_bundle)


def test_a_subject_with_one_white_surface(data, tmp_path):
    bake(data / "subjects/left-white-only", "--ao-samples", 16, "-o", tmp_path / "b.h5")
    check_cortex(tmp_path / "b.h5")


def test_fsaverage5(data, tmp_path):
    bake(data / "subjects/fsaverage5", "-o", tmp_path / "b.h5")
    check_cortex(tmp_path / "b.h5")


def test_inflated_hemispheres_stay_on_their_sides(phantom_bundle):
    with h5py.File(phantom_bundle) as bundle:
        placed = [bundle[f"cortex/{side}/inflated/placed_positions"][:] for side in SIDES]
        folded = [bundle[f"cortex/{side}/pial/positions"][:] for side in SIDES]
    rightwards = folded[1].mean(axis=0) - folded[0].mean(axis=0)
    assert (placed[0] @ rightwards).max() < (placed[1] @ rightwards).min()
    for inflated, pial in zip(placed, folded):
        assert all(numpy.corrcoef(inflated[:, k], pial[:, k])[0, 1] > 0.9 for k in range(3))


def test_occlusion_equals_embree_s(phantom, phantom_bundle, tmp_path):
    peer = BUILD / "bench/occlusion_embree"
    surface = phantom / "subject/surf/lh.pial"
    subprocess.run([peer, surface, "1000", tmp_path / "peer.f32"], check=True)
    expected = numpy.fromfile(tmp_path / "peer.f32", "f4")
    with h5py.File(phantom_bundle) as bundle:
        difference = abs(bundle["cortex/lh/ambient_visibility"][:] - expected)
    assert expected.min() < 0.9 and difference.mean() < 1e-4 and difference.max() < 0.005


# ---- Meshes that are not closed manifolds ----

@pytest.fixture
def altered(phantom, tmp_path):
    """The words that bake the phantom's left pial surface with its faces changed."""
    def words(change):
        source = phantom / "subject/surf/lh.pial"
        points, faces, geometry = read_geometry(source, read_metadata=True)
        write_geometry(tmp_path / "lh.pial", points, change(faces), volume_info=geometry)
        return "--lh-pial", tmp_path / "lh.pial", "--ao-samples", 16, "-o", tmp_path / "b.h5"
    return words


@pytest.mark.parametrize("change, word, defects", [
    (lambda faces: faces[1:], "open", 3),
    (lambda faces: numpy.vstack([faces, faces[:1]]), "non-manifold", 3),
    (lambda faces: numpy.vstack([faces, [[5, 5, 5]]]), "non-manifold", 2)])
def test_a_defect_is_named_counted_and_drawn(altered, tmp_path, change, word, defects):
    assert f"lh.pial is {word}" in bake(*altered(change), sanitized=True).stderr
    with h5py.File(tmp_path / "b.h5") as bundle:
        assert bundle["cortex/lh/defect_count"][()] == defects
    view(tmp_path / "b.h5", "--cut", "z=40", "--size", "64x64", "--png", tmp_path / "b.png")


def test_a_mesh_wound_inside_out_is_turned(altered, tmp_path):
    bake(*altered(lambda faces: faces[:, ::-1]))
    with h5py.File(tmp_path / "b.h5") as bundle:
        hemisphere = bundle["cortex/lh"]
        assert volume(outer_positions(hemisphere), hemisphere["faces"][:]) > 0
        assert hemisphere["ambient_visibility"][:].mean() > 0.8


def test_a_mesh_wound_both_ways_is_refused(altered):
    words = altered(lambda faces: numpy.vstack([faces[::2], faces[1::2, ::-1]]))
    assert "lh.pial: its faces are wound both ways" in refusal("bake", *words)


# ---- What the schema cannot check ----

@pytest.mark.parametrize("path, change, cause", [
    ("white/positions", lambda values: values[:-1], "white/positions has"),
    ("detail_error_mm", lambda values: numpy.append(values, values[-1]), "a level of detail"),
    ("tree/leaf_faces", lambda values: values + 10 ** 6, "not a tree")])
def test_datasets_that_disagree_are_refused(phantom_bundle, tmp_path, path, change, cause):
    with edited(phantom_bundle, tmp_path / "b.h5") as file:
        replace(file, f"/cortex/lh/{path}", change(file[f"/cortex/lh/{path}"][:]))
    assert cause in refusal("view", tmp_path / "b.h5", "--cut", "z=40", "--size", "64x64",
                            "--png", tmp_path / "b.png")
