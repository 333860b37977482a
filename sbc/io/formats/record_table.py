"""A table of records with named fields. They stream past, and only the wanted fields are kept."""

import re
from array import array
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.nested_records import Row
from sbc.io.limits import check_cells
from sbc.table.column import Column, relabelled
from sbc.table.labels import tidy
from sbc.table.options import ReadOptions
from sbc.table.table import Body, Cells, Contents, Declared, NoRows, Table, row_of, sample_size


class _Numbered:
    """A column that grows."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._rows = array("I")

    def extend(self, texts: list[str]) -> None:
        numbers = self._numbers
        self._rows.extend([numbers.setdefault(text, len(numbers)) for text in texts])

    def column(self) -> Column:
        return relabelled(np.array(self._rows, np.uint32), map(tidy, self._numbers))


class RecordTable(Table):
    """Its columns are the fields of the `first` records, and any later one that a flag names."""

    declared = Declared(header=True)

    def __init__(
        self,
        first: list[Row],
        rest: Iterator[Row],
        options: ReadOptions,
        content: Content,
        noun: str,
    ) -> None:
        if not first:
            raise NoRows("The records hold no votes. Give a file that has some.")
        following = list(islice(rest, 1))
        names = dict.fromkeys(name for record in first for name in record)
        for text in [*options.picked_columns, options.latest or "", *(options.where or ())]:
            for name in re.split("[+/]", re.split("[<>=!]", text)[0]) if following else ():
                is_known = any(
                    known.casefold().endswith(name.strip().casefold()) for known in names
                )
                names |= {} if is_known or name.isdigit() else {name.strip(): None}
        check_cells(len(first), len(names), content.packed_size)
        self._names, self._records = list(names), chain(first, following, rest)
        self.is_small, self._noun = not following, noun
        self.sample = [row_of(0, list(names))] + [
            row_of(at, [tidy(record.get(name, "")) for name in names])
            for at, record in enumerate(first[: sample_size(len(names))], 1)
        ]

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        kept, size = {at: _Numbered() for at in columns}, 0
        places = {name: at for at, name in enumerate(self._names)}
        cells, cell_rows, cell_columns = _Numbered(), array("I"), array("I")
        while block := list(islice(self._records, 2000)):
            for at, column in kept.items():
                column.extend([record.get(self._names[at], "") for record in block])
            for row, record in enumerate(block, size) if not_cells is not None else ():
                own = {places.setdefault(name, len(places)): t for name, t in record.items() if t}
                filled = sorted(own.keys() - (not_cells or ()))
                cells.extend([own[at] for at in filled])
                cell_columns.extend(filled)
                cell_rows.extend([row] * len(filled))
            size += len(block)
        read = {at: column.column() for at, column in kept.items()}
        place = lambda row: f"{self._noun} {row + 1:,}"  # noqa: E731
        if not_cells is None:
            return Contents(read, size, place, body.names)
        found = Cells(
            np.array(cell_rows, np.uint32), np.array(cell_columns, np.uint32), cells.column()
        )
        empty = size * len({*places.values()} - {*not_cells}) - len(cell_rows)
        return Contents(read, size, place, list(places), found, empty=empty)
