"""Parses R's files with rdata, and turns their vectors into columns. No R code is run.

rdata's own conversion merges columns that share a name, fails on a function in a workspace, and
knows neither dates nor value labels. So only its parser is used.
"""

import io
import struct
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RObjectType, parse_data
from rdata.parser._xdr import ParserXDR

from sbc.io.archives import Content
from sbc.io.formats.frames import as_whole_numbers, column_of_series
from sbc.io.formats.labelled import labelled
from sbc.io.limits import check_cells
from sbc.io.text.encodings import decode
from sbc.table.column import Column, relabelled

_TWO_INTS = struct.Struct(">ii")
_PARSED_ONE_BY_ONE = 64
_SECONDS_IN = {"Date": 86400, "POSIXct": 1}


class _QuickParser(ParserXDR):  # type: ignore[misc]
    """rdata makes an object of each text in a vector. Here they are numbered as they come."""

    file: io.BytesIO

    def parse_int(self) -> int:
        return int(struct.unpack(">i", self.file.read(4))[0])

    def parse_R_object(self, references: Any = None, bytecode: Any = None, **more: Any) -> Any:
        start = self.file.tell()
        flags, size = _TWO_INTS.unpack(self.file.read(8).ljust(8))
        if (
            more.get("info_int")
            or flags & 0xFF != RObjectType.STR.value
            or size < _PARSED_ONE_BY_ONE
        ):
            self.file.seek(start)
            return super().parse_R_object(references, bytecode, **more)
        texts = self._texts(size)
        # rdata parses the rest, as the attributes of a vector of no texts.
        start = self.file.seek(-8, io.SEEK_CUR)
        self.file.write(_TWO_INTS.pack(flags, 0))
        self.file.seek(start)
        vector = super().parse_R_object(references, bytecode)
        vector.value = texts
        return vector

    def _texts(self, size: int) -> Column:
        read, numbers = self.file.read, dict[bytes, int]()
        lengths = (_TWO_INTS.unpack(read(8))[1] for _ in range(size))
        rows = (numbers.setdefault(read(max(length, 0)), len(numbers)) for length in lengths)
        return relabelled(np.fromiter(rows, np.uint32), map(decode, numbers))


def parsed(content: Content) -> Any:
    data, constructors = content.whole().read(), _bounded_sequences(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = 5 * data.startswith(b"RD")
        if data[start : start + 2] != b"X\n":
            return parse_data(data, altrep_constructor_dict=constructors).object
        view = memoryview(data)[start + 2 :]
        parser = _QuickParser(view, expand_altrep=True, altrep_constructor_dict=constructors)
        return parser.parse_all().object


def _bounded_sequences(content: Content) -> dict[bytes, Any]:
    """R stores 1:n as its ends alone, so a few bytes can ask for any length."""
    total = 0

    def bounded(state: Any, expand: Any) -> Any:
        nonlocal total
        total += int(state.value[0])
        check_cells(total, 1, content.packed_size)
        return expand(state)

    return {
        name: partial(bounded, expand=expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }


def kind_of(value: Any) -> str:
    return str(value.info.type.name)


def pairs_in(pairs: Any) -> Iterator[tuple[str, Any]]:
    """The named items of a pairlist, such as a workspace or the attributes of an object."""
    while pairs is not None and kind_of(pairs) == "LIST":
        tag = pairs.tag and (pairs.tag.referenced_object or pairs.tag)
        yield decode(tag.value.value) if tag else "", pairs.value[0]
        pairs = pairs.value[1]


def attributes_of(value: Any) -> dict[str, Any]:
    return dict(pairs_in(value.attributes))


def items_of(value: Any) -> list[tuple[str, Any]]:
    """Those of a list, with their names."""
    names = texts_of(attributes_of(value).get("names")) or map(str, range(1, len(value.value) + 1))
    return list(zip(names, value.value, strict=True))


def texts_of(vector: Any) -> list[str]:
    if vector is None or vector.value is None:
        return []
    labels, rows = _plain_column(vector)
    return labels.pick(rows)


def column_of(vector: Any) -> Column:
    about = attributes_of(vector)
    classes = texts_of(about.get("class"))
    if "integer64" in classes:  # whole numbers in the bits of doubles
        numbers = np.ascontiguousarray(vector.value, np.float64).view(np.int64)
        return _of_masked(np.ma.masked_equal(numbers, np.iinfo(np.int64).min))
    if unit := next(filter(None, map(_SECONDS_IN.get, classes)), None):
        return _dates(_plain_column(vector), unit)
    column = _plain_column(vector)
    if "levels" in about:
        levels = texts_of(about["levels"])
        return relabelled(column.rows, (t and levels[int(t) - 1] for t in column.labels.all()))
    named = about.get("labels") or about.get("value.labels")  # by haven, and by foreign
    names = texts_of(attributes_of(named).get("names")) if named else []
    labels = dict(zip(_values_of(named), names, strict=False))
    codes, ends = (_values_of(about.get(name)) for name in ("na_values", "na_range"))

    def is_missing(value: Any) -> bool:
        return value in codes or bool(
            ends and isinstance(value, float) and ends[0] <= value <= ends[1]
        )

    return labelled(column, labels, is_missing) if labels or codes or ends else column


def _values_of(vector: Any) -> list[Any]:
    is_numeric = vector is not None and kind_of(vector) in ("INT", "REAL")
    return np.asarray(vector.value, float).tolist() if is_numeric else texts_of(vector)


def _plain_column(vector: Any) -> Column:
    value = vector.value
    if isinstance(value, Column):
        return value
    if isinstance(value, list):
        # The items of a list are no single values, and so are shown as empty.
        texts = (decode(each.value or b"") if kind_of(each) == "CHAR" else "" for each in value)
        return relabelled(np.arange(len(value), dtype=np.uint32), texts)
    return (
        _of_masked(value)
        if np.ma.isMaskedArray(value)
        else column_of_series(as_whole_numbers(value))
    )


def _of_masked(values: Any) -> Column:
    column = column_of_series(np.ma.getdata(values))
    rows = np.where(np.ma.getmaskarray(values), np.uint32(len(column.labels)), column.rows)
    return relabelled(rows, [*column.labels.all(), ""]).take(slice(None))


def _dates(column: Column, seconds_in_unit: int) -> Column:
    seconds = column.labels.as_text().numbers() * seconds_in_unit
    known = np.isfinite(seconds)
    moments = (np.where(known, seconds, 0) * 1e6).round().astype("int64").astype("datetime64[us]")
    texts = np.datetime_as_string(moments, "D" if seconds_in_unit > 1 else "us")
    shown = (text.replace("T", " ").removesuffix(".000000") for text in np.where(known, texts, ""))
    return relabelled(column.rows, shown)
