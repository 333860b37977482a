"""SignedGraph: immutable arrays, with the user's labels beside the dense ids."""

from collections.abc import Collection, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, plural
from sbc.graph import convert
from sbc.graph.adjacency import Adjacency
from sbc.graph.build import GraphParts, build
from sbc.table.edges import Edges
from sbc.table.labels import series_of
from sbc.table.options import ReadOptions, SignRules, checked_options
from sbc.table.signed_edges import signed, without_missing_names
from sbc.table.table import Table
from sbc.table.to_edges import edges_of

if TYPE_CHECKING:
    import pandas as pd


class SignedGraph:
    """A signed bipartite graph that never changes. Its vertices are those that have an edge.

    Get one from `sbc.read`, `sbc.load` or a `from_` method. Those take the rules for signs and
    repeats as keywords: `positive`, `negative`, `neutral`, `duplicates`, `missing`,
    `decimal`, `unsigned`, `random_signs` and `sign_seed`.
    """

    def __init__(self, _parts: GraphParts | None = None, _log: ReadLog | None = None) -> None:
        if not isinstance(_parts, GraphParts) or _log is None:
            raise InputError("Build a graph with sbc.read, sbc.load or a SignedGraph.from_ method.")
        self._parts, self._log = _parts, _log
        _parts.lists.starts.flags.writeable = _parts.lists.entries.flags.writeable = False

    @classmethod
    def from_edges(cls, left: Any, right: Any, signs: Any = None, **rules: Any) -> "SignedGraph":
        """Build a graph from sequences with one item for each edge. Labels are any hashables."""
        checked = checked_options(SignRules, rules)
        return build_graph(convert.edges_of_sequences(left, right, signs, checked), checked)

    @classmethod
    def from_pandas(
        cls,
        frame: "pd.DataFrame",
        left: Hashable = None,
        right: Hashable = None,
        sign: Hashable = None,
        **rules: Any,
    ) -> "SignedGraph":
        """Build a graph from a frame of edges. Columns not named here are found as in a file.

        It also takes `columns`, `where` and `latest`.
        """
        options = checked_options(ReadOptions, rules)
        if table := convert.table_of_frame(frame, left, right, sign):
            return graph_of_table(table, options, ReadLog())
        return build_graph(convert.edges_of_sequences([], [], [], options), options)

    @classmethod
    def from_matrix(
        cls, matrix: Any, left: Any = None, right: Any = None, **rules: Any
    ) -> "SignedGraph":
        """Build a graph from a NumPy, SciPy or pandas matrix whose rows are the left side.

        `left` and `right` label the rows and columns, which are otherwise numbered from 0.
        """
        checked = checked_options(SignRules, rules)
        return build_graph(convert.edges_of_matrix(matrix, left, right), checked)

    @classmethod
    def from_networkx(
        cls,
        network: Any,
        left: Collection[Hashable] | None = None,
        sign: str | None = None,
        **rules: Any,
    ) -> "SignedGraph":
        """Build a graph from a NetworkX graph, with signs from the edge attribute `sign`.

        The left nodes are `left`, or those with the attribute bipartite=0, or the sources of a
        directed graph.
        """
        checked = checked_options(SignRules, rules)
        return build_graph(convert.edges_of_network(network, left, sign, checked), checked)

    @property
    def n_left(self) -> int:
        return self._parts.lists.size

    @property
    def n_right(self) -> int:
        return self._parts.lists.width

    @property
    def n_edges(self) -> int:
        return len(self._parts.lists.entries)

    @property
    def n_negative(self) -> int:
        return self._negative

    @property
    def left_labels(self) -> list[Any]:
        return self._parts.left.all()

    @property
    def right_labels(self) -> list[Any]:
        return self._parts.right.all()

    @property
    def receipt(self) -> str:
        """What became of each row or cell, with the values behind each sign."""
        receipt = self._log.receipt
        return f"{receipt.what_was_read(sizes_of(self))} {receipt.what_was_left_out()}".strip()

    @property
    def notes(self) -> list[str]:
        """What was skipped, merged or assumed on the way to this graph."""
        return list(self._log.notes)

    def to_pandas(self) -> "pd.DataFrame":
        """The edges, in the columns left, right and sign."""
        import pandas as pd

        lists = self._parts.lists
        return pd.DataFrame(
            {
                "left": series_of(self.left_labels).array.take(lists.owners()),
                "right": series_of(self.right_labels).array.take(lists.entries >> 1),
                "sign": np.where(lists.entries & 1, -1, 1),
            }
        )

    @cached_property
    def _negative(self) -> int:
        return int(np.count_nonzero(self._parts.lists.entries.astype(np.uint8) & 1))

    @cached_property
    def _checksum(self) -> str:
        return self._parts.lists.checksum()

    def __repr__(self) -> str:
        notes = f"; see its {plural(len(self.notes), 'note')}" if self.notes else ""
        return (
            f"<SignedGraph: {self.n_left:,} left, {self.n_right:,} right, "
            f"{plural(self.n_edges, 'edge')}, {self.n_negative:,} negative{notes}>"
        )


# Users see only the members above. The rest of the package looks inside through these functions.


def build_graph(edges: Edges, rules: SignRules, log: ReadLog | None = None) -> SignedGraph:
    log = log or ReadLog()
    log.receipt.total = len(edges.left.rows)
    log.receipt.unit = "cell" if edges.kind == "matrix" else "edge"
    with log.asking():
        parts = build(signed(without_missing_names(edges, rules, log), rules, log), rules, log)
    return SignedGraph(parts, log)


def graph_of_table(table: Table, options: ReadOptions, log: ReadLog) -> SignedGraph:
    with log.asking():
        parts = build(*edges_of(table, options, log), log)
    return SignedGraph(parts, log)


def receipt_and_notes(graph: SignedGraph) -> list[str]:
    """What a command says about a graph. The receipt has one of the notes already."""
    left_out = read_log_of(graph).receipt.what_was_left_out()
    return [graph.receipt, *(note for note in graph.notes if not (left_out and left_out in note))]


def checked_graph(graph: object) -> SignedGraph:
    if not isinstance(graph, SignedGraph):
        raise InputError(
            f"Expected a SignedGraph, not {type(graph).__name__}. "
            "Get one from sbc.read, sbc.load or a SignedGraph.from_ method."
        )
    return graph


def parts_of(graph: SignedGraph) -> GraphParts:
    return checked_graph(graph)._parts


def adjacency_of(graph: SignedGraph) -> Adjacency:
    return parts_of(graph).lists


def with_adjacency(graph: SignedGraph, lists: Adjacency) -> SignedGraph:
    """The same vertices with other edges or signs."""
    return SignedGraph(parts_of(graph)._replace(lists=lists), read_log_of(graph))


def read_log_of(graph: SignedGraph) -> ReadLog:
    return checked_graph(graph)._log


def checksum_of(graph: SignedGraph) -> str:
    """The SHA-256 by which checkpoints and benchmark records know a graph."""
    return checked_graph(graph)._checksum


def sizes_of(graph: SignedGraph) -> dict[str, int]:
    """A graph's sizes, under the keys that JSON output uses."""
    return {
        "left": graph.n_left,
        "right": graph.n_right,
        "edges": graph.n_edges,
        "negative": graph.n_negative,
    }
