"""Which pieces of a count are finished, and their sums. The two always change together."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from sbc.counting.passes import Pass, SizePair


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

    def missing(self) -> list[int]:
        return [piece for piece, finished in enumerate(self._finished) if not finished]

    def snapshot(self) -> tuple[bytes, dict[SizePair, int]]:
        """A byte for each piece, 1 if it is finished, and the sums of those that are."""
        with self._lock:
            return bytes(self._finished), dict(self._sums)

    def finished_sums(self, passes: Sequence[Pass]) -> dict[SizePair, int]:
        """The counts of the passes whose pieces are all finished. Each size is in just one pass."""
        finished, sums = self.snapshot()
        ends = accumulate(one_pass.pieces for one_pass in passes)
        unfinished = {
            cell
            for one_pass, end in zip(passes, ends, strict=True)
            if not all(finished[end - one_pass.pieces : end])
            for cell in one_pass.size_pairs
        }
        return {cell: count for cell, count in sums.items() if cell not in unfinished}

    def totals(self) -> dict[SizePair, int]:
        if self._count != len(self._finished):
            raise AssertionError("a part of a sum is not a count")
        return dict(self._sums)
