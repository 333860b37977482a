"""Where each row or cell of some input ended up. The heaps add up to the whole."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sbc.errors import plural

REASONS = {
    "where": "by --where",
    "no_name": "without a name",
    "missing": "declared missing",
    "no_sign": "with no sign",
    "empty": "empty",
    "repeated": "for repeating a pair",
}
"""Why a row or a cell is no edge."""


@dataclass
class Receipt:
    unit: str = "row"
    total: int | None = None
    """Counted when the table is read, and never from the heaps. None if no table was read."""
    left_out: dict[str, int] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """What the file calls each side, and the values behind each sign and each heap."""

    def leave_out(self, reason: str, count: int, values: str = "") -> None:
        if count:
            self.left_out[reason] = self.left_out.get(reason, 0) + count
            self.names |= {reason: values} if values else {}

    def heaps(self, sizes: Mapping[str, int]) -> dict[str, int]:
        signs = {"positive": sizes["edges"] - sizes["negative"], "negative": sizes["negative"]}
        return signs | {reason: self.left_out.get(reason, 0) for reason in REASONS}

    def what_was_read(self, sizes: Mapping[str, int]) -> str:
        counts = {**sizes, **self.heaps(sizes)}
        left, right, positive, negative = (
            self._named(key, f"{counts[key]:,} {key}")
            for key in ("left", "right", "positive", "negative")
        )
        whole = "" if self.total is None else f" {plural(self.total, self.unit)} as"
        return f"Read{whole} {left} and {right} vertices, with {positive} and {negative} edges."

    def what_was_left_out(self) -> str:
        parts = [
            self._named(reason, f"{self.left_out[reason]:,} {words}")
            for reason, words in REASONS.items()
            if reason in self.left_out
        ]
        return f"Left out {', '.join(parts)}." if parts else ""

    def _named(self, key: str, text: str) -> str:
        return f"{text} ({self.names[key]})" if self.names.get(key) else text
