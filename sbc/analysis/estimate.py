"""An estimate of the count with a confidence interval, for sizes past exact counting.

A pilot visits every anchor once, to learn where the bicliques are. Each round after it counts the
heavy sets exactly (heavy_sets.py), and makes 64 independent estimates of the rest, with its effort
shared out by what came before. Rounds grow until one of them alone is precise enough.
"""

import numbers
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, comb, inf, log
from typing import Literal

import numpy as np

from sbc.analysis.anchoring import Anchoring, anchoring
from sbc.analysis.heavy_sets import HeavySets
from sbc.analysis.intervals import Interval, cautious_interval, interval_of
from sbc.analysis.sampling import LARGEST, Floats, Sample, Sampling
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.count import count_sizes, question_of
from sbc.counting.grid_passes import choose_side
from sbc.errors import InputError, OutOfTime, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph

_REPLICATES = 64
_PILOT_PATHS, _FIRST_PATHS = 8.0, 400.0
_MOST_GROWTH, _MARGIN = 8.0, 1.3
_CHEAP_CYCLES = 1e8
_SLOW_CYCLES_PER_SECOND = 2e8  # low enough that a count started on its word ends in time
_HEAVY_SHARE = 0.25  # the cycles for the heavy sets, against those for a round
_UNSEEN_PER_MISSED = 8
_ROUNDING = 1e-9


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

    def run(self, shortcut: bool = True) -> Estimate:
        """Without the shortcut it samples even where counting is cheaper, as benchmarks need."""
        found = []
        with suppress(OutOfTime):
            for step in self.steps(shortcut):
                found.append(step)
        if not found:
            raise OutOfTime("Out of time before the first estimate.")
        return found[-1]

    def steps(self, shortcut: bool) -> Iterator[Estimate]:
        """Each is the answer if time runs out before the next. The last is precise or exact."""
        sizes = self._question.size_pairs[0]
        anchored = anchoring(adjacency_of(self._graph), *sizes, self._control)
        forecast = partial(choose_side, anchored.pruned, *sizes, self._control.stop)
        cycles, gathering = self._control.call(forecast)[1] if shortcut else (inf, 0)
        in_time = cycles < _SLOW_CYCLES_PER_SECOND * self._control.seconds_left
        # Sampling gathers the matrices too, so it cannot win where that is most of the work.
        is_cheap = cycles < _CHEAP_CYCLES or (cycles < 4 * gathering and in_time)
        if not is_cheap and anchored.graph.rows.size >= anchored.size:
            for found in self._rounds(anchored, cycles):
                yield found
                if found.stopped == "precise":
                    return
        count = count_sizes(self._graph, self._question, "fast", self._control).popitem()[1]
        yield Estimate(count, count, count, 1.0, "exact")

    def _rounds(self, anchored: Anchoring, exact_cycles: float) -> Iterator[Estimate]:
        """Ends once counting turns out to be cheaper."""
        sampling = Sampling(anchored, self._seed, self._control)
        heavy = HeavySets(anchored, sampling)
        try:
            pilot_paths = np.full(anchored.graph.rows.size, _PILOT_PATHS)
            pilot = sampling.sample(pilot_paths, 1, heavy.threshold)
        except OutOfTime:
            if (rough := sampling.unfinished_estimate()) is not None:
                yield self._whole(cautious_interval(rough, self._confidence, _bound(anchored)))
            raise
        means, bounds, bound = pilot.means, pilot.bounds, float(pilot.bounds.sum())
        if bound == 0:
            return
        yield self._whole(cautious_interval(pilot.light[0], self._confidence, bound))
        paths, cycles = _FIRST_PATHS, max(8 * pilot.cycles, 4 * _CHEAP_CYCLES)
        while True:
            heavy.lower_threshold(_HEAVY_SHARE * cycles)
            sample = sampling.sample(paths * _shares(means, bounds), _REPLICATES, heavy.threshold)
            if not sample.skipped:
                return
            found, error = self._judge(sample, heavy, bounds)
            yield replace(found, stopped="precise") if error <= self._error else found
            needed = _MARGIN * min(error / self._error, 1e6) ** 2
            growth = max(2, needed ** (1 / ceil(log(max(needed, 2), _MOST_GROWTH))))
            paths, cycles = growth * paths, growth * sample.cycles
            if cycles > exact_cycles:
                return
            means = _blended(means, sample.means)
            bounds = np.where(sample.bounds > 0, sample.bounds, bounds)

    def _judge(self, sample: Sample, heavy: HeavySets, bounds: Floats) -> tuple[Estimate, float]:
        """A round's estimate, and how far its interval reaches, as a share of it."""
        bound = float(bounds.sum())
        low, middle, high = interval_of(sample.light, self._confidence, bound)
        # The sampler is tried on the heavy sets, whose number is known. If it misses those, it
        # misses the ones just under the threshold too.
        missed = max(0.0, heavy.sets - float(sample.heavy_sets.mean()))
        high = min(high + _UNSEEN_PER_MISSED * missed * heavy.lightest, max(bound, middle))
        found = self._whole(
            Interval._make(heavy.bicliques + light for light in (low, middle, high))
        )
        reach = max(found.high - found.estimate, found.estimate - found.low)
        return found, min(reach, found.estimate) / found.estimate if found.estimate else inf

    def _whole(self, interval: Interval) -> Estimate:
        low, middle, high = interval
        least = int(middle > 0)
        whole = (low * (1 - _ROUNDING), middle, high * (1 + _ROUNDING))
        low, middle, high = (max(least, round(figure)) for figure in whole)
        return Estimate(middle, low, high, self._confidence, "timeout")


def _bound(anchored: Anchoring) -> float:
    """No anchor has more bicliques than its degree and the number of rows before it allow."""
    degrees, anchors = np.unique(anchored.graph.rows.degrees(), return_counts=True)
    ends = np.cumsum(anchors[::-1])[::-1].tolist()
    most = sum(
        comb(degree, anchored.other) * (comb(end, anchored.size) - comb(end - own, anchored.size))
        for degree, own, end in zip(degrees.tolist(), anchors.tolist(), ends, strict=True)
    )
    return float(min(most, 1e8 * LARGEST))


def _blended(older: Floats, newer: Floats) -> Floats:
    """Each is scaled first, since the light sets become fewer from round to round."""
    return older / (older.sum() or 1) + 3 * newer / (newer.sum() or 1)


def _shares(means: Floats, bounds: Floats) -> Floats:
    """Mostly by what was seen, but any anchor that may hold something keeps a fair chance."""
    seen = means if means.any() else bounds
    possible = (bounds > 0).astype(float)
    parts = (
        (0.55, seen),
        (0.1, np.sqrt(seen)),
        (0.1, bounds),
        (0.15, bounds**0.25),
        (0.1, possible),
    )
    shares: Floats = sum(
        (weight * part / part.sum() for weight, part in parts), np.zeros(len(seen))
    )
    return shares
