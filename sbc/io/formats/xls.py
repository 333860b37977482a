"""Excel's workbooks from before 2007, in which Jester's ratings are published."""

import io

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.xlsx import grid_of_rows, text_of_cell
from sbc.table.table import NoRows, Table, row_of


def read(content: Content, log: ReadLog) -> Table:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content.whole().read(), logfile=io.StringIO(), ragged_rows=True
    )
    names = [sheet.name for sheet in book.sheets() if sheet.nrows]
    if not names:
        raise NoRows("The workbook is empty. Give one with a row for each edge.")
    special = {
        xlrd.XL_CELL_DATE: lambda days: xlrd.xldate_as_datetime(days, book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
    }
    rows = {}
    for line, cells in enumerate(book.sheet_by_name(content.pick(names, "a sheet")).get_rows(), 1):
        values = (special[c.ctype](c.value) if c.ctype in special else c.value for c in cells)
        if texts := row_of(line, list(map(text_of_cell, values))).fields:
            rows[line] = texts
    return grid_of_rows(rows, log)
