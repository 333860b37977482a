"""The exact count of a graph whose edges come, go and flip."""

import threading
from collections.abc import Hashable
from math import comb
from typing import Any

import numpy as np

from sbc._native import fast
from sbc._native.changing import ChangingGraph
from sbc.common.run_control import Progress, RunControl
from sbc.counting.algorithms import instruction_set
from sbc.counting.count import count_sizes, question_of
from sbc.counting.prune import AnchoredGraph
from sbc.errors import InputError, quoted
from sbc.graph.adjacency import Adjacency
from sbc.graph.signed_graph import SignedGraph, adjacency_of, build_graph, checked_graph, parts_of
from sbc.io.changes import Change
from sbc.table.column import Column
from sbc.table.edges import Edges
from sbc.table.labels import Labels, ObjectLabels, TextLabels, tidy
from sbc.table.options import SignRules
from sbc.table.signs.words import fold, is_missing, plain_sign

# Up to about this many steps, a count is over before a thread could start, or Ctrl-C be missed.
_QUICK_STEPS = 10**9


class DynamicCounter:
    """Keeps the number of balanced (p,q)-bicliques as edges are set and removed.

    A change costs a count of the bicliques through its edge. One that fails or is interrupted
    leaves the counter as it was. `threads`, `timeout` and `progress` apply to the first count.
    """

    def __init__(
        self,
        graph: SignedGraph,
        p: int = 3,
        q: int = 3,
        *,
        threads: int | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        control = RunControl(threads, timeout, progress)
        counts = count_sizes(checked_graph(graph), question_of([p], [q]), "fast", control)
        self._sizes, self._count = counts.popitem()
        self._graph = ChangingGraph(adjacency_of(graph))
        self._names = [_Names(self._graph, *each) for each in enumerate(parts_of(graph)[1:])]
        self._counters: dict[int, tuple[fast.Counter, RunControl]] = {}
        self._lock = threading.Lock()

    @property
    def count(self) -> int:
        return self._count

    def set(self, left: Hashable, right: Hashable, sign: int | str) -> int:
        """Add an edge or change its sign, and return the new count. New labels are new vertices.

        `sign` is 1 or -1, or one of the reader's words for them. No rule for ratings applies.
        """
        value = plain_sign(str(sign))
        if value not in (1, -1):
            raise InputError(f"The sign must be 1 or -1, not {quoted(sign)}.")
        return self._put(left, right, int(value < 0))

    def remove(self, left: Hashable, right: Hashable) -> int:
        """Remove an edge, and return the new count."""
        return self._put(left, right, None, must_exist=True)

    def to_graph(self) -> SignedGraph:
        """The graph as it is now."""
        with self._lock:
            lefts, entries = self._graph.edges()
            labels = [names.labels() for names in self._names]
        sides = Column(labels[0], lefts), Column(labels[1], entries >> 1)
        signs = Column(TextLabels.of(["1", "-1"]), entries & 1)
        return build_graph(Edges(*sides, signs, str), SignRules())

    def _put(
        self, left: Hashable, right: Hashable, sign: int | None, must_exist: bool = False
    ) -> int:
        """`sign` is 0, 1 for negative, or None for no edge."""
        with self._lock:
            labels = [
                names.checked(label)
                for names, label in zip(self._names, (left, right), strict=True)
            ]
            u, v = (names.claim(label) for names, label in zip(self._names, labels, strict=True))
            try:
                old = self._graph.sign(u, v)
                if old is None and must_exist:
                    raise InputError(
                        f"There is no edge from {quoted(left)} to {quoted(right)} to remove. "
                        "Check the names, and which is left."
                    )
                if old != sign:
                    count = self._count + self._through(u, v, sign) - self._through(u, v, old)
                    self._graph.put(u, v, sign)
                    self._count = count
            finally:
                self._names[0].release_if_unused(u)
                self._names[1].release_if_unused(v)
            return self._count

    def _through(self, u: int, v: int, sign: int | None) -> int:
        """The balanced bicliques that would hold this edge, if it had this sign."""
        if sign is None:
            return 0
        p, q = self._sizes
        # The search is as deep as the anchor side's size, so that decides first.
        side = int((q, self._graph.scan_cost(1, v)) < (p, self._graph.scan_cost(0, u)))
        size, other = (q, p) if side else (p, q)
        starts, entries, anchor = self._graph.around(side, *((v, u) if side else (u, v)), sign)
        width = len(starts) - 1
        row_starts = np.zeros(anchor + 2, np.uint32)  # only the anchor's own row is read
        row_starts[-1] = width
        rows = Adjacency(row_starts, np.arange(0, 2 * width, 2, dtype=np.uint32), width)
        matrix = AnchoredGraph(rows, Adjacency(starts, entries, anchor + 1))
        if side not in self._counters:
            self._counters[side] = _new_counter(matrix, size, other - 1)
        counter, control = self._counters.pop(side)
        counter.use(matrix)
        anchors = np.array([anchor], np.uint32)
        if comb(anchor, size - 1) * (1 + width // 64) < _QUICK_STEPS:
            counter.count(anchors)
        else:
            control.call(lambda: counter.count(anchors))
        total = sum(counter.take().values())
        self._counters[side] = counter, control  # only now: one that was stopped is spoilt
        return total


class StreamCounter(DynamicCounter):
    """Adds what `sbc update` needs, which is no part of the public class."""

    def has_vertex(self, side: int, label: Hashable) -> bool:
        return label in self._names[side]

    def apply(self, change: Change) -> int:
        """Return the count after the change. Unlike `set`, it may leave no edge."""
        return self._put(change.left, change.right, change.sign, change.action == "remove")


def _new_counter(matrix: AnchoredGraph, size: int, other: int) -> tuple[fast.Counter, RunControl]:
    control = RunControl(threads=1)
    return fast.Counter(matrix, (size,), (other,), control.stop, instruction_set()), control


class _Names:
    """One side's labels. A vertex that loses its last edge gives its number to the next new one."""

    def __init__(self, graph: ChangingGraph, side: int, labels: Labels) -> None:
        self._graph, self._side = graph, side
        self._is_text = isinstance(labels, TextLabels)
        self._labels: list[Any] = labels.all()
        self._numbers = {label: number for number, label in enumerate(self._labels)}
        self._unused: list[int] = []

    def __contains__(self, label: Hashable) -> bool:
        return label in self._numbers

    def checked(self, label: Any) -> Hashable:
        """Names from a file are text, so 5 finds the vertex "5" there."""
        missing = not fold(label) if isinstance(label, str) else is_missing(str(label))
        try:
            hash(label)
        except TypeError:
            missing = True
        if missing:
            raise InputError(f"{label!r} cannot be a vertex's label. Use a name or a number.")
        return tidy(str(label)) if self._is_text else label

    def claim(self, label: Hashable) -> int:
        if label not in self._numbers:
            if not self._unused:
                self._unused.append(self._graph.add_vertex(self._side))
                self._labels.append("")
            self._numbers[label] = number = self._unused.pop()
            self._labels[number] = label
        return self._numbers[label]

    def release_if_unused(self, number: int) -> None:
        if not self._graph.degree(self._side, number):
            del self._numbers[self._labels[number]]
            self._labels[number] = ""
            self._unused.append(number)

    def labels(self) -> Labels:
        return TextLabels.of(self._labels) if self._is_text else ObjectLabels.of(self._labels)
