"""Adjacency lists in two arrays: the form in which native code sees a graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import adjacency as native

Indices = NDArray[np.uint32]


class Adjacency(NamedTuple):
    """List i is entries[starts[i]:starts[i + 1]], in rising order.

    An entry is 2 * neighbour + (1 if the edge is negative). Neighbours are below `width`.
    """

    starts: Indices
    entries: Indices
    width: int

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def degrees(self) -> Indices:
        return np.diff(self.starts)

    def column_degrees(self) -> Indices:
        """How many lists each neighbour is in: the degrees of the other side."""
        return native.count_column_degrees(self, native.select(self, 0, self.size, 1))

    def owners(self) -> Indices:
        """The list that each entry belongs to."""
        return np.repeat(np.arange(self.size, dtype=np.uint32), self.degrees())

    def unsigned(self) -> "Adjacency":
        """A copy in which every edge is positive."""
        return self._replace(entries=self.entries & ~np.uint32(1))

    def checksum(self) -> str:
        """SHA-256 of the edges and their signs, as numbered here."""
        import hashlib

        digest = hashlib.sha256(f"{self.size} {self.width}".encode())
        for array in (self.starts, self.entries):
            digest.update(array.astype("<u4", copy=False).data)
        return digest.hexdigest()


def edge_keys(left: NDArray[np.integer], right: NDArray[np.integer]) -> NDArray[np.int64]:
    """A number for each edge. They rise in the order of the entries."""
    return left.astype(np.int64) << 32 | right


def starts_of(degrees: Indices) -> Indices:
    starts = np.zeros(len(degrees) + 1, np.uint32)
    np.cumsum(degrees, dtype=np.uint32, out=starts[1:])
    return starts
