"""GML, which NetworkX parses."""

import re

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.networks import table_of_networkx
from sbc.io.text.sample import Text
from sbc.table.options import ReadOptions
from sbc.table.table import Table


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    import networkx as nx

    # Without this key, NetworkX refuses an edge that is there twice. Those are for --duplicates.
    lines = re.sub(r"(?m)^\s*multigraph\s+\d", "", text.whole())
    lines = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1", lines, count=1)
    return table_of_networkx(nx.parse_gml(lines, label="id"), content.packed_size, log)
