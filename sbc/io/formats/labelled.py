"""Values with labels, as Stata, SPSS and R keep them. A rule can match the label or the code."""

from collections import Counter
from collections.abc import Callable, Mapping
from math import isnan
from typing import Any

from sbc.table.column import Column
from sbc.table.labels import DECLARED_MISSING, TextLabels, tidy


def labelled(
    column: Column,
    labels: Mapping[Any, str],
    is_missing: Callable[[Any], bool] = lambda code: False,
) -> Column:
    """Each value shows as its label, with a mark if the file declares it missing."""
    plain = column.labels.as_text()
    codes, texts = plain.numbers(), plain.all()
    values = [text if isnan(code) else code for code, text in zip(codes, texts, strict=True)]
    if not labels and not any(map(is_missing, values)):
        return column
    words = [tidy(labels.get(value) or text) for value, text in zip(values, texts, strict=True)]
    times = Counter(words)  # two codes may have one label, and must stay apart
    shown = TextLabels.of(
        word + f" ({text})" * (times[word] > 1) + f" {DECLARED_MISSING}" * is_missing(value)
        for word, text, value in zip(words, texts, values, strict=True)
    )
    return Column(TextLabels(shown.text, shown.ends, codes), column.rows)
