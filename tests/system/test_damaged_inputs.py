"""Cuts and corrupts a file of each format. The sanitized bake reads it, or refuses in one line."""
import random

import pytest

import input_files as files
from programs import bake
from streamlines import write_tract_samples

TRIALS = 6


def damaged(data, chance):
    if chance.random() < 0.35:
        return data[:chance.randrange(len(data))]
    result = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(min(len(data), chance.choice([128, 352, len(data)])))
        at = chance.choice([at, at, -1 - at])  # headers, and also trailers and short data
        result[at] = chance.choice([0, 0x7f, 0xff, ord("9"), result[at] ^ 1 << chance.randrange(8)])
    return result


@pytest.mark.parametrize("kind", ["image", "sidecar", "surface", "surface_labels", "transform",
                                  "name_list", "tracts"])
def test_damage_never_crashes(tmp_path, kind):
    samples = {**files.write_samples(tmp_path), "tracts": write_tract_samples(tmp_path)}
    before = {"image": ["--map"], "surface": ["--lh-white"], "tracts": ["--tracts"],
              "surface_labels": ["--lh-white", samples["surface"][0], "--lh-annot"],
              "transform": ["--lh-white", samples["surface"][0], "--map", samples["image"][0],
                            "--register"],
              "name_list": ["--atlas", samples["image"][4], "--names"]}
    chance, refusals = random.Random(kind), 0
    for path in samples[kind]:
        words = ["--map", files.analyze(path.with_suffix(".hdr"))] if kind == "sidecar" else [
            *before[kind], path]
        words += ["--ao-samples", 16, "--threads", 1, "--quiet", "-o", tmp_path / "out.h5"]
        bake(*words)
        whole = path.read_bytes()
        for trial in range(TRIALS):
            path.write_bytes(damaged(whole, chance))
            result = bake(*words, status=None, sanitized=True)
            errors = [line for line in result.stderr.splitlines() if "warning: " not in line]
            assert (result.returncode, len(errors)) in [(0, 0), (1, 1)], (path.name, trial,
                                                                          result.stderr)
            refusals += result.returncode
    assert refusals
