"""A rule such as `>=4`, `1-3` or `agonist,activator`, which picks some of a column's values."""

import operator
import re
from math import inf, isnan, nextafter

import numpy as np

from sbc.errors import InputError, quoted
from sbc.table.labels import Mask
from sbc.table.signs.numbers import Floats, number_in_flag
from sbc.table.signs.words import fold, number_in

COMPARISONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
_RANGE = re.compile(r"(-?\d+(?:\.\d+)?)\s*(?:-|\.\.)\s*(-?\d+(?:\.\d+)?)")
_BOUND = re.compile(r"([<>])(=?)\s*(\S+)")
_LIST_MARKS = re.compile("[|;,]")


def with_plain_symbols(text: str) -> str:
    return text.replace("\u2265", ">=").replace("\u2264", "<=").replace("\u2260", "!=")


class Rule:
    """The methods take the values as `numbers`, and as folded `words` where they are not numbers."""

    def __init__(self, text: str) -> None:
        self.text = text
        plain = with_plain_symbols(fold(text)) if isinstance(text, str) else ""
        self.symbol = next((symbol for symbol in COMPARISONS if plain.startswith(symbol)), "")
        self._bound = (
            number_in_flag(plain.removeprefix(self.symbol).strip()) if self.symbol else 0.0
        )
        self._items = {fold(item) for item in plain.split(",")} - {""}
        self._in_order = _between_commas(plain)
        if not self._items or isnan(self._bound):
            raise InputError(
                f"{quoted(text)} is not a rule. Write it as text: a comparison such as '>=4', "
                "or values with commas, such as '1-3,5' or 'agonist,activator'."
            )

    def matches(self, numbers: Floats, words: dict[int, str]) -> Mask:
        if self.symbol:
            compared: Mask = COMPARISONS[self.symbol](numbers, self._bound)
            return compared & ~np.isnan(numbers)
        found = np.zeros(len(numbers), bool)
        for item in self._items:
            found |= _numbers_in(item, numbers)
        found[[at for at, word in words.items() if self._names(word)]] = True
        return found

    def placed_bounds(self, words: dict[int, str]) -> dict[int, bool]:
        """For values such as <0.01 that lie wholly on one side of a comparison: whether it holds."""
        placed: dict[int, bool] = {}
        for at, word in words.items() if self.symbol[:1] in ("<", ">") else ():
            if (match := _BOUND.fullmatch(with_plain_symbols(word))) and not isnan(
                near := number_in(match[3])
            ):
                far = inf if match[1] == ">" else -inf
                ends = near if match[2] else nextafter(near, far), far
                first, second = (COMPARISONS[self.symbol](end, self._bound) for end in ends)
                placed |= {at: first} if first == second else {}
        return placed

    def _names(self, word: str) -> bool:
        """An answer such as "Yes, often" has a comma of its own."""
        return word in self._items or ("," in word and _between_commas(word) in self._in_order)

    def matches_in_lists(self, size: int, words: dict[int, str]) -> Mask:
        """The values, such as `substrate|inhibitor`, that have one of the rule's words as a part."""
        found = np.zeros(size, bool)
        found[[at for at, word in words.items() if self._items & _parts_of(word)]] = True
        return found

    def unmatched(self, numbers: Floats, words: dict[int, str]) -> list[str]:
        """The parts of the rule that no value meets."""
        if self.symbol:
            return [] if self.matches(numbers, words).any() else [f"{self.symbol}{self._bound:g}"]
        unseen = self._items.difference(words.values(), *map(_parts_of, words.values()))
        return sorted(item for item in unseen if not _numbers_in(item, numbers).any())


def _between_commas(text: str) -> str:
    return f",{','.join(map(fold, text.split(',')))},"


def _numbers_in(item: str, numbers: Floats) -> Mask:
    ends = _RANGE.fullmatch(item)
    low, high = sorted(map(float, ends.groups())) if ends else [number_in(item)] * 2
    return (low <= numbers) & (numbers <= high)


def _parts_of(word: str) -> set[str]:
    return {part.strip(" '\"[]{}") for part in _LIST_MARKS.split(word)}
