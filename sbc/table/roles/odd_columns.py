"""Finds the columns of a matrix whose values are unlike the others', such as an age or a total."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.table.column_names import Header
from sbc.table.labels import Mask
from sbc.table.options import ReadOptions, SignRules
from sbc.table.signs.codes import lone_codes
from sbc.table.signs.values import Values
from sbc.table.signs.words import fold, kind_of_answer
from sbc.table.table import Cells

_MOST_CELLS = 2_000_000
_FEW_VALUES, _FEW_COLUMNS, _MOST_ODD = 12, 12, 30
_PERSONAL = {"gender", "sex", "party", "race", "region", "education"}


def hold_only_signs(cells: Cells, odd: list[int], rules: SignRules) -> bool:
    """Whether all columns but the odd ones hold known signs, and the odd ones hold none."""
    values = Values(cells.values, str, rules)
    is_sign, is_odd = np.isin(values.as_signs, (1, -1)), np.isin(cells.columns, odd)
    is_known = is_sign | values.empty | values.not_voting | values.left_out
    is_known |= (values.numbers == 0) & (
        not odd
    )  # or a column of 0 and 1 could be one more odd one
    return bool(np.where(is_odd, ~is_sign[cells.values.rows], is_known[cells.values.rows]).all())


def odd_columns(cells: Cells, header: Header, rules: ReadOptions) -> list[int]:
    values = Values(cells.values, str, rules)
    live = ~(values.empty | values.not_voting | values.left_out)
    live &= ~lone_codes(values.numbers, live)
    kept = np.flatnonzero(live[cells.values.rows[:_MOST_CELLS]])
    places, columns = np.unique(cells.columns[kept], return_inverse=True)
    if len(places) < 3:
        return []
    labels, filled = cells.values.rows[kept], np.bincount(columns)

    def cells_with(which: Mask) -> NDArray[Any]:
        return np.bincount(columns, which[labels])

    is_no_sign = ~np.isin(values.as_signs, (1, 0, -1))
    no_signs = cells_with(is_no_sign)
    yes, no = cells_with(values.as_signs == 1), cells_with(values.as_signs == -1)
    holds_votes = (no_signs == 0) & (yes > 0) & (no > 0)
    is_of_votes = holds_votes.sum() >= max(2, len(places) / 3)
    if is_of_votes:
        # A word that many columns use, such as A for abstain, says nothing against one of them.
        is_usual_word = np.isnan(values.numbers) & (_spread(values, labels, columns) >= 3)
        odd = cells_with(is_no_sign & ~is_usual_word) >= np.maximum(2, filled / 4)
        kinds = np.zeros(len(live), int)
        kinds[list(values.words)] = list(map(kind_of_answer, values.words.values()))
        usual_kind = np.bincount(kinds[labels]).argmax()
        odd |= cells_with((kinds != usual_kind) & ~is_no_sign) == filled
    else:
        # Among hundreds of short columns, some look odd by chance. Descriptions stand near an end.
        from_end = np.minimum(np.arange(len(places)), np.arange(len(places))[::-1])
        least = np.maximum(np.where(from_end < _FEW_COLUMNS, 3, 10), filled / 2)
        odd = (cells_with(_foreign_values(values, labels, columns)) >= least) & no_signs.any()
        if rules.ignore_columns is None:  # a gender of 1 or 2 hides among answers from 1 to 5
            pairs = np.unique(labels.astype(np.int64) * len(places) + columns)
            kinds = np.bincount(pairs % len(places))
            is_personal = [fold(header.name(at)) in _PERSONAL for at in places]
            odd |= np.array(is_personal) & (2 * kinds <= np.median(kinds))
    odd &= 2 * filled > cells.rows[kept[-1]]  # what describes a row is there for most rows
    if odd.sum() > min(_MOST_ODD, 2 * len(places) / 3):
        return []
    # Before a summary column, one of 0 and 1 is another summary, such as the number of a group.
    in_front = np.flatnonzero(odd[: holds_votes.argmax()])
    if is_of_votes and len(in_front):
        odd[: in_front[-1]] = True
    return [int(place) for place in places[odd]]


def _spread(values: Values, labels: NDArray[Any], columns: NDArray[Any]) -> NDArray[np.intp]:
    """In how many columns each value occurs."""
    width = int(columns.max()) + 1
    pairs = np.unique(labels.astype(np.int64) * width + columns)
    return np.bincount(pairs // width, minlength=len(values.numbers))


def _foreign_values(values: Values, labels: NDArray[Any], columns: NDArray[Any]) -> Mask:
    """Those that only a few columns have, and that do not fit the scale of the others."""
    width = int(columns.max()) + 1
    rare: Mask = _spread(values, labels, columns) <= np.clip(width // 4, 1, _FEW_COLUMNS)
    if np.count_nonzero(~rare) <= _FEW_VALUES and np.mean(~rare[labels]) >= 0.6:
        return rare
    numbers = values.as_signs[labels]
    numeric = np.isfinite(numbers)
    if numeric.mean() < 0.5:
        return np.zeros_like(rare)
    lowest, highest = np.full(width, np.inf), np.full(width, -np.inf)
    np.minimum.at(lowest, columns[numeric], numbers[numeric])
    np.maximum.at(highest, columns[numeric], numbers[numeric])
    low, high = (np.median(ends[np.isfinite(ends)]) for ends in (lowest, highest))
    fits: Mask = abs(values.as_signs - (low + high) / 2) <= high - low
    return rare & ~fits
