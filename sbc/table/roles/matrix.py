"""Finds the column of a matrix that names its rows, and those that hold no cells."""

from typing import NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column_names import Header
from sbc.table.options import ReadOptions
from sbc.table.shape.matrix import (
    FEW_VALUES,
    SAMPLE_COLUMNS,
    first_cell_column,
    has_names_last,
    look_like_names,
    margin_of,
)
from sbc.table.signs.words import is_value, is_whole, means_no_edge, plain_sign
from sbc.table.table import Body, Row, texts_in


class MatrixRoles(NamedTuple):
    names: int | None
    """The column that names the rows. Without one, they are numbered."""
    not_cells: set[int]


def matrix_roles(
    body: Body, options: ReadOptions, described: list[int], log: ReadLog
) -> MatrixRoles:
    """`described` are the columns that flags use to describe a row, and which are no cells."""
    header, rows = Header(body.names, body.width), body.rows
    margin = margin_of([Row(0, body.names), *rows] if body.names else rows)
    ignored = header.picked_ranges(options.ignored)
    kept = [at for at in range(margin, body.width) if at not in ignored]
    if len(kept) < 2 and (ignored or not kept):
        raise InputError("--ignore-columns leaves too few columns. Name fewer.")
    unnamed_corner = bool(body.names) and not header.name(kept[0])
    names = None
    if unnamed_corner or _holds_names(rows, kept, margin):
        names = kept[0]
    elif has_names_last(rows, kept[0], kept[-1] + 1):
        names = kept[-1]
    is_first = names == margin and body.names and options.ignore_columns is None
    if is_first and (between := _descriptions_before_cells(rows, margin, body.width)):
        names = margin + (unnamed_corner and all(map(is_whole, texts_in(rows, margin))))
        ignored = {margin, *between}
        log.notes.append(
            f"Took column {names + 1} as the names, and left out those up to {between[-1] + 1}."
        )
    log.facts["Format"] = f"{log.facts['Format']}; matrix" if "Format" in log.facts else "matrix"
    return MatrixRoles(
        names, {*range(margin), *ignored, *described, *([] if names is None else [names])}
    )


def _holds_names(rows: list[Row], kept: list[int], margin: int) -> bool:
    """Whether the first kept column does. One that repeats the others' values holds cells."""
    texts = texts_in(rows, kept[0])
    filled = list(filter(None, texts))
    cells = {row.field(at) for row in rows for at in kept[1:SAMPLE_COLUMNS]}
    if len(set(filled)) < len(filled) < 2 * sum(text in cells for text in filled):
        return False
    # Past the first column, a few whole numbers are more likely cells than names.
    may_be_numbers = kept[0] == margin or len(texts) > FEW_VALUES
    return look_like_names(texts) and (may_be_numbers or not all(map(is_whole, texts)))


def _descriptions_before_cells(rows: list[Row], margin: int, width: int) -> range:
    """Columns of text between the names and the cells, such as a party, say nothing about edges."""
    start = first_cell_column(rows, margin, width)
    is_text = not all(is_value(text) or means_no_edge(text) for text in texts_in(rows, start - 1))
    between = range(margin + 1, start if is_text and start < width - 2 else 0)
    has_votes = any({1, -1} <= {*map(plain_sign, texts_in(rows, at))} for at in between)
    return range(0) if has_votes else between
