"""Tells a matrix, such as a roll call, from a list of edges, and finds its names and its cells."""

from collections.abc import Callable
from typing import NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError
from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import Header
from sbc.table.roles.header import names_edge_columns, note_skipped, split_titles
from sbc.table.roles.profile import Profile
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

_SAMPLE_COLUMNS, _FEW_VALUES, _WIDER_THAN_A_LIST = 30, 12, 12


class MatrixRoles(NamedTuple):
    names: int | None
    """The column that names the rows. Without one, they are numbered."""
    not_cells: set[int]


def is_matrix(rows: list[Row], profile: Callable[[int], Profile]) -> bool:
    """`rows` are the sample below any titles. `profile` looks further, from a column on."""
    margin, width = _margin_of(rows), max(len(row.fields) for row in rows)
    top, below = rows[0], rows[1:]
    if width - margin < 3 or len(below) < (1 if width > _WIDER_THAN_A_LIST else 2):
        return False
    if _has_names_last(below, margin, width):
        return True
    start = _first_cell_column(below, margin, width)
    cells = width - start
    firsts, seconds, thirds = (texts_in(below, margin + column) for column in range(3))
    distinct_rows = 10 * len(set(firsts)) >= 9 * len(firsts)
    if names_edge_columns(top) and (cells < 4 or not distinct_rows):
        return False
    only_signs = all(map(is_sign, firsts + seconds)) and not all(map(is_whole, firsts + seconds))
    if not _names_columns(top, below, margin) or (_is_edge(top, margin) and top.field(margin)):
        # With no header, only names that no edge list has give a matrix away.
        has_names = not all(map(is_whole, firsts)) and distinct_rows
        doubt = cells >= 3 and (start == margin + 1 or (cells >= 4 and has_names))
        doubt &= has_names or not all(map(is_whole, seconds)) or _alike([firsts, seconds, thirds])
        return _ask_if(doubt or only_signs, top)
    if start > margin + 1:
        texts = [text for row in below for text in row.fields[margin + 1 :][:_SAMPLE_COLUMNS]]
        numeric = all(is_value(text) or is_missing(text) for text in texts)
        unnamed_corner = not top.field(margin) or len(top.fields) == width - 1
        if numeric and distinct_rows and unnamed_corner and not all(map(is_whole, firsts)):
            return True
        numbers_columns = top.field(margin) and top.fields[margin + 1 :][:3] in (
            ["0", "1", "2"],
            ["1", "2", "3"],
        )
        has_cells = cells >= 3 or _are_mostly_alike(below, margin, width)
        return _ask_if(
            distinct_rows
            and bool(has_cells or (numbers_columns and not is_whole(top.field(margin)))),
            top,
        )
    if cells <= 3 and all(map(is_whole, seconds + thirds)):  # or small ids after row numbers
        if cells == 3 and distinct_rows and not all(map(is_whole, firsts)):
            return True
        return _ask_if(cells == 3 and distinct_rows and _mostly_signs(seconds + thirds), top)
    if not distinct_rows:
        return _ask_if(cells >= 4 or only_signs, top)
    return cells > 3 or not _is_sorted_list(profile(margin), margin)


def matrix_body(table: Table, options: ReadOptions, log: ReadLog) -> Body:
    titles, rows = split_titles(table)
    top, margin = rows[0], _margin_of(rows)
    has_header = options.header if table.declared.header is None else table.declared.header
    if has_header is None:
        has_header = not top.field(margin) or _names_columns(top, rows[1:], margin)
    data = rows[has_header:]
    if not data:
        raise NoRows(f"There are no rows below the header at line {top.line}. Try --no-header.")
    names = top.fields if has_header else []
    if has_header and top.field(margin) and _lacks_corner(top, data, table.separator, margin):
        names = ["", *names]
    note_skipped(titles, None, log)
    return Body(
        titles + rows[:has_header], data, names, max(len(names), *(len(r.fields) for r in rows))
    )


def matrix_roles(
    body: Body, options: ReadOptions, described: list[int], log: ReadLog
) -> MatrixRoles:
    """`described` are the columns that flags use to describe a row, and which are no cells."""
    header, rows = Header(body.names, body.width), body.rows
    margin = _margin_of([*body.above[-1:], *rows] if body.names else rows)
    ignored = header.picked_ranges(options.ignore_columns or ())
    kept = [at for at in range(margin, body.width) if at not in ignored]
    if not kept:
        raise InputError("--ignore-columns leaves no column. Name fewer.")
    first, texts = kept[0], texts_in(rows, kept[0])
    unnamed_corner = bool(body.names) and not header.name(first)
    # Past the first column, a few whole numbers are more likely cells than names.
    may_be_numbers = first == margin or len(texts) > _FEW_VALUES
    names = None
    if unnamed_corner or (
        _look_like_names(texts) and (may_be_numbers or not all(map(is_whole, texts)))
    ):
        names = first
    elif _has_names_last(rows, first, kept[-1] + 1):
        names = kept[-1]
    if names == margin and body.names and options.ignore_columns is None:
        between = _descriptions_before_cells(rows, margin, body.width)
        if between:
            names += unnamed_corner and all(map(is_whole, texts))
            ignored = {margin, *between}
            log.notes.append(
                f"Took column {names + 1} as the names, and left out those up to {between[-1] + 1}."
            )
    kinds = f"rows {'numbered' if names is None else 'named'}"
    kinds += f", columns {'named' if body.names else 'numbered'}"
    log.note("Format", f"matrix, {kinds}", f"Read a matrix: {kinds}. Its rows are the left.")
    return MatrixRoles(
        names, {*range(margin), *ignored, *described, *([] if names is None else [names])}
    )


def _ask_if(doubt: bool, top: Row) -> bool:
    if doubt:
        start = f"From line {top.line} on, this" if top.line else "This"
        raise Doubt(
            f"{start} could be a matrix or a list of edges. "
            "Choose with --format matrix or --format edges.",
            format="matrix",
        )
    return False


def _is_sorted_list(profile: Profile, first: int) -> bool:
    """A list that is sorted by its second column starts with each left name once, as a matrix does."""
    is_long = profile.size > 20 * _FEW_VALUES
    return 10 * profile.distinct(first) < 9 * profile.size or (
        is_long and profile.is_constant(first + 1)
    )


def _margin_of(rows: list[Row]) -> int:
    """The number of empty columns on the left."""
    return min(next((at for at, text in enumerate(row.fields) if text), 0) for row in rows)


def _descriptions_before_cells(rows: list[Row], margin: int, width: int) -> range:
    """Columns of text between the names and the cells, such as a party, say nothing about edges."""
    start = _first_cell_column(rows, margin, width)
    is_text = not all(is_value(text) or means_no_edge(text) for text in texts_in(rows, start - 1))
    return range(margin + 1, start if is_text and start < width - 2 else 0)


def _has_names_last(rows: list[Row], margin: int, width: int) -> bool:
    names = texts_in(rows, width - 1)
    if len(set(names)) < max(len(names), 3) or any(
        is_value(name) or means_no_edge(name) for name in names
    ):
        return False
    columns = [texts_in(rows, at) for at in range(margin, min(width - 1, margin + _SAMPLE_COLUMNS))]
    texts = [text for column in columns for text in column]
    are_ids = len(columns) <= 3 and all(map(is_whole, columns[0] + columns[1]))
    return (
        len(columns) > 1
        and not are_ids
        and all(is_value(t) or means_no_edge(t) for t in texts)
        and _alike(columns)
    )


def _first_cell_column(rows: list[Row], margin: int, width: int) -> int:
    """Where the columns begin that are alike to the end of the row, as a matrix's are."""
    end = min(width, margin + _SAMPLE_COLUMNS)
    columns = [texts_in(rows, column) for column in range(end)]
    return next((at for at in range(margin + 1, end - 1) if _alike(columns[at:])), width - 1)


def _are_mostly_alike(rows: list[Row], margin: int, width: int) -> bool:
    """Whether half of the columns in a row are alike, wherever the others stand."""
    columns = [texts_in(rows, at) for at in range(margin + 1, min(width, margin + _SAMPLE_COLUMNS))]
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
    return len(first | rest) <= _FEW_VALUES and shared and ends_alike


def _names_columns(top: Row, below: list[Row], margin: int) -> bool:
    """A header's fields look like names, and are not mostly the values that stand below them."""
    texts = [text for text in top.fields[margin + 1 :] if text]
    some = texts[-_SAMPLE_COLUMNS:]
    cells = {text for row in below for text in row.fields[-_SAMPLE_COLUMNS:]}
    are_cells = len(set(some)) < len(some) < 2 * sum(text in cells for text in some)
    are_sizes = len(top.fields) == 3 and all(map(is_whole, top.fields))
    return _look_like_names(texts) and not are_cells and not are_sizes


def _look_like_names(texts: list[str]) -> bool:
    texts = [text for text in texts if text]
    if any(not is_value(text) and not means_no_edge(text) for text in texts):
        return True
    distinct = len(set(texts)) == len(texts)
    return distinct and all(map(is_whole, texts)) and not all(map(is_sign, texts))


def _lacks_corner(top: Row, data: list[Row], separator: str, margin: int) -> bool:
    """R writes no field above the names of the rows, and spaces cannot show an empty one."""
    longer = [len(row.fields) == len(top.fields) + 1 for row in data]
    return (any if separator == " " else all)(longer) and _look_like_names(texts_in(data, margin))


def _is_edge(row: Row, margin: int) -> bool:
    return is_sign(row.field(margin + 2)) and not all(map(is_whole, row.fields[margin + 1 :]))


def _mostly_signs(texts: list[str]) -> bool:
    return 10 * sum(map(is_sign_or_no_edge, texts)) >= 7 * len(texts)


def _has_fractions(texts: list[str]) -> bool:
    return any(0 < number_in(text) % 1 < 1 for text in texts)
