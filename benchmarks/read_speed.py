"""File to graph, against pandas.read_csv plus factorize. Each read is a process of its own."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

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
        f"import sys, time; from sbc.common.resources import peak_bytes; {setup}; path = sys.argv[1]; "
        f"start = time.perf_counter(); {statement}; print(time.perf_counter() - start, peak_bytes())"
    )
    runs = (subprocess.check_output([sys.executable, "-c", program, path]) for _ in range(3))
    return min(tuple(map(float, output.split())) for output in runs)


def first_tenth(path):
    tenth, text = path.with_suffix(".tenth"), path.read_bytes()
    tenth.write_bytes(text[text.index(b"\n") + 1 : text.index(b"\n", len(text) // 10) + 1])
    return tenth


def large_files():
    columns = ("sbc, s", "pandas, s", "sbc / pandas", "sbc, MB", "pandas, MB")
    heading("File to graph", "Graph", "Ids", *columns)
    for name in ("standin-epinions", "standin-aol"):
        for ids in ("numeric", "text"):
            whole = workloads.text_file(name, text_ids=ids == "text")
            for label, path in ((f"{name}, a tenth", first_tenth(whole)), (name, whole)):
                ours, theirs = (read_in_child(path, *way) for way in (OURS, PANDAS))
                row(
                    label,
                    ids,
                    ours[0],
                    theirs[0],
                    ours[0] / theirs[0],
                    ours[1] / 1e6,
                    theirs[1] / 1e6,
                )


def votes_file(rows):
    """Shaped like Voteview's votes: 100 members and 1,000 roll calls to a chamber and congress."""
    path = workloads.FILES / f"votes-{rows}.csv"
    if not path.exists():
        rng, row = np.random.default_rng(1), np.arange(rows)
        term = row // 100_000
        columns = {
            "congress": 68 + term // 2,
            "chamber": np.where(term % 2, "Senate", "House"),
            "rollnumber": 1 + row // 100 % 1000,
            "icpsr": 10_000 + 40_000 * (term % 2) + 10 * term + row % 100,
            "cast_code": rng.choice([1, 6, 9, 7], rows, p=[0.55, 0.35, 0.09, 0.01]),
            "prob": rng.integers(0, 1001, rows) / 10,
        }
        pd.DataFrame(columns).to_csv(path, index=False)
    return path


def roll_calls():
    columns = ("sbc, s", "read_csv, s", "sbc / read_csv", "sbc, MB", "read_csv, MB")
    heading("Voteview's layout, with a joined key and --where", "Rows", *columns)
    for rows in (1_000_000, 10_000_000):
        path = votes_file(rows)
        ours = read_in_child(path, OURS[0], "sbc.read(path, where='congress>=69')")
        theirs = read_in_child(path, PANDAS[0], "pd.read_csv(path)")
        row(f"{rows:,}", ours[0], theirs[0], ours[0] / theirs[0], ours[1] / 1e6, theirs[1] / 1e6)


def start_up():
    heading("The whole process", "sbc count on senate, s", "import numpy, s", "Ratio")
    count = [Path(sys.executable).with_name("sbc"), "count", workloads.text_file("senate")]
    commands = count, [sys.executable, "-c", "import numpy"]
    rounds = [
        [
            best_time(lambda c=c: subprocess.run(c, capture_output=True, check=True), 1)
            for c in commands
        ]
        for _ in range(20)
    ]
    ours, numpy = map(min, zip(*rounds, strict=True))
    row(ours, numpy, ours / numpy)


if __name__ == "__main__":
    main(__doc__, large_files, roll_calls, start_up)
