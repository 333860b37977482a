"""The tables that divide one algorithm's time at (3,3) by another's."""

from typing import NamedTuple

from sbc.bench.intervals import Interval
from sbc.counting.algorithms import PRINTED
from sbc.report import paper
from sbc.report.cells import Cells, ReportTable
from sbc.report.results import Results, Variant


class _Ratio(NamedTuple):
    title: str
    slow: Variant
    quick: Variant
    in_paper: bool = False


def _of_bbvp(suffix: str) -> list[_Ratio]:
    quick = Variant("bbvp" + suffix)
    slower = (Variant(name + suffix) for name in ("sbclist", "bbwc"))
    return [_Ratio(f"BBVP over {slow.short_title}", slow, quick, True) for slow in slower]


class Speedups:
    def __init__(self, results: Results, cells: Cells) -> None:
        self._results, self._cells = results, cells
        self._datasets = [n for n in cells.datasets if paper.SIZES in results.sizes_run_on(n)]
        programs = [each for each in results.variants if each.threads == 1 and each.is_program]
        self._tuned = _of_bbvp("") + [
            _Ratio(f"fast over {slow.title}", slow, Variant("fast"))
            for slow in (Variant("bbvp"), *programs)
        ]
        has_printed = any(each.is_printed for each in results.variants)
        self._printed = _of_bbvp(PRINTED) * has_printed
        self._gains = [
            _Ratio(Variant(name).title, Variant(name + PRINTED), Variant(name))
            for name in paper.ALGORITHMS * has_printed
        ]

    def tables(self) -> list[ReportTable]:
        title = "Speed-ups at (3,3) beside those of the paper's Table 2"
        if not (self._cells.for_person and self._printed):
            return [self._table("speedups", title, self._all())]
        gains = "Speed-ups at (3,3) of each tuned algorithm over itself as printed"
        return [
            self._table("speedups" + PRINTED, f"{title}, as printed", self._printed),
            self._table("speedups", f"{title}, tuned", self._tuned),
            self._table("gains", gains, self._gains),
        ]

    def intervals(self) -> ReportTable:
        """For scripts, whose other table has bare figures."""
        rows = [
            [self._cells.label(name), ratio.title, *(f"{end:.4g}" for end in found)]
            for name in self._datasets
            for ratio in self._all()
            if (found := self._measured(name, ratio))
        ]
        header = ["Dataset", "Speed-up", "Times", "Low", "High"]
        return ReportTable("ratios", "Speed-ups at (3,3), with intervals", header, rows, (0, 1))

    def _all(self) -> list[_Ratio]:
        return [
            *self._tuned,
            *(r._replace(title=f"{r.title} as printed", in_paper=False) for r in self._printed),
            *(r._replace(title=f"{r.title} tuned over printed") for r in self._gains),
        ]

    def _table(self, name: str, title: str, ratios: list[_Ratio]) -> ReportTable:
        header = [text for ratio in ratios for text in (ratio.title, "paper")[: 1 + ratio.in_paper]]
        rows = [
            [self._cells.label(dataset), *(t for r in ratios for t in self._texts(dataset, r))]
            for dataset in self._datasets
        ]
        return ReportTable(name, title, ["Dataset", *header], rows)

    def _texts(self, dataset: str, ratio: _Ratio) -> list[str]:
        found = self._measured(dataset, ratio)
        ours = self._cells.figure(found) if found else "-"
        return [ours, self._in_paper(dataset, ratio.slow.family)] if ratio.in_paper else [ours]

    def _measured(self, dataset: str, ratio: _Ratio) -> Interval | None:
        slow, quick = (
            self._results.outcome(dataset, paper.SIZES, v) for v in (ratio.slow, ratio.quick)
        )
        if not (slow and quick and quick.status == "ok" and slow.is_measured):
            return None
        return slow.seconds.over(quick.seconds) if slow.status in ("ok", "timeout") else None

    def _in_paper(self, dataset: str, slow: str) -> str:
        seconds = self._results.paper_of(dataset).get("seconds") or {}
        if "bbvp" not in seconds:
            return "-"
        ratio = self._cells.exact(seconds.get(slow, paper.LIMIT_SECONDS) / seconds["bbvp"])
        return ratio if slow in seconds else f"> {ratio}"
