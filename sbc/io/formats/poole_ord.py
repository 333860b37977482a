"""Poole's .ord files, with one member to a line and one character for each roll call.

They hold what Voteview's votes hold, so they become a table of that known layout.
"""

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, quoted
from sbc.io.archives import Content
from sbc.io.text.sample import Text
from sbc.table.column import (
    Column,
    column_of_objects,
    column_of_texts,
    with_text_labels,
)
from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_whole
from sbc.table.table import Declared, Table
from sbc.table.typed_tables import NamedColumns

_CONGRESS, _ICPSR, _DISTRICT, _NAME, _VOTES = (
    slice(3),
    slice(3, 8),
    slice(10, 12),
    slice(25, 36),
    slice(36, None),
)
_NOT_A_MEMBER = "0"


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    numbered = [
        (line, row.rstrip()) for line, row in enumerate(text.whole().split("\n"), 1) if row.strip()
    ]
    rolls: dict[str, int] = {}
    for line, row in numbered:
        votes = row[_VOTES]
        is_member = is_whole(row[_ICPSR].strip()) and votes.isascii() and votes.isdigit()
        if not is_member or rolls.setdefault(row[_CONGRESS], len(votes)) != len(votes):
            raise InputError(
                f"Line {line:,} does not have a code for each roll call from character 37 on: "
                f"{quoted(row)}. Get the file again, and keep each chamber in a file of its own."
            )
    lines, rows = zip(*numbered, strict=True)
    codes = np.frombuffer("".join(row[_VOTES] for row in rows).encode(), np.uint8) - ord("0")
    members = np.repeat(np.arange(len(rows)), [len(row[_VOTES]) for row in rows])
    numbers = np.concatenate([np.arange(len(row[_VOTES])) + 1 for row in rows])
    cells = len(codes)
    members, numbers, codes = (
        each[codes != int(_NOT_A_MEMBER)] for each in (members, numbers, codes)
    )
    # Senators have no district.
    chamber = "House" if any(row[_DISTRICT].strip(" 0") for row in rows) else "Senate"

    def field(part: slice) -> Column:
        return column_of_texts(row[part] for row in rows).take(members)

    columns = {
        "congress": field(_CONGRESS),
        "chamber": column_of_texts([chamber]).take(np.zeros_like(members)),
        "rollnumber": with_text_labels(column_of_objects(numbers, "roll calls")),
        "icpsr": field(_ICPSR),
        "cast_code": with_text_labels(column_of_objects(codes, "codes")),
        "name": field(_NAME),
    }
    return NamedColumns.of(
        columns,
        Declared(is_matrix=False, unit="cell"),
        lambda row: f"line {lines[members[row]]:,}",
        cells - len(codes),
    )
