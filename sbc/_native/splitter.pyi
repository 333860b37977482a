import numpy as np
from numpy.typing import NDArray

_Words = NDArray[np.uint64]

def split_rows(
    text: bytes, separator: str, comments: bool, most_rows: int, most_fields: int | None = ...
) -> list[tuple[int, int, list[bytes], bool]]: ...
def parse_numbers(text: bytes, ends: _Words) -> NDArray[np.float64]: ...
def hash_names(text: bytes, ends: _Words) -> _Words: ...
def select_names(text: bytes, ends: _Words, chosen: NDArray[np.uint32]) -> tuple[bytes, _Words]: ...

class Splitter:
    line: int
    comments: tuple[int, list[tuple[int, bytes]]]
    skipped: int
    wide_rows: tuple[int, int]
    def __init__(
        self,
        separator: str,
        comments: bool,
        most_fields: int | None,
        columns: tuple[int | None, int | None, int | None],
        width: int,
        headings: list[bytes] | None,
        rows_to_skip: list[list[bytes]],
        first_line: int,
    ) -> None: ...
    def feed(self, text: bytes, outputs: list[bytearray]) -> tuple[int, str | None]: ...
    def finish(self, outputs: list[bytearray]) -> list[tuple[bytes, _Words]]: ...
