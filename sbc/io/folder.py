"""Several files, in a folder or an archive, whose tables are the parts of one graph."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from itertools import accumulate

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, Question, Unanswered, plural, prefixed
from sbc.table.column import Column, constant_column, stacked_values
from sbc.table.options import PATTERN, ReadOptions
from sbc.table.shape.header import edge_list_body, is_named_by_flags, split_titles
from sbc.table.shape.matrix import Shape, matrix_body, shape_of
from sbc.table.shape.size_row import read_edge_rows
from sbc.table.signs.words import is_sign_or_no_edge
from sbc.table.table import FILE_COLUMN, Body, Cells, Contents, NoRows, Table

_MOST_NOTES, _MOST_KINDS, _MOST_SEARCHED = 12, 12, 20

OpenPart = Callable[[str, ReadLog], AbstractContextManager[Table]]


class FolderTable(Table):
    """The first part shows what the columns mean. In the others, they are found by their names."""

    has_parts = True

    def __init__(
        self, names: list[str], open_part: OpenPart, options: ReadOptions, log: ReadLog
    ) -> None:
        self._names, self._open_part, self._options = names, open_part, options
        self._first_name, first = self._find_first(log)
        self.sample, self.separator, self.is_small = first.sample, first.separator, first.is_small
        self.declared = replace(first.declared, sizes=None)
        self.commented_header = first.commented_header

    def _find_first(self, log: ReadLog) -> tuple[str, Table]:
        """The first part that has more than a header, and the columns that the flags name."""
        named = [text for text in self._options.picked_columns if not text.isdigit()]
        found: list[tuple[tuple[bool, bool], str, Table]] = []
        for name in self._names:
            with self._opened(name, ReadLog(log.facts)) as table:
                if table:
                    fits = any(
                        is_named_by_flags(row, self._options, all) for row in table.sample[:30]
                    )
                    found.append(((len(table.sample) > 1, fits or not named), name, table))
            if len(found) >= _MOST_SEARCHED or (found and all(found[-1][0])):
                break
        if not found:
            raise NoRows("It is a folder whose files are all empty. Give one with tables in it.")
        return max(found, key=lambda each: each[0])[1:]

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        parts: dict[str, Contents] = {}
        bodies: dict[str, Body] = {}
        names = list(body.names)  # the parts of a matrix may bring more
        for name in self._names:
            own_log = ReadLog()
            with self._opened(name, own_log) as table:
                if table:
                    own = bodies[name] = self._body_of(table, body, not_cells is not None, own_log)
                    if self._is_alike(table, own, body, not_cells is not None):
                        part = _read_part(table, own, body, columns, not_cells, own_log)
                        parts[name] = _under(names, own.names, part)
            if name not in bodies:
                log.notes.append(f"{name} has no rows.")
            if len(log.notes) < _MOST_NOTES:
                news = (note for note in own_log.notes if " the header" not in note)
                log.notes += [f"{name}: {note}" for note in news]
        if other := next((name for name in bodies if name not in parts), None):
            raise _which_files(f"{other}: Its columns are not those of {self._first_name}.", bodies)
        return _joined(parts, columns, names)

    def _body_of(self, table: Table, first: Body, is_matrix: bool, log: ReadLog) -> Body:
        if is_matrix:
            return matrix_body(table, replace(self._options, header=bool(first.names)), log)
        has_header = table.sample[0].fields == first.names or self._options.header
        return edge_list_body(table, replace(self._options, columns=None, header=has_header), log)

    def _is_alike(self, table: Table, own: Body, first: Body, is_matrix: bool) -> bool:
        aside = {"sizes": None, "header": None, "unit": ""}
        if replace(table.declared, **aside) != replace(self.declared, **aside):  # type: ignore[arg-type]
            return False
        if own.names and own.names != first.names:
            if (
                is_matrix
                and not self._options.is_for_matrix
                and _is_no_matrix(table, self._options)
            ):
                return False
            needed = {first.names[at] for at in first.needed if at < len(first.names)}
            return bool(first.names) and needed <= {*own.names}
        return own.width == first.width or bool(own.names) or is_matrix

    @contextmanager
    def _opened(self, name: str, log: ReadLog) -> Iterator[Table | None]:
        """None for a part that has no rows. Errors get the part's name."""
        try:
            with ExitStack() as stack:
                try:
                    table = stack.enter_context(self._open_part(name, log))
                except NoRows:
                    table = None
                yield table
        except NoRows:
            pass
        except InputError as error:
            raise prefixed(error, name) from None


def _which_files(doubt: str, bodies: dict[str, Body]) -> Unanswered:
    kinds: dict[str, list[str]] = {}
    for name, body in bodies.items():
        kinds.setdefault(", ".join(body.names) or plural(body.width, "column"), []).append(name)
    rows = [(files[0], str(len(files)), columns) for columns, files in kinds.items()]
    evidence = [("file", "alike", "columns"), *rows[:_MOST_KINDS]]
    text = f"{doubt} Pick those that hold the edges, with a pattern such as --member '*votes*'."
    return Unanswered([Question(text, evidence, {"member": PATTERN})])


def _is_no_matrix(table: Table, options: ReadOptions) -> bool:
    rows = split_titles(table, options)[1]
    has_only_signs = all(is_sign_or_no_edge(text) for row in rows[1:] for text in row.fields[1:])
    return not (table.declared.is_matrix or has_only_signs) and shape_of(rows) is Shape.LIST


def _read_part(
    table: Table,
    own: Body,
    first: Body,
    columns: Sequence[int],
    not_cells: Collection[int] | None,
    log: ReadLog,
) -> Contents:
    """Its columns get the numbers that they have in the first part. One that it lacks is left out."""
    places = {at: at for at in columns if at < own.width}
    if own.names and own.names != first.names:
        names = {at: first.names[at] for at in columns if at < len(first.names)}
        places = {at: own.names.index(name) for at, name in names.items() if name in own.names}
        if not_cells is not None:
            skipped = {first.names[at] for at in not_cells if at < len(first.names)}
            not_cells = [at for at, name in enumerate(own.names) if name in skipped]
    if not_cells is None:
        contents = read_edge_rows(table, own, list(places.values()), log)
    else:
        contents = table.read(own, list(places.values()), not_cells, log)
    return replace(contents, columns={at: contents.columns[own] for at, own in places.items()})


def _under(names: list[str], own_names: list[str], part: Contents) -> Contents:
    """Numbers a matrix's columns by their place in `names`, which gets those that are new."""
    if not (part.cells and own_names) or own_names == names:
        return part
    known = {name: at for at, name in enumerate(names)}
    numbers = []
    for name in [*own_names, ""]:
        numbers.append(known.setdefault(name, len(names)))
        names += [name] * (numbers[-1] == len(names))
    moved = np.array(numbers, np.uint32)[part.cells.columns.clip(max=len(own_names))]
    return replace(part, cells=part.cells._replace(columns=moved))


def _joined(by_name: dict[str, Contents], columns: Sequence[int], names: list[str]) -> Contents:
    files, parts = list(by_name), list(by_name.values())
    firsts = [0, *accumulate(part.size for part in parts)]
    places = [part.place for part in parts]

    def place(row: int) -> str:
        index = bisect_right(firsts, row) - 1
        return f"{places[index](row - firsts[index])} of {files[index]}"

    def column(at: int) -> Column:
        own = [
            part.columns.pop(at)
            if at in part.columns
            else constant_column(file if at == FILE_COLUMN else "", part.size)
            for file, part in by_name.items()
        ]
        return stacked_values(own)

    cells = None
    if every := [part.cells for part in parts if part.cells]:
        pairs = zip(every, firsts, strict=False)
        cells = Cells(
            np.concatenate([each.rows + np.uint32(first) for each, first in pairs]),
            np.concatenate([each.columns for each in every]),
            stacked_values([each.values for each in every]),
        )
    return Contents(
        {at: column(at) for at in dict.fromkeys(columns)},
        firsts[-1],
        place,
        names,
        cells,
        [row for part in parts for row in part.comments],
        [line for part in parts for line in part.quoted_lines],
        sum(part.empty for part in parts),
    )
