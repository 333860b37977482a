"""Decides whether a file is the dataset that it is meant to be."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from sbc.common.read_log import ReadLog
from sbc.datasets.registry import Dataset, Source
from sbc.errors import InputError
from sbc.graph.signed_graph import SignedGraph
from sbc.io import archives
from sbc.io.read import read_opened
from sbc.table.options import ReadOptions


def file_checksum(path: Path) -> str:
    with open(path, "rb") as file:
        return _checksum(iter(lambda: file.read(archives.CHUNK), b""))


def verify_checksum(dataset: Dataset, path: Path, checksum: str, sources: list[Source]) -> bool:
    """Whether a known checksum vouches for a file from one of these sources.

    A file that none vouches for is refused, unless one of the sources has no checksum.
    """
    known = {source.sha256 for source in dataset.sources} | {dataset.content_sha256}
    with open(path, "rb") as file:
        is_page = file.read(512).lstrip().lower().startswith((b"<!doctype html", b"<html"))
        if is_page:
            raise InputError("it is an HTML page, not the data")
        if checksum in known:
            return True
        file.seek(0)
        expected = [source.sha256 for source in sources]
        try:
            content = _checksum(archives.unpacked(file, ReadLog())) if any(known) else ""
        except InputError:
            content = ""
    if content not in known and expected and all(expected):
        raise InputError(f"its checksum is {checksum[:12]}..., not {str(expected[0])[:12]}...")
    return content in known


def refuse_cut_row(path: Path) -> None:
    """For a file of unknown length. Archives, JSON and XML show by themselves that they are cut."""
    with open(path, "rb") as file:
        file.seek(max(0, path.stat().st_size - 256))
        end = file.read()
    if not re.search(rb"[\0-\x08]|[]}>\r\n]\s*$", end):
        raise InputError("its length is unknown, and it ends inside a row, so it seems to be cut")


def read_source(path: Path, options: ReadOptions) -> SignedGraph:
    """An archive obtained by hand need not name its table as the usual one does."""
    try:
        with open(path, "rb") as file:
            return read_opened(file, "", options)
    except archives.NoSuchMember:
        return read_source(path, replace(options, member=None))


def verify_graph(dataset: Dataset, graph: SignedGraph) -> None:
    if dataset.sizes and not dataset.sizes.admit(graph):
        left, right, edges, _ = dataset.sizes
        raise InputError(
            f"it has {graph.n_left} left vertices, {graph.n_right} right and {graph.n_edges} "
            f"edges, where {dataset.name} has {left}, {right} and {edges}"
        )
    if dataset.options.positive and graph.n_negative == graph.n_edges:
        raise InputError(f"none of its values is {dataset.options.positive}: ratings are needed")


def _checksum(chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()
