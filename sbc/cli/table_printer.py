"""Prints tables: aligned on a terminal, and tab-separated in a pipe. Nothing is ever cut off."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from sbc.cli.output import print_json
from sbc.common.plain_text import printable
from sbc.io.write import name_field

_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?( ?[%BTx]| (±|to) [\d.,]+†?)?|INF.*|MEM|ERR|n/a|-|")
_COUNT_KEYS = ("count", "balanced", "total")
_GAP = "  "
_NARROWEST_TEXT = 8


class TablePrinter:
    """Prints the header at once, and then each row as it comes.

    On a terminal, a column starts at its width and grows when a cell needs more room. Text in the
    `wrapped` columns moves to further lines instead. The `numbers` columns are aligned right.
    """

    def __init__(
        self,
        header: Sequence[str],
        widths: Sequence[int] = (),
        numbers: Sequence[int] = (),
        wrapped: Sequence[int] = (),
    ) -> None:
        self._widths = [*widths] or [0] * len(header)
        self._numbers, self._wrapped = numbers, wrapped
        self._on_terminal = sys.stdout.isatty()
        self.print(header)

    def print(self, row: Iterable[object]) -> None:
        if not self._on_terminal:
            print("\t".join(map(_piped, row)))
            return
        cells = [self._lines_of(printable(cell), column) for column, cell in enumerate(row)]
        for line in zip_longest(*cells, fillvalue=""):
            self._widths = [*map(max, self._widths, map(_width_of, line))]
            print(
                _GAP.join(self._padded(text, column) for column, text in enumerate(line)).rstrip()
            )

    def _lines_of(self, text: str, column: int) -> list[str]:
        if column not in self._wrapped or not text:
            return [text]
        letters = max(1, self._widths[column] * len(text) // max(_width_of(text), 1))
        return textwrap.wrap(text, letters, break_on_hyphens=False) or [""]

    def _padded(self, text: str, column: int) -> str:
        spaces = " " * (self._widths[column] - _width_of(text))
        return spaces + text if column in self._numbers else text + spaces


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a whole table. On a terminal its rows are seen first, so that it can be made to fit."""
    if sys.stdout.isatty():
        rows = [[printable(cell) for cell in row] for row in rows]
        printer = _fitted_printer(header, rows)
    else:
        printer = TablePrinter(header)
    for row in rows:
        printer.print(row)


def print_records(header: Sequence[str], rows: Iterable[Iterable[Any]], as_json: bool) -> None:
    """A table, or JSON with counts as decimal strings. None and NaN are figures that do not exist."""
    values = ([None if value != value else value for value in row] for row in rows)
    if not as_json:
        print_table(header, ([shown(value) for value in row] for row in values))
        return
    for row in values:
        pairs = zip(header, row, strict=True)
        print_json({key: str(value) if key in _COUNT_KEYS else value for key, value in pairs})


def _piped(cell: object) -> str:
    """A pipe may end in a spreadsheet or a terminal. Tabs and line ends are safe inside quotes."""
    text = str(cell)
    if not text.isprintable():
        text = re.sub("[^\t\n]+", lambda part: printable(part[0]), text)
    return text if text[:1] in "+-" and _NUMBER.fullmatch(text) else name_field(text, "\t")


def _fitted_printer(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> TablePrinter:
    """Narrows the widest text until the table fits. A number is never broken."""
    columns = [[row[at] for row in rows] for at in range(len(header))]
    numbers = [at for at, cells in enumerate(columns) if all(map(_NUMBER.fullmatch, cells))]
    natural = [
        max(map(_width_of, [name, *cells])) for name, cells in zip(header, columns, strict=True)
    ]
    narrowest = [
        max(
            map(len, [*name.split(), *(cells if at in numbers else [" " * _NARROWEST_TEXT])]),
            default=0,
        )
        for at, (name, cells) in enumerate(zip(header, columns, strict=True))
    ]
    widths = natural.copy()
    room = shutil.get_terminal_size().columns - len(_GAP) * (len(header) - 1)
    if sum(map(min, natural, narrowest)) <= room:
        while sum(widths) > room:
            slack = [at for at, width in enumerate(widths) if width > narrowest[at]]
            widths[max(slack, key=widths.__getitem__)] -= 1
    wrapped = [at for at, width in enumerate(widths) if width < natural[at]]
    printer = TablePrinter(header, widths, numbers, wrapped)
    print(
        ("\u2500" if "utf" in sys.stdout.encoding.lower() else "-")
        * (sum(widths) + len(_GAP) * (len(header) - 1))
    )
    return printer


def _width_of(text: str) -> int:
    """The places that a text takes on a terminal, where some letters take two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def shown(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.4g}" if sys.stdout.isatty() else f"{value:.6g}"
    return "" if value is None else value
