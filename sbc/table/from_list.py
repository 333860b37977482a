"""Takes the edges from a table that has a row for each."""

import re
from collections.abc import Sequence

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column import Column, column_of_texts, joined, stacked, without_decimal_zeros
from sbc.table.column_names import Header, Roles
from sbc.table.edges import Edges, can_hold_biclique
from sbc.table.evidence import columns_shown
from sbc.table.options import ReadOptions
from sbc.table.roles.checks import RoleCheck
from sbc.table.roles.edge_list import PlainReading, plain_reading
from sbc.table.roles.known_layouts import KnownLayout
from sbc.table.roles.profile import FEW_VALUES, Profile
from sbc.table.shape.header import edge_list_body
from sbc.table.shape.hidden_edges import refuse_edges_as_comments, refuse_edges_in_quotes
from sbc.table.shape.size_row import read_edge_rows
from sbc.table.signs.decide import lack_of_signs
from sbc.table.table import FILE_COLUMN, Body, Contents, Table, texts_in
from sbc.table.where import parse_conditions, rows_where
from sbc.table.yes_no import signs_of_two

_MOST_CHECKED = 40
_UNIX_TIME = re.compile(r"\d{9,10}(\d{3})?")


def edges_of_list(
    table: Table, options: ReadOptions, layout: KnownLayout | None, log: ReadLog
) -> Edges:
    body, declared = edge_list_body(table, options, log), table.declared
    width = max(body.width, *(len(row.fields) for row in body.rows))
    header = Header(body.names, width, table.has_parts)
    log.facts.setdefault("Format", "edge list")
    times = [header.need(options.latest, "--latest")] if options.latest else []
    older_sign = layout.older_sign_columns(options, header) if layout else []
    conditions = parse_conditions(options, header)

    plain, checked = None, []
    if options.columns:
        roles = header.picked_roles(options.picked_columns)
    elif declared.sides and (declared.sign is not None or declared.no_signs):
        left, right = declared.sides
        roles = Roles((left,), (right,), () if declared.sign is None else (declared.sign,))
    else:
        plain = plain_reading(body, header, declared, log)
        roles, checked = plain.roles, _columns_to_check(plain, table, body, options)
    needed = [*roles.columns, *times, *older_sign, *(each.column for each in conditions)]
    contents = read_edge_rows(table, body._replace(needed=needed), [*needed, *checked], log)
    log.receipt.unit, log.receipt.total = declared.unit, contents.size + contents.empty
    log.receipt.leave_out("empty", contents.empty)
    _refuse_hidden_edges(contents, roles, body, options)
    contents = rows_where(contents, conditions, options, log)

    evidence = columns_shown(header, body, contents)
    if plain:
        profile = Profile({at: contents.columns[at] for at in checked}, options)
        roles = RoleCheck(plain, header, profile, options).roles(evidence, log)
    if not (roles.sign or options.ignores_signs or log.questions):
        why = declared.no_signs or f"only two columns are read, as at line {body.rows[0].line}"
        log.ask(lack_of_signs(why), evidence)
    log.facts["Columns"] = header.described(roles)
    log.receipt.names |= {"left": header.titled(roles.left), "right": header.titled(roles.right)}
    if len(roles.sign) == 2:
        log.receipt.names |= {
            "positive": header.titled(roles.sign[:1]),
            "negative": header.titled(roles.sign[1:]),
        }

    def column(role: Sequence[int]) -> Column:
        parts = [contents.columns[at] for at in role or needed[:1]]
        return joined(list(map(without_decimal_zeros, parts)) if layout else parts)

    values = _values_of(roles, contents, options)
    if layout and values and older_sign:
        values = _with_older_signs(values, older_sign, contents, layout)
    edges = Edges(column(roles.left), column(roles.right), values, contents.place, declared.kind)
    if header.width > 3 and contents.size > 3 and not can_hold_biclique(*edges[:2]):
        log.notes.append(
            "With these columns as the sides, there can be no biclique. Check --columns."
        )
    return edges._replace(
        times=contents.columns[times[0]] if times else None,
        has_sides=bool(roles.left),
        evidence=evidence,
        other_key={"columns": header.spelt_roles(Roles((), (), roles.sign))},
    )


def _columns_to_check(
    plain: PlainReading, table: Table, body: Body, options: ReadOptions
) -> list[int]:
    """All, unless the table is large and its first rows show that some cannot matter."""
    own, (left,), (right,) = plain.roles.columns, *plain.roles[:2]
    every = sorted({*own, *plain.named_signs, *plain.spare[:_MOST_CHECKED], *plain.spare[-1:]})
    if table.is_small or not plain.spare:
        return every
    first = Profile({at: column_of_texts(texts_in(body.rows, at)) for at in every}, options)
    has_sign = any(first.sign_likeness(at) for at in plain.roles.sign) or options.ignores_signs
    is_sound = has_sign and not first.repeats([left, right])
    has_sides = plain.are_sides_named or first.can_hold_biclique(left, right)

    def cannot_matter(at: int) -> bool:
        is_time = all(map(_UNIX_TIME.fullmatch, texts_in(body.rows, at)))
        is_no_side = has_sides or is_time or first.holds_fractions(at)
        is_no_sign = is_time or first.distinct(at) > FEW_VALUES
        return (
            is_sound
            and max(*own, *plain.named_signs) < at < FILE_COLUMN
            and is_no_side
            and is_no_sign
        )

    return [at for at in every if not cannot_matter(at)]


def _refuse_hidden_edges(
    contents: Contents, roles: Roles, body: Body, options: ReadOptions
) -> None:
    names = [at for at in (*roles.left, *roles.right) if at != FILE_COLUMN]
    last = (roles.sign or names)[-1]
    own = {at: contents.columns[at] for at in (*names, *roles.sign)}
    if options.quotes is None:
        refuse_edges_in_quotes(contents.quoted_lines, own, body.width)
    if options.comments is None:
        rows = [row for row in contents.comments if len(row.fields) <= body.width]
        refuse_edges_as_comments(rows, names, slice(last, last + 1), own[last], bool(roles.sign))


def _values_of(roles: Roles, contents: Contents, options: ReadOptions) -> Column | None:
    columns = [contents.columns[at] for at in roles.sign]
    if len(columns) < 2:
        return columns[0] if columns else None
    if options.has_rule:
        raise InputError(
            "With the sign in two columns, no rule is needed. Leave out --positive and --negative."
        )
    return signs_of_two(columns[0], columns[1], contents.place)


def _with_older_signs(
    values: Column, columns: list[int], contents: Contents, layout: KnownLayout
) -> Column:
    words = layout.options["positive"], layout.options["negative"]
    older = signs_of_two(
        contents.columns[columns[0]], contents.columns[columns[1]], contents.place, words
    )
    is_empty = values.labels.blanks()[values.rows]
    return stacked([values, older]).take(np.arange(contents.size) + contents.size * is_empty)
