"""Tells a table of rows and columns, such as a roll call, from a list of edges."""

from sbc.errors import InputError
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import is_missing, is_sign, is_sign_or_missing, is_value, number_in
from sbc.io.detect.header import names_edge_columns, note_skipped
from sbc.io.detect.sample import Row, TextLayout, column_of, is_whole

_SAMPLE_COLUMNS, _FEW_VALUES = 30, 12


def is_matrix(rows: list[Row], margin: int) -> bool:
    """`margin` is the number of empty columns on the left."""
    top, below = rows[0], rows[1:]
    width = max(len(row.fields) for row in rows)
    if width - margin < 3 or len(below) < 2:
        return False
    start = _first_cell_column(below, margin, width)
    cells = width - start
    firsts, seconds, thirds = (column_of(below, margin + column) for column in range(3))
    distinct_rows = 10 * len(set(firsts)) >= 9 * len(firsts)
    unnamed_corner = not top.field(margin) or len(top.fields) == width - 1
    if names_edge_columns(top) and (cells < 4 or not distinct_rows):
        return False
    if not looks_like_names(top.fields[margin + 1 :]) or (
        _is_edge(top, margin) and top.field(margin)
    ):
        # With no header, only names that no edge list has give a matrix away.
        doubt = start == margin + 1 and cells >= 3 and not all(map(is_whole, seconds))
        doubt |= start == margin + 1 and cells >= 3 and _alike([firsts, seconds, thirds])
        doubt |= all(map(is_sign, firsts + seconds)) and not all(map(is_whole, firsts + seconds))
    elif start > margin + 1:
        texts = [text for row in below for text in row.fields[margin + 1 :][:_SAMPLE_COLUMNS]]
        numeric = all(is_value(text) or is_missing(text) for text in texts)
        if numeric and distinct_rows and unnamed_corner and not all(map(is_whole, firsts)):
            return True
        doubt = distinct_rows and cells >= 3
    elif cells <= 3 and all(map(is_whole, seconds + thirds)):  # or small ids after row numbers
        if cells == 3 and distinct_rows and not all(map(is_whole, firsts)):
            return True
        doubt = cells == 3 and distinct_rows and _mostly_signs(seconds + thirds)
    elif distinct_rows:
        return True
    else:
        doubt = cells >= 4
    if doubt:
        raise InputError(
            f"From line {top.line} on, this could be a matrix or a list of edges. "
            "Choose with --format matrix or --format edges."
        )
    return False


def _first_cell_column(rows: list[Row], margin: int, width: int) -> int:
    """Where the columns begin that are alike to the end of the row, as a matrix's are."""
    end = min(width, margin + _SAMPLE_COLUMNS)
    columns = [column_of(rows, column) for column in range(end)]
    return next((at for at in range(margin + 1, end - 1) if _alike(columns[at:])), width - 1)


def _alike(columns: list[list[str]]) -> bool:
    """Whether they hold signs, or fractions, or else draw on the same few values."""
    filled = [[text for text in column if not is_missing(text)] for column in columns]
    if all(map(_mostly_signs, columns)) or all(_has_fractions(texts) for texts in filled if texts):
        return True
    kinds = [set(texts) for texts in filled]
    first, rest = kinds[0], set().union(*kinds[1:])
    shared = not first or 2 * len(first & rest) > len(first)
    ends_alike = not kinds[-1] or any(kinds[-1] & other for other in kinds[:-1])
    return len(first | rest) <= _FEW_VALUES and shared and ends_alike


def matrix_layout(
    rows: list[Row],
    titles: list[Row],
    margin: int,
    separator: str,
    has_header: bool | None,
    log: ReadLog,
) -> TextLayout:
    top = rows[0]
    if has_header is None:
        has_header = not top.field(margin) or looks_like_names(top.fields[margin + 1 :])
    data = rows[1:] if has_header else rows
    width = max(len(row.fields) for row in rows)
    unnamed_corner = has_header and not top.field(margin)
    named_rows = unnamed_corner or looks_like_names(column_of(data, margin))
    name_column, first_cell = margin, margin + named_rows
    if named_rows and has_header and (cells := _first_cell_column(data, margin, width)) < width - 2:
        # Columns between the names and the cells, such as a party, say nothing about edges.
        between = [column_of(data, column) for column in range(first_cell, cells)]
        if between and not all(is_value(text) or is_missing(text) for text in between[-1]):
            first_cell = cells
            name_column += unnamed_corner and all(map(is_whole, column_of(data, margin)))
            log.notes.append(
                f"Took column {name_column + 1} as the names, and the cells from column {cells + 1} on."
            )
    if not has_header:
        headings = [b"%d" % (column + 1) for column in range(width - first_cell)]
    elif named_rows and not unnamed_corner and _lacks_corner(top, data, separator):
        headings = top.raw[first_cell - 1 :]
    else:
        headings = top.raw[first_cell:]
    note_skipped(titles, None, log)
    names = f"rows {'named' if named_rows else 'numbered'}"
    names += f", columns {'named' if has_header else 'numbered'}"
    log.note("Format", f"matrix, {names}", f"Read a matrix: {names}. Its rows are the left.")
    if len(set(filter(None, headings))) < sum(map(bool, headings)):
        log.notes.append("Columns with the same name were taken as one vertex.")
    return TextLayout(
        separator,
        data[0] if data else None,
        (name_column if named_rows else None, None, first_cell),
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


def _mostly_signs(texts: list[str]) -> bool:
    return 10 * sum(map(is_sign_or_missing, texts)) >= 7 * len(texts)


def _has_fractions(texts: list[str]) -> bool:
    return any(0 < number_in(text) % 1 < 1 for text in texts)
