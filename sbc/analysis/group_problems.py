"""Prepares the graphs in which groups are searched, and turns the engine's groups into the graph's."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sbc._native import adjacency as native
from sbc._native import fast
from sbc.analysis.required_vertices import Ids, Subproblem, subproblems
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import PrunedGraph, Side, prune
from sbc.graph.adjacency import Adjacency, edge_keys


class Members(NamedTuple):
    """A group. Each member is 2 * vertex + its camp, in rising order, and the first left one is in camp 0."""

    left: tuple[int, ...]
    right: tuple[int, ...]

    @property
    def edges(self) -> int:
        return len(self.left) * len(self.right)

    @property
    def rank(self) -> "tuple[int, Members]":
        """The best group has the lowest."""
        return -self.edges, self

    def share_in(self, other: "Members") -> float:
        """Of this group's edges."""
        shared = (
            len({member // 2 for member in own} & {member // 2 for member in theirs})
            for own, theirs in zip(self, other, strict=True)
        )
        return next(shared) * next(shared) / self.edges


class Rules(NamedTuple):
    p: int
    q: int
    opposed: int
    overlap: float = 1.0
    earlier: Sequence[Members] = ()

    def allow_beside_earlier(self, group: Members) -> bool:
        return all(group != each and group.share_in(each) <= self.overlap for each in self.earlier)


class Problem:
    """A pruned graph whose vertices stand for those of the whole graph."""

    def __init__(self, pruned: PrunedGraph, left: Ids, right: Ids) -> None:
        self.pruned, self._ids = pruned, (left[pruned.left_ids], right[pruned.right_ids])
        self._doubled = [(2 * ids.astype(np.int64)).tolist() for ids in self._ids]

    def native_rules(self, side: Side, rules: Rules) -> fast.Rules:
        earlier = [
            swap_if_right(
                side,
                *(
                    np.isin(ids, np.array(members) // 2).view(np.uint8)
                    for ids, members in zip(self._ids, group, strict=True)
                ),
            )
            for group in rules.earlier
        ]
        sizes, opposed = (
            swap_if_right(side, rules.p, rules.q),
            swap_if_right(side, rules.opposed, 0),
        )
        return fast.Rules(sizes, opposed, rules.overlap, earlier)

    def members_of(self, side: Side, found: tuple[list[int], list[int]]) -> Members:
        left, right = (
            sorted([doubled[member >> 1] + (member & 1) for member in members])
            for doubled, members in zip(self._doubled, swap_if_right(side, *found), strict=True)
        )
        flip = left[0] & 1
        return Members(tuple([n ^ flip for n in left]), tuple([n ^ flip for n in right]))


def problems(
    lists: Adjacency, lefts: list[int], rights: list[int], rules: Rules, threads: int
) -> Iterator[Problem]:
    """Each maximal group that holds the required vertices is maximal in exactly one of these."""
    for part in subproblems(lists, lefts, rights):
        own, left, right = _with_required(lists, part, lefts, rights) if lefts or rights else part
        if len(left) >= rules.p and len(right) >= rules.q:
            pruned = prune(own, rules.p, rules.q, threads=threads)
            if pruned.left.size >= rules.p and pruned.right.size >= rules.q:
                yield Problem(pruned, left, right)


def _with_required(
    lists: Adjacency, part: Subproblem, lefts: list[int], rights: list[int]
) -> Subproblem:
    """Puts the required vertices and the signs back.

    Every biclique of the result is balanced, and the required vertices are joined to all others, so
    every maximal one holds them.
    """
    left, right = (
        np.append(part.left, lefts).astype(np.int64),
        np.append(part.right, rights).astype(np.int64),
    )
    old_rows, old_columns = np.arange(len(part.left)), np.arange(len(part.right))
    new_rows, new_columns = (
        np.arange(len(old_rows), len(left)),
        np.arange(len(old_columns), len(right)),
    )
    blocks = ((new_rows, old_columns), (old_rows, new_columns), (new_rows, new_columns))
    rows = np.concatenate([part.lists.owners(), *(np.repeat(a, len(b)) for a, b in blocks)])
    columns = np.concatenate([part.lists.entries >> 1, *(np.tile(b, len(a)) for a, b in blocks)])
    keys = edge_keys(lists.owners(), lists.entries >> 1)
    signs = lists.entries[np.searchsorted(keys, edge_keys(left[rows], right[columns]))] & 1
    ends = rows.astype(np.uint32), columns.astype(np.uint32)
    starts, entries, *_ = native.assemble(*ends, signs.astype(np.uint8), len(left))
    return Subproblem(Adjacency(starts, entries, len(right)), left, right)
