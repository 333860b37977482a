"""Counts, with nothing left to chance, the sets of rows that share the most columns.

When q is far above p, a few such sets can hold most of the count, and a sample would miss them.
They are cheap to find, since a high threshold prunes the search hard.
"""

from math import comb

from sbc.analysis.anchoring import Anchoring
from sbc.analysis.sampling import LARGEST, Sampling

_FIRST_STEP = 0.3


class HeavySets:
    """The sets that share `threshold` columns or more. At first there are none."""

    def __init__(self, anchored: Anchoring, sampling: Sampling) -> None:
        self._sampling, self._q = sampling, anchored.other
        self.threshold = int(anchored.graph.rows.degrees()[anchored.size - 1]) + 1
        self.sets = self.bicliques = 0.0
        self._step = _FIRST_STEP
        self._least_cycles = 0.0

    @property
    def lightest(self) -> float:
        """The bicliques of one set at the threshold. No light set has as many."""
        return float(min(comb(self.threshold, self._q), LARGEST))

    def lower_threshold(self, cycles: float) -> None:
        """Go down in steps, until `cycles` are spent."""
        while self.threshold > self._q + 1 and cycles > self._least_cycles:
            lower = self.threshold - max(1, int((self.threshold - self._q) * self._step))
            found = self._sampling.every_heavy_set(lower, cycles)
            if found is None:
                self._step /= 2
                return
            self.threshold, self.sets, self.bicliques = lower, found.heavy_sets[0], found.heavy[0]
            self._least_cycles = found.cycles
            cycles -= found.cycles
