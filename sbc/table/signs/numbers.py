"""Reads a column as numbers. A comma may be a decimal mark or may group thousands."""

import re
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.errors import InputError, quoted
from sbc.table.labels import TextLabels
from sbc.table.signs.words import fold, number_in

Floats = NDArray[np.float64]

_GROUPED = {
    "point": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    "comma": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Numbers(NamedTuple):
    values: Floats
    """NaN for a text that is no number."""
    if_thousands: Floats | None = None
    """The other reading, where nothing in the column shows what its commas mean."""

    def doubt(self, texts: TextLabels) -> str:
        assert self.if_thousands is not None
        at = int((abs(self.if_thousands) > abs(self.values)).argmax())
        return (
            f"{quoted(texts.pick([at])[0])} could be {self.if_thousands[at]:g} or {self.values[at]:g}. "
            "Say which is the decimal mark, with --decimal point or --decimal comma."
        )


def read_numbers(texts: TextLabels, decimal: str | None) -> Numbers:
    numbers = texts.numbers()
    for at in np.flatnonzero(np.isnan(numbers)).tolist() if not texts.text.isascii() else ():
        numbers[at] = number_in(texts.pick([at])[0])  # such as a typographic minus
    if b"," not in texts.text and decimal != "comma":
        return Numbers(numbers)
    words = list(map(fold, texts.all()))
    decimal = decimal or _grouping_shown(words)
    if decimal:
        return Numbers(_ungrouped(numbers, words, decimal))
    with_comma = [
        word
        for word, number in zip(words, numbers, strict=True)
        if "," in word and not isnan(number)
    ]
    if not with_comma or not all(map(_EITHER.fullmatch, with_comma)):
        return Numbers(numbers)
    thousands = _ungrouped(numbers, words, "point")
    has_points = any("." in word and not isnan(number_in(word)) for word in words)
    return Numbers(thousands) if has_points else Numbers(numbers, thousands)


def number_in_flag(text: str) -> float:
    """A number that the user typed, or NaN. One such as 1,200 is refused."""
    word = fold(text)
    if _EITHER.fullmatch(word):
        raise InputError(
            f"{quoted(text)} could be {word.replace(',', '')} or {number_in(word):g}. "
            "Write it as one of those."
        )
    return float(word.replace(",", "")) if _GROUPED["point"].fullmatch(word) else number_in(word)


def _grouping_shown(words: list[str]) -> str | None:
    """The decimal mark, if a number such as 1,200.5 or 1,200,000 gives it away."""
    marked = [word for word in words if word.count(",") + word.count(".") > 1]
    return next((mark for mark, form in _GROUPED.items() if any(map(form.fullmatch, marked))), None)


def _ungrouped(numbers: Floats, words: list[str], decimal: str) -> Floats:
    numbers = numbers.copy()
    for at, word in enumerate(words):
        if _GROUPED[decimal].fullmatch(word):
            numbers[at] = number_in(word.replace("," if decimal == "point" else ".", ""))
    return numbers
