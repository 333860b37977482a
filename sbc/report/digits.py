"""Writes a figure with its uncertainty, and with no more digits than that leaves it."""

from collections.abc import Callable
from math import ceil, floor, inf, log10

from sbc.bench.intervals import Interval

_WIDEST_REACH = 0.5  # of the value; a wider interval is lopsided, so its ends are shown


def with_uncertainty(interval: Interval, separator: str = ",") -> str:
    """Such as "1.81 ± 0.12", "2.1 to 9.4" or "> 30". The text always covers the interval."""
    value, low, high = interval
    if high == inf:
        return f"> {_two_digits(low, floor, separator)}"
    reach = max(value - low, high - value)
    if not 0 < reach <= _WIDEST_REACH * value:
        return f"{_two_digits(low, floor, separator)} to {_two_digits(high, ceil, separator)}"
    place = floor(log10(reach / 2))  # a reach that starts with 1 keeps a second digit
    middle = round(value, -place)
    reach = _rounded(max(middle - low, high - middle), place, ceil)
    return f"{_text(middle, place, separator)} ± {_text(reach, place, separator)}"


def bare(value: float, separator: str = "") -> str:
    """Three digits, for a script or for a figure that the paper prints."""
    return f"{value:{separator}.0f}" if value >= 100 else f"{value:.3g}"


def _two_digits(value: float, rounding: Callable[[float], int], separator: str) -> str:
    if value <= 0:
        return "0"
    place = floor(log10(value)) - 1
    return _text(_rounded(value, place, rounding), place, separator)


def _rounded(value: float, place: int, rounding: Callable[[float], int]) -> float:
    return rounding(round(value / 10.0**place, 9)) * 10.0**place


def _text(value: float, place: int, separator: str) -> str:
    return f"{value:{separator}.{max(-place, 0)}f}" if place < 12 else f"{value:.1e}"
