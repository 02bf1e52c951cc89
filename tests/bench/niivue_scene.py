"""The peer's page: a bundle's pial surfaces with its first map on their vertices, drawn by NiiVue.

The picture is 1024x1024, from the left, without multisampling.
"""
import json
import shutil
import struct
import subprocess

import h5py
import numpy

VERSION = "0.69.0"

PAGE = """<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<body style="margin:0"><div style="width:1024px;height:1024px"><canvas id="gl"></canvas></div>
<script src="niivue.umd.js"></script>
<script>
const nv = new niivue.Niivue({
    backColor: [0.125, 0.13, 0.15, 1], show3Dcrosshair: false, isOrientCube: false,
    isColorbar: false, sliceType: niivue.SLICE_TYPE.RENDER, logLevel: "error", loadingText: ""});
const pixel = new Uint8Array(4);
const finish = () => nv.gl.readPixels(512, 512, 1, 1, nv.gl.RGBA, nv.gl.UNSIGNED_BYTE, pixel);

// NiiVue redraws after each step of loading. It is spared those frames: only the last is drawn.
async function first_picture() {
    nv.isBusy = true;
    await nv.attachTo("gl", false);
    Object.assign(nv.scene, {renderAzimuth: 90, renderElevation: 0, volScaleMultiplier: 1.08});
    const draw = nv.drawScene;
    nv.drawScene = () => {};
    await nv.loadMeshes(MESHES);
    nv.drawScene = draw;
    nv.isBusy = false;
    nv.drawScene();
    finish();
    return performance.now();
}

function orbit(frames) {
    return Array.from({length: frames}, (_, frame) => {
        const start = performance.now();
        nv.setRenderAzimuthElevation((90 + 360 * (frame + 1) / frames) % 360, 0);
        finish();
        return performance.now() - start;
    });
}

const ready = first_picture();
</script>"""


def library(modules):
    package = modules / "node_modules/@niivue/niivue"
    if not package.exists() or json.loads((package / "package.json").read_text())["version"] != VERSION:
        subprocess.run(["npm", "install", "--prefix", modules, "--save-exact", "--ignore-scripts",
                        f"@niivue/niivue@{VERSION}"], check=True, stdout=subprocess.DEVNULL)
    return package / "dist/niivue.umd.js"


def write_mz3(path, faces=(), points=(), values=()):
    """NiiVue's own mesh format, and the one that it has least to parse."""
    parts = [numpy.asarray(faces, "<i4"), numpy.asarray(points, "<f4"), numpy.asarray(values, "<f4")]
    contents = sum(bit for bit, part in zip((1, 2, 8), parts) if part.size)
    path.write_bytes(struct.pack("<2sHIII", b"MZ", contents, len(faces), len(points) or len(values), 0)
                     + b"".join(part.tobytes() for part in parts))
    return path.name


def write_site(path, site, modules):
    """Returns its page, which must be allowed to read the files beside it."""
    site.mkdir()
    shutil.copy(library(modules), site)
    with h5py.File(path) as bundle:
        statistic = bundle["maps/0"]
        colors = {"colormap": "warm", "colormapNegative": "winter", "useNegativeCmap": True, "opacity": 1,
                  "cal_min": float(statistic["threshold"][()]), "cal_max": float(statistic["range"][1])}
        meshes = [{"url": write_mz3(site / f"{side}.mz3", bundle[f"cortex/{side}/faces"][()],
                                    bundle[f"cortex/{side}/pial/positions"][()]),
                   "rgba255": [200, 200, 200, 255],
                   "layers": [{"url": write_mz3(site / f"{side}.map.mz3",
                                                values=statistic[f"on_cortex/{side}/values"][()]), **colors}]}
                  for side in ("lh", "rh")]
    (site / "index.html").write_text(PAGE.replace("MESHES", json.dumps(meshes)))
    return site / "index.html"
