"""Prints bicliques, whose camps are lists of names."""

import sys
from collections.abc import Sequence
from typing import Any

from sbc.cli.output import print_json
from sbc.cli.table_printer import print_table, shown
from sbc.io.write import field

Record = dict[str, Any]


def print_groups(records: Sequence[Record], as_json: bool, most_names: int | None = None) -> None:
    """On a terminal, a camp shows at most `most_names` names."""
    if as_json:
        for record in records:
            print_json(record)
    elif records and sys.stdout.isatty():
        print_table(list(records[0]), [cells_of(each, ", ", most_names) for each in records])
    elif records:
        print_table(list(records[0]), [cells_of(each, ",") for each in records])


def cells_of(record: Record, comma: str, most_names: int | None = None) -> list[object]:
    """A camp is a list with commas, quoted as a CSV row would be."""

    def cell_of(value: object) -> object:
        if not isinstance(value, tuple):
            return value if isinstance(value, float) else shown(value)
        names = comma.join(field(name, ",") for name in value[:most_names])
        hidden = len(value) - len(value[:most_names])
        return f"{names} and {hidden:,} more" if hidden else names

    return [*map(cell_of, record.values())]
