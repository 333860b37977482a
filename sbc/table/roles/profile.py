"""What a table's columns look like: which vary, which identify a row, and which could be the sign."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cache, cached_property

import numpy as np

from sbc.common import random_bits
from sbc.table.column import Column, combinations_of
from sbc.table.edges import can_hold_biclique
from sbc.table.options import SignRules
from sbc.table.signs.rule import Rule
from sbc.table.signs.values import Values
from sbc.table.signs.words import is_value, number_in

FEW_VALUES = 21
_MOST_COMPARED_ROWS, _MOST_SIGN_TEXTS, _SOME_TEXTS = 200_000, 2000, 50


class SignLikeness(IntEnum):
    NONE = 0
    FEW_VALUES = 1
    """Such as ratings."""
    ZERO_AND_ONE = 2
    SIGNS = 3
    """Numbers on both sides of zero, words for yes and no, or what the user's rules ask for."""


class Profile:
    def __init__(self, columns: dict[int, Column], rules: SignRules) -> None:
        self.columns, self._rules = columns, rules
        self.size = len(next(iter(columns.values())).rows)
        self.sign_likeness = cache(self._sign_likeness)

    def distinct(self, column: int) -> int:
        return len(self.columns[column].labels)

    def is_constant(self, column: int) -> bool:
        return self.distinct(column) <= 1

    def holds_fractions(self, column: int) -> bool:
        some = self._some_texts(column)
        return 2 * sum(0 < number_in(text) % 1 < 1 for text in some) > len(some)

    def holds_numbers(self, column: int) -> bool:
        return not np.isnan(self.columns[column].labels.as_text().numbers()).any()

    def holds_values(self, column: int) -> bool:
        """Whether it has any number or known word, or a value that a rule asks for."""
        is_split = self.sign_likeness(column) == SignLikeness.SIGNS
        return is_split or any(map(is_value, self._some_texts(column)))

    def holds_plain_signs(self, column: int) -> bool:
        is_short = self.distinct(column) <= FEW_VALUES
        return is_short and self.sign_likeness(column) == SignLikeness.SIGNS

    def may_be_side(self, column: int) -> bool:
        """Its values must vary and must recur. Fractions are measurements, not names."""
        return 1 < self.distinct(column) < self.size and not self.holds_fractions(column)

    def can_hold_biclique(self, left: int, right: int) -> bool:
        return can_hold_biclique(self.columns[left], self.columns[right])

    def repeats(self, columns: Sequence[int]) -> float:
        """The share of rows that repeat an earlier one in these columns, in a sample of a long table."""
        return 1 - self._combinations(columns) / max(1, len(self._compared[columns[0]].rows))

    def identify_all_rows(self, columns: Sequence[int]) -> bool:
        return len(combinations_of([self.columns[at] for at in columns])[1][0]) == self.size

    def follows_from(self, column: int, other: int) -> bool:
        """As a party does from a member."""
        return self._combinations([column, other]) == self._combinations([other])

    def are_equivalent(self, first: int, second: int) -> bool:
        return self.follows_from(first, second) and self.follows_from(second, first)

    def have_same_signs(self, first: int, second: int) -> bool:
        signs = [
            np.sign(self._values(at).as_signs)[self.columns[at].rows] for at in (first, second)
        ]
        return not (signs[0] * signs[1] < 0).any()

    def _sign_likeness(self, column: int) -> SignLikeness:
        distinct, texts = self.distinct(column), self.columns[column].labels.as_text()
        if distinct < 2 or (distinct > _MOST_SIGN_TEXTS and np.isnan(texts.numbers()).mean() > 0.5):
            return SignLikeness.NONE
        values = self._values(column)
        least = SignLikeness(distinct <= FEW_VALUES and distinct < self.size)
        if self._rules.has_rule:
            return SignLikeness.SIGNS if self._is_split_by_rules(values) else least
        answers = ~(values.empty | values.not_voting)
        if values.counts[np.isnan(values.as_signs) & answers].sum() > self.size / 5:
            return least
        signs = values.as_signs[answers & ~values.left_out]
        is_flag = np.isin(signs, (0, 1)).all() or set(values.words.values()) == {"true", "false"}
        if is_flag and len(signs):
            return SignLikeness.ZERO_AND_ONE
        return SignLikeness.SIGNS if (signs > 0).any() and (signs < 0).any() else least

    def _is_split_by_rules(self, values: Values) -> bool:
        rules = [Rule(text) for text in (self._rules.positive, self._rules.negative) if text]
        rows = []
        for rule in rules:
            in_lists = rule.matches_in_lists(len(values.numbers), values.words)
            rows.append(values.counts[rule.matches(values.numbers, values.words) | in_lists].sum())
        has_numbers = not np.isnan(values.numbers).all()
        enough = self.size * (0.3 if len(rules) == 2 else 0.02) if has_numbers else 1
        return bool(all(0 < count < self.size for count in rows) and sum(rows) >= enough)

    def _values(self, column: int) -> Values:
        return Values(self.columns[column], str, self._rules)

    def _some_texts(self, column: int) -> list[str]:
        some = np.arange(min(self.distinct(column), _SOME_TEXTS), dtype=np.uint32)
        return self.columns[column].labels.select(some).as_text().all()

    def _combinations(self, columns: Sequence[int]) -> int:
        return len(combinations_of([self._compared[at] for at in columns])[1][0])

    @cached_property
    def _compared(self) -> dict[int, Column]:
        """Rows from all over a long table. Columns that often repeat a row do so among these too."""
        if self.size <= _MOST_COMPARED_ROWS:
            return self.columns
        rows = np.unique(random_bits.stream(1, 0, _MOST_COMPARED_ROWS) % np.uint64(self.size))
        return {at: column.take(rows) for at, column in self.columns.items()}
