"""Values as people give them: sizes, ranges, durations, amounts of memory, shares and paths."""

import operator
import os
import re
import sys
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from sbc.errors import InputError, quoted

MAX_SIZE = 1000
"""The largest p or q. The search is as deep as this, and must fit a thread's stack."""

_NUMBER = r"(\d+\.?\d*(?:e[-+]?\d{1,2})?|\.\d+)"
_SECONDS = {"d": 86400, "h": 3600, "m": 60, "min": 60, "s": 1, "ms": 0.001, "": 1}
_POWERS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {quoted(value)}.") from None
    if most is None and number < least:
        raise InputError(f"{name} must be at least {least}, not {number}.")
    if most is not None and not least <= number <= most:
        raise InputError(f"{name} must be from {least} to {most}, not {number}.")
    return number if most else min(number, sys.maxsize)


def truth(name: str, value: Any) -> bool:
    """Any text is true to Python, "no" included."""
    if not (isinstance(value, Hashable) and value in (True, False)):
        raise InputError(f"{name} must be True or False, not {quoted(value)}.")
    return bool(value)


def path_of(name: str, value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a path, not {quoted(value)}.")
    return Path(value)


def biclique_size(name: str, value: Any) -> int:
    return whole_number(name, value, 2, MAX_SIZE)


def parse_sizes(name: str, text: str) -> tuple[int, ...]:
    """Read `3`, `3-5` or `2,4-6` as the values of p or q."""
    sizes: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(-?\d{1,18})\s*(?:(?:-|\.\.)\s*(\d{1,18})\s*)?", part)
        if not match:
            raise InputError(f"{name} must be a number or a range like 3-5, not {quoted(text)}.")
        low, high = (biclique_size(name, int(end or match[1])) for end in match.groups())
        if low > high:
            raise InputError(f"The range {low}-{high} for {name} is empty. Write {high}-{low}.")
        sizes.update(range(low, high + 1))
    return tuple(sorted(sizes))


def parse_duration(text: str) -> float:
    """Read `90`, `90s`, `10m` or `1h30m` as seconds."""
    part = rf"{_NUMBER}\s*(ms|min|[dhms]|$)\s*"
    plain = text.strip().lower()
    if re.fullmatch(f"(?:{part})+", plain):
        seconds = sum(float(amount) * _SECONDS[unit] for amount, unit in re.findall(part, plain))
        if 0 < seconds < 1e9:
            return seconds
    raise InputError(f"{quoted(text)} is not a length of time. Write it like 90s, 10m or 5h.")


def parse_bytes(text: str) -> int:
    """Read `500MB`, `8G` or `8GiB`."""
    match = re.fullmatch(rf"{_NUMBER}\s*(?:([kmgt])(i?)b?|b?)", text.strip().lower())
    if match:
        amount = int(float(match[1]) * (1024 if match[3] else 1000) ** _POWERS[match[2] or ""])
        if amount >= 1_000_000:
            return amount
    raise InputError(f"{quoted(text)} is not an amount of memory. Write it like 500MB or 8GB.")


def parse_share(text: str) -> float:
    """Read `5%` or `0.05`."""
    match = re.fullmatch(rf"{_NUMBER}\s*(%?)", text.strip().lower())
    if match and (share := float(match[1]) / (100 if match[2] else 1)) <= 1:
        return share
    raise InputError(f"{quoted(text)} is not a share. Write it like 5% or 0.05.")


def show_duration(seconds: float) -> str:
    for unit in "dhm":
        if seconds >= 2 * _SECONDS[unit]:
            return f"{round(seconds / _SECONDS[unit], 1):g}{unit}"
    return f"{seconds:.3g}s"


def roughly(seconds: float) -> str:
    """A projected time, such as "about 50 days", with no more digits than it deserves."""
    units = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
    unit = next((name for name, length in units.items() if seconds >= 2 * length), "seconds")
    amount = max(float(f"{seconds / units[unit]:.2g}"), 2)
    return f"about {amount:,.0f} {unit}" if amount < 1e9 else f"about {amount:.0e} {unit}"


def show_bytes(amount: float) -> str:
    return f"{amount / 1e9:.1f} GB" if amount >= 1e9 else f"{amount / 1e6:.1f} MB"
