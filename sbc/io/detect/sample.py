"""What stage 3 finds out: where a file's data starts, and what its rows hold."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sbc._native import splitter
from sbc.graph.signs import Kind
from sbc.io.encodings import decode

SAMPLE_ROWS = 300


class Row(NamedTuple):
    line: int
    offset: int
    raw: list[bytes]
    fields: list[str]
    is_comment: bool

    def field(self, column: int) -> str:
        return self.fields[column] if column < len(self.fields) else ""

    def whole_numbers(self) -> list[int]:
        """The fields as numbers, if all of them are whole and not negative."""
        return [int(text) for text in self.fields] if all(map(is_whole, self.fields)) else []


class Announced(NamedTuple):
    """The sizes that a file announces. A side's size is None where it bounds nothing."""

    left: int | None
    right: int | None
    rows: int
    line: int


@dataclass
class TextLayout:
    separator: str
    first: Row | None
    """The first row of data."""
    columns: tuple[int | None, int | None, int | None] = (0, 1, 2)
    """Left, right and value. In a matrix: the row's name, None, and the first cell."""
    width: int = 3
    headings: list[bytes] | None = None
    """The names of a matrix's columns. None for a list of edges."""
    above: list[Row] = field(default_factory=list)
    """Titles and the header, which come again in files joined end to end."""
    kind: Kind = "edges"
    sizes: Announced | None = None
    may_open_with_sizes: bool = False
    dialect: Literal["plain", "networkx", "coordinate", "array"] = "plain"
    attributes: bool = False
    """Whether the value is a NetworkX dictionary, which takes the rest of the line."""
    symmetry: str = "general"


def sample_rows(head: bytes, separator: str, comments: bool, most: int = SAMPLE_ROWS) -> list[Row]:
    return [
        Row(line, offset, raw, [decode(text) for text in raw], is_comment)
        for line, offset, raw, is_comment in splitter.split_rows(head, separator, comments, most)
    ]


def is_whole(text: str) -> bool:
    return re.fullmatch(r"[0-9]{1,30}", text) is not None


def column_of(rows: list[Row], column: int) -> list[str]:
    return [row.field(column) for row in rows]
