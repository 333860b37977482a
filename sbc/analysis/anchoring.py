"""The first steps of the fast engine, for work that then goes its own way through the anchors."""

from typing import NamedTuple

import numpy as np

from sbc.adjacency import Adjacency, Indices
from sbc.counting.core import Anchored, Side, find_core
from sbc.counting.cover import choose_side
from sbc.counting.forecast import Expected
from sbc.counting.layout import facing
from sbc.counting.watch import Watch


class Anchoring(NamedTuple):
    """A core seen from its anchor side, whose vertices are the rows."""

    side: Side
    graph: Anchored
    row_ids: Indices
    column_ids: Indices
    size: int
    """The rows in a biclique."""
    other: int
    """And its columns."""
    expected: Expected

    def anchors(self) -> Indices:
        return np.arange(self.graph.rows.size, dtype=np.uint32)


def anchoring(
    lists: Adjacency, p: int, q: int, watch: Watch, unsigned: bool = False, side: Side | None = None
) -> Anchoring:
    """Peel and rank the graph, and anchor it on `side`, or else on the cheaper one."""

    def prepare() -> Anchoring:
        core = find_core(lists, p, q, unsigned=unsigned, threads=watch.threads)
        chosen = (side, Expected(0, 0)) if side else choose_side(core, p, q, watch.stop)
        ids = facing(chosen[0], core.left_ids, core.right_ids)
        sizes = facing(chosen[0], p, q)
        return Anchoring(chosen[0], core.anchored(chosen[0]), *ids, *sizes, chosen[1])

    return watch.call(prepare)
