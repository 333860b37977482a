"""Stata's .dta files. The values .a to .z are declared missing."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.frames import as_whole_numbers, column_of_series
from sbc.io.formats.labelled import labelled
from sbc.table.column import Column, column_of_texts, relabelled
from sbc.table.table import Table
from sbc.table.typed_tables import NamedColumns

_PLAIN_MISSING = 2_147_483_621  # its code in a set of labels, which .a to .z follow


def read(content: Content, log: ReadLog) -> Table:
    import pandas as pd

    # From memory, a size that the file only claims cannot make pandas set that much aside.
    stored = content.whole().read()
    reader: Any
    with warnings.catch_warnings(), pd.read_stata(io.BytesIO(stored), iterator=True) as reader:
        warnings.simplefilter("ignore")
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        # pandas has no public way to tell which set of labels a variable uses.
        labels = [sets.get(name, {}) for name in getattr(reader, "_lbllist", frame.columns)]
        marks = {}
        if with_gaps := list(frame.columns[frame.isna().any()]):
            how: Any = {
                "convert_categoricals": False,
                "convert_dates": False,
                "convert_missing": True,
            }
            marks = dict(pd.read_stata(io.BytesIO(stored), columns=with_gaps, **how).items())

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [_column_of(frame.iloc[:most, at], labels[at], marks) for at in columns]

    return NamedColumns(list(frame.columns), len(frame), load)


def _column_of(series: Any, labels: Mapping[Any, str], marks: Mapping[Any, Any]) -> Column:
    column = column_of_series(as_whole_numbers(series.to_numpy()))
    if len(gaps := np.flatnonzero(series.isna())):
        letters = column_of_texts(str(mark).rstrip(".") for mark in marks[series.name].iloc[gaps])
        rows = column.rows.copy()
        rows[gaps] = len(column.labels) + letters.rows
        column = relabelled(rows, [*column.labels.all(), *letters.labels.all()]).take(slice(None))
    by_letter = {
        f".{chr(ord('a') - 1 + code - _PLAIN_MISSING)}" if code > _PLAIN_MISSING else code: label
        for code, label in labels.items()
    }
    return labelled(column, by_letter, lambda value: bool(re.fullmatch(r"\.[a-z]", str(value))))
