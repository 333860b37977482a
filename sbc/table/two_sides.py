"""Finds the two sides of a graph whose edges may have either end first."""

from typing import Any

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column import column_of_objects
from sbc.table.edges import Edges


def sorted_into_sides(edges: Edges, log: ReadLog) -> Edges:
    """Sort out edges whose two columns name one set of nodes, as NetworkX writes them."""
    sources, targets = edges.left.labels.all(), edges.right.labels.all()
    if set(sources).isdisjoint(targets):
        return edges
    rows = zip(edges.left.rows.tolist(), edges.right.rows.tolist(), strict=True)
    pairs = [(sources[source], targets[target]) for source, target in rows]
    on_left, parts = two_colours(pairs)
    for row, (u, v) in enumerate(pairs):
        if on_left[u] == on_left[v]:
            raise InputError(
                f"As one set of nodes this graph is not bipartite: see {edges.place(row)}. "
                "To take the two columns as separate sides, use --format edges."
            )
    where = f"each of its {parts:,} parts" if parts > 1 else "the file"
    log.note(
        "Sides",
        "found by following the edges",
        f"Nodes stand in both columns, so the first node of {where} was taken as left.",
    )
    pairs = [(u, v) if on_left[u] else (v, u) for u, v in pairs]
    left, right = (column_of_objects(side, "nodes") for side in zip(*pairs, strict=True))
    return edges._replace(left=left, right=right)


def two_colours(pairs: list[tuple[Any, Any]]) -> tuple[dict[Any, bool], int]:
    """Whether each node is on the left, and the number of connected parts."""
    neighbours: dict[Any, list[Any]] = {}
    for u, v in pairs:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    on_left: dict[Any, bool] = {}
    parts = 0
    for root in neighbours:
        if root not in on_left:
            parts, on_left[root], reached = parts + 1, True, [root]
            for node in reached:
                for other in neighbours[node]:
                    if other not in on_left:
                        on_left[other] = not on_left[node]
                        reached.append(other)
    return on_left, parts
