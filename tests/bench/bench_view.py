"""Frames at 1024x1024 without supersampling, against VTK's of the same subject and map."""
from harness import BUILD, faster, interleave, under

ACTIVATION = {"camera": "left", "map": 0, "cut": "z=20"}
CORTEX = {"camera": "left", "map": "none", "cut": "none"}


def own_memory_mb(bench):
    report = bench.folder / "own-memory.txt"
    meter = {"LD_PRELOAD": BUILD.resolve() / "bench/heap_meter.so", "HEAP_METER_REPORT": report}
    bench.view(bench.ecog, png=bench.folder / "view.png", environment=meter, **ACTIVATION)
    return max(map(int, report.read_text().split())) / 1e6


def rows(bench):
    ecog = bench.ecog
    full, drag, vtk = interleave(lambda: bench.frame_ms(ecog, **ACTIVATION),
                                 lambda: bench.frame_ms(ecog, detail="drag", **ACTIVATION),
                                 lambda: bench.vtk("activation", frames=6).printed)
    yield faster("full frame, activation and cut", full, vtk, "ms", "VTK", 8)
    yield faster("the same with --detail drag", drag, vtk, "ms", "VTK", 25)

    opening = interleave(lambda: bench.frame_ms(ecog), lambda: bench.frame_ms(ecog, detail="drag"))
    yield faster("the opening view, which looks down on the cap", opening[0], vtk, "ms", "VTK")
    yield faster("the same with --detail drag", opening[1], vtk, "ms", "VTK")

    ours, vtk = interleave(lambda: bench.frame_ms(ecog, **CORTEX),
                           lambda: bench.vtk("cortex", frames=24).printed)
    yield faster("full frame, cortex only", ours, vtk, "ms", "VTK", 1.5)

    png = bench.folder / "view.png"
    ours, vtk = interleave(lambda: bench.view(ecog, png=png, **ACTIVATION).seconds,
                           lambda: bench.vtk("activation").seconds, repeats=5)
    yield faster("process start to PNG, with activation", ours, vtk, "s", "VTK", 4)
    yield under("memory beyond the mapping and the driver's", own_memory_mb(bench), "MB", 30)
