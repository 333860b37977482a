"""Tells a matrix, such as a roll call, from a list of edges, and finds its header."""

from enum import Enum, auto

from sbc.common.read_log import ReadLog
from sbc.table.column_names import told_apart
from sbc.table.options import ReadOptions
from sbc.table.shape.header import names_edge_columns, note_skipped, split_titles
from sbc.table.signs.words import (
    is_missing,
    is_sign,
    is_sign_or_no_edge,
    is_value,
    is_whole,
    means_no_edge,
    number_in,
)
from sbc.table.table import Body, NoRows, Row, Table, texts_in

SAMPLE_COLUMNS, FEW_VALUES, _WIDER_THAN_A_LIST = 30, 12, 12


class Shape(Enum):
    LIST = auto()
    MATRIX = auto()
    EITHER = auto()
    """It is read as a matrix, but only to ask about it."""


def shape_of(rows: list[Row]) -> Shape:
    """`rows` are the sample below any titles."""
    margin, width = margin_of(rows), max(len(row.fields) for row in rows)
    top, below = rows[0], rows[1:]
    if width - margin < 3 or len(below) < (1 if width > _WIDER_THAN_A_LIST else 2):
        return Shape.LIST
    if has_names_last(below, margin, width):
        return Shape.MATRIX
    start = first_cell_column(below, margin, width)
    cells = width - start
    firsts, seconds, thirds = (texts_in(below, margin + column) for column in range(3))
    distinct_rows = 10 * len(set(firsts)) >= 9 * len(firsts)
    if names_edge_columns(top) and (cells < 4 or not distinct_rows):
        return Shape.LIST
    only_signs = all(map(is_sign, firsts + seconds)) and not all(map(is_whole, firsts + seconds))
    if not _names_columns(top, below, margin) or (_is_edge(top, margin) and top.field(margin)):
        # With no header, only names that no edge list has give a matrix away.
        has_names = not all(map(is_whole, firsts)) and distinct_rows
        doubt = cells >= 3 and (start == margin + 1 or (cells >= 4 and has_names))
        doubt &= has_names or not all(map(is_whole, seconds)) or _alike([firsts, seconds, thirds])
        return _either_if(doubt or only_signs)
    if start > margin + 1:
        texts = [text for row in below for text in row.fields[margin + 1 :][:SAMPLE_COLUMNS]]
        numeric = all(is_value(text) or is_missing(text) for text in texts)
        unnamed_corner = not top.field(margin) or len(top.fields) == width - 1
        if numeric and distinct_rows and unnamed_corner and not all(map(is_whole, firsts)):
            return Shape.MATRIX
        numbers_columns = top.fields[margin + 1 :][:3] in (["0", "1", "2"], ["1", "2", "3"])
        has_corner = bool(top.field(margin)) and not is_whole(top.field(margin))
        has_cells = cells >= 3 or _are_mostly_alike(below, margin, width)
        first_five = [texts_in(below, margin + column) for column in range(5)]
        lacks_names = width - margin >= 5 and _alike(first_five)
        is_wide = cells > _WIDER_THAN_A_LIST and len(set(seconds)) == len(seconds)
        return _either_if(
            lacks_names
            or is_wide
            or (distinct_rows and (has_cells or (numbers_columns and has_corner)))
        )
    if cells <= 3 and all(map(is_whole, seconds + thirds)):  # or small ids after row numbers
        if cells == 3 and distinct_rows and not all(map(is_whole, firsts)):
            return Shape.MATRIX
        return _either_if(cells == 3 and distinct_rows and _mostly_signs(seconds + thirds))
    if not distinct_rows:
        return _either_if(cells >= 4 or only_signs)
    return Shape.LIST if cells <= 3 and _is_sorted(seconds) else Shape.MATRIX


def matrix_body(table: Table, options: ReadOptions, log: ReadLog) -> Body:
    titles, rows = split_titles(table, options)
    top, margin = rows[0], margin_of(rows)
    has_header = options.header if table.declared.header is None else table.declared.header
    if has_header is None:
        has_header = not top.field(margin) or _names_columns(top, rows[1:], margin)
    data = rows[has_header:]
    if not data:
        raise NoRows(f"There are no rows below the header at line {top.line}. Try --no-header.")
    names = top.fields if has_header else []
    if has_header and top.field(margin) and _lacks_corner(top, data, table.separator, margin):
        names = ["", *names]
    note_skipped(titles, top, False, log)
    if (distinct := told_apart(names)) != names:
        names = distinct
        log.notes.append("Columns that share a name are different vertices.")
    return Body(
        titles + rows[:has_header], data, names, max(len(names), *(len(r.fields) for r in rows))
    )


def _either_if(doubt: bool) -> Shape:
    return Shape.EITHER if doubt else Shape.LIST


def _is_sorted(texts: list[str]) -> bool:
    """A list that is sorted by its second column starts with each left name once, as a matrix does."""
    return len(texts) > 20 * FEW_VALUES and len(set(texts)) == 1


def margin_of(rows: list[Row]) -> int:
    """The number of empty columns on the left."""
    return min(next((at for at, text in enumerate(row.fields) if text), 0) for row in rows)


def has_names_last(rows: list[Row], margin: int, width: int) -> bool:
    names = texts_in(rows, width - 1)
    if len(set(names)) < max(len(names), 3) or any(
        is_value(name) or means_no_edge(name) for name in names
    ):
        return False
    columns = [texts_in(rows, at) for at in range(margin, min(width - 1, margin + SAMPLE_COLUMNS))]
    texts = [text for column in columns for text in column]
    are_ids = len(columns) <= 3 and all(map(is_whole, columns[0] + columns[1]))
    return (
        len(columns) > 1
        and not are_ids
        and all(is_value(t) or means_no_edge(t) for t in texts)
        and _alike(columns)
    )


def first_cell_column(rows: list[Row], margin: int, width: int) -> int:
    """Where the columns begin that are alike to the end of the row, as a matrix's are."""
    end = min(width, margin + SAMPLE_COLUMNS)
    columns = [texts_in(rows, column) for column in range(end)]
    return next((at for at in range(margin + 1, end - 1) if _alike(columns[at:])), width - 1)


def _are_mostly_alike(rows: list[Row], margin: int, width: int) -> bool:
    """Whether half of the columns in a row are alike, wherever the others stand."""
    columns = [texts_in(rows, at) for at in range(margin + 1, min(width, margin + SAMPLE_COLUMNS))]
    half = max(3, len(columns) // 2)
    return any(_alike(columns[at : at + half]) for at in range(len(columns) - half + 1))


def _alike(columns: list[list[str]]) -> bool:
    """Whether they hold signs, or fractions, or else draw on the same few values."""
    filled = [[text for text in column if not is_missing(text)] for column in columns]
    if all(map(_mostly_signs, columns)) or all(_has_fractions(texts) for texts in filled if texts):
        return True
    kinds = [set(texts) for texts in filled]
    first, rest = kinds[0], set().union(*kinds[1:])
    shared = not first or 2 * len(first & rest) > len(first)
    ends_alike = not kinds[-1] or any(kinds[-1] & other for other in kinds[:-1])
    return len(first | rest) <= FEW_VALUES and shared and ends_alike


def _names_columns(top: Row, below: list[Row], margin: int) -> bool:
    """A header's fields look like names, and are not mostly the values that stand below them."""
    texts = [text for text in top.fields[margin + 1 :] if text]
    some = texts[-SAMPLE_COLUMNS:]
    cells = {text for row in below for text in row.fields[-SAMPLE_COLUMNS:]}
    are_cells = len(set(some)) < len(some) < 2 * sum(text in cells for text in some)
    are_sizes = len(top.fields) == 3 and all(map(is_whole, top.fields))
    return look_like_names(texts) and not are_cells and not are_sizes


def look_like_names(texts: list[str]) -> bool:
    texts = [text for text in texts if text]
    if any(not is_value(text) and not means_no_edge(text) for text in texts):
        return True
    distinct = len(set(texts)) == len(texts)
    return distinct and all(map(is_whole, texts)) and not all(map(is_sign, texts))


def _lacks_corner(top: Row, data: list[Row], separator: str, margin: int) -> bool:
    """R writes no field above the names of the rows, and spaces cannot show an empty one."""
    longer = [len(row.fields) == len(top.fields) + 1 for row in data]
    return (any if separator == " " else all)(longer) and look_like_names(texts_in(data, margin))


def _is_edge(row: Row, margin: int) -> bool:
    return is_sign(row.field(margin + 2)) and not all(map(is_whole, row.fields[margin + 1 :]))


def _mostly_signs(texts: list[str]) -> bool:
    return 10 * sum(map(is_sign_or_no_edge, texts)) >= 7 * len(texts)


def _has_fractions(texts: list[str]) -> bool:
    return any(0 < number_in(text) % 1 < 1 for text in texts)
