"""GraphML and GEXF. NetworkX drops nested graphs and refuses many valid files, so they are read here.

Namespaces are ignored, since exporters disagree on them, and every value stays the text that it is.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.networks import Link, table_of_network
from sbc.table.table import NoRows, Table

Attributes = dict[str, str]
Network = tuple[dict[str, Attributes], list[Link], bool]
"""The nodes, the edges, and whether all of those are directed."""


def read(content: Content, log: ReadLog) -> Table:
    xml = content.whole().read()
    if b"<!ENTITY" in xml:  # entities can name other files, or expand without end
        raise InputError(
            "The XML defines entities, which sbc does not expand. Export the graph again."
        )
    root = fromstring(xml)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    graphs = root.findall("graph")
    if not graphs:
        raise NoRows("The file holds no graph. Export it again.")
    if root.find(".//hyperedge") is not None:
        raise InputError("The graph has hyperedges. Export each as plain edges.")
    names = [graph.get("id", "") for graph in graphs]
    names = names if len({*names, ""}) > len(names) else [str(at + 1) for at in range(len(names))]
    graph = graphs[names.index(content.pick(names, "a graph")) if len(graphs) > 1 else 0]
    network = _gexf(graph) if root.tag == "gexf" else _graphml(root, graph)
    return table_of_network(*network, content.packed_size, log)


def _graphml(root: Element, graph: Element) -> Network:
    keys = root.findall("key")
    names = {key.attrib["id"]: key.get("attr.name", key.attrib["id"]) for key in keys}
    defaults = {
        kind: {
            names[key.attrib["id"]]: default.text or ""
            for key in keys
            if key.get("for", "all") in (kind, "all")
            for default in key.findall("default")
        }
        for kind in ("node", "edge")
    }

    def data_of(element: Element) -> Attributes:
        found = dict(defaults[element.tag])
        for data in element.findall("data"):
            if not len(data):
                found[names.get(data.attrib["key"], data.attrib["key"])] = data.text or ""
            elif (label := data.find(f".//{element.tag.title()}Label")) is not None:  # from yEd
                found["label"] = label.text or ""
        return found

    edges, default = list(graph.iter("edge")), str(graph.get("edgedefault") == "directed").lower()
    return (
        {node.attrib["id"]: data_of(node) for node in graph.iter("node")},
        [(edge.attrib["source"], edge.attrib["target"], data_of(edge)) for edge in edges],
        all(edge.get("directed", default) in ("true", "1") for edge in edges),
    )


def _gexf(graph: Element) -> Network:
    declared = {"node": list(_declared(graph, "node")), "edge": list(_declared(graph, "edge"))}

    def data_of(element: Element) -> Attributes:
        found = {name: text for name, text in element.items() if name in ("weight", "label")}
        values: Attributes = {}
        for each in element.findall("attvalues/attvalue"):
            key, value = each.get("for") or each.attrib["id"], each.attrib["value"]
            # A value that changes over time is shown whole, and so is never taken for a sign.
            values[key] = value if values.get(key, value) == value else f"{values[key]}|{value}"
        for key, title, default in declared[element.tag]:
            if (text := values.pop(key, default)) is not None and title != "networkx_key":
                found[title] = text
        return found | values

    edges, default = list(graph.iter("edge")), graph.get("defaultedgetype")
    links: list[Link] = [(e.attrib["source"], e.attrib["target"], data_of(e)) for e in edges]
    if any("weight" in data for *_, data in links):  # Gephi leaves out the default weight
        links = [(u, v, {"weight": "1", **data}) for u, v, data in links]
    return (
        {node.attrib["id"]: data_of(node) for node in graph.iter("node")},
        links,
        all(edge.get("type", default) == "directed" for edge in edges),
    )


def _declared(graph: Element, kind: str) -> Iterator[tuple[str, str, str | None]]:
    for each in graph.findall(f"attributes[@class='{kind}']/attribute"):
        yield each.attrib["id"], each.get("title", each.attrib["id"]), each.findtext("default")
