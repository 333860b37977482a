"""Decides which row stands, where the rows of one pair of vertices differ in their sign."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, plural, quoted
from sbc.graph.adjacency import edge_keys
from sbc.table.edges import Edges
from sbc.table.options import SignRules
from sbc.table.signs.values import DROPPED, NEGATIVE, POSITIVE, Signs
from sbc.table.times import NO_RANK, ranks_of

Rows = NDArray[Any]


def settle_repeats(
    edges: Edges, signs: Signs, contested: NDArray[np.int64], rules: SignRules, log: ReadLog
) -> bool:
    """Set the sign of each row that loses to DROPPED. Returns whether any sign changed.

    `contested` holds the sorted keys of the pairs.
    """
    rows, pairs = _rows_of(edges, contested)
    before = signs[rows]
    stands = np.ones(len(rows), bool)
    if edges.times:
        stands = _are_latest(edges, rows, pairs)
        _note(log, len(contested), "differing rows", "kept the latest")
    kinds = [
        np.bincount(pairs[stands & (before == sign)], minlength=len(contested)) > 0
        for sign in (POSITIVE, NEGATIVE, DROPPED)
    ]
    both, differing = kinds[POSITIVE] & kinds[NEGATIVE], sum(kinds) > 1
    if rules.duplicates in ("first", "last"):
        stands &= _are_outermost(pairs, stands, rules.duplicates == "last")
        _note(log, int(np.sum(differing)), "differing rows", f"kept the {rules.duplicates}")
    else:
        if both.any() and not (rules.duplicates or rules.ignores_signs):
            raise _both_signs(
                edges, rows[stands & (pairs == pairs[(stands & both[pairs]).argmax()])], signs
            )
        if rules.duplicates == "drop":
            stands &= ~both[pairs]
        else:
            stands &= _are_outermost(pairs, stands & (before != DROPPED), last=False)
        _note(
            log, int(both.sum()), "both signs", "dropped" if rules.duplicates else "kept the first"
        )
        _note(
            log,
            int(np.sum(differing & ~both)),
            "a sign in one row and none in another",
            "kept the sign",
        )
    signs[rows[~stands]] = DROPPED
    return bool((signs[rows] != before).any())


def _rows_of(edges: Edges, contested: NDArray[np.int64]) -> tuple[Rows, Rows]:
    """The rows of the contested pairs, and the number of each one's pair."""
    involved = np.zeros(len(edges.left.labels), bool)
    involved[contested >> 32] = True
    rows = np.flatnonzero(involved[edges.left.rows])
    keys = edge_keys(edges.left.rows[rows], edges.right.rows[rows])
    pairs = np.searchsorted(contested, keys).clip(max=len(contested) - 1)
    found = contested[pairs] == keys
    return rows[found], pairs[found]


def _are_latest(edges: Edges, rows: Rows, pairs: Rows) -> NDArray[np.bool_]:
    assert edges.times
    times = ranks_of(edges.times.labels.as_text())[edges.times.rows[rows]]
    for row in rows[times == NO_RANK][:1].tolist():
        raise InputError(
            f"{quoted(edges.times.text_at(row))} at {edges.place(row)} is neither a number nor a date. "
            "Mend it, or give --latest another column."
        )
    latest = np.zeros(pairs.max() + 1, np.int64)
    np.maximum.at(latest, pairs, times)
    return np.equal(times, latest[pairs])


def _are_outermost(pairs: Rows, among: NDArray[np.bool_], last: bool) -> NDArray[np.bool_]:
    places = np.flatnonzero(among)[:: -1 if last else 1]
    chosen = np.zeros(len(pairs), bool)
    chosen[places[np.unique(pairs[places], return_index=True)[1]]] = True
    return chosen


def _both_signs(edges: Edges, rows: Rows, signs: Signs) -> Doubt:
    first, second = sorted(int(rows[signs[rows] == sign][0]) for sign in (POSITIVE, NEGATIVE))
    left, right = (quoted(side.text_at(first)) for side in edges[:2])
    other_flag = "--ignore-columns" if edges.kind == "matrix" else "--columns"
    return Doubt(
        f"The edge from {left} to {right} has one sign at {edges.place(first)} and the other at "
        f"{edges.place(second)}{', at the same time' * bool(edges.times)}. Choose with "
        f"--duplicates first/last/drop{' or --latest COLUMN' * (not edges.times)}, or check {other_flag}.",
        **edges.repeats_remedy,
    )


def _note(log: ReadLog, pairs: int, what: str, outcome: str) -> None:
    if pairs:
        found = f"{plural(pairs, 'edge')} with {what}: {outcome}"
        log.note("Repeats", found, f"Found {found}.")
