"""The user's word on how to read a file."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from sbc.common.units import truth
from sbc.errors import InputError, quoted
from sbc.graph.signs import SignRules

FORMATS = ("edges", "matrix", "networkx")
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DOUBLE_COLON = "::"


def _is_separator(mark: str) -> bool:
    return mark == DOUBLE_COLON or (len(mark) == 1 and mark.isascii() and mark not in '\0\n\r"')


@dataclass(frozen=True)
class ReadOptions(SignRules):
    """Each field is the flag of the same name. None leaves the matter to the reader."""

    columns: str | Sequence[str | int] | None = None
    header: bool | None = None
    comments: bool | None = None
    format: str | None = None
    separator: str | None = None
    encoding: str | None = None
    member: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle("header", truth)
        self._settle("comments", truth)
        if not isinstance(self.member, str | None):
            raise InputError(f"--member takes a name, not {quoted(self.member)}.")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format takes {'/'.join(FORMATS)}, not {quoted(self.format)}.")
        picked = self.picked_columns
        if self.columns is not None and not (2 <= len(picked) <= 3 and all(picked)):
            raise InputError(
                f"--columns takes LEFT,RIGHT,SIGN by name or number, not {quoted(self.columns)}."
            )
        if self.columns is not None and self.format == "matrix":
            raise InputError("--columns picks from a list of edges. Leave it out for a matrix.")
        mark = self.separator_mark
        if mark is not None and not _is_separator(mark):
            raise InputError(
                f"--separator takes one character, :: or {'/'.join(SEPARATORS)}, not {quoted(mark)}."
            )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"There is no encoding {quoted(self.encoding)}. Try utf-8, cp1252 or shift_jis."
                ) from None

    @property
    def picked_columns(self) -> list[str]:
        names = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        return [str(name).strip() for name in names] if isinstance(names, Sequence) else []

    @property
    def separator_mark(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, "\\t": "\t"}.get(str(self.separator).lower(), str(self.separator))
