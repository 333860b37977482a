"""File -> SignedGraph, in stages: container, encoding, layout, rows, signs, graph."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any

from sbc._native import splitter
from sbc.errors import InputError, suggestion
from sbc.graph.build import Edges
from sbc.graph.read_log import ReadLog
from sbc.graph.signed_graph import SignedGraph, build_graph, checked_options
from sbc.io import archives, encodings, rows
from sbc.io.detect import find_layout
from sbc.io.detect.sample import SAMPLE_ROWS
from sbc.io.detect.separator import has_double_colons
from sbc.io.formats import dialects
from sbc.io.options import DOUBLE_COLON, ReadOptions

Input = str | os.PathLike[str] | IO[bytes]


def read(source: Input, **options: Any) -> SignedGraph:
    """Read a graph from a path, from "-" for standard input, or from a binary file object.

    The options are the reading flags: `columns`, `header`, `comments`, `format`, `separator`,
    `encoding`, `member`, `positive`, `negative`, `neutral`, `duplicates`, `unsigned`,
    `random_signs` and `sign_seed`. What was skipped or assumed is in the graph's `notes`.
    """
    return read_with(source, checked_options(ReadOptions, options))


def read_with(source: Input, options: ReadOptions) -> SignedGraph:
    log = ReadLog()
    with open_source(source) as file:
        try:
            return build_graph(read_edges(file, options, log), options, log)
        except InputError as error:
            raise InputError(f"{name_of(source)}: {error}") from None


def read_edges(file: IO[bytes], options: ReadOptions, log: ReadLog) -> Edges:
    chunks = archives.unpack(file, options.member, log)
    blocks = encodings.line_blocks(chunks, options.encoding, log)
    head = _head_of(blocks)
    mark = options.separator_mark
    if mark == DOUBLE_COLON or (mark is None and has_double_colons(head)):
        # The splitter cuts at single bytes.
        blocks = (block.replace(b"::", b"\t") for block in chain([head], blocks))
        head, options = next(blocks), replace(options, separator="tab")
        log.facts["Separator"] = DOUBLE_COLON
    layout = find_layout.find_layout(head, options, log)
    edges = rows.split_edges(head, blocks, layout, options, log)
    return dialects.finish(edges, layout, options, log)


def _head_of(blocks: Iterator[bytes]) -> bytes:
    """Enough blocks to show the layout, even below a long run of comments."""
    head = b""
    for block in blocks:
        head += block
        sampled = splitter.split_rows(head, "\n", True, SAMPLE_ROWS, 1)
        rows_seen = sum(not is_comment for *_, is_comment in sampled)
        if rows_seen == SAMPLE_ROWS or len(head) > encodings.MAX_LINE_BYTES // 4:
            break
    return head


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
        raise InputError(f"{source} is a folder. Give the file in it that has the edges.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot open {source}: {reason}. Check the path and rights.") from None
