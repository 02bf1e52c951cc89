"""Measures Sulcus against its peers and its targets, and prints a Markdown table for each topic.

    make bench [ONLY='TOPIC...']

The status is 1 if a topic could not be measured, and 0 otherwise, whether targets are met or not.
"""
import importlib
import os
import sys
import tempfile
import time
from pathlib import Path

from harness import BUILD, HERE, SUBJECT, Bench

HEADINGS = ["what", "measured", "against", "ratio", "target", "met"]
VERDICTS = {True: "yes", False: "NO", None: ""}


def print_table(rows):
    lines = [HEADINGS] + [[row.what, row.figure, row.peer, row.ratio, row.target,
                           VERDICTS[row.is_met]] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)


def measure(topic, bench):
    """The topic's rows, and whether it got to its end."""
    print(f"\n## {topic}\n", flush=True)
    rows, is_whole = [], True
    try:
        for row in importlib.import_module(f"bench_{topic}").rows(bench):
            rows.append(row)
    except RuntimeError as failure:
        print(failure, file=sys.stderr)
        is_whole = False
    print_table(rows)
    return rows, is_whole


def machine():
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.split(": ")[1] for line in lines if line.startswith("model name")), "")
    return f"{len(os.sched_getaffinity(0))} cores of {model}; load {os.getloadavg()[0]:.1f}"


def main(*wanted):
    topics = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
    for topic in set(wanted) - set(topics):
        sys.exit(f"bench: there is no topic '{topic}'; choose from {', '.join(topics)}")
    if not SUBJECT.is_dir():
        sys.exit(f"bench: {SUBJECT} is missing; set SULCUS_DATA to the folder of the test data")
    print(machine())
    start = time.perf_counter()
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        results = [measure(topic, Bench(Path(folder))) for topic in wanted or topics]
    verdicts = [row.is_met for rows, _ in results for row in rows if row.is_met is not None]
    seconds = time.perf_counter() - start
    print(f"\n{sum(verdicts)} of {len(verdicts)} targets met, in {seconds:.0f} s")
    broken = [topic for topic, (_, is_whole) in zip(wanted or topics, results) if not is_whole]
    sys.exit(f"bench: could not finish {', '.join(broken)}" if broken else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
