"""Estimates the cells of one line of a grid, in rounds of samples that they share.

A pilot visits every anchor once, to learn where the bicliques are. Each round after it counts the
heavy sets exactly (heavy_sets.py), and makes 64 independent estimates of the rest, with its effort
shared out by what came before. Rounds grow, and a cell leaves once one of them alone is precise
enough for it, or once counting it costs less than the next.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, comb, inf, log
from typing import NamedTuple

import numpy as np

from sbc.analysis.anchoring import Anchoring, anchoring
from sbc.analysis.heavy_sets import HeavySets
from sbc.analysis.intervals import (
    Estimate,
    Interval,
    cautious_interval,
    error_of,
    exact_estimates,
    interval_of,
)
from sbc.analysis.sampling import LARGEST, Floats, Sample, Sampling
from sbc.common.run_control import RunControl
from sbc.counting.count import count_sizes
from sbc.counting.grid_passes import choose_side
from sbc.counting.passes import SizePair, swap_if_right
from sbc.counting.plan import Question
from sbc.counting.prune import Side
from sbc.errors import OutOfTime
from sbc.graph.signed_graph import SignedGraph, adjacency_of

_REPLICATES = 64
_PILOT_PATHS, _FIRST_PATHS = 8.0, 400.0
_MOST_GROWTH = 8.0
_MARGIN, _SHARED_MARGIN = 1.3, 1.8  # of several cells, one is likelier to just miss the goal
_CHEAP_CYCLES = 1e8
_SLOW_CYCLES_PER_SECOND = 2e8  # low enough that a count started on its word ends in time
_HEAVY_SHARE = 0.25  # the cycles for the heavy sets, against those for a round
_UNSEEN_PER_MISSED = 8
_ROUNDING = 1e-9

Step = dict[SizePair, Estimate]


class Goal(NamedTuple):
    error: float
    confidence: float
    seed: int
    counts_if_cheaper: bool = True
    """Benchmarks of the sampler turn this off."""


class Line(NamedTuple):
    """The cells with `size` vertices of the anchor side, and each of `others` of the other."""

    side: Side
    size: int
    others: tuple[int, ...]
    unsigned: bool

    def cell(self, other: int) -> SizePair:
        return swap_if_right(self.side, self.size, other)

    @property
    def size_pairs(self) -> list[SizePair]:
        return [*map(self.cell, self.others)]


class _Wide(NamedTuple):
    """What is known of a cell that is still too wide, anchor by anchor."""

    means: Floats
    bounds: Floats
    error: float = inf


class Rounds:
    def __init__(self, graph: SignedGraph, line: Line, goal: Goal, control: RunControl) -> None:
        self.line = line
        self._graph, self._goal, self._control = graph, goal, control
        self._exact_cycles = dict.fromkeys(line.others, inf)

    def steps(self) -> Iterator[Step]:
        line = self.line
        lowest = line.cell(line.others[0])
        anchored = anchoring(
            adjacency_of(self._graph), *lowest, self._control, line.unsigned, line.side
        )
        if anchored.graph.rows.size < line.size:
            yield self._counted([*line.others])
            return
        cheap = [other for other in line.others if self._is_cheap(anchored, other)]
        if cheap:
            yield self._counted(cheap)
        if others := [other for other in line.others if other not in cheap]:
            yield from self._sampled(anchored, others)

    def _is_cheap(self, anchored: Anchoring, other: int) -> bool:
        if not self._goal.counts_if_cheaper:
            return False
        control, cell = self._control, self.line.cell(other)
        cycles, gathering = control.call(lambda: choose_side(anchored.pruned, *cell, control.stop))[
            1
        ]
        self._exact_cycles[other] = cycles
        in_time = cycles < _SLOW_CYCLES_PER_SECOND * control.seconds_left
        # Sampling gathers the matrices too, so it cannot win where that is most of the work.
        return cycles < _CHEAP_CYCLES or (cycles < 4 * gathering and in_time)

    def _counted(self, others: list[int]) -> Step:
        ps, qs = map(tuple, swap_if_right(self.line.side, [self.line.size], others))
        question = Question(ps, qs, self.line.unsigned)
        counts = count_sizes(self._graph, question, "fast", self._control.inner())
        return exact_estimates(counts)

    def _sampled(self, anchored: Anchoring, others: list[int]) -> Iterator[Step]:
        sampling = Sampling(anchored, self._goal.seed, self._control)
        heavy = HeavySets(anchored, sampling, others)
        try:
            pilot_paths = np.full(anchored.graph.rows.size, _PILOT_PATHS)
            pilot = sampling.sample(others, pilot_paths, 1, heavy.threshold)
        except OutOfTime:
            rough = sampling.unfinished_estimates()
            yield self._cautious({q: (mean, _bound(anchored, q)) for q, mean in rough.items()})
            raise
        wide = {q: _Wide(each.means, each.bounds) for q, each in pilot.cells.items()}
        yield self._cautious(
            {
                q: (each.light[0], each.bounds.sum())
                for q, each in pilot.cells.items()
                if each.bounds.any()
            }
        )
        paths, cycles = _FIRST_PATHS, max(8 * pilot.cycles, 4 * _CHEAP_CYCLES)
        to_count = [q for q, known in wide.items() if not known.bounds.any()]
        while True:
            if to_count:
                yield self._counted(to_count)
            if not (wide := {q: known for q, known in wide.items() if q not in to_count}):
                return
            heavy.lower_threshold([*wide], _HEAVY_SHARE * cycles)
            shares = np.mean([_shares(known) for known in wide.values()], axis=0)
            drawn = sampling.sample([*wide], paths * shares, _REPLICATES, heavy.threshold)
            if not drawn.skipped:
                to_count = [*wide]
                continue
            step = {q: self._judge(drawn.cells[q], heavy, q, wide[q].bounds) for q in wide}
            yield {self.line.cell(q): found for q, found in step.items()}
            wide = {
                q: _learned(known, drawn.cells[q], error_of(step[q]))
                for q, known in wide.items()
                if step[q].stopped != "precise"
            }
            to_count = [
                q for q in wide if self._growth(wide[q]) * drawn.cycles > self._exact_cycles[q]
            ]
            growth = max((self._growth(wide[q]) for q in wide if q not in to_count), default=1)
            paths, cycles = growth * paths, growth * drawn.cycles

    def _growth(self, known: _Wide) -> float:
        """For the next round, on the way to one that is precise in even steps."""
        margin = _SHARED_MARGIN if len(self.line.others) > 1 else _MARGIN
        needed = margin * min(known.error / self._goal.error, 1e6) ** 2
        return float(max(2, needed ** (1 / ceil(log(max(needed, 2), _MOST_GROWTH)))))

    def _judge(self, sample: Sample, heavy: HeavySets, other: int, bounds: Floats) -> Estimate:
        bound, known = float(bounds.sum()), heavy.of(other)
        low, middle, high = interval_of(sample.light, self._goal.confidence, bound)
        # The sampler is tried on the heavy sets, whose number is known. If it misses those, it
        # misses the ones just under the threshold too.
        missed = max(0.0, known.sets - float(sample.heavy_sets.mean()))
        high = min(high + _UNSEEN_PER_MISSED * missed * known.lightest, max(bound, middle))
        found = self._whole(
            Interval._make(known.bicliques + light for light in (low, middle, high))
        )
        return replace(found, stopped="precise") if error_of(found) <= self._goal.error else found

    def _cautious(self, means_and_bounds: dict[int, tuple[float, float]]) -> Step:
        return {
            self.line.cell(q): self._whole(cautious_interval(mean, self._goal.confidence, bound))
            for q, (mean, bound) in means_and_bounds.items()
        }

    def _whole(self, interval: Interval) -> Estimate:
        low, middle, high = interval
        least = int(middle > 0)
        whole = (low * (1 - _ROUNDING), middle, high * (1 + _ROUNDING))
        low, middle, high = (max(least, round(figure)) for figure in whole)
        return Estimate(middle, low, high, self._goal.confidence, "timeout")


def _bound(anchored: Anchoring, other: int) -> float:
    """No anchor has more bicliques than its degree and the number of rows before it allow."""
    degrees, anchors = np.unique(anchored.graph.rows.degrees(), return_counts=True)
    ends = np.cumsum(anchors[::-1])[::-1].tolist()
    most = sum(
        comb(degree, other) * (comb(end, anchored.size) - comb(end - own, anchored.size))
        for degree, own, end in zip(degrees.tolist(), anchors.tolist(), ends, strict=True)
    )
    return float(min(most, 1e8 * LARGEST))


def _learned(known: _Wide, sample: Sample, error: float) -> _Wide:
    """Each mean is scaled first, since the light sets become fewer from round to round."""
    means = known.means / (known.means.sum() or 1) + 3 * sample.means / (sample.means.sum() or 1)
    return _Wide(means, np.where(sample.bounds > 0, sample.bounds, known.bounds), error)


def _shares(known: _Wide) -> Floats:
    """Mostly by what was seen, but any anchor that may hold something keeps a fair chance."""
    means, bounds, _ = known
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
