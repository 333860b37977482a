"""Finds columns by their names: those that the user gives, and those that are common in headers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from sbc.errors import Blank, InputError, listed, quoted, suggestion
from sbc.table.signs.words import as_words, fold, is_whole
from sbc.table.table import FILE_COLUMN

SIGN_NAMES = ("sign", "weight", "rating", "vote", "value")
UNNAMED = {"", "unnamed: 0", "unnamed: 0.1", "...1"}
"""What pandas and R call a column of row numbers that was saved without a name."""
ROW_NUMBER_NAMES = {"id", "index", "level_0", "row", "no", "no.", "#", "x", "edge", "edge_id"}
SIDE_NAMES = [
    ("left", "right"),
    ("drug", "target"),
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("user", "item"),
    ("user_id", "item_id"),
    ("userid", "itemid"),
    ("userid", "movieid"),
    ("member", "bill"),
    ("buyer", "seller"),
    ("node1", "node2"),
    ("u", "v"),
]
COMMON_NAMES = {
    *SIGN_NAMES,
    *(name for pair in SIDE_NAMES for name in pair),
    *("gene", "voter", "effect", "action", "score", "time", "timestamp"),
}
_SIGN_HINT = re.compile("sign|vot|cast|rat|star|score|answer|choice|position|effect|action")
_BLANK = re.compile("(LEFT|RIGHT|SIGN)(_COLUMN)?|COLUMNS")
_TIME_NAME = re.compile(r"(.*[-_ ])?(date|time|timestamp|datetime|year)|.*_at")


class Roles(NamedTuple):
    """The columns of an edge list. A side may be joined from several, and a sign may be in two."""

    left: tuple[int, ...]
    right: tuple[int, ...]
    sign: tuple[int, ...] = ()

    @property
    def columns(self) -> list[int]:
        return [*self.left, *self.right, *self.sign]


class Header(NamedTuple):
    """The names of a table's columns, of which there may be none."""

    names: Sequence[str]
    width: int
    has_file: bool = False

    def name(self, column: int) -> str:
        if column == FILE_COLUMN:
            return "file_" if "file" in self.names else "file"
        return self.names[column] if column < len(self.names) else ""

    def is_time(self, column: int) -> bool:
        return _TIME_NAME.fullmatch(fold(self.name(column))) is not None

    def hints_at_sign(self, column: int) -> bool:
        return _SIGN_HINT.search(fold(self.name(column))) is not None

    def shown(self, column: int) -> str:
        """For a message."""
        return quoted(self.name(column)) if self.name(column) else f"column {column + 1}"

    def spelt(self, column: int) -> str:
        """For a flag: the name where that is safe, and otherwise the number."""
        name = self.name(column)
        is_safe = re.fullmatch(r"[^\W\d][\w .-]*", name) and self.find(name) == column
        return name if is_safe else str(column + 1)

    def spelt_roles(self, roles: Roles) -> str:
        """For --columns, with a blank for each role that has no column."""
        parts = [
            mark.join(map(self.spelt, role))
            or name.upper() + "_COLUMN" * (self.find(name) is not None)
            for mark, name, role in zip("++/", Roles._fields, roles, strict=True)
        ]
        return (str if all(roles) else Blank)(",".join(parts))

    def spelt_ranges(self, columns: Iterable[int]) -> str:
        """For --ignore-columns."""
        parts = []
        for _, pairs in groupby(enumerate(sorted(columns)), lambda pair: pair[1] - pair[0]):
            first, *rest = (column for _, column in pairs)
            is_alone = not rest and self.find(self.spelt(first)) == first
            parts.append(self.spelt(first) if is_alone else f"{first + 1}-{[first, *rest][-1] + 1}")
        return ",".join(parts)

    def titled(self, columns: Sequence[int]) -> str:
        """For the receipt."""
        return "+".join(self.name(at) or f"column {at + 1}" for at in columns)

    def described(self, roles: Roles) -> str:
        def each(column: int) -> str:
            if column == FILE_COLUMN:
                return "the name of the file"
            return f"{column + 1} ({self.name(column)})" if self.name(column) else f"{column + 1}"

        pairs = zip(Roles._fields, roles, strict=True)
        return ", ".join(
            f"{role} {' and '.join(map(each, columns))}" for role, columns in pairs if columns
        )

    def find(self, text: str) -> int | None:
        """The column with this name, or else with this number from 1."""
        if text in self.names:
            return self.names.index(text)
        for plain in (fold, as_words):
            if plain(text) in (names := [plain(name) for name in self.names]):
                return names.index(plain(text))
        if self.has_file and text == self.name(FILE_COLUMN):
            return FILE_COLUMN
        nested = [at for at, name in enumerate(self.names) if name.endswith(f".{text}")]
        if len(nested) == 1 and not is_whole(text):
            return nested[0]
        return int(text) - 1 if is_whole(text) and 1 <= int(text) <= self.width else None

    def need(self, text: str, flag: str) -> int:
        column = self.find(text)
        if column is None and _BLANK.fullmatch(text):
            raise InputError(f"{text} in {flag} is a blank. Put a column's name or number there.")
        if column is None:
            named = f"{listed(filter(None, self.names))}, or " if self.names else ""
            raise InputError(
                f"There is no column {quoted(text)}.{suggestion(text, self.names[:1000])} "
                f"{flag} takes {named}a number from 1 to {self.width}."
            )
        return column

    def picked_roles(self, picked: Sequence[str]) -> Roles:
        """The roles that --columns gives."""
        roles = Roles(*(self._split(text, mark) for text, mark in zip(picked, "++/", strict=False)))
        if len(roles.sign) > 2:
            raise InputError("The sign can be in two columns at most. Write it as YES/NO.")
        if roles.left == roles.right or len({*roles.sign} - {*roles.left, *roles.right}) < len(
            roles.sign
        ):
            raise InputError("--columns names one column twice. Give LEFT,RIGHT,SIGN.")
        return roles

    def picked_ranges(self, picked: Sequence[str]) -> set[int]:
        """The columns that --ignore-columns gives."""
        columns: set[int] = set()
        for text in picked:
            ends = re.fullmatch(r"(\d{1,9})\s*-\s*(\d{1,9})", text)
            if ends and self.find(text) is None:
                first, last = (
                    Header((), self.width).need(end, "--ignore-columns") for end in ends.groups()
                )
                columns.update(range(min(first, last), max(first, last) + 1))
            else:
                columns.add(self.need(text, "--ignore-columns"))
        return columns

    def _split(self, text: str, mark: str) -> tuple[int, ...]:
        parts = [text] if self.find(text) is not None else text.split(mark)
        return tuple(self.need(part.strip() or text, "--columns") for part in parts)


def told_apart(names: Sequence[str]) -> list[str]:
    """The second column that is called Q2 becomes Q2 (2)."""
    if len(taken := set(names)) == len(names):
        return list(names)
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[name] += 1
        while (own := f"{name} ({seen[name]})") in taken and seen[name] > 1:
            seen[name] += 1
        found.append(own if name and seen[name] > 1 else name)
    return found


def named_sign_columns(names: Sequence[str]) -> list[int]:
    """The columns whose names say that they hold the sign. One that is called `sign` wins."""
    folded = [fold(name) for name in names]
    wanted = ("sign",) if "sign" in folded else SIGN_NAMES
    return [column for column, name in enumerate(folded) if name in wanted]


def named_sides(
    names: Sequence[str], usable: list[int], sign: int | None
) -> tuple[int, int] | None:
    """The left and right columns, where their names say so."""
    folded = [fold(name) for name in names]
    first_two = [column for column in usable if column != sign][:2]
    # In drug,gene,sign,source the first three stand as they are, whatever follows them.
    displaced = (sign is not None and usable[2:3] != [sign]) or folded[0] in ROW_NUMBER_NAMES
    for left, right in SIDE_NAMES:
        if left in folded and right in folded:
            pair = folded.index(left), folded.index(right)
            if left != "left" and set(pair) == set(first_two):
                return first_two[0], first_two[1]
            return pair if left == "left" or displaced else None
    return None
