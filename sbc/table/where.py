"""The conditions of --where, such as `congress>=110`. They are parsed, and never run as code."""

import re
from math import isnan
from typing import NamedTuple

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed, quoted, suggestion
from sbc.table.column_names import Header
from sbc.table.labels import Mask, TextLabels, tidy
from sbc.table.options import ReadOptions
from sbc.table.signs.numbers import number_in_flag, read_numbers
from sbc.table.signs.rule import COMPARISONS, with_plain_symbols
from sbc.table.signs.words import fold, is_missing
from sbc.table.table import Contents
from sbc.table.times import NO_RANK, ranks_of

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_CONDITION = re.compile(rf"(.+?)({'|'.join(COMPARISONS)})(?![<>=])(.*)", re.DOTALL)


class Condition(NamedTuple):
    text: str
    column: int
    symbol: str
    value: str


def parse_conditions(options: ReadOptions, header: Header) -> list[Condition]:
    conditions = []
    for text in options.where or ():
        match = _CONDITION.fullmatch(with_plain_symbols(text))
        if not match:
            raise InputError(
                f"{quoted(text)} is not a condition. --where takes a column, one of = != < <= > >= "
                "and a value, all in quotes: 'congress>=110'."
            )
        column, value = (
            re.sub(r"""^(['"])(.*)\1$""", r"\2", tidy(part)) for part in match.group(1, 3)
        )
        conditions.append(Condition(text, header.need(column, "--where"), match[2], value))
    return conditions


def rows_where(
    contents: Contents, conditions: list[Condition], options: ReadOptions, log: ReadLog
) -> Contents:
    if not conditions:
        return contents
    kept = np.ones(contents.size, bool)
    for condition in conditions:
        labels, rows = contents.columns[condition.column]
        met = _labels_that_meet(condition, contents, options)
        if condition.symbol == "!=" and met.all():
            log.notes.append(f"No row is left out by --where {quoted(condition.text)}.")
        kept &= met[rows]
        if not kept.any():
            texts = labels.as_text().pick(range(min(len(labels), 1000)))
            raise InputError(
                f"No row is left by --where {quoted(condition.text)}.{suggestion(condition.value, texts)} "
                f"That column holds {listed(texts)}."
            )
    share = f"{np.count_nonzero(kept):,} of {contents.size:,} rows"
    log.facts["Where"] = share
    gone = ~kept[contents.cells.rows] if contents.cells else ~kept
    log.receipt.leave_out("where", int(np.count_nonzero(gone)))
    return contents.take(kept)


def _spelt_like(texts: list[str], value: str) -> Mask:
    """A day stands for all its times, and true and false have no case."""
    if _DAY.fullmatch(value):
        return np.array([re.split("[ T]", text)[0] == value for text in texts], bool)
    if fold(value) in ("true", "false"):
        texts, value = list(map(fold, texts)), fold(value)
    return np.array([text == value for text in texts], bool)


def _tells_spellings_apart(texts: TextLabels, number: float) -> bool:
    """7.0 is the number 7, but 007 beside 7 is another name."""
    same = texts.pick(np.flatnonzero(texts.numbers() == number))
    return isnan(number) or len({text.partition(".")[0] for text in same}) > 1


def _labels_that_meet(condition: Condition, contents: Contents, options: ReadOptions) -> Mask:
    column, compare = contents.columns[condition.column], COMPARISONS[condition.symbol]
    texts, bound = column.labels.as_text(), number_in_flag(condition.value)
    if condition.symbol in ("=", "==", "!="):
        is_equal = _spelt_like(texts.all(), condition.value)
        is_text = isnan(bound) and not _DAY.fullmatch(condition.value)
        if (
            is_text
            or abs(bound) >= 2**53
            or (is_equal.any() and _tells_spellings_apart(texts, bound))
        ):
            met: Mask = compare(is_equal, True)
            return met
    if isnan(bound):  # a date, which is put in order together with the column's
        ranks = ranks_of(TextLabels.of([*texts.all(), condition.value]))
        if ranks[-1] == NO_RANK:
            raise InputError(
                f"--where {quoted(condition.text)} needs a number or a date such as 2024-02-01, "
                "in a column of the same kind. Compare words with = or !=, one --where for each."
            )
        places, bound = np.where(ranks == NO_RANK, np.nan, ranks)[:-1], float(ranks[-1])
    else:
        numbers = read_numbers(texts, options.decimal)
        places, other = numbers
        if other is not None and (compare(places, bound) != compare(other, bound)).any():
            raise InputError(numbers.doubt(texts))
    if condition.symbol not in ("=", "==", "!="):
        unplaced = np.isnan(places)
        unplaced[unplaced] = [not is_missing(text) for text in texts.pick(np.flatnonzero(unplaced))]
        if (row := column.first_row_with(unplaced)) is not None:
            raise InputError(
                f"--where {quoted(condition.text)} cannot place {quoted(column.text_at(row))} at "
                f"{contents.place(row)}. Check the column, and write a date as 2024-02-01."
            )
    return np.asarray(compare(places, bound))
