"""The slices, with their crosshair and its readout."""
import h5py
import nibabel
import numpy
import pytest
from scipy.spatial import cKDTree

import phantom as made
from blobs import warmth
from programs import bake, picture
from scripts import after_each, commas, pixels_of, play, projected, spaced
from voxels import value_at

STRONGEST, SECOND, _ = made.PEAKS[0]
SLICES = {"slices": "on", "size": "900x700"}

# Each slice's directions to the right and downwards.
WAYS = {"axial": [(1, 0, 0), (0, -1, 0)], "coronal": [(1, 0, 0), (0, 0, -1)], "sagittal": [(0, -1, 0), (0, 0, -1)]}


def test_the_readout_equals_nibabel(phantom, phantom_bundle):
    images = [nibabel.load(path) for path in sorted(phantom.glob("spm/spmT_*.nii"))]
    places = numpy.array([peak.mni for peaks in made.PEAKS for peak in peaks]) + [4.1, -2.2, 0.7]
    lines = after_each((f"set crosshair {commas(made.to_scanner(mni))}" for mni in places), "print slices")
    printed = play(phantom_bundle, lines, map="0,1", **SLICES)
    expected = [value_at(image, mni) for mni in places for image in images]
    numpy.testing.assert_array_equal(numpy.array(printed.all("value"), "f4"), expected)
    assert numpy.allclose(printed.arrays("mni"), places, atol=0.01)
    thalamus = play(phantom_bundle, ["print slices"], crosshair=commas(made.to_scanner(made.THALAMI[49])))
    assert thalamus.last("region").startswith("Right-Thalamus")


@pytest.mark.parametrize("name", WAYS)
def test_a_click_in_a_slice_moves_the_crosshair_along_it(phantom_bundle, name):
    before = play(phantom_bundle, ["print slices"], **SLICES)
    *place, mm_per_unit = before.array(name)
    after = play(phantom_bundle, [f"click {spaced(numpy.add(place, (-20, 9)))}", "print slices"], **SLICES)
    assert numpy.allclose(before.array("crosshair"), STRONGEST.scanner, atol=0.01)
    moved = after.array("crosshair") - before.array("crosshair")
    assert numpy.allclose(moved, mm_per_unit * numpy.dot((-20, 9), WAYS[name]), atol=0.02)


def test_a_click_on_the_cut_or_a_chosen_area_moves_the_slices(phantom_bundle):
    scene = {"camera": "superior", "cut": f"z={SECOND.scanner[2]}", **SLICES}
    point = SECOND.scanner + (2, 1, 0)
    seen, = projected(phantom_bundle, [point], **scene)
    printed = play(phantom_bundle, [f"click {spaced(seen[:2])}", "print slices", "set area 1", "print slices"], **scene)
    assert numpy.allclose(printed.arrays("crosshair"), [point, STRONGEST.scanner], atol=0.1)


def test_a_click_on_the_inflated_cortex_leads_to_its_true_place_and_area(phantom, phantom_bundle, tmp_path):
    bundle = tmp_path / "wide.h5"  # at its usual threshold, the map does not reach the cortex
    bake(phantom_bundle, "--map", phantom / "spm/spmT_0001.nii", "--threshold", 1, "-o", bundle)
    with h5py.File(phantom_bundle) as file:
        vertex = file["maps/0/on_cortex/rh/values"][:].argmax()
        folded, inflated = (file[f"cortex/rh/{name}"][vertex] for name in ("pial/positions", "inflated/placed_positions"))
    scene = {"inflate": 1, "map": 2, "camera": "right", **SLICES}
    seen, = projected(bundle, [inflated], **scene)
    printed = play(bundle, [f"click {spaced(seen)}", "print slices", "print areas"], **scene)
    assert numpy.linalg.norm(inflated - folded) > 1 and printed.array("crosshair") == pytest.approx(folded, abs=0.01)
    assert printed.number("value") == STRONGEST.value


def test_a_click_on_an_exploded_part_leads_to_its_true_place(phantom_bundle):
    scene = {"explode": 2, "isolate": "Left-Thalamus,Right-Thalamus", "camera": "superior", **SLICES}
    thalamus = made.to_scanner(made.THALAMI[49])
    placed = next(line for line in play(phantom_bundle, ["print parts"], **scene).all("placed") if "Right-Thal" in line)
    moved = numpy.array(placed.split()[1:], float).reshape(3, 4) @ [*thalamus, 1]
    seen, = projected(phantom_bundle, [moved], **scene)
    crosshair = play(phantom_bundle, [f"click {spaced(seen)}", "print slices"], **scene).array("crosshair")
    assert abs(moved - thalamus)[0] > 10 and crosshair[:2] == pytest.approx(thalamus[:2], abs=2)


@pytest.fixture(scope="module")
def large_slices(phantom_bundle):
    """What they print, and their pictures without and with contours."""
    scene = {"crosshair": commas(SECOND.scanner), **SLICES, "size": "1300x1100"}
    return (play(phantom_bundle, ["print slices"], **scene),
            *(picture(phantom_bundle, contours=contours, **scene) for contours in ("off", "on")))


@pytest.mark.parametrize("name", WAYS)
def test_slices_show_the_map_in_its_place_and_contours_on_the_white_surface(phantom_bundle, large_slices, name):
    printed, plain, outlined = large_slices
    x, y, mm_per_pixel = printed.array(name)
    assert warmth(plain)[int(y) + 3, int(x) + 3] > 100

    rows, columns = numpy.nonzero((warmth(outlined) < -70) & (warmth(plain) == 0))
    offsets = (numpy.column_stack([columns, rows]) + 0.5 - (x, y)) * mm_per_pixel
    points = SECOND.scanner + offsets[numpy.hypot(*offsets.T) < 22] @ WAYS[name]
    with h5py.File(phantom_bundle) as file:
        white = numpy.concatenate([file[f"cortex/{side}/white/positions"][:][file[f"cortex/{side}/faces"][:]]
                                   for side in ("lh", "rh")])
    near = white[numpy.linalg.norm(white.mean(axis=1) - SECOND.scanner, axis=1) < 30]
    dense = numpy.einsum("wc,fcx->fwx", numpy.random.default_rng(0).dirichlet([1, 1, 1], 200), near)
    assert len(points) > 20 and cKDTree(dense.reshape(-1, 3)).query(points)[0].max() < 0.8


# ---- Zooming and panning ----

@pytest.mark.parametrize("name", WAYS)
def test_the_slices_zoom_about_the_pointer_and_pan_with_it(phantom_bundle, name):
    scene = {"crosshair": commas(made.to_scanner((12, -10, 20))), **SLICES}
    *place, mm_per_unit = play(phantom_bundle, ["print slices"], **scene).array(name)
    pointer = numpy.add(place, (-6, 4))
    steps = ["wheel 6", "hold none", f"drag {spaced(pointer)} {spaced(pointer + (15, -10))} right"]
    printed = play(phantom_bundle, [f"move {spaced(pointer)}", "hold ctrl", *after_each(steps, "print slices"),
                                    "print scene"], **scene)
    zoomed, _, panned = printed.arrays(name)
    zoom = printed.number("slice-zoom")
    assert zoom > 2 and zoomed == pytest.approx([*(pointer + zoom * (place - pointer)), mm_per_unit / zoom], abs=0.05)
    assert panned - zoomed == pytest.approx((15, -10, 0), abs=0.05)
    assert printed.last("crosshair") != "none" and printed.last("zoom") == "auto"
    again = play(phantom_bundle, ["print slices"], slice_zoom=zoom, slice_target=printed.last("slice-target"), **scene)
    assert again.array(name) == pytest.approx(panned, abs=0.01)


def test_magnified_slices_hold_still_under_a_click_and_follow_a_jump(phantom_bundle):
    scene = {"slice_zoom": 6, **SLICES}
    middle = play(phantom_bundle, ["print slices"], **scene).array("axial")[:2]
    steps = [f"click {spaced(middle + (20, 10))}", "set area 2"]
    clicked, jumped = play(phantom_bundle, after_each(steps, "print slices"), **scene).arrays("axial")
    assert clicked[:2] == pytest.approx(middle + (20, 10), abs=0.05)
    assert jumped[:2] == pytest.approx(middle, abs=0.05)


def test_the_slices_change_without_the_scene_being_drawn_again(phantom_bundle, tmp_path):
    steps = ["wait 0", f"set crosshair {commas(SECOND.scanner)}", "set slice-zoom 2", "set contours off"]
    lines = [line for n, step in enumerate(steps) for line in (step, f"screenshot {n}.png", "print window")]
    assert play(phantom_bundle, lines, cwd=tmp_path, slices="on", cut="none").all("scene-drawings") == list("1111")
    shots = [pixels_of(tmp_path / f"{n}.png") for n in range(len(steps))]
    assert all((before != after).any() for before, after in zip(shots, shots[1:]))


def test_beside_the_selected_area_the_map_is_greyed(phantom_bundle):
    scene = {"crosshair": commas(SECOND.scanner), "contours": "off", "size": "500x400", "slices": "on"}
    x, y, _ = play(phantom_bundle, ["print slices"], **scene).array("axial")
    plain, chosen, other = (picture(phantom_bundle, area=area, **scene)[int(y) + 2, int(x) + 2]
                            for area in ("none", 2, 1))
    assert warmth(plain) > 100 and (chosen == plain).all()
    assert 0 < warmth(other) < warmth(plain) / 4, "but it does not pass for anatomy"
