"""The graphs of a benchmark: what each is called, how a run opens it, and what its records say."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sbc.bench.records import Record
from sbc.datasets import graph_file
from sbc.datasets.cache import CacheFolder
from sbc.datasets.listener import Listener
from sbc.datasets.load import dataset_named, is_path, open_graph
from sbc.datasets.registry import Dataset, Registry
from sbc.errors import InputError, SbcError
from sbc.graph.signed_graph import (
    SignedGraph,
    adjacency_of,
    checksum_of,
    receipt_and_notes,
    sizes_of,
)
from sbc.table.options import ReadOptions, non_default_options


@dataclass
class BenchGraph:
    source: dict[str, Any]
    """What a run needs to open the graph."""
    facts: Record
    """The part of each record that is about the graph."""
    failure: Record = field(default_factory=dict)
    """The status and message of every run, if the graph could not be had."""
    wedges: float = 0.0
    """Paths of two edges between vertices of the smaller side: a measure of the work."""

    @property
    def name(self) -> str:
        return str(self.facts["dataset"])


class BenchGraphs:
    """Opens each graph once, to learn its sizes and checksum, and lets it go again."""

    def __init__(
        self, options: ReadOptions, registry: Registry, earlier: list[Record], scratch: Path
    ) -> None:
        self._options, self._registry, self._scratch = options, registry, scratch
        self._known: dict[str, BenchGraph] = {}
        self._taken = {r["dataset"]: (r.get("source"), r["graph_sha256"]) for r in earlier}

    def identify(self, graph: str) -> str:
        """One name for all the ways to name a graph. Raises for a name that means nothing."""
        if not is_path(graph, self._registry.own_file):
            return dataset_named(graph, self._registry).name
        return os.path.abspath(graph) if _can_be_read_again(graph) else graph

    def get(self, graph: str, listener: Listener, fetch: bool = True) -> BenchGraph:
        identity = self.identify(graph)
        if identity not in self._known:
            self._known[identity] = self._open(identity, listener, fetch)
        return self._known[identity]

    def _open(self, identity: str, listener: Listener, fetch: bool) -> BenchGraph:
        dataset = (
            None if is_path(identity, self._registry.own_file) else self._registry.find(identity)
        )
        own_file = self._registry.own_file and os.path.abspath(self._registry.own_file)
        bench_graph = BenchGraph(
            {
                "graph": identity,
                "options": non_default_options(self._options),
                "registry": own_file,
            },
            {"source": identity, "graph_sha256": None}
            | dict.fromkeys(("left", "right", "edges", "negative")),
        )
        graph = None
        try:
            if fetch or dataset is None or CacheFolder(dataset).status():
                graph = open_graph(identity, self._options, own_file, listener)
        except SbcError as error:
            if dataset is None or isinstance(error, InputError):
                raise
            listener.say(str(error))
            bench_graph.failure = {"status": "unavailable", "message": str(error)}
        except MemoryError:
            bench_graph.failure = {"status": "error", "message": "Out of memory while reading."}
        if graph:
            self._examine(graph, bench_graph)
            for message in graph.notes if dataset else receipt_and_notes(graph):
                listener.say(message if dataset else f"{Path(identity).name}: {message}")
        bench_graph.facts["dataset"] = self._name(
            identity, dataset, bench_graph.facts["graph_sha256"]
        )
        bench_graph.facts |= self._standing(dataset, bench_graph.facts["graph_sha256"])
        return bench_graph

    def _examine(self, graph: SignedGraph, bench_graph: BenchGraph) -> None:
        bench_graph.facts |= {**sizes_of(graph), "graph_sha256": checksum_of(graph)}
        lists = adjacency_of(graph)
        column_degrees = lists.column_degrees() if lists.size <= lists.width else lists.degrees()
        bench_graph.wedges = float((column_degrees.astype(float) ** 2).sum()) / 2
        name = bench_graph.source["graph"]
        if is_path(name, self._registry.own_file) and not _can_be_read_again(name):
            snapshot = self._scratch / f"{len(self._known)}.sbcg"
            graph_file.write_graph(graph, {}, snapshot)
            bench_graph.source = {"snapshot": str(snapshot)}

    def _name(self, identity: str, dataset: Dataset | None, checksum: str | None) -> str:
        """Another graph of the same name is not this one changed, so it gets a longer name."""
        options = non_default_options(self._options)
        if dataset:
            names = [dataset.name, f"{dataset.name} (dataset)"]
        else:
            path = Path("stdin" if identity == "-" else identity)
            names = [path.stem, path.name, str(Path(*path.parts[-2:])), identity]
            options = {key: options[key] for key in options.keys() & {"unsigned"}}
        changes = [key if value is True else f"{key}={value}" for key, value in options.items()]
        for name in (base + (f" [{', '.join(changes)}]" if changes else "") for base in names):
            source, known_checksum = self._taken.get(name, (identity, checksum))
            in_use = any(bench_graph.name == name for bench_graph in self._known.values())
            if not in_use and (source == identity or known_checksum == checksum):
                break
        return name

    def _standing(self, dataset: Dataset | None, checksum: str | None) -> Record:
        """How the graph stands to the paper. Records carry this, so a report needs nothing else."""
        if dataset is None:
            same = (d for d in self._registry.datasets.values() if d.graph_sha256 == checksum)
            dataset = next(same, None) if checksum else None
        elif not non_default_options(self._options).keys() <= {"sign_seed"}:
            return {"synthetic": dataset.shape is not None, "paper": None}
        if dataset is None or dataset.shape or not dataset.paper:
            return {"synthetic": bool(dataset and dataset.shape), "paper": None}
        signs = {"random_signs": dataset.options.random_signs is not None}
        facts = {"code": dataset.code, **signs, **dataset.paper}
        if checksum and dataset.graph_sha256 not in (None, checksum):
            facts |= {"other_copy": True, "differs": "this copy is not the published file"}
        return {"synthetic": False, "paper": facts}


def _can_be_read_again(path: str) -> bool:
    """A pipe cannot."""
    return os.path.isfile(path) or os.path.isdir(path)
