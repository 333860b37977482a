"""Numbers the edges of Python objects: sequences, data frames, matrices and NetworkX graphs."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from sbc.errors import InputError, listed, quoted, suggestion
from sbc.graph.build import Column, Edges, check_has_signs, check_limits
from sbc.graph.column_names import (
    UNNAMED,
    find_side_columns,
    find_sign_column,
    note_sides,
    note_sign,
    refuse_doubtful_side,
)
from sbc.graph.labels import ObjectLabels
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import SignRules, fold, is_missing


def edges_of_sequences(left: Any, right: Any, signs: Any, rules: SignRules) -> Edges:
    if signs is None:
        check_has_signs(rules, "none were given")
    sides = [_side(left, "left"), _side(right, "right")]
    values = None if signs is None else as_column(signs, "signs")
    lengths = [len(column.rows) for column in (*sides, values) if column]
    if len(set(lengths)) > 1:
        raise InputError(f"left, right and signs need one item for each edge, not {lengths}.")
    return Edges(sides[0], sides[1], values, lambda row: f"position {row}")


def edges_of_frame(
    frame: Any, left: Hashable, right: Hashable, sign: Hashable, rules: SignRules, log: ReadLog
) -> Edges:
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise InputError(f"Expected a pandas DataFrame, not {type(frame).__name__}.")
    if None not in frame.index.names and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()  # a named index holds data
    names = list(frame.columns)
    chosen = [None if name is None else _position(name, names) for name in (left, right, sign)]
    if sign is None and (named := find_sign_column(names)) not in chosen:
        chosen[2] = named
    row_numbers = {*UNNAMED, "index", "level_0"}
    usable = [at for at, name in enumerate(names) if fold(str(name)) not in row_numbers]
    if chosen[:2] == [None, None] and len(usable) > 1:
        chosen[:2] = find_side_columns(names, usable, chosen[2]) or chosen[:2]
    spare = (column for column in usable if column not in chosen)
    filled = [next(spare, None) if column is None else column for column in chosen]
    if None in filled[:2]:
        raise InputError(
            f"No left and right among the columns {listed(map(str, names))}. Name them."
        )
    sides = [column for column in filled[:2] if column is not None]
    unused = list(spare)
    if unused and chosen[2] is None and filled[2] is not None:
        note_sign(names[filled[2]], [names[column] for column in unused], log)
    if None in (left, right) and any(column < (filled[2] or 0) for column in unused):
        for column in set(sides) - set(chosen):
            refuse_doubtful_side(names[column], frame.iloc[:300, column].tolist())
        note_sides(names[sides[0]], names[sides[1]], log)
    columns = [None if column is None else frame.iloc[:, column] for column in filled]
    return edges_of_sequences(columns[0], columns[1], columns[2], rules)


def edges_of_matrix(matrix: Any, left: Any, right: Any) -> Edges:
    if hasattr(matrix, "iloc") and hasattr(matrix, "columns"):
        left = matrix.index if left is None else left
        right = matrix.columns if right is None else right
        matrix = matrix.to_numpy()
    sparse = hasattr(matrix, "tocoo")
    try:
        matrix = matrix.tocoo(copy=True) if sparse else np.ma.asarray(matrix)
    except (TypeError, ValueError) as error:
        raise InputError(f"That is not a matrix: {error}") from None
    if matrix.ndim != 2 or matrix.dtype.names:
        raise InputError("A matrix has two dimensions, and one plain value in each cell.")
    height, width = matrix.shape
    check_limits(height, width, matrix.nnz if sparse else matrix.size, "The matrix has")
    if sparse:
        matrix.sum_duplicates()  # which is what SciPy means by them
        rows, columns, cells = matrix.row, matrix.col, matrix.data
    else:
        rows, columns = np.nonzero(~np.ma.getmaskarray(matrix))
        cells = np.asarray(matrix.data)[rows, columns]
    return Edges(
        _axis(rows, left, height, "left"),
        _axis(columns, right, width, "right"),
        as_column(cells, "the cells"),
        lambda cell: f"row {rows[cell]}, column {columns[cell]}",
        "matrix",
    )


def edges_of_network(
    network: Any, left: Collection[Hashable] | None, sign: str | None, rules: SignRules
) -> Edges:
    if not hasattr(network, "is_directed"):
        raise InputError(f"Expected a NetworkX graph, not {type(network).__name__}.")
    triples = list(network.edges(data=True))
    if left is None and triples:
        marks = dict(network.nodes(data="bipartite"))
        if None not in marks.values():
            left = [node for node, mark in marks.items() if mark in (0, "0", "left")]
        elif network.is_directed():
            left = [source for source, _, _ in triples]
        else:
            raise InputError(
                "The sides of this graph are unknown. Pass left=, or give each node the "
                "attribute bipartite=0 or 1."
            )
    try:
        lefts = set(() if left is None else left)
    except TypeError:
        raise InputError("left must be a collection of the graph's nodes.") from None
    for source, target, _ in triples:
        if (source in lefts) == (target in lefts):
            raise InputError(
                f"The edge from {quoted(source)} to {quoted(target)} stays on one side. "
                "Check left=, or the nodes' bipartite attribute."
            )
    pairs = [(u, v) if u in lefts else (v, u) for u, v, _ in triples]
    names = {str(name) for _, _, data in triples for name in data}
    if sign is not None and triples and str(sign) not in names:
        raise InputError(f"No edge has the attribute {quoted(sign)}.{suggestion(str(sign), names)}")
    sign = sign or sign_attribute(data for _, _, data in triples)
    signs = None if sign is None and triples else [data.get(sign) for _, _, data in triples]
    edges = edges_of_sequences([u for u, _ in pairs], [v for _, v in pairs], signs, rules)
    return edges._replace(place=lambda row: f"edge {row} {pairs[row]!r}")


def sign_attribute(attributes: Iterable[Mapping[str, Any]]) -> str | None:
    """The edge attribute that holds the sign, by the rule for a header."""
    names = list(dict.fromkeys(name for data in attributes for name in data))
    column = find_sign_column(names)
    return None if column is None else names[column]


def oriented(edges: Edges, log: ReadLog) -> Edges:
    """Sort out edges whose two columns name one set of nodes, as NetworkX writes them."""
    sources, targets = edges.left.labels.all(), edges.right.labels.all()
    if set(sources).isdisjoint(targets):
        return edges
    rows = zip(edges.left.rows.tolist(), edges.right.rows.tolist(), strict=True)
    pairs = [(sources[source], targets[target]) for source, target in rows]
    on_left, parts = _two_colours(pairs)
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
    left, right = (as_column(side, "nodes") for side in zip(*pairs, strict=True))
    return edges._replace(left=left, right=right)


def _two_colours(pairs: list[tuple[Any, Any]]) -> tuple[dict[Any, bool], int]:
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


def as_column(items: Any, name: str) -> Column:
    """Number the distinct items. The numbers are ours, so no input can point outside an array."""
    if isinstance(items, str | bytes | set | frozenset | Mapping) or getattr(items, "ndim", 1) != 1:
        raise InputError(f"{name} must be a flat sequence with one item for each edge.")
    dtype = getattr(items, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf" and not np.ma.is_masked(items):
        array = np.asarray(items)
        distinct, rows = np.unique(array, return_inverse=True)
        return Column(ObjectLabels(distinct), rows.astype(np.uint32))
    numbers: dict[Hashable, int] = {}
    try:
        plain = items.tolist() if hasattr(items, "tolist") else items
        found = np.fromiter((numbers.setdefault(item, len(numbers)) for item in plain), np.uint32)
    except TypeError as error:
        raise InputError(f"{name} must be a sequence of hashable items: {error}.") from None
    return Column(ObjectLabels.of(numbers), found)


def _side(items: Any, name: str) -> Column:
    column = as_column(items, name)
    assert isinstance(column.labels, ObjectLabels)
    if column.labels.values.dtype.kind not in "iu":
        for index, label in enumerate(column.labels.all()):
            if not isinstance(label, str) and (is_missing(str(label)) or label != label):
                position = (column.rows == index).argmax()
                raise InputError(f"{name} has no name at position {position}. Drop that edge.")
    return column


def _axis(positions: Any, labels: Any, size: int, name: str) -> Column:
    if len(positions) and not 0 <= positions.min() <= positions.max() < size:
        raise InputError("The matrix has an index outside its own shape. Build it again.")
    if labels is None:
        return as_column(positions, name)
    named = _side(labels, name)
    if len(named.rows) != size:
        raise InputError(f"The matrix needs {size} {name} labels, not {len(named.rows)}.")
    return Column(named.labels, named.rows[positions])


def _position(name: Hashable, names: list[Hashable]) -> int:
    if not isinstance(name, Hashable) or name not in names:
        hint = suggestion(str(name), map(str, names))
        raise InputError(f"The frame has no column {quoted(name)}.{hint}")
    return names.index(name)
