"""What a table's columns look like: which vary, which identify a row, and which could be the sign."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np

from sbc.common import random_bits
from sbc.table.column import Column, combinations_of
from sbc.table.edges import can_hold_biclique
from sbc.table.options import SignRules
from sbc.table.signs.rule import Rule
from sbc.table.signs.values import Values
from sbc.table.signs.words import number_in
from sbc.table.table import Contents

_MOST_COMPARED_ROWS = 200_000
_FEW_VALUES, _MOST_SIGN_TEXTS = 21, 2000


class SignLikeness(IntEnum):
    NONE = 0
    FEW_VALUES = 1
    """Such as ratings."""
    ZERO_AND_ONE = 2
    SIGNS = 3
    """Numbers on both sides of zero, words for yes and no, or what the user's rules ask for."""


class Profile:
    def __init__(self, contents: Contents, rules: SignRules) -> None:
        self._columns, self.size, self._rules = contents.columns, contents.size, rules
        self._likeness: dict[int, SignLikeness] = {}

    def distinct(self, column: int) -> int:
        return len(self._columns[column].labels)

    def is_constant(self, column: int) -> bool:
        return self.distinct(column) <= 1

    def may_be_side(self, column: int) -> bool:
        """Its values must vary and must recur. Fractions are measurements, not names."""
        labels = self._columns[column].labels.as_text()
        some = labels.pick(range(min(len(labels), 50)))
        has_fractions = 2 * sum(0 < number_in(text) % 1 < 1 for text in some) > len(some)
        return 1 < len(labels) < self.size and not has_fractions

    def can_hold_biclique(self, left: int, right: int) -> bool:
        return can_hold_biclique(self._columns[left], self._columns[right])

    def combinations(self, columns: Sequence[int]) -> int:
        """How many different rows these columns make, among the compared rows."""
        return len(combinations_of([self._compared[at] for at in columns])[1][0])

    def holds_numbers(self, column: int) -> bool:
        return not np.isnan(self._columns[column].labels.as_text().numbers()).any()

    def repeats(self, columns: Sequence[int]) -> float:
        """The share of rows that repeat an earlier one in these columns. 0 if they identify a row."""
        return 1 - self.combinations(columns) / max(1, len(self._compared[columns[0]].rows))

    def both_set(self, first: int, second: int) -> float:
        """The share of rows in which two yes/no columns both say yes."""
        yes = [(self._values(at).as_signs > 0)[self._columns[at].rows] for at in (first, second)]
        return float(np.mean(yes[0] & yes[1]))

    def sign_likeness(self, column: int) -> SignLikeness:
        if column not in self._likeness:
            self._likeness[column] = self._measure(column)
        return self._likeness[column]

    def _measure(self, column: int) -> SignLikeness:
        distinct = self.distinct(column)
        labels = self._columns[column].labels.as_text()
        if distinct < 2 or (
            distinct > _MOST_SIGN_TEXTS and np.isnan(labels.numbers()).mean() > 0.5
        ):
            return SignLikeness.NONE
        values = self._values(column)
        least = SignLikeness(distinct <= _FEW_VALUES and distinct < self.size)
        if self._rules.has_rule:
            return SignLikeness.SIGNS if self._is_split_by_rules(values) else least
        signs = values.as_signs[~(values.empty | values.not_voting | values.left_out)]
        if (
            values.counts[np.isnan(values.as_signs) & ~values.empty & ~values.not_voting].sum()
            > self.size / 5
        ):
            return least
        is_flag = set(signs) <= {0, 1} or set(values.words.values()) == {"true", "false"}
        if is_flag and len(signs):
            return SignLikeness.ZERO_AND_ONE
        return SignLikeness.SIGNS if (signs > 0).any() and (signs < 0).any() else least

    def _is_split_by_rules(self, values: Values) -> bool:
        rules = [Rule(text) for text in (self._rules.positive, self._rules.negative) if text]
        rows = []
        for rule in rules:
            in_lists = rule.matches_in_lists(len(values.numbers), values.words)
            rows.append(values.counts[rule.matches(values.numbers, values.words) | in_lists].sum())
        has_numbers = any(not np.isnan(number) for number in values.numbers)
        enough = self.size * (0.3 if len(rules) == 2 else 0.02) if has_numbers else 1
        return bool(all(0 < count < self.size for count in rows) and sum(rows) >= enough)

    def _values(self, column: int) -> Values:
        return Values(self._columns[column], str, self._rules)

    @cached_property
    def _compared(self) -> dict[int, Column]:
        """Rows from all over a long table. Columns that often repeat a row do so among these too."""
        if self.size <= _MOST_COMPARED_ROWS:
            return self._columns
        rows = np.unique(random_bits.stream(1, 0, _MOST_COMPARED_ROWS) % np.uint64(self.size))
        return {at: column.take(rows) for at, column in self._columns.items()}
