"""Saves a command's rows in a file, whole and atomically, whatever the terminal shows of them."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sbc.cli.group_printer import cells_of
from sbc.cli.output import note
from sbc.common.atomic_files import check_writable, replacing
from sbc.errors import InputError
from sbc.io.write import name_field

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".jsonl": None}


def check_export(path: Path | None, graph: str) -> None:
    if path is None:
        return
    if path.suffix.lower() not in _SEPARATORS:
        raise InputError(f"--export needs a name that ends in {', '.join(_SEPARATORS)}.")
    check_writable(path)
    if path.exists() and Path(graph).exists() and path.samefile(graph):
        raise InputError(f"--export would replace the graph {path}. Give it another file.")


@contextmanager
def exporting(
    path: Path | None, header: Sequence[str]
) -> Iterator[Callable[[Sequence[Any]], object]]:
    """Gives a function that takes each row. The file appears only if the block ends well."""
    if path is None:
        yield lambda row: None
        return
    separator = _SEPARATORS[path.suffix.lower()]

    def line_of(row: Sequence[Any]) -> bytes:
        record = dict(zip(header, row, strict=True))
        if separator is None:
            return f"{json.dumps(record)}\n".encode()
        fields = (name_field(cell, separator) for cell in cells_of(record, ","))
        return f"{separator.join(fields)}\n".encode(errors="backslashreplace")

    try:
        with replacing(path) as file:
            if separator:
                file.write(line_of(header))
            yield lambda row: file.write(line_of(row))
    except BaseException:
        note(f"{path} was not written, since the rows are incomplete.", "warning")
        raise
