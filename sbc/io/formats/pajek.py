"""Pajek's .net files. NetworkX cannot read those with two modes, which are the ones that matter here.

`*Vertices 5 2` means that the first two of five vertices form one side. Edges follow under `*Edges`
or `*Arcs` with one to a line, under `*Edgeslist` or `*Arcslist` with all of one vertex on a line, or
under `*Matrix`.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed
from sbc.io.archives import Content
from sbc.io.formats.networks import Link, table_of_network
from sbc.io.text.sample import Text
from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_value
from sbc.table.table import Table

_NO_NETWORKS = ("partition", "vector", "permutation", "cluster")  # each has *Vertices of its own
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    sections = list(_sections_in(text.whole()))
    vertices = [section for section in sections if section.kind == "vertices"]
    if len(vertices) != 1:
        raise InputError(
            "The Pajek file does not hold just one network. Save the one that you want alone."
        )
    size, first_mode = [*map(int, vertices[0].arguments[:2]), 0][:2]
    labels = {int(words[0]): words[1] for words in vertices[0].lines if len(words) > 1}
    matrices = [section for section in sections if section.kind == "matrix"]
    for section in matrices:
        _check_matrix(section, first_mode or size, size - first_mode)
    with_links = [(s, own) for s in sections if (own := list(_links_in(s, first_mode)))]
    relations = list(dict.fromkeys(section.relation for section, _ in with_links))
    if len(relations) > 1 and content.member:
        relations = [content.pick(relations, "a relation")]
    elif len(relations) > 1 and not (options.has_rule or options.ignores_signs):
        raise InputError(
            f"It holds the relations {listed(relations)}. If they are the signs, name them with "
            "--positive and --negative. Or pick one with --member NAME."
        )
    links: list[Link] = [
        (u, v, data if len(relations) == 1 else {"relation": section.relation})
        for section, own in with_links
        if section.relation in relations
        for u, v, data in own
    ]
    zeros = sum(not float(cell) for each in matrices for words in each.lines for cell in words)
    ends = sorted({end for link in links for end in link[:2]})
    for end in (end for end in ends if not 1 <= end <= size):
        raise InputError(
            f"An edge names vertex {end}, but there are only {size}. Get the file again."
        )
    if any(data for *_, data in links):  # an edge without a weight has the weight 1
        links = [(u, v, data or {"weight": "1"}) for u, v, data in links]
    nodes: dict[int, dict[str, Any]] = {end: {"label": labels.get(end, str(end))} for end in ends}
    for end in ends if first_mode else ():
        nodes[end]["bipartite"] = int(end > first_mode)
    is_directed = all(section.kind.startswith("arcs") for section, _ in with_links)
    return table_of_network(nodes, links, is_directed, content.packed_size, log, zeros)


class _Section(NamedTuple):
    kind: str
    arguments: list[str]
    lines: list[list[str]]

    @property
    def relation(self) -> str:
        """As in `*Arcs :2 "opposes"`. One that has no name goes by its number."""
        is_numbered = self.arguments[:1] and self.arguments[0].startswith(":")
        return self.arguments[:2][-1].lstrip(":") if is_numbered else "unnamed"


def _sections_in(text: str) -> Iterator[_Section]:
    section, is_aside = _Section("", [], []), False
    for line in text.split("\n"):
        words = [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
        if line.lstrip().startswith("*"):
            yield section
            kind = words[0][1:].lower()
            is_aside = kind in _NO_NETWORKS or (is_aside and kind != "network")
            section = _Section("" if is_aside else kind, words[1:], [])
        elif words and not line.lstrip().startswith("%"):
            section.lines.append(words)
    yield section


def _check_matrix(section: _Section, height: int, width: int) -> None:
    if [len(words) for words in section.lines[: height + 1]] != [width] * min(
        height, len(section.lines) + 1
    ):
        raise InputError(
            f"Its *Matrix should have {height} rows of {width} cells, and has not. Get the file again."
        )


def _links_in(section: _Section, first_mode: int) -> Iterator[Link]:
    for row, words in enumerate(section.lines, 1):
        if section.kind in ("edges", "arcs"):
            has_weight = len(words) > 2 and is_value(words[2])
            yield int(words[0]), int(words[1]), {"weight": words[2]} if has_weight else {}
        elif section.kind in ("edgeslist", "arcslist"):
            yield from ((int(words[0]), int(end), {}) for end in words[1:])
        elif section.kind == "matrix":
            cells = enumerate(words, first_mode + 1)
            yield from ((row, end, {"weight": cell}) for end, cell in cells if float(cell))
