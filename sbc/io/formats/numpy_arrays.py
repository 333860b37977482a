"""NumPy's npy and npz files, and SciPy's sparse matrices. Pickled objects are never loaded."""

import zipfile
from math import prod
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.frames import column_of_series, grid_of_array, table_of_frame
from sbc.io.limits import check_cells, check_expansion
from sbc.table.edges import check_limits
from sbc.table.table import Declared, Table
from sbc.table.typed_tables import Grid, NamedColumns


def read(content: Content, log: ReadLog) -> Table:
    if not content.zip_members:
        return _table_of(_array_in(content.whole(), content))
    archive = zipfile.ZipFile(content.whole())
    names = [name.removesuffix(".npy") for name in content.zip_members]
    if {"format", "shape", "data"} <= set(names):
        for name in content.zip_members:
            _check_header(archive.open(name), content)
        return _sparse(content)
    return _table_of(_array_in(archive.open(content.pick(names, "an array") + ".npy"), content))


def _array_in(file: IO[bytes], content: Content) -> NDArray[Any]:
    _check_header(file, content)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _check_header(file: IO[bytes], content: Content) -> None:
    """NumPy sets the memory aside before it finds that the cells are not there."""
    npy = np.lib.format
    read_header = (
        npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    )
    shape, _, dtype = read_header(file)
    check_cells(shape[0] if shape else 1, prod(shape[1:]), content.packed_size)
    check_expansion(prod(shape) * dtype.itemsize, content.packed_size)


def _table_of(array: NDArray[Any]) -> Table:
    if array.dtype.names and array.ndim == 1:
        import pandas as pd

        return table_of_frame(pd.DataFrame(array))
    if array.ndim != 2:
        raise InputError(f"The array has the shape {array.shape}. Save one with two dimensions.")
    return Grid(grid_of_array(array), np.arange(len(array)) + 1)


def _sparse(content: Content) -> Table:
    from scipy import sparse

    stored = sparse.load_npz(content.whole())
    check_limits(stored.shape[0], stored.shape[1], 0, "The matrix has")
    if hasattr(stored, "check_format"):
        stored.check_format()  # SciPy's conversions trust the indices
    matrix = stored.tocoo()
    matrix.sum_duplicates()
    arrays = {"row": matrix.row + 1, "column": matrix.col + 1, "value": matrix.data * 1}
    declared = Declared(is_matrix=False, sides=(0, 1), sign=2, kind="matrix", unit="cell")
    return NamedColumns.of(
        {name: column_of_series(array) for name, array in arrays.items()},
        declared,
        lambda cell: f"row {matrix.row[cell] + 1}, column {matrix.col[cell] + 1}",
    )
