"""The text of a table's cells, which depends on who reads it."""

import re
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from sbc.bench.intervals import Interval
from sbc.common.units import roughly
from sbc.counting.passes import SizePair
from sbc.report.digits import bare, with_uncertainty
from sbc.report.outcome import Outcome
from sbc.report.results import Results, Variant

DISTURBED = "†"
_MARKS = {"timeout": "INF", "memory": "MEM", "error": "ERR", "unavailable": "n/a", "projected": "-"}

Memory = Callable[[Outcome], Interval]


class Reader(Enum):
    CSV = auto()
    """Gets bare figures and marks, and a row for every dataset. Intervals have their own tables."""
    PIPE = auto()
    """Gets the same, and the projections."""
    PERSON = auto()
    """Gets the paper's order, codes and figures, uncertainties, and a clear winner in bold."""


class Bold(str):
    pass


class ReportTable(NamedTuple):
    name: str
    """Of its files."""
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...] = (0,)
    """The others hold numbers."""


class Cells:
    def __init__(self, results: Results, reader: Reader) -> None:
        self._results, self._reader = results, reader
        self.for_person = reader is Reader.PERSON
        self._separator = "," * self.for_person
        self.datasets = results.in_paper_order() if self.for_person else results.datasets

    def race(
        self, dataset: str, sizes: SizePair, variants: Sequence[Variant], memory: Memory | None
    ) -> list[str]:
        """The seconds of each variant, unless `memory` is given."""
        outcomes = [self._results.outcome(dataset, sizes, each) for each in variants]

        def cell(outcome: Outcome | None) -> str:
            if outcome is None or outcome.status != "ok":
                return self._mark(outcome, with_time=memory is None) if outcome else "-"
            if memory:
                return self._megabytes(memory(outcome))
            text = self._seconds(outcome)
            if self._reader is not Reader.CSV and not self._results.counts(dataset, sizes):
                return f"{text} (unchecked)"
            rivals = [each for each in outcomes if each and each is not outcome]
            return Bold(text) if self.for_person and _beats_all(outcome, rivals) else text

        return list(map(cell, outcomes))

    def figure(self, interval: Interval) -> str:
        if self.for_person:
            return with_uncertainty(interval)
        return f"> {bare(interval.value)}" if interval.is_bound else bare(interval.value)

    def exact(self, value: float) -> str:
        """For a figure that is no measurement of ours."""
        return bare(value, self._separator)

    def whole(self, number: object) -> str:
        if number is None:
            return _MARKS["unavailable"]
        return re.sub(r"(?<=\d)(?=(\d{3})+$)", self._separator, str(number))

    def count(self, dataset: str, sizes: SizePair) -> str:
        counts = self._results.counts(dataset, sizes)
        if len(counts) > 1:
            return "DISAGREE"
        if counts:
            return self.whole(counts[0])
        return "-" if self._results.facts[dataset]["graph_sha256"] else "n/a"

    def label(self, dataset: str) -> str:
        results = self._results
        return results.code_or_label(dataset) if self.for_person else results.label(dataset)

    def _seconds(self, outcome: Outcome) -> str:
        text = self.figure(outcome.seconds)
        if self.for_person:
            return text + DISTURBED * outcome.is_disturbed
        times = [run["count_seconds"] for run in outcome.runs]
        return text + f" ({bare(min(times))} to {bare(max(times))})" * (outcome.asked_for > 1)

    def _megabytes(self, amount: Interval) -> str:
        megabytes = Interval(*(each / 1e6 for each in amount))
        return with_uncertainty(megabytes) if self.for_person else f"{megabytes.value:.1f}"

    def _mark(self, outcome: Outcome, with_time: bool) -> str:
        if self._reader is Reader.CSV:
            return _MARKS[outcome.status]
        seconds = outcome.projected_seconds if with_time else None
        if outcome.status == "projected":
            return f"projected: {roughly(seconds)}" if seconds else "to come"
        mark = "WRONG" if outcome.is_wrong else _MARKS[outcome.status]
        return f"{mark} ({roughly(seconds)})" if seconds else mark


def _beats_all(outcome: Outcome, rivals: list[Outcome]) -> bool:
    """A rival that failed is out of the race, but one that is unfinished may yet be quicker."""
    racing = [each for each in rivals if each.status in ("ok", "timeout", "projected")]
    return bool(racing) and all(each.seconds.exceeds(outcome.seconds) for each in racing)
