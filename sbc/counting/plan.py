"""A count as numbered pieces of work. Threads, checkpoints and clusters all build on this."""

import threading
import zlib
from bisect import bisect_right
from collections import Counter as Sums
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import comb
from typing import NamedTuple, cast

import numpy as np

from sbc._native import fast
from sbc.adjacency import Adjacency
from sbc.counting.algorithms import Algorithm, Counter, MakeCounter
from sbc.counting.core import Core
from sbc.counting.layout import Cell, Layout, facing

# Goes up with any change to which bicliques a piece holds: the peeling, the order of vertices or
# rows, the choice between lists and bit rows above the pair kernels, or the dealing of stripes.
PLAN_VERSION = 1


class Question(NamedTuple):
    """What to count: every (p, q) of two rising lists."""

    ps: tuple[int, ...]
    qs: tuple[int, ...]
    unsigned: bool = False

    @property
    def cells(self) -> list[Cell]:
        return [(p, q) for p in self.ps for q in self.qs]


class Plan:
    """A prepared graph with its passes. Pieces are numbered through all passes, from 0.

    Given `layouts`, as from a checkpoint or another machine, it makes no choice of its own.
    """

    def __init__(
        self,
        lists: Adjacency,
        question: Question,
        algorithm: Algorithm,
        stop: bytearray,
        layouts: Sequence[Layout] | None = None,
        threads: int = 1,
    ) -> None:
        ps, qs, unsigned = self.question = question
        self.algorithm = algorithm
        self.core = algorithm.find_core(lists, ps[0], qs[0], unsigned, threads)
        if layouts is None:
            layouts = algorithm.lay_out(lists, self.core, ps, qs, stop)
        self.layouts = list(layouts)
        self._firsts = [0, *accumulate(layout.pieces for layout in layouts)]
        self.pieces = self._firsts[-1]
        self._prepared: dict[int, Pass] = {}
        self._lock = threading.Lock()

    def fingerprint(self) -> str:
        """Equal for two plans of one count and the same layouts, if their pieces are the same."""
        order = zlib.crc32(self.core.right_ids.data, zlib.crc32(self.core.left_ids.data))
        return f"{PLAN_VERSION}-{order:08x}"

    def locate(self, piece: int, stop: bytearray) -> tuple["Pass", int]:
        """A piece's pass, and its number there. One prepared pass is kept at a time."""
        index = bisect_right(self._firsts, piece) - 1
        with self._lock:
            found = self._prepared.get(index)
            if found is None:
                layout = self.layouts[index]
                found = Pass(self.core, layout, self.algorithm.prepare(self.core, layout, stop))
                self._prepared = {} if stop[0] else {index: found}
        return found, piece - self._firsts[index]


class Pass:
    """A layout, ready to be counted."""

    def __init__(self, core: Core, layout: Layout, make_counter: MakeCounter) -> None:
        self.layout, self.make_counter = layout, make_counter
        self._firsts = [0, *accumulate(stripes for _, stripes in layout.heavy)]
        self._whole = np.arange(core.anchored(layout.side).rows.size, dtype=np.uint32)
        if layout.heavy:
            self._whole = np.delete(self._whole, [anchor for anchor, _ in layout.heavy])

    def count(self, counter: Counter, piece: int) -> None:
        if piece >= self._firsts[-1]:
            counter.count(self._whole[piece - self._firsts[-1] :: self.layout.slices])
            return
        index = bisect_right(self._firsts, piece) - 1
        anchor, stripes = self.layout.heavy[index]
        cast(fast.Counter, counter).count_stripe(anchor, piece - self._firsts[index], stripes)

    def sums(self, counter: Counter) -> Iterator[tuple[Cell, int]]:
        for size in self.layout.sizes:
            spare = self.layout.size - size
            histogram = cast(fast.Counter, counter).take(spare) if spare else counter.take()
            for other in self.layout.others:
                yield facing(self.layout.side, size, other), bicliques_in(histogram, other)


def bicliques_in(histogram: dict[int, int], size: int) -> int:
    """Each set that agrees on n neighbours makes a biclique with any `size` of them."""
    return sum(sets * comb(shared, size) for shared, sets in histogram.items())


class Worker:
    """Counts pieces on one thread. After a stop, what it has not handed over is worthless."""

    def __init__(self, plan: Plan, stop: bytearray) -> None:
        self._plan, self._stop = plan, stop
        self._open: tuple[Pass, Counter] | None = None
        self._sums: Sums[Cell] = Sums()

    def count(self, piece: int) -> None:
        wanted, number = self._plan.locate(piece, self._stop)
        if self._open is None or self._open[0] is not wanted:
            self._empty_counter()
            self._open = wanted, wanted.make_counter(self._stop)
        wanted.count(self._open[1], number)

    def take(self) -> dict[Cell, int]:
        """The sums of the pieces counted since the last call."""
        self._empty_counter()
        sums, self._sums = self._sums, Sums()
        return dict(sums)

    def _empty_counter(self) -> None:
        if self._open:
            current, counter = self._open
            self._sums.update(dict(current.sums(counter)))
