"""Hands numbered pieces of work out in an order that soon shows how long all of them will take."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice, pairwise

import numpy as np

_GOLDEN = (5**0.5 - 1) / 2
_SAMPLE = 12
_PATIENCE_SECONDS = 0.5  # shorter work never skips ahead, since a change of group costs a little


class Pace:
    """Pieces are numbered through some groups, whose pieces may take very different times.

    Groups are done in order. Within one, the pieces are spread, so that those done so far are always
    an even sample. Once the work has proved slow, a few pieces of each later group are timed first.
    """

    def __init__(self, sizes: Sequence[int], missing: Iterable[int] | None = None) -> None:
        firsts = [0, *accumulate(sizes)]
        pieces = np.arange(firsts[-1]) if missing is None else np.fromiter(missing, np.int64)
        groups = [pieces[first:end] for first, end in pairwise(np.searchsorted(pieces, firsts))]
        self._sizes = list(sizes)
        self._waiting = [deque(own[np.argsort(own * _GOLDEN % 1)].tolist()) for own in groups]
        self._before = [size - len(own) for size, own in zip(sizes, groups, strict=True)]
        self._group_of = np.repeat(np.arange(len(sizes)), sizes).tolist()
        self._timed, self._seconds = [0] * len(sizes), [0.0] * len(sizes)
        self._samples: deque[int] | None = None
        self._started = time.monotonic()
        self._lock = threading.Lock()

    @property
    def left(self) -> int:
        """The pieces that have not been handed out."""
        return sum(map(len, self._waiting)) + len(self._samples or ())

    def __iter__(self) -> "Pace":
        return self

    def __next__(self) -> int:
        with self._lock:
            if self._samples is None and time.monotonic() - self._started > _PATIENCE_SECONDS:
                self._samples = deque()
                for waiting in self._waiting:
                    self._samples += [waiting.popleft() for _ in list(islice(waiting, _SAMPLE))]
            for queue in (self._samples, *self._waiting):
                if queue:
                    return queue.popleft()
        raise StopIteration

    def group_of(self, piece: int) -> int:
        group: int = self._group_of[piece]
        return group

    def record(self, piece: int, seconds: float) -> None:
        with self._lock:
            self._timed[self.group_of(piece)] += 1
            self._seconds[self.group_of(piece)] += seconds

    @property
    def is_known(self) -> bool:
        """Whether enough has been timed to project the rest."""
        counts = zip(self._timed, self._sizes, self._before, strict=True)
        return all(timed >= min(_SAMPLE // 3, size - before) for timed, size, before in counts)

    def shares(self) -> tuple[float, float]:
        """The shares of the whole time that were done before this run, and that are done now."""
        with self._lock:
            timed, seconds = np.array(self._timed), np.array(self._seconds)
        usual = seconds.sum() / timed.sum() if seconds.any() else 1.0
        each = np.where(seconds > 0, seconds / np.maximum(timed, 1), usual)
        whole = float(each @ self._sizes)
        if not whole:
            return 0.0, 1.0
        return float(each @ self._before) / whole, float(each @ (timed + self._before)) / whole
