"""What each released format version wrote opens whole. tests/released/N/ is never regenerated."""
import re
import shutil

import h5py
import numpy
import pytest

from bundles import datasets
from cohorts import write_small
from phantom import to_scanner
from programs import ROOT, bake, picture, view

RELEASED = ROOT / "tests/released"


def each(name):
    """Runs a test for every release that has such a file."""
    return pytest.mark.parametrize("release", sorted(path.parent for path in RELEASED.glob(f"*/{name}")),
                                   ids=lambda folder: folder.name)


def contents(path):
    with h5py.File(path) as file:
        return {dataset.name: dataset[()] for dataset in datasets(file)}


@pytest.mark.parametrize("bundle", sorted(RELEASED.glob("*/*.h5")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_bundle_verifies_and_every_dataset_is_still_known(bundle, tmp_path):
    bake("verify", bundle)
    bake("unpack", bundle, "-o", tmp_path / "mappable.h5")  # it keeps only known ones
    old, new = contents(bundle), contents(tmp_path / "mappable.h5")
    assert len(old) > 100
    for name, values in old.items():
        numpy.testing.assert_array_equal(new[name], values, name)


@each("table.tsv")
def test_the_table_is_the_same(release):
    assert bake("table", release / "bundle.h5").stdout == (release / "table.tsv").read_text()


@each("bundle.h5")
def test_every_part_of_the_bundle_is_drawn(release):
    bare = dict(size="120x120", camera="65,30", cut="none", map="none", series="none", tracts="none",
                context="none", cortex_opacity=0.3)
    plain = picture(release / "bundle.h5", **bare)
    assert len(numpy.unique(plain.reshape(-1, 4), axis=0)) > 50
    for shown in ({"map": 0}, {"series": 0}, {"tracts": "all"}, {"context": "all"}, {"inflate": 1},
                  {"cut": "z=12"}, {"explode": 1, "atlas": 1}, {"style": "volume"}):
        assert (picture(release / "bundle.h5", **{**bare, **shown}) != plain).any(), shown


@each("every.scene")
def test_the_scene_keeps_every_setting(release):
    printed = view(release / "bundle.h5", "--scene", release / "every.scene", "--print-scene").stdout
    saved = {line for line in (release / "every.scene").read_text().splitlines() if line[:1] != "#"}
    assert len(saved) > 80 and saved <= set(printed.splitlines())
    drawn = picture(release / "bundle.h5", scene=release / "every.scene", size="160x120")
    assert len(numpy.unique(drawn.reshape(-1, 4), axis=0)) > 50


@each("cohort.csv")
def test_the_manifest_bakes_with_its_options(release, tmp_path):
    write_small(tmp_path)
    shutil.copy(release / "cohort.csv", tmp_path)
    assert "warning" not in bake("batch", tmp_path / "cohort.csv", "-o", tmp_path / "out",
                                 "--pictures=off").stderr
    thresholds = [contents(tmp_path / f"out/{name}.h5")["/maps/0/threshold"]
                  for name in ("first", "second")]
    assert thresholds == pytest.approx([3.306878, 4.5])


@each("points.tsv")
def test_points_connections_and_data_on_the_cortex_are_drawn(release):
    assert bake("table", release / "bundle.h5", "--points", 0).stdout == (release / "points.tsv").read_text()
    bare = dict(size="120x120", camera="65,-10", cut="none", map="none", series="none", tracts="none",
                context="none", points="none", edges="none", cortex_opacity=1)
    plain = picture(release / "bundle.h5", **bare)
    for shown in ({"map": 1}, {"map": 2}, {"map": 3}, {"series": 1}, {"points": "all"}, {"hindbrain": "off"},
                  {"flatten": 1}):
        assert (picture(release / "bundle.h5", **{**bare, **shown}) != plain).any(), shown


@each("warped.h5")
def test_the_warp_still_leads_from_mni_space_to_the_subject(release):
    """It shifts forwards by 2 sin(z / 40) mm."""
    printed = view(release / "warped.h5", "--crosshair=mni:0,0,62.83", "--print-scene").stdout
    place = numpy.float64(re.search(r"(?m)^crosshair (.*)", printed)[1].split(","))
    assert place == pytest.approx(to_scanner((0, 2, 62.83)), abs=0.2)


@each("every.layout")
def test_the_layout_has_all_its_panels(release, tmp_path):
    view(release / "bundle.h5", "--layout", release / "every.layout", "--antialias=1", "--figure", tmp_path / "a.svg")
    words = re.findall(r">([^<]+)</text>", (tmp_path / "a.svg").read_text())
    assert {"Every kind of panel", "The volume", "On vertices", *"ABCDE"} <= set(words)


@each("figure.pdf")
def test_the_figure_gives_back_its_scene(release):
    printed = view(release / "bundle.h5", "--scene", release / "figure.pdf", "--print-scene").stdout
    assert {"layout glass", "threshold 4.5"} <= set(printed.splitlines())
