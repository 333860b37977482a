"""The columns of a table, as a question shows them."""

from collections.abc import Iterable

from sbc.errors import Evidence, shortened
from sbc.table.column_names import Header
from sbc.table.table import FILE_COLUMN, Body, Contents, texts_in

_FIRST_COLUMNS, _LAST_COLUMNS, _SHOWN_VALUES = 14, 4, 4


def columns_shown(
    header: Header, body: Body, contents: Contents, also: Iterable[int] = ()
) -> Evidence:
    """A column that was not read is judged by the first rows, and its figure ends in a +."""
    every = range(header.width)
    shown = {*every[:_FIRST_COLUMNS], *every[-_LAST_COLUMNS:], *also}
    rows = [("", "column", "different", "values")]
    for at in sorted(shown | {FILE_COLUMN} & contents.columns.keys()):
        texts = list(dict.fromkeys(texts_in(body.rows, at)))
        different = f"{len(texts):,}" + "+" * (contents.size > len(body.rows))
        if column := contents.columns.get(at):
            different = f"{len(column.labels):,}"
            texts = column.labels.pick(range(min(len(column.labels), _SHOWN_VALUES + 1)))
        values = [shortened(str(text), 16) or "(empty)" for text in texts[:_SHOWN_VALUES]]
        more = ["..."] * (len(texts) > _SHOWN_VALUES)
        number = "" if at == FILE_COLUMN else str(at + 1)
        rows.append((number, header.name(at), different, ", ".join(values + more)))
    return rows
