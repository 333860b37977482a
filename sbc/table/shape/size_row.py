"""Some files start with their sizes, such as `145 1056 27083`. That row is checked, and skipped."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column import Column
from sbc.table.edges import check_limits
from sbc.table.labels import Mask, TextLabels
from sbc.table.signs.words import is_sign_or_no_edge, is_whole
from sbc.table.table import AnnouncedSizes, Body, Contents, Row, Table

_MOST_SIGN_TEXTS = 100


def announced(
    left: int | None, right: int | None, rows: int, line: int, log: ReadLog
) -> AnnouncedSizes:
    check_limits(left or 0, right or 0, rows, f"Line {line} announces")
    log.facts["Size row"] = f"line {line}"
    return AnnouncedSizes(left, right, rows, line)


def announced_in(row: Row, log: ReadLog) -> AnnouncedSizes | None:
    numbers = " ".join(row.fields).split()
    if len(numbers) != 3 or not all(map(is_whole, numbers)) or int(numbers[2]) < 2:
        return None
    left, right, rows = map(int, numbers)
    return announced(left, right, rows, row.line, log)


def read_edge_rows(table: Table, body: Body, columns: Sequence[int], log: ReadLog) -> Contents:
    """Read these columns without a size row, and check that all the announced rows are there."""
    if table.has_parts:
        return table.read(body, sorted(set(columns)), None, log)
    sizes, may_open_with_sizes = body.sizes, body.may_open_with_sizes and {0, 1} <= {*columns}
    contents = table.read(body, sorted({*columns, *[2] * may_open_with_sizes}), None, log)
    if may_open_with_sizes and _opens_with_sizes(contents, body.rows[0]):
        sizes = announced_in(body.rows[0], log) or AnnouncedSizes(None, None, 1, body.rows[0].line)
        log.notes.append(f"Line {sizes.line} is a size row, not an edge.")
        contents = _without_first_row(contents)
    if sizes and sizes.rows != contents.size:
        skip = "If it is only a part, skip its size row with --header." * may_open_with_sizes
        raise InputError(
            f"Line {sizes.line} announces {sizes.rows} edges, but {contents.size} follow. "
            f"Get the whole file again. {skip or 'Or mend or remove the size row.'}"
        )
    return contents


def ids_within(column: Column, lowest: int, highest: int) -> Mask:
    ids = column.labels.as_text().numbers()
    fitting: Mask = (ids >= lowest) & (ids <= highest) & (ids == np.floor(ids))
    return fitting


def _opens_with_sizes(contents: Contents, first: Row) -> bool:
    """It does if all ids fit the sizes, and the third number counts the rows or is not a sign."""
    left, right, rows = map(int, first.fields)
    counts_the_rest = rows == contents.size - 1
    others = _values_that_are_no_signs(contents.columns[2])
    alone_no_sign = rows > 1 and others == []
    if not (counts_the_rest or alone_no_sign):
        if others and _has_second_size_row(contents.columns[2], others, rows):
            raise InputError(
                f"Line {first.line} is a size row, and there is another at {contents.place(rows + 1)}. "
                "Remove the size rows from the joined files, or give their folder."
            )
        return False
    if all(
        ids_within(contents.columns[side], 0, size).all() for side, size in enumerate((left, right))
    ):
        return rows > 0
    if counts_the_rest and alone_no_sign:
        raise InputError(
            f"Line {first.line} looks like a size row, but not all ids fit its sizes "
            f"{left} and {right}. Skip it with --header, or keep it with --no-header."
        )
    return False


def _values_that_are_no_signs(values: Column) -> list[int] | None:
    """Of those below the first row. None if there are very many."""
    if len(values.labels) > _MOST_SIGN_TEXTS:
        return None
    texts = [*enumerate(values.labels.all())][int(values.rows[1:].all()) :]
    return [at for at, text in texts if not is_sign_or_no_edge(text)]


def _has_second_size_row(values: Column, no_signs: list[int], first: int) -> bool:
    if first + 1 >= len(values.rows) or values.rows[first + 1] not in no_signs:
        return False
    rows = values.rows[1:][np.isin(values.rows[1:], no_signs)]
    announced_rows = first + values.labels.as_text().numbers()[rows].sum()
    return bool(announced_rows == len(values.rows) - len(rows) - 1)


def _without_first_row(contents: Contents) -> Contents:
    place = contents.place
    columns = {at: _without_first(column) for at, column in contents.columns.items()}
    return replace(
        contents, columns=columns, size=contents.size - 1, place=lambda row: place(row + 1)
    )


def _without_first(column: Column) -> Column:
    labels, rows = column.labels.as_text(), column.rows[1:]
    if not rows.all():  # the first row's label is number 0, and others use it too
        return Column(labels, rows)
    first = int(labels.ends[1])
    rows -= 1  # in place, since there may be many millions
    return Column(TextLabels(labels.text[first:], labels.ends[1:] - np.uint64(first)), rows)
