"""Suggests a rule for values that are not signs. A suggestion keeps every vote that sbc knows."""

import numpy as np

from sbc.table.labels import Mask
from sbc.table.signs.values import Values

_MOST_LISTED = 12


def suggested_rules(values: Values) -> dict[str, str]:
    live = ~(values.empty | values.not_voting | values.left_out)
    unknown = live & np.isnan(values.as_signs)
    numeric = live & ~np.isnan(values.numbers)
    if not unknown.any():
        return _for_numbers(values, numeric)
    known = live & ~unknown
    is_mostly_known = values.counts[known].sum() > values.counts[unknown].sum()
    if is_mostly_known and unknown.sum() <= _MOST_LISTED and len(set(values.as_signs[known])) > 1:
        return {"missing": _listed(values, unknown)}
    if numeric.sum() > unknown.sum():
        return {}
    return _for_words(values, known & (values.as_signs > 0), known & (values.as_signs < 0), unknown)


def _for_numbers(values: Values, numeric: Mask) -> dict[str, str]:
    if _are_roll_call_codes(values, numeric):
        return {"positive": "1-3", "negative": "4-6"}
    if (codes := values.lone_codes(numeric)).any():
        return {"missing": _listed(values, codes)}
    numbers = np.unique(values.numbers[numeric & np.isfinite(values.numbers)])
    if len(numbers) < 2:
        return {}
    if numbers[-1] in (8, 9) and set(numbers) <= {1, 2, 3, 4, 5, 8, 9}:
        return {}  # codes, such as 8 for absent, and no scale that a threshold could divide
    if numbers[0] < 0 < numbers[-1]:
        return {"positive": ">0"}
    middle = (
        (numbers[0] + numbers[-1]) / 2 if len(numbers) <= 2 * _MOST_LISTED else np.median(numbers)
    )
    return {"positive": f">={numbers[numbers > middle][0]:.12g}"}


def _are_roll_call_codes(values: Values, numeric: Mask) -> bool:
    """Voteview's codes, in which nearly every vote is a 1 for yea or a 6 for nay."""
    votes = numeric & np.isin(values.numbers, range(1, 7))
    commonest = set(values.numbers[values.commonest(votes, 2)])
    return commonest == {1, 6} and bool(np.isin(values.numbers[numeric], range(10)).all())


def _for_words(values: Values, yes: Mask, no: Mask, unknown: Mask) -> dict[str, str]:
    """A side without a known word gets the commonest unknown one. Which is which changes no count."""
    spare = values.commonest(unknown, 2)
    for side in (yes, no):
        if spare and not side.any():
            side[spare.pop(0)] = True
    if (
        not (yes.any() and no.any())
        or 2 * values.counts[yes | no].sum() < values.counts[unknown].sum()
    ):
        return {}
    return {"positive": _listed(values, yes), "negative": _listed(values, no)}


def _listed(values: Values, which: Mask) -> str:
    return ",".join(values.texts.pick(np.flatnonzero(which)))
