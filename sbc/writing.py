"""Writes tab-separated text that the reader, pandas and spreadsheets all read back as it was."""

import re
from pathlib import Path

import numpy as np

from sbc.files import replacing
from sbc.graph import SignedGraph

_NEEDS_QUOTES = re.compile(r'[\t\r\n"]|^[#%]')
_BLOCK = 1 << 16


def tsv_field(value: object) -> str:
    text = str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_edges(graph: SignedGraph, path: Path) -> None:
    """One row for each edge, with no header: left, right, and 1 or -1."""
    left, right = (
        np.array([tsv_field(label) + "\t" for label in labels], object)
        for labels in (graph.left_labels, graph.right_labels)
    )
    signs = np.array(["1\n", "-1\n"], object)
    owners, entries = graph._lists.owners(), graph._lists.entries
    with replacing(path) as file:
        for first in range(0, len(entries), _BLOCK):
            block = entries[first : first + _BLOCK]
            cells = (left[owners[first : first + _BLOCK]], right[block >> 1], signs[block & 1])
            file.write("".join(np.column_stack(cells).ravel()).encode(errors="backslashreplace"))
