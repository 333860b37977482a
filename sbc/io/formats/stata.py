"""Stata's .dta files. A value with a label shows as its label, and a rule can match either."""

import io
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.frames import as_whole_numbers, column_of_series
from sbc.table.column import (
    Column,
)
from sbc.table.labels import TextLabels, tidy
from sbc.table.table import Table
from sbc.table.typed_tables import NamedColumns


def read(content: Content, log: ReadLog) -> Table:
    import pandas as pd

    # From memory, a size that the file only claims cannot make pandas set that much aside.
    stored = io.BytesIO(content.whole().read())
    reader: Any
    with warnings.catch_warnings(), pd.read_stata(stored, iterator=True) as reader:
        warnings.simplefilter("ignore")
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        # pandas has no public way to tell which set of labels a variable uses.
        labels = [sets.get(name, {}) for name in getattr(reader, "_lbllist", frame.columns)]

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [_column_of(frame.iloc[:most, at], labels[at]) for at in columns]

    return NamedColumns(list(frame.columns), len(frame), load)


def _column_of(series: Any, labels: Mapping[Any, str]) -> Column:
    column = column_of_series(as_whole_numbers(series.to_numpy()))
    if not labels:
        return column
    plain = column.labels.as_text()
    codes = plain.numbers()
    words = [tidy(labels.get(code) or text) for code, text in zip(codes, plain.all(), strict=True)]
    times = Counter(words)  # two codes may have one label, and must stay apart
    texts = TextLabels.of(
        word if times[word] == 1 else f"{word} ({code:g})"
        for word, code in zip(words, codes, strict=True)
    )
    return Column(TextLabels(texts.text, texts.ends, codes), column.rows)
