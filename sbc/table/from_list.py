"""Takes the edges from a table that has a row for each."""

from collections.abc import Sequence

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column import Column, joined, stacked
from sbc.table.edges import Edges, can_hold_biclique
from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import Header, Roles
from sbc.table.roles.comments import refuse_edges_as_comments
from sbc.table.roles.edge_list import RoleFinder
from sbc.table.roles.header import edge_list_body
from sbc.table.roles.known_layouts import KnownLayout
from sbc.table.roles.profile import Profile
from sbc.table.roles.size_row import read_edge_rows
from sbc.table.signs.decide import check_has_signs
from sbc.table.table import Body, Contents, Table
from sbc.table.where import parse_conditions, rows_where
from sbc.table.yes_no import signs_of_two


def edges_of_list(
    table: Table, options: ReadOptions, layout: KnownLayout | None, log: ReadLog
) -> Edges:
    body, declared = edge_list_body(table, options, log), table.declared
    header = Header(body.names, max(body.width, *(len(row.fields) for row in body.rows)))
    log.facts.setdefault("Format", "edge list")
    times = [header.need(options.latest, "--latest")] if options.latest else []
    older_sign = _older_sign_columns(layout, options, header)
    roles, contents = _read(table, body, header, [*times, *older_sign], options, log)
    log.facts["Columns"] = header.described(roles)

    def column(role: Sequence[int]) -> Column:
        return joined([contents.columns[at] for at in role])

    left, right = column(roles.left), column(roles.right)
    values = _values_of(roles, contents, options)
    if layout and values and older_sign:
        values = _with_older_signs(values, older_sign, contents, layout)
    if options.comments is None:
        last = (roles.sign or roles.right)[-1]
        rows = [row for row in contents.comments if len(row.fields) <= body.width]
        refuse_edges_as_comments(
            rows,
            [*roles.left, *roles.right],
            slice(last, last + 1),
            contents.columns[last],
            bool(roles.sign),
        )
    if header.width > 3 and contents.size > 3 and not can_hold_biclique(left, right):
        log.notes.append(
            "With these columns as the sides, there can be no biclique. Check --columns."
        )
    edges = Edges(
        left, right, values, contents.place, declared.kind, column(times) if times else None
    )
    dated = [at for at in range(header.width) if header.is_time(at) and at not in roles.columns]
    return (
        edges._replace(repeats_remedy={"latest": header.spelt(dated[0])})
        if dated and not times
        else edges
    )


def first_part_profile(table: Table, columns: Sequence[int], options: ReadOptions) -> Profile:
    part, log = table.first_part(options), ReadLog()
    body = edge_list_body(part, options, log)
    return Profile(part.read(body, columns, None, log), options)


def _read(
    table: Table, body: Body, header: Header, more: list[int], options: ReadOptions, log: ReadLog
) -> tuple[Roles, Contents]:
    """Decide the roles, and read their columns and `more`."""
    declared, conditions = table.declared, parse_conditions(options, header)

    def read(columns: Sequence[int]) -> Contents:
        wanted = [*columns, *more, *(condition.column for condition in conditions)]
        return rows_where(read_edge_rows(table, body, wanted, log), conditions, options, log)

    if options.columns:
        roles = header.picked_roles(options.picked_columns)
    elif declared.sides and (declared.sign is not None or declared.no_signs):
        left, right = declared.sides
        roles = Roles((left,), (right,), () if declared.sign is None else (declared.sign,))
    else:
        finder = RoleFinder(body, declared, options, log)
        # The first rows can clear the plain reading, but only all rows can speak against it.
        if finder.needs_profile and (
            conditions
            or not finder.is_cleared_by(first_part_profile(table, finder.profiled, options))
        ):
            contents = read(finder.profiled)
            return finder.choose(Profile(contents, options)), contents
        roles = finder.choose(None)
    if not roles.sign:
        two_columns = f"only two columns are read, as at line {body.rows[0].line}"
        check_has_signs(options, declared.no_signs or two_columns)
    return roles, read(roles.columns)


def _values_of(roles: Roles, contents: Contents, options: ReadOptions) -> Column | None:
    columns = [contents.columns[at] for at in roles.sign]
    if len(columns) < 2:
        return columns[0] if columns else None
    if options.has_rule:
        raise InputError(
            "With the sign in two columns, no rule is needed. Leave out --positive and --negative."
        )
    return signs_of_two(columns[0], columns[1], contents.place)


def _older_sign_columns(
    layout: KnownLayout | None, options: ReadOptions, header: Header
) -> list[int]:
    if layout is None or not layout.older_sign or not layout.gives_sign(options, header):
        return []
    found = [column for column in map(header.find, layout.older_sign) if column is not None]
    return found if len(found) == 2 else []


def _with_older_signs(
    values: Column, columns: list[int], contents: Contents, layout: KnownLayout
) -> Column:
    words = layout.options["positive"], layout.options["negative"]
    older = signs_of_two(
        contents.columns[columns[0]], contents.columns[columns[1]], contents.place, words
    )
    is_empty = values.labels.blanks()[values.rows]
    return stacked([values, older]).take(np.arange(contents.size) + contents.size * is_empty)
