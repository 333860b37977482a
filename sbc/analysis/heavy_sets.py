"""Counts, with nothing left to chance, the sets of rows that share the most columns.

When q is far above p, a few such sets can hold most of the count, and a sample would miss them.
They are cheap to find, since a high threshold prunes the search hard.
"""

from math import comb
from typing import NamedTuple

from sbc.analysis.anchoring import Anchoring
from sbc.analysis.sampling import LARGEST, Sampling

_FIRST_STEP = 0.3


class Heavy(NamedTuple):
    """The heavy sets, as one q sees them."""

    sets: float
    bicliques: float
    lightest: float
    """The bicliques of one set at the threshold. No light set has as many."""


class HeavySets:
    """The sets that share `threshold` columns or more. At first there are none."""

    def __init__(self, anchored: Anchoring, sampling: Sampling, qs: list[int]) -> None:
        self._sampling = sampling
        self.threshold = int(anchored.graph.rows.degrees()[anchored.size - 1]) + 1
        self._sums = dict.fromkeys(qs, (0.0, 0.0))
        self._step = _FIRST_STEP
        self._least_cycles = 0.0

    def of(self, q: int) -> Heavy:
        return Heavy(*self._sums[q], float(min(comb(self.threshold, q), LARGEST)))

    def lower_threshold(self, qs: list[int], cycles: float) -> None:
        """Go down in steps, until `cycles` are spent. It stays above every q that is still wanted."""
        while self.threshold > qs[-1] + 1 and cycles > self._least_cycles:
            lower = self.threshold - max(1, int((self.threshold - qs[-1]) * self._step))
            found = self._sampling.every_heavy_set(qs, lower, cycles)
            if found is None:
                self._step /= 2
                return
            self.threshold, self._least_cycles = lower, found.cycles
            self._sums = {q: (each.heavy_sets[0], each.heavy[0]) for q, each in found.cells.items()}
            cycles -= found.cycles
