"""Local counts, updates and estimates, against the plain count."""

import random
from functools import partial
from statistics import median

import sbc
import workloads
from harness import best_time, heading, main, row, timed
from sbc.analysis.estimate import Estimator
from sbc.analysis.local_counts import local_columns
from sbc.common.run_control import RunControl


def local():
    """Without the table of names, whose cost does not depend on the size."""
    heading("Local counts, in plain counts", "Graph", "p,q", "Count, s", "Left", "Right", "Edge")
    runs = [("house", 3, 3), ("astro", 3, 3), ("ratings-6%", 4, 4), ("ratings-3%", 5, 5)]
    for name, p, q in [*runs, *workloads.REAL_SUITE, ("standin-epinions", 3, 3)]:
        if not workloads.is_at_hand(name) and not name.startswith("standin"):
            continue
        graph = workloads.graph(name)
        plain = partial(best_time, partial(sbc.count, graph, p, q, threads=1), 1)
        times, counts = [], [plain()]
        for per in ("left", "right", "edge"):
            count = partial(local_columns, graph, p, q, per, False, None)
            times.append(best_time(partial(count, RunControl(1)), 3 if counts[0] < 0.1 else 1))
        counts.append(plain())
        row(name, f"{p},{q}", min(counts), *(seconds / min(counts) for seconds in times))


def updates():
    columns = ("Recount, s", "Median, ms", "Worst, ms", "Recount / median", "Recount / worst")
    heading("Flipping, removing and adding 1,000 random edges at (3,3)", "Graph", *columns)
    for name in ("house", "astro", "standin-nips"):
        graph = workloads.graph(name)
        recount = best_time(partial(sbc.count, graph, threads=1))
        counter = sbc.DynamicCounter(graph)
        edges = random.Random(1).sample(list(graph.to_pandas().itertuples(index=False)), 1000)
        changes = [partial(counter.set, u, v, -sign) for u, v, sign in edges]
        changes += [partial(counter.remove, u, v) for u, v, _ in edges]
        changes += [partial(counter.set, *edge) for edge in edges]
        times = [timed(change)[0] for change in changes]
        assert counter.count == workloads.known_count(name, 3, 3)
        middle, worst = median(times), max(times)
        row(name, recount, 1000 * middle, 1000 * worst, recount / middle, recount / worst)


def sample(name, p, q, error, seed, threads=None):
    estimator = Estimator(workloads.graph(name), p, q, error, 0.95, seed, RunControl(threads))
    return estimator.run(shortcut=False)


def estimates():
    columns = ("Median of five seeds, s", "Slowest, s", "Estimate", "Exact / median")
    heading("A 1% estimate on house, on one thread", "p,q", *columns)
    for size in (5, 8):
        runs = [timed(partial(sample, "house", size, size, 0.01, seed, 1)) for seed in range(5)]
        seconds, found = zip(*runs, strict=True)
        count = partial(sbc.count, workloads.graph("house"), size, size, threads=1)
        gain = best_time(count, 1) / median(seconds) if size == 5 else "not counted"
        row(f"{size},{size}", median(seconds), max(seconds), f"{found[0].estimate:.3e}", gain)


if __name__ == "__main__":
    main(__doc__, local, updates, estimates)
