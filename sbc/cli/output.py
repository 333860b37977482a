"""Results go to standard output, and notes to standard error. Users' text stays text in both."""

import os
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Control characters, and the marks that reorder what a terminal shows.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NUMERIC = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?( ?[%BTx])?|INF.*|MEM|ERR|n/a|-|")
_MOST_FITTED_ROWS = 500
_COUNTS = ("count", "balanced", "total")


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def note(message: str, prefix: str = "note") -> None:
    lines = map(printable, f"{prefix}: {message}".split("\n"))
    print("\n".join(map(_wrapped, lines)) + "\n", end="", file=sys.stderr, flush=True)


def _wrapped(line: str) -> str:
    """A terminal would break words. A line with a command to copy stays whole."""
    if ": sbc " in line or not sys.stderr.isatty():
        return line
    width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return textwrap.fill(
        line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def complain(message: str) -> None:
    note(message, "error")


def print_json(record: Mapping[str, Any]) -> None:
    import json

    print(json.dumps(record))


def print_records(header: Sequence[str], rows: Iterable[Iterable[Any]], as_json: bool) -> None:
    """A table, or JSON with counts as decimal strings. None and NaN are figures that do not exist."""
    values = ([None if value != value else value for value in row] for row in rows)
    if not as_json:
        print_table(header, ([_shown(value) for value in row] for row in values))
        return
    for row in values:
        pairs = zip(header, row, strict=True)
        print_json({key: str(value) if key in _COUNTS else value for key, value in pairs})


def _shown(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.4g}" if sys.stdout.isatty() else f"{value:.6g}"
    return "" if value is None else value


class Rows:
    """A table that is printed as it comes. On a terminal, a column widens when it must."""

    def __init__(self, header: Sequence[str], first_widths: Sequence[int] = ()) -> None:
        self._widths = [*first_widths] or [0] * len(header)
        self._is_aligned = sys.stdout.isatty()
        self.print(header)

    def print(self, row: Iterable[object]) -> None:
        from sbc.writing import field

        if not self._is_aligned:
            print("\t".join(map(field, row)))
            return
        cells = [printable(cell) for cell in row]
        self._widths = [*map(max, self._widths, map(len, cells))]
        print("  ".join(map(str.ljust, cells, self._widths)).rstrip())


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned on a terminal, and tab-separated in a pipe. Nothing is ever cut."""
    if not sys.stdout.isatty():
        table = Rows(header)
        for row in rows:
            table.print(row)
        return
    cells = [[printable(cell) for cell in row] for row in rows]
    numeric = [all(_NUMERIC.fullmatch(row[at]) for row in cells) for at in range(len(header))]
    if len(cells) > _MOST_FITTED_ROWS:
        _print_plainly([list(header), *cells], numeric)
    else:
        _print_fitted(header, cells, numeric)


def _print_fitted(header: Sequence[str], cells: list[list[str]], numeric: list[bool]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for at, (name, is_number) in enumerate(zip(header, numeric, strict=True)):
        # Text gives way before a number does, unless that alone would fill the line.
        widest = max((len(row[at]) for row in cells), default=0)
        whole = is_number and widest < console.width // 2
        width = max(widest, *map(len, name.split() or [""])) if whole else None
        justify: Any = "right" if is_number else "left"
        table.add_column(Text(printable(name)), justify=justify, overflow="fold", width=width)
    for row in cells:
        table.add_row(*map(Text, row))
    if console.measure(table, options=console.options.update_width(10_000)).minimum > console.width:
        numbers = sum(column.width + 2 for column in table.columns if column.width)
        if numbers + 10 * numeric.count(False) > console.width:
            _print_plainly([list(map(printable, header)), *cells], numeric)
            return
    console.print(table)


def _print_plainly(lines: list[list[str]], numeric: list[bool]) -> None:
    """For tables too long for rich to be quick, or too wide for it to keep whole."""
    from rich.cells import cell_len

    widths = [max(cell_len(line[at]) for line in lines) for at in range(len(numeric))]
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        padded = zip(line, pads, numeric, strict=True)
        print(
            "  ".join(pad + cell if right else cell + pad for cell, pad, right in padded).rstrip()
        )
