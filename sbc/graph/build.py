"""Builds adjacency lists from edges with signs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import adjacency as native
from sbc.common import random_bits
from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.graph.adjacency import Adjacency, starts_of
from sbc.graph.repeats import ask_about_differing_values, settle_repeats
from sbc.table.edges import check_limits
from sbc.table.labels import Labels
from sbc.table.options import DEFAULT_SIGN_SEED, SignRules
from sbc.table.signed_edges import SignedEdges

RANDOM_NOTE = "The signs are random"


class GraphParts(NamedTuple):
    """The left vertices' lists, and the labels of both sides. Every vertex has an edge."""

    lists: Adjacency
    left: Labels
    right: Labels


def build(given: SignedEdges, rules: SignRules, log: ReadLog) -> GraphParts:
    edges, signs, are_open = given
    left, right = edges.left, edges.right
    check_limits(len(left.labels), len(right.labels), len(left.rows), "The graph has")
    if rules.sign_seed is not None and rules.random_signs is None:
        raise InputError("--sign-seed seeds random signs. Add --random-signs 0.7, or leave it out.")
    starts, entries, repeated, contested = native.assemble(
        left.rows, right.rows, signs, len(left.labels)
    )
    signed = len(entries) + repeated
    if edges.has_sides and are_open and repeated:
        ask_about_differing_values(edges, signs, rules, log)
    elif edges.has_sides and len(contested) and settle_repeats(edges, signs, contested, rules, log):
        starts, entries, *_ = native.assemble(left.rows, right.rows, signs, len(left.labels))
    if repeated := signed - len(entries):
        log.receipt.leave_out("repeated", repeated)
        log.facts.setdefault("Repeats", f"{repeated:,} merged")
    if log.receipt.left_out.keys() - ({"empty"} if edges.kind == "matrix" else set()):
        log.notes.append(log.receipt.what_was_left_out())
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
    log.receipt.names |= {"positive": "signs ignored", "negative": ""}
    if rules.random_signs is not None and not rules.unsigned:
        seed = DEFAULT_SIGN_SEED if rules.sign_seed is None else rules.sign_seed
        lists.entries[...] |= _random_negatives(parts, rules.random_signs, seed)
        rule = f"positive with probability {rules.random_signs:g}, sign seed {seed}"
        log.receipt.names |= dict.fromkeys(("positive", "negative"), "at random")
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
