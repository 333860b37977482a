"""How one pass over a graph is cut into numbered pieces of work."""

from collections.abc import Sequence
from typing import NamedTuple

from sbc.counting.core import Side

Cell = tuple[int, int]
"""A size (p, q)."""


class Layout(NamedTuple):
    """One pass: `size` vertices of the anchor side, against each of `others` on the other side.

    The first pieces are the stripes of the anchors in `heavy`, as (anchor, stripes). The other
    anchors are dealt out in turn to `slices` more pieces, so that all hold about the same work.
    """

    side: Side
    size: int
    others: tuple[int, ...]
    slices: int
    heavy: tuple[tuple[int, int], ...] = ()

    @property
    def pieces(self) -> int:
        return self.slices + sum(stripes for _, stripes in self.heavy)

    def cell(self, other: int) -> Cell:
        return (self.size, other) if self.side == "left" else (other, self.size)


def facing(side: Side, ps: Sequence[int], qs: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
    """The sizes on the anchor side, and those on the other."""
    return (ps, qs) if side == "left" else (qs, ps)
