"""Chooses the passes with which the fast engine counts a grid of sizes, and the side of each.

A search for five left vertices passes through every set of three and four, so it counts those too.
One pass anchored on the left therefore answers the lowest few p, each against every q, and costs
about as much as its highest p at its lowest q. A pass on the right does the same for the lowest q.

A `Route` says, step by step, whether the lowest p that remains is taken by a left pass, or the
lowest q by a right pass. Equal steps that follow each other make one pass.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import fsum, inf
from typing import NamedTuple

from sbc.counting.forecast import Forecast, cut, expect
from sbc.counting.passes import Pass, swap_if_right
from sbc.counting.prune import PrunedGraph, Side, opposite

Route = list[Side]

# In a long count, the lowest sizes get passes of their own, for at most this share of the forecast.
_EARLY_SHARE, _LONG_CYCLES = 0.06, 1e9


class Part(NamedTuple):
    """A pass before it is cut into pieces."""

    side: Side
    sizes: tuple[int, ...]
    others: tuple[int, ...]
    expected: Forecast
    hardest: int
    """The one of `others` that the forecast is for."""


def choose_side(
    pruned: PrunedGraph,
    p: int,
    q: int,
    stop: bytearray,
    kernel: str = "cheapest",
    right_price: float = 1.0,
) -> tuple[Side, Forecast]:
    grid = _Grid(pruned, [p], [q], stop, kernel)
    side = grid.cheaper_side(p, q, {"left": 1.0, "right": right_price})
    return side, grid.expect(side, *swap_if_right(side, p, q))


def choose_passes(
    pruned: PrunedGraph, ps: Sequence[int], qs: Sequence[int], stop: bytearray
) -> list[Pass]:
    return [
        cut(pruned, side, sizes, [hardest], expected, stop)._replace(others=others)
        for side, sizes, others, expected, hardest in parts_of_grid(pruned, ps, qs, stop)
    ]


def parts_of_grid(
    pruned: PrunedGraph, ps: Sequence[int], qs: Sequence[int], stop: bytearray
) -> list[Part]:
    """The cheapest come first, so that a count that is cut short has finished the most sizes."""
    grid = _Grid(pruned, ps, qs, stop)
    parts = [grid.part(*each) for each in grid.passes(grid.straightened(grid.greedy_route()))]
    whole = fsum(part.expected.cycles for part in parts)
    spare = _EARLY_SHARE * whole if whole > _LONG_CYCLES else 0.0
    while spare and (joined := [part for part in parts if len(part.sizes) > 1]):
        lowest = {part: grid.part(part.side, part.sizes[:1], part.others) for part in joined}
        part = min(joined, key=lambda each: lowest[each].expected.cycles)
        if (spare := spare - lowest[part].expected.cycles) <= 0:
            break
        parts.remove(part)
        parts += [lowest[part], part._replace(sizes=part.sizes[1:])]
    return sorted(parts, key=lambda part: part.expected.cycles)


class _Grid:
    def __init__(
        self,
        pruned: PrunedGraph,
        ps: Sequence[int],
        qs: Sequence[int],
        stop: bytearray,
        kernel: str = "cheapest",
    ) -> None:
        self._kernel = kernel
        self._pruned, self._ps, self._qs, self._stop = pruned, ps, qs, stop
        # Each forecast, with the limit at which it would have given up.
        self._known: dict[tuple[Side, int, int], tuple[Forecast, float]] = {}

    def expect(self, side: Side, size: int, other: int, most: float = inf) -> Forecast:
        expected, limit = self._known.get((side, size, other), (Forecast(0, 0), -inf))
        if limit < expected.cycles <= most:
            expected = expect(
                self._pruned.anchored(side), size, other, self._stop, most, self._kernel
            )
            self._known[side, size, other] = expected, most
        return expected

    def part(
        self, side: Side, sizes: Sequence[int], others: Sequence[int], most: float = inf
    ) -> Part:
        """A low `other` alone may be cheap only because matrices turn, which the high ones spoil."""
        ends = (others[0], others[-1]) if others[0] < sizes[-1] else others[:1]
        expected, hardest = max(
            (self.expect(side, sizes[-1], other, most), other) for other in ends
        )
        return Part(side, tuple(sizes), tuple(others), expected, hardest)

    def cheaper_side(self, p: int, q: int, prices: dict[Side, float]) -> Side:
        best, choice = inf, self._pruned.smaller_side
        for side in (choice, opposite(choice)):
            cycles = self.expect(side, *swap_if_right(side, p, q), best / prices[side]).cycles
            if cycles * prices[side] < best:
                best, choice = cycles * prices[side], side
        return choice

    def greedy_route(self) -> Route:
        """Each step takes the lowest row or column that remains, whichever costs less per cell."""
        ps, qs = self._ps, self._qs
        route: Route = []
        while ps and qs:
            choice = self.cheaper_side(ps[0], qs[0], {"left": 1 / len(qs), "right": 1 / len(ps)})
            route.append(choice)
            ps, qs = (ps[1:], qs) if choice == "left" else (ps, qs[1:])
        return route

    def straightened(self, route: Route) -> Route:
        """Swap two neighbouring stretches, which joins each to another, while that saves work."""
        while True:
            most = self._cycles(route)
            better = next((new for new in _swaps(route) if self._cycles(new, most) < most), None)
            if better is None:
                return route
            route = better

    def passes(self, route: Route) -> Iterator[tuple[Side, Sequence[int], Sequence[int]]]:
        ps, qs = self._ps, self._qs
        for side, steps in groupby(route):
            if ps and qs:
                sizes, others = swap_if_right(side, ps, qs)
                count = len(list(steps))
                yield side, sizes[:count], others
                ps, qs = swap_if_right(side, sizes[count:], others)

    def _cycles(self, route: Route, most: float = inf) -> float:
        return fsum(self.part(*each, most).expected.cycles for each in self.passes(route))


def _swaps(route: Route) -> Iterator[Route]:
    stretches = [list(steps) for _, steps in groupby(route)]
    for at in range(len(stretches) - 1):
        swapped = [*stretches[:at], stretches[at + 1], stretches[at], *stretches[at + 2 :]]
        yield [side for stretch in swapped for side in stretch]
