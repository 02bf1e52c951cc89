"""Maps on vertices, against the same subject's maps in a volume."""
from harness import SUBJECT, interleave, within

STANDARD = SUBJECT.parent / "fsaverage5"


def rows(bench):
    own, carried = SUBJECT / "surf/lh.sulc", STANDARD / "surf/lh.thickness"
    times = interleave(*(lambda path=path: bench.bake(bench.ecog, "--map", path).seconds for path in (carried, own)))
    yield within("adding a map of another subject", *times, "s", "one of its own")

    bundle = bench.bundle("thickness.h5", bench.ecog, "--map", carried)
    for what, cut in (("uncut", "none"), ("cut", "z=20")):
        times = interleave(*(lambda map=map: bench.frame_ms(bundle, map=map, cut=cut) for map in (2, 0)))
        yield within(f"a frame of thickness, {what}", *times, "ms", "a T map")
