"""Writes made-up tracts, and reads back those of a bundle."""
import json
import zipfile

import h5py
import nibabel
import numpy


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


def trx_members(lines, groups={}, dtype="float32", last_offset=True):
    offsets = numpy.cumsum([0, *map(len, lines)], dtype="<u8")
    header = {"DIMENSIONS": [9, 9, 9], "VOXEL_TO_RASMM": numpy.diag([-2, 2, 2, 1]).tolist(),
              "NB_STREAMLINES": len(lines), "NB_VERTICES": int(offsets[-1])}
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
