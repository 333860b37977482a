"""Forecasts how much work a pass of the fast engine is, and cuts it into pieces.

The forecast counts operations and never looks at the clock or the CPU, so a graph gets the same
plan on every machine. Sums use `math.fsum`, whose result does not depend on the order of a loop.
"""

from collections.abc import Sequence
from math import ceil, fsum, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.counting.passes import Pass, SplitAnchor
from sbc.counting.prune import AnchoredGraph, PrunedGraph, Side
from sbc.graph.adjacency import Adjacency, Indices

_FEWEST_SAMPLES, _MOST_SAMPLES = 6, 96
_PATHS = 16
_MOST_PATHS = 30_000  # for all anchors together, which keeps the planning to about a second
_BATCH = 4

# A piece is 1/2048 of its pass, kept between about 2 ms and 0.1 s while there are not too many.
_PIECES, _MOST_PIECES, _FEWEST_SLICES = 2048, 1 << 17, 256
_TINY_PIECE, _SHORTEST_PIECE, _LONGEST_PIECE = 5e5, 5e6, 2.5e8
# Each stripe gathers its anchor's matrix again, and so does a forecast.
_WORK_PER_GATHER = 120
# A stripe cannot turn its anchor's matrix, so an anchor is split only if it is far longer than a piece.
_LONGEST_ANCHOR = 2e9
_VERTICES_PER_SHARE = 4


class Forecast(NamedTuple):
    """The cycles of a whole pass, and the part of them spent on gathering matrices."""

    cycles: float
    gathering: float


def expect(
    graph: AnchoredGraph,
    size: int,
    other: int,
    stop: bytearray,
    most: float = inf,
    kernel: str = "cheapest",
) -> Forecast:
    """Forecast a pass from a sample of its anchors. Gives up once it is past `most` cycles."""
    anchors, weights = _sample(graph.rows)
    expected = Forecast(0.0, 0.0)
    for first in range(0, len(anchors), _BATCH):
        batch = slice(first, first + _BATCH)
        cycles, gathering = fast.forecast(graph, size, other, anchors[batch], _PATHS, stop, kernel)
        expected = Forecast(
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
    pruned: PrunedGraph,
    side: Side,
    sizes: Sequence[int],
    others: Sequence[int],
    expected: Forecast,
    stop: bytearray,
    slowdown: float = 1.0,
) -> Pass:
    """Cut a pass into pieces. Heavy anchors are split, if gathering them again costs little.

    `slowdown` is how many times as long the work takes as a count of the same pieces.
    """
    graph, size = pruned.anchored(side), sizes[-1]
    whole, split_anchors = slowdown * expected.cycles, []
    piece = _piece_cycles(whole)
    per_gather = expected.cycles / (expected.gathering or 1)
    if size >= 4 and whole > 20 * _SHORTEST_PIECE and per_gather > _WORK_PER_GATHER:
        anchors: Indices = np.arange(graph.rows.size, dtype=np.uint32)
        paths = int(max(min(per_gather / 100, _MOST_PATHS / len(anchors), 1024), 4))
        cycles, gathering = fast.forecast(graph, size, others[0], anchors, paths, stop)
        cycles, gathering = slowdown * cycles, slowdown * gathering
        piece = _piece_cycles(fsum(cycles))
        longest = max(piece, min(fsum(cycles) / _FEWEST_SLICES, _LONGEST_ANCHOR))
        stripes = np.ceil(cycles / np.maximum(longest / 2, _WORK_PER_GATHER * gathering))
        stripes[cycles < 2 * longest] = 1
        split_anchors = [
            _split(int(anchor), int(stripes[anchor]), size)
            for anchor in np.flatnonzero(stripes > 1)
        ]
        whole = fsum(cycles[stripes <= 1])
    # A forecast can be far too low, so there are many slices unless they would be tiny.
    slices = max(ceil(whole / piece), min(ceil(whole / _TINY_PIECE), _FEWEST_SLICES))
    slices = min(slices, graph.rows.size - len(split_anchors))
    return Pass(side, tuple(sizes), tuple(others), slices, tuple(split_anchors))


def _split(anchor: int, stripes: int, size: int) -> SplitAnchor:
    """Second vertices differ widely in their work, so many stripes need third vertices too."""
    seconds = (
        min(stripes, max(1, anchor // _VERTICES_PER_SHARE))
        if size > 4
        else min(stripes, max(1, anchor))
    )
    return SplitAnchor(anchor, seconds, ceil(stripes / seconds) if size > 4 else 1)


def _piece_cycles(total: float) -> float:
    return max(min(total / _PIECES, _LONGEST_PIECE), _SHORTEST_PIECE, total / _MOST_PIECES)
