"""Estimates of counts with confidence intervals, for sizes past exact counting.

The cells of a grid fall into *lines*. The cells of a line have the same anchor side and the same size
on it, so one sample serves them all (rounds.py). The line with the widest interval always goes next.
"""

import numbers
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import inf

from sbc.analysis.intervals import Estimate, error_of
from sbc.analysis.rounds import Goal, Line, Rounds
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.counting.count import question_of
from sbc.counting.grid_passes import choose_side
from sbc.counting.passes import SizePair, swap_if_right
from sbc.counting.plan import Question
from sbc.counting.prune import Side, prune
from sbc.errors import InputError, OutOfTime, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checked_graph

Estimates = dict[SizePair, Estimate]

# A grid keeps to the smaller side unless a count from there would cost this many times more. Its paths
# are cheaper, and more cells share them.
_LARGER_SIDE_PRICE = 1000.0


def estimate(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    error: float = 0.01,
    confidence: float = 0.95,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate the count, until the interval lies within `error` of it or time runs out.

    Where counting is cheaper than sampling, all three figures of the Estimate are the count.
    """
    goal, control = goal_of(error, confidence, seed), RunControl(threads, timeout, progress)
    return Estimator(graph, question_of([p], [q]), goal, control).run().popitem()[1]


def estimate_grid(
    graph: SignedGraph,
    p: int | Iterable[int] = 3,
    q: int | Iterable[int] = 3,
    *,
    error: float = 0.01,
    confidence: float = 0.95,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> dict[SizePair, Estimate]:
    """An Estimate for every (p, q) of two ranges. Takes the options of `estimate`.

    `confidence` holds for each cell by itself. Cells share samples, so their errors go together.
    """
    goal, control = goal_of(error, confidence, seed), RunControl(threads, timeout, progress)
    return Estimator(graph, question_of(p, q), goal, control).run()


def goal_of(error: float, confidence: float, seed: int) -> Goal:
    for name, share, least in (("error", error, 1e-6), ("confidence", confidence, 0.5)):
        if not (isinstance(share, numbers.Real) and least <= share < 1):
            raise InputError(
                f"{name} must be a number from {least:g} to below 1, such as 0.05 for 5%, "
                f"not {quoted(share)}."
            )
    return Goal(error, confidence, whole_number("seed", seed, 0, random_bits.MAX_SEED))


class Estimator:
    def __init__(
        self, graph: SignedGraph, question: Question, goal: Goal, control: RunControl
    ) -> None:
        self._graph, self._question = checked_graph(graph), question
        self._goal, self._control = goal, control
        self.found: Estimates = {}
        """Each cell's answer if the work ended now. Some may have none yet."""

    def run(self) -> Estimates:
        with suppress(OutOfTime):
            for _ in self.steps():
                pass
        cells = self._question.size_pairs
        if len(self.found) < len(cells):
            which = "every size had an" if self.found else "the first"
            raise OutOfTime(f"Out of time before {which} estimate.")
        return {cell: self.found[cell] for cell in cells}

    def steps(self) -> Iterator[Estimates]:
        """Each has better answers for some cells. The last for a cell is precise or exact."""
        lines = [
            Rounds(self._graph, line, self._goal, self._control)
            for line in self._control.call(self._lines)
        ]
        going = {rounds: rounds.steps() for rounds in lines}
        while going:
            self._control.check()  # a line that ran out of time may still have had a last word
            widest = max(going, key=self._urgency)
            if (step := next(going[widest], None)) is None:
                del going[widest]
            else:
                self.found |= step
                yield step

    def _urgency(self, rounds: Rounds) -> tuple[bool, float]:
        """Every cell gets a first answer before any gets a second."""
        found = [self.found.get(cell) for cell in rounds.line.size_pairs]
        return None in found, max(error_of(each) if each else inf for each in found)

    def _lines(self) -> list[Line]:
        ps, qs, unsigned = self._question
        control, others = self._control, dict[tuple[int, Side], list[int]]()
        lists = adjacency_of(self._graph)
        pruned = prune(lists, ps[0], qs[0], unsigned=unsigned, threads=control.threads)
        price = _LARGER_SIDE_PRICE if len(ps) * len(qs) > 1 else 1.0
        right_price = price if pruned.smaller_side == "left" else 1 / price
        for p, q in self._question.size_pairs:
            side = choose_side(pruned, p, q, control.stop, "pivots", right_price)[0]
            size, other = swap_if_right(side, p, q)
            others.setdefault((size, side), []).append(other)
        return [
            Line(side, size, tuple(own), unsigned) for (size, side), own in sorted(others.items())
        ]
