"""Writes made-up tracts, and reads back those of a bundle."""
import json
import zipfile

import h5py
import nibabel
import numpy

from phantom import PEAKS
from programs import bake


def line(*corners, step_mm=2.0):
    """A polyline through the corners, in even steps."""
    corners = numpy.array(corners, float)
    legs = [numpy.linspace(a, b, max(1, round(numpy.linalg.norm(b - a) / step_mm)), endpoint=False)
            for a, b in zip(corners, corners[1:])]
    return numpy.vstack([*legs, corners[-1:]]).astype("f4")


def save(path, lines, **header):
    """As .tck or .trk, by nibabel."""
    tractogram = nibabel.streamlines.Tractogram(lines, affine_to_rasmm=numpy.eye(4))
    nibabel.streamlines.save(tractogram, str(path), header=header or None)
    return path


def trx_members(lines, groups={}, dtype="float32", last_offset=True, uncounted=0):
    offsets = numpy.cumsum([0, *map(len, lines)], dtype="<u8")
    header = {"DIMENSIONS": [9, 9, 9], "VOXEL_TO_RASMM": numpy.diag([-2, 2, 2, 1]).tolist(),
              "NB_STREAMLINES": len(lines) - uncounted, "NB_VERTICES": int(offsets[-1])}
    return {"header.json": json.dumps(header, indent=1).encode(),
            f"positions.3.{dtype}": numpy.vstack(lines).astype(dtype).tobytes(),
            "offsets.uint64": (offsets if last_offset else offsets[:-1]).tobytes(),
            **{f"groups/{name}.uint32": numpy.array(members, "<u4").tobytes()
               for name, members in groups.items()}}


def save_zip(path, members, top=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(top + name, content)
    return path


def stored(bundle):
    """Each tract of a bundle as its name, its streamlines and its groups."""
    def pieces(values, offsets):
        return [values[start:end] for start, end in zip(offsets, offsets[1:])]

    def groups(group):
        members = pieces(group["members"][:].tolist(), group["offsets"][:])
        return dict(zip([name.decode() for name in group["name"]], members))

    with h5py.File(bundle) as file:
        tracts = [file[f"tracts/{number}"] for number in range(len(file["tracts"]))]
        return [(tract["name"][()].decode(), pieces(tract["positions"][:], tract["offsets"][:]),
                 groups(tract["groups"]) if "groups" in tract else {}) for tract in tracts]


def assert_same(found, expected, tolerance_mm=1e-4):
    assert list(map(len, found)) == list(map(len, expected))
    if len(found):
        assert abs(numpy.vstack(found) - numpy.vstack(list(expected))).max() <= tolerance_mm


def write_tracts_bundle(path, phantom_bundle):
    """Adds two tracts to the phantom: "cloud", 200 bent lines with two groups, and "peak", of which
    one line runs through the strongest peak to the right cortex, and the other stays deep."""
    corners = numpy.random.default_rng(1).uniform((-45, -65, -10), (45, 30, 40), (200, 3, 3))
    cloud = trx_members([line(*bent, step_mm=9) for bent in corners], {"first": [0], "odd ones": [1, 3]})
    peak = [line((27, -17, 15), PEAKS[0][0].mni, (59, 15, 24)), line((-27, -30, 14), (-27, -10, 14))]
    bake(phantom_bundle, "--space", "mni", "--tracts", save_zip(path.with_name("cloud.trx"), cloud),
         "--tracts", save(path.with_name("peak.tck"), peak), "-o", path)


def write_tract_samples(folder):
    """The seeds of each fuzz target go in a folder of its name. Returns one file of each format."""
    for target in "tracts", "trx_folder":
        (folder / target).mkdir(parents=True, exist_ok=True)
    lines = [line((1, 2, 3), (5, 2, 7)), line((0, 0, 0), (0, 3, 0))]
    members = trx_members(lines, {"a": [1]}, dtype="float16")
    offsets = numpy.frombuffer(members["offsets.uint64"], "<u8").astype("<u4").tobytes()
    (folder / "trx_folder/joined").write_bytes(
        b"|".join([members["header.json"], members["positions.3.float16"], offsets, b"\1"]))
    save_zip(folder / "tracts/miscounted.trx", trx_members(lines, last_offset=False, uncounted=1))
    return [save(folder / "tracts/a.trk", lines), save(folder / "tracts/a.tck", lines),
            save_zip(folder / "tracts/a.trx", members)]
