"""Catches rows that look like comments but are edges, as when a hashtag is a name."""

from collections.abc import Callable

from sbc.errors import InputError, quoted
from sbc.graph.signs import is_sign
from sbc.io.detect.sample import TextLayout, sample_rows


def refuse_edges_as_comments(
    comments: list[tuple[int, bytes]], layout: TextLayout, fits: Callable[[str], bool] | None
) -> None:
    """`fits` says whether a text could stand in the last column that is read."""
    left, right, value = layout.columns
    last = value if value is not None else right
    assert last is not None
    for line, text in comments:
        for row in sample_rows(text + b"\n", layout.separator, comments=False):
            lone_mark = layout.separator == " " and not row.fields[0].strip("#%")
            too_wide = len(row.fields) > layout.width and not layout.attributes
            if lone_mark or too_wide or not all(row.field(at or 0) for at in (left, right)):
                continue
            cells = row.fields[last:] if layout.headings is not None else [row.field(last)]
            if any(
                (value is not None and is_sign(cell)) or (cell and fits and fits(cell))
                for cell in cells
            ):
                raise InputError(
                    f"Line {line:,} starts like a comment but reads as an edge: "
                    f"{quoted(text.decode(errors='replace'))}. Keep it with --no-comments, "
                    "or skip it with --comments."
                )
