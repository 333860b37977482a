"""The binary form of a cached graph. docs/datasets.md describes its layout."""

import json
import struct
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from sbc.common.atomic_files import replacing
from sbc.common.read_log import ReadLog
from sbc.common.receipt import Receipt
from sbc.errors import SbcError
from sbc.graph.adjacency import Adjacency
from sbc.graph.build import GraphParts
from sbc.graph.signed_graph import SignedGraph, adjacency_of, parts_of, read_log_of
from sbc.table.labels import TextLabels

MAGIC, VERSION = b"SBCGRAPH", 1
# Magic, version, length of the JSON header, and a CRC-32 of all three and the header.
_PREFIX = struct.Struct("<8sIII")
_MOST_HEADER_BYTES = 1 << 24


class Damaged(Exception):
    pass


def too_new(path: Path) -> SbcError:
    return SbcError(f"{path} was written by a newer sbc. Upgrade, or set another SBC_CACHE.")


def write_graph(graph: SignedGraph, about: dict[str, Any], path: Path) -> None:
    lists = adjacency_of(graph)
    left, right = parts_of(graph).left.as_text(), parts_of(graph).right.as_text()
    arrays: list[Any] = [lists.starts, lists.entries, left.ends, right.ends]
    parts = [array.astype(array.dtype.newbyteorder("<"), copy=False).data for array in arrays]
    parts += [memoryview(left.text), memoryview(right.text)]
    header = {
        "about": about,
        "facts": read_log_of(graph).facts,
        "notes": read_log_of(graph).notes,
        "receipt": asdict(read_log_of(graph).receipt),
        "parts": [[part.nbytes, zlib.crc32(part)] for part in parts],
    }
    text = json.dumps(header).encode()
    with replacing(path) as file:
        file.write(_PREFIX.pack(MAGIC, VERSION, len(text), _header_crc(VERSION, text)) + text)
        file.writelines(parts)


def read_about(path: Path) -> dict[str, Any]:
    with open(path, "rb") as file:
        about: dict[str, Any] = _read_header(file, path)["about"]
    return about


def read_graph(path: Path) -> tuple[SignedGraph, dict[str, Any]]:
    with open(path, "rb") as file:
        header = _read_header(file, path)
        parts = [file.read(size) for size, _ in header["parts"]]
    if [[len(part), zlib.crc32(part)] for part in parts] != header["parts"]:
        raise Damaged
    starts, entries = (np.frombuffer(part, "<u4") for part in parts[:2])
    left, right = (TextLabels(parts[4 + at], np.frombuffer(parts[2 + at], "<u8")) for at in (0, 1))
    whole = GraphParts(Adjacency(starts, entries, len(right)), left, right)
    log = ReadLog(header["facts"], header["notes"], Receipt(**header.get("receipt", {})))
    return SignedGraph(whole, log), header["about"]


def _read_header(file: BinaryIO, path: Path) -> dict[str, Any]:
    magic, version, size, crc = _PREFIX.unpack(file.read(_PREFIX.size).ljust(_PREFIX.size))
    text = file.read(min(size, _MOST_HEADER_BYTES))
    # These first bytes and their CRC keep their form in every version, to tell newer from damaged.
    if magic != MAGIC or crc != _header_crc(version, text):
        raise Damaged
    if version != VERSION:
        raise too_new(path)
    header: dict[str, Any] = json.loads(text)
    return header


def _header_crc(version: int, text: bytes) -> int:
    return zlib.crc32(_PREFIX.pack(MAGIC, version, len(text), 0) + text)
