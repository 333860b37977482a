"""The start of a text file, which is all that is needed to see how it is written."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from sbc._native import splitter
from sbc.io.limits import MAX_LINE_BYTES
from sbc.io.text.encodings import decode
from sbc.table.table import SAMPLE_ROWS

_ENOUGH_BYTES, _FEWEST_ROWS = MAX_LINE_BYTES // 4, 4


class Text(NamedTuple):
    """Whole lines of UTF-8, or of an encoding that agrees with it on ASCII."""

    head: bytes
    rest: Iterator[bytes]
    is_all_in_head: bool

    def whole(self) -> str:
        """For formats that are parsed in one go."""
        return decoded(b"".join([self.head, *self.rest]).removeprefix(b"\xef\xbb\xbf"))


def decoded(lines: bytes) -> str:
    try:
        return lines.decode()
    except UnicodeDecodeError:
        return lines.decode("cp1252", "replace")


class TextRow(NamedTuple):
    line: int
    offset: int
    raw: list[bytes]
    fields: list[str]
    is_comment: bool


def text_of(blocks: Iterator[bytes]) -> Text:
    """The head gets enough rows to show the layout, even below a long run of comments."""
    head = b""
    for block in blocks:
        head += block
        sampled = splitter.split_rows(head, "\n", True, SAMPLE_ROWS, 1)
        rows = sum(not is_comment for *_, is_comment in sampled)
        is_long = len(head) > (
            _ENOUGH_BYTES if rows >= _FEWEST_ROWS else _FEWEST_ROWS * MAX_LINE_BYTES
        )
        if rows == SAMPLE_ROWS or is_long:
            break
    following = next(blocks, None)
    return Text(head, chain([following], blocks) if following else iter(()), following is None)


def sample_rows(
    head: bytes,
    separator: str,
    comments: bool,
    most: int = SAMPLE_ROWS,
    most_fields: int | None = None,
    quotes: bool = True,
) -> list[TextRow]:
    rows = splitter.split_rows(head, separator, comments, most, most_fields, quotes)
    to_text = bytes.decode if head.isascii() else decode
    return [
        TextRow(line, offset, raw, [*map(to_text, raw)], is_comment)
        for line, offset, raw, is_comment in rows
    ]
