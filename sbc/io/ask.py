"""Turns all doubts about a table into one question, with flags that are known to work.

The remedy of the first doubt is tried on the table's first rows. That may raise another doubt, whose
remedy is added, until the rows can be read. Columns come up before signs, and signs before repeats.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, Unanswered
from sbc.graph.build import build
from sbc.table.edges import can_hold_biclique
from sbc.table.options import ReadOptions
from sbc.table.signs.decide import decide
from sbc.table.signs.values import DROPPED, Values, declared_missing
from sbc.table.signs.words import is_whole, number_in
from sbc.table.table import Table
from sbc.table.to_edges import edges_of

_MOST_DOUBTS, _SHOWN_ROWS = 6, 4
_ABOUT_COLUMNS = {"columns", "format", "ignore_columns"}


def question_about(doubt: Doubt, table: Table, options: ReadOptions) -> Unanswered:
    doubts: list[str] = [str(doubt)]
    remedy: dict[str, Any] = {}
    rows = [row.fields for row in table.sample[:_SHOWN_ROWS]]
    for _ in range(_MOST_DOUBTS):
        if doubt.remedy.items() <= remedy.items():
            break
        remedy |= doubt.remedy
        try:
            if _keeps_the_graph(table, options, remedy):
                return Unanswered(doubts, rows, _sparing_names(table, options, remedy))
            break
        except Doubt as further:
            doubt = further
            doubts += [str(doubt)] * (str(doubt) not in doubts)
        except InputError:
            break
    # The later doubts rest on a remedy that has failed.
    return Unanswered(doubts if not doubt.remedy else doubts[:1], rows, {})


def _sparing_names(table: Table, options: ReadOptions, remedy: dict[str, Any]) -> dict[str, Any]:
    """--missing 99 would also drop voter 99. Written as 99.0, it matches only signs."""
    if not remedy.get("missing"):
        return remedy
    codes = remedy["missing"].split(",")
    spelt = [f"{c}.0" if is_whole(c) and c not in options.missing_texts else c for c in codes]
    tried = replace(replace(options, **remedy), missing=spelt)
    part = table.first_part(tried)
    edges = edges_of(part, tried, ReadLog())[0]
    ids = np.concatenate([side.labels.as_text().numbers() for side in (edges.left, edges.right)])
    may_be_id = np.isin(ids, list(map(number_in, codes))) if part.is_whole else np.isfinite(ids)
    return remedy | {"missing": ",".join(spelt)} if may_be_id.any() else remedy


def _keeps_the_graph(table: Table, options: ReadOptions, remedy: dict[str, Any]) -> bool:
    """Whether the first rows can be read this way, with no known vote lost and the graph intact."""
    tried = replace(options, **remedy)
    part = table.first_part(tried)
    edges, rules = edges_of(part, tried, ReadLog())
    signed = len(edges.left.rows)
    kept = len(build(edges, rules, ReadLog()).lists.entries)
    if edges.values:
        values = Values(edges.values, edges.place, rules)
        dropped = decide(values, edges.kind, rules, ReadLog()) == DROPPED
        signed -= int(values.counts[dropped].sum())
        if (
            not options.has_rule
            and not values.negative_codes(~values.empty).any()
            and (
                dropped
                & np.isin(values.as_signs, (1, -1))
                & ~declared_missing(values.texts, options)
            ).any()
        ):
            return False
    is_flat = (
        part.is_whole
        and len(edges.left.rows) > 3
        and not can_hold_biclique(edges.left, edges.right)
    )
    return 2 * kept >= signed > 0 and not (is_flat and remedy.keys() & _ABOUT_COLUMNS)
