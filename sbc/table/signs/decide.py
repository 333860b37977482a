"""Decides the sign of each distinct value: by the user's rules, or else as the values stand."""

from dataclasses import replace
from itertools import islice

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, quoted, suggestion
from sbc.table.edges import ValueKind
from sbc.table.labels import Mask
from sbc.table.options import NEUTRAL, SignRules
from sbc.table.signs.rule import Rule
from sbc.table.signs.suggest import suggested_rules
from sbc.table.signs.values import DROPPED, NEGATIVE, POSITIVE, TRUTH, Signs, Values

ONE_AND_ZERO = "1 is positive, 0 is negative"
_NEUTRAL_SIGNS = dict(zip(NEUTRAL, (DROPPED, POSITIVE, NEGATIVE), strict=True))


def decide(values: Values, kind: ValueKind, rules: SignRules, log: ReadLog) -> Signs:
    if not rules.ignores_signs:
        return _Decision(values, kind, rules, log).signs()
    # The signs do not matter then, but the rules may still leave edges out.
    if rules.positive is not None and rules.negative is not None:
        lenient = replace(rules, neutral=rules.neutral or "positive")
        return _Decision(values, kind, lenient, log).signs()
    try:
        signs = _Decision(values, kind, rules, ReadLog()).signs()
    except InputError:
        drops = kind == "matrix" or rules.neutral == "drop"
        absent = (
            (values.empty | (values.numbers == 0)) & drops | values.not_voting | values.left_out
        )
        signs = np.where(absent, DROPPED, POSITIVE).astype(np.uint8)
    if kind == "matrix":
        decision = _Decision(values, kind, rules, log)
        if not rules.has_rule:
            decision.refuse_lone_codes(signs != DROPPED)
        decision.note_zeros_as_edges(signs)
    return signs


def check_has_signs(rules: SignRules, why: str) -> None:
    if not rules.ignores_signs:
        raise Doubt(
            f"There are no signs: {why}. Count all bicliques with --unsigned, "
            "or draw signs with --random-signs 0.7 --sign-seed N.",
            unsigned=True,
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
        if self._kind == "matrix" and (empty := neutral & values.empty).any():
            shown = values.shown(empty)
            self._log.note("Empty cells", f"{shown} is no edge", f"Read {shown} as no edge.")
            signs[empty], neutral = DROPPED, neutral & ~empty
        if rules.neutral is None:
            signs[neutral & values.not_voting], neutral = DROPPED, neutral & ~values.not_voting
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
        self._refuse(positive & negative, "matches both --positive and --negative. Narrow one.")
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
            self.refuse_lone_codes(signs != DROPPED)
        unmatched = ~(positive | negative) & self._live
        if len(rules) == 2:
            return signs, unmatched & values.empty
        if not compares and (not_voting := unmatched & values.not_voting).any():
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
                raise values.readings.doubt(values.texts)
        if rule.symbol:
            found &= ~values.not_voting
        words = np.isnan(values.numbers) & ~(values.empty | values.not_voting) & self._live
        if rule.symbol and is_alone and words.any():
            raise Doubt(
                f"{values.first_of(words)} is not a number, so --{name} {quoted(rule.text)} cannot "
                "place it. Check --columns, or leave it out with --missing.",
                **self._leaving_out(words),
            )
        for part in rule.unmatched(values.numbers, values.words)[:5]:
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
        unknown = np.isnan(numbers) & ~no_edge & self._live
        weights = ~np.isnan(numbers) & ~zero & (abs(numbers) != 1)
        two_sided = negative.any() and (numbers > 0).any()
        if unknown.any() or (weights.any() and not two_sided) or self._kind == "ratings":
            raise self._not_signs(next(mask for mask in (unknown, weights, ~unknown) if mask.any()))
        log.facts["Sign rule"] = "as given"
        if weights.any():
            self.refuse_lone_codes(~no_edge)
            if (codes := values.negative_codes(self._live)).any():
                raise Doubt(
                    f"{values.first_of(codes)} may be a code for no answer beside ratings. Leave it "
                    "out with --missing. If it is a real weight, use --positive '>0'.",
                    **self._leaving_out(codes),
                )
            log.facts["Sign rule"] = "the sign of each weight"
            log.notes.append(f"Took the sign of weights such as {values.shown(weights, 1)}.")
        signs, neutral = negative.astype(np.uint8), no_edge | zero
        if zero.any() and self._kind == "edges" and not negative.any():
            log.facts["Sign rule"] = ONE_AND_ZERO
            log.notes.append("Read 0 as negative, since no value is below zero.")
            signs[zero], neutral = NEGATIVE, no_edge
        elif zero.any() and self._kind == "matrix" and negative.any() and not self._rules.neutral:
            log.note("Empty cells", "0 is no edge", "Read 0 as no edge.")
            signs[zero], neutral = DROPPED, no_edge
        return signs, neutral

    def refuse_lone_codes(self, edges: Mask) -> None:
        values = self._values
        codes = values.lone_codes(self._live) & edges
        if not codes.any():
            return
        raise Doubt(
            f"{values.first_of(codes)} is far from all others, like a code for no answer. Leave it "
            "out with --missing. If it is a real value, give --positive as a range that holds it.",
            **self._leaving_out(codes),
        )

    def note_zeros_as_edges(self, signs: Signs) -> None:
        zeros = (self._values.numbers == 0) & self._live
        if self._kind == "matrix" and self._rules.has_rule and (signs[zeros] != DROPPED).any():
            self._log.notes.append(
                "The rule makes an edge of each 0. To leave them out, add --missing 0."
            )

    def _neutral_sign(self, neutral: Mask) -> int:
        choice = self._rules.neutral
        if choice is None:
            doubt = (
                "no edge or a negative one" if self._kind == "matrix" else "either sign, or none"
            )
            has_negatives = self._kind != "matrix" or (self._values.numbers < 0).any()
            raise Doubt(
                f"{self._values.first_of(neutral)} could be {doubt}. "
                f"Choose with --neutral {'/'.join(NEUTRAL)}.",
                neutral="drop" if has_negatives else "negative",
            )
        self._log.facts["Neutral"] = f"{self._values.shown(neutral)}: {choice}"
        return _NEUTRAL_SIGNS[choice]

    def _not_signs(self, odd: Mask) -> Doubt:
        values, remedy = self._values, suggested_rules(self._values)
        verdict = "is a rating" if self._kind == "ratings" else "is not a sign"
        advice = "You decide which are positive, with --positive RULE and perhaps --negative RULE."
        if "missing" in remedy:
            remedy["missing"] = ",".join([*self._rules.missing_texts, remedy["missing"]])
            advice = "Leave it out with --missing, or say which are positive with --positive RULE."
        columns = " ".join(self._log.facts.get("Columns", "").split())
        return Doubt(
            f"{values.first_of(odd)} {verdict}. The values are {values.shown(~values.empty, 8)}. "
            + advice
            + (columns and f" If {columns} is wrong, see --columns and --header."),
            **remedy,
        )

    def _leaving_out(self, which: Mask) -> dict[str, str]:
        texts = self._values.texts.pick(np.flatnonzero(which)[:6])
        return {"missing": ",".join([*self._rules.missing_texts, *texts])} if len(texts) < 6 else {}

    def _refuse(self, wrong: Mask, complaint: str) -> None:
        if wrong.any():
            raise InputError(f"{self._values.first_of(wrong)} {complaint}")
