"""Ways to draw new signs for a graph's edges, by which `balance` tells what chance would give."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.common import random_bits
from sbc.graph.adjacency import Adjacency

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Ends = tuple[NDArray[np.intp], NDArray[np.intp]]
"""Each edge's two vertices. The right ones are numbered after the left ones."""

TOLERANCE = 0.01
"""A fit has converged when no vertex's expected negative edges are further than this from its own."""
_MOST_FREEZES, _MOST_STEPS, _MOST_SOLVER_STEPS = 30, 100, 50
_LONGEST_STEP = 4.0
_BEYOND_CHANCE = 5.0  # standard deviations


def shuffled(lists: Adjacency, lots: random_bits.Bits) -> Mask:
    """As many negative edges as there are now, on the edges with the lowest lots. Lots never tie."""
    negative, wanted = np.zeros(len(lots), bool), np.count_nonzero(lists.entries & 1)
    if wanted:
        negative[np.argpartition(lots, wanted - 1)[:wanted]] = True
    return negative


class DegreeModel(NamedTuple):
    """Hao and Kovács (Science Advances, 2024): every vertex keeps its negative edges, on average.

    Each vertex has a leaning, and the log-odds that an edge is negative is the sum of its two.
    """

    chances: Floats
    miss: float
    """How far the worst vertex's expected number of negative edges is from its real one."""

    def draw(self, lots: random_bits.Bits) -> Mask:
        return random_bits.uniform(lots) < self.chances


def fit_degree_model(lists: Adjacency, check: Callable[[], None]) -> DegreeModel:
    """`check` is called often, and may raise to end the fit."""
    chances, (left, right) = (lists.entries & 1).astype(float), _ends_of(lists)
    vertices = lists.size + lists.width
    loose = np.arange(len(chances))
    # A vertex whose edges all have one sign would need an endless leaning, so they keep that sign.
    for _ in range(_MOST_FREEZES):
        check()
        ends = left[loose], right[loose]
        negatives, positives = (
            _sums(ends, x, vertices) for x in (chances[loose], 1 - chances[loose])
        )
        is_mixed = (negatives > 0) & (positives > 0)
        stays = is_mixed[ends[0]] & is_mixed[ends[1]]
        if stays.all():
            break
        loose = loose[stays]
    chances[loose], miss = _fitted((left[loose], right[loose]), chances[loose], vertices, check)
    return DegreeModel(chances, miss)


def _fitted(
    ends: Ends, negative: Floats, vertices: int, check: Callable[[], None]
) -> tuple[Floats, float]:
    """Newton's method on the likelihood. Unlike the plain iteration, it is quick near endless leanings."""

    def surprise(log_odds: Floats) -> float:
        return float((np.logaddexp(0, log_odds) - negative * log_odds).sum())

    log_odds = np.zeros(len(negative))
    for step in range(_MOST_STEPS + 1):
        chances = (1 + np.tanh(log_odds / 2)) / 2
        misses = _sums(ends, negative - chances, vertices)
        if (miss := float(np.abs(misses).max(initial=0))) <= TOLERANCE or step == _MOST_STEPS:
            break
        leanings = _newton_step(ends, chances * (1 - chances) + 1e-9, misses, check)
        change = leanings[ends[0]] + leanings[ends[1]]
        change *= _LONGEST_STEP / max(_LONGEST_STEP, np.abs(change).max())
        before = surprise(log_odds)
        while surprise(log_odds + change) > before:
            check()
            change /= 2
        log_odds += change
    return chances, miss


def _newton_step(ends: Ends, weights: Floats, misses: Floats, check: Callable[[], None]) -> Floats:
    """Solves for the change of each leaning, roughly, by conjugate gradients."""
    scale = 1 / (_sums(ends, weights, len(misses)) + 1e-9)
    solution, residual = np.zeros(len(misses)), misses.copy()
    direction = scale * residual
    error = first_error = (residual * direction).sum()
    for _ in range(_MOST_SOLVER_STEPS):
        check()
        effect = _sums(ends, weights * (direction[ends[0]] + direction[ends[1]]), len(misses))
        length = error / (direction * effect).sum()
        solution += length * direction
        residual -= length * effect
        error, earlier = (scale * residual**2).sum(), error
        if error < 0.01 * first_error:
            break
        direction = scale * residual + error / earlier * direction
    return solution


def has_harsh_and_mild_vertices(lists: Adjacency) -> bool:
    """Whether two edges of one vertex have the same sign more often than chance allows."""
    negative = (lists.entries & 1).astype(float)
    offsets = negative - negative.sum() / max(1, len(negative))
    for side in _ends_of(lists) if offsets.any() else ():
        degrees = np.maximum(np.bincount(side), 1)
        products = (np.bincount(side, offsets) ** 2 - np.bincount(side, offsets**2)) / degrees
        spread = (offsets**2).mean() * sqrt(2 * (1 - 1 / degrees).sum())
        if products.sum() > _BEYOND_CHANCE * spread + 1e-9:
            return True
    return False


def _ends_of(lists: Adjacency) -> Ends:
    return lists.owners().astype(np.intp), (lists.entries >> 1).astype(np.intp) + lists.size


def _sums(ends: Ends, by_edge: Floats, vertices: int) -> Floats:
    left, right = (np.bincount(side, by_edge, vertices) for side in ends)
    return np.add(left, right, dtype=float)
