"""Tells titles and a header from the data below them."""

from sbc.errors import InputError, plural, quoted
from sbc.graph.column_names import COMMON_NAMES, SIGN_NAMES
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import fold, is_missing, is_sign, is_sign_or_missing, is_value
from sbc.io.detect.sample import Row, column_of, is_whole
from sbc.io.detect.separator import usual_width

_MOST_TITLES = 30


def names_edge_columns(row: Row) -> bool:
    """Whether a row holds words that are common in the header of an edge list."""
    folded = [fold(text) for text in row.fields]
    known = sum(name in COMMON_NAMES for name in folded)
    return known >= 2 or (len(folded) > 2 and any(name in SIGN_NAMES for name in folded[1:]))


def count_titles(rows: list[Row], separator: str) -> int:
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
    return bool(row.fields[0]) and row.fields[0] not in column_of(below, 0)


def is_header(row: Row, below: list[Row]) -> bool:
    if not below:
        return names_edge_columns(row) or not any(map(is_value, row.fields[2:] or ["1"]))
    columns = [column_of(below, column) for column in range(min(len(row.fields), 12))]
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
    if len(pairs) == 2:
        return (any(over_numbers) and len(below[0].fields) == 2) or _lacks_a_name(row, below)
    if _lacks_a_name(row, below):
        return True
    # A header's word for the sign is no value, and never comes again in its column.
    text, column = pairs[2] if len(pairs) > 2 else ("", [])
    return not (is_value(text) or is_missing(text) or text in column or text.startswith("{"))


def _lacks_a_name(row: Row, below: list[Row]) -> bool:
    """R writes no name above its row numbers."""
    shorter = len(below[0].fields) == len(row.fields) + 1
    return shorter and is_whole(below[0].fields[0]) and not any(map(is_value, row.fields))


def _numbers_its_columns(row: Row, below: list[Row]) -> bool:
    """Whether this is `0,1,2`, the header that pandas gives to columns without names."""
    if len(row.fields) < 2 or row.fields != [str(number) for number in range(len(row.fields))]:
        return False
    over_names = not any(map(is_whole, column_of(below, 0)))
    if len(row.fields) == 2:  # over numbers, 0 1 is the most common first edge of all
        return over_names
    if all(map(is_sign_or_missing, column_of(below, 2))):
        return True
    if not all(map(is_whole, column_of(below, 0))):
        return True
    raise InputError(
        f"Line {row.line} could be an edge, or the numbers of the columns. "
        "Choose with --header or --no-header."
    )


def note_skipped(titles: list[Row], header: Row | None, log: ReadLog) -> None:
    if titles:
        text = quoted(" ".join(filter(None, titles[0].fields)))
        rows = plural(len(titles), "title row")
        log.note("Skipped", rows, f"Skipped {rows} from line {titles[0].line}: {text}.")
    if header:
        text = quoted(", ".join(header.fields[:8]), 60)
        log.note(
            "Skipped", f"header at line {header.line}", f"Line {header.line} is the header: {text}."
        )
