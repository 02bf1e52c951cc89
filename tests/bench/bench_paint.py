"""The ribbon's mean against Connectome Workbench's, and what paint and the hindbrain cost a frame."""
from harness import Row, faster, interleave, run, within
from workbench import correlation_with, ribbon_command


def rows(bench):
    command, output = ribbon_command(bench.ecog, bench.folder), bench.folder / "mean.f32"
    ours, theirs = interleave(lambda: bench.program("ribbon_mean", bench.ecog, output).seconds,
                              lambda: run(*command).seconds)
    yield faster("the ribbon's mean on one hemisphere, from start to file", ours, theirs, "s", "Workbench", 50)
    correlation = correlation_with(output, bench.folder)
    yield Row("its correlation with Workbench's", f"{correlation:.4f}", target="above 0.99", is_met=correlation > 0.99)

    for what, cut in (("uncut", "none"), ("cut", "auto")):
        times = interleave(lambda: bench.frame_ms(bench.ecog, cut=cut),
                           lambda: bench.frame_ms(bench.ecog, cut=cut, paint="off", hindbrain="off"))
        yield within(f"a frame of the whole painted brain, {what}", *times, "ms", "the cortex with a glow")
