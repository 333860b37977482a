"""Recognises publishers' files by their header. The layouts themselves are in known_layouts.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sbc.errors import InputError
from sbc.table.edges import Edges
from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import Header
from sbc.table.signs.rule import Rule
from sbc.table.signs.values import Values
from sbc.table.signs.words import as_words, is_value

_FEWEST_COLUMNS = 4  # so that a plain edge list never waits for the YAML parser


class KnownLayout(NamedTuple):
    title: str
    header: list[str]
    options: dict[str, Any]
    assumes: str
    neither: str = ""
    older_sign: Sequence[str] = ()
    """Two yes/no columns that give the sign where its own column is empty."""

    def under(self, flags: ReadOptions, header: Header) -> ReadOptions:
        """The layout's options, in which each of the user's flags overrides its part."""
        own = dict(self.options)
        if "ignore_columns" in own:
            own["ignore_columns"] = [n for n in own["ignore_columns"] if header.find(n) is not None]
        if flags.duplicates or flags.latest:
            own = _without(own, "duplicates", "latest")
        if flags.columns and (flags.has_rule or not self.gives_sign(flags, header)):
            own = _without(own, "positive", "negative")
        if "positive" in own:
            own["neutral"] = "drop"
            if flags.neutral in ("positive", "negative"):
                own[flags.neutral] += f",{self.neither}"
        return with_defaults(flags, own | {"header": True})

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
        return flags.format in (None, "edges") and flags.ignore_columns is None


def find_layout(names: Sequence[str], flags: ReadOptions) -> KnownLayout | None:
    if len(names) < _FEWEST_COLUMNS or flags.header is False or is_value(names[1]):
        return None
    folded = set(map(as_words, names))
    found = (layout for layout in _layouts() if folded.issuperset(map(as_words, layout.header)))
    return next((layout for layout in found if layout.fits(flags)), None)


def with_defaults(flags: ReadOptions, defaults: Mapping[str, Any]) -> ReadOptions:
    return replace(flags, **{k: v for k, v in defaults.items() if getattr(flags, k) is None})


def _without(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


@cache
def _layouts() -> list[KnownLayout]:
    from sbc.common.yaml_schema import parse_yaml

    return [KnownLayout(**entry) for entry in parse_yaml(Path(__file__).with_suffix(".yaml"))]
