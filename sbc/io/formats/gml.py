"""GML, which NetworkX parses."""

import re

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.networks import table_of_network
from sbc.io.text.sample import Text
from sbc.table.options import ReadOptions
from sbc.table.table import Table

_TEXT_OR_EXPONENT = re.compile(r'("[^"]*")|(?<=\s)([-+]?\d+)(?=[eE][-+]?\d)')
_TEXT_OR_KIND = re.compile(r'("[^"]*")|\b(?:multigraph|directed)\s+\d')


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    import networkx as nx

    # igraph writes 2e-05, which NetworkX would read as 2.
    lines = _TEXT_OR_EXPONENT.sub(lambda found: found[1] or f"{found[2]}.0", text.whole())
    is_directed = any(re.match(r"directed\s+1", each[0]) for each in _TEXT_OR_KIND.finditer(lines))
    # As a directed multigraph, every edge keeps its source, and one that is there twice is kept too.
    lines = _TEXT_OR_KIND.sub(lambda found: found[1] or "", lines)
    lines = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 directed 1 ", lines, count=1)
    network = nx.parse_gml(lines, label="id")
    nodes, links = dict(network.nodes(data=True)), list(network.edges(data=True))
    return table_of_network(nodes, links, is_directed, content.packed_size, log)
