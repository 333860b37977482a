"""Forecasts a pass of the fast engine, and cuts it into pieces.

Every choice rests on counted operations, never on the clock or the CPU, so a graph has one plan.
Sums go through `math.fsum`, whose result does not depend on the order of a vectorized loop.
"""

from collections.abc import Sequence
from math import ceil, fsum, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.adjacency import Adjacency, Indices
from sbc.counting.core import Anchored, Core, Side
from sbc.counting.layout import Layout

_FEWEST_SAMPLES, _MOST_SAMPLES = 6, 96
_PATHS = 16
_BATCH = 4

# A piece is 1/2048 of its pass, kept between about 2 ms and 0.1 s while there are not too many.
_PIECES, _MOST_PIECES, _FEWEST_SLICES = 2048, 1 << 17, 256
_TINY_PIECE, _SHORTEST_PIECE, _LONGEST_PIECE = 5e5, 5e6, 2.5e8
# Each stripe gathers its anchor's matrix again, and so does a forecast.
_WORK_PER_GATHER = 40


class Expected(NamedTuple):
    """The cycles of a whole pass, and the part of them spent on gathering matrices."""

    cycles: float
    gathering: float


def expect(graph: Anchored, size: int, other: int, stop: bytearray, most: float = inf) -> Expected:
    """Forecast a pass from a sample of its anchors. Gives up once it is past `most` cycles."""
    anchors, weights = _sample(graph.rows)
    expected = Expected(0.0, 0.0)
    for first in range(0, len(anchors), _BATCH):
        batch = slice(first, first + _BATCH)
        cycles, gathering = fast.forecast(graph, size, other, anchors[batch], _PATHS, stop)
        expected = Expected(
            expected.cycles + fsum(cycles * weights[batch]),
            expected.gathering + fsum(gathering * weights[batch]),
        )
        if expected.cycles > most:
            break
    return expected


def _sample(rows: Adjacency) -> tuple[Indices, NDArray[np.float64]]:
    """One anchor from each stretch of ranks, lightest first, with the weight that it stands for.

    Stretches hold equal numbers of edges, and are cut finer among the heaviest anchors.
    """
    stretches = min(rows.size // 24, len(rows.entries) // 6000, _MOST_SAMPLES)
    stretches = max(stretches, _FEWEST_SAMPLES)
    marks = (np.arange(1, stretches + 1) * len(rows.entries) // stretches).astype(np.uint32)
    ends = np.searchsorted(rows.starts, marks).tolist()
    finer = [ends[0] >> halvings for halvings in range(1, 32) if ends[0] >> halvings >= 8]
    bounds = np.array(sorted({0, *finer, *ends}))
    anchors = (bounds[:-1] + bounds[1:]) // 2
    weights = np.diff(rows.starts[bounds]) / (rows.starts[anchors + 1] - rows.starts[anchors])
    return anchors[::-1].astype(np.uint32), weights[::-1]


def cut(
    core: Core,
    side: Side,
    sizes: Sequence[int],
    others: Sequence[int],
    expected: Expected,
    stop: bytearray,
) -> Layout:
    """Cut a pass into pieces. Where the search dwarfs the gathering, heavy anchors are split."""
    graph, size = core.anchored(side), sizes[-1]
    whole, heavy = expected.cycles, []
    piece = _piece_cycles(whole)
    if size >= 4 and whole > 20 * _SHORTEST_PIECE and whole > _WORK_PER_GATHER * expected.gathering:
        anchors: Indices = np.arange(graph.rows.size, dtype=np.uint32)
        paths = int(min(max(whole / expected.gathering / 100, 4), 1024))
        cycles, gathering = fast.forecast(graph, size, others[0], anchors, paths, stop)
        piece = _piece_cycles(fsum(cycles))
        stripes = np.ceil(cycles / np.maximum(piece, _WORK_PER_GATHER * gathering))
        heavy = [(int(anchor), int(stripes[anchor])) for anchor in np.flatnonzero(stripes > 1)]
        whole = fsum(cycles[stripes <= 1])
    # A forecast can be far too low, so there are many slices unless they would be tiny.
    slices = max(ceil(whole / piece), min(ceil(whole / _TINY_PIECE), _FEWEST_SLICES))
    slices = min(slices, graph.rows.size - len(heavy))
    return Layout(side, tuple(sizes), tuple(others), slices, tuple(heavy))


def _piece_cycles(total: float) -> float:
    return max(min(total / _PIECES, _LONGEST_PIECE), _SHORTEST_PIECE, total / _MOST_PIECES)
