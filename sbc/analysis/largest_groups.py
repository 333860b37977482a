"""Searches for the largest groups within a time limit: good ones first, and the proof after.

A proof settles ties by the members alone. So a proven group is the same on any number of threads, and
whatever the guesses before it were.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sbc._native import fast
from sbc.analysis.group_problems import Members, Problem, Rules
from sbc.common import random_bits
from sbc.common.run_control import RunControl
from sbc.counting.algorithms import instruction_set
from sbc.counting.prune import Side, opposite
from sbc.errors import OutOfTime
from sbc.graph.adjacency import Indices

_GUESSING_SHARE = 0.35  # of the time
_FIRST_TRIES, _MORE_TRIES, _PROMISING = 2, 150, 24
_MOST_GUESSED = 3000  # anchors of each side
_MOST_SLICES, _FEWEST_PIECES = 2048, 512
_LEAST_SECONDS = 0.02


def pieces_of(problem: Problem, side: Side) -> list[tuple[Indices, tuple[int, int]]]:
    """Some anchors each, and the share of their first pivots."""
    anchors = np.arange(problem.pruned.anchored(side).rows.size, dtype=np.uint32)
    slices = min(len(anchors), _MOST_SLICES)
    shares = min(_FEWEST_PIECES // slices, len(anchors) // 8) or 1
    return [
        (anchors[first::slices].copy(), (share, shares))
        for first, share in product(range(slices), range(shares))
    ]


class LargestGroups:
    def __init__(
        self, problems: list[Problem], rules: Rules, top: int, seed: int, control: RunControl
    ) -> None:
        self._problems, self._rules, self._top = problems, rules, top
        self._seed, self._control = seed, control
        self._pool: set[Members] = set()
        self._chosen: dict[Members, bool] = {}
        self.is_exhausted = False
        """Whether it is proven that no further group meets the rules."""

    def best_so_far(self) -> dict[Members, bool]:
        """The groups in order, and whether each is proven."""
        chosen = self._chosen.copy()
        for group in sorted(self._pool.copy(), key=lambda each: each.rank):
            if len(chosen) < self._top and self._after(chosen).allow_beside_earlier(group):
                chosen[group] = False
        return chosen

    def run(self, seconds: float) -> None:
        """A place in the list may take half of the time that is left. Once a proof has failed, the
        places share it evenly. A place that finds no group at all gets the rest.
        """
        self._started, self._seconds = time.monotonic(), seconds
        is_stuck = False
        while len(self._chosen) < self._top and not self.is_exhausted:
            left = seconds - (time.monotonic() - self._started)
            if left < _LEAST_SECONDS and (self._pool or is_stuck):
                return
            places = 1 if is_stuck else self._top - len(self._chosen)
            left /= min(places, 2) if all(self._chosen.values()) else places
            is_stuck = not self._choose_next(time.monotonic() + max(left, _LEAST_SECONDS))
            if is_stuck and places == 1:
                return

    def _after(self, chosen: dict[Members, bool]) -> Rules:
        return self._rules._replace(earlier=list(chosen))

    def _choose_next(self, deadline: float) -> bool:
        rules, seconds = self._after(self._chosen), deadline - time.monotonic()
        turns = [(problem, side) for problem in self._problems for side in _sides_of(problem)]
        for problem, side in turns:
            self._guess(problem, side, rules, _GUESSING_SHARE * seconds / len(turns))
        proofs: list[Members] | None = None
        with suppress(OutOfTime):
            proofs = self._prove(rules, self._within(deadline - time.monotonic()))
        best = min(proofs, key=lambda each: each.rank) if proofs else self._best_known(rules)
        if best is None:
            self.is_exhausted = proofs is not None
            return False
        # It may beat earlier ones that were not proven, and then takes the place of the first.
        kept = {
            group: is_proven
            for group, is_proven in self._chosen.items()
            if group.edges >= best.edges
        }
        self._chosen = kept | {best: proofs is not None and len(kept) == len(self._chosen)}
        return True

    def _best_known(self, rules: Rules) -> Members | None:
        ranked = sorted(self._pool, key=lambda each: each.rank)
        return next(filter(rules.allow_beside_earlier, ranked), None)

    def _within(self, seconds: float) -> RunControl:
        """Its progress is the share of the time that is spent."""

        def report(_: float) -> None:
            if self._control.progress:
                self._control.progress(min((time.monotonic() - self._started) / self._seconds, 1))

        return RunControl(self._control.threads, max(seconds, _LEAST_SECONDS), report)

    def _guess(self, problem: Problem, side: Side, rules: Rules, seconds: float) -> None:
        """A quick try at each anchor, and then many at those that did best."""
        graph, native = problem.pruned.anchored(side), problem.native_rules(side, rules)
        edges_of: dict[int, int] = {}

        def try_all(anchors: list[int], tries: int) -> None:
            control = self._within(seconds / 2)

            def make_worker() -> Callable[[int], None]:
                guesser = fast.GroupGuesser(graph, native, control.stop, instruction_set())

                def guess(piece: int) -> None:
                    found = guesser.guess(anchors[piece], tries, self._seed)
                    if found[0]:
                        edges_of[anchors[piece]] = len(found[0]) * len(found[1])
                        self._pool.add(problem.members_of(side, found))

                return guess

            with suppress(OutOfTime):
                control.share_out(len(anchors), make_worker, {})

        # Anchors with many edges tend to come early, but any may.
        lots = random_bits.uniform(random_bits.stream(self._seed, 0, graph.rows.size))
        try_all(np.argsort(lots / graph.rows.degrees())[:_MOST_GUESSED].tolist(), _FIRST_TRIES)
        tried = edges_of.copy()
        try_all(
            sorted(tried, key=lambda anchor: (-tried[anchor], anchor))[:_PROMISING], _MORE_TRIES
        )

    def _prove(self, rules: Rules, control: RunControl) -> list[Members]:
        """The best group that each thread found. The largest of all is among them."""
        known = self._best_known(rules)
        most_edges, found = np.array([known.edges if known else 0], np.uint64), []
        for problem in self._problems:
            found += self._search(problem, rules, most_edges, control)
        return found

    def _search(
        self, problem: Problem, rules: Rules, most_edges: NDArray[np.uint64], control: RunControl
    ) -> list[Members]:
        side = problem.pruned.smaller_side
        graph, native = problem.pruned.anchored(side), problem.native_rules(side, rules)
        pieces, found = pieces_of(problem, side), list[Members]()

        def make_worker() -> Callable[[int], None]:
            finder = fast.GroupFinder(
                graph, native, "largest", control.stop, instruction_set(), most_edges
            )

            def search(piece: int) -> None:
                finder.search(*pieces[piece])
                better = [problem.members_of(side, each) for each in finder.take()]
                found.extend(better)
                self._pool.update(better)

            return search

        control.share_out(len(pieces), make_worker, {}, is_paced=True)
        return found


def _sides_of(problem: Problem) -> tuple[Side, Side]:
    return problem.pruned.smaller_side, opposite(problem.pruned.smaller_side)
