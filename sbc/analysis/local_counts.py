"""Counts the balanced bicliques that each left vertex, right vertex or edge is part of."""

from collections.abc import Callable
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.analysis.anchoring import Anchoring, anchoring
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import biclique_size, truth, whole_number
from sbc.counting.algorithms import instruction_set
from sbc.counting.passes import swap_if_right
from sbc.errors import InputError, quoted
from sbc.graph.adjacency import Adjacency, edge_keys
from sbc.graph.signed_graph import SignedGraph, adjacency_of, parts_of
from sbc.table.labels import series_of

if TYPE_CHECKING:
    import pandas as pd

PARTS = ("left", "right", "edge")
_PIECES = 512
_WORD = 2**64

Counts = NDArray[Any]
"""int64 where even their sum fits it, and Python integers otherwise."""


def local_counts(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    per: str = "left",
    share: bool = False,
    top: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """The balanced bicliques of each "left" vertex, "right" vertex or "edge", most first.

    `share` adds the columns total, for all of its bicliques, and share. `top` keeps the first rows.
    """
    import pandas as pd

    columns = local_columns(graph, p, q, per, share, top, RunControl(threads, timeout, progress))
    return pd.DataFrame(
        {
            name: series_of(each) if isinstance(each, list) else pd.Series(each, dtype=each.dtype)
            for name, each in columns.items()
        }
    )


def local_columns(
    graph: SignedGraph, p: int, q: int, per: str, share: bool, top: int | None, control: RunControl
) -> dict[str, Any]:
    lists = adjacency_of(graph)
    p, q = biclique_size("p", p), biclique_size("q", q)
    if per not in PARTS:
        raise InputError(f"per takes {'/'.join(PARTS)}, not {quoted(per)}.")
    top = None if top is None else whole_number("top", top, 1)
    control.begin_stage(0, 1 + truth("share", share))
    counts = _counts(lists, anchoring(lists, p, q, control), per, control)
    order = np.argsort(-counts, kind="stable")[:top]
    left, right = parts_of(graph).left, parts_of(graph).right
    if per == "edge":
        columns = {"left": left.pick(lists.owners()[order])}
        columns["right"] = right.pick(lists.entries[order] >> 1)
    else:
        columns = {per: (left if per == "left" else right).pick(order)}
    table: dict[str, Any] = columns | {"count": counts[order]}
    if share:
        control.begin_stage(1, 2)
        totals = _counts(lists, anchoring(lists, p, q, control, unsigned=True), per, control)[order]
        shares = (table["count"] / np.maximum(totals, 1)).astype(float)
        table |= {"total": totals, "share": np.where(totals > 0, shares, np.nan)}
    return table


def _counts(lists: Adjacency, anchored: Anchoring, per: str, control: RunControl) -> Counts:
    """In the order of the graph's own vertices or entries."""
    columns = anchored.graph.columns
    if per == "edge":
        ends = anchored.row_ids[columns.entries >> 1], anchored.column_ids[columns.owners()]
        keys = edge_keys(lists.owners(), lists.entries >> 1)
        part, places = (
            "cell",
            np.searchsorted(keys, edge_keys(*swap_if_right(anchored.side, *ends))),
        )
    elif per == anchored.side:
        part, places = "row", anchored.row_ids.astype(np.int64)
    else:
        part, places = "column", anchored.column_ids.astype(np.int64)
    credits = _credits(anchored, part, len(places), control)
    size = {"left": lists.size, "right": lists.width, "edge": len(lists.entries)}[per]
    counts = np.zeros(size, credits.dtype)
    counts[places] = credits
    return counts


def _credits(anchored: Anchoring, part: str, parts: int, control: RunControl) -> Counts:
    """Credits are linear in the weights, so weights of any size are done 64 bits at a time."""
    rows, q = anchored.graph.rows, anchored.other
    if rows.size < anchored.size:
        return np.zeros(parts, np.int64)
    most_shared = int(rows.degrees()[anchored.size - 1])
    weights = [0] * q + [
        comb(n, q) if part == "row" else comb(n - 1, q - 1) for n in range(q, most_shared + 1)
    ]
    digits = [
        _pass(anchored, part, parts, [(weight >> shift) % _WORD for weight in weights], control)
        for shift in range(0, max(weights[-1].bit_length(), 1), 64)
    ]
    low = digits[0][:, 0]
    words = [digits[0][:, 1], *digits[1:]]
    if not any(word.any() for word in words) and low.sum(dtype=float) < 2**62:
        return low.astype(np.int64)
    exact = np.zeros(parts, object)
    for sums in reversed(digits):
        exact = (exact + sums[:, 1].astype(object)) * _WORD + sums[:, 0].astype(object)
    return exact


def _pass(
    anchored: Anchoring, part: str, parts: int, weights: list[int], control: RunControl
) -> NDArray[np.uint64]:
    sums, table = np.zeros((parts, 2), np.uint64), np.array(weights, np.uint64)
    anchors, path = anchored.anchors(), instruction_set()
    pieces = min(_PIECES, len(anchors))

    def make_worker() -> Callable[[int], None]:
        sizes = anchored.size, anchored.other
        counter = fast.LocalCounter(anchored.graph, *sizes, control.stop, path, part)
        return lambda piece: counter.credit(anchors[piece::pieces], table, sums)

    control.share_out(pieces, make_worker, {})
    return sums
