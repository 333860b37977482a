"""A pass, which is one run through all anchors of one side, and how it is cut into pieces."""

from bisect import bisect_right
from itertools import accumulate, product
from typing import NamedTuple, TypeVar

import numpy as np

from sbc.counting.prune import Side
from sbc.graph.adjacency import Indices

T = TypeVar("T")

SizePair = tuple[int, int]
"""The size (p, q) of a biclique."""


class SplitAnchor(NamedTuple):
    """An anchor that is too much work for one piece. The engine's interface.hpp defines its stripes."""

    anchor: int
    seconds: int
    """The number of shares into which its second vertices are dealt."""
    thirds: int | None = None
    """The same for its third vertices. The stripes of plan 1 have none: see first_plan.py."""

    @property
    def stripes(self) -> int:
        return self.seconds * (self.thirds or 1)


class Pass(NamedTuple):
    """Counts each of `sizes` on the anchor side against each of `others` on the other side."""

    side: Side
    sizes: tuple[int, ...]
    others: tuple[int, ...]
    slices: int
    """The number of pieces that hold whole anchors."""
    split_anchors: tuple[SplitAnchor, ...] = ()

    @property
    def size(self) -> int:
        """The largest size on the anchor side, which is how deep the search goes."""
        return self.sizes[-1]

    @property
    def size_pairs(self) -> list[SizePair]:
        return [swap_if_right(self.side, *each) for each in product(self.sizes, self.others)]

    @property
    def pieces(self) -> int:
        return self.slices + sum(split.stripes for split in self.split_anchors)


class Stripe(NamedTuple):
    """One of the parts into which a single anchor's work is split."""

    split: SplitAnchor
    number: int


class Pieces:
    """Says what each numbered piece of a pass holds.

    The stripes of the split anchors come first. The other anchors are dealt out to the slices in
    turn, like cards, so that every slice holds about the same work.
    """

    def __init__(self, one_pass: Pass, anchors: int) -> None:
        self._split, self._slices = one_pass.split_anchors, one_pass.slices
        self._firsts = [0, *accumulate(split.stripes for split in self._split)]
        self._whole = np.arange(anchors, dtype=np.uint32)
        if self._split:
            self._whole = np.delete(self._whole, [split.anchor for split in self._split])

    def __getitem__(self, piece: int) -> Stripe | Indices:
        if piece >= self._firsts[-1]:
            return self._whole[piece - self._firsts[-1] :: self._slices]
        index = bisect_right(self._firsts, piece) - 1
        return Stripe(self._split[index], piece - self._firsts[index])


def swap_if_right(side: Side, left: T, right: T) -> tuple[T, T]:
    """Turns (left, right) into (anchor side, other side), and back again."""
    return (left, right) if side == "left" else (right, left)
