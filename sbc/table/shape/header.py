"""Tells the titles and the header of a table from the data below them."""

import re
from collections.abc import Callable, Iterable
from math import isnan

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, plural, quoted
from sbc.table.column_names import COMMON_NAMES, SIGN_NAMES
from sbc.table.options import ReadOptions
from sbc.table.shape.header_rows import count_header_rows, merged_header
from sbc.table.shape.size_row import announced_in
from sbc.table.signs.words import (
    fold,
    is_missing,
    is_sign,
    is_sign_or_no_edge,
    is_value,
    is_whole,
    means_not_voting,
    number_in,
    sign_of_word,
)
from sbc.table.table import Body, NoRows, Row, Table, texts_in, usual_width

_MOST_TITLES = 30
_ENOUGH_ROWS = 8  # to have seen each of a column's few words


def split_titles(table: Table, options: ReadOptions) -> tuple[list[Row], list[Row]]:
    """The rows above the header or the data, and the rest of the sample.

    Several rows of header become one. The lower ones go with the titles.
    """
    if table.declared.header is not None:
        return [], table.sample
    count = _count_titles(table.sample, table.separator)
    titles, (top, *rest) = table.sample[:count], table.sample[count:]
    lower = (options.header_rows or count_header_rows(top, rest, options)) - 1
    titles, header, rest = [*titles, *rest[:lower]], merged_header(top, rest[:lower]), rest[lower:]
    # Files joined end to end repeat what stands above their data, which would blur the sample.
    above_data = [row.fields for row in (*titles, top)]
    return titles, [header, *(row for row in rest if row.fields not in above_data)]


def edge_list_body(table: Table, options: ReadOptions, log: ReadLog) -> Body:
    (titles, rows), declared = split_titles(table, options), table.declared
    if declared.header is not None:
        names = rows[0].fields if declared.header else []
        width = max(len(row.fields) for row in rows)
        return Body(rows[: declared.header], rows[declared.header :], names, width, declared.sizes)
    sizes = None
    # A size row is plain to see where it is written differently from the edges.
    for row in [*titles[-1:], *(rows[:1] if usual_width(rows) == 2 else [])]:
        if found := announced_in(row, log):
            sizes = found
            titles, rows = ([other for other in part if other != row] for part in (titles, rows))
    has_header = options.header
    if has_header is None:
        has_header = is_named_by_flags(rows[0], options) or _is_header(rows[0], rows[1:])
    header, data = (rows[0], rows[1:]) if has_header else (None, rows)
    if not data:
        raise NoRows(
            f"There are no edges below the header at line {rows[0].line}. "
            "If that row is an edge, use --no-header."
        )
    note_skipped(titles, rows[0], has_header, log)
    names = _column_names(header, data, table)
    # A few signed rows among unsigned ones mean that signs are missing, not that there are none.
    width = max(len(names), usual_width(data), min(3, max(len(row.fields) for row in data)))
    three_numbers = len(data[0].fields) == 3 and all(map(is_whole, data[0].fields))
    may_open_with_sizes = three_numbers and not (header or sizes or options.header is False)
    return Body(titles + rows[: bool(header)], data, names, width, sizes, may_open_with_sizes)


def is_named_by_flags(
    row: Row, options: ReadOptions, how_many: Callable[[Iterable[bool]], bool] = any
) -> bool:
    """Whether the row has any, or all, of the names in --columns."""
    fields = {"file"} if how_many is all else set()
    fields |= set(map(fold, filter(None, row.fields)))
    return how_many(
        fold(text) in fields or how_many(fold(part) in fields for part in re.split("[+/]", text))
        for text in options.picked_columns
        if not all(map(is_whole, re.split("[+/]", text)))
    )


def _column_names(header: Row | None, data: list[Row], table: Table) -> list[str]:
    width = usual_width(data)
    if header is None:  # NumPy and others write the header as a comment
        comment = Row(0, list(table.commented_header))
        return (
            comment.fields if len(comment.fields) == width and names_edge_columns(comment) else []
        )
    if len(header.fields) == 3 and all(map(is_whole, header.fields)) and header.fields[0] != "0":
        return []  # a size row that --header skips
    firsts = texts_in(data, 0)
    # R writes no name above its row numbers.
    numbered = all(map(is_whole, firsts)) and 10 * len(set(firsts)) > 4 * len(firsts)
    lacks_corner = len(header.fields) == width - 1 and numbered and firsts[0] not in firsts[1:2]
    is_edge = width == 3 and all(map(is_value, texts_in(data, 2)))
    counts_up = firsts[:3] == ["1", "2", "3"]
    return [""] * (lacks_corner and (counts_up or not is_edge)) + header.fields


def names_edge_columns(row: Row) -> bool:
    """Whether a row holds words that are common in the header of an edge list."""
    folded = [fold(text) for text in row.fields]
    known = sum(name in COMMON_NAMES for name in folded)
    return known >= 2 or (len(folded) > 2 and any(name in SIGN_NAMES for name in folded[1:]))


def _count_titles(rows: list[Row], separator: str) -> int:
    """The rows above the header, or above the data where there is no header."""
    width = usual_width(rows)
    titles = 0
    for index, row in enumerate(rows[:_MOST_TITLES]):
        if _is_title(row, width, separator) or _is_short_title(row, width, rows[index + 1 :]):
            titles += titles == index
        elif names_edge_columns(row) and not any(map(is_value, row.fields)):
            return index
        elif is_whole(row.fields[0]) or is_sign(row.field(2)) or index - titles > 2:
            break
    return titles if titles < len(rows) else 0


def _is_title(row: Row, width: int, separator: str) -> bool:
    texts = [text for text in row.fields if text]
    if len(texts) == 1:
        # An edge with the wrong separator is an error, not a title.
        words = texts[0].replace(",", " ").replace(";", " ").split()
        return not (len(words) == width == 3 and is_sign(words[2]))
    # Spaces cut a title into words.
    if separator != " " or len(texts) <= max(width, 2) or any(map(is_sign, texts[2:3])):
        return False
    return not all(map(is_value, texts)) and not texts[2].startswith("{")


def _is_short_title(row: Row, width: int, below: list[Row]) -> bool:
    """Such as `Table 1`: too short for an edge, and with no name that the rows below know."""
    if len(row.fields) != 2 or width < 3 or not is_value(row.fields[1]) or is_value(row.fields[0]):
        return False
    return bool(row.fields[0]) and row.fields[0] not in texts_in(below, 0)


def _is_header(row: Row, below: list[Row]) -> bool:
    if not below:
        return names_edge_columns(row) or not any(map(is_value, row.fields[2:] or ["1"]))
    columns = [texts_in(below, column) for column in range(min(len(row.fields), 12))]
    if _numbers_its_columns(row, below):
        return True
    if not row.fields[0] and all(columns[0]):
        return True
    pairs = [
        (text, [cell for cell in column if not is_missing(cell)])
        for text, column in zip(row.fields, columns, strict=False)
        if text
    ]
    new = [text not in column for text, column in pairs[:2]]
    if names_edge_columns(row) and not any(is_value(text) for text, _ in pairs[2:]):
        return any(new)
    if not all(new) or (len(row.fields) == 3 and row.fields[2] in ("1", "-1")):
        return False
    over_numbers = [
        not is_value(text) and len(column) > 1 and all(map(is_whole, column))
        for text, column in pairs[:2]
    ]
    if all(over_numbers) or all(fold(text) in COMMON_NAMES for text, _ in pairs[:2]):
        return True
    if len(row.fields) == len(pairs) == 2 and _names_signs(*pairs[1]):
        return True
    if len(pairs) == 2:
        return (any(over_numbers) and len(below[0].fields) == 2) or _lacks_a_name(row, below)
    if _lacks_a_name(row, below):
        return True
    return len(pairs) > 2 and _names_its_column(*pairs[2])


def _names_its_column(text: str, column: list[str]) -> bool:
    """A header's word for the sign never comes again below it. It may be a word such as `like`."""
    if is_missing(text) or text in column or text.startswith("{") or not isnan(number_in(text)):
        return False
    signs = set(map(sign_of_word, column)) & {1, -1}
    if means_not_voting(text):
        return not signs
    if not is_value(text):
        return True
    # Among words for yes and no it is a value, unless they have another word for the same.
    return not signs if len(column) < _ENOUGH_ROWS else signs != {-sign_of_word(text)}


def _names_signs(text: str, column: list[str]) -> bool:
    """As in a file for one roll call, which has only voters and their votes."""
    return len(column) > 1 and not is_sign_or_no_edge(text) and all(map(is_sign_or_no_edge, column))


def _lacks_a_name(row: Row, below: list[Row]) -> bool:
    """R writes no name above its row numbers."""
    shorter = len(below[0].fields) == len(row.fields) + 1
    return shorter and is_whole(below[0].fields[0]) and not any(map(is_value, row.fields))


def _numbers_its_columns(row: Row, below: list[Row]) -> bool:
    """Whether this is `0,1,2`, the header that pandas gives to columns without names."""
    if len(row.fields) < 2 or row.fields != [str(number) for number in range(len(row.fields))]:
        return False
    over_names = not any(map(is_whole, texts_in(below, 0)))
    if len(row.fields) == 2:  # over numbers, 0 1 is the most common first edge of all
        return over_names
    if all(map(is_sign_or_no_edge, texts_in(below, 2))):
        return True
    if not all(map(is_whole, texts_in(below, 0))):
        return True
    raise InputError(
        f"Line {row.line} could be an edge, or the numbers of the columns. "
        "Choose with --header or --no-header."
    )


def note_skipped(skipped: list[Row], top: Row, names_header: bool, log: ReadLog) -> None:
    if titles := [row for row in skipped if row.line < top.line]:
        text = quoted(" ".join(filter(None, titles[0].fields)))
        rows = plural(len(titles), "title row")
        log.note("Skipped", rows, f"Skipped {rows} from line {titles[0].line}: {text}.")
    if len(titles) < len(skipped):
        lines = f"{top.line} to {skipped[-1].line}"
        log.note("Skipped", f"header at lines {lines}", f"Lines {lines} are the header.")
    elif names_header:
        text = quoted(", ".join(top.fields[:8]), 60)
        log.note("Skipped", f"header at line {top.line}", f"Line {top.line} is the header: {text}.")
