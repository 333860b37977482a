"""JSON: a list of records, JSON Lines, a list of rows, a list for each column, or nodes and links."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.nested_records import (
    entries_of,
    flattened,
    has_votes,
    is_list_of,
    path_of_votes,
    rows_of,
    text_of,
)
from sbc.io.formats.networks import table_of_network
from sbc.io.formats.record_table import RecordTable
from sbc.io.limits import check_cells
from sbc.io.text.sample import Text, decoded
from sbc.table.column import Column, column_of_texts
from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_whole
from sbc.table.table import Table
from sbc.table.typed_tables import Grid

_SHAPES = 'Give a list of records, such as [{"voter": "Ada", "motion": "parks", "vote": 1}].'
_FIRST_RECORDS = 5000
# Numbers keep their spelling, so that no long id is rounded.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
_VALUE_START = re.compile(r"[^\s\ufeff]")


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    is_by_line = re.match(rb"(\xef\xbb\xbf)?\s*\{[^\n]*\}\s*\n\{", text.head)
    values = _values_in(
        map(decoded, chain([text.head], text.rest)) if is_by_line else [text.whole()]
    )
    first = list(islice(values, _FIRST_RECORDS))
    found = first[0] if len(first) == 1 else first
    if isinstance(found, dict):
        links = found.get("links", found.get("edges"))
        if is_list_of(dict, found.get("nodes")) and is_list_of(dict, links) and not content.member:
            return _network(found, links, content, log)
        found = _rows_in(found, content)
    if is_list_of(list, found):
        return _grid([*found, *values], content)
    if not is_list_of(dict, found):
        raise InputError(f"This JSON holds no table. {_SHAPES}")
    path = path_of_votes(found[:_FIRST_RECORDS], options)
    inner = [each for record in found for each in entries_of(record, path)] if path else []
    if path and (deeper := path_of_votes(inner[:_FIRST_RECORDS], options)) is not None:
        # Bills hold roll calls, which hold votes.
        values = chain.from_iterable(map(partial(entries_of, path=path), values))
        found, path = inner, deeper
    rows = [row for record in found for row in rows_of(record, path)]
    rest = (row for record in values for row in rows_of(record, path))
    return RecordTable(rows, rest, options, content, "record" if path is None else "vote")


def _values_in(blocks: Iterable[str]) -> Iterator[Any]:
    """A value that does not end in its block waits for the next."""
    waiting, lines = "", 0
    for block in chain(blocks, [None]):
        text, at = waiting + (block or ""), 0
        try:
            while match := _VALUE_START.search(text, at):
                value, at = _DECODER.raw_decode(text, match.start())
                yield value
        except json.JSONDecodeError as error:
            if block is None or text[error.pos :].strip():
                raise InputError(
                    f"The JSON is broken or cut short at line {lines + error.lineno:,}: "
                    f"{error.msg}. Get the file again."
                ) from None
        waiting, lines = text[at:], lines + text.count("\n", 0, at)


def _rows_in(top: dict[str, Any], content: Content) -> Any:
    """An object may hold a list for each column, as R and pandas write it, or its records under a key."""
    if is_list_of(str, top.get("columns")) and is_list_of(list, top.get("data")):
        records = [dict(zip(top["columns"], row, strict=True)) for row in top["data"]]
        index = list(map(text_of, top.get("index", ())))
        if all(map(is_whole, index)) and len(set(index)) == len(index):
            return records
        pairs = zip(index, records, strict=True)
        if all(map(is_whole, index)):  # these may be ids, or the numbers of joined frames
            return [record | {"index": record.get("index", name)} for name, record in pairs]
        return [{"": name} | record for name, record in pairs]
    lists = dict(_lists_in(top))
    if has_votes(top) and not content.member:
        return [top]
    if lists:
        return lists[content.pick(list(lists), "a list")]
    columns = list(top.values())
    if is_list_of(list, columns) and len(set(map(len, columns))) == 1:
        return [dict(zip(top, row, strict=True)) for row in zip(*columns, strict=True)]
    if (
        is_list_of(dict, columns)
        and all(list(each) == list(columns[0]) for each in columns)
        and all(map(is_whole, columns[0]))
    ):
        return [{name: column[row] for name, column in top.items()} for row in columns[0]]
    return None


def _lists_in(top: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in top.items():
        if isinstance(value, dict) and key != "schema":
            yield from _lists_in(value, f"{prefix}{key}.")
        elif is_list_of(dict, value) or is_list_of(list, value):
            yield prefix + key, value


def _network(top: dict[str, Any], links: Any, content: Content, log: ReadLog) -> Table:
    """D3 names a node by its place in the list, unless it has an id."""
    nodes = {node.get("id", str(at)): node for at, node in enumerate(top["nodes"])}
    triples = [(link.pop("source"), link.pop("target"), flattened(link)) for link in links]
    return table_of_network(nodes, triples, bool(top.get("directed")), content.packed_size, log)


def _grid(rows: list[list[Any]], content: Content) -> Table:
    width = max(map(len, rows))
    check_cells(len(rows), width, content.packed_size)
    labels, cells = column_of_texts(
        text_of(cell) for row in rows for cell in row + [None] * (width - len(row))
    )
    return Grid(Column(labels, cells.reshape(len(rows), width)), np.arange(len(rows)) + 1)
