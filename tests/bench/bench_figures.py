"""A paper's figure at its usual size and quality, from start to file, against one view of Workbench's."""
from harness import BUILD, Row, amount, faster, interleave, run
from workbench_scene import scene_command


def rows(bench):
    def figure(layout, ending):
        return lambda: run(BUILD / "view", bench.ecog, "--layout", layout, "--threshold", "fwe=0.05",
                           "--figure", bench.folder / f"figure.{ending}").seconds

    command = scene_command(bench.ecog, bench.folder)
    endings, others = ("pdf", "svg", "png"), ("glass", "slices", "summary")
    peer, *ours = interleave(lambda: run(*command).seconds, *(figure("surface", ending) for ending in endings))
    for ending, seconds in zip(endings, ours):
        yield faster(f"four views of the surface, from start to {ending.upper()}", seconds, peer, "s", "Workbench, one view", 2)
    for layout, seconds in zip(others, interleave(*(figure(layout, "pdf") for layout in others))):
        yield Row(f"the layout {layout}, from start to PDF", amount(seconds, "s"))
