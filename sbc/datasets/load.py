"""Opens the graph that a name stands for: a file, standard input or a dataset."""

import os
from typing import TYPE_CHECKING, Any

from sbc.datasets.listener import Listener
from sbc.errors import InputError
from sbc.graph.signed_graph import SignedGraph
from sbc.io.read import open_source, read_with
from sbc.table.options import ReadOptions, checked_options

if TYPE_CHECKING:
    from sbc.datasets.registry import Dataset, Registry

RegistryFile = str | os.PathLike[str] | None


def load(name: str, *, registry: RegistryFile = None, **options: Any) -> SignedGraph:
    """A dataset's graph, fetched and cached if need be. `sbc fetch --list` shows the names.

    `sign_seed`, `random_signs` and `positive` give other signings, and `registry` names a file of
    your own datasets.
    """
    from sbc.datasets.fetch import Fetcher
    from sbc.datasets.registry import Registry

    known = Registry(registry)
    fetcher = Fetcher(known.find(name), known, Listener())
    return fetcher.fetch(checked_options(ReadOptions, options)).graph


def is_path(name: str, registry: RegistryFile) -> bool:
    """Whether a GRAPH argument is a path. A file wins over a dataset of its name, and a folder loses."""
    if not os.path.isdir(name):
        return name == "-" or os.path.exists(name)
    from sbc.datasets.registry import Registry

    return Registry(registry).get(name) is None


def dataset_named(name: str, registry: "Registry") -> "Dataset":
    """The dataset behind a GRAPH argument that is no file."""
    if dataset := registry.get(name):
        return dataset
    hint = registry.suggestion(name)
    if hint and os.sep not in name and "." not in name and not os.path.exists(name):
        raise InputError(f"There is no file or dataset {name}.{hint}")
    with open_source(name):  # says what is wrong with the path
        raise InputError(f"{name} appeared just now. Repeat the command.")


def open_graph(
    name: str, options: ReadOptions, registry: RegistryFile, listener: Listener
) -> SignedGraph:
    """The graph that a GRAPH argument names: a file, standard input or a dataset."""
    if is_path(name, registry):
        return read_with(name, options, listener.reading)
    from sbc.datasets.fetch import Fetcher
    from sbc.datasets.registry import Registry

    known = Registry(registry)
    return Fetcher(dataset_named(name, known), known, listener).fetch(options).graph
