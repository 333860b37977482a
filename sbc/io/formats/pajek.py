"""Pajek's .net files. NetworkX cannot read those with two modes, which are the ones that matter here.

`*Vertices 5 2` means that the first two of five vertices form one side. Edges follow under `*Edges`
or `*Arcs` with one to a line, under `*Edgeslist` or `*Arcslist` with all of one vertex on a line, or
under `*Matrix`.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.networks import Link, table_of_network
from sbc.io.text.sample import Text
from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_value
from sbc.table.table import Table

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
    with_links = [
        (section.kind, links)
        for section in sections
        if (links := list(_links_in(section, first_mode)))
    ]
    links = [link for _, own in with_links for link in own]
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
    is_directed = all(kind.startswith("arcs") for kind, _ in with_links)
    return table_of_network(nodes, links, is_directed, content.packed_size, log)


class _Section(NamedTuple):
    kind: str
    arguments: list[str]
    lines: list[list[str]]


def _sections_in(text: str) -> Iterator[_Section]:
    section = _Section("", [], [])
    for line in text.split("\n"):
        words = [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
        if line.lstrip().startswith("*"):
            yield section
            section = _Section(words[0][1:].lower(), words[1:], [])
            if section.kind in ("partition", "vector"):  # each has *Vertices of its own
                return
        elif words and not line.lstrip().startswith("%"):
            section.lines.append(words)
    yield section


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
