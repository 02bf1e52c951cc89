"""Selecting and drawing the HCP1065 tracts, in the Colin27 brain."""
from bench_ink import COLIN_SURFACES
from harness import DATA, faster, interleave, within

TRACTS = DATA / "tracts/hcp1065"


def rows(bench):
    printed = bench.program("fiber_selection", 1_000_000, *sorted(TRACTS.glob("*.tck"))).output
    yield faster("two boxes or spheres among a million streamlines", *map(float, printed.split()),
                 "ms", "brute force", 20)

    bundle = bench.bundle("colin-tracts.h5", *COLIN_SURFACES, "--to-mni=identity", "--tracts", TRACTS)
    scenes = {"illustrative": {"cortex_opacity": 0.25}, "ink": {"cortex_opacity": 0.45}}
    for style, scene in scenes.items():
        for detail, at_most in ("drag", 2), ("full", None):
            def frame_ms(tracts):
                return bench.frame_ms(bundle, style=style, detail=detail, tracts=tracts, cut="none",
                                      camera="65,20", frames=24 if at_most else 6, **scene)

            times = interleave(lambda: frame_ms("all"), lambda: frame_ms("none"))
            yield within(f"{detail} frame, {style}, 11,476 fibres", *times, "ms", "none", at_most)
