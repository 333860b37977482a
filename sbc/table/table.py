"""A table: what every file format delivers, before anyone knows what its columns mean."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column import Column
from sbc.table.edges import Place, ValueKind
from sbc.table.labels import Indices

SAMPLE_ROWS = 300
SMALL_CELLS = 1_000_000
FILE_COLUMN = 1 << 30
"""In a folder, this further column holds the name of each row's file."""
_SAMPLE_CELLS, _FEWEST_SAMPLE_ROWS = 1_000_000, 4


class NoRows(InputError):
    """A table that holds no data."""


class Row(NamedTuple):
    """One of a table's first rows, as text. Empty fields at its end are left out."""

    line: int
    fields: list[str]

    def field(self, column: int) -> str:
        return self.fields[column] if column < len(self.fields) else ""


class AnnouncedSizes(NamedTuple):
    """The sizes that a file gives for itself. A side's size is None where it bounds nothing."""

    left: int | None
    right: int | None
    rows: int
    line: int


@dataclass(frozen=True)
class Declared:
    """What a file's format says about its table, so that it need not be found out."""

    header: bool | None = None
    """Whether the first row holds the names of the columns. If this is known, there are no titles."""
    is_matrix: bool | None = None
    sides: tuple[int, int] | None = None
    sign: int | None = None
    kind: ValueKind = "edges"
    no_signs: str = ""
    """Why the table has no signs, if it has none."""
    rules: Mapping[str, Any] = field(default_factory=dict)
    """Options for the signs, which the user's flags override."""
    sizes: AnnouncedSizes | None = None
    mixed_sides: bool = False
    """Whether either end of an edge may come first."""
    unit: str = "row"
    """What a row of the table is in the file."""


class Body(NamedTuple):
    """The part of a table that holds data."""

    above: list[Row]
    """The titles and the header. They come again in files that were joined end to end."""
    rows: list[Row]
    """The first rows of data."""
    names: list[str]
    width: int
    sizes: AnnouncedSizes | None = None
    may_open_with_sizes: bool = False
    needed: Collection[int] = ()
    """The columns that every part of a folder must have."""


class Cells(NamedTuple):
    """The cells of a matrix that are not empty, row by row."""

    rows: Indices
    columns: Indices
    values: Column


@dataclass(frozen=True)
class Contents:
    """Some columns of all rows of a table's body."""

    columns: dict[int, Column]
    size: int
    place: Place
    names: list[str]
    cells: Cells | None = None
    comments: Sequence[Row] = ()
    """The rows that were skipped as comments."""
    quoted_lines: Sequence[tuple[int, Row]] = ()
    """The lines inside quotes, as they would be if they were rows, each with the quote's line."""
    empty: int = 0
    """How many cells hold nothing, and so are neither in `cells` nor rows."""

    def take(self, kept: NDArray[np.bool_]) -> "Contents":
        cells, place = self.cells, self.place
        if cells:
            inside, new_rows = kept[cells.rows], np.cumsum(kept, dtype=np.uint32) - np.uint32(1)
            cells = Cells(
                new_rows[cells.rows[inside]], cells.columns[inside], cells.values.take(inside)
            )
        return replace(
            self,
            columns={at: column.take(kept) for at, column in self.columns.items()},
            size=int(np.count_nonzero(kept)),
            place=lambda row: place(int(np.flatnonzero(kept)[row])),
            cells=cells,
        )


class Table(ABC):
    """Its first rows can be looked at freely. The rest may be a stream, and is read only once."""

    sample: list[Row]
    declared = Declared()
    separator = ""
    """Of a text file."""
    commented_header: Sequence[str] = ()
    """The fields of a comment just above the first row, which may name the columns."""
    is_small = True
    """Whether it costs little to read all of its columns."""
    has_parts = False
    """Then it has FILE_COLUMN, and each part checks its own size row."""

    @abstractmethod
    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        """Read these columns. With `not_cells`, read all others but those as a matrix's cells."""


def sample_size(width: int) -> int:
    """How many rows of this width to look at."""
    return max(_FEWEST_SAMPLE_ROWS, min(SAMPLE_ROWS, _SAMPLE_CELLS // max(width, 1)))


def row_of(line: int, fields: list[str]) -> Row:
    while fields and not fields[-1]:
        fields.pop()
    return Row(line, fields)


def texts_in(rows: Sequence[Row], column: int) -> list[str]:
    return [row.field(column) for row in rows]


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.fields) for row in rows)
    return max(widths, key=lambda width: (width > 1, widths[width], width), default=0)
