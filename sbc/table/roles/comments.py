"""Catches rows that look like comments but are edges, as when a hashtag is a name."""

from collections.abc import Sequence

from sbc.errors import Doubt, quoted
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
    labels = column.labels.as_text() if column else None
    known = labels.pick(range(min(len(labels), _MOST_COMPARED))) if labels else []
    has_weights = has_signs and any(is_value(text) and not is_sign(text) for text in known[:50])
    seen = set(known) - {""}

    def fits(text: str) -> bool:
        is_like_a_sign = is_sign(text) or text.startswith("{'") or (has_weights and is_value(text))
        return text in seen or (has_signs and is_like_a_sign)

    for row in comments:
        if all(map(row.field, names)) and any(map(fits, row.fields[last])):
            raise Doubt(
                f"Line {row.line:,} starts like a comment but reads as an edge: "
                f"{quoted(' '.join(row.fields))}. Keep it with --no-comments, or skip it with --comments.",
                comments=False,
            )
