"""Draws the balanced share against chance, over a grid of sizes."""

from math import nan
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sbc.report.figures import COLOURS, use_log_scale


def draw_balance(rows: list[dict[str, Any]], with_degree_model: bool) -> Figure:
    """One line for each p over q, or the other way round if only p varies."""
    sizes = {name: sorted({row[name] for row in rows}) for name in "pq"}
    across, lines = ("p", "q") if len(sizes["q"]) == 1 < len(sizes["p"]) else ("q", "p")
    figure = Figure((6.4, 4), layout="constrained")
    axes = figure.subplots()
    use_log_scale(axes)
    legend: list[Artist] = []
    for place, size in enumerate(sizes[lines]):
        own, colour = [row for row in rows if row[lines] == size], COLOURS[place % len(COLOURS)]
        observed, expected = (
            [row[key] or nan for row in own] for key in ("share", "expected_share")
        )
        legend += axes.plot(sizes[across], observed, "o-", color=colour, label=f"{lines} = {size}")
        if "share_low" in own[0]:
            lows, highs = ([row[key] or nan for row in own] for key in ("share_low", "share_high"))
            axes.fill_between(sizes[across], lows, highs, color=colour, alpha=0.25, linewidth=0)
            for ends in (lows, highs):
                axes.plot(sizes[across], ends, "_", color=colour, markersize=12)
        axes.plot(sizes[across], expected, "o--", color=colour, mfc="white")
        if with_degree_model:
            drawn = [row["shuffled_share"] or nan for row in own]
            axes.plot(sizes[across], drawn, "x:", color=colour)
    legend += [
        Line2D([], [], color="0.3", marker="o", label="observed"),
        Line2D([], [], color="0.3", marker="o", ls="--", mfc="white", label="by chance"),
    ]
    if "share_low" in rows[0]:
        legend.append(Patch(color="0.3", alpha=0.25, linewidth=0, label="95% interval"))
    if with_degree_model:
        legend.append(Line2D([], [], color="0.3", marker="x", ls=":", label="degrees null"))
    axes.set(xlabel=across, xticks=sizes[across], ylabel="balanced share of the bicliques")
    figure.legend(handles=legend, loc="outside right center")
    return figure
