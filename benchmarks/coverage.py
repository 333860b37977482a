"""How often the 95% interval of an estimate holds the true count, where that is hardest."""

from contextlib import suppress
from statistics import mean
from unittest import mock

import numpy as np
import pandas as pd

import sbc
import workloads
from harness import heading, main, row, timed
from sbc.analysis.estimate import Estimator
from sbc.analysis.rounds import Goal, Rounds
from sbc.common.run_control import RunControl
from sbc.counting.count import question_of

SEEDS = 100
COLUMNS = ("Graph", "p,q", "Holds, %", "Precise, %", "Earlier steps hold, %", "Mean / truth", "s")

# For each graph: a square size, one with a large q, and one with a large p.
SIZES = {
    "drugs": [(3, 3), (2, 12), (12, 2)],
    "review": [(2, 2), (2, 3), (3, 2)],
    "bonanza": [(4, 4), (3, 6), (20, 3)],
    "senate": [(7, 7), (6, 60), (14, 5)],
    "house": [(5, 5), (6, 60), (40, 4)],
    "astro": [(5, 5), (4, 25), (25, 4)],
    "polis-taiwan": [(5, 5), (5, 25), (120, 6)],
    "polis-bowling-green": [(3, 3), (5, 120), (100, 5)],
    "asahi-survey": [(5, 5), (4, 25), (60, 6)],
    "jester-5k": [(4, 4), (4, 80), (60, 4)],
    "un-votes": [(3, 3), (3, 80), (150, 2)],
    "senate-80-110": [(3, 3), (2, 80), (90, 2)],
    "nips-part": [(2, 2), (3, 30), (60, 4)],
}


def measure(label, graph, p, q, error=0.05, shortcut=False, timeout=3):
    """Each step of an estimate is its answer if time runs out before the next."""
    truth = sbc.count(graph, p, q)

    def steps(seed):
        found = []
        with suppress(sbc.OutOfTime):
            goal, control = Goal(error, 0.95, seed, shortcut), RunControl(1, timeout)
            for step in Estimator(graph, question_of(p, q), goal, control).steps():
                found += step.values()
        return found

    def holding(estimates):
        return 100.0 * mean(e.low <= truth <= e.high for e in estimates) if estimates else "-"

    seconds, runs = timed(lambda: [found for seed in range(SEEDS) if (found := steps(seed))])
    last = [found[-1] for found in runs]
    row(
        label,
        f"{p},{q}",
        holding(last),
        100.0 * mean(each.stopped == "precise" for each in last),
        holding([step for found in runs for step in found[1:-1]]),
        f"{mean(each.estimate / truth for each in last):.3f}",
        seconds / SEEDS,
    )


def lopsided():
    heading("A few sets hold most of the count, at 1% error", *COLUMNS)
    for p, q in ((8, 80), (8, 70), (9, 80)):
        measure("house", workloads.graph("house"), p, q, 0.01)
    for name, p, q in (
        ("house", 8, 50),
        ("house", 6, 25),
        ("senate", 11, 20),
        ("polis-taiwan", 5, 30),
    ):
        measure(name, workloads.graph(name), p, q, 0.01)
    measure("house, shortcut on", workloads.graph("house"), 8, 80, 0.01, shortcut=True)


def planted():
    heading("With a block of 90% density planted on random vertices", *COLUMNS)
    for name, rows, columns, p, q in (
        ("bonanza", 15, 15, 5, 5),
        ("senate", 10, 60, 7, 7),
        ("senate", 10, 150, 7, 40),
        ("house", 10, 300, 7, 80),
        ("polis-taiwan", 100, 8, 30, 5),
    ):
        random, edges = np.random.default_rng(1), workloads.graph(name).to_pandas()
        sides = [
            random.choice(edges[side].unique(), size, replace=False)
            for side, size in (("left", rows), ("right", columns))
        ]
        block = pd.MultiIndex.from_product(sides, names=["left", "right"]).to_frame(index=False)
        block = block.sample(frac=0.9, random_state=1).assign(sign=1)
        both = pd.concat([edges, block]).drop_duplicates(["left", "right"], keep="last")
        measure(f"{name}, {rows} by {columns}", graph_of(both, "left", "right"), p, q)


def out_of_time():
    heading("An error that cannot be reached in time", *COLUMNS)
    for name, p, q, timeout in (
        ("house", 5, 5, 0.03),
        ("house", 8, 80, 0.05),
        ("house", 8, 60, 0.2),
        ("senate", 8, 20, 0.1),
    ):
        measure(f"{name}, {timeout} s", workloads.graph(name), p, q, 1e-6, timeout=timeout)


def real():
    heading("Every real graph, at 5% error", *COLUMNS)
    for name, (square, wide, tall) in SIZES.items():
        graph = workloads.graph(name)
        measure(name, graph, *square)
        measure(name, graph, *wide)
        measure(f"{name}, transposed", graph_of(graph.to_pandas(), "right", "left"), *tall[::-1])


def grids():
    """Cells that share their samples, with the exact shortcut off."""
    heading(
        "Each cell of a grid, at 5% error", "Graph", "p", "q", "Cells", "Holds, %", "Worst cell, %"
    )
    for name, ps, qs in (
        ("senate", [3, 4, 5], [3, 4, 5, 6, 7]),
        ("polis-taiwan", [3, 4, 5], [3, 4, 5]),
        ("drugs", [3, 4, 5], [3, 4, 5, 6, 7]),
        ("senate", [6], [4, 10, 25, 60]),
    ):
        graph = workloads.graph(name)
        truths = sbc.count_grid(graph, ps, qs)
        goals = (Goal(0.05, 0.95, seed, counts_if_cheaper=False) for seed in range(SEEDS))
        runs = [Estimator(graph, question_of(ps, qs), goal, RunControl()).run() for goal in goals]
        held = [
            100.0 * mean(run[cell].low <= truth <= run[cell].high for run in runs)
            for cell, truth in truths.items()
        ]
        row(name, ps, qs, len(held), mean(held), min(held))


def random_signs():
    """Sampling is forced, and with few negative edges its error is most of the spread of the shuffles."""
    columns = ("Graphs", "p_value <= 0.05, %", "z > 2, %", "Share held, %")
    heading(
        "Balance at (5,5) and 20% error, with 19 shuffles of random signs", "Positive", *columns
    )
    for positive in (0.7, 0.995):
        rows = []
        for seed in range(SEEDS):
            random = np.random.default_rng(seed)
            signs = np.where(random.random((24, 30)) < positive, 1, -1) * (
                random.random((24, 30)) < 0.8
            )
            graph = sbc.SignedGraph.from_matrix(signs, neutral="drop")
            with mock.patch.object(Rounds, "_is_cheap", return_value=False):
                found = sbc.balance(graph, 5, 5, shuffles=19, error=0.2, seed=seed, threads=1).iloc[
                    0
                ]
            is_held = found.share_low <= sbc.balance(graph, 5, 5).share[0] <= found.share_high
            rows.append((found.p_value <= 0.05, found.z > 2, is_held))
        row(positive, SEEDS, *(100 * np.mean(rows, axis=0)).tolist())


def graph_of(edges, left, right):
    return sbc.SignedGraph.from_edges(edges[left], edges[right], edges["sign"])


if __name__ == "__main__":
    main(__doc__, lopsided, planted, out_of_time, real, grids, random_signs)
