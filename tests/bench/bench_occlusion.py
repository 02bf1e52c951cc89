"""One hemisphere's occlusion at 1000 rays a vertex, against Embree's fastest mode."""
import numpy

from harness import faster, interleave, under


def rows(bench):
    ours, embree = interleave(lambda: bench.occlusion_seconds("sulcus", "lh"),
                              lambda: bench.occlusion_seconds("embree", "lh"))
    yield faster("occlusion of one hemisphere, tree included", ours, embree, "s", "Embree", 10)
    found, expected = (numpy.fromfile(bench.folder / f"{tracer}-lh.f32", "f4")
                       for tracer in ("sulcus", "embree"))
    yield under("mean difference from Embree's values", abs(found - expected).mean(), "", 0.005)
