"""The plain reading of a list of edges: its columns in their order, or by their usual names."""

from typing import NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed, plural, quoted
from sbc.table.column_names import (
    ROW_NUMBER_NAMES,
    UNNAMED,
    Header,
    Roles,
    named_sides,
    named_sign_columns,
)
from sbc.table.signs.words import fold, is_sign_or_no_edge, is_value, is_whole
from sbc.table.table import FILE_COLUMN, Body, Declared, texts_in


class PlainReading(NamedTuple):
    roles: Roles
    spare: list[int]
    named_signs: list[int]
    are_sides_named: bool


def plain_reading(body: Body, header: Header, declared: Declared, log: ReadLog) -> PlainReading:
    named = named_sign_columns(body.names) if declared.sign is None else [declared.sign]
    sign = named[0] if named else None
    usable = _usable_columns(body, sign, declared, log)
    by_name = declared.sides or (body.names and named_sides(body.names, usable, sign)) or None
    sides = by_name or [at for at in usable if at != sign or len(usable) == 2][:2]
    if len(sides) < 2:
        raise InputError(
            f"Line {body.rows[0].line} has one column: {quoted(body.rows[0].fields[-1])}. An edge "
            "needs left, right and sign. If they are there, name the separator with --separator."
        )
    in_order = [*named[:1], *sorted(usable, key=lambda at: at < max(sides))]
    roles = Roles((sides[0],), (sides[1],), tuple(at for at in in_order if at not in sides)[:1])
    spare = [at for at in usable if at not in roles.columns] + [FILE_COLUMN] * header.has_file
    return PlainReading(roles, spare, named, bool(by_name))


def note_choice(roles: Roles, plain: PlainReading, header: Header, log: ReadLog) -> None:
    (left,), (right,), sign = roles
    spare = sorted({*plain.spare, *plain.roles.columns} - {*roles.columns, FILE_COLUMN})
    if left > right or any(at < max(roles.columns) for at in spare):
        log.notes.append(
            f"Took the column {header.shown(left)} as left, and {header.shown(right)} as right."
            if header.names
            else f"Took the columns as {header.described(roles)}."
        )
    if spare:
        log.facts["Ignored"] = plural(len(spare), "column")
    if spare and sign and not plain.named_signs:
        if len(header.names) > spare[-1]:
            ignored = listed(map(header.name, spare))
            log.notes.append(
                f"Took the column {header.shown(sign[0])} as the sign, and ignored {ignored}."
            )
        elif spare[-1] > max(roles.columns):
            log.notes.append(f"Ignored the columns after column {max(roles.columns) + 1}.")


def _usable_columns(body: Body, sign: int | None, declared: Declared, log: ReadLog) -> list[int]:
    """Those that are not empty, and do not number the rows."""
    header = Header(body.names, body.width)
    usable = [at for at in range(body.width) if header.name(at) or any(texts_in(body.rows, at))]
    while len(usable) > 2 and not declared.sides and _holds_row_numbers(usable, header, sign, body):
        log.note(
            "Skipped", "row numbers", f"Column {usable.pop(0) + 1} holds row numbers: ignored."
        )
        if not body.names:
            break
    return usable


def _holds_row_numbers(usable: list[int], header: Header, sign: int | None, body: Body) -> bool:
    texts = texts_in(body.rows, usable[0])
    numeric = all(map(is_whole, texts))
    if header.names:
        name = fold(header.name(usable[0]))
        room_for_edge = len(usable) > 3 and sign != usable[2]
        distinct = 10 * len(set(texts)) > 4 * len(texts)
        if name in UNNAMED:
            return numeric or (room_for_edge and distinct)
        return name in ROW_NUMBER_NAMES and room_for_edge and distinct
    if not numeric or len(usable) < 4 or not _counts_rows([int(text) for text in texts]):
        return False
    third, fourth = (texts_in(body.rows, column) for column in usable[2:4])
    if all(map(is_sign_or_no_edge, third)):
        return False
    if all(map(is_sign_or_no_edge, fourth)) or not any(map(is_value, third)):
        return True
    raise InputError(
        f"Column {usable[0] + 1} counts the rows, so it may be row numbers or the left side. "
        "Choose with --columns 2,3,4 or --columns 1,2,3."
    )


def _counts_rows(numbers: list[int]) -> bool:
    """Whether they go up by one from 0 or 1. Joined files start again now and then."""
    restarts = [b for a, b in zip([-2, *numbers], numbers, strict=False) if b != a + 1]
    return set(restarts) <= {0, 1} and 4 * len(restarts) <= len(numbers)
