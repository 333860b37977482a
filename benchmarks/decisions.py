"""How often `sbc bench` names a winner: where there is none, and where one is 1.5 times as fast.

Each trial races three graphs with the real processes, repeats and rule. Two are the same, and the
third has three copies of a block where they have two.
"""

import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from harness import heading, main, row
from sbc.bench.experiment import Experiment
from sbc.bench.session import Session
from sbc.common.resources import usable_cores
from sbc.datasets.listener import Listener
from sbc.datasets.registry import Registry
from sbc.report.folder import read_results
from sbc.report.results import Variant
from sbc.table.options import ReadOptions

TRIALS = 60
ALGORITHM = "bbvp-printed"
COPIES = {"one": 2, "same": 2, "slower": 3}


class Silent:
    def on_tick(self, ended, going):
        pass

    def on_report_due(self):
        pass


def write_graph(path, copies):
    signs = np.random.default_rng(1).choice([-1, 0, 1], (50, 200), p=[0.2, 0.5, 0.3])
    edges = [(u, v, signs[u, v]) for u, v in np.argwhere(signs)]
    path.write_text(
        "".join(f"{50 * c + u} {200 * c + v} {s}\n" for c in range(copies) for u, v, s in edges)
    )
    return str(path)


def trial(folder):
    graphs = tuple(write_graph(folder / f"{name}.tsv", n) for name, n in COPIES.items())
    experiment = Experiment(graphs, algorithms=(ALGORITHM,))
    session = Session([experiment], folder / "out", ReadOptions(), Registry())
    with session.planned(Listener()):
        session.make(Silent())
    results = read_results(folder / "out")
    outcomes = [results.outcome(name, (3, 3), Variant(ALGORITHM)) for name in COPIES]
    one, same, slower = (each.seconds for each in outcomes)
    runs = np.mean([len(each.runs) for each in outcomes])
    return (
        one.exceeds(same) or same.exceeds(one),
        slower.exceeds(one),
        slower.value / one.value,
        runs,
    )


def report(title):
    columns = ("Winner against itself", "1.5 times found", "Median ratio", "Runs of each")
    heading(title, "Trials", *columns)
    trials = []
    for _ in range(TRIALS):
        with tempfile.TemporaryDirectory() as folder:
            trials.append(trial(Path(folder)))
        print(*trials[-1], file=sys.stderr)
    wrong, found, ratios, runs = zip(*trials, strict=True)
    row(TRIALS, sum(wrong), sum(found), float(np.median(ratios)), float(np.mean(runs)))


def idle():
    report("On an idle machine")


def busy():
    with ExitStack() as stack:
        for _ in usable_cores():
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: 0"]))
            stack.callback(process.kill)
        report("Beside a busy process for each core")


if __name__ == "__main__":
    main(__doc__, idle, busy)
