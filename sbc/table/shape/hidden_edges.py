"""Catches edges that would vanish: in a comment, as when a hashtag is a name, or between two quotes."""

from collections.abc import Sequence

from sbc.errors import InputError, quoted
from sbc.table.column import Column
from sbc.table.signs.words import is_sign, is_value
from sbc.table.table import Row

_MOST_COMPARED = 100_000


def refuse_edges_as_comments(
    comments: Sequence[Row],
    names: Sequence[int],
    last: slice,
    column: Column | None,
    has_signs: bool,
) -> None:
    """A comment reads as an edge if its `names` are filled, and one of its `last` fields fits `column`."""
    if not comments:
        return
    known = _first_texts(column) if column else []
    has_weights = has_signs and any(is_value(text) and not is_sign(text) for text in known[:50])
    seen = set(known) - {""}

    def fits(text: str) -> bool:
        is_like_a_sign = is_sign(text) or text.startswith("{'") or (has_weights and is_value(text))
        return text in seen or (has_signs and is_like_a_sign)

    for row in comments:
        if all(map(row.field, names)) and any(map(fits, row.fields[last])):
            raise InputError(
                f"Line {row.line:,} starts like a comment but reads as an edge: "
                f"{quoted(' '.join(row.fields))}. Keep it with --no-comments, or skip it with --comments."
            )


def refuse_edges_in_quotes(
    lines: Sequence[tuple[int, Row]], columns: dict[int, Column], width: int
) -> None:
    """A line reads as an edge if the last of these columns fits, and a name or its width does too."""
    *names, last = columns
    known = {at: set(_first_texts(column)) - {""} for at, column in columns.items() if lines}
    for start, row in lines:
        sign = row.field(last).rstrip('"')
        is_like_a_row = len(row.fields) >= width or any(row.field(at) in known[at] for at in names)
        if is_like_a_row and all(map(row.field, names)) and (sign in known[last] or is_sign(sign)):
            raise InputError(
                f"Line {start:,} opens a quote that swallows line {row.line:,}, which reads as an "
                "edge. If quotes are ordinary characters here, use --no-quotes, and otherwise --quotes."
            )


def _first_texts(column: Column) -> list[str]:
    return column.labels.as_text().pick(range(min(len(column.labels), _MOST_COMPARED)))
