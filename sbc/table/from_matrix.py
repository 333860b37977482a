"""Takes the edges from a table that has a cell for each."""

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Blank, InputError, listed, quoted, shortened
from sbc.table.column import Column, relabelled
from sbc.table.column_names import Header
from sbc.table.edges import Edges
from sbc.table.evidence import columns_shown
from sbc.table.labels import ObjectLabels
from sbc.table.options import COLUMNS, ReadOptions
from sbc.table.roles.matrix import MatrixRoles, matrix_roles
from sbc.table.roles.odd_columns import hold_only_signs, odd_columns
from sbc.table.shape.hidden_edges import refuse_edges_as_comments, refuse_edges_in_quotes
from sbc.table.shape.matrix import Shape, matrix_body
from sbc.table.table import Body, Cells, Contents, Table
from sbc.table.where import parse_conditions, rows_where


def edges_of_matrix(table: Table, options: ReadOptions, shape: Shape, log: ReadLog) -> Edges:
    body = matrix_body(table, options, log)
    header = Header(body.names, body.width, table.has_parts)
    conditions = parse_conditions(options, header)
    times = [header.need(options.latest, "--latest")] if options.latest else []
    described = [*times, *(condition.column for condition in conditions)]
    roles = matrix_roles(body, options, described, log)
    names = [] if roles.names is None else [roles.names]
    needed = sorted({*names, *described})
    contents = table.read(body._replace(needed=needed), needed, roles.not_cells, log)
    assert contents.cells
    log.receipt.unit, log.receipt.total = "cell", len(contents.cells.rows) + contents.empty
    log.receipt.leave_out("empty", contents.empty)
    if options.quotes is None:
        refuse_edges_in_quotes(contents.quoted_lines, {-1: contents.cells.values}, body.width)
    contents = rows_where(contents, conditions, options, log)
    cells, header = contents.cells, Header(contents.names, max(body.width, len(contents.names)))
    assert cells
    if options.comments is None:
        refuse_edges_as_comments(contents.comments, names, slice(1, None), cells.values, True)
    if shape is Shape.EITHER:
        text = "This looks like a matrix, but could be a list of edges."
        log.ask(f"{text} Choose with --format matrix or --format edges.", format="matrix")
    odd = None
    if not table.declared.is_matrix:
        odd = _ask_about_columns(contents, body, header, roles, shape, options, log)
    if odd:  # so that a question about the values shows only those that matter
        kept = ~np.isin(cells.columns, odd)
        cells = Cells(cells.rows[kept], cells.columns[kept], cells.values.take(kept))

    row_numbers = np.arange(contents.size, dtype=np.uint32)
    numbered = Column(ObjectLabels(row_numbers + 1).as_text(), row_numbers)
    left = (contents.columns[names[0]] if names else numbered).take(cells.rows)
    right = _headings(contents, cells, header, roles)
    ends = [
        shortened(name, 20)
        for name in right.labels.pick([0, len(right.labels) - 1][: len(right.rows)])
    ]
    log.receipt.names["left"] = f"rows, by {header.titled(names)}" if names else "rows, numbered"
    log.receipt.names["right"] = f"columns {' to '.join(ends)}"
    edges = Edges(
        left, right, cells.values, lambda at: contents.place(int(cells.rows[at])), "matrix"
    )
    _refuse_totals(edges, options)
    return edges._replace(
        times=contents.columns[times[0]].take(cells.rows) if times else None,
        has_sides=odd is None,
        is_grid=True,
        numbered=["left"] * (not names) + ["right"] * (not header.names),
        evidence=columns_shown(header, body, contents),
        other_key={"ignore_columns": _with_blank(options)},
    )


def _ask_about_columns(
    contents: Contents,
    body: Body,
    header: Header,
    roles: MatrixRoles,
    shape: Shape,
    options: ReadOptions,
    log: ReadLog,
) -> list[int] | None:
    """Returns the columns that may only describe a row, or None if there is nothing to ask."""
    assert contents.cells
    odd, doubts = odd_columns(contents.cells, header, options), []
    if odd:
        shown = listed(header.name(at) or str(at + 1) for at in odd)
        doubts = [f"The values in the column{'s' * (len(odd) > 1)} {shown} are unlike the others'."]
        if options.keeps_other_columns:
            log.notes += doubts
            odd, doubts = [], []
    if roles.names is not None and not (options.duplicates or options.latest):
        different = len((names := contents.columns[roles.names]).labels)
        if 2 * different < contents.size and _share_cells(names, contents.cells):
            odd.append(roles.names)
            doubts.append(
                f"{header.shown(roles.names)} has only {different:,} different values in "
                f"{contents.size:,} rows, so it may not be their names."
            )
    if not odd and (shape is not Shape.EITHER or hold_only_signs(contents.cells, [], options)):
        return None
    ignored: str = _with_blank(options)
    if odd and hold_only_signs(contents.cells, odd, options):
        unnamed = roles.not_cells - {roles.names} if options.ignore_columns is None else set()
        ignored = header.spelt_ranges({*odd, *unnamed, *header.picked_ranges(options.ignored)})
    keeping = ",".join([*options.ignored, ""])
    doubts.append(
        "Which columns only describe a row? Name them in --ignore-columns, or keep all that are "
        f"left with --ignore-columns {keeping!r}."
    )
    log.ask(" ".join(doubts), columns_shown(header, body, contents, odd), ignore_columns=ignored)
    return odd


def _share_cells(names: Column, cells: Cells) -> bool:
    """Rows of one name from the parts of a folder may each have other columns."""
    keys = names.rows[cells.rows].astype(np.int64) << 32 | cells.columns
    return len(np.unique(keys)) < len(keys)


def _with_blank(options: ReadOptions) -> Blank:
    return Blank(",".join([*options.ignored, COLUMNS]))


def _headings(contents: Contents, cells: Cells, header: Header, roles: MatrixRoles) -> Column:
    """The right vertex of each cell. Columns keep their order, whichever has the first cell."""
    width = max(header.width, int(cells.columns.max(initial=0)) + 1)
    places = [at for at in range(width) if at not in roles.not_cells]
    texts = map(header.name, places) if header.names else map(str, range(1, len(places) + 1))
    numbers = np.zeros(width, np.uint32)
    numbers[places] = np.arange(len(places))
    right = relabelled(numbers[cells.columns], texts)
    if (cell := right.first_row_with(right.labels.blanks())) is not None:
        raise InputError(
            f"{contents.place(int(cells.rows[cell])).capitalize()} has a cell under no column's name. "
            "Mend that row or the header, leave the column out with --ignore-columns, give a longer "
            "header with --header-rows, or use --format edges."
        )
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
