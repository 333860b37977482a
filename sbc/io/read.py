"""Reads a graph in three steps: get a table, decide what its columns mean, and ask if in doubt."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, prefixed, suggestion
from sbc.graph.signed_graph import SignedGraph, build_graph
from sbc.io.archives import Content
from sbc.io.formats import open_table
from sbc.table.options import ReadOptions, checked_options
from sbc.table.table import Table
from sbc.table.to_edges import edges_of

Input = str | os.PathLike[str] | IO[bytes]


def read(source: Input, **options: Any) -> SignedGraph:
    """Read a graph from a file, a folder of parts, "-" for standard input, or a binary file object.

    The options are the reading flags: `columns`, `ignore_columns`, `where`, `latest`, `header`,
    `comments`, `format`, `separator`, `encoding`, `member`, `positive`, `negative`, `neutral`,
    `missing`, `decimal`, `duplicates`, `unsigned`, `random_signs` and `sign_seed`. What was skipped
    or assumed is in the graph's `notes`.
    """
    return read_with(source, checked_options(ReadOptions, options))


def read_with(source: Input, options: ReadOptions) -> SignedGraph:
    is_folder = isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source)
    with nullcontext(Path(name_of(source))) if is_folder else open_source(source) as opened:
        try:
            return read_opened(opened, name_of(source), options)
        except InputError as error:
            raise prefixed(error, name_of(source)) from None


def read_opened(source: IO[bytes] | Path, name: str, options: ReadOptions) -> SignedGraph:
    """`source` is a file or a folder. A few formats are known by the file's `name` alone."""
    log = ReadLog()
    with ExitStack() as stack:
        if isinstance(source, Path):
            from sbc.io.folder import FolderTable

            table: Table = FolderTable(source, options, _table_in, stack, log)
        else:
            table = open_table(Content(source, name, options.member, stack, log), options, log)
        try:
            return build_graph(*edges_of(table, options, log), log)
        except Doubt as doubt:
            from sbc.io.ask import question_about

            raise question_about(doubt, table, options) from None


@contextmanager
def _table_in(path: Path, options: ReadOptions, log: ReadLog) -> Iterator[Table]:
    with open_source(path) as file, ExitStack() as stack:
        yield open_table(Content(file, path.name, None, stack, log), options, log)


def name_of(source: Input) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "input"))


def open_source(source: Input) -> AbstractContextManager[IO[bytes]]:
    if hasattr(source, "read"):
        return nullcontext(source)  # type: ignore[arg-type]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a path or a binary file, not {type(source).__name__}.")
    if source == "-":
        if sys.stdin is None:
            raise InputError("Standard input is closed. Give a file instead of -.")
        return nullcontext(sys.stdin.buffer)
    path = Path(source)
    try:
        return path.open("rb")
    except FileNotFoundError:
        beside = (entry.name for entry in path.parent.glob("*"))
        hint = suggestion(path.name, beside) or " Check the path."
        raise InputError(f"There is no file {source}.{hint}") from None
    except IsADirectoryError:
        raise InputError(f"{source} is a folder. Give a file.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot open {source}: {reason}. Check the path and rights.") from None
