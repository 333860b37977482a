"""An estimate of the count with a confidence interval, for sizes past exact counting.

A pilot visits every anchor once, to learn where the bicliques are. Each round after it makes 64
independent estimates of the whole count (ext/engine/sampling.hpp), with its effort shared out by
what came before. Rounds grow until one of them alone is precise enough.
"""

import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, sqrt
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.analysis.anchoring import Anchoring, anchoring
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.algorithms import instruction_set
from sbc.counting.count import count_sizes, question_of
from sbc.errors import InputError, OutOfTime, SbcError, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph

Floats = NDArray[np.float64]

_REPLICATES, _SLICES, _FEWEST_SLICES = 64, 256, 16
_PILOT_PATHS, _FIRST_PATHS = 8.0, 400.0
_MOST_GROWTH, _MARGIN = 8.0, 1.3
_CHEAP_CYCLES = 1e8
_SLOW_CYCLES_PER_SECOND = 2e8  # low enough that a count started on its word ends in time


@dataclass(frozen=True)
class Estimate:
    """`stopped` is "precise" once the error was reached, "timeout", or "exact" for a true count."""

    estimate: int
    low: int
    high: int
    confidence: float
    stopped: Literal["precise", "timeout", "exact"]


def estimate(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    error: float = 0.01,
    confidence: float = 0.95,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate the count, until the interval lies within `error` of it or time runs out.

    Where counting is cheaper than sampling, all three figures of the Estimate are the count.
    """
    control = RunControl(threads, timeout, progress)
    return Estimator(graph, p, q, error, confidence, seed, control).run()


class _Slice(NamedTuple):
    """What a round found at some of the anchors."""

    totals: Floats
    """One for each replicate."""
    means: Floats
    bounds: Floats
    cycles: float
    skipped: bool


class Estimator:
    def __init__(
        self,
        graph: SignedGraph,
        p: int,
        q: int,
        error: float,
        confidence: float,
        seed: int,
        control: RunControl,
    ) -> None:
        for name, share, least in (("error", error, 1e-6), ("confidence", confidence, 0.5)):
            if not (isinstance(share, numbers.Real) and least <= share < 1):
                raise InputError(
                    f"{name} must be a number from {least:g} to below 1, such as 0.05 for 5%, "
                    f"not {quoted(share)}."
                )
        self._graph, self._question = checked_graph(graph), question_of([p], [q])
        self._error, self._confidence, self._control = error, confidence, control
        self._seed = whole_number("seed", seed, 0, random_bits.MAX_SEED)
        self._rounds = 0
        self._so_far: Estimate | None = None

    def run(self, shortcut: bool = True) -> Estimate:
        """Without the shortcut it samples even where counting is cheaper, as benchmarks need."""
        try:
            anchored = anchoring(
                adjacency_of(self._graph), *self._question.size_pairs[0], self._control
            )
            cycles, gathering = anchored.expected
            in_time = cycles < _SLOW_CYCLES_PER_SECOND * self._control.seconds_left
            # Sampling gathers the matrices too, so it cannot win where that is most of the work.
            if shortcut and (cycles < _CHEAP_CYCLES or (cycles < 4 * gathering and in_time)):
                return self._exact()
            return self._sample(anchored, cycles if shortcut else float("inf")) or self._exact()
        except OutOfTime:
            if self._so_far is None:
                raise OutOfTime("Out of time before the first estimate.") from None
            return self._so_far

    def _exact(self) -> Estimate:
        count = count_sizes(self._graph, self._question, "fast", self._control).popitem()[1]
        return Estimate(count, count, count, 1.0, "exact")

    def _sample(self, anchored: Anchoring, exact_cycles: float) -> Estimate | None:
        """None where counting turns out to be cheaper."""
        means, bounds = self._pilot(anchored)
        bound = float(bounds.sum())
        if bound == 0:
            return None
        paths = _FIRST_PATHS
        while True:
            slices = self._round(anchored, paths * _shares(means, bounds), _REPLICATES, {})
            if not any(piece.skipped for piece in slices):
                return None
            means = (means + 3 * _by_anchor([piece.means for piece in slices])) / 4
            totals = np.sum([piece.totals for piece in slices], axis=0)
            self._so_far = found = _interval(totals, self._confidence, bound)
            reached = max(found.high - found.estimate, found.estimate - found.low)
            if found.estimate and reached <= self._error * found.estimate:
                return replace(found, stopped="precise")
            needed = _MARGIN * min(reached / self._error / max(found.estimate, 1), 1e6) ** 2
            growth = max(2, needed ** (1 / ceil(np.log(max(needed, 2)) / np.log(_MOST_GROWTH))))
            if growth * sum(piece.cycles for piece in slices) > exact_cycles:
                return None
            paths *= growth

    def _pilot(self, anchored: Anchoring) -> tuple[Floats, Floats]:
        """Each anchor's rough count, and a bound on it."""
        paths = np.full(anchored.graph.rows.size, _PILOT_PATHS)
        done: dict[int, _Slice] = {}
        try:
            slices = self._round(anchored, paths, 1, done)
        finally:
            # Slices are alike and come in random order, so even some of them give an estimate.
            totals = np.array([piece.totals[0] for piece in done.copy().values()])
            if len(totals) >= _FEWEST_SLICES and 2 * np.count_nonzero(totals) > len(totals):
                scaled = totals * min(_SLICES, len(paths))
                self._so_far = _interval(scaled, self._confidence, 1e308)
        return _by_anchor([s.means for s in slices]), _by_anchor([s.bounds for s in slices])

    def _round(
        self, anchored: Anchoring, paths: Floats, replicates: int, done: dict[int, _Slice]
    ) -> list[_Slice]:
        self._rounds += 1
        self._control.begin_stage(0, 1)
        anchors, path = anchored.anchors(), instruction_set()
        count = min(_SLICES, len(anchors))
        seed, *lots = random_bits.stream(self._seed, self._rounds, 1 + count).tolist()
        order = np.argsort(np.array(lots, np.uint64)).tolist()

        def make_worker() -> Callable[[int], _Slice]:
            sizes = anchored.size, anchored.other
            sampler = fast.Sampler(anchored.graph, *sizes, self._control.stop, path)

            def sample(piece: int) -> _Slice:
                own = slice(order[piece], None, count)
                estimates, bounds, cycles, skipped = sampler.sample(
                    anchors[own], paths[own], seed, replicates
                )
                if not bounds.max() < 1e290:
                    raise SbcError(
                        "This count may pass 10^290, the limit of estimates. Lower p or q."
                    )
                return _Slice(
                    estimates.sum(axis=0), estimates.mean(axis=1), bounds, cycles, skipped
                )

            return sample

        self._control.share_out(count, make_worker, done)
        return [done[piece] for piece in np.argsort(order).tolist()]


def _by_anchor(by_slice: list[Floats]) -> Floats:
    values = np.zeros(sum(map(len, by_slice)))
    for first, own in enumerate(by_slice):
        values[first :: len(by_slice)] = own
    return values


def _shares(means: Floats, bounds: Floats) -> Floats:
    """Mostly by what was seen, but any anchor that may hold something keeps a fair chance."""
    seen = means if means.any() else bounds
    parts = ((0.6, seen), (0.1, np.sqrt(seen)), (0.15, bounds), (0.15, bounds**0.25))
    shares: Floats = sum(
        (weight * part / part.sum() for weight, part in parts), np.zeros(len(seen))
    )
    return shares


def _interval(totals: Floats, confidence: float, bound: float) -> Estimate:
    """Student's interval, widened for skew. With too few finds, all that is known is the bound."""
    size, mean = len(totals), float(totals.mean())
    if 2 * np.count_nonzero(totals) <= size:
        return Estimate(round(mean), int(mean > 0), ceil(max(bound, mean)), confidence, "timeout")
    offsets = totals / mean - 1
    spread = float(offsets.std(ddof=1))
    skew = abs(float((offsets**3).mean())) / spread**3 if spread > 1e-12 else 0.0
    z, freedom = NormalDist().inv_cdf((1 + confidence) / 2), size - 1
    t = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    t += skew * (2 * z**2 + 1) / (6 * sqrt(size))
    t *= 1 + 1 / sqrt(2 * freedom)  # we stop on a low spread, so allow one standard error more
    reach = mean * (t * spread / sqrt(size) + 1e-9)  # the last term covers rounding
    low = max(1, round(mean - reach))
    return Estimate(max(1, round(mean)), low, max(low, round(mean + reach)), confidence, "timeout")
