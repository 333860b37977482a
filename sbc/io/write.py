"""Writes tables that the reader, pandas and spreadsheets all read back as it was."""

import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from sbc.common.atomic_files import check_writable, replacing
from sbc.common.plain_text import starts_like_a_formula
from sbc.errors import InputError
from sbc.graph.signed_graph import SignedGraph, adjacency_of

_NEEDS_QUOTES = {mark: re.compile(f'[{mark}\\r\\n"]|^[#%]') for mark in "\t,"}
_SIGNED_NUMBER = re.compile(r"[-+][\d.]+")
_BLOCK = 1 << 16
_OTHER_FORMATS = re.compile(r"\.(xlsx?|parquet|np[yz]|mtx|json|zip|tar|tgz|bz2|xz)(\.gz)?$")


def field(value: object, separator: str = "\t") -> str:
    text = str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES[separator].search(text) else text


def name_field(name: object, separator: str) -> str:
    """A space keeps a spreadsheet from running a name as a formula, and the reader drops it again."""
    text = str(name)
    if starts_like_a_formula(text) and not _SIGNED_NUMBER.fullmatch(text):
        return '" ' + text.replace('"', '""') + '"'
    return field(text, separator)


def check_edge_file(path: Path) -> None:
    check_writable(path)
    if _OTHER_FORMATS.search(path.name.lower()):
        raise InputError(
            f"Edges are written as text, which the name {path} would hide. "
            "End it in .tsv or .csv, with .gz to pack it."
        )


def write_edges(graph: SignedGraph, path: Path) -> None:
    """One row for each edge, with no header: left, right, and 1 or -1.

    A name that ends in .csv gets commas in place of tabs, and .gz after that is packed.
    """
    name = path.name.lower()
    separator = "," if name.endswith((".csv", ".csv.gz")) else "\t"
    left, right = (
        np.array([name_field(label, separator) + separator for label in labels], object)
        for labels in (graph.left_labels, graph.right_labels)
    )
    signs = np.array(["1\n", "-1\n"], object)
    owners, entries = adjacency_of(graph).owners(), adjacency_of(graph).entries
    with replacing(path) as raw, _packed(raw) if name.endswith(".gz") else nullcontext(raw) as file:
        for first in range(0, len(entries), _BLOCK):
            block = entries[first : first + _BLOCK]
            cells = (left[owners[first : first + _BLOCK]], right[block >> 1], signs[block & 1])
            file.write("".join(np.column_stack(cells).ravel()).encode(errors="backslashreplace"))


def _packed(file: BinaryIO) -> Any:
    import gzip

    return gzip.GzipFile("", "wb", 6, file, mtime=0)
