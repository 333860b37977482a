"""Recognises publishers' files mostly by their header. The layouts are in known_layouts.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sbc.errors import InputError
from sbc.table.column_names import Header
from sbc.table.edges import Edges
from sbc.table.options import DeclaredRule, ReadOptions
from sbc.table.signs.rule import Rule
from sbc.table.signs.values import Values
from sbc.table.signs.words import as_words, is_value, number_in
from sbc.table.table import Row

_COUNTED_ROWS = 20
_FEWEST_COLUMNS = 4  # so that a plain edge list never waits for the YAML parser


class KnownLayout(NamedTuple):
    title: str
    header: list[str]
    options: dict[str, Any]
    assumes: str
    neither: str = ""
    older_sign: Sequence[str] = ()
    """Two yes/no columns that give the sign where its own column is empty."""
    counts_all_but: float | None = None
    """It has no header. Its first column counts the cells of the row that are not this number."""

    def explained(self, flags: ReadOptions) -> str:
        overrides = flags.columns, flags.has_rule, flags.neutral, flags.duplicates, flags.latest
        assumed = "Your flags override a part of that layout." if any(overrides) else self.assumes
        return f"Read this as {self.title}. {assumed}"

    def describes(self, names: set[str], rows: list[Row]) -> bool:
        if self.counts_all_but is None:
            return names.issuperset(map(as_words, self.header))
        numbers = [list(map(number_in, row.fields)) for row in rows[:_COUNTED_ROWS] if row.fields]
        fitting = sum(own[0] == len(own) - 1 - own.count(self.counts_all_but) for own in numbers)
        return fitting >= 0.9 * len(numbers) and any(self.counts_all_but in n[1:] for n in numbers)

    def older_sign_columns(self, options: ReadOptions, header: Header) -> list[int]:
        found = [column for column in map(header.find, self.older_sign) if column is not None]
        return found if len(found) == 2 and self.gives_sign(options, header) else []

    def under(self, flags: ReadOptions, header: Header) -> ReadOptions:
        """The layout's options, in which each of the user's flags overrides its part."""
        own = dict(self.options)
        if "ignore_columns" in own:
            own["ignore_columns"] = [
                *(name for name in own["ignore_columns"] if header.find(name) is not None),
                "",
            ]
        if flags.duplicates or flags.latest:
            own = _without(own, "duplicates", "latest")
        if flags.columns and (flags.has_rule or not self.gives_sign(flags, header)):
            own = _without(own, "positive", "negative")
        if "positive" in own:
            own["neutral"] = "drop"
            if flags.neutral in ("positive", "negative"):
                own[flags.neutral] += f",{self.neither}"
        return with_defaults(flags, own | {"header": bool(self.header)})

    def refuse_unknown_values(self, edges: Edges, options: ReadOptions) -> None:
        """The layout's rules would drop them, though they may be votes that were written differently."""
        if edges.values is None or "positive" not in self.options:
            return
        values = Values(edges.values, edges.place, options)
        known = Rule(f"{self.options['positive']},{self.options['negative']},{self.neither},0")
        unknown = ~(
            known.matches(values.numbers, values.words)
            | values.empty
            | values.not_voting
            | values.left_out
        )
        if unknown.any():
            raise InputError(
                f"{values.first_of(unknown)} does not occur in {self.title}. Leave it out with "
                "--missing, or give your own --positive and --negative."
            )

    def gives_sign(self, flags: ReadOptions, header: Header) -> bool:
        """Whether the sign is still read from the layout's own column."""
        theirs, own = (
            header.picked_roles(options.picked_columns) for options in (flags, self._alone)
        )
        return theirs.sign == own.sign

    @property
    def _alone(self) -> ReadOptions:
        return ReadOptions(**self.options)

    def fits(self, flags: ReadOptions) -> bool:
        """A user who reads a matrix as a list, or a list as a matrix, knows of another layout."""
        if self._alone.format == "matrix":
            return flags.format in (None, "matrix") and not flags.columns
        return flags.format in (None, "edges") and not flags.is_for_matrix


def find_layout(rows: list[Row], flags: ReadOptions) -> KnownLayout | None:
    top = rows[0].fields
    has_header = len(top) >= _FEWEST_COLUMNS and not is_value(top[1])
    if flags.header not in (None, has_header) or not (has_header or len(top) > 2 * _FEWEST_COLUMNS):
        return None
    names = set(map(as_words, top)) if has_header else set()
    possible = (layout for layout in _layouts() if bool(layout.header) == has_header)
    return next(
        (each for each in possible if each.describes(names, rows) and each.fits(flags)), None
    )


def with_defaults(flags: ReadOptions, defaults: Mapping[str, Any]) -> ReadOptions:
    added = {name: value for name, value in defaults.items() if getattr(flags, name) is None}
    added |= {name: DeclaredRule(added[name]) for name in added.keys() & {"positive", "negative"}}
    return replace(flags, **added)


def _without(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


@cache
def _layouts() -> list[KnownLayout]:
    from sbc.common.yaml_schema import parse_yaml

    return [KnownLayout(**entry) for entry in parse_yaml(Path(__file__).with_suffix(".yaml"))]
