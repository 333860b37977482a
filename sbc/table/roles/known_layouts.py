"""Recognises publishers' files by their header. The layouts themselves are in known_layouts.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import Header
from sbc.table.signs.words import fold, is_value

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
    folded = set(map(fold, names))
    found = (layout for layout in _layouts() if folded.issuperset(map(fold, layout.header)))
    return next((layout for layout in found if layout.fits(flags)), None)


def with_defaults(flags: ReadOptions, defaults: Mapping[str, Any]) -> ReadOptions:
    return replace(flags, **{k: v for k, v in defaults.items() if getattr(flags, k) is None})


def _without(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


@cache
def _layouts() -> list[KnownLayout]:
    from sbc.common.yaml_schema import parse_yaml

    return [KnownLayout(**entry) for entry in parse_yaml(Path(__file__).with_suffix(".yaml"))]
