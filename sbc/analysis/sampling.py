"""Runs the native sampler over all anchors, on threads, with results that no thread's pace changes."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.analysis.anchoring import Anchoring
from sbc.common import random_bits
from sbc.common.run_control import RunControl
from sbc.counting.algorithms import instruction_set
from sbc.errors import SbcError

Floats = NDArray[np.float64]

LARGEST = 1e290
_SLICES = 64


class Sample(NamedTuple):
    """What was found for one q. A set of rows is heavy if it shares very many columns."""

    light: Floats
    """Each replicate's estimate of the bicliques of the light sets."""
    heavy: Floats
    """The same for the heavy sets."""
    heavy_sets: Floats
    means: Floats
    """Each anchor's mean estimate for its light sets."""
    bounds: Floats
    """Each anchor's upper bound on the same."""


class Drawn(NamedTuple):
    """What one walk found at some anchors."""

    cells: dict[int, Sample]
    """By q."""
    cycles: float
    skipped: bool
    """Whether anything was left to chance."""


class Sampling:
    def __init__(self, anchored: Anchoring, seed: int, control: RunControl) -> None:
        self._anchored, self._seed, self._control = anchored, seed, control
        self._anchors = anchored.anchors()
        self._slices = min(_SLICES, len(self._anchors))
        self._rounds = 0
        self._done: dict[int, Drawn] = {}

    def sample(self, qs: list[int], paths: Floats, replicates: int, heavy_from: int) -> Drawn:
        """Make independent estimates, each of which takes about `paths[i]` ways down from anchor i."""
        self._rounds += 1
        return self._run(qs, paths, replicates, qs[0], heavy_from, inf)

    def every_heavy_set(self, qs: list[int], heavy_from: int, most_cycles: float) -> Drawn | None:
        """Leaves nothing to chance. Returns None if that takes more than `most_cycles`."""
        paths = np.full(len(self._anchors), inf)
        found = self._run(qs, paths, 1, heavy_from, heavy_from, most_cycles)
        return found if found.cycles <= most_cycles else None

    def unfinished_estimates(self) -> dict[int, float]:
        """Scales up the slices that the last sample got through. They come in random order."""
        totals: dict[int, list[float]] = {}
        for done in self._done.copy().values():
            for q, each in done.cells.items():
                totals.setdefault(q, []).append(each.light.mean() + each.heavy.mean())
        return {q: float(np.mean(own)) * self._slices for q, own in totals.items()}

    def _run(
        self,
        qs: list[int],
        paths: Floats,
        replicates: int,
        fewest: int,
        heavy_from: int,
        most_cycles: float,
    ) -> Drawn:
        anchored, slices = self._anchored, self._slices
        self._done = {}
        self._control.begin_stage(0, 1)
        seed, *lots = random_bits.stream(self._seed, self._rounds, 1 + slices).tolist()
        order = np.argsort(np.array(lots, np.uint64)).tolist()
        spent: list[float] = []

        def make_worker() -> Callable[[int], Drawn]:
            terms = anchored.size, qs, self._control.stop, instruction_set()
            sampler = fast.Sampler(anchored.graph, *terms, fewest, heavy_from)

            def sample(piece: int) -> Drawn:
                own = slice(order[piece], None, slices)
                found, means, bounds, cycles, skipped = sampler.sample(
                    self._anchors[own], paths[own], seed, replicates, most_cycles - sum(spent)
                )
                spent.append(cycles)
                if not (bounds.max() < LARGEST and found.max() < LARGEST):
                    raise SbcError(
                        "This count may pass 10^290, the limit of estimates. Lower p or q."
                    )
                cells = {
                    q: Sample._make((*found[:, at].T, means[:, at], bounds[:, at]))
                    for at, q in enumerate(qs)
                }
                return Drawn(cells, cycles, skipped)

            return sample

        self._control.share_out(slices, make_worker, self._done)
        parts = [self._done[piece] for piece in np.argsort(order).tolist()]
        return Drawn(
            {q: _joined([part.cells[q] for part in parts]) for q in qs},
            sum(part.cycles for part in parts),
            any(part.skipped for part in parts),
        )


def _joined(slices: list[Sample]) -> Sample:
    light, heavy, heavy_sets, means, bounds = zip(*slices, strict=True)
    totals = (np.sum(each, axis=0) for each in (light, heavy, heavy_sets))
    return Sample._make((*totals, _by_anchor(means), _by_anchor(bounds)))


def _by_anchor(by_slice: tuple[Floats, ...]) -> Floats:
    values = np.zeros(sum(map(len, by_slice)))
    for first, own in enumerate(by_slice):
        values[first :: len(by_slice)] = own
    return values
