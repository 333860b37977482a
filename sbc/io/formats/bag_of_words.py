"""UCI's Bag of Words, which starts with three lines that each give one size."""

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.text.sample import Text, sample_rows
from sbc.io.text.text_table import TextTable
from sbc.table.options import ReadOptions
from sbc.table.shape.size_row import announced
from sbc.table.table import Declared, Table


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    rows = [row for row in sample_rows(text.head, " ", True, most=3) if not row.is_comment]
    left, right, edges = (int(row.fields[0]) for row in rows)
    sizes = announced(left, right, edges, rows[2].line, log)
    declared = Declared(header=False, is_matrix=False, sides=(0, 1), sign=2, sizes=sizes)
    return TextTable(text, " ", options, declared, skipped=3)
