"""Cuts a graph down to what can hold a biclique, and numbers both sides by falling degree."""

from typing import Literal, NamedTuple

import numpy as np

from sbc._native import adjacency as native
from sbc.adjacency import Adjacency, Indices, starts_of

Side = Literal["left", "right"]

# The last rounds of peeling cost a pass each and remove almost nothing.
_WORTHWHILE_SHARE = 0.1
_WITH_SIGN, _WITHOUT_SIGN = 0xFFFFFFFF, 0xFFFFFFFE


class Anchored(NamedTuple):
    """A ranked graph with its anchor side as rows."""

    rows: Adjacency
    columns: Adjacency


class Core(NamedTuple):
    """A ranked graph, and each vertex's number in the graph that it came from."""

    left: Adjacency
    right: Adjacency
    left_ids: Indices
    right_ids: Indices

    @property
    def smaller_side(self) -> Side:
        return "left" if self.left.size <= self.right.size else "right"

    def anchored(self, side: Side) -> Anchored:
        if side == "left":
            return Anchored(self.left, self.right)
        return Anchored(self.right, self.left)


def opposite(side: Side) -> Side:
    return "right" if side == "left" else "left"


def find_core(lists: Adjacency, p: int, q: int, *, unsigned: bool = False) -> Core:
    """Peel off left vertices of degree under q and right ones under p, then rank the rest.

    Peeling stops when it no longer pays, so a few such vertices may remain.
    """
    heights = native.count_heights(lists, q)
    left_ids = None
    while True:
        alive = heights >= p
        heights *= alive
        bits = np.packbits(alive, bitorder="little")
        mask = _WITHOUT_SIGN if unsigned else _WITH_SIGN
        kept, starts, entries = native.peel(lists, heights, bits, q, mask)
        lists = Adjacency(starts, entries, lists.width)
        left_ids = kept if left_ids is None else left_ids[kept]
        doomed = (heights * (heights < p)).sum()
        if doomed <= _WORTHWHILE_SHARE * len(entries):
            break
    degrees = lists.degrees()
    left_order, right_ids = native.rank(degrees), native.rank(heights)
    right = _transpose(lists, left_order, heights, right_ids)
    del lists, entries
    in_order = np.arange(right.size, dtype=np.uint32)
    left = _transpose(right, in_order, degrees[left_order], None)
    return Core(left, right, left_ids[left_order], right_ids)


def _transpose(
    lists: Adjacency, order: Indices, heights: Indices, new_order: Indices | None
) -> Adjacency:
    """Transpose the lists, taken in `order`, into lists that come in `new_order`."""
    chosen = slice(None) if new_order is None else new_order
    starts = starts_of(heights[chosen])
    cursors = np.empty_like(heights)
    cursors[chosen] = starts[:-1]
    entries = np.empty_like(lists.entries)
    native.scatter(lists, order, cursors, entries)
    return Adjacency(starts, entries, len(order))
