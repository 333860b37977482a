"""Draws the matrix of signs, with the left vertices sorted by camp and fit."""

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from sbc.analysis.camps import TwoCamps
from sbc.common.plain_text import printable
from sbc.errors import shortened

# Blue and orange differ in lightness too, so they stay apart for every kind of colour blindness.
_POSITIVE, _NEGATIVE = "#0b5fa5", "#f2a03d"
_MOST_PIXELS = 500
_MOST_NAMES = 40
_SOLID_QUANTILE = 0.6  # of the filled pixels: those with more edges than this get the full colour


def draw_camps(found: TwoCamps) -> Figure:
    table = found.by_left()
    lefts, rights = table["left"].vertices, np.argsort(-found.leaning(), kind="stable")
    figure = Figure((7.2, 4.6), layout="constrained")
    axes = figure.subplots()
    if len(lefts):
        extent = 0, len(rights), len(lefts), 0
        axes.imshow(
            _pixels(found, lefts, rights), aspect="auto", interpolation="none", extent=extent
        )
    sizes = [int((table["camp"] == camp).sum()) for camp in ("a", None, "b")]
    ends = np.cumsum(sizes)
    for end in {*ends[:2].tolist()} - {0, len(lefts)}:
        axes.axhline(end, color="black", linewidth=1)
    labelled = [
        (end - size / 2, f"{name}\n{size:,}")
        for name, size, end in zip(("camp a", "neither", "camp b"), sizes, ends, strict=True)
        if size > (len(lefts) / 10 if name == "neither" else 0)
    ]
    camps = axes.secondary_yaxis("right")
    camps.set_yticks([place for place, _ in labelled], [text for _, text in labelled])
    camps.tick_params(length=0)
    axes.set_yticks(*_ticks(table["left"].tolist() if len(lefts) <= _MOST_NAMES else []), size=8)
    names = found.right_names(rights) if len(rights) <= _MOST_NAMES else []
    axes.set_xticks(*_ticks(names), size=8, rotation=45, ha="right", rotation_mode="anchor")
    axes.set_xlabel(
        f"{len(rights):,} right vertices, from those that camp a favours to those that camp b does"
    )
    axes.set_ylabel(f"{len(lefts):,} left vertices, the most loyal outermost")
    axes.spines[:].set_visible(True)
    kinds = {"positive": _POSITIVE, "negative": _NEGATIVE, "no edge": "white"}
    handles = [
        Patch(facecolor=colour, edgecolor="0.4", label=name) for name, colour in kinds.items()
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=3)
    return figure


def _ticks(names: list[object]) -> tuple[list[float], list[str]]:
    return [at + 0.5 for at in range(len(names))], [
        shortened(printable(name), 24) for name in names
    ]


def _pixels(
    found: TwoCamps, lefts: NDArray[np.intp], rights: NDArray[np.intp]
) -> NDArray[np.float64]:
    """In a large graph, a pixel mixes the colours of its edges, and is paler the fewer they are."""
    lists, shape = found.lists, (min(len(lefts), _MOST_PIXELS), min(len(rights), _MOST_PIXELS))
    rows, columns = (
        np.argsort(order) * pixels // len(order)
        for order, pixels in zip((lefts, rights), shape, strict=True)
    )
    cells = np.repeat(rows * shape[1], lists.degrees()) + columns[lists.entries >> 1]
    counts = np.bincount(2 * cells + (lists.entries & 1), minlength=2 * shape[0] * shape[1])
    by_sign = counts.reshape(*shape, 2)
    edges = by_sign.sum(axis=2, keepdims=True)
    colours = by_sign @ np.array([to_rgb(_POSITIVE), to_rgb(_NEGATIVE)]) / np.maximum(edges, 1)
    density = edges / np.outer(np.bincount(rows), np.bincount(columns))[:, :, None]
    strength = np.minimum(density / np.quantile(density[edges > 0], _SOLID_QUANTILE), 1)
    pixels: NDArray[np.float64] = np.clip(1 - strength * (1 - colours), 0, 1)
    return pixels
