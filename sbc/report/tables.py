"""The report's tables, as plain text in cells. Each output format escapes that in its own way."""

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from sbc.common.units import roughly
from sbc.counting.passes import SizePair
from sbc.report import paper
from sbc.report.results import Outcome, Results, Variant

_MARKS = {"timeout": "INF", "memory": "MEM", "error": "ERR", "unavailable": "n/a", "projected": "-"}

OCCASIONAL = ("table3", "counts", "speedups", "unfinished", "failed")
"""The tables that only some reports have."""


class Reader(Enum):
    CSV = auto()
    """Gets bare figures and marks, and a row for every dataset."""
    PIPE = auto()
    """Gets the same, and the projections."""
    PERSON = auto()
    """Gets the paper's order, codes and figures, and the fastest in bold."""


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


class Tables:
    def __init__(self, results: Results, reader: Reader) -> None:
        self._results, self._reader = results, reader
        self._for_person = reader is Reader.PERSON
        self._datasets = results.in_paper_order() if self._for_person else results.datasets
        self._sizes = results.main_sizes
        self._at = f"({self._sizes[0]},{self._sizes[1]})"
        has_paper = self._sizes == paper.SIZES and any(map(results.paper_of, self._datasets))
        self._shows_paper = self._for_person and has_paper

    def main(self) -> list[ReportTable]:
        """Tables 1 and 2, and one for the other sizes if there are any."""
        at = self._at
        return _filled(
            self._counts(),
            self._by_variant("table2a", f"Table 2(a): seconds to count at {at}", None, "seconds"),
            self._by_variant(
                "table2b",
                f"Table 2(b): peak memory in MB at {at}",
                lambda o: o.peak_bytes,
                "gigabytes",
            ),
            self._by_variant(
                "table2c",
                f"Table 2(c): memory above the loaded graph in MB at {at}",
                lambda outcome: outcome.extra_bytes,
            ),
            self._sweep(),
        )

    def comparisons(self) -> list[ReportTable]:
        """Our counts and speed-ups beside the paper's, and what became of unfinished runs."""
        counts = [] if self._shows_paper else [self._counts_beside_paper()]
        return _filled(*counts, self._speedups(), self._unfinished(), self._failed())

    def _counts(self) -> ReportTable:
        rows = []
        for name in self._datasets:
            sizes = (self._results.facts[name][key] for key in ("left", "right", "edges"))
            row = [self._label(name), *map(self._whole, sizes), self._count(name, self._sizes)]
            rows.append(row + (self._beside_paper(name) if self._shows_paper else []))
        header = ["Dataset", "Left", "Right", "Edges", "Count"]
        header += ["Paper", "Verdict"] if self._shows_paper else []
        title = f"Table 1: sizes, and balanced {self._at}-bicliques"
        return ReportTable("table1", title, header, rows, (0, 6) if self._shows_paper else (0,))

    def _by_variant(
        self, name: str, title: str, memory: Callable[[Outcome], float] | None, printed: str = ""
    ) -> ReportTable:
        """Shows the seconds, unless `memory` is given. `printed` names the paper's like figure."""
        variants = self._results.variants
        has_printed = [
            bool(printed)
            and self._shows_paper
            and each.threads == 1
            and each.algorithm in paper.ALGORITHMS
            for each in variants
        ]

        def interleaved(ours: list[str], theirs: list[str]) -> list[str]:
            triples = zip(ours, theirs, has_printed, strict=True)
            return [cell for own, other, both in triples for cell in (own, other)[: 1 + both]]

        rows = [
            [
                self._label(dataset),
                *interleaved(
                    self._cells(dataset, self._sizes, memory),
                    [self._printed(dataset, printed, each.algorithm) for each in variants],
                ),
            ]
            for dataset in self._datasets
        ]
        header = interleaved([each.title for each in variants], ["paper"] * len(variants))
        return ReportTable(name, title, ["Dataset", *header], rows)

    def _sweep(self) -> ReportTable:
        results = self._results
        rows = [
            [
                self._label(name),
                *map(str, each),
                self._count(name, each),
                *self._cells(name, each, None),
            ]
            for name in self._datasets
            if set(results.sizes_run_on(name)) - {self._sizes}
            for each in results.sizes_run_on(name)
        ]
        header = ["Dataset", "p", "q", "Count", *(each.title for each in results.variants)]
        return ReportTable("table3", "Table 3: counts and seconds by p and q", header, rows)

    def _counts_beside_paper(self) -> ReportTable:
        rows = [
            [name, facts["code"] or "", self._count(name, paper.SIZES), *self._beside_paper(name)]
            for name in self._datasets
            if (facts := self._results.paper_of(name))
        ]
        header = ["Dataset", "Paper's name", "Ours", "Paper", "Verdict"]
        return ReportTable("counts", "Counts at (3,3) beside the paper's", header, rows, (0, 1, 4))

    def _speedups(self) -> ReportTable:
        programs = [
            each for each in self._results.variants if each.threads == 1 and each.is_program
        ]
        header = [
            "Dataset",
            "BBVP over SBCList++",
            "paper",
            "BBVP over BBWC",
            "paper",
            "fast over BBVP",
        ]
        rows = [
            [
                self._label(name),
                *(
                    text
                    for slow in ("sbclist", "bbwc")
                    for text in (
                        self._speedup(name, slow, "bbvp"),
                        self._printed_speedup(name, slow),
                    )
                ),
                self._speedup(name, "bbvp", "fast"),
                *(self._speedup(name, each.algorithm, "fast") for each in programs),
            ]
            for name in self._datasets
            if paper.SIZES in self._results.sizes_run_on(name)
        ]
        header += [f"fast over {each.title}" for each in programs]
        title = "Speed-ups at (3,3) beside those of the paper's Table 2"
        return ReportTable("speedups", title, header, rows)

    def _unfinished(self) -> ReportTable:
        results = self._results
        rows = [
            [
                self._label(name),
                each.title,
                *map(str, sizes),
                "time" if outcome.status == "timeout" else "memory",
                self._figure(outcome.seconds),
                f"{outcome.done:.1%}",
            ]
            for name in self._datasets
            for each in results.variants
            for sizes in results.size_pairs
            if (outcome := results.outcome(name, sizes, each))
            and outcome.status in ("timeout", "memory")
            and outcome.is_measured
        ]
        title = "Runs that hit a limit, and the share of their pieces that had finished"
        header = ["Dataset", "Algorithm", "p", "q", "Limit", "After seconds", "Done"]
        return ReportTable("unfinished", title, header, rows, (0, 1, 4))

    def _failed(self) -> ReportTable:
        rows = [
            [
                self._label(r["dataset"]),
                r["algorithm"],
                str(r["p"]),
                str(r["q"]),
                r["message"] or "",
            ]
            for r in self._results.records
            if r["status"] == "error"
        ]
        header = ["Dataset", "Algorithm", "p", "q", "Why"]
        return ReportTable("failed", "Runs that failed", header, rows, (0, 1, 4))

    def _cells(
        self, dataset: str, sizes: SizePair, memory: Callable[[Outcome], float] | None
    ) -> list[str]:
        outcomes = [self._results.outcome(dataset, sizes, each) for each in self._results.variants]
        finished = [each.seconds for each in outcomes if each and each.status == "ok"]

        def cell(outcome: Outcome | None) -> str:
            if outcome is None or outcome.status != "ok":
                return self._mark(outcome, with_time=memory is None) if outcome else "-"
            if memory:
                return f"{memory(outcome) / 1e6:{',' * self._for_person}.1f}"
            text = self._figure(outcome.seconds)
            if outcome.repeats > 1:
                text += f" ({self._figure(outcome.fastest)} to {self._figure(outcome.slowest)})"
            if self._reader is not Reader.CSV and not self._results.counts(dataset, sizes):
                return f"{text} (unchecked)"
            is_best = len(finished) > 1 and outcome.seconds == min(finished)
            return Bold(text) if is_best and self._for_person else text

        return list(map(cell, outcomes))

    def _mark(self, outcome: Outcome, with_time: bool) -> str:
        if self._reader is Reader.CSV:
            return _MARKS[outcome.status]
        seconds = outcome.projected_seconds if with_time else None
        if outcome.status == "projected":
            return f"projected: {roughly(seconds)}" if seconds else "to come"
        mark = "WRONG" if outcome.is_wrong else _MARKS[outcome.status]
        return f"{mark} ({roughly(seconds)})" if seconds else mark

    def _printed(self, dataset: str, key: str, algorithm: str) -> str:
        figures = self._results.paper_of(dataset).get(key, {})
        if algorithm not in figures:
            return "INF" if figures else "-"
        return f"{figures[algorithm] * (1000 if key == 'gigabytes' else 1):,g}"

    def _count(self, dataset: str, sizes: SizePair) -> str:
        counts = self._results.counts(dataset, sizes)
        if len(counts) > 1:
            return "DISAGREE"
        if counts:
            return self._whole(counts[0])
        return "-" if self._results.facts[dataset]["graph_sha256"] else "n/a"

    def _beside_paper(self, dataset: str) -> list[str]:
        if not (facts := self._results.paper_of(dataset)):
            return ["-", ""]
        ours = self._count(dataset, paper.SIZES).replace(",", "")
        return [facts.get("printed") or self._whole(facts["count"]), paper.verdict(ours, facts)]

    def _speedup(self, dataset: str, slow: str, quick: str) -> str:
        first, second = (
            self._results.outcome(dataset, paper.SIZES, Variant(a, 1)) for a in (slow, quick)
        )
        if not (first and second and second.status == "ok" and first.status in ("ok", "timeout")):
            return "-"
        ratio = self._figure(first.seconds / second.seconds)
        return ratio if first.status == "ok" else f"> {ratio}" if first.is_measured else "-"

    def _printed_speedup(self, dataset: str, slow: str) -> str:
        seconds = self._results.paper_of(dataset).get("seconds") or {}
        if "bbvp" not in seconds:
            return "-"
        ratio = self._figure(seconds.get(slow, paper.LIMIT_SECONDS) / seconds["bbvp"])
        return ratio if slow in seconds else f"> {ratio}"

    def _label(self, dataset: str) -> str:
        return (
            self._results.code_or_label(dataset)
            if self._for_person
            else self._results.label(dataset)
        )

    def _whole(self, number: object) -> str:
        if number is None:
            return _MARKS["unavailable"]
        return re.sub(r"(?<=\d)(?=(\d{3})+$)", "," * self._for_person, str(number))

    def _figure(self, value: float) -> str:
        return f"{value:{',' * self._for_person}.0f}" if value >= 100 else f"{value:.3g}"


def _filled(*tables: ReportTable) -> list[ReportTable]:
    return [table for table in tables if table.rows]
