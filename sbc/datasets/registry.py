"""What datasets.yaml, and a user's own registry, say about each dataset."""

import hashlib
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from sbc.common.atomic_files import data_path
from sbc.common.plain_text import without_secrets
from sbc.common.units import path_of
from sbc.common.yaml_schema import Section, read_settings
from sbc.datasets.synthetic import Shape
from sbc.errors import InputError, quoted, suggestion
from sbc.graph.signed_graph import SignedGraph
from sbc.table.options import ReadOptions, checked_options, non_default_options

_KEYS = "title code aliases sources content_sha256 graph_sha256 by_hand read signs sizes generate"
_KEYS += " import_by_sizes credit licence paper"
_READ_KEYS = "member format columns ignore_columns where latest header comments separator encoding"
_READ_KEYS += " header_rows quotes"
_READ_TYPES = dict.fromkeys(("header", "comments", "quotes"), bool) | {"header_rows": int}
_SIGN_KEYS = "positive negative neutral missing decimal duplicates random_signs sign_seed"


class Source(NamedTuple):
    url: str
    sha256: str | None
    options: dict[str, Any]
    """The reading options in which this source differs from its dataset."""

    def __str__(self) -> str:
        return without_secrets(self.url.replace(" ", "%20"))


class Sizes(NamedTuple):
    left: int
    right: int
    edges: int
    extra_edges: int = 0

    def admit(self, graph: SignedGraph) -> bool:
        """An extra edge may bring a vertex of its own on each side."""
        extra = graph.n_edges - self.edges
        gains = (graph.n_left - self.left, graph.n_right - self.right)
        return 0 <= extra <= self.extra_edges and all(0 <= gain <= extra for gain in gains)


@dataclass(frozen=True)
class Dataset:
    name: str
    folder: str
    """Its folder in the cache."""
    title: str
    code: str | None
    aliases: list[str]
    sources: list[Source]
    content_sha256: str | None
    """Of the table inside the archive."""
    graph_sha256: str | None
    """Of the graph as read, by which a benchmark knows the dataset in a file of any name."""
    by_hand: str
    import_by_sizes: bool
    """Whether a file obtained by hand may differ from the sources, if it has the right sizes."""
    options: ReadOptions
    """How to read it, and its default signs."""
    sizes: Sizes | None
    shape: Shape | None
    """Set for a synthetic graph, which is generated and has no source."""
    credit: str
    licence: str
    paper: dict[str, Any]


class Registry:
    """The built-in datasets, under those of the user's file or of $SBC_REGISTRY."""

    def __init__(self, own_file: str | os.PathLike[str] | None = None) -> None:
        self.own_file = own_file or os.environ.get("SBC_REGISTRY") or None
        self.datasets = _read(data_path("datasets.yaml"), built_in=True)
        own = _read(path_of("registry", self.own_file), False) if self.own_file else {}
        self.datasets |= own
        self._by_name = {
            name.casefold(): dataset
            for dataset in (*self.datasets.values(), *own.values())
            for name in filter(None, (dataset.code, *dataset.aliases, dataset.name))
        }

    def get(self, name: str) -> Dataset | None:
        return self._by_name.get(str(name).casefold())

    def find(self, name: str) -> Dataset:
        if dataset := self.get(name):
            return dataset
        hint = self.suggestion(name)
        raise InputError(f"There is no dataset {quoted(name)}.{hint} See sbc fetch --list.")

    def suggestion(self, name: str) -> str:
        return suggestion(str(name), self._by_name)


def _read(path: Path, built_in: bool) -> dict[str, Dataset]:
    entries = read_settings(path, "datasets").section("datasets")
    return {name: _dataset(name, entries.section(name, _KEYS), built_in) for name in entries.data}


def _dataset(name: str, entry: Section, built_in: bool) -> Dataset:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise entry.error("a name may hold only letters, digits, dots, dashes and underscores.")
    sources = [
        _source(Section(item, f"{entry.where}, sources", "url sha256 read signs"))
        for item in entry.get("sources", list, default=[])
    ]
    shape = _whole_numbers(entry, "generate", Shape)
    sizes, content = _whole_numbers(entry, "sizes", Sizes), _checksum(entry, "content_sha256")
    # A user's entry may be edited, or take a built-in name, and must not find the old data.
    files = sorted({source.sha256 or source.url for source in sources})
    terms = [files, content, sizes and sizes[:3], shape]
    identity = hashlib.sha256(json.dumps(terms).encode()).hexdigest()[:8]
    return Dataset(
        name=name,
        folder=name if built_in else f"{name}@{identity}",
        title=entry.get("title", str, default=name),
        code=entry.get("code", str),
        aliases=entry.texts("aliases"),
        sources=sources,
        content_sha256=content,
        graph_sha256=_checksum(entry, "graph_sha256"),
        by_hand=entry.get("by_hand", str, default=""),
        import_by_sizes=entry.get("import_by_sizes", bool, default=False),
        options=_options(entry),
        sizes=sizes,
        shape=shape,
        credit=entry.get("credit", str, default=""),
        licence=entry.get("licence", str, default=""),
        paper=_paper(entry.section("paper", "count printed seconds gigabytes differs")),
    )


def _source(source: Section) -> Source:
    url = source.need("url", str)
    if not url.lower().startswith(("http://", "https://")):
        raise source.error("url must start with http:// or https://. Import a file with --from.")
    return Source(url, _checksum(source, "sha256"), non_default_options(_options(source)))


def _checksum(section: Section, key: str) -> str | None:
    checksum: str | None = section.get(key, str)
    if checksum is not None and not re.fullmatch("[0-9a-fA-F]{64}", checksum):
        raise section.error(f"{key} must be 64 hexadecimal digits.")
    return checksum and checksum.lower()


def _options(entry: Section) -> ReadOptions:
    read = entry.section("read", _READ_KEYS)
    signs = entry.section("signs", _SIGN_KEYS)
    for key in read.data:
        if key in ("where", "ignore_columns"):
            read.texts(key)
        else:
            read.get(key, _READ_TYPES.get(key, str))
    try:
        return checked_options(ReadOptions, read.data | signs.data)
    except InputError as error:
        raise entry.error(str(error)) from None


def _whole_numbers(entry: Section, key: str, kind: Any) -> Any:
    if key not in entry.data:
        return None
    section = entry.section(key, " ".join(kind._fields))
    needed = (name for name in kind._fields if name not in kind._field_defaults)
    return kind(**{name: section.need(name, int) for name in {*needed, *section.data}})


def _paper(paper: Section) -> dict[str, Any]:
    if not paper.data:
        return {}
    paper.need("count", int)
    for key in ("printed", "differs"):
        paper.get(key, str)
    for figures in (paper.section("seconds"), paper.section("gigabytes")):
        for algorithm in figures.data:
            figures.get(algorithm, float)
    return paper.data | {"count": str(paper.data["count"])}
