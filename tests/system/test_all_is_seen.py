"""All that is active can be seen, and the legend claims no more than is true."""
import csv
import io
import itertools

import nibabel
import numpy
import pytest
from nibabel.affines import from_matvec

from programs import ROOT, bake, picture
from projection import Projection
from scripts import play
from test_map_kinds import BRAIN, LEFT, RIGHT, Z, Z_INTENT, blob, save

CLEAR = dict(cortex_opacity=0, cut="none")


def baked(folder, subject, values, *words, **header):
    """The subject's bundle, with the values as its map 2."""
    path = save(folder / "map.nii", values, **header)
    bake(subject, "--map", path, "--space=subject", *words, "-o", folder / "map.h5")
    return folder / "map.h5"


def alone(folder, values, *words, **header):
    bake("--map", save(folder / "map.nii", values, **header), *words, "-o", folder / "map.h5")
    return folder / "map.h5"


def legend(bundle, **settings):
    return play(bundle, "print text", **{"size": "512x512", **settings}).texts()


def peaks_of(bundle):
    rows = csv.DictReader(io.StringIO(bake("table", bundle, "--map", 2).stdout), delimiter="\t")
    return numpy.array([[float(row[axis]) for axis in "xyz"] for row in rows])


def scattered(seed, voxel_mm, kind):
    """Lone voxels and pairs, none of which lies above another."""
    random = numpy.random.default_rng(seed)
    shape = numpy.array((90, 90, 40)) // voxel_mm
    values = numpy.zeros(shape)
    places = list(itertools.product(*(range(1, side - 2, 16 // voxel_mm) for side in shape[:2])))
    for number, (i, j) in enumerate(places, 1):
        weak = random.choice([-1, 1]) * random.choice([3, 3.01, 3.2, 6])
        values[i:i + random.integers(1, 3), j, random.integers(shape[2])] = {
            "mask": 1, "labels": number, "z": {3: 900, 5: numpy.inf, 7: -numpy.inf}.get(number, weak)}[kind]
    return values, from_matvec(numpy.diag([-voxel_mm, voxel_mm, voxel_mm]), (42, -50, 0)), len(places)


@pytest.mark.parametrize("seed, voxel_mm, kind", [
    (1, 1, "z"), (2, 2, "z"), (3, 3, "z"), (4, 4, "z"), (5, 1, "mask"), (6, 2, "mask"), (7, 1, "labels"),
    (8, 3, "labels")])
def test_with_the_cortex_clear_every_cluster_changes_pixels(tmp_path, phantom_bundle, seed, voxel_mm, kind):
    values, affine, count = scattered(seed, voxel_mm, kind)
    bundle = baked(tmp_path, phantom_bundle, values, "--kind", kind, *["--threshold=3"] * (kind == "z"),
                   affine=affine)
    peaks = peaks_of(bundle)
    assert len(peaks) == count
    for size in 400, 1000:
        above = Projection(bundle, "superior", size)
        change = abs(above.picture(map=2, **CLEAR) - above.picture(map="none", **CLEAR)).max(axis=2)
        reach = int(1 + voxel_mm / above.mm_per_pixel)
        seen = [change[row - reach:row + reach + 1, column - reach:column + reach + 1].max()
                for row, column in zip(*above.pixel(peaks))]
        assert min(seen) >= 12, sorted(seen)


def test_nothing_under_the_threshold_is_drawn(tmp_path, phantom_bundle):
    values = 0.9496 * (blob(LEFT) > 0.3) + 0.9504 * (blob(RIGHT) > 0.3)
    values[2, 2, 2] = 1
    above = Projection(baked(tmp_path, phantom_bundle, values, "--kind=1-p", "--threshold=0.95"), "superior")
    change = abs(above.picture(map=2, **CLEAR) - above.picture(map="none", **CLEAR)).max(axis=2)
    assert change[above.pixel(LEFT)] == 0 and change[above.pixel(RIGHT)] > 30


@pytest.mark.parametrize("mode", ["auto", "plain", "iso"])
def test_numbered_regions_have_a_colour_each_and_none_between(tmp_path, phantom_bundle, mode):
    places = {1: (-30, 20, 10), 2: (30, 20, 10), 3: (-30, -40, 10), 257: (30, -40, 10)}
    values = sum(number * (blob(place) > 0.5) for number, place in places.items())
    above = Projection(baked(tmp_path, phantom_bundle, values, "--kind=labels"), "superior")
    drawn = above.picture(map=2, volume=f"2:mode={mode}", background="transparent", **CLEAR)
    hues = drawn[..., :3] / numpy.linalg.norm(drawn[..., :3] + 1e-9, axis=2, keepdims=True)
    own = {place: hues[above.pixel(place)] for place in places.values()}
    assert min(numpy.linalg.norm(a - b) for a, b in itertools.combinations(own.values(), 2)) > 0.25
    for place, hue in own.items():
        ball = (numpy.linalg.norm((above.points() - place)[..., :2], axis=2) < 20) & (drawn[..., 3] > 100)
        assert ball.sum() > 500 and numpy.linalg.norm(hues[ball] - hue, axis=1).max() < 0.2
    assert {"1", "2", "3", "257"} <= legend(above.bundle, map=2).keys()


def test_a_broad_map_is_no_fog(tmp_path, phantom_bundle):
    above = Projection(baked(tmp_path, phantom_bundle, (1.2 + 0.05 * Z + blob(LEFT, 20)) * BRAIN,
                             "--threshold=1"), "superior")
    hidden = above.picture(map=2, background="transparent", **CLEAR)[..., 3] / 255
    assert 0.05 < hidden[above.pixel((10, 20, 0))] < 0.5
    assert hidden[above.pixel(LEFT)] > 1.5 * hidden[above.pixel((10, 20, 0))]


def test_fibres_show_inside_a_bare_anatomy(tmp_path):
    lines = [numpy.linspace((-10 + i, -20, -30), (-10 + i, -20, 30), 30) for i in range(10)]
    nibabel.streamlines.save(nibabel.streamlines.Tractogram(lines, affine_to_rasmm=numpy.eye(4)),
                             str(tmp_path / "upright.tck"))
    bake("--anatomy", save(tmp_path / "brain.nii", 100 * BRAIN), "--tracts", tmp_path / "upright.tck",
         "-o", tmp_path / "bare.h5")

    def blue(**settings):
        drawn = picture(tmp_path / "bare.h5", camera="anterior", **settings)
        return (drawn[..., 2] > drawn[..., 0] + 60).sum()
    assert blue() > 500 and blue(tracts="none") == 0 and blue(volume="anatomy:mode=lit") == 0


# ---- The legend

def signed(number):
    return f"{number:.2f}".replace("-", "−")


def test_each_bar_ends_at_its_own_signs_peak(tmp_path):
    texts = legend(alone(tmp_path, numpy.where(Z > 0, Z * 9.9 / Z.max(), Z * 4 / -Z.min()), intent=Z_INTENT))
    assert {"9.90", "−4.00", "3.09", "−3.09"} <= texts.keys()
    assert "|Z| ≥ 3.09, uncorrected p < 0.001 in each tail, any extent" in " ".join(texts)
    assert "Z ≥ 3.09, uncorrected p < 0.001, any extent" in " ".join(legend(tmp_path / "map.h5", signs="positive"))
    assert "Nothing passes" in legend(tmp_path / "map.h5", threshold=10)


@pytest.mark.parametrize("beyond", [900, numpy.inf])
def test_a_bar_says_when_values_lie_beyond_it(tmp_path, beyond):
    values = Z.copy()
    values[20, 30, 20] = beyond
    assert f"≥{signed(Z.max())}" in legend(alone(tmp_path, values, intent=Z_INTENT))


@pytest.mark.parametrize("factor", [1e-11, 3e-3, 7e3, 1e12])
def test_a_legends_numbers_never_overprint(tmp_path, factor):
    bundle = alone(tmp_path, Z * factor)
    for size in "512x512", "260x400":
        boxes = legend(bundle, size=size).values()
        for a, b in itertools.combinations(boxes, 2):
            assert (numpy.minimum(a[:2] + a[2:], b[:2] + b[2:]) <= numpy.maximum(a[:2], b[:2]) + 0.01).any()


@pytest.mark.parametrize("mode", ["preintegrated", "iso"])
def test_each_sign_is_drawn_from_its_own_threshold(tmp_path, phantom_bundle, mode):
    """Many positive voxels lower their own threshold, and a like negative blob must not follow."""
    values = (0.1 + 6 * blob(LEFT, 30) - 2.9 * blob((46, 40, -6), 8) - 0.6 * blob((46, 40, -6), 30)) * BRAIN
    above = Projection(baked(tmp_path, phantom_bundle, values, "--kind=z", "--threshold=fdr=0.05"), "superior")
    shown = dict(map=2, background="transparent", **CLEAR)

    def blue(keys):
        drawn = above.picture(volume=f"2:mode={mode}{keys}", **shown)
        return ((drawn[..., 2] > drawn[..., 0] + 60) & (drawn[..., 3] > 20)).sum()
    assert blue("") == 0 and blue(":threshold=2.5") > 20


def test_a_first_release_bundle_says_that_p_is_for_each_tail():
    assert "|T| ≥ 3.31, uncorrected p < 0.001 in each tail" in " ".join(legend(ROOT / "tests/released/1/bundle.h5"))
