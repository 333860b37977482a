"""The distinct texts or objects of a column, kept compact until someone asks for them."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sbc._native import splitter

if TYPE_CHECKING:
    import pandas as pd

Indices = NDArray[np.uint32]
Mask = NDArray[np.bool_]

# What str.strip removes, and the invisible marks that text gains on its way through editors.
BLANKS = (
    " \t\n\r\v\f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u200b\u200e\u200f\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
)
# A format marks a cell with one of these.
DECLARED_MISSING, UNSAVED_FORMULA = "(declared missing)", "unsaved formula in cell"


def tidy(name: str) -> str:
    """A name as the reader keeps it."""
    return unicodedata.normalize("NFC", name.strip(BLANKS))


def is_null(label: object) -> bool:
    """Whether this is None, or one of the things that NumPy and pandas use in its place."""
    return not isinstance(label, str) and str(label).lower() in ("none", "nan", "nat", "<na>")


def series_of(labels: list[Any]) -> "pd.Series[Any]":
    """Left to itself, pandas would turn a mix of numbers into floats, and merge large ones."""
    import pandas as pd

    return pd.Series(labels, dtype=object if len(set(map(type, labels))) > 1 else None)


class Labels(ABC):
    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def pick(self, vertices: Iterable[int]) -> list[Any]:
        """The labels of some vertices, as Python objects."""

    @abstractmethod
    def select(self, vertices: Indices) -> "Labels":
        """The labels of a side that has only these vertices."""

    @abstractmethod
    def as_text(self) -> "TextLabels": ...

    @abstractmethod
    def blanks(self) -> Mask:
        """Which labels stand for no name at all."""

    def all(self) -> list[Any]:
        return self.pick(range(len(self)))


class TextLabels(Labels):
    """Names from a file: UTF-8 end to end, with name i at text[ends[i]:ends[i + 1]].

    In Stata, SPSS and R, a word such as "yes" may be the label of a number. Those numbers are the `codes`.
    """

    def __init__(
        self, text: bytes, ends: NDArray[np.uint64], codes: NDArray[np.float64] | None = None
    ) -> None:
        self.text, self.ends, self.codes = text, ends, codes

    @classmethod
    def of(cls, names: Iterable[str]) -> "TextLabels":
        encoded = [name.encode(errors="backslashreplace") for name in names]
        ends = np.cumsum([0, *map(len, encoded)], dtype=np.uint64)
        return cls(b"".join(encoded), ends)

    def __len__(self) -> int:
        return len(self.ends) - 1

    def raw(self, vertices: Iterable[int]) -> list[bytes]:
        chosen = np.fromiter(vertices, np.int64)
        spans = zip(self.ends[chosen].tolist(), self.ends[chosen + 1].tolist(), strict=True)
        return [self.text[begin:end] for begin, end in spans]

    def pick(self, vertices: Iterable[int]) -> list[str]:
        return [name.decode() for name in self.raw(vertices)]

    def select(self, vertices: Indices) -> "TextLabels":
        codes = None if self.codes is None else self.codes[vertices]
        return TextLabels(*splitter.select_names(self.text, self.ends, vertices), codes)

    def blanks(self) -> Mask:
        return np.equal(self.ends[1:], self.ends[:-1])

    def as_text(self) -> "TextLabels":
        return self

    def numbers(self) -> NDArray[np.float64]:
        """Each name as a number, or NaN."""
        if self.codes is not None:
            return self.codes.copy()
        return splitter.parse_numbers(self.text, self.ends)

    def hashes(self) -> NDArray[np.uint64]:
        return splitter.hash_names(self.text, self.ends)


class ObjectLabels(Labels):
    """Labels from Python: numbers in an array of their own type, or any hashable objects."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    @classmethod
    def of(cls, labels: Iterable[Hashable]) -> "ObjectLabels":
        return cls(np.fromiter(labels, object))

    def __len__(self) -> int:
        return len(self.values)

    def pick(self, vertices: Iterable[int]) -> list[Any]:
        return list(self.values[np.fromiter(vertices, np.int64)].tolist())

    def select(self, vertices: Indices) -> "ObjectLabels":
        return ObjectLabels(self.values[vertices])

    def blanks(self) -> Mask:
        if self.values.dtype.kind in "biu":
            return np.zeros(len(self), bool)
        return np.array([is_null(label) for label in self.all()], bool)

    def as_text(self) -> TextLabels:
        # As a Python float, the float32 0.7 would print as 0.699999988.
        is_float = self.values.dtype.kind == "f"
        return TextLabels.of(map(str, self.values if is_float else self.values.tolist()))
