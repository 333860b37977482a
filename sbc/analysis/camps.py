"""Splits the left vertices into the two camps that best explain the signs.

On each right vertex, each camp takes its own majority sign. An edge that goes against its camp is an
*error*, and the best split has the fewest.
"""

import statistics
from dataclasses import dataclass
from math import sqrt
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sbc._native import two_camps
from sbc.analysis.named_columns import Names, frame_of
from sbc.analysis.required_vertices import find_vertices
from sbc.analysis.splitting import Sides, best_split
from sbc.common import random_bits
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import whole_number
from sbc.errors import InputError
from sbc.graph.signed_graph import SignedGraph, parts_of

if TYPE_CHECKING:
    import pandas as pd

_SHUFFLES_FOR_A_SPREAD = 8


@dataclass(frozen=True, eq=False)
class Camps:
    """The best split that was found. It is not proven to be the best there is.

    `left` has the columns left, camp, fit and edges. `right` has each camp's majority and edges on
    each right vertex. `chance_errors` is the mean of the same search on shuffled signs.
    """

    left: "pd.DataFrame"
    right: "pd.DataFrame"
    errors: int
    one_camp_errors: int
    chance_errors: float
    beats_chance: bool
    components: int


def camps(
    graph: SignedGraph,
    *,
    first: Any = None,
    seed: int = 1,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Camps:
    """The two camps of left vertices that leave the fewest edges against their own camp's majority.

    The larger camp is "a", unless `first` is the label of a left vertex that should be in it.
    """
    found = TwoCamps(graph, first, seed, RunControl(threads, timeout, progress))
    return Camps(frame_of(found.by_left()), frame_of(found.by_right()), **found.summary())


class TwoCamps:
    def __init__(self, graph: SignedGraph, first: Any, seed: int, control: RunControl) -> None:
        self.lists, self._left, self._right = parts_of(graph)
        firsts = find_vertices(first, self._left, "left", self._right)
        if len(firsts) > 1:
            raise InputError("first takes one name, of a left vertex that is to be in camp a.")
        seed = whole_number("seed", seed, 0, random_bits.MAX_SEED)
        self._split = split = best_split(self.lists, seed, control)
        self._is_torn = self._loss_from_moving(split.sides) == 0
        self.sides = self._with_larger_first(split.sides)
        if firsts:
            self.sides ^= self.sides[firsts[0]]
        self.is_first_torn = bool(self._is_torn[firsts].any())
        self.votes = two_camps.votes(self.lists, self.sides)
        """The edges of each right vertex by camp, and then positive and negative."""

    def by_left(self) -> dict[str, Any]:
        """Camp a from its most loyal member, then those of neither camp, then camp b to its most loyal."""
        # Where a camp is tied, an edge goes half with it.
        halves = 1 + np.sign(self.votes - self.votes[:, :, ::-1])
        edges = self.lists.degrees().astype(np.int64)
        fit = two_camps.sum_by_edge(self.lists, self.sides, halves) / (2 * edges)
        place = np.where(self._is_torn, 1, 2 * self.sides)
        order = np.lexsort((-edges, np.where(place == 2, fit, -fit), place))
        names = np.array(["a", None, "b"], object)[place[order]]
        return {
            "left": Names(self._left, order),
            "camp": names,
            "fit": fit[order],
            "edges": edges[order],
        }

    def by_right(self) -> dict[str, Any]:
        """The most divisive come first: those on which two camps save the most errors against one."""
        votes = self.votes.astype(np.int64)
        saved = votes.sum(axis=1).min(axis=1) - votes.min(axis=2).sum(axis=1)
        order = np.lexsort((-abs(self.leaning()), -saved))
        majorities = np.array([-1, None, 1], object)[np.sign(votes[:, :, 0] - votes[:, :, 1]) + 1]
        counts = ("a_positive", "a_negative", "b_positive", "b_negative")
        return {
            "right": Names(self._right, order),
            **dict(zip("ab", majorities[order].T, strict=True)),
            "saved": saved[order],
            **dict(zip(counts, votes[order].reshape(-1, 4).T, strict=True)),
        }

    def right_names(self, vertices: NDArray[np.intp]) -> list[Any]:
        return self._right.pick(vertices)

    def leaning(self) -> NDArray[np.float64]:
        """For each right vertex, how much more positive camp a is than camp b, from -1 to 1."""
        shares = (self.votes[:, :, 0] + 0.5) / (self.votes.sum(axis=2) + 1)
        leaning: NDArray[np.float64] = shares[:, 0] - shares[:, 1]
        return leaning

    def summary(self) -> dict[str, Any]:
        """To beat chance, a split must be clearly better than that of every shuffle."""
        errors, chance = int(self.votes.min(axis=2).sum()), self._split.chance_errors
        has_spread = len(chance) >= _SHUFFLES_FOR_A_SPREAD
        margin = statistics.stdev(chance) if has_spread else sqrt(len(self.lists.entries))
        return {
            "errors": errors,
            "one_camp_errors": int(self.votes.sum(axis=1).min(axis=1).sum()),
            "chance_errors": statistics.fmean(chance),
            "beats_chance": errors < min(chance) - margin,
            "components": len(np.unique(self._split.components)),
        }

    def _loss_from_moving(self, sides: Sides) -> NDArray[np.int64]:
        """The errors that each left vertex would add by changing camps."""
        votes = two_camps.votes(self.lists, sides)
        margins = votes - votes[:, :, ::-1]  # in favour of each sign
        loss = (margins[:, ::-1] < 0).astype(np.int32) - (margins < 1)
        return two_camps.sum_by_edge(self.lists, sides, np.ascontiguousarray(loss))

    def _with_larger_first(self, sides: Sides) -> Sides:
        """In each component. Between equal camps, a is the one with the first vertex."""
        components, size = self._split.components, len(sides)
        weights = np.where(self._is_torn, 0, 1 - 2 * sides.astype(np.int64))
        lead = np.bincount(components, weights, size)
        earliest = np.zeros(size, np.int64)
        backwards = np.lexsort((np.arange(size), self._is_torn))[::-1]
        earliest[components[backwards]] = backwards
        flips = np.where(lead == 0, sides[earliest], lead < 0).astype(np.uint8)
        flipped: Sides = sides ^ flips[components]
        return flipped
