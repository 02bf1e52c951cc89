"""Bundles that were damaged on the way, or forged under checksums that hold."""
import random
import re
import zlib

import h5py
import numpy
import pytest

from bundles import checksum, datasets, edited, replace
from programs import bake, refusal


def test_a_flipped_bit_in_any_dataset_is_named(whole, tmp_path):
    chance, content = random.Random(1), bytearray(whole.read_bytes())
    with h5py.File(whole) as file:
        places = {dataset.name: dataset.id.get_offset() + chance.randrange(dataset.nbytes)
                  for dataset in datasets(file) if dataset.size}
    # Damage to the list of contents hides all the rest, so it gets a turn of its own.
    for names in (["/contents"], [name for name in places if name != "/contents"]):
        damaged = bytearray(content)
        for name in names:
            damaged[places[name]] ^= 1 << chance.randrange(8)
        (tmp_path / "bad.h5").write_bytes(damaged)
        result = bake("verify", tmp_path / "bad.h5", whole, status=1, sanitized=True)
        assert result.stdout.startswith(f"{whole}: ok")
        assert [name for name in names if f" {name} does not match" not in result.stderr] == []


def test_flipped_metadata_is_caught_or_changes_nothing(whole, tmp_path):
    chance, content = random.Random(2), whole.read_bytes()
    with h5py.File(whole) as file:
        is_metadata = numpy.frombuffer(content, "u1") != 0
        for dataset in datasets(file):
            if dataset.size:
                is_metadata[dataset.id.get_offset():][:dataset.nbytes] = False
    for place in chance.sample(list(numpy.flatnonzero(is_metadata)), 40):
        damaged = bytearray(content)
        damaged[place] ^= 1 << chance.randrange(8)
        (tmp_path / "bad.h5").write_bytes(damaged)
        result = bake("verify", tmp_path / "bad.h5", status=None)
        if result.returncode == 0:  # such as the stale copy of a header that has moved
            bake("unpack", tmp_path / "bad.h5", "-o", tmp_path / "again.h5")
            assert (tmp_path / "again.h5").read_bytes() == content
        else:
            assert result.returncode == 1
            assert all("bad.h5: " in line for line in result.stderr.splitlines()), result.stderr


def test_damage_to_the_index_of_chunks_is_caught(whole, tmp_path):
    """HDF5 keeps no checksum of it. A node's first key holds a chunk's size and its filters' mask."""
    bake("pack", whole, "-o", tmp_path / "packed.h5")
    content = (tmp_path / "packed.h5").read_bytes()
    keys = [node.start() + 24 for node in re.finditer(b"TREE\x01", content)]
    for place, bits in ((0, 16), (2, 1), (3, 128), (4, 3)):
        damaged = bytearray(content)
        for key in keys[:-1]:
            damaged[key + place] ^= bits
        (tmp_path / "bad.h5").write_bytes(damaged)
        assert "cannot be unpacked" in bake("verify", tmp_path / "bad.h5", status=1,
                                            sanitized=True).stderr


def changed(path, change):
    return lambda file: replace(file, path, change(file[path][()]))


def with_item(index, value):
    def change(values):
        values[index] = value
        return values
    return change


def linked(link):
    def edit(file):
        del file["cortex/lh/pial"]
        file["cortex/lh/pial"] = link
    return edit


def vast(file):
    attributes = dict(file["anatomy/values"].attrs)
    del file["anatomy/values"]
    dataset = file.create_dataset("anatomy/values", (1 << 15,) * 3, "u1", chunks=True)
    dataset.attrs.update(attributes)


def stored(**storage):
    return lambda file: replace(file, "/cortex/lh/faces", file["cortex/lh/faces"][()], **storage)


def stored_outside(file):
    stored(external=[(file.filename + ".raw", 0, h5py.h5f.UNLIMITED)])(file)


def short_chunk(file):
    stored(compression="gzip")(file)
    file["cortex/lh/faces"].id.write_direct_chunk((0, 0), zlib.compress(bytes(16)))


def singular_row_by_row(file):
    matrix = file["anatomy/world_from_voxel"]
    matrix[...] = 0
    matrix.attrs["xxh3"] = numpy.array([checksum(matrix, n, matrix[n]) for n in range(4)], "u8")


FORGERIES = {
    "world_from_voxel has lost its checksum": singular_row_by_row,
    "/cortex/lh/faces holds an index out": changed("/cortex/lh/faces", with_item((5, 1), 200)),
    "/cortex/lh/region holds an index out": changed("/cortex/lh/region", with_item(0, 60000)),
    "/cortex/lh/faces does not have the shape": changed("/cortex/lh/faces", lambda a: a[:, :2]),
    "/cortex/lh/faces has the wrong number": changed("/cortex/lh/faces", numpy.ravel),
    "/cortex/lh/faces has the wrong type": changed("/cortex/lh/faces", lambda a: a.astype(">u4")),
    "shape of /cortex/lh/pial/positions": changed("/cortex/lh/pial/positions", lambda a: a[:-1]),
    "positions holds NaN": changed("/cortex/lh/pial/positions", with_item(7, numpy.nan)),
    "not an invertible": changed("/anatomy/world_from_voxel", with_item(0, 0)),
    "text without an end": changed("/regions/name", lambda a: a.astype("S4")),
    "holds wrong offsets": changed("/tracts/0/offsets", with_item(1, 1 << 40)),
    # The root is its own child.
    "/cortex/lh/tree/nodes is not a tree": changed("/cortex/lh/tree/nodes", with_item((0, 1), 0)),
    "/cortex/lh/tree/": changed("/cortex/lh/tree/leaf_faces", with_item(3, 1 << 30)),
    "/atlases/0/nodes is not a tree": changed("/atlases/0/nodes/parent", with_item(1, 1)),
    "/maps/0/values is missing": lambda file: file.pop("maps/0"),
    "/cortex/lh/faces does not match":
        lambda file: file["cortex/lh/faces"].attrs.create("unit", "m"),
    "/cortex/lh/faces has lost its checksum":
        lambda file: file["cortex/lh/faces"].attrs.pop("xxh3"),
    "/cortex/lh/pial/positions is a link":
        linked(h5py.ExternalLink("other.h5", "/cortex/lh/pial")),
    "/cortex/lh/pial/positions is a link to": linked(h5py.SoftLink("/cortex/lh/white")),
    "/cortex/lh/faces is stored in another file": stored_outside,
    "/cortex/lh/faces cannot be unpacked": short_chunk,
    "/cortex/lh/faces uses a filter": stored(compression="lzf"),
    "larger than the file can hold": vast,
    "format version 2": lambda file: file.attrs.create("format_version", 2),
    "not a bundle": lambda file: file.attrs.create("format", "something else"),
}


@pytest.mark.parametrize("words", FORGERIES)
def test_a_forged_bundle_is_refused(whole, tmp_path, words):
    with edited(whole, tmp_path / "bad.h5") as file:
        FORGERIES[words](file)
    assert words in bake("verify", tmp_path / "bad.h5", status=1, sanitized=True).stderr
    if "/cortex/" in words:  # which the viewer loads
        line = refusal("view", tmp_path / "bad.h5", "--cut=z=8", "--size=32x32",
                       "--png", tmp_path / "bad.png")
        assert words in line


def test_a_forgery_that_changes_nothing_passes(whole, tmp_path):
    with edited(whole, tmp_path / "same.h5") as file:
        stored(compression="gzip", fletcher32=True)(file)
    bake("verify", tmp_path / "same.h5")


@pytest.mark.parametrize("share", [0, 1e-5, 0.5, 0.9999])
def test_a_bundle_that_is_cut_short_is_refused(whole, tmp_path, share):
    content = whole.read_bytes()
    (tmp_path / "short.h5").write_bytes(content[:int(share * len(content))])
    assert "short.h5: " in refusal("bake", "info", tmp_path / "short.h5", sanitized=True)
    assert "short.h5: " in refusal("view", tmp_path / "short.h5", "--png", tmp_path / "a.png")
