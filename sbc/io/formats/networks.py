"""What the formats for networks share: finding the two sides, and making a table of the edges."""

from collections.abc import Mapping, Sequence
from typing import Any

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed, quoted
from sbc.io.limits import check_cells
from sbc.table.column import (
    Column,
    column_of_texts,
)
from sbc.table.column_names import named_sign_columns
from sbc.table.edges import Place
from sbc.table.labels import tidy
from sbc.table.table import Declared, NoRows, Table
from sbc.table.typed_tables import NamedColumns

Attributes = Mapping[Any, Any]
Link = tuple[Any, Any, Attributes]

_LEFT_MARKS = ("0", "0.0", "false", "left")


def table_of_edges(
    source: Column,
    target: Column,
    attributes: dict[str, Column],
    place: Place,
    mixed_sides: bool = False,
    empty: int = 0,
) -> Table:
    """The sign is the attribute whose name says so, or else the only one."""
    columns = {"source": source, "target": target}
    columns |= {name + "_" * (name in columns): column for name, column in attributes.items()}
    names = list(columns)
    has_sign = len(attributes) == 1 or bool(named_sign_columns(names))
    no_signs = f"no edge attribute is named as one. If one of {listed(names[2:])} is, use --columns 1,2,NAME"
    declared = Declared(
        is_matrix=False,
        sides=(0, 1),
        sign=2 if len(attributes) == 1 else None,
        no_signs="" if has_sign else no_signs if attributes else "the edges have no attributes",
        mixed_sides=mixed_sides,
        unit="edge",
    )
    return NamedColumns.of(columns, declared, place, empty)


def table_of_network(
    nodes: Mapping[Any, Attributes],
    links: Sequence[Link],
    is_directed: bool,
    packed_size: int,
    log: ReadLog,
    empty: int = 0,
) -> Table:
    """The sides come from an attribute of the nodes, or from the edges' direction, or by following them."""
    if not links:
        raise NoRows("The graph has no edges. Give one that has.")
    on_left = _sides_by_attribute(nodes, links, log)
    if on_left:
        links = [(u, v, data) if on_left[u] else (v, u, data) for u, v, data in links]
    elif not is_directed and {link[0] for link in links} & {link[1] for link in links}:
        links = _from_first_node(nodes, links)
    names = _names_of(nodes)
    source, target = (
        column_of_texts(names.get(link[end], str(link[end])) for link in links) for end in (0, 1)
    )
    keys = [key for key in dict.fromkeys(key for *_, data in links for key in data) if key != "id"]
    check_cells(len(links), len(keys), packed_size)
    attributes = {
        str(key): column_of_texts(_text_of(data.get(key)) for *_, data in links) for key in keys
    }
    return table_of_edges(
        source,
        target,
        attributes,
        lambda row: f"edge {row + 1:,}",
        not (on_left or is_directed),
        empty,
    )


def _from_first_node(nodes: Mapping[Any, Attributes], links: Sequence[Link]) -> list[Link]:
    """Where the sources are no side, the first node of each connected part is to be left."""
    places = {node: at for at, node in enumerate(nodes)}

    def place(node: Any) -> int:
        return places.get(node, len(places))

    turned = [(u, v, data) if place(u) <= place(v) else (v, u, data) for u, v, data in links]
    return sorted(turned, key=lambda link: place(link[0]))


def _sides_by_attribute(
    nodes: Mapping[Any, Attributes], links: Sequence[Link], log: ReadLog
) -> dict[Any, bool]:
    """Looks for an attribute with two values, such as `bipartite`, that every edge crosses."""
    ends = dict.fromkeys(end for link in links for end in link[:2])
    keys = dict.fromkeys(key for end in list(ends)[:2] for key in nodes.get(end, ()))
    for key in sorted(keys, key=lambda key: key != "bipartite"):
        marks = {end: _text_of(nodes.get(end, {}).get(key)).strip() for end in ends}
        kinds = list(dict.fromkeys(marks.values()))
        if len(kinds) == 2 and all(marks[u] != marks[v] for u, v, _ in links):
            left = next((kind for kind in kinds if kind.lower() in _LEFT_MARKS), kinds[0])
            log.note(
                "Sides",
                f"left where {key} is {left}",
                f"Took the nodes whose {quoted(key)} is {quoted(left)} as left.",
            )
            return {end: mark == left for end, mark in marks.items()}
        if key == "bipartite":
            raise InputError(
                "The nodes' attribute 'bipartite' does not split the graph in two sides. "
                "Remove the edges within a side, or that attribute."
            )
    return {}


def _names_of(nodes: Mapping[Any, Attributes]) -> dict[Any, str]:
    """Labels make better names than ids do, if every node has its own."""
    for key in ("label", "name"):
        names = {node: tidy(_text_of(data.get(key))) for node, data in nodes.items()}
        if len(set(names.values()) - {""}) == len(names):
            return names
    return {}


def _text_of(value: object) -> str:
    return "" if value is None else str(value)
