"""A folder whose tables are the parts of one graph. They are read one after the other."""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import accumulate
from pathlib import Path

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed, plural, prefixed, quoted
from sbc.io.archives import is_side_file
from sbc.table.column import stacked
from sbc.table.options import ReadOptions
from sbc.table.roles.header import edge_list_body
from sbc.table.roles.matrix import matrix_body
from sbc.table.roles.size_row import read_edge_rows
from sbc.table.table import Body, Cells, Contents, NoRows, Table

_MOST_NOTES = 12

OpenTable = Callable[[Path, ReadOptions, ReadLog], AbstractContextManager[Table]]


class FolderTable(Table):
    """The first part shows what the columns mean. In the others, they are found by their names."""

    is_one_file = False

    def __init__(
        self,
        folder: Path,
        options: ReadOptions,
        open_table: OpenTable,
        stack: ExitStack,
        log: ReadLog,
    ) -> None:
        self._folder, self._open_table = folder, open_table
        self._paths = _parts_in(folder, options.member, log)
        self._options = replace(options, member=None)
        table = self._first = self._find_first(stack, log)
        self.sample, self.separator = table.sample, table.separator
        self.declared, self.commented_header = (
            replace(table.declared, sizes=None),
            table.commented_header,
        )

    def _find_first(self, stack: ExitStack, log: ReadLog) -> Table:
        """The first part that has more than a header. It stays open, to try readings on."""
        rows = {}
        for path in self._paths:
            with self._opened(path, ReadLog()) as table:
                rows[path] = len(table.sample) if table else 0
            if rows[path] > 1:
                break
        if not any(rows.values()):
            raise NoRows("It is a folder whose files are all empty. Give one with tables in it.")
        self._first_path = max(rows, key=rows.__getitem__)
        own_log = ReadLog(log.facts)
        return stack.enter_context(self._open_table(self._first_path, self._options, own_log))

    def first_part(self, options: ReadOptions) -> Table:
        part = self._first.first_part(options)
        part.is_whole &= len(self._paths) == 1
        return part

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        parts: dict[Path, Contents] = {}
        names = list(body.names)  # the parts of a matrix may bring more
        for path in self._paths:
            own_log = ReadLog()
            with self._opened(path, own_log) as table:
                if table:
                    parts[path] = self._read_part(table, body, columns, not_cells, names, own_log)
            if path not in parts:
                log.notes.append(f"{self._name_of(path)} has no rows.")
            if len(log.notes) < _MOST_NOTES:
                news = (note for note in own_log.notes if " is the header: " not in note)
                log.notes += [f"{self._name_of(path)}: {note}" for note in news]
        return self._joined(parts, columns, names)

    def _read_part(
        self,
        table: Table,
        first: Body,
        columns: Sequence[int],
        not_cells: Collection[int] | None,
        names: list[str],
        log: ReadLog,
    ) -> Contents:
        if not_cells is None:
            body = edge_list_body(table, replace(self._options, columns=None), log)
        else:
            body = matrix_body(table, replace(self._options, header=bool(first.names)), log)
        by_name = bool(body.names) and body.names != first.names
        lacking = [
            first.names[at]
            for at in columns
            if by_name and at < len(first.names) and first.names[at] not in body.names
        ]
        is_alike = (
            bool(first.names) and not lacking
            if by_name
            else body.width == first.width or body.names or not_cells is not None
        )
        if not is_alike or replace(table.declared, sizes=None, header=None) != replace(
            self.declared, header=None
        ):
            raise InputError(
                f"Its columns are not those of {self._name_of(self._first_path)}. If the folder holds "
                "other tables too, pick the parts with a pattern such as --member '*votes*'."
            )
        places = [body.names.index(first.names[at]) if by_name else at for at in columns]
        if not_cells is None:
            contents = read_edge_rows(table, body, places, log)
        else:
            skipped = {first.names[at] for at in not_cells if at < len(first.names)}
            own = (
                [at for at, name in enumerate(body.names) if name in skipped]
                if by_name
                else not_cells
            )
            contents = table.read(body, places, own, log)
        if contents.cells and by_name:
            known = {name: at for at, name in enumerate(names)}
            numbers = [known.setdefault(name, len(known)) for name in [*body.names, ""]]
            names[:] = known
            moved = np.array(numbers, np.uint32)[contents.cells.columns.clip(max=len(body.names))]
            contents = replace(contents, cells=contents.cells._replace(columns=moved))
        return replace(
            contents,
            columns={
                at: contents.columns[place] for at, place in zip(columns, places, strict=True)
            },
        )

    def _joined(
        self, by_path: dict[Path, Contents], columns: Sequence[int], names: list[str]
    ) -> Contents:
        paths, parts = list(by_path), list(by_path.values())
        firsts = [0, *accumulate(part.size for part in parts)]
        places = [part.place for part in parts]

        def place(row: int) -> str:
            index = bisect_right(firsts, row) - 1
            return f"{places[index](row - firsts[index])} of {self._name_of(paths[index])}"

        cells = None
        if every := [part.cells for part in parts if part.cells]:
            rows = np.concatenate(
                [each.rows + np.uint32(first) for each, first in zip(every, firsts, strict=False)]
            )
            cells = Cells(
                rows,
                np.concatenate([each.columns for each in every]),
                stacked([each.values for each in every]),
            )
        whole = {
            at: stacked([part.columns.pop(at) for part in parts]) for at in dict.fromkeys(columns)
        }
        return Contents(
            whole, firsts[-1], place, names, cells, [row for part in parts for row in part.comments]
        )

    @contextmanager
    def _opened(self, path: Path, log: ReadLog) -> Iterator[Table | None]:
        """None for a part that has no rows. Errors get the part's name."""
        is_open = False
        try:
            with self._open_table(path, self._options, log) as table:
                is_open = True
                yield table
        except NoRows:
            if not is_open:
                yield None
        except InputError as error:
            raise prefixed(error, self._name_of(path)) from None

    def _name_of(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()


def _parts_in(folder: Path, pattern: str | None, log: ReadLog) -> list[Path]:
    """Its files in the order of their names, in which part 2 comes before part 10."""
    try:
        entries = sorted(folder.iterdir(), key=_natural_order)
    except OSError as error:
        raise InputError(f"It cannot be listed: {error.strerror}. Check its rights.") from None
    visible = [path for path in entries if not path.name.startswith(".")]
    parts = [
        path
        for path in visible
        if not path.is_dir()
        and (fnmatchcase(path.name, pattern) if pattern else not is_side_file(path.name))
    ]
    if not parts:
        lacks = f"no file that matches {quoted(pattern)}" if pattern else "no table"
        raise InputError(
            f"It is a folder with {lacks}. Give a file, or the folder that holds the parts."
        )
    others = [path.name for path in visible if path not in parts]
    passed_over = f", and passed over {listed(others)}" if others else ""
    log.note(
        "Parts", f"{len(parts):,}", f"Read {plural(len(parts), 'file')} as one graph{passed_over}."
    )
    return parts


def _natural_order(path: Path) -> list[tuple[int, str]]:
    return [
        (int(digits or 0), rest) for digits, rest in re.findall(r"([0-9]*)([^0-9]*)", path.name)
    ]
