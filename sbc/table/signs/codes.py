"""Notices numbers that may be codes for "no answer". They lead to a question, never to a reading."""

import re

import numpy as np
from numpy.typing import NDArray

from sbc.table.labels import Mask
from sbc.table.signs.numbers import Floats

# What surveys and rating files write: 9, 98, 99, -999, 99.9, 77, 88 and so on.
_CODE = re.compile(r"-?(9+[5-8]?|77+|88+)(\.9+)?")
_GAP_OF_A_CODE = 2  # times the span of all other values
_USUAL_NEGATIVE_CODES, _MOST_NEGATIVE_CODES = (-1, -7, -8, -9), 9
_RARE = 0.2  # of all answers; fewer below zero are more likely refusals
_LONG_SCALE = 8  # a sample of such a scale may lack a step or two at an end


def lone_codes(numbers: Floats, among: Mask) -> Mask:
    """The values such as 99 or -999 that lie far from all the others."""
    among = among & np.isfinite(numbers)
    ordered = np.unique(numbers[among])
    codes = [end for end in {*ordered[:3], *ordered[-3:]} if _CODE.fullmatch(f"{end:.12g}")]
    others = ordered[~np.isin(ordered, codes)]
    if len(others) < 2:
        return np.zeros(len(among), bool)
    reach = _GAP_OF_A_CODE * (others[-1] - others[0])
    is_far: Mask = (numbers > others[-1] + reach) | (numbers < others[0] - reach)
    return among & is_far


def may_be_codes_below_zero(numbers: Floats, counts: NDArray[np.intp]) -> bool:
    """Whether a few whole numbers lie under a scale that they do not mirror, as -1 does 1 and 2."""
    below = np.unique(numbers[numbers < 0])
    if len(below) > _MOST_NEGATIVE_CODES or (below != np.floor(below)).any():
        return False
    scale, above = np.unique(numbers[numbers >= 0]), np.unique(numbers[numbers > 0])
    if len(scale) < 2 or np.array_equal(-below[::-1], above):
        return False
    top, depth = above[-1], -below[0]
    if depth == top == 10:
        return False
    if counts[numbers < 0].sum() < _RARE * counts.sum() and top <= 10 and (scale % 1 == 0).all():
        return True
    are_usual = np.isin(below, _USUAL_NEGATIVE_CODES).all()
    if scale[0] in (0, 1) and (np.diff(scale) == 1).all():
        is_as_long = abs(depth - top) <= 2 * (top >= _LONG_SCALE) and 2 * len(below) >= len(above)
        return bool(are_usual or not is_as_long)
    is_lopsided = 3 * depth < top or 3 * len(below) < len(above)
    may_be_ratings = not are_usual and 2 < depth <= 10 and top <= 10
    return bool((are_usual and depth > top) or (is_lopsided and not may_be_ratings))
