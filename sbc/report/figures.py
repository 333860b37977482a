"""The paper's three figures, drawn from the results."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from sbc.bench.intervals import Interval
from sbc.counting.algorithms import PRINTED
from sbc.report.outcome import Outcome
from sbc.report.results import Field, Results, Variant

# Okabe and Ito's colours, which stay apart under every common colour blindness.
COLOURS = ("#D55E00", "#E69F00", "#56B4E9", "#0072B2", "#009E73", "#CC79A7", "#000000")
_MARKERS = "osDPvh*"
_STYLE = {
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "font.size": 10,
}
_SMALLEST_MB = 0.05  # a log axis has no zero
_MOST_PANELS_ACROSS = 6
_SHORTEST_BAR = 0.1  # of its value: an error bar that would reach zero ends here

_SWEEPS = ("sweep-time", "sweep-memory")
OCCASIONAL = ("relative-time", *_SWEEPS, *(name + PRINTED for name in _SWEEPS))
"""The pictures that only some reports have."""


class Picture(NamedTuple):
    name: str
    title: str
    png: bytes
    pdf: bytes


def render(draw: Callable[[], Figure], *formats: str) -> list[bytes]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type,unused-ignore]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure, files = draw(), [io.BytesIO() for _ in formats]
        for file, kind in zip(files, formats, strict=True):
            figure.savefig(file, format=kind, dpi=130)
    return [file.getvalue() for file in files]


def use_log_scale(axes: Axes) -> None:
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(axis="y", color="0.9")


def pictures(results: Results) -> list[Picture]:
    p, q = results.main_sizes
    drawings: list[tuple[str, str, Callable[[], Figure]]] = []
    if any(_base_seconds(results, dataset) for dataset in results.datasets):
        title = f"Time at ({p},{q}), relative to SBCList++ or else to the slowest finished run"
        drawings.append(("relative-time", title, lambda: _relative_times(results)))
    if swept := [name for name in results.in_paper_order() if len(results.sizes_run_on(name)) > 1]:
        for field in results.fields():
            sweep = partial(_sweep, results, field, swept)
            drawings += [
                (
                    "sweep-time" + field.suffix,
                    field.titled("Time as p and q grow"),
                    partial(sweep, "seconds", lambda outcome: outcome.seconds),
                ),
                (
                    "sweep-memory" + field.suffix,
                    field.titled("Memory above the loaded graph as p and q grow"),
                    partial(sweep, "MB above the graph", _megabytes),
                ),
            ]
    return [Picture(name, title, *render(draw, "png", "pdf")) for name, title, draw in drawings]


def _megabytes(outcome: Outcome) -> Interval:
    return Interval(*(max(each / 1e6, _SMALLEST_MB) for each in outcome.extra_bytes))


def _error_bars(intervals: list[Interval], scale: float = 1.0) -> list[list[float]]:
    return [
        [(value - max(low, _SHORTEST_BAR * value)) / scale for value, low, _ in intervals],
        [(high - value) / scale for value, _, high in intervals],
    ]


def _places(results: Results) -> dict[str, int]:
    """They pick colours and markers. An algorithm as printed has those of its tuned form."""
    titles = dict.fromkeys(each.short_title for each in results.variants)
    return {title: place for place, title in enumerate(titles)}


def _colour(place: int) -> str:
    return COLOURS[place % len(COLOURS)]


def _base_seconds(results: Results, dataset: str) -> float:
    """The time of the first SBCList++ shown, or else of the slowest run that finished."""
    outcomes = {c: results.outcome(dataset, results.main_sizes, c) for c in results.variants}
    finished = {c: o.seconds.value for c, o in outcomes.items() if o and o.status == "ok"}
    baseline = Variant("sbclist" + results.fields()[0].suffix)
    return finished.get(baseline) or max(finished.values(), default=0.0)


def _relative_times(results: Results) -> Figure:
    bases = {
        name: base for name in results.in_paper_order() if (base := _base_seconds(results, name))
    }
    fields, places = results.fields(), _places(results)
    bars = [len(field.variants) + 1 for field in fields]
    figure = Figure((max(7, min(0.22 * sum(bars) * len(bases) + 2, 30)), 4.2), layout="constrained")
    (panels,) = figure.subplots(1, len(fields), sharey=True, squeeze=False, width_ratios=bars)
    for field, axes in zip(fields, panels, strict=True):
        use_log_scale(axes)
        width = 0.8 / len(field.variants)
        for group, (dataset, base) in enumerate(bases.items()):
            for at, variant in enumerate(field.variants):
                if outcome := results.outcome(dataset, results.main_sizes, variant):
                    x, colour = (
                        group - 0.4 + (at + 0.5) * width,
                        _colour(places[variant.short_title]),
                    )
                    _draw_bar(axes, x, 0.9 * width, colour, outcome, base)
        axes.set_xticks(range(len(bases)), [_short_label(results, n) for n in bases], fontsize=8)
        axes.set(title=field.label.capitalize(), xlim=(-0.55, len(bases) - 0.45))
    panels[0].set_ylabel("relative time")
    legend = [Patch(color=_colour(place), label=title) for title, place in places.items()]
    if any(bar.get_hatch() for axes in panels for bar in axes.patches):
        legend.append(Patch(fill=False, hatch="////", label="out of time, drawn at the limit"))
    figure.legend(handles=legend, loc="outside upper center", ncols=min(len(legend), 5), fontsize=9)
    return figure


def _draw_bar(
    axes: Axes, x: float, width: float, colour: str, outcome: Outcome, base: float
) -> None:
    height = outcome.seconds.value / base
    if outcome.status == "ok":
        errors = _error_bars([outcome.seconds], base)
        axes.bar(x, height, width, color=colour, yerr=errors, capsize=2, error_kw={"lw": 0.8})
    elif outcome.status == "timeout" and outcome.is_measured:
        axes.bar(x, height, width, fill=False, hatch="////", ec=colour)
    else:
        usual = "too long to run" if outcome.stopped_early else "not run"
        mark = {"memory": "MEM", "error": "ERR"}.get(outcome.status, usual)
        floor = axes.get_xaxis_transform()
        axes.text(x, 0.02, mark, transform=floor, rotation=90, ha="center", color=colour)


def _sweep(
    results: Results,
    field: Field,
    datasets: list[str],
    unit: str,
    value: Callable[[Outcome], Interval],
) -> Figure:
    ps = sorted({p for name in datasets for p, _ in results.sizes_run_on(name)})[
        :_MOST_PANELS_ACROSS
    ]
    size = (max(7, 2.9 * len(ps) + 1), 2.2 * len(datasets) + 0.9)
    figure = Figure(size, layout="constrained")
    panels = figure.subplots(len(datasets), len(ps), sharey="row", squeeze=False)
    legend: dict[str, Any] = {}
    places = _places(results)
    for dataset, row in zip(datasets, panels, strict=True):
        row[0].set_ylabel(f"{_short_label(results, dataset)}\n{unit}", fontsize=9)
        for p, axes in zip(ps, row, strict=True):
            qs = [q for own_p, q in results.sizes_run_on(dataset) if own_p == p]
            use_log_scale(axes)
            axes.set(xticks=qs, xlim=(min(qs, default=0) - 0.3, max(qs, default=0) + 0.3))
            axes.set(xlabel="q" if dataset == datasets[-1] else None)
            axes.set_title(f"p = {p}" if dataset == datasets[0] else "", fontsize=10)
            for at, variant in enumerate(field.variants):
                outcomes = {q: results.outcome(dataset, (p, q), variant) for q in qs}
                shift, place = (
                    0.07 * (at - (len(field.variants) - 1) / 2),
                    places[variant.short_title],
                )
                legend[variant.title] = _plot_line(axes, place, shift, outcomes, value)
    for marker, label in (("^", "out of time"), ("x", "out of memory"), ("|", "skipped")):
        legend[label] = Line2D([], [], ls="", marker=marker, color="k", mfc="none")
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=7, fontsize=9)
    return figure


def _plot_line(
    axes: Axes,
    place: int,
    shift: float,
    outcomes: dict[int, Outcome | None],
    value: Callable[[Outcome], Interval],
) -> Any:
    """Each line is shifted sideways a little, so that marks at the same height stay apart."""
    colour, gap = _colour(place), Interval(*[float("nan")] * 3)
    finished = [value(o) if o and o.status == "ok" else gap for o in outcomes.values()]
    line, *_ = axes.errorbar(
        [q + shift for q in outcomes],
        [each.value for each in finished],
        _error_bars(finished),
        color=colour,
        marker=_MARKERS[place % len(_MARKERS)],
        ms=3.5,
        capsize=2,
        elinewidth=0.8,
    )
    for q, outcome in outcomes.items():
        if outcome and outcome.stopped_early:  # at the upper edge, since it has no measured height
            edge = axes.get_xaxis_transform()
            axes.plot(q + shift, 1, marker="|", color=colour, ms=7, transform=edge, clip_on=False)
        elif outcome and outcome.status in ("timeout", "memory") and value(outcome).value > 0:
            marker = "^" if outcome.status == "timeout" else "x"
            axes.plot(
                q + shift, value(outcome).value, marker=marker, color=colour, mfc="none", ms=6
            )
    return line


def _short_label(results: Results, dataset: str) -> str:
    dataset_name = results.code_or_label(dataset).removesuffix(" (synthetic)")
    name = "".join(letter if letter.isprintable() else "?" for letter in dataset_name)
    name = name if len(name) <= 24 else name[:21] + "..."
    return name + ("\n(synthetic)" if results.facts[dataset].get("synthetic") else "")
