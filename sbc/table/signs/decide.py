"""Decides the sign of each distinct value: by the user's rules, or else as the values stand.

What a code or an unknown word means is never guessed. It becomes a question that shows the values.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Blank, InputError, quoted, suggestion
from sbc.table.edges import ValueKind
from sbc.table.labels import Mask
from sbc.table.options import CHOICE, NEUTRAL, VALUES, SignRules
from sbc.table.signs.codes import lone_codes, may_be_codes_below_zero
from sbc.table.signs.rule import Rule
from sbc.table.signs.values import DROPPED, NEGATIVE, POSITIVE, TRUTH, Signs, Values

ONE_AND_ZERO = "1 is positive, 0 is negative"
_NEUTRAL_SIGNS = dict(zip(NEUTRAL, (DROPPED, POSITIVE, NEGATIVE), strict=True))


def decide(values: Values, kind: ValueKind, rules: SignRules, log: ReadLog) -> Signs:
    if not rules.ignores_signs:
        return _Decision(values, kind, rules, log).signs()
    # The signs do not matter then, but the rules may still leave edges out.
    if rules.has_both_rules:
        lenient = replace(rules, neutral=rules.neutral or "positive")
        return _Decision(values, kind, lenient, log).signs()
    drops = kind == "matrix" or rules.neutral == "drop"
    absent = (values.empty | (values.numbers == 0)) & drops | values.not_voting | values.left_out
    signs, aside = np.where(absent, DROPPED, POSITIVE).astype(np.uint8), ReadLog()
    with suppress(InputError):
        decided = _Decision(values, kind, rules, aside).signs()
        signs = signs if aside.questions else decided
    if kind == "matrix":
        decision = _Decision(values, kind, rules, log)
        if not rules.has_rule:
            decision.ask_about_lone_codes(signs != DROPPED)
        decision.note_zeros_as_edges(signs)
    return signs


def lack_of_signs(why: str) -> str:
    return (
        f"There are no signs: {why}. Count all bicliques with --unsigned, "
        "or draw signs with --random-signs 0.7 --sign-seed N."
    )


class _Decision:
    def __init__(self, values: Values, kind: ValueKind, rules: SignRules, log: ReadLog) -> None:
        self._values, self._kind, self._rules, self._log = values, kind, rules, log
        self._live = ~values.left_out

    def signs(self) -> Signs:
        """Each way returns the signs, and the values that only --neutral can settle."""
        values, rules = self._values, self._rules
        signs, neutral = self._by_rules() if rules.has_rule else self._as_they_are()
        signs[values.left_out], neutral = DROPPED, neutral & self._live
        no_edge = values.empty & (self._kind == "matrix")
        if rules.neutral is None:
            no_edge |= values.not_voting | values.empty & rules.has_both_rules
        signs[neutral & no_edge], neutral = DROPPED, neutral & ~no_edge
        if neutral.any():
            signs[neutral] = self._neutral_sign(neutral)
        return signs

    def _by_rules(self) -> tuple[Signs, Mask]:
        values = self._values
        texts = {"positive": self._rules.positive, "negative": self._rules.negative}
        rules = {name: Rule(text) for name, text in texts.items() if text is not None}
        found = {name: self._matches(name, rule, len(rules) == 1) for name, rule in rules.items()}
        nothing = np.zeros(len(values.numbers), bool)
        positive, negative = (found.get(name, nothing) for name in texts)
        if (both := positive & negative).any():
            raise InputError(
                f"{values.first_of(both)} matches both --positive and --negative. Narrow one."
            )
        # A list such as agonist|inhibitor may match both rules, and is then left out.
        in_list = {
            name: rule.matches_in_lists(len(nothing), values.words) for name, rule in rules.items()
        }
        undecided = ~(positive | negative)
        yes, no = (in_list.get(name, nothing) & undecided for name in texts)
        positive, negative = positive | yes & ~no, negative | no & ~yes

        rest = DROPPED if len(rules) == 2 else NEGATIVE if "positive" in rules else POSITIVE
        signs = np.where(positive, POSITIVE, np.where(negative, NEGATIVE, rest)).astype(np.uint8)
        self._log.facts["Sign rule"] = ", ".join(
            f"{name} if {rule.text}" for name, rule in rules.items()
        )
        self.note_zeros_as_edges(signs)
        compares = any(rule.symbol for rule in rules.values())
        if compares:
            self.ask_about_lone_codes(signs != DROPPED)
        unmatched = ~(positive | negative) & self._live
        if len(rules) == 2:
            return signs, unmatched & values.empty
        if not compares and (not_voting := unmatched & values.not_voting & ~values.empty).any():
            self._log.notes.append(
                f"With one rule, {values.shown(not_voting)} gets the other sign. "
                "To leave it out, give both --positive and --negative."
            )
        return signs, unmatched & (values.empty | values.not_voting & compares)

    def _matches(self, name: str, rule: Rule, is_alone: bool) -> Mask:
        values = self._values
        found = rule.matches(values.numbers, values.words)
        other_reading = values.readings.if_thousands
        if other_reading is not None:
            if_thousands = np.where(np.isnan(other_reading), values.numbers, other_reading)
            if (found != rule.matches(if_thousands, values.words)).any():
                self._log.ask(values.readings.doubt(values.texts), decimal=CHOICE)
        if rule.symbol:
            found &= ~values.not_voting
        unplaced = np.isnan(values.numbers) & ~(values.empty | values.not_voting) & self._live
        for at, is_met in rule.placed_bounds(values.words).items():
            found[at], unplaced[at] = is_met, False
        if rule.symbol and is_alone and unplaced.any():
            self._ask_to_leave_out(
                f"{values.first_of(unplaced)} is not a number that --{name} {quoted(rule.text)} "
                "can place. Check --columns, or leave it out with --missing."
            )
        for part in (
            [] if self._rules.is_declared else rule.unmatched(values.numbers, values.words)[:5]
        ):
            hint = suggestion(part, islice(values.words.values(), 1000))
            self._log.notes.append(f"No value matches {quoted(part)} in --{name}.{hint}")
        return found & self._live

    def _as_they_are(self) -> tuple[Signs, Mask]:
        values, log = self._values, self._log
        no_edge = values.empty | values.not_voting
        numbers = np.where(no_edge | values.left_out, np.nan, values.as_signs)
        if self._kind == "matrix":  # there, False may be no edge
            truths = [at for at, word in values.words.items() if word in TRUTH and self._live[at]]
            numbers[truths] = values.numbers[truths]
        negative, zero = numbers < 0, numbers == 0
        weights = ~np.isnan(numbers) & ~zero & (abs(numbers) != 1)
        if doubt := self._doubt_about(numbers, weights, ~no_edge & self._live):
            columns = "Ignored" in log.facts and log.facts["Columns"]
            log.ask(
                f"{doubt} Which values are --positive, and which --negative? Any other is no edge."
                + (
                    f" If {columns} is wrong, see --columns."
                    if columns and not log.questions
                    else ""
                ),
                values.evidence("cells" if self._kind == "matrix" else "rows"),
                positive=VALUES,
                negative=VALUES,
            )
            return np.where(no_edge, DROPPED, POSITIVE).astype(np.uint8), np.zeros_like(zero)
        log.facts["Sign rule"] = "as given"
        if weights.any():
            log.facts["Sign rule"] = "the sign of each weight"
            log.notes.append(f"Took the sign of weights such as {values.shown(weights, 1)}.")
        signs, neutral = negative.astype(np.uint8), no_edge | zero
        if zero.any() and self._kind == "edges" and not negative.any():
            log.facts["Sign rule"] = ONE_AND_ZERO
            log.notes.append("Read 0 as negative, since no value is below zero.")
            signs[zero], neutral = NEGATIVE, no_edge
        elif zero.any() and self._kind == "matrix" and negative.any() and not self._rules.neutral:
            log.facts["Empty cells"] = "0 is no edge"
            signs[zero], neutral = DROPPED, no_edge
        return signs, neutral

    def _doubt_about(self, numbers: np.ndarray, weights: Mask, answers: Mask) -> str:
        """Why the values are not signs as they stand, or nothing."""
        values = self._values
        if (unknown := np.isnan(numbers) & answers).any():
            return f"{values.first_of(unknown)} is not a sign that sbc knows."
        if self._kind == "ratings":
            return f"{values.first_of(~values.empty)} is a rating."
        if (
            unclear := values.has_unknown_label & answers & np.isin(numbers, (0, -1))
        ).sum() > 1 and not weights.any():
            return f"{values.first_of(unclear)} is a label that sbc does not know."
        if not weights.any():
            return ""
        if not ((numbers < 0).any() and (numbers > 0).any()):
            return f"{values.first_of(weights)} is not a sign."
        if (codes := lone_codes(values.numbers, answers)).any():
            odd, remedy = codes, "--missing leaves it out"
        elif may_be_codes_below_zero(numbers[answers], values.counts[answers]):
            odd, remedy = numbers < 0, "If not, give --positive '>0' --negative '<0'"
        else:
            return ""
        return f"{values.first_of(odd)} may be a code for no answer. {remedy}."

    def ask_about_lone_codes(self, edges: Mask) -> None:
        if (codes := lone_codes(self._values.numbers, self._live) & edges).any():
            self._ask_to_leave_out(
                f"{self._values.first_of(codes)} is far from all others, like a code for no answer. "
                "Leave it out with --missing. If it is a real value, give --positive as a range "
                "that holds it."
            )

    def note_zeros_as_edges(self, signs: Signs) -> None:
        is_by_flag = self._rules.has_rule and not self._rules.is_declared
        zeros = (self._values.numbers == 0) & self._live
        if self._kind == "matrix" and is_by_flag and (signs[zeros] != DROPPED).any():
            self._log.notes.append(
                "The rule makes an edge of each 0. To leave them out, add --missing 0."
            )

    def _neutral_sign(self, neutral: Mask) -> int:
        if choice := self._rules.neutral:
            self._log.facts["Neutral"] = f"{self._values.shown(neutral)}: {choice}"
            return _NEUTRAL_SIGNS[choice]
        doubt = "no edge or a negative one" if self._kind == "matrix" else "either sign, or none"
        self._log.ask(
            f"{self._values.first_of(neutral)} could be {doubt}. "
            f"Choose with --neutral {'/'.join(NEUTRAL)}.",
            self._values.evidence("cells" if self._kind == "matrix" else "rows"),
            neutral=CHOICE,
        )
        return DROPPED

    def _ask_to_leave_out(self, text: str) -> None:
        missing = Blank(",".join([*self._rules.missing_texts, VALUES]))
        self._log.ask(text, self._values.evidence("times"), missing=missing)
