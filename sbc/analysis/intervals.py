"""Turns independent estimates into a confidence interval."""

from dataclasses import dataclass
from math import inf, sqrt
from statistics import NormalDist
from typing import Literal, NamedTuple

from sbc.analysis.sampling import Floats
from sbc.counting.passes import SizePair

# The spread of the replicates, relative to their mean. Past the first figure, their tail is too long
# for Student's interval. Past the second, they rest on a few lucky finds.
_EVEN_SPREAD, _MOST_SPREAD = 0.5, 3.0


@dataclass(frozen=True)
class Estimate:
    """`stopped` is "precise" once the error was reached, "timeout", or "exact" for a true count."""

    estimate: int
    low: int
    high: int
    confidence: float
    stopped: Literal["precise", "timeout", "exact"]


def exact_estimates(counts: dict[SizePair, int]) -> dict[SizePair, Estimate]:
    return {cell: Estimate(n, n, n, 1.0, "exact") for cell, n in counts.items()}


def error_of(found: Estimate) -> float:
    """How far the interval reaches, as a share of the estimate, and at most 1 if that is not 0."""
    reach = max(found.high - found.estimate, found.estimate - found.low)
    if found.stopped == "exact":
        return 0.0
    return min(reach, found.estimate) / found.estimate if found.estimate else inf


class Interval(NamedTuple):
    low: float
    estimate: float
    high: float


def interval_of(totals: Floats, confidence: float, bound: float) -> Interval:
    """Student's interval, widened for skew, unless the replicates differ too much to trust it."""
    size, mean = len(totals), float(totals.mean())
    offsets = totals / (mean or 1) - 1
    spread = float(offsets.std(ddof=1))
    if mean == 0 or spread > _MOST_SPREAD:
        return cautious_interval(mean, confidence, bound)
    skew = abs(float((offsets**3).mean())) / spread**3 if spread > 1e-12 else 0.0
    z, freedom = NormalDist().inv_cdf((1 + confidence) / 2), size - 1
    t = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    t += skew * (2 * z**2 + 1) / (6 * sqrt(size))
    t *= 1 + 1 / sqrt(2 * freedom)  # we stop on a low spread, so allow one standard error more
    reach = mean * t * spread / sqrt(size)
    long_tail = max(1.0, spread / _EVEN_SPREAD) ** 2
    return Interval(max(0, mean - reach), mean, mean + reach * long_tail)


def cautious_interval(estimate: float, confidence: float, bound: float) -> Interval:
    """Holds for any unbiased estimate: by Markov's inequality, it is k times too high once in k."""
    return Interval((1 - confidence) * min(estimate, bound), min(estimate, bound), bound)
