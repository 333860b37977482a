"""What the user has said about how to read a graph. Each field is the flag of the same name."""

import codecs
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar

from sbc.common.random_bits import MAX_SEED
from sbc.common.units import truth, whole_number
from sbc.errors import Blank, InputError, quoted, suggestion
from sbc.table.labels import tidy
from sbc.table.signs.rule import Rule

NEUTRAL = ("drop", "positive", "negative")
DUPLICATES = ("first", "last", "drop")
DECIMAL_MARKS = ("point", "comma")
FORMATS = ("edges", "matrix", "networkx", "sif")
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DOUBLE_COLON = "::"
DEFAULT_SIGN_SEED = 1
VALUES, COLUMNS, CHOICE, PATTERN = map(Blank, ("VALUES", "COLUMNS", "CHOICE", "PATTERN"))

Items = str | Sequence[Any] | None
"""A list, or its items with commas between them."""

Rules = TypeVar("Rules", bound="SignRules")


class DeclaredRule(str):
    """A rule that comes with a file's format or layout."""


@dataclass(frozen=True)
class SignRules:
    """The options for signs and repeats, which apply to edges from any source."""

    positive: str | None = None
    negative: str | None = None
    neutral: str | None = None
    duplicates: str | None = None
    unsigned: bool = False
    random_signs: float | None = None
    sign_seed: int | None = None
    missing: Items = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        self._check_choice("neutral", NEUTRAL)
        self._check_choice("duplicates", DUPLICATES)
        self._check_choice("decimal", DECIMAL_MARKS)
        for rule in (self.positive, self.negative):
            if rule is not None:
                Rule(rule)
        share = self.random_signs
        if share is not None and not (isinstance(share, numbers.Real) and 0 <= share <= 1):
            raise InputError(f"--random-signs takes a share from 0 to 1, not {quoted(share)}.")
        self._settle("random_signs", lambda name, value: float(value))
        self._settle("sign_seed", lambda name, value: whole_number(name, value, 0, MAX_SEED))
        self._settle("unsigned", truth)
        self._settle("missing", lambda name, value: _items_of(value))
        if VALUES in (*_items_of([self.positive, self.negative]), *self.missing_texts):
            raise InputError(f"{VALUES} is a blank. Put your own values in its place, such as 1,2.")

    def _check_choice(self, name: str, choices: tuple[str, ...]) -> None:
        if (value := getattr(self, name)) not in (None, *choices):
            raise InputError(f"--{name} takes {'/'.join(choices)}, not {quoted(value)}.")

    def _settle(self, name: str, plain: Callable[[str, Any], object]) -> None:
        """Check a field, and make it a plain Python value, since the cache stores these as JSON."""
        if (value := getattr(self, name)) is not None:
            object.__setattr__(self, name, plain(name, value))

    @property
    def has_rule(self) -> bool:
        return self.positive is not None or self.negative is not None

    @property
    def has_both_rules(self) -> bool:
        return self.positive is not None and self.negative is not None

    @property
    def is_declared(self) -> bool:
        """Whether the rules are those of a format or a known layout, and not the user's."""
        return isinstance(self.positive, DeclaredRule) and isinstance(self.negative, DeclaredRule)

    @property
    def ignores_signs(self) -> bool:
        return self.unsigned or self.random_signs is not None

    @property
    def value_rules(self) -> dict[str, Any]:
        """The options that turn a value into a sign."""
        names = ("positive", "negative", "neutral", "missing", "decimal")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    @property
    def missing_texts(self) -> list[str]:
        return list(self.missing or ())


def _items_of(value: object) -> list[str]:
    items = value.split(",") if isinstance(value, str) else value
    return [
        text
        for item in (items if isinstance(items, Iterable) else [items])
        if (text := tidy(str(item)))
    ]


def _ignored_columns(value: object) -> list[str]:
    """An empty item at the end says that all other columns are kept, however odd they look."""
    items = _items_of(value)
    given = value.split(",") if isinstance(value, str) else value
    return items + [""] * bool(items and isinstance(given, list) and given[-1] == "")


def _is_separator(mark: str) -> bool:
    return mark == DOUBLE_COLON or (len(mark) == 1 and mark.isascii() and mark not in '\0\n\r"')


@dataclass(frozen=True)
class ReadOptions(SignRules):
    """All options for reading a table. None leaves the matter to the reader."""

    columns: Items = None
    ignore_columns: Items = None
    where: Items = None
    latest: str | None = None
    header: bool | None = None
    header_rows: int | None = None
    comments: bool | None = None
    quotes: bool | None = None
    format: str | None = None
    separator: str | None = None
    encoding: str | None = None
    member: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("header", "comments", "quotes"):
            self._settle(name, truth)
        self._settle("header_rows", lambda name, value: whole_number(name, value, 1, 30))
        if self.header_rows:
            if self.header is False:
                raise InputError("--header-rows and --no-header disagree. Leave one out.")
            object.__setattr__(self, "header", True)
        if not isinstance(self.member, str | None):
            raise InputError(f"--member takes a name, not {quoted(self.member)}.")
        self._check_choice("format", FORMATS)
        self._settle("ignore_columns", lambda name, value: _ignored_columns(value))
        self._settle(
            "where",
            lambda name, value: _items_of([value] if isinstance(value, str) else value) or None,
        )
        self._settle("latest", lambda name, value: str(value))
        is_for_list = self.columns or self.format not in (None, "matrix")
        if self.ignore_columns is not None and is_for_list:
            raise InputError("--ignore-columns is for a matrix. In a list, pick with --columns.")
        picked = self.picked_columns
        if self.columns is not None and not (2 <= len(picked) <= 3 and all(picked)):
            raise InputError(
                f"--columns takes LEFT,RIGHT,SIGN by name or number, not {quoted(self.columns)}."
            )
        if self.columns is not None and self.format == "matrix":
            raise InputError(
                "--columns picks from a list of edges. Leave it out for a matrix, or use --ignore-columns."
            )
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
    def is_for_matrix(self) -> bool:
        return self.format == "matrix" or self.ignore_columns is not None

    @property
    def ignored(self) -> list[str]:
        return list(filter(None, self.ignore_columns or ()))

    @property
    def keeps_other_columns(self) -> bool:
        return self.ignore_columns is not None and not all(self.ignore_columns[-1:] or [""])

    @property
    def picked_columns(self) -> list[str]:
        names = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        return [str(name).strip() for name in names] if isinstance(names, Sequence) else []

    @property
    def separator_mark(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, "\\t": "\t"}.get(str(self.separator).lower(), str(self.separator))


def checked_options(kind: type[Rules], options: dict[str, Any]) -> Rules:
    known = [field.name for field in fields(kind)]
    for name in options.keys() - known:
        raise InputError(f"There is no option {quoted(name)}.{suggestion(name, known)}")
    return kind(**options)


def non_default_options(options: ReadOptions) -> dict[str, Any]:
    defaults = asdict(ReadOptions())
    values = asdict(options) | {"columns": ",".join(options.picked_columns) or None}
    return {name: value for name, value in values.items() if value is not defaults[name]}
