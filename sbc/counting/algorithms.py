"""The algorithms, behind one interface: lay out passes, then count any anchors of a pass."""

import os
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Protocol

from sbc._native import fast
from sbc.adjacency import Adjacency, Indices
from sbc.counting import cover
from sbc.counting.core import Core, Side, find_core
from sbc.counting.layout import Layout, facing
from sbc.errors import InputError, quoted, suggestion

_SLICES = 4096


class Counter(Protocol):
    """One thread's scratch space and running sum for one pass."""

    def count(self, anchors: Indices) -> None:
        """Add these anchors' bicliques, without the GIL. Returns early once stopped."""

    def take(self) -> dict[int, int]:
        """Hand over the sum: for each n, how many anchor-side sets agree on n neighbours."""


MakeCounter = Callable[[bytearray], Counter]


class Algorithm:
    """An algorithm in ext/NAME.pyx that anchors on the smaller side, as the paper's do.

    The module has a class `Counter(graph, p, q, stop)`. If it also has a class `Prepared` with the
    same arguments, one of those is built for each pass, and counters get it in place of the graph.
    """

    def __init__(self, name: str, title: str, *, peels: bool = False, one_q: bool = False) -> None:
        self.name, self.title = name, title
        self._peels, self._one_q = peels, one_q

    def find_core(self, lists: Adjacency, p: int, q: int, unsigned: bool, threads: int) -> Core:
        return find_core(
            lists, *((p, q) if self._peels else (1, 1)), unsigned=unsigned, threads=threads
        )

    def lay_out(
        self, lists: Adjacency, core: Core, ps: Sequence[int], qs: Sequence[int], stop: bytearray
    ) -> list[Layout]:
        side: Side = "left" if lists.size <= lists.width else "right"
        sizes, others = facing(side, ps, qs)
        groups = [(other,) for other in others] if self._one_q else [tuple(others)]
        slices = min(_SLICES, core.anchored(side).rows.size)
        return [Layout(side, (size,), group, slices) for size in sizes for group in groups]

    def prepare(self, core: Core, layout: Layout, stop: bytearray) -> MakeCounter:
        module = import_module(f"sbc._native.{self.name}")
        graph, sizes = core.anchored(layout.side), (layout.size, layout.others[0])
        shared = module.Prepared(graph, *sizes, stop) if hasattr(module, "Prepared") else graph
        return lambda stop: module.Counter(shared, *sizes, stop)


class Fast(Algorithm):
    """Our own engine. Tests force a kernel; otherwise each matrix gets the cheapest."""

    def __init__(self, kernel: str = "cheapest") -> None:
        super().__init__("fast", "fast", peels=True)
        self._kernel = kernel

    def lay_out(
        self, lists: Adjacency, core: Core, ps: Sequence[int], qs: Sequence[int], stop: bytearray
    ) -> list[Layout]:
        return cover.lay_out(core, ps, qs, stop)

    def prepare(self, core: Core, layout: Layout, stop: bytearray) -> MakeCounter:
        graph, sizes = core.anchored(layout.side), (layout.size, layout.others[0])
        path, spare = vector_path(), layout.size - layout.sizes[0]
        return lambda stop: fast.Counter(graph, *sizes, stop, path, self._kernel, spare)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("sbclist", "SBCList++", peels=True, one_q=True),
        Algorithm("bbwc", "BBWC"),
        Algorithm("bbvp", "BBVP"),
        Fast(),
    )
}


def find_algorithm(name: str) -> Algorithm:
    """Look an algorithm up by its name or its title, in any case."""
    for algorithm in ALGORITHMS.values():
        if str(name).lower() in (algorithm.name, algorithm.title.lower()):
            return algorithm
    raise InputError(
        f"There is no algorithm {quoted(name)}.{suggestion(str(name), ALGORITHMS)} "
        f"Choose from {', '.join(ALGORITHMS)}."
    )


def vector_path() -> str:
    """The widest vector instructions that both the CPU and SBC_SIMD allow."""
    cap = os.environ.get("SBC_SIMD", "").strip().lower() or fast.PATHS[-1]
    if cap not in fast.PATHS:
        raise InputError(f"SBC_SIMD is {quoted(cap)}. Set it to one of {', '.join(fast.PATHS)}.")
    return fast.supported_paths()[: fast.PATHS.index(cap) + 1][-1]
