"""SPSS's .sav and .zsav files, with their value labels and the values that they declare missing."""

import shutil
import tempfile
from collections.abc import Sequence
from typing import Any

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.frames import as_whole_numbers, column_of_series
from sbc.io.formats.labelled import labelled
from sbc.io.limits import check_cells
from sbc.table.column import Column
from sbc.table.table import Table
from sbc.table.typed_tables import NamedColumns


def read(content: Content, log: ReadLog) -> Table:
    import pyreadstat

    with tempfile.NamedTemporaryFile(suffix=".sav") as copy:  # older versions take only a path
        shutil.copyfileobj(content.whole(), copy)
        copy.flush()
        about = pyreadstat.read_sav(copy.name, metadataonly=True)[1]
        check_cells(about.number_rows or 0, about.number_columns, content.packed_size)
        frame, about = pyreadstat.read_sav(copy.name, user_missing=True)
    names = list(frame.columns)

    def column(name: str, most: int) -> Column:
        def is_missing(value: Any) -> bool:
            ranges = about.missing_ranges.get(name, ())
            alike = (r for r in ranges if isinstance(r["lo"], str) == isinstance(value, str))
            return any(each["lo"] <= value <= each["hi"] for each in alike)

        plain = column_of_series(as_whole_numbers(frame[name].iloc[:most]))
        return labelled(plain, about.variable_value_labels.get(name, {}), is_missing)

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [column(names[at], most) for at in columns]

    return NamedColumns(names, len(frame), load)
