"""Seeded graphs of exact sizes with heavy-tailed degrees: the stand-ins and the demo's graphs.

Only integer arithmetic decides an edge, so every machine makes the same graph.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.common.random_bits import Bits, scramble
from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.graph.signed_graph import SignedGraph, build_graph
from sbc.table.column import Column
from sbc.table.edges import Edges, check_limits
from sbc.table.labels import TextLabels
from sbc.table.options import SignRules


class Shape(NamedTuple):
    """Vertex i of a side is drawn with weight 1 / (i + offset), so a small offset makes hubs."""

    left: int
    right: int
    edges: int
    left_offset: int
    right_offset: int
    percent_positive: int
    seed: int = 1

    def scaled(self, scale: float) -> "Shape":
        """The same shape with fewer or more edges, and with its larger side to match."""
        shape = self._replace(edges=int(self.edges * scale))
        if self.left > self.right:
            return shape._replace(left=int(self.left * scale))
        return shape._replace(right=int(self.right * scale))


def generate(shape: Shape) -> SignedGraph:
    left, right, negative = generate_rows(shape)
    edges = Edges(
        Column(TextLabels.of(map(str, range(shape.left))), left.astype(np.uint32)),
        Column(TextLabels.of(map(str, range(shape.right))), right.astype(np.uint32)),
        Column(TextLabels.of(["1", "-1"]), negative.astype(np.uint32)),
        lambda row: f"edge {row}",
    )
    log = ReadLog()
    graph = build_graph(edges, SignRules(), log)
    log.facts["Sign rule"] = f"synthetic: {shape.percent_positive}% positive"
    return graph


def generate_rows(shape: Shape) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]:
    """Each edge's left vertex, right vertex and whether it is negative."""
    left, right, edges, left_offset, right_offset, percent_positive, seed = shape
    check_limits(left, right, edges, "The shape has")
    if min(shape[:5]) < 1 or not (left + right <= edges <= left * right // 2 and 0 <= seed < 2**20):
        raise InputError(
            f"No graph can be generated from {shape}. It needs positive sizes and offsets, "
            "left + right to left * right / 2 edges, and a seed under a million."
        )

    def noise(stream: int, size: int, start: int = 0) -> Bits:
        first = start + ((8 * seed + stream) << 40)
        return scramble(np.arange(first, first + size, dtype=np.uint64))

    # Every vertex gets one edge first, so that the sizes are exact.
    keys = np.concatenate(
        [
            np.arange(left) * right + _draw(right, right_offset, noise(0, left)),
            _draw(left, left_offset, noise(1, right)) * right + np.arange(right),
        ]
    )
    drawn = 0
    while len(keys) < edges or not drawn:
        lefts = _draw(left, left_offset, noise(2, edges, drawn))
        keys = np.append(keys, lefts * right + _draw(right, right_offset, noise(3, edges, drawn)))
        keys = keys[np.sort(np.unique(keys, return_index=True)[1])]
        drawn += edges
    lefts, rights = np.divmod(keys[:edges], right)
    # Ids are shuffled, since real files do not list their hubs first.
    return (
        np.argsort(noise(4, left), kind="stable")[lefts],
        np.argsort(noise(5, right), kind="stable")[rights],
        noise(6, edges) % np.uint64(100) >= percent_positive,
    )


def _draw(size: int, offset: int, bits: Bits) -> NDArray[np.int64]:
    bounds = np.cumsum((1 << 40) // (np.arange(size) + offset))
    return np.searchsorted(bounds, (bits % np.uint64(bounds[-1])).astype(np.int64), "right")
