"""How one pass over a graph is cut into numbered pieces of work."""

from typing import NamedTuple, TypeVar

from sbc.counting.core import Side

T = TypeVar("T")

Cell = tuple[int, int]
"""A size (p, q)."""


class Layout(NamedTuple):
    """One pass: each of `sizes` on the anchor side, against each of `others` on the other side.

    The first pieces are the stripes of the anchors in `heavy`, as (anchor, stripes). The other
    anchors are dealt out in turn to `slices` more pieces, so that all hold about the same work.
    """

    side: Side
    sizes: tuple[int, ...]
    others: tuple[int, ...]
    slices: int
    heavy: tuple[tuple[int, int], ...] = ()

    @property
    def size(self) -> int:
        """The largest, to which the search goes."""
        return self.sizes[-1]

    @property
    def pieces(self) -> int:
        return self.slices + sum(stripes for _, stripes in self.heavy)


def facing(side: Side, left: T, right: T) -> tuple[T, T]:
    """What belongs to the anchor side, and then what belongs to the other. Its own inverse."""
    return (left, right) if side == "left" else (right, left)
