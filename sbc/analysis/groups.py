"""Groups: the balanced bicliques that no further vertex can join."""

import numbers
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from sbc._native import fast
from sbc.analysis.group_problems import Members, Problem, Rules, problems
from sbc.analysis.largest_groups import LargestGroups, pieces_of
from sbc.analysis.required_vertices import find_vertices
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import biclique_size, whole_number
from sbc.counting.algorithms import instruction_set
from sbc.errors import InputError, OutOfTime, quoted
from sbc.graph.signed_graph import SignedGraph, parts_of

USUAL_SECONDS = 9.0
"""For the search for the largest groups, unless there is a time limit."""
USUAL_OVERLAP = 0.5
_SPARE_SECONDS = 0.15  # before a time limit, to hand the best groups over


class Group(NamedTuple):
    """`left`, `right` and `edges` are its sizes, and its camps are those of a Biclique.

    `proven` says whether a larger group has been ruled out. In a list of all groups it is None.
    """

    left: int
    right: int
    edges: int
    proven: bool | None
    left_a: tuple[Any, ...]
    left_b: tuple[Any, ...]
    right_a: tuple[Any, ...]
    right_b: tuple[Any, ...]


def groups(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    top: int | None = 1,
    overlap: float = USUAL_OVERLAP,
    left: Any = None,
    right: Any = None,
    opposed: int = 0,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[Group]:
    """Yield the `top` largest groups, by edges, with at least p left and q right vertices.

    At most the share `overlap` of a group's edges lies in any one before it. `left` and `right` are
    a label, or several, that must take part. `opposed` is the left vertices that each camp needs.
    The search ends after about ten seconds, or at `timeout`, with the best groups that it has found.

    With `top=None`, yield every group instead, in an order that depends only on the graph.
    """
    search = GroupSearch(graph, p, q, left, right, opposed, RunControl(threads, timeout, progress))
    return search.all() if top is None else iter(search.largest(top, overlap, seed))


def count_groups(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    left: Any = None,
    right: Any = None,
    opposed: int = 0,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> int:
    """The number of groups that `groups` yields with `top=None`, without listing them."""
    return GroupSearch(
        graph, p, q, left, right, opposed, RunControl(threads, timeout, progress)
    ).count()


class GroupSearch:
    def __init__(
        self,
        graph: SignedGraph,
        p: int,
        q: int,
        left: Any,
        right: Any,
        opposed: int,
        control: RunControl,
    ) -> None:
        lists, *labels = parts_of(graph)
        lefts = find_vertices(left, labels[0], "left", labels[1])
        rights = find_vertices(right, labels[1], "right", labels[0])
        opposed = whole_number("opposed", opposed, 0, 2**30)
        rules = Rules(max(biclique_size("p", p), 2 * opposed), biclique_size("q", q), opposed)
        self._rules, self._control = rules, control
        self._problems = lambda: list(problems(lists, lefts, rights, rules, control.threads))
        self._label_of = [
            lru_cache(1 << 16)(lambda member, side=side: side.pick([member >> 1])[0])
            for side in labels
        ]
        self._largest: LargestGroups | None = None

    @property
    def is_exhausted(self) -> bool:
        """After `largest`: whether it is proven that no further group meets the rules."""
        return bool(self._largest and self._largest.is_exhausted)

    def largest(self, top: int, overlap: float, seed: int) -> list[Group]:
        if not (isinstance(overlap, numbers.Real) and 0 <= overlap <= 1):
            raise InputError(
                f"overlap must be a share from 0 to 1, such as 0.5, not {quoted(overlap)}."
            )
        top, seed = whole_number("top", top, 1), whole_number("seed", seed, 0, random_bits.MAX_SEED)
        control, rules = self._control, self._rules._replace(overlap=float(overlap))
        self._largest = LargestGroups(control.call(self._problems), rules, top, seed, control)
        limit = control.seconds_left
        self._largest.run(
            USUAL_SECONDS if limit == inf else max(limit - _SPARE_SECONDS, limit / 2, 1e-3)
        )
        found = self.best_so_far()
        if not found and not self.is_exhausted:
            raise OutOfTime("Out of time before any group was found or ruled out.")
        return found

    def best_so_far(self) -> list[Group]:
        found = self._largest.best_so_far() if self._largest else {}
        return [self._named(members, is_proven) for members, is_proven in found.items()]

    def all(self) -> Iterator[Group]:
        control = self._control
        for problem in control.call(self._problems):
            side, finder = problem.pruned.smaller_side, self._finder(problem, "all")
            anchors = np.arange(problem.pruned.anchored(side).rows.size, dtype=np.uint32)
            begun = 0
            while begun < len(anchors) or finder.is_paused:
                begun += finder.search(anchors[begun:], (0, 1))
                yield from (
                    self._named(problem.members_of(side, each), None) for each in finder.take()
                )
                control.done = begun / len(anchors)
                control.check()

    def count(self) -> int:
        control = self._control
        pieces = [
            (problem, piece)
            for problem in control.call(self._problems)
            for piece in pieces_of(problem, problem.pruned.smaller_side)
        ]

        def make_worker() -> Callable[[int], int]:
            finder_of = lru_cache(1)(lambda problem: self._finder(problem, "count"))

            def count(number: int) -> int:
                problem, piece = pieces[number]
                finder: fast.GroupFinder = finder_of(problem)
                before = finder.count
                finder.search(*piece)
                return finder.count - before

            return count

        counts: dict[int, int] = {}
        control.share_out(len(pieces), make_worker, counts, is_paced=True)
        return sum(counts.values())

    def _finder(self, problem: Problem, aim: str) -> fast.GroupFinder:
        side = problem.pruned.smaller_side
        rules = problem.native_rules(side, self._rules)
        return fast.GroupFinder(
            problem.pruned.anchored(side), rules, aim, self._control.stop, instruction_set()
        )

    def _named(self, members: Members, is_proven: bool | None) -> Group:
        camps = (
            tuple([label_of(member) for member in side if member & 1 == camp])
            for side, label_of in zip(members, self._label_of, strict=True)
            for camp in (0, 1)
        )
        return Group(len(members.left), len(members.right), members.edges, is_proven, *camps)
