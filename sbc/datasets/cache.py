"""A dataset's folder in the cache: its source as it came, and one graph file for each signing."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from sbc.common.atomic_files import locked, make_folder, write_text
from sbc.datasets import graph_file
from sbc.datasets.registry import Dataset
from sbc.graph.signed_graph import SignedGraph, sizes_of
from sbc.table.options import non_default_options

_ORIGIN_VERSION = 1


def cache_root() -> Path:
    if folder := os.environ.get("SBC_CACHE"):
        return Path(folder).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("sbc")


class Origin(NamedTuple):
    """Where a source file came from."""

    source: str
    sha256: str
    verified: bool
    options: dict[str, Any]
    """The reading options that it was imported with."""
    is_whole: bool = True
    """False if the server never confirmed where the file ends."""


class Cached(NamedTuple):
    graph: SignedGraph
    origin: Origin
    path: Path


class CacheFolder:
    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.path = cache_root() / dataset.folder
        self.source = self.path / "source"
        self._origin = self.path / "source.json"

    @contextmanager
    def lock(self, on_busy: Callable[[], None]) -> Iterator[None]:
        make_folder(self.path)
        with locked(self.path / ".lock", on_busy):
            for leftover in self.path.glob(".*.tmp"):  # from a process that was killed
                leftover.unlink()
            yield

    def partial(self, url: str) -> Path:
        return self.path / f".{_short_hash(url)}.part"

    def graph_path(self, changes: dict[str, Any]) -> Path:
        """`changes` are the options in which a signing differs from the default one."""
        return self.path / (f"signing-{_short_hash(changes)}.sbcg" if changes else "default.sbcg")

    def open(self, changes: dict[str, Any]) -> Cached | None:
        """The cached graph, unless it is missing or made by another rule. May raise Damaged."""
        path = self.graph_path(changes)
        try:
            graph, about = graph_file.read_graph(path)
        except (FileNotFoundError, NotADirectoryError):
            return None
        if about["rule"] != non_default_options(self.dataset.options):
            return None
        return Cached(graph, Origin(**about["origin"]), path)

    def store(self, graph: SignedGraph, origin: Origin, changes: dict[str, Any]) -> Cached:
        about = {
            "dataset": self.dataset.name,
            "origin": origin._asdict(),
            "rule": non_default_options(self.dataset.options),
            "changes": changes,
            **sizes_of(graph),
        }
        graph_file.write_graph(graph, about, self.graph_path(changes))
        return Cached(graph, origin, self.graph_path(changes))

    def origin(self) -> Origin | None:
        try:
            saved = json.loads(self._origin.read_bytes())
            if saved["format_version"] > _ORIGIN_VERSION:
                raise graph_file.too_new(self._origin)
            return Origin(**saved["origin"])
        except (OSError, ValueError, TypeError, KeyError):
            return None

    def adopt(self, file: Path, origin: Origin) -> None:
        """Make a checked file the source. Graphs made from another one go."""
        if origin != self.origin():
            for stale in self.path.glob("*.sbcg"):
                stale.unlink()
        saved = {"format_version": _ORIGIN_VERSION, "origin": origin._asdict()}
        write_text(self._origin, json.dumps(saved) + "\n")
        file.replace(self.source)

    def status(self) -> str | None:
        """None if the default graph is not cached."""
        try:
            about = graph_file.read_about(self.graph_path({}))
        except OSError:
            return None
        except graph_file.Damaged:
            return "damaged"
        if self.dataset.shape:
            return "synthetic"
        return "verified" if about["origin"]["verified"] else "unverified"


def _short_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]
