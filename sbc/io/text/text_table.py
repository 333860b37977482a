"""A table in delimited text. Its rows are split as they stream past, and only once."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from sbc._native import splitter
from sbc.common.read_log import ReadLog
from sbc.errors import InputError, plural, quoted
from sbc.io.limits import MAX_COLUMNS, MAX_LINE_BYTES
from sbc.io.text.encodings import decode, decode_column
from sbc.io.text.sample import Text, sample_rows
from sbc.io.text.separator import (
    declared_separator,
    find_separator,
    has_double_colons,
    separator_name,
)
from sbc.table.edges import Place, check_limits
from sbc.table.labels import TextLabels
from sbc.table.options import DOUBLE_COLON, ReadOptions
from sbc.table.shape.hidden_edges import refuse_edges_as_comments
from sbc.table.table import Body, Cells, Contents, Declared, NoRows, Row, Table, sample_size

_COMMENT = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?[ \t]*[#%]")


def delimited_table(text: Text, options: ReadOptions, log: ReadLog) -> "TextTable":
    """For text that does not say how it is written."""
    mark, excel_mark = options.separator_mark, declared_separator(text.head)
    if mark == DOUBLE_COLON or (mark is None and has_double_colons(text.head)):
        # The splitter cuts at single bytes.
        rest = (block.replace(b"::", b"\t") for block in text.rest)
        text, mark = text._replace(head=text.head.replace(b"::", b"\t"), rest=rest), "\t"
        log.facts["Separator"] = DOUBLE_COLON
    separator = mark or excel_mark or find_separator(text.head, options.comments is not False)
    log.facts.setdefault("Separator", separator_name(separator))
    return TextTable(text, separator, options, skipped=excel_mark is not None)


class TextTable(Table):
    """`skipped` rows at the top are no part of the table. Field `most_fields` takes the rest of its line."""

    def __init__(
        self,
        text: Text,
        separator: str,
        options: ReadOptions,
        declared: Declared | None = None,
        skipped: int = 0,
        most_fields: int | None = None,
    ) -> None:
        self.text, self.separator, self.declared = text, separator, declared or Declared()
        self._has_comments = options.comments is not False or declared is not None
        self._given, self._skipped, self._most_fields = declared, skipped, most_fields
        self._has_quotes, self.is_small = options.quotes is not False, text.is_all_in_head
        marks = b" \t" if separator == " " else separator.encode()
        lines = text.head.split(b"\n", 50)[:50]
        width = max(len(line) - len(line.translate(None, marks)) for line in lines) + 1
        if width > MAX_COLUMNS:
            raise InputError(
                f"A row has more than {MAX_COLUMNS:,} columns, which is the limit. Check the line ends."
            )
        sampled = sample_rows(
            text.head,
            separator,
            self._has_comments,
            sample_size(width) + skipped,
            most_fields,
            self._has_quotes,
        )
        self._rows = {row.line: row for row in sampled if not row.is_comment}
        self._comments = [(row.line, row.raw[0]) for row in sampled if row.is_comment]
        self.sample = [Row(row.line, row.fields) for row in self._rows.values()][skipped:]
        if not self.sample:
            raise self._nothing_to_read(options)
        above = [comment for line, comment in self._comments if line < self.sample[0].line]
        for row in sample_rows(above[-1].lstrip(b"#% ") + b"\n", separator, False) if above else ():
            self.commented_header = row.fields

    def read(
        self, body: Body, columns: Sequence[int], not_cells: Collection[int] | None, log: ReadLog
    ) -> Contents:
        first = self._rows[body.rows[0].line]
        repeatable = [
            *list(self._rows)[: self._skipped * (self._given is None)],
            *(row.line for row in body.above),
        ]
        state = splitter.Splitter(
            self.separator,
            self._has_comments,
            self._most_fields,
            list(columns),
            None if not_cells is None else [at for at in not_cells if at < MAX_COLUMNS],
            body.width if not_cells is None else MAX_COLUMNS,
            [self._rows[line].raw for line in repeatable],
            first.line,
            self._has_quotes,
        )
        self._split_all(state, self.text.head[first.offset :])
        packed, cell_rows, cell_columns, jumps = state.finish()
        *read, values = (
            decode_column(TextLabels(text, ends), rows, log) for text, ends, rows in packed
        )
        self._note_skipped(state, self.text.head[: first.offset], log)
        comments = [each for each in self._comments if each[0] < first.line] + state.comments[1]
        return Contents(
            dict(zip(columns, read, strict=True)),
            state.rows,
            _placer(jumps),
            body.names,
            None if not_cells is None else Cells(cell_rows, cell_columns, values),
            self._as_rows(comments) if self._given is None else (),
            [line for start, text in state.spanning for line in self._lines_in(start, text)],
            0 if not_cells is None else _empty_cells(state.rows, body, not_cells, cell_columns),
        )

    def _lines_in(self, start: int, row: bytes) -> list[tuple[int, Row]]:
        """What the later lines of a row would be without its quotes."""
        lines = sample_rows(row + b"\n", self.separator, False, quotes=False)[1:]
        return [(start, Row(start + each.line - 1, each.fields)) for each in lines]

    def _split_all(self, state: splitter.Splitter, start: bytes) -> None:
        waiting = b""  # the rows that wait for a quote to close
        for block in chain([start], self.text.rest):
            block = waiting + block
            used, is_broken = state.feed(block)
            waiting = block[used:]
            if is_broken or len(waiting) > MAX_LINE_BYTES:
                break
            check_limits(0, 0, max(state.rows, state.cells), "The file has at least")
        if waiting:
            row = quoted(decode(waiting[:200].split(b"\n")[0]))
            raise InputError(
                f"Line {state.line:,} opens a quote that does not close where it should: {row}. "
                "Close or remove it, or use --no-quotes."
            )

    def _note_skipped(self, state: splitter.Splitter, above: bytes, log: ReadLog) -> None:
        comments = state.comments[0] + (len(_COMMENT.findall(above)) if self._has_comments else 0)
        if comments and self._given is None:  # a format's own banner is no news
            log.note_skipped(plural(comments, "comment"))
        if state.skipped:
            log.note_skipped(plural(state.skipped, "repeated header or title row"))
        if (wide := state.wide_rows)[0]:
            log.notes.append(
                f"Ignored extra columns in {plural(wide[0], 'row')}, first at line {wide[1]:,}."
            )

    def _as_rows(self, comments: Iterable[tuple[int, bytes]]) -> list[Row]:
        """What the comments would be if they were rows. A mark that stands alone is no name."""
        return [
            Row(line, row.fields)
            for line, text in comments
            for row in sample_rows(text + b"\n", self.separator, False, 1, self._most_fields)
            if self.separator != " " or row.fields[0].strip("#%")
        ]

    def _nothing_to_read(self, options: ReadOptions) -> InputError:
        head = self.text.head
        if not self._comments and not self._rows and b'"' in head:
            line = head.count(b"\n", 0, head.index(b'"')) + 1
            return InputError(
                f"Line {line} opens a quote that never closes. Close it, or use --no-quotes."
            )
        if self._comments and options.comments is None and self._given is None:
            self.separator = options.separator_mark or find_separator(head, comments=False)
            refuse_edges_as_comments(self._as_rows(self._comments), (0, 1), slice(2, 3), None, True)
        contents = "holds only comments" if self._comments else "is empty"
        return NoRows(f"The file {contents}. Give one with a row for each edge: left, right, sign.")


def _empty_cells(
    rows: int, body: Body, not_cells: Collection[int], filled: NDArray[np.uint32]
) -> int:
    width = max(body.width, int(filled.max(initial=0)) + 1)
    return rows * (width - sum(at < width for at in not_cells)) - len(filled)


def _placer(jumps: NDArray[np.int64]) -> Place:
    def place(row: int) -> str:
        jump = np.searchsorted(jumps[::2], row, "right") - 1
        first_row, first_line = jumps[2 * jump : 2 * jump + 2]
        return f"line {first_line + row - first_row:,}"

    return place
