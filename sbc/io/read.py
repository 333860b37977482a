"""Reads a graph. A file passes once through bytes, table, roles, signs, edges and graph."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from sbc.common.read_log import ReadLog
from sbc.common.run_control import Progress
from sbc.errors import InputError, prefixed, suggestion
from sbc.graph.signed_graph import SignedGraph, graph_of_table
from sbc.io.archives import Content
from sbc.io.formats import open_table
from sbc.io.members import parts_in
from sbc.table.options import ReadOptions, checked_options
from sbc.table.table import Table

Input = str | os.PathLike[str] | IO[bytes]


def read(source: Input, **options: Any) -> SignedGraph:
    """Read a graph from a file, a folder of parts, "-" for standard input, or a binary file object.

    The options are the reading flags: `columns`, `ignore_columns`, `where`, `latest`, `header`,
    `header_rows`, `comments`, `quotes`, `format`, `separator`, `encoding`, `member`,
    `positive`, `negative`, `neutral`, `missing`, `decimal`, `duplicates`, `unsigned`, `random_signs`
    and `sign_seed`. The graph's `receipt` and `notes` say how the file was read.
    """
    return read_with(source, checked_options(ReadOptions, options))


def read_with(
    source: Input, options: ReadOptions, progress: Progress = lambda done: None
) -> SignedGraph:
    is_path = isinstance(source, str | os.PathLike) and source != "-"
    name = name_of(source)
    with (
        nullcontext(Path(name))
        if is_path and os.path.isdir(name)
        else open_source(source) as opened
    ):
        size = os.path.getsize(name) if is_path else 0
        try:
            return read_opened(opened, name, options, progress, size)
        except InputError as error:
            raise prefixed(error, name) from None


def read_opened(
    source: IO[bytes] | Path,
    name: str,
    options: ReadOptions,
    progress: Progress = lambda done: None,
    size: int = 0,
) -> SignedGraph:
    """`source` is a file or a folder. A few formats are known by the file's `name` alone."""
    log = ReadLog()
    with ExitStack() as stack:
        if isinstance(source, Path):
            names = parts_in(source, options.member, log)
            files = {name: partial(open_source, source / name) for name in names}
            return graph_of_table(_joined(files, options, log, progress), options, log)
        on_read = lambda done: progress(done / size if size else 1)  # noqa: E731
        content = Content(source, name, options.member, stack, log, on_read)
        if content.parts:
            return graph_of_table(_joined(content.parts, options, log, progress), options, log)
        return graph_of_table(open_table(content, options, log), options, log)


def _joined(
    files: Mapping[str, Callable[[], AbstractContextManager[IO[bytes]]]],
    options: ReadOptions,
    log: ReadLog,
    progress: Progress,
) -> Table:
    from sbc.io.folder import FolderTable

    options, places = replace(options, member=None), {name: at for at, name in enumerate(files)}

    @contextmanager
    def open_part(name: str, log: ReadLog) -> Iterator[Table]:
        progress(places[name] / len(places))
        with files[name]() as file, ExitStack() as stack:
            yield open_table(Content(file, name, None, stack, log), options, log)

    return FolderTable(list(files), open_part, options, log)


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
