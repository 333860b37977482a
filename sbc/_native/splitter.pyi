import numpy as np
from numpy.typing import NDArray

_Indices = NDArray[np.uint32]
_Words = NDArray[np.uint64]

def split_rows(
    text: bytes,
    separator: str,
    comments: bool,
    most_rows: int,
    most_fields: int | None = ...,
    quotes: bool = ...,
) -> list[tuple[int, int, list[bytes], bool]]: ...
def parse_numbers(text: bytes, ends: _Words) -> NDArray[np.float64]: ...
def hash_names(text: bytes, ends: _Words) -> _Words: ...
def select_names(text: bytes, ends: _Words, chosen: _Indices) -> tuple[bytes, _Words]: ...
def renumber(
    numbers: _Indices, size: int, kept: NDArray[np.uint8] | None = ...
) -> tuple[_Indices, _Indices]: ...

class Splitter:
    line: int
    rows: int
    cells: int
    comments: tuple[int, list[tuple[int, bytes]]]
    spanning: list[tuple[int, bytes]]
    skipped: int
    wide_rows: tuple[int, int]
    def __init__(
        self,
        separator: str,
        comments: bool,
        most_fields: int | None,
        columns: list[int],
        not_cells: list[int] | None,
        width: int,
        rows_to_skip: list[list[bytes]],
        first_line: int,
        quotes: bool = ...,
    ) -> None: ...
    def feed(self, text: bytes) -> tuple[int, bool]: ...
    def finish(
        self,
    ) -> tuple[list[tuple[bytes, _Words, _Indices]], _Indices, _Indices, NDArray[np.int64]]: ...
