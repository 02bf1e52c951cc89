"""Flat maps in each of their formats."""
import struct

import nibabel
import numpy


def write_patch(path, vertices, points, old=False):
    """Every third vertex is marked as lying on the border."""
    head = struct.pack(">i", len(vertices)) if old else struct.pack(">ii", -1, len(vertices))
    rows = numpy.zeros(len(vertices), [("number", ">i4"), ("point", ">i2" if old else ">f4", 3)])
    rows["number"] = (numpy.asarray(vertices) + 1) * numpy.where(numpy.arange(len(vertices)) % 3, 1, -1)
    rows["point"] = numpy.rint(100 * points) if old else points
    path.write_bytes(head + rows.tobytes())


def write_flat_gifti(path, points, faces):
    arrays = [nibabel.gifti.GiftiDataArray(points.astype("f4"), "pointset"),
              nibabel.gifti.GiftiDataArray(numpy.asarray(faces, "i4"), "triangle")]
    nibabel.save(nibabel.GiftiImage(darrays=arrays), path)


def write_flat_samples(folder):
    """Of a tetrahedron."""
    folder.mkdir(exist_ok=True)
    square = numpy.array([[0, 0, 0], [9, 0, 0], [9, 9, 0], [0, 9, 0]])
    write_patch(folder / "new", range(4), square)
    write_patch(folder / "old", range(3), square[:3], old=True)
    write_flat_gifti(folder / "flat.gii", square, [[0, 1, 2], [0, 2, 3]])
