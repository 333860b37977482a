"""The distinct values of a sign column, sorted into numbers, words, and those that mean no edge."""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sbc.errors import quoted
from sbc.table.column import Column
from sbc.table.edges import Place
from sbc.table.labels import Labels, Mask, TextLabels
from sbc.table.options import SignRules
from sbc.table.signs.numbers import read_numbers
from sbc.table.signs.words import fold, is_missing, means_not_voting, number_in, sign_of_word

POSITIVE, NEGATIVE, DROPPED = 0, 1, 2
Signs = NDArray[np.uint8]

TRUTH = {"true": 1.0, "false": 0.0}
# What surveys and rating files write for "no answer": 9, 98, 99, -999, 99.9, 77, 88 and so on.
_CODE = re.compile(r"-?(9+[5-8]?|77+|88+)(\.9+)?")
_SHORTEST_SCALE = 5
_GAP_OF_A_CODE = 2  # times the span of all other values


class Values:
    """Each array has one item for each distinct value."""

    def __init__(self, column: Column, place: Place, rules: SignRules) -> None:
        self._column, self._place = column, place
        self.texts = column.labels.as_text()
        self.readings = read_numbers(self.texts, rules.decimal)
        self.numbers = self.readings.values.copy()
        wordy = np.flatnonzero(np.isnan(self.numbers) | (self.texts.codes is not None))
        self.words = dict(zip(wordy.tolist(), map(fold, self.texts.pick(wordy)), strict=True))
        self.empty, self.not_voting = np.zeros((2, len(self.numbers)), bool)
        self.as_signs = self.numbers.copy()
        """The numbers, with 1 or -1 for each word for a sign."""
        for at, word in self.words.items():
            self.empty[at], self.not_voting[at] = is_missing(word), means_not_voting(word)
            if np.isnan(self.numbers[at]):
                self.numbers[at] = self.as_signs[at] = TRUTH.get(word, number_in(word))
            if not np.isnan(sign := sign_of_word(word)):
                self.as_signs[at] = sign
        self.left_out = declared_missing(column.labels, rules)

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return self._column.counts()

    def text(self, value: int) -> str:
        return self.texts.pick([value])[0]

    def first_of(self, which: Mask) -> str:
        """Such as: The value '7' at line 3."""
        row = int(which[self._column.rows].argmax())
        text = self.text(self._column.rows[row])
        return f"{f'The value {quoted(text)}' if text else 'The empty sign'} at {self._place(row)}"

    def commonest(self, which: Mask, most: int) -> list[int]:
        values = np.flatnonzero(which)
        return list(values[np.argsort(-self.counts[values], kind="stable")][:most])

    def shown(self, which: Mask, most: int = 3) -> str:
        """Some of these values, from the lowest to the highest."""
        values = np.flatnonzero(which)
        values = values[np.argsort(self.numbers[values], kind="stable")]
        if len(values) > most:
            values = values[np.linspace(0, len(values) - 1, most).astype(int)]
        shown = ", ".join(quoted(self.text(value), 20) for value in values.tolist())
        return shown + (f" and {which.sum() - most:,} more" if which.sum() > most > 1 else "")

    def lone_codes(self, among: Mask) -> Mask:
        """The values such as 99 or -999 that lie far from all the others."""
        among = among & np.isfinite(self.numbers)
        ordered = np.unique(self.numbers[among])
        ends = {*ordered[:3], *ordered[-3:]}
        codes = [number for number in ends if _CODE.fullmatch(f"{number:.12g}")]
        others = ordered[~np.isin(ordered, codes)]
        if len(others) < 2:
            return np.zeros(len(among), bool)
        reach = _GAP_OF_A_CODE * (others[-1] - others[0])
        is_far: Mask = (self.numbers > others[-1] + reach) | (self.numbers < others[0] - reach)
        return among & is_far

    def negative_codes(self, among: Mask) -> Mask:
        """Values such as -1 or -9, if they are the only ones under a scale such as 1 to 5."""
        numbers = np.unique(self.numbers[among & np.isfinite(self.numbers)])
        scale = numbers[numbers >= 0]
        is_scale = len(scale) >= _SHORTEST_SCALE and (np.diff(scale) == 1).all()
        are_codes = np.isin(numbers[numbers < 0], (-1, -7, -8, -9)).all()
        return among & (self.numbers < 0) & bool(is_scale and are_codes)


def declared_missing(labels: Labels, rules: SignRules, as_numbers: bool = True) -> Mask:
    """The labels that --missing leaves out. With `as_numbers`, 99 also stands for 99.0."""
    if rules.missing is None:
        return np.zeros(len(labels), bool)
    found, texts = labels.blanks(), labels.as_text()
    if codes := set(rules.missing_texts):
        found |= as_numbers & np.isin(texts.numbers(), [number_in(code) for code in codes])
        alike = np.flatnonzero(np.isin(texts.hashes(), TextLabels.of(codes).hashes()))
        found[alike] |= np.array([text in codes for text in texts.pick(alike)], bool)
    return found
