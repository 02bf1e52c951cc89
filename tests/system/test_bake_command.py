"""The command line of sulcus-bake."""
import json

import pytest

import phantom as design
from programs import bake, refusal


def test_an_option_applies_to_the_input_before_it_or_to_all(small, tmp_path):
    image = small / "spm/spmT_0001.nii"
    bake("--threshold=2", "--map", image, "--map", image, "--threshold", "p<0.001",
         "--title=a\"b\\", "--map", image, "-o", tmp_path / "a.h5")
    maps = json.loads(bake("info", "--json", tmp_path / "a.h5").stdout)["maps"]
    assert [each["threshold"] for each in maps] == pytest.approx([2, design.THRESHOLD, 2])
    assert [each["title"] for each in maps] == ["a contrast", 'a"b\\', "a contrast"]


@pytest.mark.parametrize("words, cause", [
    ("", "nothing to bake"), ("s", "add -o"), ("s t -o a.h5", "one word too many"),
    ("s --treshold 3", "--threshold?"), ("s --threshold p=2", "p=0.001"), ("info", "no bundle"),
    ("batch s -o d --task 0/4", "from 1/N"), ("batch s -o d --wait", "add --slurm")])
def test_wrong_usage_has_its_own_status(words, cause):
    assert cause in refusal("bake", *words.split(), status=2)


def test_help_and_version():
    assert all(words in bake("--help").stdout for words in ("--spm", "batch", "verify", "unpack"))
    assert "--slurm" in bake("batch", "--help").stdout
    assert bake("--version").stdout.startswith("sulcus-bake 1.")
