"""Facts about triangle meshes, by NumPy."""
import numpy


def is_closed(faces):
    """Whether each edge is run along once in each direction."""
    starts, ends = faces.ravel().astype("i8"), numpy.roll(faces, -1, axis=1).ravel().astype("i8")
    forwards, backwards = numpy.sort(starts << 32 | ends), numpy.sort(ends << 32 | starts)
    return len(faces) > 0 and (numpy.diff(forwards) > 0).all() and (forwards == backwards).all()


def volume(positions, faces):
    """Negative for a mesh that is wound inside out."""
    corners = positions[faces].astype(float)
    return numpy.linalg.det(corners - corners.mean(axis=(0, 1))).sum() / 6
