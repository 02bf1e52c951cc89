"""The web page against NiiVue's, in the same Chromium, on the painted cortex from the left."""
import os
import statistics
import time

import niivue_scene
from browser import chromium
from harness import BUILD, faster, interleave, run, under, within

SCENE = {"camera": "left", "cut": "none", "cortex-opacity": 1, "shine-through": 0, "hindbrain": "off",
         "paint": "on"}
FRAMES = 12


def in_fresh_browser(measure):
    """Its own start is not timed, and no page finds anything of an earlier one."""
    with chromium(dict(os.environ), "--allow-file-access-from-files") as page:
        page.resize(1024, 1024)
        page.run("document.createElement('canvas').getContext('webgl2').finish()")
        time.sleep(2)
        return measure(page)


def rows(bench):
    scene, ours = bench.folder / "painted.scene", bench.folder / "ecog.html"
    scene.write_text("".join(f"{name} {value}\n" for name, value in SCENE.items()))
    made = run(BUILD / "bake", "web", bench.ecog, "--scene", scene, "-o", ours)
    yield under("page with both maps", ours.stat().st_size / 1e6, "MB", 15)
    yield under("bake web", made.seconds, "s", 30)
    peers = niivue_scene.write_site(bench.ecog, bench.folder / "niivue", BUILD / "niivue")
    frames = {"rest": [], "drag": [], "peer": []}
    with_panel = []

    def measure_ours(page):
        first, whole = page.open(ours).run(
            "return ['live', 'rest'].map((name) => performance.getEntriesByName(name)[0].startTime)")
        with_panel.append(whole / 1000)
        for name, detail in (("rest", "full"), ("drag", "drag")):
            page.script(f"set detail {detail}")
            printed = page.settle().run("return sulcus.benchmark(arguments[0])", FRAMES)
            frames[name].append(float(printed.split()[-1]))
        return first / 1000

    def measure_peer(page):
        page.go(peers.as_uri())
        first = page.run("return ready")
        frames["peer"].append(statistics.median(page.run("return orbit(arguments[0])", FRAMES)))
        return first / 1000

    firsts = interleave(lambda: in_fresh_browser(measure_ours), lambda: in_fresh_browser(measure_peer))
    rest, drag, peer = map(statistics.median, frames.values())
    yield faster("first live picture", *firsts, "s", "NiiVue", 1)
    yield faster("that picture with its panel", statistics.median(with_panel), firsts[1], "s", "NiiVue")
    yield faster("frame at rest", rest, peer, "ms", "NiiVue", 1.5)
    yield faster("frame while dragging", drag, peer, "ms", "NiiVue", 4)
    yield within("frame at rest", rest, bench.frame_ms(bench.ecog, "--scene", scene, antialias="auto"), "ms", "native")
