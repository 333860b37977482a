"""Tells a table of rows and columns, such as a roll call, from a list of edges."""

from sbc.account import Account
from sbc.errors import InputError
from sbc.reading.headers import names_edge_columns, note_skipped
from sbc.reading.layout import Layout, Row, column_of, is_whole
from sbc.signs import is_missing, is_sign, is_value, number_in

_SAMPLE_COLUMNS = 30


def is_matrix(rows: list[Row], margin: int) -> bool:
    """`margin` is the number of empty columns on the left."""
    top, below = rows[0], rows[1:]
    width = max(len(row.fields) for row in rows) - margin
    if width < 3 or len(below) < 2 or names_edge_columns(top):
        return False
    firsts, seconds, thirds = (column_of(below, margin + column) for column in range(3))
    cells = [text for row in below for text in row.fields[margin + 1 :][:_SAMPLE_COLUMNS]]
    distinct_rows = 10 * len(set(firsts)) >= 9 * len(firsts)
    # Where an edge list has its right names, a matrix has signs and gaps.
    signs_for_names = _mostly_signs(seconds) and _mostly_signs(cells)
    unnamed_corner = not top.field(margin) or len(top.fields) - margin == width - 1
    if looks_like_names(top.fields[margin + 1 :]) and distinct_rows and not _is_edge(top, margin):
        if signs_for_names and (width > 3 or not all(map(is_whole, seconds + thirds))):
            return True
        if not all(is_value(text) or is_missing(text) for text in cells):
            return False
        if "" in seconds or (unnamed_corner and not all(map(is_whole, firsts))):
            return True
        doubt = width > 4 or (width == 4 and not unnamed_corner and not _mostly_signs(thirds))
        doubt = doubt and not _mostly_signs(column_of(below, margin + 3))
    else:
        plain_ids = all(map(is_whole, seconds)) and (width == 3 or not _mostly_signs(firsts))
        doubt = signs_for_names and not plain_ids and all(map(_is_cell, seconds))
        doubt = doubt and (width > 3 or any(number_in(text) < 0 for text in seconds))
        # Weights on both sides of zero make poor names too.
        doubt = doubt or (width > 3 and all(map(_has_fractions, (firsts, seconds, thirds))))
    if doubt:
        raise InputError(
            f"From line {top.line} on, this could be a matrix or a list of edges. "
            "Choose with --format matrix or --format edges."
        )
    return False


def matrix_layout(
    rows: list[Row],
    titles: list[Row],
    margin: int,
    separator: str,
    has_header: bool | None,
    account: Account,
) -> Layout:
    top = rows[0]
    if has_header is None:
        has_header = not top.field(margin) or looks_like_names(top.fields[margin + 1 :])
    data = rows[1:] if has_header else rows
    width = max(len(row.fields) for row in rows)
    unnamed_corner = has_header and not top.field(margin)
    named_rows = unnamed_corner or looks_like_names(column_of(data, margin))
    first_cell = margin + named_rows
    if not has_header:
        headings = [b"%d" % (column + 1) for column in range(width - first_cell)]
    elif named_rows and not unnamed_corner and _lacks_corner(top, data, separator):
        headings = top.raw[margin:]
    else:
        headings = top.raw[first_cell:]
    note_skipped(titles, None, account)
    names = f"rows {'named' if named_rows else 'numbered'}"
    names += f", columns {'named' if has_header else 'numbered'}"
    account.note("Format", f"matrix, {names}", f"Read a matrix: {names}. Its rows are the left.")
    if len(set(filter(None, headings))) < sum(map(bool, headings)):
        account.notes.append("Columns with the same name were taken as one vertex.")
    return Layout(
        separator,
        data[0] if data else None,
        (margin if named_rows else None, None, first_cell),
        width,
        headings,
        above=titles + rows[: int(has_header)],
        kind="matrix",
    )


def looks_like_names(texts: list[str]) -> bool:
    texts = [text for text in texts if text]
    if any(not is_value(text) and not is_missing(text) for text in texts):
        return True
    distinct = len(set(texts)) == len(texts)
    return distinct and all(map(is_whole, texts)) and not all(map(is_sign, texts))


def _lacks_corner(top: Row, data: list[Row], separator: str) -> bool:
    """R writes no field above the names of the rows, and spaces cannot show an empty one."""
    longer = [len(row.fields) == len(top.fields) + 1 for row in data]
    return any(longer) if separator == " " else bool(longer) and all(longer)


def _is_edge(row: Row, margin: int) -> bool:
    return is_sign(row.field(margin + 2)) and not all(map(is_whole, row.fields[margin + 1 :]))


def _is_cell(text: str) -> bool:
    return is_sign(text) or is_missing(text)


def _mostly_signs(texts: list[str]) -> bool:
    return 10 * sum(map(_is_cell, texts)) >= 7 * len(texts)


def _has_fractions(texts: list[str]) -> bool:
    return any(0 < number_in(text) % 1 < 1 for text in texts)
