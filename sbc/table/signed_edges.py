"""Gives each edge its sign, and puts each row that is no edge on its heap."""

from typing import NamedTuple

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed
from sbc.table.edges import Edges
from sbc.table.options import COLUMNS, SignRules
from sbc.table.signs.decide import decide
from sbc.table.signs.values import DROPPED, NEGATIVE, POSITIVE, Signs, Values, declared_missing
from sbc.table.signs.words import is_whole

_RARE = 0.1  # more blank names than this are likely merged cells, which stand for the name above


class SignedEdges(NamedTuple):
    edges: Edges
    signs: Signs
    """One for each row. A row without one stays, since it may overrule an earlier row."""
    are_open: bool
    """Whether a question about the signs waits for an answer."""


def signed(edges: Edges, rules: SignRules, log: ReadLog) -> SignedEdges:
    log.value_rules = rules.value_rules
    if edges.values is None or not len(edges.values.rows):
        return SignedEdges(edges, np.zeros(len(edges.left.rows), np.uint8), False)
    values, asked = Values(edges.values, edges.place, rules), len(log.questions)
    signs = decide(values, edges.kind, rules, log)
    dropped = signs == DROPPED
    if dropped.all() and (rules.has_rule or rules.missing is not None):
        raise InputError(
            f"The rules leave no edge. The values are {values.shown(dropped, 8)}. "
            "Check --positive, --negative and --missing, and that --columns names the sign."
        )
    log.receipt.names.setdefault("positive", values.named(signs == POSITIVE))
    log.receipt.names.setdefault("negative", values.named(signs == NEGATIVE))
    empty = values.empty & ~values.declared
    missing = (values.left_out | values.declared) & ~empty
    for reason, own in (("empty", empty), ("missing", missing), ("no_sign", ~(empty | missing))):
        if (heap := own & dropped).any():
            named = values.named(heap & ~values.texts.blanks())
            log.receipt.leave_out(reason, int(values.counts[heap].sum()), named)
    return SignedEdges(edges, signs[edges.values.rows], len(log.questions) > asked)


def without_missing_names(edges: Edges, rules: SignRules, log: ReadLog) -> Edges:
    missing, names = None, list[str]()
    for role, side in zip(("left", "right"), edges[:2], strict=True):
        labels = side.labels.blanks()
        if rules.missing is None and (row := side.first_row_with(labels)) is not None:
            _ask_about_blank_name(edges, role, row, side.counts()[labels].sum(), log)
        elif rules.missing and role not in edges.numbered:
            labels = declared_missing(side.labels, rules, as_numbers=False)
        if labels.any():
            names += filter(None, side.labels.as_text().pick(np.flatnonzero(labels)))
            missing = labels[side.rows] if missing is None else missing | labels[side.rows]
    if missing is None or not missing.any():
        return edges
    if missing.all():
        raise InputError("No edge is left, since every row lacks a name. Check --columns.")
    log.receipt.leave_out("no_name", int(missing.sum()), ", ".join(dict.fromkeys(names)))
    if numbers := list(filter(is_whole, dict.fromkeys(names))):
        log.notes.append(
            f"--missing also left out the vertex {listed(numbers)}. "
            f"To leave out only signs, write {numbers[0]}.0."
        )
    return edges.take(~missing)


def _ask_about_blank_name(edges: Edges, role: str, row: int, rows: int, log: ReadLog) -> None:
    text = (
        f"{edges.place(row).capitalize()} lacks a {role} name. Leave such rows out with "
        "--missing '', or fill the name in, as for a merged cell."
    )
    if edges.is_grid:
        numbering = "To number the rows, put their names in --ignore-columns."
        log.ask(f"{text} {numbering}", ignore_columns=COLUMNS)
    elif rows <= _RARE * len(edges.left.rows) and "+" not in log.receipt.names.get(role, ""):
        log.ask(text, missing="")
    else:
        log.ask(text)
