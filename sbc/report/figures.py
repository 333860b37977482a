"""The paper's three figures, drawn from the results."""

import io
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from sbc.report.results import Outcome, Results, Variant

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

OCCASIONAL = ("relative-time", "sweep-time", "sweep-memory")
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
        drawings += [
            (
                "sweep-time",
                "Time as p and q grow",
                lambda: _sweep(results, swept, "seconds", lambda outcome: outcome.seconds),
            ),
            (
                "sweep-memory",
                "Memory above the loaded graph as p and q grow",
                lambda: _sweep(results, swept, "MB above the graph", _megabytes),
            ),
        ]
    return [Picture(name, title, *render(draw, "png", "pdf")) for name, title, draw in drawings]


def _megabytes(outcome: Outcome) -> float:
    return max(outcome.extra_bytes / 1e6, _SMALLEST_MB)


def _base_seconds(results: Results, dataset: str) -> float:
    outcomes = {c: results.outcome(dataset, results.main_sizes, c) for c in results.variants}
    finished = {c: o.seconds for c, o in outcomes.items() if o and o.status == "ok"}
    return finished.get(Variant("sbclist", 1)) or max(finished.values(), default=0.0)


def _relative_times(results: Results) -> Figure:
    bases = {
        name: base for name in results.in_paper_order() if (base := _base_seconds(results, name))
    }
    figure = Figure((max(7, min(1.25 * len(bases) + 2, 30)), 4.2), layout="constrained")
    axes = figure.subplots()
    use_log_scale(axes)
    width = 0.8 / len(results.variants)
    legend: list[Any] = []
    for place, variant in enumerate(results.variants):
        colour = COLOURS[place % len(COLOURS)]
        legend.append(Patch(color=colour, label=variant.title))
        for group, (dataset, base) in enumerate(bases.items()):
            outcome = results.outcome(dataset, results.main_sizes, variant)
            x = group - 0.4 + (place + 0.5) * width
            if outcome and outcome.status == "ok":
                axes.bar(x, outcome.seconds / base, width * 0.9, color=colour)
            elif outcome and outcome.status == "timeout" and outcome.is_measured:
                axes.bar(
                    x, outcome.seconds / base, width * 0.9, fill=False, hatch="////", ec=colour
                )
            elif outcome:
                mark = {"memory": "MEM", "error": "ERR"}.get(outcome.status, "not run")
                floor = axes.get_xaxis_transform()
                axes.text(x, 0.02, mark, transform=floor, rotation=90, ha="center", color=colour)
    legend.append(Patch(fill=False, hatch="////", label="out of time, drawn at the limit"))
    axes.set_xticks(range(len(bases)), [_short_label(results, name) for name in bases], fontsize=8)
    axes.set_ylabel("relative time")
    figure.legend(handles=legend, loc="outside upper center", ncols=min(len(legend), 5), fontsize=9)
    return figure


def _sweep(
    results: Results, datasets: list[str], unit: str, value: Callable[[Outcome], float]
) -> Figure:
    ps = sorted({p for name in datasets for p, _ in results.sizes_run_on(name)})[
        :_MOST_PANELS_ACROSS
    ]
    size = (max(7, 2.9 * len(ps) + 1), 2.2 * len(datasets) + 0.9)
    figure = Figure(size, layout="constrained")
    panels = figure.subplots(len(datasets), len(ps), sharey="row", squeeze=False)
    legend: dict[str, Line2D] = {}
    for dataset, row in zip(datasets, panels, strict=True):
        row[0].set_ylabel(f"{_short_label(results, dataset)}\n{unit}", fontsize=9)
        for p, axes in zip(ps, row, strict=True):
            qs = [q for own_p, q in results.sizes_run_on(dataset) if own_p == p]
            use_log_scale(axes)
            axes.set(xticks=qs, xlabel="q" if dataset == datasets[-1] else None)
            axes.set_title(f"p = {p}" if dataset == datasets[0] else "", fontsize=10)
            for place, variant in enumerate(results.variants):
                outcomes = {q: results.outcome(dataset, (p, q), variant) for q in qs}
                shift = 0.07 * (place - (len(results.variants) - 1) / 2)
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
    value: Callable[[Outcome], float],
) -> Line2D:
    """Runs that hit a limit are shifted sideways a little, since all stand at the same height."""
    colour = COLOURS[place % len(COLOURS)]
    finished = [value(o) if o and o.status == "ok" else float("nan") for o in outcomes.values()]
    marker = _MARKERS[place % len(_MARKERS)]
    (line,) = axes.plot(list(outcomes), finished, color=colour, marker=marker, ms=4.5)
    for q, outcome in outcomes.items():
        if (
            outcome
            and outcome.status in ("timeout", "memory")
            and outcome.is_measured
            and value(outcome) > 0
        ):
            marker = "^" if outcome.status == "timeout" else "x"
            axes.plot(q + shift, value(outcome), marker=marker, color=colour, mfc="none", ms=6)
        elif (
            outcome and outcome.stopped_early
        ):  # at the upper edge, since it has no measured height
            edge = axes.get_xaxis_transform()
            axes.plot(q + shift, 1, marker="|", color=colour, ms=7, transform=edge, clip_on=False)
    return line


def _short_label(results: Results, dataset: str) -> str:
    dataset_name = results.code_or_label(dataset).removesuffix(" (synthetic)")
    name = "".join(letter if letter.isprintable() else "?" for letter in dataset_name)
    name = name if len(name) <= 24 else name[:21] + "..."
    return name + ("\n(synthetic)" if results.facts[dataset].get("synthetic") else "")
