"""Cytoscape's SIF, with rows of a source, a relation and any number of targets."""

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, quoted
from sbc.io.archives import Content
from sbc.io.formats.networks import table_of_edges
from sbc.io.text.sample import Text
from sbc.table.column import (
    column_of_texts,
)
from sbc.table.options import ReadOptions
from sbc.table.table import NoRows, Table


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    whole = text.whole()
    separator = "\t" if "\t" in whole else None  # names may hold spaces only if there are tabs
    edges, lines = [], []
    for line, row in enumerate(whole.split("\n"), 1):
        fields = [field for field in map(str.strip, row.split(separator)) if field]
        if row.startswith("#") and options.comments:
            continue
        if len(fields) == 2:
            raise InputError(
                f"Line {line:,} has no target: {quoted(row)}. Write source, relation and target."
            )
        edges += [(fields[0], target, fields[1]) for target in fields[2:]]
        lines += [line] * len(fields[2:])
    if not edges:
        raise NoRows("The SIF file has no edges. Give one that has.")
    source, target, relation = map(column_of_texts, zip(*edges, strict=True))
    return table_of_edges(
        source, target, {"relation": relation}, lambda row: f"line {lines[row]:,}"
    )
