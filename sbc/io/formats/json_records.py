"""JSON: a list of records, JSON Lines, a list of rows, a list for each column, or nodes and links."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.networks import table_of_network
from sbc.io.limits import check_cells
from sbc.io.text.sample import Text
from sbc.table.column import (
    Column,
    column_of_texts,
)
from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_whole
from sbc.table.table import Table
from sbc.table.typed_tables import Grid, NamedColumns

_SHAPES = 'Give a list of records, such as [{"voter": "Ada", "motion": "parks", "vote": 1}].'


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    values = list(_values_in(text.whole()))
    found = values[0] if len(values) == 1 else values
    if isinstance(found, dict):
        links = found.get("links", found.get("edges"))
        if (
            _is_list_of(dict, found.get("nodes"))
            and _is_list_of(dict, links)
            and not content.member
        ):
            return _network(found, links, content, log)
        found = _rows_in(found, content)
    if _is_list_of(list, found):
        return _grid(found, content)
    if not _is_list_of(dict, found):
        raise InputError(f"This JSON holds no table. {_SHAPES}")
    records = [dict(_flattened(record)) for record in found]
    names = list(dict.fromkeys(name for record in records for name in record))
    check_cells(len(records), len(names), content.packed_size)

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [
            column_of_texts(record.get(names[at], "") for record in records[:most])
            for at in columns
        ]

    return NamedColumns(names, len(records), load, place=lambda row: f"record {row + 1:,}")


def _values_in(text: str) -> Iterator[Any]:
    """Numbers keep their spelling, so that no long id is rounded."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    start, at = re.compile(r"[^\s\ufeff]"), 0
    while match := start.search(text, at):
        value, at = decoder.raw_decode(text, match.start())
        yield value


def _rows_in(top: dict[str, Any], content: Content) -> Any:
    """An object may hold a list for each column, as R and pandas write it, or its records under a key."""
    if _is_list_of(str, top.get("columns")) and _is_list_of(list, top.get("data")):
        return [dict(zip(top["columns"], row, strict=True)) for row in top["data"]]
    if lists := dict(_lists_in(top)):
        return lists[content.pick(list(lists), "a list")]
    columns = list(top.values())
    if _is_list_of(list, columns) and len(set(map(len, columns))) == 1:
        return [dict(zip(top, row, strict=True)) for row in zip(*columns, strict=True)]
    if (
        _is_list_of(dict, columns)
        and all(list(each) == list(columns[0]) for each in columns)
        and all(map(is_whole, columns[0]))
    ):
        return [{name: column[row] for name, column in top.items()} for row in columns[0]]
    return None


def _lists_in(top: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in top.items():
        if isinstance(value, dict) and key != "schema":
            yield from _lists_in(value, f"{prefix}{key}.")
        elif _is_list_of(dict, value) or _is_list_of(list, value):
            yield prefix + key, value


def _network(top: dict[str, Any], links: Any, content: Content, log: ReadLog) -> Table:
    """D3 names a node by its place in the list, unless it has an id."""
    nodes = {node.get("id", str(at)): node for at, node in enumerate(top["nodes"])}
    triples = [(link.pop("source"), link.pop("target"), dict(_flattened(link))) for link in links]
    return table_of_network(nodes, triples, bool(top.get("directed")), content.packed_size, log)


def _grid(rows: list[list[Any]], content: Content) -> Table:
    width = max(map(len, rows))
    check_cells(len(rows), width, content.packed_size)
    labels, cells = column_of_texts(
        _text_of(cell) for row in rows for cell in row + [None] * (width - len(row))
    )
    return Grid(Column(labels, cells.reshape(len(rows), width)), np.arange(len(rows)) + 1)


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _text_of(value)


def _text_of(value: Any) -> str:
    if isinstance(value, list):
        return "|".join(map(_text_of, value))
    return "" if value is None else str(value)


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, kind) for each in value)
