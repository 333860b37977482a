"""The finished pieces of a count and their sums, which always change together."""

import threading
from collections.abc import Iterable, Mapping, Sequence

from sbc.counting.layout import Cell


class Ledger:
    def __init__(self, cells: Iterable[Cell], pieces: int) -> None:
        self._sums = dict.fromkeys(cells, 0)
        self._finished = bytearray(pieces)
        self._count = 0
        self._lock = threading.Lock()

    def add(self, pieces: Sequence[int], sums: Mapping[Cell, int]) -> None:
        with self._lock:
            if any(self._finished[piece] for piece in pieces):
                raise AssertionError("a piece was added twice")
            for piece in pieces:
                self._finished[piece] = 1
            self._count += len(pieces)
            for cell, amount in sums.items():
                self._sums[cell] += amount

    @property
    def done(self) -> float:
        return self._count / len(self._finished) if self._finished else 1.0

    def missing(self) -> list[int]:
        return [piece for piece, finished in enumerate(self._finished) if not finished]

    def snapshot(self) -> tuple[bytes, dict[Cell, int]]:
        """A byte for each piece, 1 if it is finished, and the sums of those that are."""
        with self._lock:
            return bytes(self._finished), dict(self._sums)

    def totals(self) -> dict[Cell, int]:
        if self._count != len(self._finished):
            raise AssertionError("a part of a sum is not a count")
        return dict(self._sums)
