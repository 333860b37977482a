"""Takes the edges from a table that has a cell for each."""

from itertools import groupby

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, listed, quoted
from sbc.table.column import Column, relabelled
from sbc.table.edges import Edges
from sbc.table.labels import ObjectLabels
from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import Header
from sbc.table.roles.comments import refuse_edges_as_comments
from sbc.table.roles.matrix import MatrixRoles, matrix_body, matrix_roles
from sbc.table.roles.odd_columns import odd_columns
from sbc.table.table import Cells, Contents, Table
from sbc.table.where import parse_conditions, rows_where


def edges_of_matrix(table: Table, options: ReadOptions, log: ReadLog) -> Edges:
    body = matrix_body(table, options, log)
    header = Header(body.names, body.width)
    conditions = parse_conditions(options, header)
    times = [header.need(options.latest, "--latest")] if options.latest else []
    described = [*times, *(condition.column for condition in conditions)]
    roles = matrix_roles(body, options, described, log)
    names = [] if roles.names is None else [roles.names]
    contents = table.read(body, sorted({*names, *described}), roles.not_cells, log)
    contents = rows_where(contents, conditions, options, log)
    cells, header = contents.cells, Header(contents.names, max(body.width, len(contents.names)))
    assert cells
    if options.comments is None:
        refuse_edges_as_comments(contents.comments, names, slice(1, None), cells.values, True)
    if table.declared.is_matrix is None:
        _check_columns(contents, cells, header, roles, options, log)

    def of_cells(column: Column) -> Column:
        return column.take(cells.rows)

    row_numbers = np.arange(contents.size, dtype=np.uint32)
    left = (
        contents.columns[names[0]]
        if names
        else Column(ObjectLabels(row_numbers + 1).as_text(), row_numbers)
    )
    right = _headings(contents, cells, header, roles, log)
    edges = Edges(
        of_cells(left),
        right,
        cells.values,
        lambda cell: contents.place(int(cells.rows[cell])),
        "matrix",
    )
    _refuse_totals(edges, options)
    remedy = _ignoring(names, header, options) if names and len(left.labels) < contents.size else {}
    return edges._replace(
        times=of_cells(contents.columns[times[0]]) if times else None,
        repeats_remedy=remedy or edges.repeats_remedy,
    )


def _check_columns(
    contents: Contents,
    cells: Cells,
    header: Header,
    roles: MatrixRoles,
    options: ReadOptions,
    log: ReadLog,
) -> None:
    if roles.names is not None and not (options.duplicates or options.latest):
        names = contents.columns[roles.names].labels
        if 2 * len(names) < contents.size:
            raise Doubt(
                f"{header.shown(roles.names)} has only {len(names):,} different values in "
                f"{contents.size:,} rows, so it may not be their names. Leave it out with "
                "--ignore-columns, or merge the rows of one name with --duplicates.",
                **_ignoring([roles.names], header, options),
            )
    if odd := odd_columns(cells, options):
        shown = listed(header.name(at) or str(at + 1) for at in odd)
        found = f"The values in the column{'s' * (len(odd) > 1)} {shown} are unlike the others'."
        if options.ignore_columns != []:
            described = roles.not_cells - {roles.names} if options.ignore_columns is None else set()
            raise Doubt(
                f"{found} Leave such columns out with --ignore-columns, "
                "or keep all with --ignore-columns ''.",
                **_ignoring([*odd, *described], header, options),
            )
        log.notes.append(found)


def _ignoring(columns: list[int], header: Header, options: ReadOptions) -> dict[str, str]:
    """The option that leaves these columns out, as well as those that already are."""
    chosen = sorted({*columns, *header.picked_ranges(options.ignore_columns or ())})
    parts = []
    for _, pairs in groupby(enumerate(chosen), lambda pair: pair[1] - pair[0]):
        first, *rest = (column for _, column in pairs)
        is_alone = not rest and header.find(header.spelt(first)) == first
        parts.append(header.spelt(first) if is_alone else f"{first + 1}-{[first, *rest][-1] + 1}")
    return {"ignore_columns": ",".join(parts)}


def _headings(
    contents: Contents, cells: Cells, header: Header, roles: MatrixRoles, log: ReadLog
) -> Column:
    """The right vertex of each cell. Columns keep their order, whichever has the first cell."""
    width = max(header.width, int(cells.columns.max(initial=0)) + 1)
    places = [at for at in range(width) if at not in roles.not_cells]
    texts = (
        [header.name(at) for at in places]
        if header.names
        else [str(n + 1) for n in range(len(places))]
    )
    numbers = np.zeros(width, np.uint32)
    numbers[places] = np.arange(len(places))
    right = relabelled(numbers[cells.columns], texts)
    if (cell := right.first_row_with(right.labels.blanks())) is not None:
        raise InputError(
            f"{contents.place(int(cells.rows[cell])).capitalize()} has a cell under no column's name. "
            "Mend that row or the header, leave the column out with --ignore-columns, or use --format edges."
        )
    if len(set(filter(None, texts))) < sum(map(bool, texts)):
        log.notes.append("Columns with the same name were taken as one vertex.")
    return right


def _refuse_totals(edges: Edges, options: ReadOptions) -> None:
    for side, remedy in ((edges.left, "--missing"), (edges.right, "--ignore-columns")):
        name = side.labels.pick([len(side.labels) - 1])[0] if len(side.rows) else ""
        if (
            name.casefold().rstrip("s:") in ("total", "sum", "grand total")
            and name not in options.missing_texts
        ):
            raise InputError(
                f"The matrix ends with {quoted(name)}, which looks like totals and not a vertex. "
                f"Leave it out with {remedy} {quoted(name)}, or rename it."
            )
