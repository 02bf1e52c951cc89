"""What a user gets with no flags but the size: frames, a start, and a large figure."""
import os
import statistics

import niivue_scene
import numpy
from bench_web import in_fresh_browser
from edge_error import errors
from harness import BUILD, faster, interleave, run, within
from PIL import Image
from workbench_scene import scene_command

UNCUT = {"camera": "left", "cut": "none"}


def frames(bench):
    def frame_ms(**settings):
        return lambda: bench.frame_ms(bench.ecog, antialias="auto", **settings)

    full, drag, vtk = interleave(frame_ms(), frame_ms(detail="drag"), lambda: bench.vtk("activation", frames=6).printed)
    yield faster("a frame of the opening view", full, vtk, "ms", "VTK", 7)
    yield faster("the same while dragging", drag, vtk, "ms", "VTK", 40)

    site = niivue_scene.write_site(bench.ecog, bench.folder / "niivue-frames", BUILD / "niivue")

    def peer_ms(page):
        page.go(site.as_uri())
        page.run("return ready")
        return statistics.median(page.run("return orbit(12)"))

    ours, peer = interleave(frame_ms(**UNCUT), lambda: in_fresh_browser(peer_ms))
    yield faster("a frame of the uncut cortex with a map", ours, peer, "ms", "NiiVue", 4)


def starts(bench):
    def start(**environment):
        return lambda: bench.view(bench.ecog, antialias="auto", png=bench.folder / "start.png",
                                  environment=environment).seconds

    command = scene_command(bench.ecog, bench.folder)
    warm, cold, peer = interleave(start(), start(MESA_SHADER_CACHE_DISABLE="true"), lambda: run(*command).seconds,
                                  repeats=5)
    yield faster("start to PNG", warm, peer, "s", "Workbench", 8)
    yield faster("the same with no shader cache", cold, peer, "s", "Workbench", 3)


def large_figure(bench):
    def save(viewer):
        return lambda: run(viewer, bench.ecog, "--size=8000x6000", "--png", bench.folder / "large.png").seconds

    ours, first = interleave(save(BUILD / "view"), save(os.environ["SULCUS_FIRST_VIEWER"]), repeats=1)
    yield faster("an 8000x6000 figure", ours, first, "s", "the first release", 3)


def quality(bench):
    def picture(antialias, settings):
        bench.view(bench.ecog, antialias=antialias, png=bench.folder / "edges.png", **settings)
        return numpy.asarray(Image.open(bench.folder / "edges.png"))

    for name, settings in (("the opening view", {}), ("the uncut cortex", UNCUT)):
        auto, twice, finest = (picture(antialias, settings) for antialias in ("auto", 2, 4))
        for where, ours, theirs in zip(("", ", along edges"), errors(auto, finest), errors(twice, finest)):
            yield within(f"error of {name}{where}", ours, theirs, "levels", "--antialias 2", 1.25)


def rows(bench):
    for part in (quality, frames, starts, large_figure):
        yield from part(bench)
