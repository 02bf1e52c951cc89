"""The ink style against the illustrative one, on the Colin27 cortex."""
from harness import DATA, interleave, within

COLIN_SURFACES = [f"--{side}-{kind}={DATA}/subjects/colin27/surfaces/{name}_{side}.gii"
                  for side in ("lh", "rh") for kind, name in (("pial", "pia"), ("white", "wm"))]

SCENES = {
    "cortex": {},
    "cortex, dragged": {"detail": "drag"},
    "cortex, supersampled twice": {"antialias": 2, "frames": 8},
    "cortex with a corner cut": {"corner": "0,-30,-10", "shell": "off", "frames": 12},
}


def rows(bench):
    bundle = bench.bundle("colin.h5", *COLIN_SURFACES, "--to-mni=identity")
    for what, scene in SCENES.items():
        def frame_ms(style):
            return bench.frame_ms(bundle, style=style, cut="none", camera="65,20", cortex_opacity=1,
                                  **scene)

        times = interleave(lambda: frame_ms("ink"), lambda: frame_ms("illustrative"))
        yield within(f"ink {what}", *times, "ms", "illustrative", 1.5)
