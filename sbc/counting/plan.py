"""A count as a list of numbered pieces of work. Threads, checkpoints and clusters all use it."""

import threading
import zlib
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sbc.counting.algorithms import Algorithm, MakeCounter, PassCounter
from sbc.counting.passes import Pass, Pieces, SizePair, swap_if_right
from sbc.graph.adjacency import Adjacency

# Goes up with any change to which bicliques a piece holds: the pruning, the ranking of vertices, or
# the definition of a stripe. A plan of this version can hold the split anchors of version 1.
PLAN_VERSION = 2


class Question(NamedTuple):
    """What to count: every (p, q) of two rising lists."""

    ps: tuple[int, ...]
    qs: tuple[int, ...]
    unsigned: bool = False

    @property
    def size_pairs(self) -> list[SizePair]:
        return [(p, q) for p in self.ps for q in self.qs]


class PreparedPass(NamedTuple):
    """A pass with all that the threads need to count it."""

    one_pass: Pass
    pieces: Pieces
    make_counter: MakeCounter


class Plan:
    """A pruned graph with its passes. Pieces are numbered through all passes, from 0.

    Given `passes`, as from a checkpoint or another machine, it makes no choice of its own.
    """

    def __init__(
        self,
        lists: Adjacency,
        question: Question,
        algorithm: Algorithm,
        stop: bytearray,
        passes: Sequence[Pass] | None = None,
        threads: int = 1,
    ) -> None:
        ps, qs, unsigned = self.question = question
        self.algorithm = algorithm
        self.pruned = algorithm.prune(lists, ps[0], qs[0], unsigned, threads)
        if passes is None:
            passes = algorithm.choose_passes(lists, self.pruned, ps, qs, stop)
        self.passes = list(passes)
        self._firsts = [0, *accumulate(one_pass.pieces for one_pass in passes)]
        self.pieces = self._firsts[-1]
        self._prepared: dict[int, PreparedPass] = {}
        self._lock = threading.Lock()

    def fingerprint(self, version: int = PLAN_VERSION) -> str:
        """Two plans with the same question, passes and fingerprint have the same pieces."""
        order = zlib.crc32(self.pruned.right_ids.data, zlib.crc32(self.pruned.left_ids.data))
        return f"{version}-{order:08x}"

    def locate(self, piece: int, stop: bytearray) -> tuple[PreparedPass, int]:
        """A piece's pass, and its number there. Only one prepared pass is kept at a time."""
        index = bisect_right(self._firsts, piece) - 1
        with self._lock:
            found = self._prepared.get(index)
            if found is None:
                found = self._prepare(self.passes[index], stop)
                self._prepared = {} if stop[0] else {index: found}
        return found, piece - self._firsts[index]

    def _prepare(self, one_pass: Pass, stop: bytearray) -> PreparedPass:
        graph = self.pruned.anchored(one_pass.side)
        make_counter = self.algorithm.prepare(graph, one_pass, stop)
        return PreparedPass(one_pass, Pieces(one_pass, graph.rows.size), make_counter)


class PieceCounter:
    """Counts pieces on one thread. After a stop, what it has not handed over is incomplete."""

    def __init__(self, plan: Plan, stop: bytearray) -> None:
        self._plan, self._stop = plan, stop
        self._open: tuple[PreparedPass, PassCounter] | None = None
        self._sums: Counter[SizePair] = Counter()

    def count(self, piece: int) -> None:
        prepared, number = self._plan.locate(piece, self._stop)
        if self._open is None or self._open[0] is not prepared:
            self._empty_counter()
            self._open = prepared, prepared.make_counter(self._stop)
        self._open[1].count(prepared.pieces[number])

    def take(self) -> dict[SizePair, int]:
        """The sums of the pieces counted since the last call."""
        self._empty_counter()
        sums, self._sums = self._sums, Counter()
        return dict(sums)

    def _empty_counter(self) -> None:
        if self._open is None:
            return
        (one_pass, *_), counter = self._open
        for sizes, count in counter.take().items():
            self._sums[swap_if_right(one_pass.side, *sizes)] += count
