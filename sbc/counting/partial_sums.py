"""Which pieces of a count are finished, and their sums. The two always change together."""

import threading
from collections.abc import Iterable, Mapping, Sequence

from sbc.counting.passes import SizePair


class PartialSums:
    def __init__(self, size_pairs: Iterable[SizePair], pieces: int) -> None:
        self._sums = dict.fromkeys(size_pairs, 0)
        self._finished = bytearray(pieces)
        self._count = 0
        self._lock = threading.Lock()

    def add(self, pieces: Sequence[int], sums: Mapping[SizePair, int]) -> None:
        with self._lock:
            if any(self._finished[piece] for piece in pieces):
                raise AssertionError("a piece was added twice")
            for piece in pieces:
                self._finished[piece] = 1
            self._count += len(pieces)
            for size_pair, amount in sums.items():
                self._sums[size_pair] += amount

    @property
    def done(self) -> float:
        return self._count / len(self._finished) if self._finished else 1.0

    def missing(self) -> list[int]:
        return [piece for piece, finished in enumerate(self._finished) if not finished]

    def snapshot(self) -> tuple[bytes, dict[SizePair, int]]:
        """A byte for each piece, 1 if it is finished, and the sums of those that are."""
        with self._lock:
            return bytes(self._finished), dict(self._sums)

    def totals(self) -> dict[SizePair, int]:
        if self._count != len(self._finished):
            raise AssertionError("a part of a sum is not a count")
        return dict(self._sums)
