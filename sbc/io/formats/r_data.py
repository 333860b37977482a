"""R's rda and rds files: data frames, matrices and pscl's rollcall objects. No R code is run."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.frames import as_whole_numbers, column_of_series, table_of_frame
from sbc.io.limits import check_cells
from sbc.table.column import (
    Column,
    column_of_texts,
)
from sbc.table.labels import TextLabels, tidy
from sbc.table.table import Declared, Table
from sbc.table.typed_tables import Grid, NamedColumns


def read(content: Content, log: ReadLog) -> Table:
    import rdata

    is_workspace = content.start.startswith(b"RD")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes that have no Python form, and stay lists
        parsed = rdata.parser.parse_data(
            content.whole().read(), altrep_constructor_dict=_bounded_sequences(content)
        )
        found = rdata.conversion.convert(parsed, default_encoding="utf_8")
    tables = dict(_tables_in(found, "" if is_workspace or isinstance(found, dict) else "object"))
    if not tables:
        raise InputError(
            "The R file holds no data frame, matrix or rollcall object. Save one of those."
        )
    chosen = tables[
        content.pick(list(tables), "an object")
        if len(tables) > 1 or is_workspace
        else next(iter(tables))
    ]
    if isinstance(chosen, dict):
        return _rollcall(chosen)
    return table_of_frame(chosen) if hasattr(chosen, "columns") else _matrix(chosen)


def _bounded_sequences(content: Content) -> dict[bytes, Any]:
    """R stores 1:n as its ends alone, so a few bytes can ask for any length."""
    import rdata

    total = 0

    def bounded(state: Any, expand: Any) -> Any:
        nonlocal total
        total += int(state.value[0])
        check_cells(total, 1, content.packed_size)
        return expand(state)

    constructors = rdata.parser.DEFAULT_ALTREP_MAP.items()
    return {
        name: partial(bounded, expand=expand) if name.startswith(b"compact") else expand
        for name, expand in constructors
    }


def _tables_in(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    is_rollcall = isinstance(value, dict) and {"votes", "codes"} <= value.keys()
    if is_rollcall or getattr(value, "ndim", 0) == 2:
        yield name, value
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _tables_in(inner, f"{name}${key}" if name else str(key))


def _matrix(matrix: Any) -> Table:
    """Its names, where it has any, become the first row and the first column."""
    labels, cells = _cells_of(matrix)
    row_names, column_names = (_names_along(matrix, axis) for axis in (0, 1))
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


def _rollcall(rollcall: dict[str, Any]) -> Table:
    """It says itself which codes are yea and nay."""
    labels, cells = _cells_of(rollcall["votes"])
    places = np.indices(cells.shape, np.uint32).reshape(2, -1)
    columns = {}
    for axis, role in enumerate(("legislator", "rollcall")):
        names = _names_along(rollcall["votes"], axis)
        if len(set(names)) < cells.shape[axis]:  # namesakes are different people
            names = [
                f"{name} {at + 1}".strip()
                for at, name in enumerate(names or [""] * cells.shape[axis])
            ]
        columns[role] = Column(TextLabels.of(names), places[axis])
    columns["vote"] = Column(labels, cells.ravel())
    yea, nay = (
        ",".join(f"{float(code):g}" for code in np.ravel(rollcall["codes"][key]))
        for key in ("yea", "nay")
    )
    rules = {"positive": yea, "negative": nay, "neutral": "drop"}
    declared = Declared(is_matrix=False, sides=(0, 1), sign=2, kind="matrix", rules=rules)
    return NamedColumns.of(
        columns, declared, lambda cell: f"row {places[0, cell] + 1}, column {places[1, cell] + 1}"
    )


def _cells_of(matrix: Any) -> Column:
    array = getattr(matrix, "values", matrix)
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(float), np.nan)
    labels, rows = column_of_series(as_whole_numbers(np.ravel(array)))
    return Column(labels, rows.reshape(array.shape))


def _names_along(matrix: Any, axis: int) -> list[str]:
    if hasattr(matrix, "columns"):
        return list(map(str, matrix.axes[axis]))
    coordinates = getattr(matrix, "coords", {})
    has_names = coordinates and matrix.dims[axis] in coordinates
    return [tidy(str(name)) for name in coordinates[matrix.dims[axis]].values] if has_names else []
