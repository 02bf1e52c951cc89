"""The bundle as a file: its layout, and what survives sending it."""
import getpass
import json
import random
import shutil
import subprocess
import time

import h5py
import nibabel
import numpy
import pytest

import phantom as design
from bundles import checksum, datasets, edited, xxh3
from cohorts import QUICK, write_small_map
from programs import ROOT, bake, picture, refusal, run


# ---- The layout ----

def test_datasets_are_mappable_timeless_and_sealed_as_documented(whole):
    with h5py.File(whole) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"sulcus-bundle", 1)
        names = sorted(dataset.name for dataset in datasets(file) if dataset.name != "/contents")
        assert list(file["contents"].asstr()) == names
        for dataset in datasets(file):
            assert dataset.chunks is None and (dataset.id.get_offset() or 0) % 64 == 0
            assert h5py.h5g.get_objinfo(file.id, dataset.name.encode()).mtime == 0
            sums = numpy.atleast_1d(dataset.attrs["xxh3"])
            pieces = list(dataset) if len(sums) > 1 else [dataset[()]]
            assert list(sums) == [checksum(dataset, *piece) for piece in enumerate(pieces)]
        assert len(file["series/0/values"].attrs["xxh3"]) == 3


def test_the_manual_lists_the_schema():
    page = ROOT / "docs/bundle.md"
    assert run("manual/schema", page).stdout == page.read_text(), "run make docs"
    assert "| `/cortex/*/faces` | uint32 [F,3] |" in page.read_text()


def test_the_same_inputs_give_the_same_bytes_and_no_names(small, tmp_path):
    shutil.copytree(small, tmp_path / "patient-jones")
    bake(small / "subject", "--spm", small / "spm", "--threads=1", "-o", tmp_path / "a.h5")
    time.sleep(1.1)  # HDF5's time stamps count seconds
    bake("patient-jones/subject", "--spm", "patient-jones/spm", "--threads=3", "-q", "-o", "b.h5",
         cwd=tmp_path, env={"USER": "drsmith"})
    content = (tmp_path / "b.h5").read_bytes()
    assert content == (tmp_path / "a.h5").read_bytes()
    for word in ("jones", "drsmith", str(tmp_path.parent), f"/{getpass.getuser()}/"):
        assert word.encode() not in content


def test_info_tells_what_is_there_and_how_it_was_made(whole, small):
    facts = json.loads(bake("info", whole, "--json").stdout)
    assert [len(facts[kind]) for kind in ("maps", "series", "atlases", "tracts", "context")] \
        == [1, 1, 2, 1, 1]
    assert facts["maps"][0]["threshold"] == pytest.approx(design.THRESHOLD)
    assert facts["datasets"]["/cortex/lh/pial/positions"]["shape"] == [200, 3]
    made = facts["provenance"][0]
    pial = f"{xxh3((small / 'subject/surf/lh.pial').read_bytes()):016x}"
    assert dict(zip(made["input_role"], made["input_xxh3"]))["lh.pial"] == pial
    text = bake("info", whole, sanitized=True).stdout
    for words in ("200 vertices", "3 frames of 21 x 25 x 19", "3 streamlines",
                  "masked to the brain", "--ao-samples=16", f"{pial}  lh.pial"):
        assert words in text


# ---- Sending ----

def test_packing_halves_a_bundle_and_unpacking_gives_it_back(whole, tmp_path):
    packed, unpacked = tmp_path / "small.h5", tmp_path / "again.h5"
    bake("pack", whole, "-o", packed)
    bake("unpack", packed, "-o", unpacked, sanitized=True)
    assert unpacked.read_bytes() == whole.read_bytes()
    assert packed.stat().st_size < whole.stat().st_size / 2
    with h5py.File(whole) as first, h5py.File(packed) as second:
        for dataset in datasets(first):
            numpy.testing.assert_array_equal(dataset[()], second[dataset.name][()])
    assert (picture(packed, size="64x64") == picture(whole, size="64x64")).all()


def test_a_private_bundle_stays_private_when_it_is_replaced(whole, tmp_path):
    (tmp_path / "mine.h5").touch(0o600)
    bake("unpack", whole, "-o", tmp_path / "mine.h5")
    assert (tmp_path / "mine.h5").stat().st_mode & 0o777 == 0o600


def test_a_real_bundle_packs_to_half(ecog_bundle, tmp_path):
    bake("pack", ecog_bundle, "-o", tmp_path / "small.h5")
    assert (tmp_path / "small.h5").stat().st_size < ecog_bundle.stat().st_size / 2


@pytest.mark.parametrize("options", [[], ["-f", "GZIP=1"], ["-l", "COMPA"]])
def test_a_bundle_survives_h5repack(whole, tmp_path, options):
    subprocess.run(["h5repack", *options, whole, tmp_path / "other.h5"], check=True)
    bake("unpack", tmp_path / "other.h5", "-o", tmp_path / "again.h5", sanitized=True)
    assert (tmp_path / "again.h5").read_bytes() == whole.read_bytes()


def test_any_chunks_and_filters_are_read(whole, tmp_path):
    chance = random.Random(3)
    with edited(whole, tmp_path / "other.h5") as file:
        for dataset in [each for each in datasets(file) if each.ndim and each.size]:
            name, values, attributes = dataset.name, dataset[()], dict(dataset.attrs)
            del file[name]
            file.create_dataset(
                name, data=values, maxshape=(None,) * values.ndim,
                chunks=tuple(chance.randint(1 + size // 4, size + 2) for size in values.shape),
                compression=chance.choice([None, "gzip"]), shuffle=chance.random() < 0.5,
                fletcher32=chance.random() < 0.5).attrs.update(attributes)
    bake("unpack", tmp_path / "other.h5", "-o", tmp_path / "again.h5", sanitized=True)
    assert (tmp_path / "again.h5").read_bytes() == whole.read_bytes()


def test_a_bundle_with_empty_datasets_survives_h5repack(small, tmp_path):
    """h5repack would ask for chunks without a size for them, were it not told to leave them."""
    first, again = tmp_path / "a.h5", tmp_path / "again.h5"
    bake("--map", small / "spm/spmT_0001.nii", "--threshold=1e9", "-o", first)
    with h5py.File(first) as file:
        assert file["maps/0/peaks/value"].size == 0
    subprocess.run(["h5repack", "-m", "1", "-f", "GZIP=1", first, tmp_path / "b.h5"], check=True)
    bake("unpack", tmp_path / "b.h5", "-o", again)
    assert again.read_bytes() == first.read_bytes()


@pytest.mark.parametrize("size", [100, 3000])
def test_a_bundle_with_a_user_block_is_still_mapped(whole, tmp_path, size):
    (tmp_path / "note").write_text("x" * size)
    subprocess.run(["h5jam", "-i", whole, "-u", tmp_path / "note", "-o", tmp_path / "noted.h5"],
                   check=True)
    assert not json.loads(bake("info", "--json", tmp_path / "noted.h5").stdout)["packed"]
    bake("unpack", tmp_path / "noted.h5", "-o", tmp_path / "again.h5", sanitized=True)
    assert (tmp_path / "again.h5").read_bytes() == whole.read_bytes()


def test_others_datasets_are_ignored_but_never_lost(whole, tmp_path):
    mine = tmp_path / "mine.h5"
    with edited(whole, mine) as file:
        file["cortex/lh/thickness"] = numpy.ones(7)
        file["cortex/lh/faces"].attrs["note"] = "checked"
    assert "1 unknown" in bake("verify", mine).stdout
    assert "/cortex/lh/thickness" in bake("pack", mine, "-o", tmp_path / "small.h5").stderr
    assert "would lose" in refusal("bake", "pack", mine, "-o", mine)


def test_a_face_is_masked_or_told_of(small, tmp_path):
    def may_show_face(*words):
        told = bake(*words, *QUICK, "-o", tmp_path / "a.h5").stderr
        shown = json.loads(bake("info", "--json", tmp_path / "a.h5").stdout)["may_show_face"]
        assert shown == ("face may be inside" in bake("info", tmp_path / "a.h5").stdout)
        with h5py.File(tmp_path / "a.h5") as file:
            assert shown == (file["anatomy/values"][()] == 130).any()  # the phantom's skin
        return shown, any("warning" in line and " face" in line for line in told.splitlines())

    head = ("--anatomy", small / "subject/mri/T1.mgz")
    assert may_show_face(small / "subject", *head) == (False, False)
    assert may_show_face(small / "subject", *head, "--keep-head")[0]
    assert may_show_face(*head) == (True, True)


# ---- Adding inputs ----

def test_a_map_is_added_as_if_it_had_been_baked_in(small, tmp_path):
    write_small_map(tmp_path / "new.nii", design.PEAKS[1])
    first = (small / "subject", "--spm", small / "spm", *QUICK)
    bake(*first, "--map", tmp_path / "new.nii", "-o", tmp_path / "both.h5")
    bake(*first, "-o", tmp_path / "sent.h5")
    bake("pack", tmp_path / "sent.h5", "-o", tmp_path / "sent.h5")
    bake(tmp_path / "sent.h5", "--map", tmp_path / "new.nii", "-o", tmp_path / "sent.h5",
         sanitized=True)
    with h5py.File(tmp_path / "both.h5") as both, h5py.File(tmp_path / "sent.h5") as added:
        for dataset in datasets(both):
            if not dataset.name.startswith(("/provenance", "/contents")):
                numpy.testing.assert_array_equal(dataset[()], added[dataset.name][()], dataset.name)
        assert list(added["provenance/1/input_role"].asstr()) == ["map 1"]
    assert "cannot be changed" in refusal("bake", tmp_path / "sent.h5", "--keep-head", "-o",
                                          tmp_path / "x.h5", status=2)


def test_a_bundle_is_given_its_missing_transform_once(whole, small, tmp_path):
    (tmp_path / "to.xfm").write_text("MNI Transform File\nTransform_Type = Linear;\n"
                                     "Linear_Transform =\n1 0 0 0\n0 1 0 0\n0 0 1 2;\n")
    words = ("--to-mni", tmp_path / "to.xfm", "--map", small / "spm/spmT_0001.nii", "--space=mni",
             "-o", tmp_path / "new.h5")
    bake(whole, *words)
    with h5py.File(tmp_path / "new.h5") as file:
        expected = nibabel.affines.from_matvec(numpy.eye(3), [0, 0, 2])
        numpy.testing.assert_allclose(expected @ file["maps/1/world_from_voxel"],
                                      file["maps/0/world_from_voxel"], atol=1e-4)
    assert "already" in refusal("bake", tmp_path / "new.h5", *words, status=2)
