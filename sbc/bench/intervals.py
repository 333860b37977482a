"""What some runs show of a time or an amount of memory, and when one figure exceeds another."""

from collections.abc import Sequence
from math import comb, inf
from statistics import fmean, median
from typing import NamedTuple

from sbc.bench.records import Record

MARGIN = 1.1
"""One figure exceeds another only by this factor, since the layout of code alone moves a time."""
MEMORY_MARGIN_BYTES = 1e6
ENOUGH_RUNS = 6
"""The fewest runs whose range holds the true median 95 times in 100."""

# A few runs cannot show their own spread. One gets this allowance each way, and n get an nth of it.
_ALLOWANCE, _ALLOWANCE_SECONDS = 0.2, 0.005
_MISSES, _FINEST = 0.05, 0.02
_MEMORY_RESOLUTION, _MEMORY_RESOLUTION_BYTES = 0.01, 250_000
# A run is disturbed if it spent this much longer on the clock than on a CPU.
_WAITING, _WAITING_SECONDS = 1.1, 0.001
_AGREEING, _FEWEST_AGREEING, _LAGGING = 1.06, 4, 1.25
_CROWDING = 1.3  # other work also raises the CPU time, through the caches that it shares


class Interval(NamedTuple):
    """A figure, and the range in which its true value lies. A lower bound has `high` infinite."""

    value: float
    low: float
    high: float

    @property
    def is_bound(self) -> bool:
        return self.high == inf

    def over(self, other: "Interval") -> "Interval":
        pairs = (self.value, other.value), (self.low, other.high), (self.high, other.low)
        return Interval(*(above / below if below else inf for above, below in pairs))

    def exceeds(self, other: "Interval", factor: float = MARGIN, plus: float = 0.0) -> bool:
        """Whether it does so wherever in their ranges the two lie."""
        return self.low > factor * other.high + plus

    def may_exceed(self, other: "Interval", factor: float = MARGIN, plus: float = 0.0) -> bool:
        return self.high > factor * other.low + plus


def mean_of(intervals: Sequence[Interval]) -> Interval:
    return Interval(*map(fmean, zip(*intervals, strict=True)))


def is_disturbed(run: Record) -> bool:
    cpu_seconds = run["cpu_seconds"]
    return (
        cpu_seconds is not None and _wall_seconds(run) > _WAITING * cpu_seconds + _WAITING_SECONDS
    )


def calm_share(run: Record) -> float:
    """The least share of its time that a run would have needed on an idle machine."""
    return run["cpu_seconds"] / _wall_seconds(run) / _CROWDING if is_disturbed(run) else 1.0


def usable(runs: Sequence[Record]) -> Sequence[Record]:
    """The runs that nothing disturbed, or all of them if there are none.

    Work in another virtual machine does not show in the CPU time. It shows where several runs
    agree on the least time and others lag behind, so those are left out too.
    """
    calm = [run for run in runs if not is_disturbed(run)] or runs
    least = min(run["count_seconds"] for run in calm)
    agreeing = sum(run["count_seconds"] <= _AGREEING * least for run in calm)
    if agreeing < _FEWEST_AGREEING:
        return calm
    return [run for run in calm if run["count_seconds"] <= _LAGGING * least]


def seconds_of(finished: Sequence[Record]) -> Interval:
    """The median time. If every run was disturbed, its range reaches down past their CPU time."""
    runs = usable(finished)
    times = sorted(run["count_seconds"] for run in runs)
    calm_times = sorted(run["count_seconds"] * calm_share(run) for run in runs)
    middle, outer = median(times), _outer_runs(len(runs))
    allowance = _ALLOWANCE / len(runs) if len(runs) < ENOUGH_RUNS else 0.0
    slack = _ALLOWANCE_SECONDS / sum(run["loops"] for run in runs) if allowance else 0.0
    low = min(calm_times[outer] * (1 - allowance) - slack, middle * (1 - _FINEST))
    high = max(times[-1 - outer] * (1 + allowance) + slack, middle * (1 + _FINEST))
    return Interval(middle, max(low, 0.0), high)


def bytes_of(runs: Sequence[Record], key: str) -> Interval:
    amounts = sorted(run[key] or 0 for run in runs)
    middle, outer = median(amounts), _outer_runs(len(runs))
    resolution = _MEMORY_RESOLUTION * middle + _MEMORY_RESOLUTION_BYTES
    return Interval(middle, max(amounts[outer] - resolution, 0), amounts[-1 - outer] + resolution)


def _wall_seconds(run: Record) -> float:
    return float(run["wall_seconds"] or run["count_seconds"] or 0)


def _outer_runs(runs: int) -> int:
    """How many runs at each end lie outside the median's 95% interval, whatever their distribution.

    Each run is below the true median as often as a coin shows heads.
    """
    outer, chance = 0, 1 / 2**runs
    while 2 * (chance := chance + comb(runs, outer + 1) / 2**runs) <= _MISSES:
        outer += 1
    return outer
