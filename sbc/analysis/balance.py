"""Compares the balanced share of the bicliques with what chance would give."""

import statistics
from collections.abc import Iterable
from fractions import Fraction
from math import exp, fsum, lgamma, log, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.count import count_sizes, question_of
from sbc.counting.plan import Question
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph, parts_of, read_log_of

if TYPE_CHECKING:
    import pandas as pd

MAX_SHUFFLES = 1_000_000


def balance(
    graph: SignedGraph,
    p: int | Iterable[int] = 3,
    q: int | Iterable[int] = 3,
    *,
    shuffles: int = 0,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """The balanced share of the bicliques against chance, with a row for each (p, q).

    The columns are p, q, balanced, total, share and expected_share. With `shuffles`, the signs are
    dealt out anew over the same edges that many times, which adds shuffled_share, z and p_value.
    """
    import pandas as pd

    control = RunControl(threads, timeout, progress)
    rows = balance_rows(graph, question_of(p, q), shuffles, seed, control)
    kinds = dict.fromkeys(rows[0], float) | {
        "p": int,
        "q": int,
        "balanced": object,
        "total": object,
    }
    return pd.DataFrame(rows, dtype=object).astype(kinds)


def balance_rows(
    graph: SignedGraph, question: Question, shuffles: int, seed: int, control: RunControl
) -> list[dict[str, Any]]:
    """A figure that does not exist, such as a share of nothing, is None."""
    shuffles = whole_number("shuffles", shuffles, 0, MAX_SHUFFLES)
    seed = whole_number("seed", seed, 0, random_bits.MAX_SEED)
    edges = checked_graph(graph).n_edges
    counts = []
    for stage in range(shuffles + 2):
        control.begin_stage(stage, shuffles + 2)
        signed = graph if stage < 2 else _shuffled(graph, seed, stage - 2)
        counts.append(count_sizes(signed, question._replace(unsigned=stage == 0), "fast", control))
    totals, observed, *shuffled = counts
    rows = []
    for (p, q), balanced in observed.items():
        total = totals[p, q]
        row = {
            "p": p,
            "q": q,
            "balanced": balanced,
            "total": total,
            "share": balanced / total if total else None,
            "expected_share": expected_share(p, q, 1 - graph.n_negative / edges if edges else 1),
        }
        rows.append(row | _test(balanced, total, [each[p, q] for each in shuffled]))
    return rows


def expected_share(p: int, q: int, positive: float) -> float:
    """The chance that a biclique is balanced, if each edge is positive with this probability.

    A balanced one splits into camps of i and p - i, and j and q - j, with the edges between unlike
    camps negative. Swapping the camps on both sides gives the same signs, hence the half.
    """
    if positive in (0, 1):
        return 1.0

    def log_choose(n: int, k: int) -> float:
        return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)

    def chance(i: int, j: int) -> float:
        negatives = i * (q - j) + (p - i) * j
        signs = (p * q - negatives) * log(positive) + negatives * log(1 - positive)
        return exp(log_choose(p, i) + log_choose(q, j) + signs)

    return fsum(chance(i, j) for i in range(p + 1) for j in range(q + 1)) / 2


def _shuffled(graph: SignedGraph, seed: int, number: int) -> SignedGraph:
    lists = adjacency_of(graph).unsigned()
    if graph.n_negative:
        lots = random_bits.stream(seed, number, graph.n_edges)  # these never tie
        lists.entries[np.argpartition(lots, graph.n_negative - 1)[: graph.n_negative]] |= 1
    return SignedGraph(parts_of(graph)._replace(lists=lists), read_log_of(graph))


def _test(balanced: int, total: int, shuffled: list[int]) -> dict[str, float | None]:
    if not shuffled:
        return {}
    counts = list(map(Fraction, shuffled))  # they may be too large for a float
    mean = statistics.mean(counts)
    variance = statistics.variance(counts) if len(counts) > 1 else 0
    z = sqrt(min((balanced - mean) ** 2 / variance, Fraction(10**300))) if variance else None
    return {
        "shuffled_share": float(mean / total) if total else None,
        "z": -z if z and balanced < mean else z,
        "p_value": (1 + sum(count >= balanced for count in shuffled)) / (1 + len(shuffled)),
    }
