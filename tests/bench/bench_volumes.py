"""The ray-cast anatomy with a map in every mode, against VTK's; and a long time series."""
import nibabel
import numpy

from harness import ANALYSIS, faster, interleave, within

MODES = {
    "pre-integrated": "mode=preintegrated",
    "oversampling 2": "mode=preintegrated:oversampling=2",
    "oversampling 4": "mode=preintegrated:oversampling=4",
    "lit": "mode=lit",
    "see-through iso-surfaces": "mode=iso:opacity=0.3",
    "opaque iso-surfaces": "mode=iso:opacity=1",
    "clipped by regions": "mode=plain:clip=remove:regions=lh.precentral,lh.postcentral",
}


def mode_rows(bench):
    def frame_ms(keys, maps=0, frames=12, signs="both"):
        return bench.frame_ms(bench.ecog, style="volume", camera="left", cut="none", map=maps,
                              volume=[f"anatomy:{keys}", f"0:{keys}:signs={signs}"], frames=frames)

    both, positive, alone, vtk = interleave(
        lambda: frame_ms("mode=plain"), lambda: frame_ms("mode=plain", signs="positive"),
        lambda: frame_ms("mode=plain", "none"), lambda: bench.vtk("volumes", frames=4).printed)
    yield faster("anatomy and one map, plain", both, vtk, "ms", "VTK", 2)
    yield within("the second volume", both, alone, "ms", "the anatomy alone", 1.4)
    yield within("the same, positive values only as in VTK", positive, alone, "ms", "the anatomy alone")
    for name, keys in MODES.items():
        yield within(f"anatomy and one map, {name}", frame_ms(keys, frames=6), both, "ms", "plain")


def write_series(path, count):
    image = nibabel.load(ANALYSIS / "spmT_0001.nii").slicer[::2, ::2, ::2]
    course = numpy.sin(numpy.arange(count, dtype="f4") / 4)
    nibabel.save(nibabel.Nifti1Image(image.get_fdata(dtype="f4")[..., None] * course, image.affine), path)
    return path


def series_rows(bench):
    def peak_mb(count):
        series = write_series(bench.folder / "series.nii", count)
        return bench.bake(bench.ecog, "--series", series, output=f"series-{count}.h5").peak_mb

    def open_seconds(bundle):
        return bench.view(bundle, size="64x64", png=bench.folder / "tiny.png").seconds

    yield within("baking 300 frames: peak memory", peak_mb(300), peak_mb(10), "MB", "10 frames", 1.05)
    times = interleave(lambda: open_seconds(bench.folder / "series-300.h5"), lambda: open_seconds(bench.ecog), repeats=9)
    yield within("opening a bundle with 300 frames", *times, "s", "without them", 1.1)


def rows(bench):
    yield from mode_rows(bench)
    yield from series_rows(bench)
