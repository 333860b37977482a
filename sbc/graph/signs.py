"""Turns values into signs, and holds the rules for neutral and repeated edges."""

import numbers
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from math import isnan, nan
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.common.random_bits import MAX_SEED
from sbc.common.units import truth, whole_number
from sbc.errors import InputError, quoted, suggestion
from sbc.graph.read_log import ReadLog

POSITIVE, NEGATIVE, DROPPED = 0, 1, 2
Signs = NDArray[np.uint8]
Mask = NDArray[np.bool_]

Kind = Literal["edges", "ratings", "matrix"]
"""Where values stand. Ratings are never signs as they are, and a matrix has cells for no edge."""

NEUTRAL = {"drop": DROPPED, "positive": POSITIVE, "negative": NEGATIVE}
DUPLICATES = ("first", "last", "drop")
DEFAULT_SIGN_SEED = 1
ONE_AND_ZERO = "1 is positive, 0 is negative"

_PAIRS = [
    ("+", "-"),
    ("positive", "negative"),
    ("pos", "neg"),
    ("yes", "no"),
    ("y", "n"),
    ("yea", "nay"),
    ("aye", "nay"),
    ("true", "false"),
    ("up", "down"),
    ("activation", "inhibition"),
]
_WORDS = {yes: 1.0 for yes, _ in _PAIRS} | {no: -1.0 for _, no in _PAIRS}
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"}
_TRUTH = {"true": 1.0, "false": 0.0}
_MINUSES = str.maketrans("\u2212\u2013\u2012\u2010\u2011\uff0d", "------")
_NUMBER = re.compile(r"[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|inf|infinity)")
_COMPARISONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}


def fold(text: str) -> str:
    return text.strip().casefold().translate(_MINUSES)


def number_in(text: str) -> float:
    """The number that a text spells, or NaN."""
    word = fold(text)
    return float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else nan


def is_missing(text: str) -> bool:
    return fold(text) in _MISSING


def plain_sign(text: str) -> float:
    """The number that a text spells, or 1 or -1 for one of the words for a sign, or NaN."""
    return _WORDS.get(fold(text)) or number_in(text)


def is_sign(text: str) -> bool:
    return plain_sign(text) in (1, -1, 0)


def is_sign_or_missing(text: str) -> bool:
    return is_sign(text) or is_missing(text)


def is_value(text: str) -> bool:
    return not isnan(plain_sign(text))


@dataclass(frozen=True)
class SignRules:
    """What the user has said about signs and repeats. Each field is the flag of the same name."""

    positive: str | None = None
    negative: str | None = None
    neutral: str | None = None
    duplicates: str | None = None
    unsigned: bool = False
    random_signs: float | None = None
    sign_seed: int | None = None

    def __post_init__(self) -> None:
        for flag, choices in (("neutral", tuple(NEUTRAL)), ("duplicates", DUPLICATES)):
            if (value := getattr(self, flag)) not in (None, *choices):
                raise InputError(f"--{flag} takes {'/'.join(choices)}, not {quoted(value)}.")
        for rule in (self.positive, self.negative):
            if rule is not None:
                _Rule(rule)
        share = self.random_signs
        if share is not None and not (isinstance(share, numbers.Real) and 0 <= share <= 1):
            raise InputError(f"--random-signs takes a share from 0 to 1, not {quoted(share)}.")
        self._settle("random_signs", lambda name, value: float(value))
        self._settle("sign_seed", lambda name, value: whole_number(name, value, 0, MAX_SEED))
        self._settle("unsigned", truth)

    def _settle(self, name: str, plain: Callable[[str, Any], object]) -> None:
        """Check a field, and make it a plain Python value, since the cache stores these as JSON."""
        if (value := getattr(self, name)) is not None:
            object.__setattr__(self, name, plain(name, value))

    @property
    def has_rule(self) -> bool:
        return self.positive is not None or self.negative is not None

    @property
    def ignores_signs(self) -> bool:
        return self.unsigned or self.random_signs is not None


class Values(NamedTuple):
    """The distinct values of some input."""

    numbers: NDArray[np.float64]
    """NaN for a value that is not plainly a number."""
    text: Callable[[int], str]
    place: Callable[[int], str]
    """Where a value first stands, such as `line 3`."""


def decide(values: Values, kind: Kind, rules: SignRules, log: ReadLog) -> Signs:
    """The sign of each distinct value."""
    decision = _Decision(values, kind, rules)
    if not rules.ignores_signs:
        return decision.signs(log)
    # The signs do not matter then, but the rules may still leave edges out.
    if rules.positive is not None and rules.negative is not None:
        lenient = replace(rules, neutral=rules.neutral or "positive")
        return _Decision(values, kind, lenient).signs(log)
    try:
        signs = decision.signs(ReadLog())
        if rules.has_rule:
            decision.note_zeros_as_edges(signs, log)
        return signs
    except InputError:
        absent = decision.missing | (decision.numbers == 0)
        drops = kind == "matrix" or rules.neutral == "drop"
        return np.where(absent & drops, DROPPED, POSITIVE).astype(np.uint8)


class _Rule:
    """A comparison such as `>=4`, or a list such as `agonist,activator`."""

    def __init__(self, text: str) -> None:
        plain = fold(text) if isinstance(text, str) else ""
        plain = plain.replace("\u2265", ">=").replace("\u2264", "<=")
        self.symbol = next((symbol for symbol in _COMPARISONS if plain.startswith(symbol)), "")
        self.bound = number_in(plain.removeprefix(self.symbol))
        self.items = {fold(item) for item in plain.split(",")} - {""}
        if not self.items or (self.symbol and isnan(self.bound)):
            raise InputError(
                f"{quoted(text)} is not a rule. Write it as text: a comparison such as '>=4', "
                "or values with commas, such as '4,5' or 'agonist,activator'."
            )

    def matches(self, numbers: NDArray[np.float64], words: dict[int, str]) -> Mask:
        if self.symbol:
            compared: Mask = _COMPARISONS[self.symbol](numbers, self.bound)
            return compared & ~np.isnan(numbers)
        found = np.isin(numbers, [number_in(item) for item in self.items])
        found[[index for index, word in words.items() if word in self.items]] = True
        return found

    def unmatched(
        self, found: Mask, numbers: NDArray[np.float64], words: dict[int, str]
    ) -> list[str]:
        """The parts of the rule that no value meets. `found` is what it matches."""
        if self.symbol:
            return [] if found.any() else [f"{self.symbol}{self.bound:g}"]
        unseen = self.items.difference(words.values())
        return sorted(item for item in unseen if number_in(item) not in numbers)


class _Decision:
    def __init__(self, values: Values, kind: Kind, rules: SignRules) -> None:
        self.values, self.kind, self.rules = values, kind, rules
        self.numbers = values.numbers.copy()
        self.missing = np.zeros(len(self.numbers), bool)
        self.words: dict[int, str] = {}
        for index in np.flatnonzero(np.isnan(self.numbers)).tolist():
            self.words[index] = word = fold(values.text(index))
            self.numbers[index] = _TRUTH.get(word, number_in(word))
            self.missing[index] = word in _MISSING

    def signs(self, log: ReadLog) -> Signs:
        way = self._by_rules if self.rules.has_rule else self._as_they_are
        signs, neutral = way(log)
        if self.kind == "matrix" and self.missing.any():
            shown = self._shown(self.missing)
            log.note("Empty cells", f"{shown} is no edge", f"Read {shown} as no edge.")
            signs[self.missing] = DROPPED
            neutral = neutral & ~self.missing
        if neutral.any():
            signs[neutral] = self._neutral_sign(neutral, log)
        return signs

    def _by_rules(self, log: ReadLog) -> tuple[Signs, Mask]:
        texts = {POSITIVE: self.rules.positive, NEGATIVE: self.rules.negative}
        rules = {sign: _Rule(text) for sign, text in texts.items() if text is not None}
        rest = DROPPED if len(rules) == 2 else NEGATIVE if POSITIVE in rules else POSITIVE
        signs = np.full(len(self.numbers), rest, np.uint8)
        decided = np.zeros(len(signs), bool)
        facts = []
        for sign, rule in rules.items():
            name = "negative" if sign else "positive"
            found = rule.matches(self.numbers, self.words)
            self._refuse(found & decided, "matches both --positive and --negative. Narrow one.")
            if rule.symbol and len(rules) == 1:
                self._refuse(
                    np.isnan(self.numbers) & ~self.missing,
                    f"is not a number, so --{name} {quoted(texts[sign])} cannot place it. "
                    "Check --columns, or give both --positive and --negative to drop it.",
                )
            self._note_unmatched(rule.unmatched(found, self.numbers, self.words), f"--{name}", log)
            signs[found], decided = sign, decided | found
            facts.append(f"{name} if {texts[sign]}")
        log.facts["Sign rule"] = ", ".join(facts)
        self.note_zeros_as_edges(signs, log)
        self.missing = self.missing & ~decided
        return signs, self.missing

    def note_zeros_as_edges(self, signs: Signs, log: ReadLog) -> None:
        if self.kind == "matrix" and (signs[self.numbers == 0] != DROPPED).any():
            log.notes.append(
                "The rule makes an edge of each 0. To leave them out, give two rules that both "
                "miss 0, as in --positive 4,5 --negative 1,2,3."
            )

    def _note_unmatched(self, parts: list[str], flag: str, log: ReadLog) -> None:
        for part in parts[:5]:
            hint = suggestion(part, islice(self.words.values(), 1000))
            log.notes.append(f"No value matches {quoted(part)} in {flag}.{hint}")

    def _as_they_are(self, log: ReadLog) -> tuple[Signs, Mask]:
        numbers = self.numbers.copy()
        for index, word in self.words.items():
            if self.kind != "matrix" or word not in _TRUTH:  # there, False may be no edge
                numbers[index] = _WORDS.get(word, numbers[index])
        negative, zero = numbers < 0, numbers == 0
        unknown = np.isnan(numbers) & ~self.missing
        weights = ~np.isnan(numbers) & ~zero & (abs(numbers) != 1)
        two_sided = negative.any() and (numbers > 0).any()
        if unknown.any() or (weights.any() and not two_sided) or self.kind == "ratings":
            odd = next(mask for mask in (unknown, weights, ~unknown) if mask.any())
            self._refuse_ratings(odd, bool(unknown.any()), log)
        log.facts["Sign rule"] = "as given"
        if weights.any():
            log.facts["Sign rule"] = "the sign of each weight"
            log.notes.append(f"Took the sign of weights such as {self._shown(weights, 1)}.")
        signs, neutral = negative.astype(np.uint8), self.missing | zero
        if zero.any() and self.kind == "edges" and not negative.any():
            log.facts["Sign rule"] = ONE_AND_ZERO
            log.notes.append("Read 0 as negative, since no value is below zero.")
            signs[zero], neutral = NEGATIVE, self.missing
        elif zero.any() and self.kind == "matrix" and negative.any() and not self.rules.neutral:
            log.note("Empty cells", "0 is no edge", "Read 0 as no edge.")
            signs[zero], neutral = DROPPED, self.missing
        return signs, neutral

    def _neutral_sign(self, neutral: Mask, log: ReadLog) -> int:
        if self.rules.neutral is None:
            doubt = "no edge or a negative one" if self.kind == "matrix" else "either sign, or none"
            self._refuse(neutral, f"could be {doubt}. Choose with --neutral {'/'.join(NEUTRAL)}.")
        assert self.rules.neutral
        log.facts["Neutral"] = f"{self._shown(neutral)}: {self.rules.neutral}"
        return NEUTRAL[self.rules.neutral]

    def _refuse(self, wrong: Mask, complaint: str) -> None:
        if wrong.any():
            index = int(wrong.argmax())
            text = self.values.text(index)
            value = f"The value {quoted(text)}" if text else "The empty sign"
            raise InputError(f"{value} at {self.values.place(index)} {complaint}")

    def _refuse_ratings(self, odd: Mask, words: bool, log: ReadLog) -> None:
        example = "WORD,WORD" if words else "'>=4'"
        found = set(self.words.values())
        for yes, no in (pair for pair in _PAIRS if found >= set(pair)):
            example = f"{yes} --negative {no}, which drops the rest"
        verdict = "is a rating" if self.kind == "ratings" else "is not a sign"
        columns = " ".join(log.facts.get("Columns", "").split())
        doubt = columns and f" If {columns} is wrong, see --columns and --header."
        self._refuse(
            odd,
            f"{verdict}. The values are {self._shown(~self.missing, 8)}. "
            f"Say which are positive with --positive RULE, such as --positive {example}.{doubt}",
        )

    def _shown(self, mask: Mask, most: int = 3) -> str:
        indices = np.flatnonzero(mask)
        indices = indices[np.argsort(self.numbers[indices], kind="stable")]
        if len(indices) > most:
            indices = indices[np.linspace(0, len(indices) - 1, most).astype(int)]
        shown = ", ".join(quoted(self.values.text(index), 20) for index in indices.tolist())
        return shown + (f" and {mask.sum() - most:,} more" if mask.sum() > most > 1 else "")
