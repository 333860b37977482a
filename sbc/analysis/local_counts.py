"""Counts the balanced bicliques that each left vertex, right vertex or edge is part of."""

from collections.abc import Callable
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.analysis.anchoring import Anchoring, anchoring, signed_share
from sbc.analysis.named_columns import Names, frame_of
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import biclique_size, truth, whole_number
from sbc.counting.algorithms import instruction_set
from sbc.counting.forecast import cut, expect
from sbc.counting.passes import Pass, Pieces, Stripe, swap_if_right
from sbc.errors import InputError, quoted
from sbc.graph.adjacency import Adjacency, edge_keys
from sbc.graph.signed_graph import SignedGraph, adjacency_of, parts_of

if TYPE_CHECKING:
    import pandas as pd

PARTS = ("left", "right", "edge")
_USUAL_SLOWDOWN = 8.0  # against a count
# Vertices that are not on the anchor side cost this many times more, unless a deep search turns its matrices.
_FAR_SIDE_PRICE = 3.0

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
    return frame_of(
        local_columns(graph, p, q, per, share, top, RunControl(threads, timeout, progress))
    )


def local_columns(
    graph: SignedGraph, p: int, q: int, per: str, share: bool, top: int | None, control: RunControl
) -> dict[str, Any]:
    lists = adjacency_of(graph)
    p, q = biclique_size("p", p), biclique_size("q", q)
    if per not in PARTS:
        raise InputError(f"per takes {'/'.join(PARTS)}, not {quoted(per)}.")
    top = None if top is None else whole_number("top", top, 1)
    first = control.call(lambda: signed_share(lists, p, q, control)) if truth("share", share) else 1
    control.begin_stage(0, first)
    counts = _counts(lists, p, q, per, control)
    order = _most_first(counts)[:top]
    left, right = parts_of(graph).left, parts_of(graph).right
    if per == "edge":
        columns = {"left": Names(left, lists.owners()[order])}
        columns["right"] = Names(right, lists.entries[order] >> 1)
    else:
        columns = {per: Names(left if per == "left" else right, order)}
    table: dict[str, Any] = columns | {"count": counts[order]}
    if share:
        control.begin_stage(first, 1 - first)
        totals = _counts(lists, p, q, per, control, unsigned=True)[order]
        shares = (table["count"] / np.maximum(totals, 1)).astype(float)
        table |= {"total": totals, "share": np.where(totals > 0, shares, np.nan)}
    return table


def _most_first(counts: Counts) -> NDArray[np.int64]:
    """Equal counts keep their order. Where a count and its place fit one word, sorting is far quicker."""
    bits = len(counts).bit_length()
    if int(counts.max(initial=0)) >> (62 - bits):
        return np.argsort(-counts, kind="stable")
    keys: NDArray[np.int64] = np.arange(len(counts)) - (counts.astype(np.int64) << bits)
    keys.sort()
    keys &= 2**bits - 1
    return keys


def _counts(
    lists: Adjacency, p: int, q: int, per: str, control: RunControl, unsigned: bool = False
) -> Counts:
    """In the order of the graph's own vertices or entries."""
    far = _FAR_SIDE_PRICE if max(p, q) <= 3 else 1.0
    right_price = {"left": far, "right": 1 / far, "edge": 1.0}[per]
    anchored = anchoring(lists, p, q, control, unsigned, turns=True, right_price=right_price)
    columns = anchored.graph.columns
    if per == "edge":
        ends = anchored.row_ids[columns.entries >> 1], anchored.column_ids[columns.owners()]
        wanted = edge_keys(*swap_if_right(anchored.side, *ends))
        rising = np.argsort(wanted)  # searching in order is several times quicker
        part, places = "cell", np.empty(len(wanted), np.int64)
        places[rising] = np.searchsorted(
            edge_keys(lists.owners(), lists.entries >> 1), wanted[rising]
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
    if anchored.graph.rows.size < anchored.size:
        return np.zeros(parts, np.int64)
    # The kernels need a bit to spare.
    sums = np.zeros((parts, _most_credit(anchored, part).bit_length() // 64 + 1), np.uint64)
    layout = control.call(lambda: _cut_up(anchored, control.stop))
    pieces, path = Pieces(layout, anchored.graph.rows.size), instruction_set()

    def make_worker() -> Callable[[int], None]:
        sizes = anchored.size, anchored.other
        counter = fast.LocalCounter(anchored.graph, *sizes, control.stop, path, part)

        def credit(number: int) -> None:
            if isinstance(piece := pieces[number], Stripe):
                anchors = np.array([piece.split.anchor], np.uint32)
                return counter.credit(anchors, (piece.number, piece.split.stripes), sums)
            return counter.credit(piece, (0, 1), sums)

        return credit

    control.share_out(layout.pieces, make_worker, {}, is_paced=True)
    if not sums[:, 1:].any() and sums[:, 0].sum(dtype=float) < 2**62:
        return sums[:, 0].astype(np.int64)
    exact = np.zeros(parts, object)
    for words in sums.T[::-1]:
        exact = (exact << 64) + words.astype(object)
    return exact


def _cut_up(anchored: Anchoring, stop: bytearray) -> Pass:
    size, other = anchored.size, anchored.other
    expected = expect(anchored.graph, size, other, stop)
    return cut(anchored.pruned, anchored.side, [size], [other], expected, stop, _USUAL_SLOWDOWN)


def _most_credit(anchored: Anchoring, part: str) -> int:
    """A biclique's columns are neighbours of one of its rows, and its rows of one of its columns."""
    longest, tallest = (int(side.degrees().max(initial=1)) for side in anchored.graph)
    has_row, has_column = part != "column", part != "row"
    columns = comb(max(longest - has_column, 0), anchored.other - has_column)
    return columns * comb(max(tallest - has_row, 0), anchored.size - has_row)
