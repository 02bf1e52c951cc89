"""Exploded frames against the same parts unexploded, at 1024x1024 without supersampling."""
from harness import interleave, within

BASE = {"camera": "46,20", "map": 0}


def rows(bench):
    ecog = bench.ecog
    whole, slabs, radial, half, half_slabs = interleave(
        lambda: bench.frame_ms(ecog, parts="on", **BASE),
        lambda: bench.frame_ms(ecog, node="left:slabs=10", **BASE),
        lambda: bench.frame_ms(ecog, explode=1, **BASE),
        lambda: bench.frame_ms(ecog, isolate="left", **BASE),
        lambda: bench.frame_ms(ecog, isolate="left", node="left:slabs=10:spread=0.5", **BASE))
    yield within("a hemisphere in 10 slabs", slabs, whole, "ms", "unexploded", 3)
    yield within("the same alone, with narrow gaps", half_slabs, half, "ms", "unexploded", 3)
    yield within("every level exploded radially", radial, whole, "ms", "unexploded")
