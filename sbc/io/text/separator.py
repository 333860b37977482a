"""Finds the separator: the one that cuts most rows alike, and leaves a column of values."""

import re
from typing import NamedTuple

from sbc.errors import InputError
from sbc.io.text.sample import sample_rows
from sbc.table.options import SEPARATORS
from sbc.table.signs.words import is_value
from sbc.table.table import Row, texts_in

_NAMES = {mark: name for name, mark in SEPARATORS.items()}
_EXCEL_LINE = re.compile(rb'(?:\xef\xbb\xbf)?"?sep=([ !#-~\t])"?[,;\t]*\n', re.IGNORECASE)
_DOUBLE_COLON_ROW = re.compile(rb"[^\s,;|:]+(?:::[^\s,;|:]*)+")
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 60, 12


class _Trial(NamedTuple):
    separator: str
    rows: list[Row]
    split_share: float
    has_values: bool

    @property
    def splits(self) -> bool:
        return self.split_share >= 0.6


def separator_name(mark: str) -> str:
    return _NAMES.get(mark, repr(mark))


def declared_separator(head: bytes) -> str | None:
    """The separator that Excel's `sep=` line gives."""
    match = _EXCEL_LINE.match(head)
    return match[1].decode() if match else None


def has_double_colons(head: bytes) -> bool:
    """Whether only `::` could cut the rows, as in MovieLens."""
    if b"::" not in head[: 1 << 16]:
        return False
    rows = [row for row in sample_rows(head, "\n", True, _SAMPLE_ROWS) if not row.is_comment]
    return bool(rows) and all(_DOUBLE_COLON_ROW.fullmatch(row.raw[0]) for row in rows)


def find_separator(head: bytes, comments: bool) -> str:
    if len(head) > 200 * head.count(b"\n"):  # the start of a very long line says enough
        head = re.sub(rb"(?m)^([^\n]{20000})[^\n]+", rb"\1", head)
    trials = [_try(head, mark, comments) for mark in SEPARATORS.values()]
    splitting = [trial for trial in trials if trial.splits]
    if not splitting:
        return max(trials, key=lambda trial: (trial.has_values, trial.split_share)).separator
    # Spaces and commas also stand inside names, so the rarer marks come first.
    best = next((trial for trial in splitting if trial.has_values), splitting[0])
    rival = splitting[0]
    if rival is not best and best.separator == " " and _is_rival(rival, best):
        raise InputError(
            f"Line {best.rows[-1].line} splits both at {separator_name(rival.separator)}s and at "
            f"spaces. Choose with --separator {separator_name(rival.separator)}/space."
        )
    return best.separator


def _try(head: bytes, separator: str, comments: bool) -> _Trial:
    sampled = sample_rows(head, separator, comments, _SAMPLE_ROWS)
    rows = [Row(row.line, row.fields) for row in sampled if not row.is_comment]
    rows = rows[len(rows) // 3 :]  # past any titles
    if not rows:
        return _Trial(separator, rows, 0.0, False)
    widest = min(max(len(row.fields) for row in rows), _SAMPLE_COLUMNS)
    has_values = widest > 2 and any(_holds_values(texts_in(rows, at)) for at in range(widest))
    if separator == "\t" and all(row.fields[0] for row in rows):
        # Runs of tabs that only line columns up leave holes that no table has.
        holes = sum("" in row.fields for row in rows)
        filled = {sum(map(bool, row.fields)) for row in rows}
        if holes and filled == {3} and not is_value(next(filter(None, rows[-1].fields[1:]))):
            return _Trial(separator, rows, 0.0, False)
    return _Trial(separator, rows, sum(len(row.fields) > 1 for row in rows) / len(rows), has_values)


def _holds_values(texts: list[str]) -> bool:
    filled = [text for text in texts if text]
    return 2 * sum(is_value(text) or text.startswith("{") for text in filled) > len(filled)


def _is_rival(rival: _Trial, spaces: _Trial) -> bool:
    """Whether the other separator makes sense too, as in `user 1,item 5`."""
    fields = spaces.rows[-1].fields
    if all(map(is_value, fields)):
        return False
    if rival.separator == "\t":
        return rival.split_share == 1
    return not fields[-1].endswith("}") and any(rival.separator in text for text in fields[:2])
