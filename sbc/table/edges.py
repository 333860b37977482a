"""Edges as they were given, before their signs and repeats are settled."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.errors import Evidence, InputError
from sbc.table.column import Column

# An entry of the adjacency lists and a cursor into them must both fit 32 bits.
MAX_VERTICES = 1_000_000_000
MAX_EDGES = 2_000_000_000

ValueKind = Literal["edges", "ratings", "matrix"]
"""Where values stand. Ratings are never signs as they are, and a matrix has cells for no edge."""

Place = Callable[[int], str]
"""Says where a row stands in the input, such as `line 3`."""


class Edges(NamedTuple):
    left: Column
    right: Column
    values: Column | None
    place: Place
    kind: ValueKind = "edges"
    times: Column | None = None
    """The column of --latest."""
    has_sides: bool = True
    """Otherwise a question about them is open, and only the values mean anything."""
    is_grid: bool = False
    """Whether the rows of a table are the left side, and its columns the right."""
    numbered: Collection[str] = ()
    """The sides whose names are our own numbers, which --missing must spare."""
    evidence: Evidence = ()
    other_key: Mapping[str, str] = {}
    """The table's columns, and the flag that picks others, for when many pairs are repeated."""

    def take(self, rows: NDArray[Any]) -> "Edges":
        place = self.place
        return self._replace(
            left=self.left.take(rows),
            right=self.right.take(rows),
            values=self.values and self.values.take(rows),
            times=self.times and self.times.take(rows),
            place=lambda row: place(
                int(np.flatnonzero(rows)[row] if rows.dtype == bool else rows[row])
            ),
        )


def check_limits(left: int, right: int, edges: int, source: str) -> None:
    for amount, most, what in (
        (max(left, right), MAX_VERTICES, "vertices on a side"),
        (edges, MAX_EDGES, "edges"),
    ):
        if amount > most:
            raise InputError(
                f"{source} {amount:,} {what}, and the limit is {most:,}. "
                "Check the input, or count a part of it."
            )


def can_hold_biclique(left: Column, right: Column) -> bool:
    """Even a (2,2)-biclique needs two vertices on each side that have two neighbours."""
    return any(
        _have_two_neighbours(left, right, rows) and _have_two_neighbours(right, left, rows)
        for rows in (slice(100_000), slice(None))  # the first rows mostly settle it
    )


def _have_two_neighbours(side: Column, other: Column, rows: slice) -> bool:
    vertices, neighbours = side.rows[rows], other.rows[rows]
    one_neighbour = np.empty(len(side.labels), np.uint32)
    one_neighbour[vertices] = neighbours
    found = vertices[one_neighbour[vertices] != neighbours]
    return bool(len(found) and (found != found[0]).any())
