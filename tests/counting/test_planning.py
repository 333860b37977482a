"""What happens before any counting: the core, the passes and their pieces."""

import random
from collections import Counter

import numpy as np
import pytest

import brute
import sbc
from sbc.counting import grid_passes
from sbc.counting.forecast import Forecast
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import prune
from sbc.graph.signed_graph import adjacency_of


def layouts(edges, ps, qs):
    core = prune(adjacency_of(brute.graph_of(edges)), ps[0], qs[0])
    return grid_passes.choose_passes(core, ps, qs, bytearray(1))


def edges_in(lists, row_ids, column_ids):
    ends = row_ids[lists.owners()].tolist(), column_ids[lists.entries >> 1].tolist()
    return dict(zip(zip(*ends, strict=True), (lists.entries & 1).tolist(), strict=True))


def true_core(edges, p, q):
    while True:
        lefts, rights = (Counter(edge[side] for edge in edges) for side in (0, 1))
        kept = {(u, v): s for (u, v), s in edges.items() if lefts[u] >= q and rights[v] >= p}
        if kept == edges:
            return edges
        edges = kept


@pytest.mark.parametrize("seed", range(40))
def test_the_core_is_ranked_whole_and_the_same_on_any_number_of_threads(seed, monkeypatch):
    monkeypatch.setattr("sbc.counting.prune._SMALLEST_PART", 1)
    rng = random.Random(seed)
    p, q = rng.choices(range(2, 6), k=2)
    lists = adjacency_of(
        brute.graph_of(brute.random_edges(seed, 90, 70, rng.uniform(0.03, 0.12), 0.7))
    )
    edges = edges_in(lists, np.arange(lists.size), np.arange(lists.width))
    core = prune(lists, p, q)
    kept = edges_in(core.left, core.left_ids, core.right_ids)
    assert true_core(edges, p, q).items() <= kept.items() <= edges.items()
    assert brute.transposed(edges_in(core.right, core.right_ids, core.left_ids)) == kept
    for side in (core.left, core.right):
        assert side.degrees().tolist() == sorted(side.degrees().tolist(), reverse=True)
    for threads in (2, 3, 16):
        other = prune(lists, p, q, threads=threads)
        assert [side.checksum() for side in other[:2]] == [side.checksum() for side in core[:2]]
        assert [ids.tolist() for ids in other[2:]] == [ids.tolist() for ids in core[2:]]


@pytest.mark.parametrize("seed", range(60))
def test_passes_cover_each_cell_once_whatever_they_cost(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(grid_passes, "expect", lambda *_: Forecast(rng.uniform(1, 9), 1))
    ps, qs = (sorted(rng.sample(range(2, 9), rng.randint(1, 6))) for _ in "pq")
    cells = [
        swap_if_right(layout.side, size, other)
        for layout in layouts(brute.complete(9, 9), ps, qs)
        for size in layout.sizes
        for other in layout.others
    ]
    assert sorted(cells) == [(p, q) for p in ps for q in qs]


def test_the_side_is_chosen_by_cost_and_not_by_size():
    edges = brute.random_edges(1, 60, 80, 0.7, 0.9)
    assert [layouts(edges, [p], [q])[0].side for p, q in ((2, 7), (7, 2))] == ["left", "right"]


def test_one_pass_serves_a_whole_grid():
    (layout,) = layouts(brute.random_edges(1, 30, 200, 0.7, 0.9), [3, 4], [4, 5, 6])
    assert (layout.sizes, layout.others) == ((3, 4), (4, 5, 6))


def test_heavy_anchors_are_split():
    (layout,) = layouts(brute.random_edges(1, 100, 200, 0.8, 0.9), [6], [6])
    assert layout.split_anchors
    assert layout.pieces > 2 * 100


def test_a_grid_is_not_taken_for_its_cheapest_corner(real_file):
    """(7,2) is quick only since its matrices turn, which those of a pass up to q = 7 cannot."""
    pruned = prune(adjacency_of(sbc.read(real_file("house.tsv"))), 2, 2)
    parts = grid_passes.parts_of_grid(pruned, range(2, 8), range(2, 8), bytearray(1))
    cycles = [part.expected.cycles for part in parts]
    assert cycles == sorted(cycles)
    assert cycles[-1] > 1000 * cycles[0]
    assert sum(len(part.sizes) * len(part.others) for part in parts) == 36
