"""Numbers the edges of Python objects: sequences, data frames, matrices and NetworkX graphs."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from sbc.errors import InputError, quoted, suggestion
from sbc.table.column import Column, column_of_objects
from sbc.table.column_names import named_sign_columns
from sbc.table.edges import Edges, check_limits
from sbc.table.options import SignRules
from sbc.table.signs.decide import lack_of_signs
from sbc.table.table import Declared, Table
from sbc.table.typed_tables import NamedColumns


def edges_of_sequences(left: Any, right: Any, signs: Any, rules: SignRules) -> Edges:
    if signs is None and not rules.ignores_signs:
        raise InputError(lack_of_signs("none were given"))
    sides = [_side(left, "left", rules), _side(right, "right", rules)]
    values = None if signs is None else column_of_objects(signs, "signs")
    lengths = [len(column.rows) for column in (*sides, values) if column]
    if len(set(lengths)) > 1:
        raise InputError(f"left, right and signs need one item for each edge, not {lengths}.")
    return Edges(sides[0], sides[1], values, "position {}".format)


def table_of_frame(frame: Any, left: Hashable, right: Hashable, sign: Hashable) -> Table | None:
    """None for a frame without rows."""
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise InputError(f"Expected a pandas DataFrame, not {type(frame).__name__}.")
    if None not in frame.index.names and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()  # a named index holds data
    names = list(frame.columns)
    chosen = [None if name is None else _position(name, names) for name in (left, right, sign)]
    if len(names) < 2:
        raise InputError("The frame needs a column for the left side, and one for the right.")
    if frame.empty:
        return None

    def load(columns: Sequence[int], most: int) -> list[Column]:
        return [column_of_objects(frame.iloc[:most, at], quoted(names[at])) for at in columns]

    texts = list(map(str, names))
    declared = Declared(is_matrix=False, sides=_sides_of(chosen, texts), sign=chosen[2])
    return NamedColumns(texts, len(frame), load, declared, "position {}".format)


def _sides_of(chosen: list[int | None], names: list[str]) -> tuple[int, int] | None:
    """If only one side is named, the other is the first column that has no other use."""
    left, right, sign = chosen
    if left is None and right is None:
        return None
    taken = {*chosen, *(named_sign_columns(names) if sign is None else ())}
    spare = [
        at for at, name in enumerate(names) if at not in taken and name not in ("index", "level_0")
    ]
    if None in (left, right) and not spare:
        raise InputError("The frame has no column for the other side. Name left and right.")
    return spare[0] if left is None else left, spare[0] if right is None else right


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
        column_of_objects(cells, "the cells"),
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
    sign = sign or _sign_attribute(data for _, _, data in triples)
    signs = None if sign is None and triples else [data.get(sign) for _, _, data in triples]
    edges = edges_of_sequences([u for u, _ in pairs], [v for _, v in pairs], signs, rules)
    return edges._replace(place=lambda row: f"edge {row} {pairs[row]!r}")


def _sign_attribute(attributes: Iterable[Mapping[str, Any]]) -> str | None:
    """The edge attribute that holds the sign, by the rule for a header."""
    names = list(dict.fromkeys(name for data in attributes for name in data))
    found = [names[column] for column in named_sign_columns(list(map(str, names)))]
    if len(found) > 1:
        raise InputError(
            f"{quoted(found[0])} and {quoted(found[1])} could both be the sign. Name one."
        )
    return found[0] if found else None


def _side(items: Any, name: str, rules: SignRules) -> Column:
    column = column_of_objects(items, name)
    if (
        rules.missing is None
        and (position := column.first_row_with(column.labels.blanks())) is not None
    ):
        raise InputError(
            f"{name} has no name at position {position}. Drop that edge, or pass missing=''."
        )
    return column


def _axis(positions: Any, labels: Any, size: int, name: str) -> Column:
    if len(positions) and not 0 <= positions.min() <= positions.max() < size:
        raise InputError("The matrix has an index outside its own shape. Build it again.")
    if labels is None:
        return column_of_objects(positions, name)
    named = _side(labels, name, SignRules())
    if len(named.rows) != size:
        raise InputError(f"The matrix needs {size} {name} labels, not {len(named.rows)}.")
    return Column(named.labels, named.rows[positions])


def _position(name: Hashable, names: list[Hashable]) -> int:
    if not isinstance(name, Hashable) or name not in names:
        hint = suggestion(str(name), map(str, names))
        raise InputError(f"The frame has no column {quoted(name)}.{hint}")
    return names.index(name)
