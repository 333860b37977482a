"""Puts numbers or dates in order, for --latest and --where."""

import re
import warnings
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.errors import InputError, quoted
from sbc.table.labels import Mask, TextLabels
from sbc.table.signs.words import is_missing

NO_RANK = -1
_DAY_AND_MONTH = re.compile(r"(\d{1,2})([-./])(\d{1,2})\2\d{2}")
_EXACT_IN_A_FLOAT = 2**53


def ranks_of(texts: TextLabels) -> NDArray[np.int64]:
    """Each text's place in time, from 0, or NO_RANK for one that is neither a number nor a date."""
    numbers = texts.numbers()
    is_number = ~np.isnan(numbers)
    others = [text for text in texts.pick(np.flatnonzero(~is_number)) if not is_missing(text)]
    if len(others) > is_number.sum():
        return _ranks_of_dates(texts.all())
    if (abs(numbers) >= _EXACT_IN_A_FLOAT).any():  # such as nanoseconds
        exact = [Decimal(text.replace(",", ".")) for text in texts.pick(np.flatnonzero(is_number))]
        return _ranks(np.array(exact, object), is_number)
    return _ranks(numbers[is_number], is_number)


def _ranks(known: NDArray[Any], where: Mask) -> NDArray[np.int64]:
    ranks = np.full(len(where), NO_RANK, np.int64)
    ranks[where] = np.unique(known, return_inverse=True)[1]
    return ranks


def _ranks_of_dates(texts: list[str]) -> NDArray[np.int64]:
    found = [match for match in map(_DAY_AND_MONTH.match, texts) if match]
    may_start_with_day = all(int(match[3]) <= 12 for match in found)
    may_start_with_month = all(int(match[1]) <= 12 and match[2] != "." for match in found)
    if found and may_start_with_day and may_start_with_month:
        if (_parsed(texts, day_first=True) != _parsed(texts, day_first=False)).any():
            raise InputError(
                f"In dates such as {quoted(found[0].string)}, either number could be the day. "
                "Save them as year-month-day, such as 2024-02-01."
            )
    elif not (may_start_with_day or may_start_with_month):
        raise InputError(
            "Some dates start with the day and some with the month. Save them as year-month-day."
        )
    return _parsed(texts, day_first=not may_start_with_month)


def _parsed(texts: list[str], day_first: bool) -> NDArray[np.int64]:
    import pandas as pd

    def read(some: NDArray[Any], **how: Any) -> NDArray[Any]:
        dates = pd.to_datetime(some, utc=True, errors="coerce", **how)
        return np.array(dates.tz_localize(None), "datetime64[us]")

    # Without a digit, a word such as "today" is no date.
    words = np.array([text if re.search(r"\d", text) else "" for text in texts], object)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        moments = read(words, format="ISO8601")
        rest = np.isnat(moments)
        moments[rest] = read(words[rest], format="mixed", dayfirst=day_first)
    return _ranks(moments[~np.isnat(moments)], ~np.isnat(moments))
