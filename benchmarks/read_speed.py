"""File to graph, against pandas.read_csv plus factorize. Each read is a process of its own."""

import subprocess
import sys
from pathlib import Path

import workloads
from harness import best_time, heading, main, row

OURS = "import sbc; sbc.read", "sbc.read(path)"
PANDAS = (
    "import pandas as pd",
    "frame = pd.read_csv(path, sep='\\t', header=None); pd.factorize(frame[0]); pd.factorize(frame[1])",
)


def read_in_child(path, setup, statement):
    """Seconds and peak bytes, the best of three."""
    program = (
        f"import sys, time; from sbc.machine import peak_bytes; {setup}; path = sys.argv[1]; "
        f"start = time.perf_counter(); {statement}; print(time.perf_counter() - start, peak_bytes())"
    )
    runs = (subprocess.check_output([sys.executable, "-c", program, path]) for _ in range(3))
    return min(tuple(map(float, output.split())) for output in runs)


def large_files():
    columns = ("sbc, s", "pandas, s", "sbc / pandas", "sbc, MB", "pandas, MB")
    heading("File to graph", "Graph", "Ids", *columns)
    for name in ("standin-epinions@0.1", "standin-epinions", "standin-aol@0.1", "standin-aol"):
        for ids in ("numeric", "text"):
            path = workloads.text_file(name, text_ids=ids == "text")
            (ours, our_peak), (theirs, their_peak) = (read_in_child(path, *way) for way in (OURS, PANDAS))
            row(name, ids, ours, theirs, ours / theirs, our_peak / 1e6, their_peak / 1e6)


def start_up():
    heading("The whole process", "sbc count on senate, s", "import numpy, s", "Ratio")
    count = [Path(sys.executable).with_name("sbc"), "count", workloads.text_file("senate")]
    commands = count, [sys.executable, "-c", "import numpy"]
    rounds = [
        [best_time(lambda c=c: subprocess.run(c, capture_output=True, check=True), 1) for c in commands]
        for _ in range(20)
    ]
    ours, numpy = map(min, zip(*rounds, strict=True))
    row(ours, numpy, ours / numpy)


if __name__ == "__main__":
    main(__doc__, large_files, start_up)
