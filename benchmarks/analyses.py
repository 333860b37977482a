"""Local counts, updates and estimates against the plain count, and projected times."""

import random
from functools import partial
from statistics import median
from time import perf_counter

import sbc
import workloads
from harness import best_time, heading, main, row, timed
from sbc.analysis.balance import BalanceTest
from sbc.analysis.estimate import Estimator
from sbc.analysis.local_counts import local_columns
from sbc.analysis.rounds import Goal
from sbc.common.run_control import RunControl
from sbc.counting.count import count_sizes, question_of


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
    goal = Goal(error, 0.95, seed, counts_if_cheaper=False)
    return Estimator(workloads.graph(name), question_of(p, q), goal, RunControl(threads)).run()[
        p, q
    ]


def sweeps():
    columns = ("Seconds", "Cells counted", "Cells estimated")
    heading("The sweep p 3..5, q 3..7 to 1%, on two threads", "Graph", *columns)
    for name in filter(workloads.is_at_hand, [*workloads.REAL_GRAPHS[3:], *workloads.RATINGS]):
        sweep = partial(sbc.estimate_grid, workloads.graph(name), range(3, 6), range(3, 8))
        seconds, found = timed(partial(sweep, threads=2, timeout=60))
        kinds = [each.stopped for each in found.values()]
        row(name, seconds, kinds.count("exact"), kinds.count("precise"))


def waits():
    """The first projection after 2.5 s of work, which is when the commands give theirs."""
    columns = ("Said after, s", "Projected, s", "Measured, s", "Ratio")
    heading("Projected times, on two threads", "Work", "Graph", "p,q", *columns)
    for work, name, p, q in (
        ("count", "polis-bowling-green", 5, 5),
        ("count", "un-votes", 5, 5),
        ("count", "jester-5k", 6, 6),
        ("count", "polis-taiwan", [5, 6, 7, 8], [7, 8]),
        ("local", "jester-5k", 5, 5),
        ("local", "asahi-survey", 8, 8),
        ("balance", "senate-80-110", 4, 4),
        ("balance", "nips-part", 3, 3),
    ):
        graph, control, said = workloads.graph(name), RunControl(2), []
        started = perf_counter()

        def listen(_, control=control, said=said, started=started):
            if not said and control.seconds_worked > 2.5 and (needed := control.seconds_needed()):
                said += [perf_counter() - started, perf_counter() - started + needed]

        control.progress = listen
        if work == "count":
            count_sizes(graph, question_of(p, q), "fast", control)
        elif work == "local":
            local_columns(graph, p, q, "left", False, None, control)
        else:
            BalanceTest(graph, 10, "shuffle", 1, None, control, print).run(question_of(p, q))
        took = perf_counter() - started
        after, projected = said or (took, took)
        row(work, name, f"{p},{q}", after, projected, took, projected / took)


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
    main(__doc__, local, updates, estimates, sweeps, waits)
