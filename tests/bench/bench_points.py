"""A drag frame with a large network, against the same brain without it."""
import numpy

from harness import interleave, within

POINTS, EDGES = 10000, 50000


def write_network(folder):
    """Points throughout the brain, joined at random, so that the connections are long."""
    chance = numpy.random.default_rng(1)
    ways = chance.normal(size=(POINTS, 3))
    ways *= chance.uniform(size=(POINTS, 1)) ** (1 / 3) / numpy.linalg.norm(ways, axis=1, keepdims=True)
    numpy.savetxt(folder / "points.txt", ways * (62, 78, 52) + (0, -18, 18))
    ends = numpy.arange(EDGES) % POINTS
    others = (ends + 1 + numpy.arange(EDGES) // POINTS) % POINTS
    numpy.savetxt(folder / "edges.txt", numpy.c_[ends, others, chance.uniform(0.1, 1, EDGES)], "%g",
                  header="source target weight", comments="")


def rows(bench):
    write_network(bench.folder)
    network = bench.bundle("network.h5", bench.ecog, "--points", bench.folder / "points.txt", "--space=mni",
                  "--edges", bench.folder / "edges.txt")
    for what, base in (("", {}), (", without a map", {"map": "none"})):
        bare, laden = interleave(lambda: bench.frame_ms(bench.ecog, detail="drag", **base),
                                 lambda: bench.frame_ms(network, detail="drag", edge_threshold=0, **base))
        yield within(f"dragging 10,000 points with 50,000 edges{what}", laden, bare, "ms", "without them", 2)
