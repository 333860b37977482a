"""GraphML and GEXF, which NetworkX parses."""

import io
import warnings

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.networks import table_of_networkx
from sbc.table.table import Table


def read(content: Content, log: ReadLog) -> Table:
    import networkx as nx

    xml = content.whole().read()
    if b"<!ENTITY" in xml:  # entities can name other files, or expand without end
        raise InputError(
            "The XML defines entities, which sbc does not expand. Export the graph again."
        )
    parse = nx.read_gexf if log.facts["Format"] == "GEXF" else nx.read_graphml
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return table_of_networkx(parse(io.BytesIO(xml)), content.packed_size, log)
