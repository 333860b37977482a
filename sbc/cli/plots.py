"""Saves a figure in the format that its file's name asks for."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from sbc.common.atomic_files import check_writable, replacing
from sbc.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENDINGS = (".png", ".pdf", ".svg")


def check_plot(path: Path | None) -> None:
    if path:
        if path.suffix.lower() not in _ENDINGS:
            raise InputError(f"--plot needs a name that ends in {', '.join(_ENDINGS)}.")
        check_writable(path)


def save_plot(path: Path, draw: Callable[[], "Figure"]) -> None:
    from sbc.report.figures import render

    with replacing(path) as file:
        file.writelines(render(draw, path.suffix[1:].lower()))
