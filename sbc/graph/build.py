"""Builds adjacency lists from numbered edges, under the rules for signs and repeats."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import adjacency as native
from sbc.common import random_bits
from sbc.errors import InputError, plural, quoted
from sbc.graph.adjacency import Adjacency, Indices, edge_keys, starts_of
from sbc.graph.labels import Labels
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import DEFAULT_SIGN_SEED, DROPPED, Kind, SignRules, Signs, Values, decide

# An entry and a cursor into the entries must both fit 32 bits.
MAX_VERTICES = 1_000_000_000
MAX_EDGES = 2_000_000_000

RANDOM_NOTE = "The signs are random"


class Column(NamedTuple):
    """The distinct things in a column, and which of them each row holds."""

    labels: Labels
    rows: Indices


class Edges(NamedTuple):
    """Edges as they were given: repeated, neutral or unsigned as may be."""

    left: Column
    right: Column
    values: Column | None
    place: Callable[[int], str]
    """Where a row stands in the input, such as `line 3`."""
    kind: Kind = "edges"


class GraphParts(NamedTuple):
    """A graph's parts. Every vertex has an edge."""

    lists: Adjacency
    left: Labels
    right: Labels


def check_limits(left: int, right: int, edges: int, source: str) -> None:
    for amount, most, what in (
        (max(left, right), MAX_VERTICES, "vertices on a side"),
        (edges, MAX_EDGES, "edges"),
    ):
        if amount > most:
            raise InputError(
                f"{source} {amount:,} {what}, and the limit is {most:,}. "
                "Check the input, or count a part of it."
            )


def check_has_signs(rules: SignRules, why: str) -> None:
    if not rules.ignores_signs:
        raise InputError(
            f"There are no signs: {why}. Count all bicliques with --unsigned, "
            "or draw signs with --random-signs 0.7 --sign-seed N."
        )


def build(edges: Edges, rules: SignRules, log: ReadLog) -> GraphParts:
    left, right = edges.left, edges.right
    check_limits(len(left.labels), len(right.labels), len(left.rows), "The graph has")
    if rules.sign_seed is not None and rules.random_signs is None:
        raise InputError("--sign-seed seeds random signs. Add --random-signs 0.7, or leave it out.")
    signs = _signs_of(edges, rules, log)
    starts, entries, merged, twins = native.assemble(left.rows, right.rows, signs, len(left.labels))
    if len(twins):
        twin_keys = edge_keys(np.searchsorted(starts, twins, "right") - 1, entries[twins] >> 1)
        _settle_conflicts(edges, signs, twin_keys, rules, log)
        starts, entries, merged, _ = native.assemble(left.rows, right.rows, signs, len(left.labels))
    if merged:
        repeats = plural(merged, "repeated edge")
        log.note("Repeats", f"{merged:,} merged", f"Counted {repeats} once.")
    lists = Adjacency(starts, entries, len(right.labels))
    return replace_signs(
        _without_lone_vertices(GraphParts(lists, left.labels, right.labels)), rules, log
    )


def replace_signs(parts: GraphParts, rules: SignRules, log: ReadLog) -> GraphParts:
    """Replace the signs, if the rules ask for none or for random ones."""
    if not rules.ignores_signs:
        return parts
    lists = parts.lists.unsigned()
    log.facts["Sign rule"] = "signs ignored"
    if rules.random_signs is not None and not rules.unsigned:
        seed = DEFAULT_SIGN_SEED if rules.sign_seed is None else rules.sign_seed
        lists.entries[...] |= _random_negatives(parts, rules.random_signs, seed)
        rule = f"positive with probability {rules.random_signs:g}, sign seed {seed}"
        log.facts["Sign rule"] = f"random: {rule}"
        log.notes.append(f"{RANDOM_NOTE}: {rule}.")
    return parts._replace(lists=lists)


def _random_negatives(parts: GraphParts, positive: float, seed: int) -> NDArray[np.bool_]:
    """A sign depends only on the seed and the edge's two labels."""
    lists = parts.lists
    left = random_bits.scramble(parts.left.as_text().hashes() ^ random_bits.stream(seed, 0, 1))
    right = parts.right.as_text().hashes()
    owners = lists.owners()
    negative = np.empty(len(owners), bool)
    for first in range(0, len(owners), 1 << 18):
        block = slice(first, first + (1 << 18))
        bits = random_bits.scramble(left[owners[block]] ^ right[lists.entries[block] >> 1])
        negative[block] = random_bits.uniform(bits) >= positive
    return negative


def _signs_of(edges: Edges, rules: SignRules, log: ReadLog) -> Signs:
    if edges.values is None or not len(edges.values.rows):
        return np.zeros(len(edges.left.rows), np.uint8)
    texts, rows = edges.values.labels.as_text(), edges.values.rows
    values = Values(
        texts.numbers(),
        lambda value: texts.pick([value])[0],
        lambda value: edges.place(int((rows == value).argmax())),
    )
    signs = decide(values, edges.kind, rules, log)[rows]
    dropped = int(np.count_nonzero(signs == DROPPED))
    if dropped and (edges.kind != "matrix" or rules.neutral or rules.negative):
        log.note("Dropped", f"{dropped:,}", f"Dropped {plural(dropped, 'edge')} with no sign.")
    return signs


def _settle_conflicts(
    edges: Edges, signs: Signs, twin_keys: NDArray[np.int64], rules: SignRules, log: ReadLog
) -> None:
    """Drop rows until no edge has both signs."""
    keys = edge_keys(edges.left.rows, edges.right.rows)
    rows = np.flatnonzero(np.isin(keys, twin_keys) & (signs != DROPPED))
    policy = rules.duplicates or ("first" if rules.ignores_signs else None)
    if policy is None:
        first = int(rows[0])
        second = int(rows[(keys[rows] == keys[first]) & (signs[rows] != signs[first])][0])
        left, right = (side.labels.pick([side.rows[first]])[0] for side in edges[:2])
        raise InputError(
            f"The edge from {quoted(left)} to {quoted(right)} has one sign at "
            f"{edges.place(first)} and the other at {edges.place(second)}. "
            "Choose with --duplicates first/last/drop, or check --columns."
        )
    losers = rows[::-1] if policy == "last" else rows
    if policy != "drop":
        losers = np.delete(losers, np.unique(keys[losers], return_index=True)[1])
    signs[losers] = DROPPED
    outcome = "dropped" if policy == "drop" else f"kept the {policy}"
    conflicts = f"{plural(len(twin_keys), 'edge')} with both signs"
    log.note("Repeats", f"{conflicts}: {outcome}", f"Found {conflicts}: {outcome}.")


def _without_lone_vertices(parts: GraphParts) -> GraphParts:
    (starts, entries, width), left, right = parts
    if not (degrees := parts.lists.degrees()).all():
        kept = np.flatnonzero(degrees).astype(np.uint32)
        starts, left = starts_of(degrees[kept]), left.select(kept)
    if not (column_degrees := parts.lists.column_degrees()).all():
        kept = np.flatnonzero(column_degrees).astype(np.uint32)
        doubled = np.zeros(width, np.uint32)
        doubled[kept] = 2 * np.arange(len(kept))
        entries, width, right = doubled[entries >> 1] | entries & 1, len(kept), right.select(kept)
    return GraphParts(Adjacency(starts, entries, width), left, right)
