"""Limits that keep a small file from filling the memory."""

from sbc.errors import InputError

MAX_COLUMNS = 1_000_000
MAX_LINE_BYTES = 16 << 20
# Edge lists pack to about a fifth of their size, and a file built to fill memory to a thousandth.
MAX_EXPANSION, _FREE_BYTES = 200, 32 << 20
_CELLS_PER_BYTE, _FREE_CELLS = 20, 20_000_000


def check_expansion(unpacked: int, packed: int) -> None:
    if unpacked > _FREE_BYTES + MAX_EXPANSION * packed:
        raise InputError(
            f"It unpacks to over {MAX_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it first, or save it as CSV."
        )


def check_cells(
    rows: int, columns: int, packed: int, remedy: str = "If that is right, save it as CSV."
) -> None:
    """For a table that is held in memory whole, which a file of `packed` bytes says it has."""
    most = _FREE_CELLS + _CELLS_PER_BYTE * packed
    if max(rows, 1) * max(columns, 1) > most or columns > MAX_COLUMNS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns. The limit is {MAX_COLUMNS:,} columns, "
            f"and for a file of this size {most:,} cells. {remedy}"
        )
