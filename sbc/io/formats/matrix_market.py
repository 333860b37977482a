"""Matrix Market, which names vertices by their index and may store only half of a matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, quoted
from sbc.io.archives import Content
from sbc.io.text.sample import Text, TextRow, sample_rows
from sbc.io.text.text_table import TextTable
from sbc.table.column import (
    Column,
    column_of_objects,
    stacked,
    with_text_labels,
)
from sbc.table.edges import Place
from sbc.table.labels import Mask, TextLabels
from sbc.table.options import ReadOptions
from sbc.table.shape.header import edge_list_body
from sbc.table.shape.size_row import announced, ids_within, read_edge_rows
from sbc.table.signs.words import is_whole, number_in
from sbc.table.table import AnnouncedSizes, Contents, Declared, Table
from sbc.table.typed_tables import NamedColumns

_SYMMETRIES = ("general", "symmetric", "skew-symmetric")
_CELL_TYPES = ("real", "double", "integer", "unsigned-integer", "pattern")


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    banner, *rows = sample_rows(text.head, " ", comments=True, most=1)
    words = banner.fields[0].lower().partition("matrixmarket")[2].split()
    thing, storage, cells, symmetry = [*words, "", "", "", ""][:4]
    symmetry = symmetry or "general"
    if (
        thing != "matrix"
        or storage not in ("coordinate", "array")
        or cells not in _CELL_TYPES
        or symmetry not in _SYMMETRIES
    ):
        raise InputError(
            f"A Matrix Market {quoted(' '.join(words), 60)} cannot hold a signed graph. "
            "Save it as a real or integer matrix."
        )
    log.facts["Format"] = f"Matrix Market, {storage} {cells} {symmetry}"
    sizes = _sizes_in(rows[-1:], storage, symmetry, log)
    stored = TextTable(text, " ", options, Declared(header=False, sizes=sizes), skipped=1)
    wanted = [0] if storage == "array" else [0, 1] if cells == "pattern" else [0, 1, 2]
    contents = read_edge_rows(stored, edge_list_body(stored, options, log), wanted, log)
    values = (
        None
        if cells == "pattern"
        else _checked_values(contents.columns[wanted[-1]], contents.place)
    )
    sides = (
        _array_indices(sizes, symmetry) if storage == "array" else _checked_indices(contents, sizes)
    )
    columns, place = _mirrored(sides, values, contents.place, symmetry)
    declared = Declared(
        is_matrix=False,
        sides=(0, 1),
        sign=2 if values else None,
        kind="matrix",
        unit="cell",
        no_signs="" if values else "a Matrix Market pattern holds none",
    )
    return NamedColumns.of(
        dict(zip(("row", "column", "value"), columns, strict=False)), declared, place
    )


def _sizes_in(rows: list[TextRow], storage: str, symmetry: str, log: ReadLog) -> AnnouncedSizes:
    fields = [text for row in rows for text in row.fields]
    if len(fields) != (3 if storage == "coordinate" else 2) or not all(map(is_whole, fields)):
        raise InputError("The Matrix Market banner has no size row after it. Get the file again.")
    left, right, *entries = map(int, fields)
    if symmetry != "general" and left != right:
        raise InputError(f"Line {rows[0].line} gives a {symmetry} matrix that is not square.")
    stored = (left * right, left * (left + 1) // 2, left * (left - 1) // 2)
    return announced(
        left,
        right,
        entries[0] if entries else stored[_SYMMETRIES.index(symmetry)],
        rows[0].line,
        log,
    )


def _checked_values(values: Column, place: Place) -> Column:
    wrong = np.isnan(values.labels.as_text().numbers())
    wrong[wrong] = [text.lower() != "nan" for text in values.labels.pick(np.flatnonzero(wrong))]
    _refuse_first(values, wrong, place, "is not a number")
    return values


def _checked_indices(contents: Contents, sizes: AnnouncedSizes) -> list[Column]:
    sides = [contents.columns[0], contents.columns[1]]
    for side, size in zip(sides, sizes[:2], strict=True):
        complaint = f"is no index from 1 to {size}, as line {sizes.line} announces"
        _refuse_first(side, ~ids_within(side, 1, size or 0), contents.place, complaint)
    indices = [side.labels.as_text().numbers() for side in sides]
    if all(len(np.unique(own)) == len(own) for own in indices):
        return sides
    return [
        _column_of(_indices_in(side)) for side in sides
    ]  # one is spelt in two ways, such as 1 and 01


def _array_indices(sizes: AnnouncedSizes, symmetry: str) -> list[Column]:
    """An array is stored column by column."""
    height, width = sizes.left or 0, sizes.right or 0
    if symmetry == "general":
        right, left = np.indices((width, height)).reshape(2, -1)
    else:
        right, left = np.triu_indices(height, symmetry != "symmetric")
    return [_column_of(left + 1), _column_of(right + 1)]


def _mirrored(
    sides: list[Column], values: Column | None, place: Place, symmetry: str
) -> tuple[list[Column], Place]:
    """Adds the half that a symmetric matrix leaves out."""
    if symmetry == "general":
        return [*sides, *filter(None, [values])], place
    left, right = map(_indices_in, sides)
    twins, stored = np.flatnonzero(left != right), len(left)
    columns = [
        _column_of(np.concatenate([own, other[twins]]))
        for own, other in ((left, right), (right, left))
    ]
    if values:
        labels, rows = values.take(twins)
        if symmetry == "skew-symmetric":
            labels = TextLabels.of(f"{0 - number_in(text):.17g}" for text in labels.all())
        columns.append(stacked([values, Column(labels, rows)]))
    return columns, lambda row: place(row if row < stored else twins[row - stored])


def _indices_in(side: Column) -> NDArray[np.int64]:
    return side.labels.as_text().numbers().astype(np.int64)[side.rows]


def _column_of(indices: NDArray[Any]) -> Column:
    return with_text_labels(column_of_objects(indices, "indices"))


def _refuse_first(column: Column, wrong: Mask, place: Place, complaint: str) -> None:
    if (row := column.first_row_with(wrong)) is not None:
        raise InputError(
            f"{quoted(column.text_at(row))} at {place(row)} {complaint}. "
            "Mend that row, or get the file again."
        )
