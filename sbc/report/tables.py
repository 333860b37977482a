"""The report's tables, as plain text in cells. Each output format escapes that in its own way."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from sbc.counting.passes import SizePair
from sbc.report.results import PAPER_SIZES, Outcome, Results, Variant

_MARKS = {"timeout": "INF", "memory": "MEM", "error": "ERR", "unavailable": "n/a"}
_PAPER_LIMIT_SECONDS = 5 * 3600

OCCASIONAL = ("table3", "counts", "speedups", "unfinished")
"""The tables that only some reports have."""


class ReportTable(NamedTuple):
    name: str
    """Of its files."""
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...] = (0,)
    """The others hold numbers."""


def main_tables(results: Results) -> list[ReportTable]:
    """Tables 1 and 2, and one for the other sizes if there are any."""
    size_pair = results.main_sizes
    at = f"({size_pair[0]},{size_pair[1]})"
    titles = [variant.title for variant in results.variants]

    def by_variant(name: str, title: str, show: Callable[[Outcome], str]) -> ReportTable:
        rows = [[results.label(d), *_cells(results, d, size_pair, show)] for d in results.datasets]
        return ReportTable(name, title, ["Dataset", *titles], rows)

    sizes = [
        [
            results.label(dataset),
            *(_or_unavailable(results.facts[dataset][key]) for key in ("left", "right", "edges")),
            _count(results, dataset, size_pair),
        ]
        for dataset in results.datasets
    ]
    tables = [
        ReportTable(
            "table1",
            f"Table 1: sizes, and balanced {at}-bicliques",
            ["Dataset", "Left", "Right", "Edges", "Count"],
            sizes,
        ),
        by_variant("table2a", f"Table 2(a): seconds to count at {at}", _seconds),
        by_variant(
            "table2b",
            f"Table 2(b): peak memory in MB at {at}",
            lambda o: f"{o.peak_bytes / 1e6:.1f}",
        ),
        by_variant(
            "table2c",
            f"Table 2(c): memory above the loaded graph in MB at {at}",
            lambda outcome: f"{outcome.extra_bytes / 1e6:.1f}",
        ),
    ]
    sweep = [
        [
            results.label(d),
            *map(str, each),
            _count(results, d, each),
            *_cells(results, d, each, _seconds),
        ]
        for d in results.datasets
        if set(results.sizes_run_on(d)) - {size_pair}
        for each in results.sizes_run_on(d)
    ]
    if sweep:
        header = ["Dataset", "p", "q", "Count", *titles]
        tables.append(
            ReportTable("table3", "Table 3: counts and seconds by p and q", header, sweep)
        )
    return tables


def comparison_tables(results: Results) -> list[ReportTable]:
    """Our counts and speed-ups beside the paper's, and how far unfinished runs got."""
    at_paper_sizes = [
        name for name in results.datasets if PAPER_SIZES in results.sizes_run_on(name)
    ]
    tables = [
        ReportTable(
            "counts",
            "Counts at (3,3) beside the paper's",
            ["Dataset", "Paper's name", "Ours", "Paper", "Verdict"],
            [
                _count_row(results, name)
                for name in results.datasets
                if results.facts[name].get("paper")
            ],
            text_columns=(0, 1, 4),
        ),
        ReportTable(
            "speedups",
            "Speed-ups at (3,3) beside those of the paper's Table 2",
            [
                "Dataset",
                "BBVP over SBCList++",
                "paper",
                "BBVP over BBWC",
                "paper",
                "fast over BBVP",
            ],
            [_speedup_row(results, name) for name in at_paper_sizes],
        ),
        ReportTable(
            "unfinished",
            "Runs that hit a limit, and the share of their pieces that had finished",
            ["Dataset", "Algorithm", "p", "q", "Limit", "After seconds", "Done"],
            [
                [results.label(name), each.title, *map(str, size_pair), *_how_far(outcome)]
                for name in results.datasets
                for each in results.variants
                for size_pair in results.size_pairs
                if (outcome := results.outcome(name, size_pair, each))
                and outcome.status in ("timeout", "memory")
            ],
            text_columns=(0, 1, 4),
        ),
    ]
    return [table for table in tables if table.rows]


def _how_far(outcome: Outcome) -> list[str]:
    limit = "time" if outcome.status == "timeout" else "memory"
    return [limit, _figure(outcome.seconds), f"{outcome.done:.1%}"]


def _cells(
    results: Results, dataset: str, size_pair: SizePair, show: Callable[[Outcome], str]
) -> list[str]:
    outcomes = (results.outcome(dataset, size_pair, variant) for variant in results.variants)
    return [(_MARKS.get(each.status) or show(each)) if each else "-" for each in outcomes]


def _seconds(outcome: Outcome) -> str:
    spread = f" ({_figure(outcome.fastest)} to {_figure(outcome.slowest)})"
    return _figure(outcome.seconds) + (spread if outcome.repeats > 1 else "")


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def _or_unavailable(value: object) -> str:
    return _MARKS["unavailable"] if value is None else str(value)


def _count(results: Results, dataset: str, size_pair: SizePair) -> str:
    counts = results.counts(dataset, size_pair)
    if len(counts) > 1:
        return "DISAGREE"
    return counts[0] if counts else "-" if results.facts[dataset]["graph_sha256"] else "n/a"


def _count_row(results: Results, dataset: str) -> list[str]:
    paper = results.facts[dataset]["paper"]
    ours = _count(results, dataset, PAPER_SIZES)
    printed = paper.get("printed") or paper["count"]
    return [dataset, paper["code"] or "", ours, printed, verdict(ours, paper)]


def verdict(ours: str, paper: dict[str, str]) -> str:
    if not ours.isdigit():
        return "not counted"
    count, theirs = int(ours), int(paper["count"])
    difference = f"{float(Fraction(count - theirs, theirs or 1)):+.2%}"
    if count == theirs:
        return "equal"
    if paper["random_signs"]:
        return f"random signs: {difference}"
    if "printed" in paper:  # with five digits at most, the last of them in hundredths
        unit = 10 ** (3 * ((len(paper["count"]) - 1) // 3)) // 100
        if 2 * abs(count - theirs) <= unit:
            return "equal, to the printed digits"
    return f"differs by {difference}: {paper.get('differs') or 'no reason is known'}"


def _speedup_row(results: Results, dataset: str) -> list[str]:
    paper = (results.facts[dataset].get("paper") or {}).get("seconds") or {}

    def ours(slow: str, quick: str) -> str:
        first, second = (
            results.outcome(dataset, PAPER_SIZES, Variant(a, 1)) for a in (slow, quick)
        )
        if not (first and second and second.status == "ok" and first.status in ("ok", "timeout")):
            return "-"
        return _ratio(first.seconds / second.seconds, first.status == "timeout")

    def theirs(slow: str) -> str:
        if "bbvp" not in paper:
            return "-"
        return _ratio(paper.get(slow, _PAPER_LIMIT_SECONDS) / paper["bbvp"], slow not in paper)

    pairs = [text for slow in ("sbclist", "bbwc") for text in (ours(slow, "bbvp"), theirs(slow))]
    return [results.label(dataset), *pairs, ours("bbvp", "fast")]


def _ratio(ratio: float, at_least: bool) -> str:
    return ("> " if at_least else "") + _figure(ratio)
