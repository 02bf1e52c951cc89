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


def spread_over(positions, faces, count, values=None):
    """Points at random on the surface, evenly by area; or the vertices' values there."""
    corners = positions[faces].astype(float)
    areas = numpy.linalg.norm(numpy.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    chance = numpy.random.default_rng(0)
    chosen = faces[chance.choice(len(faces), count, p=areas / areas.sum())]
    return numpy.einsum("nc,nc...->n...", chance.dirichlet((1, 1, 1), count), (positions if values is None else values)[chosen])
