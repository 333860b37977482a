"""Prunes a graph and chooses its anchor side, for analyses that run searches of their own."""

from typing import NamedTuple

import numpy as np

from sbc.common.run_control import RunControl
from sbc.counting.grid_passes import choose_side
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import AnchoredGraph, PrunedGraph, Side, prune
from sbc.graph.adjacency import Adjacency, Indices


class Anchoring(NamedTuple):
    """A pruned graph seen from its anchor side, whose vertices are the rows."""

    side: Side
    graph: AnchoredGraph
    row_ids: Indices
    column_ids: Indices
    size: int
    """The rows in a biclique."""
    other: int
    """The columns in a biclique."""
    pruned: PrunedGraph

    def anchors(self) -> Indices:
        return np.arange(self.graph.rows.size, dtype=np.uint32)


def anchoring(
    lists: Adjacency,
    p: int,
    q: int,
    control: RunControl,
    unsigned: bool = False,
    side: Side | None = None,
    turns: bool = False,
    right_price: float = 1.0,
) -> Anchoring:
    """Prune and rank the graph, and anchor it on `side`, or else on the cheaper one.

    A search that never `turns` a matrix suffers more from the wrong side than a count does. Work
    on the right counts `right_price` times.
    """

    def prepare() -> Anchoring:
        pruned = prune(lists, p, q, unsigned=unsigned, threads=control.threads)
        kernel = "cheapest" if turns else "pivots"
        chosen = side or choose_side(pruned, p, q, control.stop, kernel, right_price)[0]
        ids = swap_if_right(chosen, pruned.left_ids, pruned.right_ids)
        sizes = swap_if_right(chosen, p, q)
        return Anchoring(chosen, pruned.anchored(chosen), *ids, *sizes, pruned)

    return control.call(prepare)


def signed_share(lists: Adjacency, p: int, q: int, control: RunControl) -> float:
    """Of the work to count both the balanced bicliques and all, the forecast share of the first."""
    signed, unsigned = (
        choose_side(prune(lists, p, q, unsigned=flag, threads=control.threads), p, q, control.stop)
        for flag in (False, True)
    )
    return (signed[1].cycles + 1) / (signed[1].cycles + unsigned[1].cycles + 2)
