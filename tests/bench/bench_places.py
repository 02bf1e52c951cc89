"""What a warp adds to a bake, and what a standard brain saves."""
import os

from harness import ANALYSIS, DATA, SUBJECT, interleave, under, within

WARPS = DATA / "warps/sample-ecog"


def rows(bench):
    os.environ["XDG_CACHE_HOME"] = str(bench.folder)
    os.environ.setdefault("MESA_SHADER_CACHE_DIR", os.path.expanduser("~/.cache"))
    template = bench.bundle("template.h5", "--template", "colin27")

    def seconds(name, *words):
        return lambda: bench.bake(*words, "--spm", ANALYSIS, output=name).seconds

    plain, warped, standard = interleave(
        seconds("plain.h5", SUBJECT), seconds("warped.h5", SUBJECT, "--to-mni", WARPS / "y_T1.nii"),
        seconds("standard.h5", "--template", "colin27"), repeats=5)
    added = (bench.folder / "warped.h5").stat().st_size - (bench.folder / "plain.h5").stat().st_size
    yield within("a bake with a warp", warped, plain, "s", "without", 1.25)
    yield under("what the warp adds to the bundle", added / 1e6, "MB", 15)
    yield within("a bake on colin27", standard, plain, "s", "on the subject", 0.33)
    yield under("the template", template.stat().st_size / 1e6, "MB", 80)
