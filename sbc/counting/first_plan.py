"""Counts a stripe as release 1.0.0 cut it, for the checkpoints that it left. Nothing else needs this.

Its stripes took turns at the pivots of one level of its search, so what they hold depends on the
order in which that search listed rows. This file repeats that order, and must never change. What lies
under a pivot is counted by today's engine.
"""

from collections import Counter
from itertools import count
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.counting.passes import SizePair
from sbc.counting.prune import AnchoredGraph
from sbc.graph.adjacency import Adjacency, starts_of

Numbers = NDArray[np.int64]


class _Level(NamedTuple):
    """A matrix with its rows in the old order, which begins with those that were set aside as free."""

    matrix: AnchoredGraph
    is_dense: bool
    free: int


class FirstPlanCounter:
    def __init__(
        self,
        graph: AnchoredGraph,
        sizes: tuple[int, ...],
        others: tuple[int, ...],
        stop: bytearray,
        instruction_set: str,
    ) -> None:
        self._graph, self._sizes, self._others = graph, sizes, others
        self._stop, self._instruction_set = stop, instruction_set
        self._counts: Counter[SizePair] = Counter()

    def take(self) -> Counter[SizePair]:
        counts, self._counts = self._counts, Counter()
        return counts

    def count(self, anchor: int, stripe: int, stripes: int) -> None:
        picks, tickets = self._sizes[-1] - 1, count()
        top = _level_under(self._graph, anchor, self._others[0], picks, None)
        deals_below = picks > 3 and top.matrix.rows.size < 8 * stripes

        def walk(level: _Level, taken: int) -> None:
            """Stripe 0 also had the sets that end at or above the level that was dealt."""
            if stripe == 0:
                self._add_without_pivot(level, taken)
            first = max(level.free, self._sizes[0] - taken - 1, 1 - level.free)
            pivots = range(first, level.matrix.rows.size)
            if taken == 1 + deals_below:
                self._add_under(
                    [at for at in pivots if next(tickets) % stripes == stripe], level, taken
                )
                return
            for pivot in pivots:
                if not self._stop[0]:
                    walk(
                        _level_under(level.matrix, pivot, self._others[0], picks - 1, level),
                        taken + 1,
                    )

        walk(top, 1)

    def _add_without_pivot(self, level: _Level, taken: int) -> None:
        """The sets of one row, and those of free rows alone."""
        lengths = Counter(level.matrix.rows.degrees().tolist())
        for size in (size for size in self._sizes if size > taken):
            sets = (
                lengths
                if size == taken + 1
                else {level.matrix.columns.size: comb(level.free, size - taken)}
            )
            for other in self._others:
                self._counts[size, other] += sum(
                    n * comb(shared, other) for shared, n in sets.items()
                )

    def _add_under(self, pivots: list[int], level: _Level, taken: int) -> None:
        sizes = tuple(size - taken for size in self._sizes if size - taken > 1)
        counter = fast.Counter(level.matrix, sizes, self._others, self._stop, self._instruction_set)
        counter.count(np.array(pivots, np.uint32))
        for (size, other), found in counter.take().items():
            self._counts[size + taken, other] += found


def _level_under(
    graph: AnchoredGraph, pivot: int, fewest: int, picks: int, above: _Level | None
) -> _Level:
    own = graph.rows.entries[graph.rows.starts[pivot] : graph.rows.starts[pivot + 1]].astype(
        np.int64
    )
    starts, heights = (
        graph.columns.starts[own >> 1],
        graph.columns.degrees()[own >> 1].astype(np.int64),
    )
    columns = np.repeat(np.arange(len(own)), heights)
    places = np.arange(len(columns)) + (starts - (np.cumsum(heights) - heights))[columns]
    keys = graph.columns.entries[places] ^ own[columns] & 1
    keys, columns = keys[keys < 2 * pivot], columns[keys < 2 * pivot]
    lengths = np.bincount(keys, minlength=2 * pivot)
    from_bits = bool(above and above.is_dense)
    halves = np.flatnonzero(lengths >= fewest)
    if not from_bits:
        halves = _in_order_found(halves, keys, columns, np.minimum(heights, pivot), pivot, fewest)
    halves = halves[np.argsort(-lengths[halves], kind="stable")]
    row_of = np.full(2 * pivot, -1)
    row_of[halves] = np.arange(len(halves))
    rows, columns = row_of[keys][row_of[keys] >= 0], columns[row_of[keys] >= 0]
    width = len(own)
    if not from_bits and len(rows) <= 16 * width:
        used, columns = np.unique(columns, return_inverse=True)
        width = len(used)
    matrix = AnchoredGraph(
        _lists(rows, columns, len(halves), width), _lists(columns, rows, width, len(halves))
    )
    is_dense = from_bits or _was_dense(matrix)
    return _Level(matrix, is_dense, int((lengths[halves] == width).sum()) if is_dense else 0)


def _in_order_found(
    halves: Numbers, keys: Numbers, columns: Numbers, reaches: Numbers, pivot: int, fewest: int
) -> Numbers:
    """Some first columns, the hubs, were passed over. Halves came by key, or as they grew long enough."""
    whole = most = rest = int(reaches.sum())
    hubs = 0
    for column, reach in enumerate(reaches[: fewest - 1].tolist()):
        rest -= reach
        if reach > (1 if column + 2 < fewest else 32) * rest:
            hubs, most = column + 1, rest
    if 32 * hubs * (np.bincount(keys[columns >= hubs]) >= fewest - hubs).sum() > 2 * (whole - most):
        hubs, most = 0, whole
    if -(-(2 * pivot + 1) // 64) * 64 < 8 * most:
        return halves
    scanned = keys[columns >= hubs]
    by_key = np.argsort(scanned, kind="stable")
    found_at = by_key[np.searchsorted(scanned[by_key], halves) + fewest - hubs - 1]
    return halves[np.argsort(found_at)]


def _was_dense(matrix: AnchoredGraph) -> bool:
    rows, entries, words = matrix.rows.size, len(matrix.rows.entries), -(-matrix.columns.size // 64)
    heights = matrix.columns.degrees().astype(np.int64)
    by_lists = 100 * rows + 30 * entries + 7 * int((heights * (heights - 1) // 2).sum())
    by_bits = 3 * entries + rows * words + rows * (60 + rows / 2 * (2 + 3 * words))
    return 8 * rows * words <= 32 << 20 and by_bits <= by_lists


def _lists(owners: Numbers, neighbours: Numbers, size: int, width: int) -> Adjacency:
    starts = starts_of(np.bincount(owners, minlength=size).astype(np.uint32))
    return Adjacency(
        starts, (2 * neighbours[np.lexsort((neighbours, owners))]).astype(np.uint32), width
    )
