"""Local counts, updates and estimates, against the plain count."""

import random
from functools import partial
from statistics import mean, median

import sbc
import workloads
from harness import best_time, heading, main, row, timed
from sbc.analysis.estimate import Estimator
from sbc.common.run_control import RunControl

SEEDS = 200


def local():
    heading("Local counts at (3,3), in plain counts", "Graph", "Count, s", "Left", "Right", "Edge")
    for name in ("house", "astro"):
        graph = workloads.graph(name)
        actions = [partial(sbc.count, graph, threads=1)]
        actions += [
            partial(sbc.local_counts, graph, per=per, threads=1)
            for per in ("left", "right", "edge")
        ]
        rounds = [[timed(action)[0] for action in actions] for _ in range(5)]
        plain, *others = map(min, zip(*rounds, strict=True))
        row(name, plain, *(seconds / plain for seconds in others))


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


def coverage():
    columns = ("Holds the truth, %", "Mean / truth", "Mean half-width, %", "Seconds each")
    heading(f"95% intervals at 5% error, over {SEEDS} seeds, never exact", "Graph", "p,q", *columns)
    cases = [("senate", 7), ("house", 5), ("astro", 5), ("bonanza", 4), ("standin-kdd", 3)]
    for name, size in cases:
        truth = workloads.known_count(name, size, size)
        runs = [timed(partial(sample, name, size, size, 0.05, seed)) for seed in range(SEEDS)]
        seconds, found = zip(*runs, strict=True)
        assert all(each.stopped == "precise" for each in found)
        row(
            name,
            f"{size},{size}",
            100 * sum(each.low <= truth <= each.high for each in found) / SEEDS,
            f"{mean(each.estimate for each in found) / truth:.4f}",
            100 * mean(each.high / each.estimate - 1 for each in found),
            mean(seconds),
        )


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
    main(__doc__, local, updates, coverage, estimates)
