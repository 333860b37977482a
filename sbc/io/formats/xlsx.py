"""Excel workbooks. A formula counts as the value that was saved with it, and is never computed."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import plural
from sbc.io.archives import Content
from sbc.io.limits import check_cells, check_expansion
from sbc.table.column import Column, column_of_texts
from sbc.table.labels import UNSAVED_FORMULA, tidy
from sbc.table.table import NoRows, Table, row_of
from sbc.table.typed_tables import Grid

_MOST_ROWS = 1 << 20  # Excel's own limit
_TO_COMPUTE = re.compile(rb'fullCalcOnLoad="(1|true)"')


def read(content: Content, log: ReadLog) -> Table:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
        book = _opened(content, data_only=True)
        names = [
            sheet.title
            for sheet in book.worksheets
            if content.member or any(_rows_of(sheet, content))
        ]
        if not names:
            raise NoRows("The workbook is empty. Give one with a row for each edge.")
        sheet = book[content.pick(names, "a sheet")]
        rows = dict(_rows_of(sheet, content))
        archive = zipfile.ZipFile(content.whole())
        if _has_formulas(archive):
            wants_computing = bool(_TO_COMPUTE.search(archive.read("xl/workbook.xml")))
            _mark_unsaved(rows, sheet, _opened(content, data_only=False), wants_computing)
    return grid_of_rows(dict(sorted(rows.items())), log)


def _opened(content: Content, data_only: bool) -> Any:
    import openpyxl

    file = content.whole()
    return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(re.search(rb"<(\w+:)?f[\s>/]", archive.read(name)) for name in sheets)


def _mark_unsaved(rows: dict[int, list[str]], saved: Any, book: Any, wants_computing: bool) -> None:
    """A program that computes nothing saves no value, or a 0 with a request to compute anew."""
    formulas = book[saved.title]
    formulas.reset_dimensions()
    pairs = zip(formulas.iter_rows(), saved.iter_rows(), strict=True)
    for formula, cell in (pair for both in pairs for pair in zip(*both, strict=True)):
        is_unsaved = cell.value is None and cell.data_type != "str"
        if formula.data_type == "f" and (is_unsaved or (cell.value == 0 and wants_computing)):
            row = rows.setdefault(formula.row, [])
            row += [""] * (formula.column - len(row))
            row[formula.column - 1] = f"{UNSAVED_FORMULA} {formula.coordinate}"


def grid_of_rows(rows: dict[int, list[str]], log: ReadLog) -> Table:
    # A line of text that starts with # or % is a comment, as it is in a text file.
    comments = [line for line, row in rows.items() if len(row) == 1 and re.match("[#%]", row[0])]
    for line in comments:
        del rows[line]
    if comments:
        log.note_skipped(plural(len(comments), "comment"))
    width = max(map(len, rows.values()), default=0)
    labels, cells = column_of_texts(
        text for row in rows.values() for text in row + [""] * (width - len(row))
    )
    return Grid(Column(labels, cells.reshape(len(rows), width)), np.array(list(rows)))


def _rows_of(sheet: Any, content: Content) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, with their numbers."""
    from openpyxl.utils import get_column_letter

    sheet.reset_dimensions()  # the sizes that a sheet gives for itself are often wrong
    widest = walked = 0
    for line, cells in enumerate(islice(sheet.iter_rows(values_only=True), _MOST_ROWS), 1):
        walked += len(cells)
        check_expansion(walked, content.packed_size)
        if cells.count(None) < len(cells) and (
            texts := row_of(line, list(map(text_of_cell, cells))).fields
        ):
            widest = max(widest, len(texts))
            remedy = f"Delete any stray cells, out to {get_column_letter(widest)}{line}."
            check_cells(line, widest, content.packed_size, remedy)
            yield line, texts


def text_of_cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else tidy(str(value))
