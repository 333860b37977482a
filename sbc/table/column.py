"""A column, stored as its distinct values and a number for each row."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc._native import splitter
from sbc.errors import InputError
from sbc.table.labels import Indices, Labels, Mask, ObjectLabels, TextLabels, is_null, tidy

_MOST_LISTED = 1 << 25
_ZEROS = re.compile(r"^(\d+)\.0+$")


class Column(NamedTuple):
    labels: Labels
    rows: Indices
    """Row i holds labels[rows[i]]."""

    def take(self, rows: NDArray[Any] | slice) -> "Column":
        """A column of only these rows, with only the labels that they use."""
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            numbers, kept = self.rows.ravel(), rows.ravel().view(np.uint8)
        else:
            numbers, kept = np.ascontiguousarray(self.rows[rows]), None
        numbers, used = splitter.renumber(numbers, len(self.labels), kept)
        return Column(self.labels.select(used), numbers)

    def counts(self) -> NDArray[np.intp]:
        """How many rows hold each label."""
        # In blocks, since NumPy would first copy all the rows to wider numbers.
        block, counts = max(1 << 16, 4 * len(self.labels)), np.zeros(len(self.labels), np.intp)
        for first in range(0, len(self.rows), block):
            counts += np.bincount(self.rows[first : first + block], minlength=len(counts))
        return counts

    def first_row_with(self, labels: Mask) -> int | None:
        found = labels[self.rows] if labels.any() else labels
        return int(found.argmax()) if found.any() else None

    def text_at(self, row: int) -> str:
        return str(self.labels.pick([self.rows[row]])[0])


def column_of_texts(texts: Iterable[str]) -> Column:
    numbers: dict[str, int] = {}
    rows = np.fromiter((numbers.setdefault(text, len(numbers)) for text in texts), np.uint32)
    return with_text_labels(Column(ObjectLabels.of(numbers), rows))


def constant_column(text: str, size: int) -> Column:
    return Column(TextLabels.of([text]), np.zeros(size, np.uint32))


def column_of_objects(items: Any, name: str) -> Column:
    """Number the distinct items. The numbers are ours, so no input can point outside an array."""
    if isinstance(items, str | bytes | set | frozenset | Mapping) or getattr(items, "ndim", 1) != 1:
        raise InputError(f"{name} must be a flat sequence with one item for each edge.")
    dtype = getattr(items, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf" and not np.ma.is_masked(items):
        distinct, rows = np.unique(np.asarray(items), return_inverse=True)
        return Column(ObjectLabels(distinct), rows.astype(np.uint32))
    numbers: dict[Hashable, int] = {}
    try:
        plain = items.tolist() if hasattr(items, "tolist") else items
        found = np.fromiter((numbers.setdefault(item, len(numbers)) for item in plain), np.uint32)
    except TypeError as error:
        raise InputError(f"{name} must be a sequence of hashable items: {error}.") from None
    return Column(ObjectLabels.of(numbers), found)


def with_text_labels(column: Column) -> Column:
    """Names from a file are text, whatever their type was there. Those that then are equal merge."""
    assert isinstance(column.labels, ObjectLabels)
    values = column.labels.values
    if values.dtype.kind in "iu":
        return Column(column.labels.as_text(), column.rows)
    return relabelled(column.rows, map(_text_of, values))


def relabelled(rows: Indices, texts: Iterable[str]) -> Column:
    """A column whose label i is the i-th text. Equal texts become one label."""
    numbers: dict[str, int] = {}
    merged = np.fromiter((numbers.setdefault(text, len(numbers)) for text in texts), np.uint32)
    return Column(TextLabels.of(numbers), rows if len(numbers) == len(merged) else merged[rows])


def without_decimal_zeros(column: Column) -> Column:
    """Makes one name of 14226.0 and 14226."""
    if not isinstance(column.labels, TextLabels) or b".0" not in column.labels.text:
        return column
    return relabelled(column.rows, (_ZEROS.sub(r"\1", text) for text in column.labels.all()))


def stacked(columns: Sequence[Column]) -> Column:
    """The rows of all these columns, one below the other."""
    firsts = np.cumsum([0, *(len(column.labels) for column in columns)], dtype=np.uint32)
    rows = [column.rows + first for column, first in zip(columns, firsts, strict=False)]
    texts = (text for column in columns for text in column.labels.as_text().all())
    return relabelled(np.concatenate(rows), texts)


def stacked_values(columns: Sequence[Column]) -> Column:
    """Like `stacked`, but a labelled value keeps its code, which may differ from column to column."""
    texts = [column.labels.as_text() for column in columns]
    if all(each.codes is None for each in texts):
        return stacked(columns)
    numbers: dict[tuple[str, str], int] = {}
    rows = []
    for column, each in zip(columns, texts, strict=True):
        keys = zip(each.all(), map(str, each.numbers()), strict=True)
        merged = np.fromiter((numbers.setdefault(key, len(numbers)) for key in keys), np.uint32)
        rows.append(merged[column.rows])
    words, codes = TextLabels.of(word for word, _ in numbers), [code for _, code in numbers]
    return Column(TextLabels(words.text, words.ends, np.array(codes, float)), np.concatenate(rows))


def joined(columns: Sequence[Column]) -> Column:
    """One name, such as 70+Senate+12, for each combination. It is blank if any of its parts is."""
    if len(columns) == 1:
        return columns[0]
    rows, labels = combinations_of(columns)
    combinations = zip(*map(_parts_of, columns, labels), strict=True)
    return Column(
        TextLabels.of("+".join(parts) if all(parts) else "" for parts in combinations), rows
    )


def combinations_of(columns: Sequence[Column]) -> tuple[Indices, list[Indices]]:
    """Numbers the combinations that occur. Returns each row's, and each one's label in each column."""
    sizes = [max(len(column.labels), 1) for column in columns]
    if prod(sizes) >= 2**63:
        rows, labels = combinations_of(columns[:2])
        rows, (pairs, *others) = combinations_of(
            [Column(ObjectLabels(labels[0]), rows), *columns[2:]]
        )
        return rows, [labels[0][pairs], labels[1][pairs], *others]
    is_listed = prod(sizes) <= _MOST_LISTED
    keys: NDArray[Any] = columns[0].rows.astype(np.uint32 if is_listed else np.int64)
    for column, size in zip(columns[1:], sizes[1:], strict=True):
        keys *= size
        keys += column.rows
    if is_listed:
        keys, distinct = splitter.renumber(keys, prod(sizes))
    else:
        distinct, keys = np.unique(keys, return_inverse=True)
    labels = [each.astype(np.uint32) for each in np.unravel_index(distinct, sizes)]
    return keys.astype(np.uint32, copy=False), labels


def _parts_of(column: Column, labels: Indices) -> list[str]:
    """A part that holds a + is quoted, so that no two combinations get the same name."""
    texts = [repr(text) if "+" in text else text for text in column.labels.as_text().all()]
    for blank in np.flatnonzero(column.labels.blanks()):
        texts[blank] = ""
    return [texts[label] for label in labels.tolist()]


def _text_of(value: object) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    return "" if is_null(value) else tidy(str(value))
