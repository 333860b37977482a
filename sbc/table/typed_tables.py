"""Tables whose cells are already apart: columns with names, and plain grids of cells."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import plural
from sbc.table.column import Column, stacked_values
from sbc.table.edges import Place
from sbc.table.table import (
    SMALL_CELLS,
    Body,
    Cells,
    Contents,
    Declared,
    NoRows,
    Row,
    Table,
    row_of,
    sample_size,
)

LoadColumns = Callable[[Sequence[int], int], list[Column]]
"""Takes the places of some columns, and the most rows to load."""

_UNDECLARED = Declared()


class NamedColumns(Table):
    """A data frame, or anything like one. A column is loaded only when it is asked for."""

    def __init__(
        self,
        names: list[str],
        size: int,
        load: LoadColumns,
        declared: Declared = _UNDECLARED,
        place: Place = lambda row: f"row {row + 1:,}",
        empty: int = 0,
    ) -> None:
        _refuse_empty(size, len(names))
        self._names, self._size, self._load, self._place = names, size, load, place
        self.declared, self._empty = replace(declared, header=True), empty
        self.is_small = size * len(names) <= SMALL_CELLS
        first_rows = load(range(len(names)), min(size, sample_size(len(names))))
        texts = zip(*map(_texts_of, first_rows), strict=True)
        self.sample = [Row(0, names), *(row_of(at, [*row]) for at, row in enumerate(texts, 1))]

    @classmethod
    def of(cls, columns: dict[str, Column], *more: Any) -> "NamedColumns":
        loaded = list(columns.values())
        size = len(loaded[0].rows)

        def load(wanted: Sequence[int], most: int) -> list[Column]:
            return [loaded[at] if most >= size else loaded[at].take(slice(most)) for at in wanted]

        return cls(list(columns), size, load, *more)

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        loaded = dict(zip(columns, self._load(columns, self._size), strict=True))
        contents = Contents(loaded, self._size, self._place, body.names, empty=self._empty)
        if not_cells is None:
            return contents
        wanted = [at for at in range(len(self._names)) if at not in not_cells]
        labels, rows = stacked_values(self._load(wanted, self._size))
        return with_cells(contents, Column(labels, rows.reshape(len(wanted), -1).T), wanted)


class Grid(Table):
    """A sheet or an array, which may have titles and a header like a text file.

    `cells.rows` has two dimensions here, and `lines` has the number that the user sees for each row.
    """

    def __init__(
        self, cells: Column, lines: NDArray[Any], declared: Declared = _UNDECLARED
    ) -> None:
        _refuse_empty(*cells.rows.shape)
        self._cells, self._lines, self.declared = cells, lines, declared
        first_rows = cells.rows[: sample_size(cells.rows.shape[1])]
        self.sample = [
            row_of(int(line), cells.labels.pick(row))
            for line, row in zip(lines, first_rows, strict=False)
        ]

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        labels, grid = self._cells
        kept = self._lines >= body.rows[0].line
        below = int(np.count_nonzero(kept))
        for row in body.above:
            kept &= (grid != grid[np.searchsorted(self._lines, row.line)]).any(axis=1)
        if repeated := below - int(np.count_nonzero(kept)):
            log.note_skipped(plural(repeated, "repeated header or title row"))
        grid, lines = grid[kept], self._lines[kept]
        loaded = {at: Column(labels, grid[:, at]).take(slice(None)) for at in columns}
        contents = Contents(loaded, len(lines), lambda row: f"row {lines[row]:,}", body.names)
        if not_cells is None:
            return contents
        wanted = [at for at in range(grid.shape[1]) if at not in not_cells]
        return with_cells(contents, Column(labels, grid[:, wanted]), wanted)


def with_cells(contents: Contents, grid: Column, columns: list[int]) -> Contents:
    filled = ~grid.labels.blanks()[grid.rows]
    rows, places = np.nonzero(filled)
    cells = Cells(rows.astype(np.uint32), np.array(columns, np.uint32)[places], grid.take(filled))
    return replace(contents, cells=cells, empty=filled.size - len(rows))


def _texts_of(column: Column) -> list[str]:
    texts = np.array(column.labels.as_text().all(), object)
    texts[column.labels.blanks()] = ""
    return list(texts[column.rows])


def _refuse_empty(rows: int, columns: int) -> None:
    if not (rows and columns):
        raise NoRows(
            f"The table is empty: it has {plural(rows, 'row')} and {plural(columns, 'column')}. "
            "Give one with a row for each edge."
        )
