"""Compares the balanced share of the bicliques with what chance would give."""

import statistics
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import exp, fsum, lgamma, log, log1p, sqrt
from typing import TYPE_CHECKING, Any

from sbc.analysis import null_models
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.count import count_sizes, question_of
from sbc.counting.plan import Question
from sbc.errors import InputError, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph, with_adjacency

if TYPE_CHECKING:
    import pandas as pd

NULLS = ("shuffle", "degrees")
MAX_SHUFFLES, USUAL_DRAWS = 1_000_000, 100

Draw = Callable[[random_bits.Bits], null_models.Mask]
"""Takes a random word for each edge, and says which edges are negative."""


def balance(
    graph: SignedGraph,
    p: int | Iterable[int] = 3,
    q: int | Iterable[int] = 3,
    *,
    shuffles: int = 0,
    null: str = "shuffle",
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """The balanced share of the bicliques against chance, with a row for each (p, q).

    The columns are p, q, balanced, total, share and expected_share. With `shuffles`, the signs are
    dealt out anew over the same edges that many times, which adds shuffled_share, z and p_value.
    With `null="degrees"`, each vertex keeps its own share of negative edges on average, and
    `shuffles` is 100 unless you give it.
    """
    import pandas as pd

    control = RunControl(threads, timeout, progress)
    rows = balance_rows(graph, question_of(p, q), shuffles, null, seed, control, warnings.warn)
    kinds = dict.fromkeys(rows[0], float) | {
        "p": int,
        "q": int,
        "balanced": object,
        "total": object,
    }
    return pd.DataFrame(rows, dtype=object).astype(kinds)


def balance_rows(
    graph: SignedGraph,
    question: Question,
    shuffles: int,
    null: str,
    seed: int,
    control: RunControl,
    warn: Callable[[str], None],
) -> list[dict[str, Any]]:
    """A figure that does not exist, such as a share of nothing, is None."""
    shuffles = whole_number("shuffles", shuffles, 0, MAX_SHUFFLES)
    seed = whole_number("seed", seed, 0, random_bits.MAX_SEED)
    edges = checked_graph(graph).n_edges
    draw = _null_model(graph, null, control, warn)
    shuffles = shuffles or (USUAL_DRAWS if null == "degrees" else 0)
    counts = []
    for stage in range(shuffles + 2):
        control.begin_stage(stage, shuffles + 2)
        signed = (
            graph
            if stage < 2
            else _redrawn(graph, draw(random_bits.stream(seed, stage - 2, edges)))
        )
        counts.append(count_sizes(signed, question._replace(unsigned=stage == 0), "fast", control))
    totals, observed, *shuffled = counts
    rows = []
    for (p, q), balanced in observed.items():
        control.check()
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

    In a balanced one the left vertices split into camps of i and p - i. Each right vertex is then
    positive to one camp and negative to the other. Swapping the camps gives the same signs, hence
    the half.
    """
    if positive in (0, 1):
        return 1.0

    def chance(i: int) -> float:
        ways = lgamma(p + 1) - lgamma(i + 1) - lgamma(p - i + 1)
        low, high = sorted(k * log(positive) + (p - k) * log(1 - positive) for k in (i, p - i))
        return exp(ways + q * (high + log1p(exp(low - high))))

    return fsum(map(chance, range(p + 1))) / 2


def _null_model(
    graph: SignedGraph, null: str, control: RunControl, warn: Callable[[str], None]
) -> Draw:
    if null not in NULLS:
        raise InputError(f"null takes {'/'.join(NULLS)}, not {quoted(null)}.")
    if null == "shuffle":
        return partial(null_models.shuffled, adjacency_of(graph))
    model = null_models.fit_degree_model(adjacency_of(graph), control.check)
    if not model.miss <= null_models.TOLERANCE:
        warn(
            "The null model did not converge: a vertex's expected number of negative edges is off "
            f"by {model.miss:.2g}. Take shuffled_share, z and p_value as rough."
        )
    return model.draw


def _redrawn(graph: SignedGraph, negative: null_models.Mask) -> SignedGraph:
    lists = adjacency_of(graph).unsigned()
    lists.entries[negative] |= 1
    return with_adjacency(graph, lists)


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
