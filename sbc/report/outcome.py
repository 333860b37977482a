"""What the runs of one algorithm, on one dataset and at one size, come to."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from sbc.bench import intervals
from sbc.bench.intervals import Interval
from sbc.bench.records import Record

_STATUS_ORDER = ("ok", "timeout", "memory", "error", "unavailable", "projected")


class Outcome(NamedTuple):
    """It rests on the runs that came out best. If none finished, its figures are lower bounds."""

    status: str
    runs: Sequence[Record]
    asked_for: int
    """How many of the runs the experiment asked for. The others are automatic repeats."""

    @property
    def is_wrong(self) -> bool:
        return any(run.get("wrong_count") for run in self.runs)

    @property
    def stopped_early(self) -> bool:
        return bool(self.runs[0]["stopped_early"])

    @property
    def is_measured(self) -> bool:
        return self.status != "projected" and not self.stopped_early

    @property
    def is_disturbed(self) -> bool:
        return all(map(intervals.is_disturbed, self.runs))

    @property
    def projected_seconds(self) -> float | None:
        return next(filter(None, (run["projected_seconds"] for run in self.runs)), None)

    @property
    def done(self) -> float:
        return max(float(run["done"] or 0) for run in self.runs)

    @property
    def seconds(self) -> Interval:
        """What was measured. For a run that hit its time limit, the value is that limit."""
        if self.status == "ok":
            return intervals.seconds_of(self.runs)
        key = "timeout" if self.status == "timeout" and self.is_measured else "count_seconds"
        longest = max(self.runs, key=lambda run: run[key] or 0)
        seconds = longest[key] or 0.0
        return Interval(seconds, seconds * intervals.calm_share(longest), inf)

    @property
    def projected_bound(self) -> Interval | None:
        """The projection, with its cautious figure as the lower end."""
        probe = next((run for run in self.runs if run["cautious_seconds"]), None)
        if probe is None:
            return None
        least = probe["cautious_seconds"] * intervals.calm_share(probe)
        return Interval(probe["projected_seconds"], least, inf)

    @property
    def peak_bytes(self) -> Interval:
        return self._bytes("peak_bytes")

    @property
    def extra_bytes(self) -> Interval:
        return self._bytes("extra_bytes")

    def _bytes(self, key: str) -> Interval:
        found = intervals.bytes_of(self.runs, key)
        return found if self.status == "ok" else found._replace(high=inf)


def outcome_of(asked_for: Sequence[Record], repeats: Sequence[Record]) -> Outcome:
    if wrong := [run for run in (*asked_for, *repeats) if run.get("wrong_count")]:
        return Outcome("error", wrong, 1)
    statuses = {run["status"] for run in asked_for}
    status = next((each for each in _STATUS_ORDER if each in statuses), "error")
    best = [run for run in asked_for if run["status"] == status] or asked_for
    best = [run for run in best if not run["stopped_early"]] or best
    more = [run for run in repeats if run["status"] == status == "ok"]
    return Outcome(status, [*best, *more], len(best))
