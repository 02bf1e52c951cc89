"""A live change of threshold or extent on a 2 mm map, and what it needs baked."""
import h5py

from harness import ANALYSIS, SUBJECT, interleave, within


def results_bytes(bundle):
    """Of the trees, the tests, the footers and the peaks, in all maps."""
    sizes = []

    def add(name, item):
        if isinstance(item, h5py.Dataset) and name.split("/")[1] in ("tree", "tests", "footer", "peaks"):
            sizes.append(item.nbytes)
    with h5py.File(bundle) as file:
        file["maps"].visititems(add)
    return sum(sizes)


def rows(bench):
    def drag_ms(**settings):
        return bench.frame_ms(bench.ecog, detail="drag", **settings)

    still, threshold, extent = interleave(drag_ms, lambda: drag_ms(animate="threshold=3.1:3.25"),
                                          lambda: drag_ms(animate="extent=2:25"))
    yield within("a change of threshold", threshold - still, still, "ms", "a drag frame", 1)
    yield within("a change of extent", extent - still, still, "ms", "a drag frame", 1)

    whole_mb, added_mb = bench.ecog.stat().st_size / 1e6, results_bytes(bench.ecog) / 1e6
    yield within("the bundle with SPM's results and the trees", whole_mb, whole_mb - added_mb, "MB", "without them", 1.1)
    times = interleave(lambda: bench.bake(SUBJECT, "--spm", ANALYSIS).seconds, lambda: bench.bake(SUBJECT).seconds)
    yield within("the bake with both maps and their results", *times, "s", "the subject alone", 1.1)
