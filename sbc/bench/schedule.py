"""What is known of each run's cost, and so which runs to probe, to skip, and to make first."""

from collections.abc import Iterable
from typing import Any

from sbc.bench import records
from sbc.bench.records import Record
from sbc.bench.runs import SHORTEST_PROBED_LIMIT, Run

PROBE_SECONDS = 2.0
_SKIPPED_PAST_LIMITS = 2


class Schedule:
    """With `confirm`, no run is skipped. The repeats of a run share what is known of it."""

    def __init__(self, earlier: Iterable[Record], confirm: bool) -> None:
        self._known: dict[tuple[Any, ...], Record] = {}
        self._confirm = confirm
        self.learn(earlier)

    def learn(self, ended: Iterable[Record]) -> None:
        for record in ended:
            if record["status"] in ("ok", "projected"):
                self._known[_cell_of(record)] = record

    def probe_of(self, run: Run) -> Record:
        """Its probe, or a finished repeat, or nothing."""
        return self._known.get(_cell_of(run.terms_and_facts()), {})

    def to_probe(self, runs: list[Run]) -> list[Run]:
        first: dict[tuple[Any, ...], Run] = {}
        for run in runs:
            if run.timeout >= SHORTEST_PROBED_LIMIT and not self.probe_of(run):
                first.setdefault(_cell_of(run.terms_and_facts()), run)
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

    def may_end_within(self, run: Run, seconds: float) -> bool:
        return min(self._cautious_seconds(run), run.timeout) <= seconds

    def _cautious_seconds(self, run: Run) -> float:
        return self.probe_of(run).get("cautious_seconds") or 0.0


def _cell_of(record: Record) -> tuple[Any, ...]:
    return (*records.run_key(record | {"repeat": None}), *records.subject_of(record))
