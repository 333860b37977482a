"""The distinct values of a sign column, sorted into numbers, words, and those that mean no edge."""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sbc.errors import Evidence, quoted, shortened
from sbc.table.column import Column
from sbc.table.edges import Place
from sbc.table.labels import DECLARED_MISSING, Labels, Mask, TextLabels
from sbc.table.options import SignRules
from sbc.table.signs.numbers import read_numbers
from sbc.table.signs.words import fold, is_missing, means_not_voting, number_in, sign_of_word

POSITIVE, NEGATIVE, DROPPED = 0, 1, 2
Signs = NDArray[np.uint8]

TRUTH = {"true": 1.0, "false": 0.0}
_CODE_IN_FRONT = re.compile(r"^\(?-?\d+[.):]?\s+(?=\D)")  # as in the label "2. No"
_MOST_SHOWN_WORDS, _MOST_SHOWN_NUMBERS, _MOST_NAMED = 40, 14, 6


class Values:
    """Each array has one item for each distinct value."""

    def __init__(self, column: Column, place: Place, rules: SignRules) -> None:
        self._column, self._place = column, place
        self.texts = column.labels.as_text()
        self.readings = read_numbers(self.texts, rules.decimal)
        self.numbers = self.readings.values.copy()
        wordy = np.flatnonzero(np.isnan(self.numbers) | (self.texts.codes is not None))
        self.words = dict(zip(wordy.tolist(), map(fold, self.texts.pick(wordy)), strict=True))
        self.empty, self.not_voting, self.declared = np.zeros((3, len(self.numbers)), bool)
        by_word = {}
        for at, word in self.words.items():
            meaning, declared = _CODE_IN_FRONT.sub("", word), word.endswith(DECLARED_MISSING)
            self.declared[at], self.empty[at] = declared, declared or is_missing(word)
            self.not_voting[at] = declared or means_not_voting(meaning)
            if np.isnan(self.numbers[at]):
                self.numbers[at] = TRUTH.get(word, number_in(word))
            if not np.isnan(sign := sign_of_word(meaning)):
                by_word[at] = sign
        self.as_signs = self._with_words(by_word)
        """The numbers, with 1 or -1 for each word for a sign."""
        self.left_out = declared_missing(column.labels, rules) | self.declared
        self.has_unknown_label = np.zeros(len(self.numbers), bool)
        for at, word in self.words.items() if self.texts.codes is not None else ():
            self.has_unknown_label[at] = at not in by_word and np.isnan(number_in(word))

    def _with_words(self, by_word: dict[int, float]) -> NDArray[np.float64]:
        """Beside words such as yes and no, a number is a code, unless their own codes are signs."""
        places, signs, found = list(by_word), list(by_word.values()), self.numbers.copy()
        if (np.sign(found[places]) != signs).any():
            is_code = ~np.isin(found, (1, 0, -1)) | (self.texts.codes is not None)
            found[is_code] = np.nan
        found[places] = np.where(np.sign(found[places]) == signs, found[places], signs)
        return found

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

    def shown(self, which: Mask, most: int = 3) -> str:
        """Some of these values, from the lowest to the highest."""
        values = self._in_order(np.flatnonzero(which))
        if len(values) > most:
            values = values[np.linspace(0, len(values) - 1, most).astype(int)]
        shown = ", ".join(quoted(self.text(value), 20) for value in values.tolist())
        return shown + (f" and {which.sum() - most:,} more" if which.sum() > most > 1 else "")

    def named(self, which: Mask) -> str:
        """For the receipt: all of a few values, the ends of many numbers, or the commonest words."""
        values, more = np.flatnonzero(which), ""
        if len(values) > _MOST_NAMED and not np.isnan(numbers := self.numbers[values]).any():
            return " to ".join(self.texts.pick(values[[numbers.argmin(), numbers.argmax()]]))
        if len(values) > _MOST_NAMED:
            values, more = self._commonest(3, values), f" and {len(values) - 3:,} more"
        texts = (
            t.removesuffix(f" {DECLARED_MISSING}") for t in self.texts.pick(self._in_order(values))
        )
        return ", ".join(shortened(text, 24) or "empty" for text in texts) + more

    def evidence(self, unit: str) -> Evidence:
        """The commonest values with their counts, and the lowest and highest number."""
        every, numeric = np.flatnonzero(self.counts), np.flatnonzero(np.isfinite(self.numbers))
        most = _MOST_SHOWN_NUMBERS if 2 * len(numeric) > len(every) else _MOST_SHOWN_WORDS
        ends = self._in_order(numeric)[[0, -1]] if len(numeric) else numeric
        shown = self._in_order(np.union1d(self._commonest(most, every), ends))
        rows = [(self._spelt(at), f"{self.counts[at]:,}") for at in shown.tolist()]
        if others := len(every) - len(shown):
            rows.append((f"{others:,} others", f"{self.counts.sum() - self.counts[shown].sum():,}"))
        return [("value", unit), *rows]

    def _spelt(self, value: int) -> str:
        text, code = self.text(value), self.numbers[value]
        has_label = self.texts.codes is not None and np.isnan(number_in(text))
        return f"{code:g} = {text}" if has_label and not np.isnan(code) else text or "(empty)"

    def _commonest(self, most: int, values: NDArray[np.intp]) -> NDArray[np.intp]:
        return values[np.argsort(-self.counts[values], kind="stable")[:most]]

    def _in_order(self, values: NDArray[np.intp]) -> NDArray[np.intp]:
        return values[np.argsort(self.numbers[values], kind="stable")]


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
