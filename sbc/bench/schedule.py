"""What is known of each run's cost, and so which runs to probe, to skip, and to make first."""

from collections.abc import Iterable

from sbc.bench import records
from sbc.bench.records import Record
from sbc.bench.runs import SHORTEST_PROBED_LIMIT, Run
from sbc.counting.algorithms import PRINTED

PROBE_SECONDS = 2.0
SHORT_SECONDS = 60
"""Runs of up to this length, and their repeats, are made before any longer one."""

_SKIPPED_PAST_LIMITS = 2
# In the order of the long runs, a second counts as this many where it does less for a verdict.
_TUNED_WEIGHT, _SWEEP_WEIGHT, _ASIDE_WEIGHT = 2, 50, 500


class Schedule:
    """With `confirm`, no run is skipped. The repeats of a run share what is known of it."""

    def __init__(self, earlier: Iterable[Record], confirm: bool) -> None:
        self._known: dict[records.Cell, Record] = {}
        self._confirm = confirm
        self.learn(earlier)

    def learn(self, ended: Iterable[Record]) -> None:
        for record in ended:
            if record["status"] in ("ok", "projected"):
                self._known[records.cell_of(record)] = record

    def probe_of(self, run: Run) -> Record:
        """Its probe, or a finished repeat, or nothing."""
        return self._known.get(run.cell, {})

    def to_probe(self, runs: list[Run]) -> list[Run]:
        first: dict[records.Cell, Run] = {}
        for run in runs:
            if run.timeout >= SHORTEST_PROBED_LIMIT and not self.probe_of(run):
                first.setdefault(run.cell, run)
        return [run._replace(probe_seconds=PROBE_SECONDS) for run in first.values()]

    def is_skipped(self, run: Run) -> bool:
        may_skip = run.timeout >= SHORTEST_PROBED_LIMIT and not self._confirm
        return may_skip and self._cautious_seconds(run) > _SKIPPED_PAST_LIMITS * run.timeout

    def projected_seconds(self, run: Run) -> float | None:
        known = self.probe_of(run)
        return known.get("count_seconds" if known.get("status") == "ok" else "projected_seconds")

    def expected_seconds(self, run: Run) -> float:
        """Where nothing is known, this is the limit."""
        if self.is_skipped(run):
            return 0.0
        return min(self.projected_seconds(run) or run.timeout, run.timeout)

    def in_order(self, runs: Iterable[Run]) -> list[Run]:
        """Rivals take turns, and what decides the most in the least time goes first."""
        return sorted(runs, key=lambda run: (run.repeat, self.expected_seconds(run) * _weight(run)))

    def may_end_within(self, run: Run, seconds: float) -> bool:
        return min(self._cautious_seconds(run), run.timeout) <= seconds

    def _cautious_seconds(self, run: Run) -> float:
        return self.probe_of(run).get("cautious_seconds") or 0.0


def _weight(run: Run) -> int:
    if run.program or not run.graph.facts["paper"]:
        return _ASIDE_WEIGHT
    weight = 1 if run.algorithm.endswith(PRINTED) else _TUNED_WEIGHT
    if run.is_in_table_2:
        return weight
    return _ASIDE_WEIGHT if run.algorithm == "fast" else weight * _SWEEP_WEIGHT
