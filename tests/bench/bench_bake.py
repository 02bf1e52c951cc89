"""The whole default bake: its time, its memory, its bundle and its use of threads."""
from harness import ANALYSIS, SUBJECT, faster, interleave, under


def rows(bench):
    peaks = []

    def bake_seconds(*words):
        result = bench.bake(SUBJECT, "--spm", ANALYSIS, *words)
        peaks.append(result.peak_mb)
        return result.seconds

    ours, embree, two, one = interleave(
        bake_seconds, lambda: sum(bench.occlusion_seconds("embree", side) for side in ("lh", "rh")),
        lambda: bake_seconds("--threads", 2), lambda: bake_seconds("--threads", 1))
    yield faster("the whole default bake", ours, embree, "s", "Embree, occlusion alone", 4.5)
    yield under("peak memory", max(peaks), "MB", 600)
    yield under("bundle size", bench.ecog.stat().st_size / 1e6, "MB", 115)
    yield faster("two threads", two, one, "s", "one thread", 1.7)
