"""The same pictures through another driver, and through OpenGL ES, which is what WebGL2 offers."""
import numpy
import pytest
from PIL import Image

from programs import view

SCENES = ["--cut=z=12 --context=all --tracts=all --slices=on --labels=on",
          "--style=volume --series=0",
          "--style=ink --map=0 --corner=0,0,10",
          "--slabs=3 --select=left",
          "--inflate=1"]


SOFTWARE = {"LIBGL_ALWAYS_SOFTWARE": 1}

# Zink turns OpenGL into Vulkan, which lavapipe draws. The loader then says which driver it took.
ZINK = {**SOFTWARE, "MESA_LOADER_DRIVER_OVERRIDE": "zink", "VK_LOADER_DEBUG": "driver"}

# With the desktop's OpenGL held too low, only ES can draw.
ES = {**SOFTWARE, "SULCUS_OPENGL": "es", "MESA_GL_VERSION_OVERRIDE": "2.1"}


def drawn(bundle, scene, path, variables):
    said = view(bundle, *scene.split(), "--size=300x300", "--png", path, env=variables).stderr
    return numpy.asarray(Image.open(path).convert("RGB")).astype(int), said


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("variables", [ZINK, ES], ids=["zink", "es"])
def test_another_driver_draws_the_same(whole, tmp_path, scene, variables):
    usual, _ = drawn(whole, scene, tmp_path / "usual.png", SOFTWARE)
    other, said = drawn(whole, scene, tmp_path / "other.png", variables)
    assert variables is ES or "libvulkan_lvp" in said
    assert (usual != usual[0, 0]).any(axis=2).mean() > 0.1
    assert (abs(other - usual).max(axis=2) > 8).mean() < 0.01
