"""The fast engine against the last release and the yardstick, and at full size. Every count is checked."""

from functools import partial
from math import comb
from statistics import geometric_mean
from unittest import mock

import numpy as np

import sbc
import workloads
from harness import best_time, capped_at, command_json, heading, main, row, timed, yardstick_seconds
from release import both_seconds
from sbc._native import fast
from sbc.counting import prune
from sbc.counting.algorithms import ALGORITHMS, Fast, instruction_set
from sbc.counting.forecast import expect
from sbc.counting.grid_passes import choose_side
from sbc.counting.plan import PieceCounter, Plan, Question
from sbc.graph.signed_graph import adjacency_of

ROUNDS = 3
VECTOR_BYTES = {"avx512": 64, "avx2": 32, "neon": 16, "portable": 16}


def count_seconds(name, p, q, threads=1, **options):
    count = partial(sbc.count, workloads.graph(name), p, q, threads=threads, **options)
    return best_time(count, 1, workloads.known_count(name, p, q))


def best_in_turns(*variants):
    """Each one's best time. They take turns, so that a slow spell of the machine hits them all."""
    rounds = [[variant() for variant in variants] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def against_release(title, runs, paths=("",), rounds=ROUNDS, **terms):
    ratio_names = [", ".join(filter(None, ("Ratio", path))) for path in paths]
    heading(title, "Graph", "p,q", "Release, s", "Checkout, s", *ratio_names)
    ratios = []
    for name, p, q in (run for run in runs if workloads.is_at_hand(run[0])):
        times = [
            both_seconds(name, p, q, path, rounds=1 if path == "portable" else rounds, **terms)
            for path in paths
        ]
        ratios.append([old / new for old, new in times])
        row(name, f"{p},{q}", *times[0], *ratios[-1])
    row("geometric mean", "", "", "", *map(geometric_mean, zip(*ratios, strict=True)))


def real():
    against_release("The real suite", workloads.REAL_SUITE, fast.supported_instruction_sets()[::-1])


def ratings():
    runs = [(name, size, size) for name in workloads.RATINGS for size in (4, 5)]
    against_release("Made-up ratings", runs, rounds=2)


def real_reach():
    runs = [("polis-bowling-green", 5, 5), ("un-votes", 5, 5)]
    against_release("Real graphs at (5,5)", runs, rounds=1)


def butterflies():
    names = ("nips-part", "senate-80-110", "astro", "standin-epinions")
    against_release("Butterflies", [(name, 2, 2) for name in names])


def nothing_lost():
    against_release("The first suite", workloads.SUITE)
    grids = [(name, [3, 4, 5], [3, 4, 5, 6, 7]) for name in ("senate", "astro")]
    against_release("Grids", grids, function="count_grid")
    for threads in (1, 2):
        against_release(
            f"At full size, with threads={threads}", workloads.FULL_SIZE, threads=threads
        )


def suite():
    """The yardstick runs once, between two turns of ours, since it is slow. On nips-part it takes minutes."""

    def on_path(path, name):
        with capped_at(path):
            return count_seconds(name, 3, 3)

    paths = fast.supported_instruction_sets()[::-1]
    ratio_names = [f"Ratio, {path}" for path in paths]
    columns = ("Edges", "Yardstick, s", "sbc, s", *ratio_names)
    heading("Real graphs at (3,3), on one thread", "Graph", *columns)
    ratios = []
    for name in filter(workloads.is_at_hand, workloads.REAL_GRAPHS[:-1]):
        ours = [partial(on_path, path, name) for path in paths]
        before, yardstick = best_in_turns(*ours), yardstick_seconds(name, 3, 3)
        seconds = [*map(min, before, best_in_turns(*ours))]
        ratios.append([yardstick / each for each in seconds])
        row(name, f"{workloads.graph(name).n_edges:,}", yardstick, seconds[0], *ratios[-1])
    row("geometric mean", "", "", "", *map(geometric_mean, zip(*ratios, strict=True)))


def baseline():
    heading("Our BBVP on house at (3,3)", "Yardstick, s", "BBVP, s", "BBVP / yardstick")
    yardstick, ours = best_in_turns(
        partial(yardstick_seconds, "house", 3, 3),
        partial(count_seconds, "house", 3, 3, algorithm="bbvp"),
    )
    row(yardstick, ours, ours / yardstick)


def full_size():
    columns = ("One thread, s", "In yardsticks on house (3,3)", "Two threads, s", "Speed-up")
    heading("At full size", "Graph", "p,q", *columns)
    for name, p, q in workloads.FULL_SIZE:
        yardstick, one, two = best_in_turns(
            partial(yardstick_seconds, "house", 3, 3),
            partial(count_seconds, name, p, q),
            partial(count_seconds, name, p, q, threads=2),
        )
        row(name, f"{p},{q}", one, one / yardstick, two, one / two)


def prepare(graph, p, q, cores):
    """A plan, the seconds it would take to make on that many cores, and the serial part of those.

    What would run side by side is timed in turn, and the longest of each step counts.
    """
    steps = []

    def in_turn(action, jobs):
        runs = [timed(partial(action, job)) for job in jobs]
        steps.append([seconds for seconds, _ in runs])
        return [result for _, result in runs]

    question, stop = Question((p,), (q,)), bytearray(1)
    make = partial(Plan, adjacency_of(graph), question, ALGORITHMS["fast"], stop, threads=cores)
    with mock.patch.object(prune, "each_on_a_thread", in_turn):
        seconds, plan = timed(make)
    serial = seconds - sum(map(sum, steps))
    return plan, serial + sum(max(step, default=0) for step in steps), serial


def preparation_seconds(graph, p, q, cores):
    return min(prepare(graph, p, q, cores)[1:] for _ in range(ROUNDS))


def piece_seconds(graph, p, q):
    plan = prepare(graph, p, q, 1)[0]
    worker = PieceCounter(plan, bytearray(1))
    return [timed(partial(worker.count, piece))[0] for piece in range(plan.pieces)]


def speed_up(graph, p, q, pieces, cores):
    """If each piece went, in order, to the core that is free first."""
    busy = np.zeros(cores)
    for seconds in pieces:
        busy[busy.argmin()] += seconds
    alone, together = (preparation_seconds(graph, p, q, n)[0] for n in (1, cores))
    return float((alone + sum(pieces)) / (together + busy.max()))


def pieces():
    shares = ("Longest, %", "Preparation, %", "Serial, %")
    columns = ("Pieces", *shares, "Implied on 16 cores", "on 64")
    heading("Pieces of work, as shares of the one-thread time", "Graph", "p,q", *columns)
    for name, p, q in workloads.FULL_SIZE:
        graph = workloads.graph(name)
        times = piece_seconds(graph, p, q)
        preparation, serial = preparation_seconds(graph, p, q, 1)
        parts = (
            100 * part / (preparation + sum(times)) for part in (max(times), preparation, serial)
        )
        row(
            name,
            f"{p},{q}",
            len(times),
            *parts,
            *(speed_up(graph, p, q, times, n) for n in (16, 64)),
        )


def grids():
    heading("The grid p 3..5, q 3..7", "Graph", "Grid, s", "Slowest cell, s", "Ratio")
    for name in ("senate", "astro"):
        graph = workloads.graph(name)
        whole = partial(sbc.count_grid, graph, range(3, 6), range(3, 8), threads=1)
        cells = [
            partial(best_time, partial(sbc.count, graph, *cell, threads=1), 1, count)
            for cell, count in whole().items()
        ]
        grid, *singles = best_in_turns(partial(best_time, whole, 1), *cells)
        row(name, grid, max(singles), grid / max(singles))


def memory():
    heading("Peak memory of sbc count on the text file", "Graph", "Two threads, MB", "16 threads")
    for name in ("standin-kdd", "standin-aol", "standin-epinions"):
        runs = (command_json("count", workloads.text_file(name), "--threads", n) for n in (2, 16))
        row(name, *(run["peak_bytes"] / 1e6 for run in runs))


def blocks():
    heading("Nearly complete blocks, on one thread", "Block", "p,q", "Seconds")
    rng = np.random.default_rng(1)
    whole = sbc.SignedGraph.from_matrix(np.outer(*rng.choice([1, -1], (2, 200))))
    seconds = best_time(partial(sbc.count, whole, 20, 20, threads=1), expected=comb(200, 20) ** 2)
    row("200 x 200, complete and balanced", "20,20", seconds)
    signs = np.outer(*rng.choice([1, -1], (2, 60)))
    signs.flat[rng.choice(3600, 20, replace=False)] *= np.repeat([0, -1], 10)
    expected = sbc.count(sbc.SignedGraph.from_matrix(signs.T), 10, 10)
    count = partial(sbc.count, sbc.SignedGraph.from_matrix(signs), 10, 10, threads=1)
    row("60 x 60, ten edges missing and ten negative", "10,10", best_time(count, expected=expected))


def kernels():
    """At p = 3, every three left vertices are one pair of rows, so the work is known.

    Only the instructions that add overlaps up are counted: five for each column of a slice, and six
    for each vector of bits where the CPU cannot count them in one.
    """
    lanes = VECTOR_BYTES[instruction_set()]
    columns = ("Left x right", "Density", "Pairs per ns", "Vector instructions per ns")
    heading("One kernel forced, on a random positive graph", "Kernel", *columns)
    for kernel, left, right, density in (
        ("sparse_slices", 3000, 1000, 0.25),
        ("slices", 2048, 160, 0.5),
        ("byte_subsets", 1200, 160, 0.75),
        ("word_subsets", 700, 2000, 0.75),
    ):
        matrix = np.random.default_rng(1).random((left, right)) < density
        graph = sbc.SignedGraph.from_matrix(matrix, neutral="drop")
        count = partial(sbc.count, graph, 3, 30, threads=1)
        expected = count()
        with mock.patch.dict(ALGORITHMS, fast=Fast(kernel)):
            rate = comb(left, 3) / best_time(count, 2, expected) / 1e9
        per_column = 5 * density if "slices" in kernel else 6
        steps = per_column * density * right / (8 * lanes)
        row(kernel, f"{left} x {right}", density, rate, rate * steps)


def prices():
    """Where ext/engine/search/prices.hpp is right, all figures are near one cycle of the CPU."""
    forced = (
        "cheapest",
        "slices",
        "byte_subsets",
        "word_subsets",
        "pivots",
        "sparse_slices",
        "planes",
    )
    heading("Nanoseconds for each cycle of the cost model", "Graph", "p,q", *forced)
    for name, p, q in (("house", 3, 3), ("senate", 5, 5), ("astro", 3, 3), ("ratings-6%", 4, 4)):
        pruned, figures = prune.prune(adjacency_of(workloads.graph(name)), p, q), []
        side = choose_side(pruned, p, q, bytearray(1))[0]
        for kernel in forced:
            cycles = expect(pruned.anchored(side), p, q, bytearray(1), kernel=kernel).cycles
            with mock.patch.dict(ALGORITHMS, fast=Fast(kernel)):
                figures.append(1e9 * min(count_seconds(name, p, q) for _ in range(ROUNDS)) / cycles)
        row(name, f"{p},{q}", *figures)


def reach():
    heading("How far a minute goes on one thread, at p = q", "Graph", "p", "Seconds", "Count")
    for name, sizes in (("senate", (10, 12, 14, 16, 18, 20, 22, 24, 30)), ("house", (5, 6))):
        for size in sizes:
            count = partial(sbc.count, workloads.graph(name), size, size, threads=1, timeout=60)
            try:
                row(name, size, *timed(count))
            except sbc.OutOfTime as error:
                row(name, size, "over 60", f"{error.done:.0%} of the pieces")


if __name__ == "__main__":
    compared = real, ratings, real_reach, butterflies, nothing_lost
    main(
        __doc__,
        *compared,
        suite,
        baseline,
        full_size,
        pieces,
        grids,
        memory,
        blocks,
        kernels,
        prices,
        reach,
    )
