"""How our figures stand to the ones that the paper prints."""

from fractions import Fraction
from typing import Any

TITLE = (
    'Kiran, Das, Banerjee and Ray, "Counting Small Balanced (p,q)-bicliques in Signed Bipartite '
    'Graphs", SEA 2026'
)
CODES = ("DH", "SE", "HO", "AS", "NIPS", "JE", "KDD", "AOL", "EP")
"""Its datasets, in the order of its tables."""
ALGORITHMS = ("sbclist", "bbwc", "bbvp")
SIZES = (3, 3)
LIMIT_SECONDS = 5 * 3600


def difference(ours: int, paper: dict[str, Any]) -> float:
    return float(Fraction(ours - int(paper["count"]), int(paper["count"]) or 1))


def verdict(ours: str, paper: dict[str, Any]) -> str:
    if not ours.isdigit():
        return "not counted"
    count, theirs = int(ours), int(paper["count"])
    if count == theirs:
        return "equal"
    off = f"{difference(count, paper):+.2%}"
    if paper["random_signs"]:
        return f"random signs: {off}"
    if "printed" in paper:  # with five digits at most, the last of them in hundredths
        unit = 10 ** (3 * ((len(paper["count"]) - 1) // 3)) // 100
        if 2 * abs(count - theirs) <= unit:
            return "equal, to the printed digits"
    return f"differs by {off}: {paper.get('differs') or 'no reason is known'}"
