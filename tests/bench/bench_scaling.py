"""A subject with ten times the vertices, and a bundle with ten times the maps."""
import nibabel
import numpy

from harness import ANALYSIS, SUBJECT, interleave, within


def in_nine(points, faces):
    """Cuts each edge in three, and so each face in nine."""
    ends = numpy.stack([faces, numpy.roll(faces, -1, axis=1)], axis=-1).astype("i8")
    keys, numbers = numpy.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
    twins = numpy.searchsorted(keys, ends[..., 1] * len(points) + ends[..., 0])
    a, b, c = faces.T
    ab, bc, ca = len(points) + numbers.reshape(-1, 3).T  # a third of the way from a to b, ...
    ba, cb, ac = len(points) + twins.T
    middle = len(points) + len(keys) + numpy.arange(len(faces))
    thirds = (2 * points[keys // len(points)] + points[keys % len(points)]) / 3
    parts = [(a, ab, ac), (b, bc, ba), (c, ca, cb), (ab, ba, middle), (ba, bc, middle),
             (bc, cb, middle), (cb, ca, middle), (ca, ac, middle), (ac, ab, middle)]
    return (numpy.concatenate([points, thirds, points[faces].mean(axis=1)]),
            numpy.transpose(parts, (2, 0, 1)).reshape(-1, 3))


def tenfold(points, faces):
    """Nine times by in_nine, and the rest by a vertex in the middle of every 18th face."""
    points, faces = in_nine(points, faces)
    is_split = numpy.arange(len(faces)) % 18 == 0
    split, middle = faces[is_split], len(points) + numpy.arange(is_split.sum())
    fans = [numpy.stack([split[:, k], split[:, (k + 1) % 3], middle], axis=1) for k in range(3)]
    return (numpy.concatenate([points, points[split].mean(axis=1)]),
            numpy.concatenate([faces[~is_split], *fans]))


def write_subdivided(folder):
    (folder / "surf").mkdir(parents=True)
    (folder / "mri").symlink_to((SUBJECT / "mri").resolve())
    for name in "lh.pial", "lh.white", "lh.inflated", "rh.pial", "rh.white", "rh.inflated":
        points, faces, geometry = nibabel.freesurfer.read_geometry(SUBJECT / "surf" / name,
                                                                   read_metadata=True)
        nibabel.freesurfer.write_geometry(folder / "surf" / name, *tenfold(points, faces),
                                          create_stamp="subdivided", volume_info=geometry)
    return folder


def rows(bench):
    subdivided = write_subdivided(bench.folder / "subdivided")
    before, large, after = (bench.bake(subject, "--spm", ANALYSIS)
                            for subject in (SUBJECT, subdivided, SUBJECT))
    yield within("ten times the vertices: bake time", large.seconds,
                 (before.seconds + after.seconds) / 2, "s", "the subject", 20)
    yield within("ten times the vertices: peak memory", large.peak_mb,
                 min(before.peak_mb, after.peak_mb), "MB", "the subject", 11)

    def open_seconds(bundle):  # a tiny picture, so that drawing does not hide the opening
        return bench.view(bundle, size="64x64", png=bench.folder / "tiny.png").seconds

    many = bench.bundle("many-maps.h5", bench.ecog, *9 * ["--spm", ANALYSIS])
    slow, plain = interleave(lambda: open_seconds(many), lambda: open_seconds(bench.ecog),
                             repeats=9)
    yield within("ten times the maps: opening", slow, plain, "s", "the default bundle", 1.2)
