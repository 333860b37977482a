"""The counting algorithms, behind one interface.

An algorithm prunes the graph, chooses its passes, and makes a counter for a pass. Threads, time
limits, checkpoints and clusters need nothing more from it.
"""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from importlib import import_module
from math import comb
from typing import Any, Protocol

from sbc._native import fast
from sbc.common.units import MAX_SIZE
from sbc.counting import grid_passes
from sbc.counting.first_plan import FirstPlanCounter
from sbc.counting.passes import Pass, SizePair, Stripe, swap_if_right
from sbc.counting.prune import AnchoredGraph, PrunedGraph, Side, prune
from sbc.errors import InputError, quoted, suggestion
from sbc.graph.adjacency import Adjacency, Indices

PRINTED = "-printed"
"""Ends the name of an algorithm that follows the paper's pseudo-code line by line."""

_MOST_SLICES = 4096
# Starting a piece takes microseconds, which would show in the time of a small graph.
_FEWEST_SLICES, _EDGES_PER_SLICE = 64, 64

# A graph is also kept as bits if they take no more than this many bytes for each edge.
_MOST_BIT_BYTES = 6


class PassCounter(Protocol):
    """One thread's scratch space and running tallies for one pass."""

    def count(self, piece: Stripe | Indices) -> None:
        """Add the bicliques of a piece, without the GIL. Returns early once it is told to stop."""

    def take(self) -> dict[SizePair, int]:
        """Hand over the counts by (size on the anchor side, other size), and start afresh."""


MakeCounter = Callable[[bytearray], PassCounter]
"""Takes the byte that tells the counter to stop."""


class Algorithm:
    """An algorithm in a file NAME.pyx that anchors on the smaller side, as the paper's do.

    The file has a class `Counter(graph, p, q, stop)`. If it also has a class `Prepared` with the
    same arguments, one of those is built for each pass, and counters get it in place of the graph.

    With `prunes`, vertices with too few edges are removed first. With `one_q`, the algorithm gets
    a pass for each q, since its tally holds only the count for that q. `largest` is the most
    vertices of the anchor side that its bicliques may have.
    """

    def __init__(
        self,
        name: str,
        title: str,
        *,
        prunes: bool = False,
        one_q: bool = False,
        largest: int = MAX_SIZE,
    ) -> None:
        self.name, self.title = name, title
        self.family = name.removesuffix(PRINTED)
        """The name of its tuned form."""
        self.is_printed = name != self.family
        self._prunes, self._one_q, self._largest = prunes, one_q, largest

    def native_module(self) -> Any:
        return import_module(f"sbc._native.{self.name.replace('-', '_')}")

    def prune(self, lists: Adjacency, p: int, q: int, unsigned: bool, threads: int) -> PrunedGraph:
        p, q = (p, q) if self._prunes else (1, 1)
        return prune(lists, p, q, unsigned=unsigned, threads=threads)

    def choose_passes(
        self,
        lists: Adjacency,
        pruned: PrunedGraph,
        ps: Sequence[int],
        qs: Sequence[int],
        stop: bytearray,
    ) -> list[Pass]:
        side: Side = "left" if lists.size <= lists.width else "right"
        sizes, others = swap_if_right(side, ps, qs)
        if sizes[-1] > self._largest:
            raise InputError(
                f"{self.name} takes at most {self._largest} vertices of the smaller side, which "
                f"is the {side} one here. Use {self.family}, which takes any number."
            )
        groups = [(other,) for other in others] if self._one_q else [tuple(others)]
        wanted = max(_FEWEST_SLICES, len(lists.entries) // _EDGES_PER_SLICE)
        slices = min(wanted, _MOST_SLICES, pruned.anchored(side).rows.size)
        return [Pass(side, (size,), group, slices) for size in sizes for group in groups]

    def prepare(self, graph: AnchoredGraph, one_pass: Pass, stop: bytearray) -> MakeCounter:
        module = self.native_module()
        p, q = one_pass.size, one_pass.others[0]
        shared = module.Prepared(graph, p, q, stop) if hasattr(module, "Prepared") else graph
        return lambda stop: _OneSizeCounter(module.Counter(shared, p, q, stop), one_pass)


class _OneSizeCounter:
    """For algorithms that count whole anchors, at one size."""

    def __init__(self, native: Any, one_pass: Pass) -> None:
        self._native, self._pass = native, one_pass

    def count(self, piece: Stripe | Indices) -> None:
        self._native.count(piece)

    def take(self) -> dict[SizePair, int]:
        """Each set that agrees on n neighbours makes a biclique with any `other` of them."""
        tally = self._native.take()
        return {
            (self._pass.size, other): sum(sets * comb(n, other) for n, sets in tally.items())
            for other in self._pass.others
        }


class Fast(Algorithm):
    """Our own engine. Tests force a kernel; otherwise each matrix gets the cheapest."""

    def __init__(self, kernel: str = "cheapest") -> None:
        super().__init__("fast", "fast", prunes=True)
        self._kernel = kernel

    def choose_passes(
        self,
        lists: Adjacency,
        pruned: PrunedGraph,
        ps: Sequence[int],
        qs: Sequence[int],
        stop: bytearray,
    ) -> list[Pass]:
        return grid_passes.choose_passes(pruned, ps, qs, stop)

    def prepare(self, graph: AnchoredGraph, one_pass: Pass, stop: bytearray) -> MakeCounter:
        is_dense = fast.bit_bytes(graph) <= _MOST_BIT_BYTES * len(graph.rows.entries)
        bits = fast.bits_of(graph) if is_dense or self._kernel == "bit_graph" else None
        return lambda stop: _FastCounter(graph, bits, one_pass, self._kernel, stop)


class _FastCounter:
    def __init__(
        self, graph: AnchoredGraph, bits: Any, one_pass: Pass, kernel: str, stop: bytearray
    ) -> None:
        sizes = one_pass.sizes, one_pass.others
        self._native = fast.Counter(graph, *sizes, stop, instruction_set(), kernel, bits)
        self._first_plan = FirstPlanCounter(graph, *sizes, stop, instruction_set())

    def count(self, piece: Stripe | Indices) -> None:
        if not isinstance(piece, Stripe):
            return self._native.count(piece)
        (anchor, seconds, thirds), number = piece
        if thirds is None:
            return self._first_plan.count(anchor, number, seconds)
        return self._native.count_stripe(
            anchor, (number // thirds, seconds), (number % thirds, thirds)
        )

    def take(self) -> dict[SizePair, int]:
        return Counter(self._native.take()) + self._first_plan.take()


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("sbclist", "SBCList++", prunes=True, one_q=True),
        Algorithm("bbwc", "BBWC"),
        Algorithm("bbvp", "BBVP"),
        Fast(),
        Algorithm("sbclist-printed", "SBCList++ as printed", prunes=True, one_q=True),
        Algorithm("bbwc-printed", "BBWC as printed", largest=24),  # it starts 2^(p-1) buckets
        Algorithm("bbvp-printed", "BBVP as printed", largest=64),  # a type is one word
    )
}
TUNED = tuple(name for name, algorithm in ALGORITHMS.items() if not algorithm.is_printed)


def find_algorithm(name: str) -> Algorithm:
    """Look an algorithm up by its name or its title, in any case."""
    for algorithm in ALGORITHMS.values():
        if str(name).lower() in (algorithm.name, algorithm.title.lower()):
            return algorithm
    raise InputError(
        f"There is no algorithm {quoted(name)}.{suggestion(str(name), ALGORITHMS)} "
        f"Choose from {', '.join(ALGORITHMS)}."
    )


def instruction_set() -> str:
    """The widest vector instructions that both the CPU and SBC_SIMD allow."""
    cap = os.environ.get("SBC_SIMD", "").strip().lower() or fast.supported_instruction_sets()[-1]
    if cap not in fast.INSTRUCTION_SETS:
        raise InputError(
            f"SBC_SIMD is {quoted(cap)}. Set it to one of {', '.join(fast.INSTRUCTION_SETS)}."
        )
    while cap not in fast.supported_instruction_sets():
        cap = "avx2" if cap == "avx512" else "portable"
    return cap
