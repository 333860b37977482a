"""Compares the balanced share of the bicliques with what chance would give."""

import statistics
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import exp, fsum, lgamma, log, log1p, sqrt
from typing import TYPE_CHECKING, Any

from sbc.analysis import null_models
from sbc.analysis.anchoring import signed_share
from sbc.analysis.estimate import Estimates, Estimator, goal_of
from sbc.analysis.intervals import Estimate, exact_estimates
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.count import count_sizes, question_of
from sbc.counting.grid_passes import parts_of_grid
from sbc.counting.passes import SizePair, swap_if_right
from sbc.counting.plan import Question
from sbc.counting.prune import prune
from sbc.errors import InputError, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph, with_adjacency

if TYPE_CHECKING:
    import pandas as pd

NULLS = ("shuffle", "degrees")
MAX_SHUFFLES, USUAL_DRAWS = 1_000_000, 100
# Two counts make a share, so if each interval fails half as often, the share's holds 95% of the time.
_CONFIDENCE_OF_EACH = 0.975

Row = dict[str, Any]
"""A figure that does not exist, such as a share of nothing, is None."""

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
    error: float | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """The balanced share of the bicliques against chance, with a row for each (p, q).

    The columns are p, q, balanced, total, share and expected_share. With `shuffles`, the signs are
    dealt out anew over the same edges that many times, which adds shuffled_share, z and p_value.
    With `null="degrees"`, each vertex keeps its own share of negative edges on average, and
    `shuffles` is 100 unless you give it.

    With `error`, such as 0.01, every count is estimated to within that share. That adds share_low and
    share_high, a 95% interval, and kind, which is "exact" or "estimate".
    """
    import pandas as pd

    control = RunControl(threads, timeout, progress)
    test = BalanceTest(graph, shuffles, null, seed, error, control, warnings.warn)
    rows = test.run(question_of(p, q))
    others = {"p": int, "q": int, "balanced": object, "total": object, "kind": object}
    kinds = {name: others.get(name, float) for name in rows[0]}
    return pd.DataFrame(rows, dtype=object).astype(kinds)


class BalanceTest:
    """With estimates, the real signs and each shuffle go through the same steps with seeds of their own.

    By chance alone, the real signs' estimate is then as likely to have one rank as any other. So
    p_value keeps its level whatever the sampling error, and the spread behind z includes that error.
    """

    def __init__(
        self,
        graph: SignedGraph,
        shuffles: int,
        null: str,
        seed: int,
        error: float | None,
        control: RunControl,
        warn: Callable[[str], None],
    ) -> None:
        self._graph, self._control = checked_graph(graph), control
        shuffles = whole_number("shuffles", shuffles, 0, MAX_SHUFFLES)
        self._shuffles = shuffles or (USUAL_DRAWS if null == "degrees" else 0)
        self._seed = whole_number("seed", seed, 0, random_bits.MAX_SEED)
        self._goal = None if error is None else goal_of(error, _CONFIDENCE_OF_EACH, seed)
        self._draw = _null_model(graph, null, control, warn)
        self._rows: dict[SizePair, Row] = {}

    @property
    def rows(self) -> list[Row]:
        """Those that are finished."""
        return [row for _, row in sorted(self._rows.items())]

    def run(self, question: Question) -> list[Row]:
        parts = self._control.call(lambda: self._parts(question))
        whole = fsum(cycles * (self._shuffles + 1 / signed) for _, cycles, signed in parts)
        start = 0.0
        for part, cycles, signed in parts:
            counts = []
            for stage in range(self._shuffles + 2):
                is_total = stage == self._shuffles + 1
                width = cycles / whole * (1 / signed - 1 if is_total else 1)
                self._control.begin_stage(start, width)
                counts.append(self._count(part._replace(unsigned=is_total), stage))
                start += width
            for cell in part.size_pairs:
                self._rows[cell] = self._row(cell, [each[cell] for each in counts])
        return self.rows

    def _parts(self, question: Question) -> list[tuple[Question, float, float]]:
        """The parts of a grid, which are finished one by one. Each has the forecast cycles for its
        balanced bicliques, and their share of the work on those and on all.
        """
        lists, control = adjacency_of(self._graph), self._control
        if self._goal:
            return [(question, 1.0, 0.5)]
        ps, qs, _ = question
        pruned, parts = prune(lists, ps[0], qs[0], threads=control.threads), []
        for side, sizes, others, expected, hardest in parts_of_grid(pruned, ps, qs, control.stop):
            signed = signed_share(lists, *swap_if_right(side, sizes[-1], hardest), control)
            parts.append(
                (Question(*swap_if_right(side, sizes, others)), expected.cycles + 1, signed)
            )
        return parts

    def _count(self, question: Question, stage: int) -> Estimates:
        """Stage 0 has the real signs, and the shuffles follow."""
        graph = self._graph
        if stage and not question.unsigned:
            lots = random_bits.stream(self._seed, stage - 1, graph.n_edges)
            graph = _redrawn(graph, self._draw(lots))
        if self._goal is None:
            return exact_estimates(count_sizes(graph, question, "fast", self._control))
        seed = (
            int(random_bits.stream(self._seed, MAX_SHUFFLES + stage, 1)[0]) % random_bits.MAX_SEED
        )
        estimator = Estimator(
            graph, question, self._goal._replace(seed=seed), self._control.inner()
        )
        for _ in estimator.steps():
            pass
        return estimator.found

    def _row(self, cell: SizePair, counts: list[Estimate]) -> Row:
        self._control.check()
        (p, q), (balanced, *shuffled, total) = cell, counts
        edges = self._graph.n_edges
        row: Row = {"p": p, "q": q, "balanced": balanced.estimate, "total": total.estimate}
        row["share"] = _share(balanced.estimate, total.estimate)
        if self._goal:
            row["share_low"] = _share(balanced.low, total.high)
            row["share_high"] = _share(balanced.high, total.low)
            row["kind"] = "exact" if {each.stopped for each in counts} == {"exact"} else "estimate"
        row["expected_share"] = expected_share(
            p, q, 1 - self._graph.n_negative / edges if edges else 1
        )
        return row | _test(balanced.estimate, total.estimate, [each.estimate for each in shuffled])


def _share(part: int | Fraction, total: int) -> float | None:
    """Of two estimates, the part may come out the larger."""
    return float(Fraction(part if part < total else total, total)) if total else None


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
        "shuffled_share": _share(mean, total),
        "z": -z if z and balanced < mean else z,
        "p_value": (1 + sum(count >= balanced for count in shuffled)) / (1 + len(shuffled)),
    }
