"""Rewrites binary tables as text, so that every later stage treats them as it treats a CSV file."""

import io
from typing import IO, Any

import numpy as np

from sbc.errors import InputError, SbcError, listed, quoted
from sbc.graph.read_log import ReadLog

_EXTRAS = {"xlsx": "excel", "Parquet": "parquet"}
_MARKET_BANNER = "%%MatrixMarket matrix coordinate real general\n"


def as_text(kind: str, file: IO[bytes], member: str | None, log: ReadLog) -> IO[bytes]:
    file.seek(0)
    try:
        if kind == "xlsx":
            text = _workbook(file, member, log)
        else:
            text = _parquet(file) if kind == "Parquet" else _arrays(file, member)
    except ImportError:
        remedy = f'".[{_EXTRAS[kind]}]" in the clone of sbc' if kind in _EXTRAS else "scipy"
        raise InputError(f"Reading {kind} needs one more package: pip install {remedy}.") from None
    except (SbcError, MemoryError):
        raise
    except Exception as error:  # each engine has errors of its own for a damaged file
        reason = quoted(error, 100)
        raise InputError(f"The {kind} file cannot be read: {reason}. Save it again.") from None
    return io.BytesIO(text.encode())


def _workbook(file: IO[bytes], member: str | None, log: ReadLog) -> str:
    import pandas as pd

    sheets = pd.read_excel(
        file, sheet_name=None, header=None, dtype=object, na_filter=False, engine="openpyxl"
    )
    names = [name for name, sheet in sheets.items() if not sheet.empty]
    chosen = [name for name in names if member in (None, name)]
    if len(chosen) != 1:
        raise InputError(f"The workbook holds {listed(names)}. Pick a sheet with --member NAME.")
    log.facts["Member"] = chosen[0]
    return _text_of(sheets[chosen[0]], header=False)


def _parquet(file: IO[bytes]) -> str:
    import pandas as pd

    # Nullable types keep large ids whole where a column has a gap.
    frame = pd.read_parquet(file, engine="pyarrow", dtype_backend="numpy_nullable")
    named_rows = frame.index.names != [None] or not pd.api.types.is_integer_dtype(frame.index)
    return _text_of(frame, header=True, index=named_rows)


def _arrays(file: IO[bytes], member: str | None) -> str:
    import pandas as pd

    loaded = np.load(file, allow_pickle=False)
    if not isinstance(loaded, np.ndarray):
        if {"format", "shape", "data"} <= set(loaded.files):
            return _sparse(file)
        chosen = [name for name in loaded.files if member in (None, name)]
        if len(chosen) != 1:
            raise InputError(f"It holds {listed(loaded.files)}. Pick one with --member NAME.")
        loaded = loaded[chosen[0]]
    return _text_of(pd.DataFrame(loaded), header=loaded.dtype.names is not None)


def _sparse(file: IO[bytes]) -> str:
    import pandas as pd
    from scipy import sparse

    file.seek(0)
    stored = sparse.load_npz(file)
    if hasattr(stored, "check_format"):
        stored.check_format()  # SciPy's conversions trust the indices
    matrix = stored.tocoo()
    matrix.sum_duplicates()
    cells = pd.DataFrame({0: matrix.row + 1, 1: matrix.col + 1, 2: matrix.data * 1})
    sizes = f"{matrix.shape[0]} {matrix.shape[1]} {matrix.nnz}\n"
    return _MARKET_BANNER + sizes + _text_of(cells, header=False)


def _text_of(frame: Any, header: bool, index: bool = False) -> str:
    return str(frame.to_csv(sep="\t", header=header, index=index, lineterminator="\n"))
