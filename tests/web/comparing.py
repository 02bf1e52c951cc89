"""Holds a page's pictures to the native viewer's."""
import tempfile
from pathlib import Path

import numpy

from browser import pixels
from programs import flags, view


def native(bundle, size=(320, 320), ratio=1, **settings):
    """What a window of that size shows beside its panel."""
    width, height = size
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "script.txt"
        script.write_text(f"window {width} {height} {ratio}\nscreenshot {folder}/window.png\n")
        view(bundle, *flags(**{"antialias": 1, **settings}), "--script", script)
        return pixels((Path(folder) / "window.png").read_bytes())[:height * ratio, :width * ratio]


def address(**settings):
    return "#" + "&".join(flag[2:] for flag in flags(**{"antialias": 1, **settings}))


def share_that_differs(a, b):
    assert a.shape == b.shape
    return (numpy.abs(a - b).max(axis=2) > 12).mean()


def assert_alike(found, expected, most=0.004):
    assert expected.reshape(-1, 3).std(axis=0).max() > 10, "there is nothing to compare"
    share = share_that_differs(found, expected)
    assert share <= most, f"{share:.2%} of the pixels differ"
