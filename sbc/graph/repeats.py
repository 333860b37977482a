"""Decides which row stands, where the rows of one pair of vertices differ in their sign."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, plural, quoted
from sbc.graph.adjacency import edge_keys
from sbc.table.edges import Edges
from sbc.table.options import CHOICE, SignRules
from sbc.table.signs.values import DROPPED, NEGATIVE, POSITIVE, Signs
from sbc.table.times import NO_RANK, ranks_of

Rows = NDArray[Any]

_MANY, _FEWEST_MANY = 0.2, 6  # rows that repeat a pair


def settle_repeats(
    edges: Edges, signs: Signs, contested: NDArray[np.int64], rules: SignRules, log: ReadLog
) -> bool:
    """Set the sign of each row that loses to DROPPED. Returns whether any sign changed.

    `contested` holds the keys of the pairs.
    """
    contested = np.unique(contested)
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
            pair = pairs[(stands & both[pairs]).argmax()]
            _ask(edges, rows[stands & (pairs == pair) & (before != DROPPED)], signs, "sign", log)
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


def ask_about_differing_values(edges: Edges, signs: Signs, rules: SignRules, log: ReadLog) -> None:
    """While the signs are open, any two values of one pair may turn out to be both signs."""
    if edges.values is None or edges.times or rules.duplicates or rules.ignores_signs:
        return
    rows = np.flatnonzero(signs != DROPPED)
    keys = edge_keys(edges.left.rows[rows], edges.right.rows[rows])
    order = np.argsort(keys, kind="stable")
    rows, keys, values = rows[order], keys[order], edges.values.rows[rows[order]]
    for at in np.flatnonzero((keys[1:] == keys[:-1]) & (values[1:] != values[:-1]))[:1]:
        _ask(edges, rows[at : at + 2], edges.values.rows, "value", log)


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


def _ask(edges: Edges, rows: Rows, kinds: Rows, what: str, log: ReadLog) -> None:
    """`rows` are those of one pair, and differ in `kinds`. Many repeats point to a wrong key."""
    first, second = int(rows[0]), int(rows[kinds[rows] != kinds[rows[0]]][0])
    left, right = (quoted(side.text_at(first)) for side in edges[:2])
    found = (
        f"The edge from {left} to {right} has one {what} at {edges.place(first)} and the other at "
        f"{edges.place(second)}{', at the same time' * bool(edges.times)}."
    )
    keys = edge_keys(edges.left.rows, edges.right.rows)
    repeats = len(keys) - len(np.unique(keys))
    if edges.times or not edges.other_key or repeats < max(_FEWEST_MANY, _MANY * len(keys)):
        latest = " or --latest COLUMN" * (not edges.times)
        log.ask(f"{found} Choose with --duplicates first/last/drop{latest}.", duplicates=CHOICE)
        return
    remedy = (
        "Rows with one name may be different vertices. To number the rows, put their names in "
        "--ignore-columns."
        if edges.is_grid
        else "These are likely not the columns that identify a row. Name those with --columns, "
        "where A+B joins two, or use --format matrix."
    )
    log.ask(
        f"{found} In all, {repeats:,} of {plural(len(keys), log.receipt.unit)} repeat a pair. {remedy} "
        'If a pair really has several rows, see "Repeated pairs" in docs/input.md.',
        edges.evidence,
        **edges.other_key,
    )


def _note(log: ReadLog, pairs: int, what: str, outcome: str) -> None:
    if pairs:
        found = f"{plural(pairs, 'edge')} with {what}: {outcome}"
        log.note("Repeats", found, f"Found {found}.")
