"""R's rda and rds files: data frames, matrices and pscl's rollcall objects."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.r_objects import (
    attributes_of,
    column_of,
    items_of,
    kind_of,
    pairs_in,
    parsed,
    texts_of,
)
from sbc.table.column import Column, column_of_texts, stacked_values
from sbc.table.column_names import told_apart
from sbc.table.labels import TextLabels
from sbc.table.table import Declared, Table
from sbc.table.typed_tables import Grid, NamedColumns


def read(content: Content, log: ReadLog) -> Table:
    top, is_workspace = parsed(content), content.start.startswith(b"RD")
    objects = pairs_in(top) if is_workspace else [("", top)]
    tables = dict(found for name, value in objects for found in _tables_in(value, name))
    if not tables:
        raise InputError(
            "The R file holds no data frame, matrix or rollcall object. Save one of those."
        )
    is_choice = len(tables) > 1 or is_workspace
    chosen = tables[content.pick(list(tables), "an object") if is_choice else next(iter(tables))]
    if _is_matrix(chosen):
        return _matrix(chosen)
    return _frame(chosen) if _is_frame(chosen) else _rollcall(dict(items_of(chosen)), log)


def _tables_in(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    items = items_of(value) if kind_of(value) == "VEC" else []
    if _is_matrix(value) or _is_frame(value) or {"votes", "codes"} <= dict(items).keys():
        yield name, value
    else:
        for key, inner in items:
            yield from _tables_in(inner, f"{name}${key}" if name else key)


def _is_matrix(value: Any) -> bool:
    return kind_of(value) != "VEC" and len(texts_of(attributes_of(value).get("dim"))) == 2


def _is_frame(value: Any) -> bool:
    return kind_of(value) == "VEC" and "data.frame" in texts_of(attributes_of(value).get("class"))


def _frame(frame: Any) -> Table:
    """Row names become a first column with no name, unless they only number the rows."""
    items, row_names = items_of(frame), attributes_of(frame).get("row.names")
    if row_names is not None and kind_of(row_names) == "STR":
        items.insert(0, ("", row_names))
    whole = cache(lambda at: column_of(items[at][1]))
    size = len(whole(0).rows) if items else 0

    def load(wanted: Sequence[int], most: int) -> list[Column]:
        for at in (at for at in wanted if len(whole(at).rows) != size):
            raise InputError(
                f"The column {items[at][0]!r} holds a table of its own. Flatten it in R."
            )
        return [whole(at) if most >= size else whole(at).take(slice(most)) for at in wanted]

    return NamedColumns([name for name, _ in items], size, load)


def _matrix(matrix: Any) -> Table:
    """Its names, where it has any, become the first row and the first column."""
    (labels, cells), (row_names, column_names) = _cells_of(matrix), _names_of(matrix)
    if not (row_names or column_names):
        return Grid(Column(labels, cells), np.arange(len(cells)) + 1)
    header = column_names or [str(number + 1) for number in range(cells.shape[1])]
    names = [column_of_texts(row_names)] if row_names else []

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [
            names[0].take(slice(most))
            if at < len(names)
            else Column(labels, cells[:, at - len(names)]).take(slice(most))
            for at in columns
        ]

    declared = Declared(is_matrix=True if row_names and not column_names else None)
    return NamedColumns([""] * len(names) + header, len(cells), load, declared)


def _rollcall(rollcall: dict[str, Any], log: ReadLog) -> Table:
    """It says itself which codes are yea and nay."""
    votes = rollcall["votes"]
    labels, cells = _cells_of(votes)
    places = np.indices(cells.shape, np.uint32).reshape(2, -1)
    columns = {}
    for axis, role in enumerate(("legislator", "rollcall")):
        names = _names_of(votes)[axis] or [str(at + 1) for at in range(cells.shape[axis])]
        columns[role] = Column(TextLabels.of(told_apart(names)), places[axis])  # namesakes differ
    columns["vote"] = Column(labels, cells.ravel())
    codes = dict(items_of(rollcall["codes"]))
    yea, nay = (",".join(texts_of(codes[key])) for key in ("yea", "nay"))
    log.notes.append(f"The rollcall object calls {yea} yea and {nay} nay.")
    rules = {"positive": yea, "negative": nay, "neutral": "drop"}
    declared = Declared(
        is_matrix=False, sides=(0, 1), sign=2, kind="matrix", rules=rules, unit="cell"
    )
    return NamedColumns.of(
        columns, declared, lambda cell: f"row {places[0, cell] + 1}, column {places[1, cell] + 1}"
    )


def _cells_of(matrix: Any) -> Column:
    """R stores a matrix column by column."""
    if _is_frame(matrix):
        labels, rows = stacked_values([column_of(each) for each in matrix.value])
        return Column(labels, rows.reshape(len(matrix.value), -1).T)
    labels, rows = column_of(matrix)
    return Column(labels, rows.reshape(tuple(attributes_of(matrix)["dim"].value), order="F"))


def _names_of(matrix: Any) -> list[list[str]]:
    about = attributes_of(matrix)
    if _is_frame(matrix):
        has_names = kind_of(about["row.names"]) == "STR"
        return [texts_of(about["row.names"]) if has_names else [], texts_of(about["names"])]
    return list(map(texts_of, about["dimnames"].value)) if "dimnames" in about else [[], []]
