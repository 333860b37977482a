"""The report's tables, as plain text in cells. Each output format escapes that in its own way."""

from collections.abc import Iterator, Sequence

from sbc.report import paper
from sbc.report.cells import Cells, Memory, Reader, ReportTable
from sbc.report.outcome import Outcome
from sbc.report.results import Field, Results
from sbc.report.speedups import Speedups

OCCASIONAL = ("table3", "counts", "speedups", "ratios", "timings", "unfinished", "failed")
"""The tables that only some reports have."""


class Tables:
    """A person gets a table for each field of algorithms, and a script gets one with all."""

    def __init__(self, results: Results, reader: Reader) -> None:
        self._results, self._cells = results, Cells(results, reader)
        self._datasets, self._sizes = self._cells.datasets, results.main_sizes
        self._at = f"({self._sizes[0]},{self._sizes[1]})"
        for_person = self._cells.for_person
        has_paper = self._sizes == paper.SIZES and any(map(results.paper_of, self._datasets))
        self._shows_paper = for_person and has_paper
        self._fields = results.fields() if for_person else [Field("", "", results.variants)]

    def main(self) -> list[ReportTable]:
        """Tables 1 and 2, and one for the other sizes if there are any."""
        parts: list[tuple[str, str, Memory | None, str]] = [
            ("a", "seconds to count", None, "seconds"),
            ("b", "peak memory in MB", lambda outcome: outcome.peak_bytes, "gigabytes"),
            ("c", "memory above the loaded graph in MB", lambda outcome: outcome.extra_bytes, ""),
        ]
        return _filled(
            self._counts(),
            *(self._table_2(field, *part) for part in parts for field in self._fields),
            *map(self._sweep, self._fields),
        )

    def comparisons(self) -> list[ReportTable]:
        """Our counts and speed-ups beside the paper's, and what became of unfinished runs."""
        counts = [] if self._shows_paper else [self._counts_beside_paper()]
        speedups = Speedups(self._results, self._cells).tables()
        return _filled(*counts, *speedups, self._unfinished(), self._failed())

    def intervals(self) -> list[ReportTable]:
        """The uncertainties of the bare figures that scripts get."""
        return _filled(self.timings(), Speedups(self._results, self._cells).intervals())

    def timings(self) -> ReportTable:
        rows = [
            [
                *names,
                str(len(outcome.runs)),
                *(f"{end:.4g}" for end in outcome.seconds),
                "yes" if outcome.is_disturbed else "no",
            ]
            for names, outcome in self._outcomes()
            if outcome.status == "ok"
        ]
        header = ["Dataset", "Algorithm", "p", "q", "Runs", "Seconds", "Low", "High", "Disturbed"]
        return ReportTable("timings", "Seconds, with intervals", header, rows, (0, 1, 8))

    def _counts(self) -> ReportTable:
        cells, rows = self._cells, []
        for name in self._datasets:
            sizes = (self._results.facts[name][key] for key in ("left", "right", "edges"))
            row = [cells.label(name), *map(cells.whole, sizes), cells.count(name, self._sizes)]
            rows.append(row + (self._beside_paper(name) if self._shows_paper else []))
        header = ["Dataset", "Left", "Right", "Edges", "Count"]
        header += ["Paper", "Verdict"] if self._shows_paper else []
        title = f"Table 1: sizes, and balanced {self._at}-bicliques"
        return ReportTable("table1", title, header, rows, (0, 6) if self._shows_paper else (0,))

    def _table_2(
        self, field: Field, part: str, what: str, memory: Memory | None, paper_key: str
    ) -> ReportTable:
        """Shows the seconds, unless `memory` is given. The paper's go beside the first field."""
        shows_paper = bool(paper_key) and self._shows_paper and field is self._fields[0]

        def interleaved(ours: Sequence[str], theirs: Sequence[str]) -> Iterator[str]:
            for variant, own, other in zip(field.variants, ours, theirs, strict=True):
                yield own
                if shows_paper and variant.threads == 1 and variant.family in paper.ALGORITHMS:
                    yield other

        rows = [
            [
                self._cells.label(dataset),
                *interleaved(
                    self._cells.race(dataset, self._sizes, field.variants, memory),
                    [self._in_paper(dataset, paper_key, each.family) for each in field.variants],
                ),
            ]
            for dataset in self._datasets
        ]
        header = interleaved(field.titles, ["paper"] * len(field.variants))
        title = field.titled(f"Table 2({part}): {what} at {self._at}")
        return ReportTable(f"table2{part}{field.suffix}", title, ["Dataset", *header], rows)

    def _sweep(self, field: Field) -> ReportTable:
        results, cells = self._results, self._cells
        rows = [
            [
                cells.label(name),
                *map(str, sizes),
                cells.count(name, sizes),
                *cells.race(name, sizes, field.variants, None),
            ]
            for name in self._datasets
            if set(results.sizes_run_on(name)) - {self._sizes}
            for sizes in results.sizes_run_on(name)
        ]
        header = ["Dataset", "p", "q", "Count", *field.titles]
        title = field.titled("Table 3: counts and seconds by p and q")
        return ReportTable("table3" + field.suffix, title, header, rows)

    def _counts_beside_paper(self) -> ReportTable:
        rows = [
            [
                name,
                facts["code"] or "",
                self._cells.count(name, paper.SIZES),
                *self._beside_paper(name),
            ]
            for name in self._datasets
            if (facts := self._results.paper_of(name))
        ]
        header = ["Dataset", "Paper's name", "Ours", "Paper", "Verdict"]
        return ReportTable("counts", "Counts at (3,3) beside the paper's", header, rows, (0, 1, 4))

    def _unfinished(self) -> ReportTable:
        rows = [
            [
                *names,
                "time" if outcome.status == "timeout" else "memory",
                self._cells.exact(outcome.seconds.value),
                f"{outcome.done:.1%}",
            ]
            for names, outcome in self._outcomes()
            if outcome.status in ("timeout", "memory") and outcome.is_measured
        ]
        title = "Runs that hit a limit, and the share of their pieces that had finished"
        header = ["Dataset", "Algorithm", "p", "q", "Limit", "After seconds", "Done"]
        return ReportTable("unfinished", title, header, rows, (0, 1, 4))

    def _failed(self) -> ReportTable:
        rows = [
            [
                self._cells.label(r["dataset"]),
                r["algorithm"],
                str(r["p"]),
                str(r["q"]),
                r["message"] or "",
            ]
            for r in (*self._results.records, *self._results.repeats)
            if r["status"] == "error"
        ]
        header = ["Dataset", "Algorithm", "p", "q", "Why"]
        return ReportTable("failed", "Runs that failed", header, rows, (0, 1, 4))

    def _outcomes(self) -> Iterator[tuple[list[str], Outcome]]:
        """Each with the cells that name it: the dataset, the algorithm, p and q."""
        for dataset in self._datasets:
            for variant in self._results.variants:
                for sizes in self._results.size_pairs:
                    if outcome := self._results.outcome(dataset, sizes, variant):
                        yield [self._cells.label(dataset), variant.title, *map(str, sizes)], outcome

    def _in_paper(self, dataset: str, key: str, algorithm: str) -> str:
        figures = self._results.paper_of(dataset).get(key, {})
        if algorithm not in figures:
            return "INF" if figures else "-"
        return f"{figures[algorithm] * (1000 if key == 'gigabytes' else 1):,g}"

    def _beside_paper(self, dataset: str) -> list[str]:
        if not (facts := self._results.paper_of(dataset)):
            return ["-", ""]
        ours = self._cells.count(dataset, paper.SIZES).replace(",", "")
        theirs = facts.get("printed") or self._cells.whole(facts["count"])
        return [theirs, paper.verdict(ours, facts)]


def _filled(*tables: ReportTable) -> list[ReportTable]:
    return [table for table in tables if table.rows]
