"""What each released format version wrote opens whole. tests/released/N/ is never regenerated."""
import shutil

import h5py
import numpy
import pytest

from bundles import datasets
from cohorts import write_small
from programs import ROOT, bake, picture, view

pytestmark = pytest.mark.parametrize("release", sorted((ROOT / "tests/released").iterdir()),
                                     ids=lambda folder: folder.name)


def contents(path):
    with h5py.File(path) as file:
        return {dataset.name: dataset[()] for dataset in datasets(file)}


def test_the_bundle_verifies_and_every_dataset_is_still_known(release, tmp_path):
    bake("verify", release / "bundle.h5")
    bake("unpack", release / "bundle.h5", "-o", tmp_path / "mappable.h5")  # it keeps only known ones
    old, new = contents(release / "bundle.h5"), contents(tmp_path / "mappable.h5")
    assert len(old) > 100
    for name, values in old.items():
        numpy.testing.assert_array_equal(new[name], values, name)
    assert bake("table", tmp_path / "mappable.h5").stdout == (release / "table.tsv").read_text()


def test_every_part_of_the_bundle_is_drawn(release):
    bare = dict(size="120x120", camera="65,30", cut="none", map="none", series="none", tracts="none",
                context="none", cortex_opacity=0.3)
    plain = picture(release / "bundle.h5", **bare)
    assert len(numpy.unique(plain.reshape(-1, 4), axis=0)) > 50
    for shown in ({"map": 0}, {"series": 0}, {"tracts": "all"}, {"context": "all"}, {"inflate": 1},
                  {"cut": "z=12"}, {"explode": 1, "atlas": 1}, {"style": "volume"}):
        assert (picture(release / "bundle.h5", **{**bare, **shown}) != plain).any(), shown


def test_the_scene_keeps_every_setting(release):
    printed = view(release / "bundle.h5", "--scene", release / "every.scene", "--print-scene").stdout
    saved = {line for line in (release / "every.scene").read_text().splitlines() if line[:1] != "#"}
    assert len(saved) > 80 and saved <= set(printed.splitlines())
    drawn = picture(release / "bundle.h5", scene=release / "every.scene", size="160x120")
    assert len(numpy.unique(drawn.reshape(-1, 4), axis=0)) > 50


def test_the_manifest_bakes_with_its_options(release, tmp_path):
    write_small(tmp_path)
    shutil.copy(release / "cohort.csv", tmp_path)
    assert "warning" not in bake("batch", tmp_path / "cohort.csv", "-o", tmp_path / "out",
                                 "--pictures=off").stderr
    thresholds = [contents(tmp_path / f"out/{name}.h5")["/maps/0/threshold"]
                  for name in ("first", "second")]
    assert thresholds == pytest.approx([3.306878, 4.5])
