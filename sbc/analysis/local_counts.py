"""Counts the balanced bicliques that each left vertex, right vertex or edge is part of."""

from collections.abc import Callable
from itertools import count
from math import comb
from typing import TYPE_CHECKING, Any, NamedTuple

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
from sbc.table.labels import Labels, series_of

if TYPE_CHECKING:
    import pandas as pd

PARTS = ("left", "right", "edge")
_PIECES = 512
_FEWEST_BITS = 16

Counts = NDArray[Any]
"""int64 where even their sum fits it, and Python integers otherwise."""


class Names(NamedTuple):
    """A column of vertices."""

    labels: Labels
    vertices: NDArray[Any]

    def series(self) -> "pd.Series[Any]":
        used = np.bincount(self.vertices) > 0
        names = series_of(self.labels.pick(np.flatnonzero(used)))
        return names.take((np.cumsum(used) - 1)[self.vertices]).reset_index(drop=True)

    def tolist(self) -> list[Any]:
        return self.labels.pick(self.vertices)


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
            name: each.series() if isinstance(each, Names) else pd.Series(each, dtype=each.dtype)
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
    order = _most_first(counts)[:top]
    left, right = parts_of(graph).left, parts_of(graph).right
    if per == "edge":
        columns = {"left": Names(left, lists.owners()[order])}
        columns["right"] = Names(right, lists.entries[order] >> 1)
    else:
        columns = {per: Names(left if per == "left" else right, order)}
    table: dict[str, Any] = columns | {"count": counts[order]}
    if share:
        control.begin_stage(1, 2)
        totals = _counts(lists, anchoring(lists, p, q, control, unsigned=True), per, control)[order]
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


def _counts(lists: Adjacency, anchored: Anchoring, per: str, control: RunControl) -> Counts:
    """In the order of the graph's own vertices or entries."""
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
    """Credits are linear in the weights, so weights of any size are done some bits at a time."""
    rows, q = anchored.graph.rows, anchored.other
    if rows.size < anchored.size:
        return np.zeros(parts, np.int64)
    most_shared = int(rows.degrees()[anchored.size - 1])
    weights = [0] * q + [
        comb(n, q) if part == "row" else comb(n - 1, q - 1) for n in range(q, most_shared + 1)
    ]
    bits, most_free = _room_in_sums(rows.size, anchored.size, most_shared // q)
    digits = [
        _pass(
            anchored,
            part,
            parts,
            [(weight >> shift) % 2**bits for weight in weights],
            most_free,
            control,
        )
        for shift in range(0, max(weights[-1].bit_length(), 1), bits)
    ]
    low = digits[0][:, 0]
    words = [digits[0][:, 1], *digits[1:]]
    if not any(word.any() for word in words) and low.sum(dtype=float) < 2**62:
        return low.astype(np.int64)
    exact = np.zeros(parts, object)
    for sums in reversed(digits):
        exact = exact * 2**bits + (sums[:, 1].astype(object) << 64) + sums[:, 0].astype(object)
    return exact


def _room_in_sums(rows: int, size: int, most_patterns: int) -> tuple[int, int]:
    """The bits of a weight and the number of free rows for which no sum passes 128 bits.

    A set of rows adds a weight for each of its patterns of agreement. If there may be too many, one
    step of the search must stand for fewer than 2^32 of them.
    """
    sets = comb(rows, size) * min(2 ** (size - 1), most_patterns)
    bits = min(64, 127 - sets.bit_length())
    if bits >= _FEWEST_BITS:
        return bits, 2 * rows
    too_many = (free for free in count() if comb(free, min(size - 1, free // 2)) >= 2**32)
    return 32, next(too_many) - 1


def _pass(
    anchored: Anchoring,
    part: str,
    parts: int,
    weights: list[int],
    most_free: int,
    control: RunControl,
) -> NDArray[np.uint64]:
    sums, table = np.zeros((parts, 2), np.uint64), np.array(weights, np.uint64)
    anchors, path = anchored.anchors(), instruction_set()
    pieces = min(_PIECES, len(anchors))

    def make_worker() -> Callable[[int], None]:
        sizes = anchored.size, anchored.other
        counter = fast.LocalCounter(anchored.graph, *sizes, control.stop, path, part)
        return lambda piece: counter.credit(anchors[piece::pieces], table, most_free, sums)

    control.share_out(pieces, make_worker, {})
    return sums
