"""Turns "the bicliques that hold these vertices" into smaller problems with no such condition.

Given required columns, flip each row to be positive on the first of them. Rows of one biclique
then have equal signs in every column. So rows fall into classes by their signs on the required
columns, and every other column splits into a positive and a negative half. What is left of a
biclique is an all-ones block of one class, in the halves that each required row has.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import adjacency as native
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import Side
from sbc.errors import InputError, quoted, suggestion
from sbc.graph.adjacency import Adjacency
from sbc.table.labels import Labels, TextLabels, tidy

Ids = NDArray[np.integer]
_MOST_COMPARED = 200_000


class Subproblem(NamedTuple):
    """A graph whose vertices stand for those in `left` and `right`. Some may have no edge."""

    lists: Adjacency
    left: Ids
    right: Ids


def find_vertices(names: Any, labels: Labels, side: Side, other: Labels) -> list[int]:
    """The vertices of one name, or of several. A tuple that is a label is one name."""
    is_one = isinstance(names, str | bytes) or not isinstance(names, Iterable)
    if names is None or (isinstance(names, list) and not names):
        return []
    known = labels.all()
    if is_one or (isinstance(names, tuple) and names in known):
        names = [names]
    found = set()
    for name in names:
        wanted = tidy(str(name)) if isinstance(labels, TextLabels) else name
        if wanted not in known:
            hint = suggestion(str(name), map(str, known[:_MOST_COMPARED]))
            hint += " That name is on the other side." if wanted in other.all() else ""
            remedy = hint or f" sbc local --per {side} lists the names."
            raise InputError(f"There is no {side} vertex {quoted(name)}.{remedy}")
        found.add(known.index(wanted))
    return sorted(found)


def subproblems(lists: Adjacency, lefts: list[int], rights: list[int]) -> Iterator[Subproblem]:
    if not lefts and not rights:
        yield Subproblem(lists, np.arange(lists.size), np.arange(lists.width))
        return
    side: Side = "left" if rights else "right"  # whose vertices are the rows
    rows, columns = swap_if_right(side, lists.owners(), lists.entries >> 1)
    required_rows, required_columns = swap_if_right(side, lefts, rights)
    signs = (lists.entries & 1).astype(np.int8)
    patterns = np.full(
        (swap_if_right(side, lists.size, lists.width)[0], len(required_columns)), -1, np.int8
    )
    for place, column in enumerate(required_columns):
        patterns[rows[columns == column], place] = signs[columns == column]
    complete = patterns.min(axis=1) >= 0
    kept = complete[rows] & ~np.isin(columns, required_columns)
    rows, halves = rows[kept], 2 * columns[kept] + (signs[kept] ^ patterns[rows[kept], 0])
    for members in _classes(patterns, np.flatnonzero(complete)):
        if np.isin(required_rows, members).all():
            row_ids = np.setdiff1d(members, required_rows)
            half_ids = np.unique(halves[np.isin(rows, members)])
            for row in required_rows:
                half_ids = np.intersect1d(half_ids, halves[rows == row])
            inside = np.isin(rows, row_ids) & np.isin(halves, half_ids)
            ends = np.searchsorted(row_ids, rows[inside]), np.searchsorted(half_ids, halves[inside])
            yield _problem(swap_if_right(side, *ends), *swap_if_right(side, row_ids, half_ids // 2))


def _classes(patterns: NDArray[np.int8], rows: Ids) -> Iterable[Ids]:
    flipped = patterns[rows] ^ patterns[rows, :1]
    return (rows[(flipped == kind).all(axis=1)] for kind in np.unique(flipped, axis=0))


def _problem(ends: tuple[Ids, Ids], left: Ids, right: Ids) -> Subproblem:
    lefts, rights = (side.astype(np.uint32) for side in ends)
    starts, entries, *_ = native.assemble(lefts, rights, np.zeros(len(lefts), np.uint8), len(left))
    return Subproblem(Adjacency(starts, entries, len(right)), left, right)
