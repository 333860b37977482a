"""Picks the left, right and sign columns of an edge list."""

from sbc.errors import InputError, listed, plural, quoted, suggestion
from sbc.graph.column_names import (
    ROW_NUMBER_NAMES,
    UNNAMED,
    find_side_columns,
    find_sign_column,
    note_sides,
    note_sign,
    refuse_doubtful_side,
)
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import fold, is_sign_or_missing, is_value
from sbc.io.detect.sample import Row, column_of, is_whole

Columns = tuple[int, int, int | None]


def picked_columns(picked: list[str], names: list[str], width: int) -> Columns:
    """The columns of --columns: a name in the header, or else a number from 1."""
    folded = [fold(name) for name in names]
    found = []
    for text in picked:
        if text in names or fold(text) in folded:
            found.append(names.index(text) if text in names else folded.index(fold(text)))
        elif is_whole(text) and 1 <= int(text) <= width:
            found.append(int(text) - 1)
        else:
            named = f"{listed(filter(None, names))}, or " if names else ""
            raise InputError(
                f"There is no column {quoted(text)}.{suggestion(text, names)} "
                f"--columns takes {named}a number from 1 to {width}."
            )
    if len(set(found)) < len(found):
        raise InputError("--columns names one column twice. Give LEFT,RIGHT,SIGN.")
    return found[0], found[1], found[2] if len(found) > 2 else None


def find_columns(names: list[str], data: list[Row], width: int, log: ReadLog) -> Columns:
    usable = [
        column
        for column in range(width)
        if any(column_of(data, column)) or any(names[column : column + 1])
    ]
    sign = find_sign_column(names)
    while len(usable) > 2 and _holds_row_numbers(usable, names, sign, data):
        first = usable.pop(0)
        log.note("Skipped", "row numbers", f"Column {first + 1} holds row numbers: ignored.")
        if not names:
            break
    if sides := find_side_columns(names, usable, sign) if names else None:
        usable = [*sides, *(column for column in usable if column > max(sides))]
        note_sides(names[sides[0]], names[sides[1]], log)
    elif sign is not None and sign in usable[3:]:
        for column in usable[:2]:
            refuse_doubtful_side(names[column], column_of(data, column))
        note_sides(names[usable[0]], names[usable[1]], log)
    if sign is not None and (sides or len(usable) > 2):
        usable = [column for column in usable if column != sign]
        usable.insert(2, sign)
    if len(usable) < 2:
        raise InputError(
            f"Line {data[0].line} has one column: {quoted(data[0].fields[-1])}. An edge needs "
            "left, right and sign. If they are there, name the separator with --separator."
        )
    if spare := usable[3:]:
        log.facts["Ignored"] = plural(len(spare), "later column")
        if sign is None and len(names) > spare[-1]:
            note_sign(names[usable[2]], [names[column] for column in spare], log)
        elif sign is None:
            log.notes.append(f"Ignored the columns after column {usable[2] + 1}.")
    return usable[0], usable[1], usable[2] if len(usable) > 2 else None


def describe(columns: tuple[int | None, ...], names: list[str]) -> str:
    return ", ".join(
        f"{role} {column + 1}"
        + "".join(f" ({name})" for name in names[column : column + 1] if name)
        for role, column in zip(("left", "right", "sign"), columns, strict=True)
        if column is not None
    )


def _holds_row_numbers(
    usable: list[int], names: list[str], sign: int | None, data: list[Row]
) -> bool:
    texts = column_of(data, usable[0])
    numeric = all(map(is_whole, texts))
    if names:
        name = fold(names[usable[0]]) if usable[0] < len(names) else ""
        room_for_edge = len(usable) > 3 and sign != usable[2]
        distinct = 10 * len(set(texts)) > 4 * len(texts)
        if name in UNNAMED:
            return numeric or (room_for_edge and distinct)
        return name in ROW_NUMBER_NAMES and room_for_edge and distinct
    if not numeric or len(usable) < 4 or not _counts_rows([int(text) for text in texts]):
        return False
    third, fourth = (column_of(data, column) for column in usable[2:4])
    if all(map(is_sign_or_missing, third)):
        return False
    if all(map(is_sign_or_missing, fourth)) or not any(map(is_value, third)):
        return True
    raise InputError(
        f"Column {usable[0] + 1} counts the rows, so it may be row numbers or the left side. "
        "Choose with --columns 2,3,4 or --columns 1,2,3."
    )


def _counts_rows(numbers: list[int]) -> bool:
    """Whether they go up by one from 0 or 1. Joined files start again now and then."""
    restarts = [b for a, b in zip([-2, *numbers], numbers, strict=False) if b != a + 1]
    return set(restarts) <= {0, 1} and 4 * len(restarts) <= len(numbers)
