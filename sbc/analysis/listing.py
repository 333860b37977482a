"""Lists the balanced bicliques themselves, or the groups of left vertices that agree the most."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations, islice
from typing import Any, NamedTuple

from sbc._native.fast import Lister
from sbc.analysis.anchoring import Anchoring, anchoring
from sbc.analysis.required_vertices import Subproblem, find_vertices, subproblems
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import biclique_size, whole_number
from sbc.counting.algorithms import instruction_set
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import Side
from sbc.errors import InputError
from sbc.graph.adjacency import Indices
from sbc.graph.signed_graph import SignedGraph, parts_of

Block = tuple[list[int], list[int]]
"""Left and right vertices, all joined and balanced."""

_SLICES = 64


class Biclique(NamedTuple):
    """Edges are positive from left_a to right_a and from left_b to right_b, and otherwise negative.

    The left vertex that comes first in the graph is in left_a.
    """

    left_a: tuple[Any, ...]
    left_b: tuple[Any, ...]
    right_a: tuple[Any, ...]
    right_b: tuple[Any, ...]


def bicliques(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    left: Any = None,
    right: Any = None,
    limit: int | None = None,
    top: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[Biclique]:
    """Yield each balanced biclique once, in an order that depends only on the graph.

    `left` and `right` are a label, or several, that must take part. With `top`, yield instead that
    many groups of p left vertices with all the right vertices on which they act consistently, most
    first.
    """
    listing = Listing(graph, p, q, left, right, RunControl(threads, timeout, progress))
    limit = None if limit is None else whole_number("limit", limit, 0)
    return islice(listing.all() if top is None else listing.top(top), limit)


class Listing:
    def __init__(
        self, graph: SignedGraph, p: int, q: int, left: Any, right: Any, control: RunControl
    ) -> None:
        lists, *labels = parts_of(graph)
        self._lists, self._control = lists, control
        self._lefts = find_vertices(left, labels[0], "left", labels[1])
        self._rights = find_vertices(right, labels[1], "right", labels[0])
        # From here on, p and q are the vertices still to be found.
        self._p = biclique_size("p", p) - len(self._lefts)
        self._q = biclique_size("q", q) - len(self._rights)
        if min(self._p, self._q) < 0:
            raise InputError(
                f"More members are required than a ({p},{q})-biclique has. Raise p or q."
            )
        self._label_of = [
            lru_cache(1 << 16)(lambda vertex, side=side: side.pick([vertex])[0]) for side in labels
        ]
        self._starts, self._entries = lists.starts.data, lists.entries.data
        self._searches: list[_Best] = []

    def all(self) -> Iterator[Biclique]:
        for problem in subproblems(self._lists, self._lefts, self._rights):
            for lefts, rights in self._blocks(problem):
                for some_lefts in combinations(lefts, self._p):
                    for some_rights in combinations(rights, self._q):
                        yield self._with_camps([*some_lefts], [*some_rights])
                        self._control.check()

    def top(self, count: int) -> Iterator[Biclique]:
        best = _Best(whole_number("top", count, 1), self._q)
        self._searches = [best]
        for problem in subproblems(self._lists, self._lefts, self._rights):
            self._find_best(problem, best)
        return (self._with_camps(*block) for block in best.ranked())

    def top_so_far(self) -> Iterator[Biclique]:
        """After `top` was cut short: the best groups that it had seen."""
        best = _Best(self._searches[0].size if self._searches else 1, self._q)
        best.offer(*(block for search in self._searches for block in search.ranked()))
        return (self._with_camps(*block) for block in best.ranked())

    def _blocks(self, problem: Subproblem) -> Iterator[Block]:
        """Each biclique of the problem lies in exactly one of these."""
        if min(self._p, self._q) == 0:
            yield problem.left.tolist(), problem.right.tolist()
            return
        side: Side | None = (
            None if min(self._p, self._q) > 1 else "left" if self._p == 1 else "right"
        )
        anchored = anchoring(problem.lists, self._p, self._q, self._control, side=side)
        anchors = anchored.anchors()
        walk = Lister(anchored.graph, anchored.size, anchors, self._control.stop, instruction_set())
        while not walk.finished:
            for found in walk.more_sets(anchored.other):
                yield _block_of(found, anchored, problem)
            self._control.done = walk.anchors_begun / max(len(anchors), 1)
            self._control.check()

    def _find_best(self, problem: Subproblem, best: "_Best") -> None:
        """The first slice sets a bar for the others, which do not affect each other.

        So the result is the same on any number of threads, ties included.
        """
        control = self._control
        if self._p == 0:
            best.offer(([], problem.right.tolist()))
            return
        anchored = anchoring(problem.lists, self._p, max(self._q, 1), control, side="left")
        anchors = anchored.anchors()

        def search(some_anchors: Indices) -> list[Block]:
            own = _Best(best.size, max(best.bar, 1))
            self._searches.append(own)
            walk = Lister(anchored.graph, self._p, some_anchors, control.stop, instruction_set())
            while not (walk.finished or control.stopped):
                for found in walk.more_sets(own.bar):
                    if len(found[1]) >= own.bar:
                        own.offer(_block_of(found, anchored, problem))
            return own.ranked()

        def make_worker() -> Callable[[int], list[Block]]:
            return lambda piece: search(anchors[piece + 1 :: _SLICES])

        best.offer(*control.call(lambda: search(anchors[::_SLICES])))
        results: dict[int, list[Block]] = {}
        control.share_out(_SLICES - 1, make_worker, results)
        best.offer(*(block for piece in sorted(results) for block in results[piece]))
        if self._q == 0:  # then a group needs no right vertex beyond the required ones
            groups = islice(combinations(problem.left.tolist(), self._p), best.size)
            best.offer(*((list(group), []) for group in groups))

    def _with_camps(self, lefts: list[int], rights: list[int]) -> Biclique:
        lefts, rights = sorted(lefts + self._lefts), sorted(rights + self._rights)
        camps: list[list[Any]] = [[], [], [], []]
        corner = self._is_negative(lefts[0], rights[0])
        for vertex in lefts:
            camps[self._is_negative(vertex, rights[0]) ^ corner].append(self._label_of[0](vertex))
        for vertex in rights:
            camps[2 + self._is_negative(lefts[0], vertex)].append(self._label_of[1](vertex))
        return Biclique(*map(tuple, camps))

    def _is_negative(self, left: int, right: int) -> int:
        at = bisect_left(self._entries, 2 * right, self._starts[left], self._starts[left + 1])
        return self._entries[at] & 1


def _block_of(found: Block, anchored: Anchoring, problem: Subproblem) -> Block:
    ids = anchored.row_ids[found[0]], anchored.column_ids[found[1]]
    lefts, rights = swap_if_right(anchored.side, *ids)
    return sorted(problem.left[lefts].tolist()), sorted(problem.right[rights].tolist())


class _Best:
    """The groups of left vertices with the most right ones. The first to be offered wins a tie."""

    def __init__(self, size: int, bar: int) -> None:
        self.size = size
        self.bar = bar
        """The right vertices that a group needs to be considered."""
        self._rights_of: dict[tuple[int, ...], list[int]] = {}

    def offer(self, *blocks: Block) -> None:
        for lefts, rights in blocks:
            # One group can split into camps in several ways, of which the best counts.
            known = self._rights_of.get(tuple(lefts))
            if len(rights) >= self.bar and (known is None or len(rights) > len(known)):
                self._rights_of[tuple(lefts)] = rights
        if len(self._rights_of) > self.size * 1.25:
            kept = self.ranked()
            self._rights_of = {tuple(lefts): rights for lefts, rights in kept}
            self.bar = len(kept[-1][1]) + 1

    def ranked(self) -> list[Block]:
        ranked = sorted(self._rights_of.copy().items(), key=lambda item: -len(item[1]))
        return [(list(lefts), rights) for lefts, rights in ranked[: self.size]]
