"""Removes the vertices that have too few edges to be in a biclique, and ranks the others.

To rank a side is to number its vertices by falling degree, so that vertex 0 has the most edges.
"""

from collections.abc import Iterable
from functools import partial, reduce
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from sbc._native import adjacency as native
from sbc.common.run_control import each_on_a_thread
from sbc.graph.adjacency import Adjacency, Indices, starts_of

Side = Literal["left", "right"]

# The last rounds of peeling cost a pass each and remove almost nothing.
_WORTHWHILE_SHARE = 0.1
# Each thread takes a part of the lists, and keeps a count for every neighbour.
_SMALLEST_PART, _MOST_PARTS = 1 << 17, 16


class AnchoredGraph(NamedTuple):
    """A ranked graph with its anchor side as rows."""

    rows: Adjacency
    columns: Adjacency


class PrunedGraph(NamedTuple):
    """A ranked graph from both sides, and each vertex's number in the graph that it came from."""

    left: Adjacency
    right: Adjacency
    left_ids: Indices
    right_ids: Indices

    @property
    def smaller_side(self) -> Side:
        return "left" if self.left.size <= self.right.size else "right"

    def anchored(self, side: Side) -> AnchoredGraph:
        if side == "left":
            return AnchoredGraph(self.left, self.right)
        return AnchoredGraph(self.right, self.left)


def opposite(side: Side) -> Side:
    return "right" if side == "left" else "left"


def prune(
    lists: Adjacency, p: int, q: int, *, unsigned: bool = False, threads: int = 1
) -> PrunedGraph:
    """Peel off left vertices of degree under q and right ones under p, then rank the rest.

    Peeling stops when it no longer pays, so a few such vertices may remain. The result does not
    depend on `threads`.
    """
    bounds = _parts(lists.starts, lists.width, threads)
    parts = each_on_a_thread(lambda rows: native.select(lists, *rows, q), pairwise(bounds))
    column_degrees = reduce(
        np.add, each_on_a_thread(partial(native.count_column_degrees, lists), parts)
    )
    peeled = _Peeled(lists, parts, column_degrees)
    peeled.peel(p, q, unsigned)
    while (
        peeled.column_degrees[peeled.column_degrees < p].sum()
        > _WORTHWHILE_SHARE * peeled.column_degrees.sum()
    ):
        peeled.peel(p, q, unsigned)
    left_order, right_order = native.rank(peeled.degrees), native.rank(peeled.column_degrees)
    left_ids, right_ids = peeled.left_ids.take(left_order), peeled.right_ids.take(right_order)
    left_starts = starts_of(peeled.degrees.take(left_order))
    right_starts = starts_of(peeled.column_degrees.take(right_order))

    cursors = np.empty_like(peeled.column_degrees)
    cursors[right_order] = right_starts[:-1]
    entries = _transpose(peeled.lists, left_order, left_starts, cursors, threads)
    right = Adjacency(right_starts, entries, len(left_order))
    del peeled
    in_order = np.arange(right.size, dtype=np.uint32)
    entries = _transpose(right, in_order, right_starts, left_starts[:-1].copy(), threads)
    return PrunedGraph(Adjacency(left_starts, entries, right.size), right, left_ids, right_ids)


class _Peeled:
    """Lists in parts that are peeled side by side. A list of degree 0 spans the gap after each."""

    degrees: Indices
    left_ids: Indices
    right_ids: Indices

    def __init__(self, lists: Adjacency, parts: list[Indices], column_degrees: Indices) -> None:
        self.lists, self._parts, self.column_degrees = lists, parts, column_degrees
        self._is_original = True

    def peel(self, p: int, q: int, unsigned: bool) -> None:
        survivors = native.Survivors(self.column_degrees, p)
        entries = np.empty_like(self.lists.entries)
        results = each_on_a_thread(
            lambda rows: survivors.peel(self.lists, rows, q, not unsigned, entries), self._parts
        )
        kept, starts, lost = zip(*results, strict=True)
        self.lists = Adjacency(np.concatenate(starts), entries, len(survivors.ids))
        self.degrees = _joined(np.diff(part) for part in starts)
        self.column_degrees = reduce(np.subtract, lost, self.column_degrees.take(survivors.ids))
        bounds = accumulate(map(len, starts), initial=0)
        self._parts = [
            np.arange(first, end - 1, dtype=np.uint32) for first, end in pairwise(bounds)
        ]
        if self._is_original:
            self.left_ids, self.right_ids, self._is_original = _joined(kept), survivors.ids, False
        else:
            self.left_ids = self.left_ids.take(_joined(kept))
            self.right_ids = self.right_ids.take(survivors.ids)


def _joined(parts: Iterable[Indices]) -> Indices:
    gap = np.zeros(1, np.uint32)
    return np.concatenate([piece for part in parts for piece in (part, gap)])


def _parts(starts: Indices, width: int, threads: int) -> list[int]:
    """The bounds of stretches of lists with about equal numbers of entries."""
    entries = int(starts[-1])
    count = max(1, min(threads, _MOST_PARTS, entries // max(_SMALLEST_PART, width // 2)))
    marks = np.array([entries * part // count for part in range(count)], np.uint32)
    return [*np.searchsorted(starts, marks).tolist(), len(starts) - 1]


def _transpose(
    lists: Adjacency, order: Indices, starts: Indices, cursors: Indices, threads: int
) -> Indices:
    """The entries of the transpose, where each neighbour's list begins at its cursor.

    The lists are taken in `order`, and would have `starts` if they were stored so.
    """
    bounds = _parts(starts, lists.width, threads)
    parts = [order[first:end] for first, end in pairwise(bounds)]
    column_degrees = each_on_a_thread(partial(native.count_column_degrees, lists), parts[:-1])
    own_cursors = list(accumulate(column_degrees, initial=cursors))  # before any part moves its own
    entries = np.empty(starts[-1], np.uint32)
    each_on_a_thread(
        lambda job: native.scatter(lists, *job, entries),
        zip(parts, bounds[:-1], own_cursors, strict=True),
    )
    return entries
