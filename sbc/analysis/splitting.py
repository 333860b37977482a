"""Searches for the two camps with the fewest errors, on the real signs and on shuffled ones."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import two_camps
from sbc.common import random_bits
from sbc.common.run_control import RunControl
from sbc.counting.prune import prune
from sbc.graph.adjacency import Adjacency, Indices

Sides = NDArray[np.uint8]
"""Each left vertex's camp, as 0 or 1."""

_STARTS = 4
# Each start may look at this many edges, and makes at most so many shakes.
_EFFORT, _MOST_SHAKES = 120_000_000, 400
_MOST_SWEEPS = 150
_MOST_SHUFFLES, _SHUFFLED_EDGES = 19, 600_000


class Split(NamedTuple):
    sides: Sides
    components: Indices
    """For each left vertex, a number that it shares with those that edges connect it to."""
    chance_errors: list[int]
    """Those of the same search, with each right vertex's signs dealt out anew over its edges."""


def errors_by_column(lists: Adjacency, sides: Sides) -> NDArray[np.int64]:
    votes = two_camps.votes(lists, sides)
    minorities = np.minimum(votes[:, :, 0], votes[:, :, 1]).astype(np.int64)
    errors: NDArray[np.int64] = minorities[:, 0] + minorities[:, 1]
    return errors


def best_split(lists: Adjacency, seed: int, control: RunControl) -> Split:
    """Each component takes the start that served it best."""
    edges = len(lists.entries)
    if not edges:
        return Split(np.zeros(0, np.uint8), np.zeros(0, np.uint32), [0])
    rows, columns, left_ids, _ = control.call(lambda: prune(lists, 1, 1, threads=control.threads))
    roots = control.call(lambda: two_camps.components(rows))
    column_roots = roots[columns.entries[columns.starts[:-1]] >> 1]
    searches = 1 + max(1, min(_MOST_SHUFFLES, _SHUFFLED_EDGES // edges))
    effort = min(_EFFORT, _MOST_SWEEPS * max(edges, 2_000))

    def make_worker() -> Callable[[int], tuple[Sides, NDArray[np.float64]]]:
        def start(piece: int) -> tuple[Sides, NDArray[np.float64]]:
            search, number = divmod(piece, _STARTS)
            shuffle, *starts = random_bits.stream(seed, search, 1 + _STARTS).tolist()
            own = rows
            if search:
                own = rows._replace(entries=two_camps.shuffled_within_columns(rows, shuffle))
            split = two_camps.Split(own, columns, control.stop)
            sides = split.search(starts[number], effort, _MOST_SHAKES)
            errors = np.bincount(column_roots, errors_by_column(own, sides), rows.size)
            return sides, errors.astype(np.float64)

        return start

    found: dict[int, tuple[Sides, NDArray[np.float64]]] = {}
    control.share_out(searches * _STARTS, make_worker, found)
    sides, errors = map(np.array, zip(*(found[piece] for piece in sorted(found)), strict=True))
    errors = errors.reshape(searches, _STARTS, rows.size)
    best = sides[errors[0].argmin(axis=0)[roots], np.arange(rows.size)]
    places = np.argsort(left_ids)
    return Split(best[places], roots[places], [int(n) for n in errors[1:].min(axis=1).sum(axis=1)])
