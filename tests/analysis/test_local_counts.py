import random
from collections import Counter
from functools import cache
from itertools import product
from math import comb

import numpy as np
import pytest

import brute
import sbc
from sbc.analysis.anchoring import anchoring
from sbc.common.run_control import RunControl
from sbc.graph.signed_graph import adjacency_of

PARTS = {"left": lambda us, vs: us, "right": lambda us, vs: vs, "edge": product}


def counts_of(frame, per, column="count"):
    names = zip(frame["left"], frame["right"], strict=True) if per == "edge" else frame[per]
    return Counter(dict(zip(names, frame[column], strict=True)))


@pytest.mark.parametrize("per", PARTS)
def test_equals_brute_force(per, each_instruction_set):
    for seed in range(40):
        edges = brute.random_edges(seed)
        p, q = random.Random(seed).choices(range(2, 6), k=2)
        frame = sbc.local_counts(brute.graph_of(edges), p, q, per=per, share=True)
        for column, unsigned in (("count", False), ("total", True)):
            found = brute.bicliques(edges, p, q, unsigned)
            expected = Counter(part for us, vs in found for part in PARTS[per](us, vs))
            assert counts_of(frame, per, column) == expected, seed
        assert frame["count"].is_monotonic_decreasing
        assert (frame["share"].isna() == (frame["total"] == 0)).all()


@pytest.mark.parametrize("shape", [(40, 300, 0.5), (900, 900, 0.03)])
@pytest.mark.parametrize(("p", "q"), [(2, 3), (3, 2), (3, 3), (4, 4)])
def test_sums_on_dense_and_sparse_graphs(shape, p, q):
    hubs = brute.complete(shape[0], 2) | brute.complete(5, shape[1])
    graph = brute.graph_of(brute.random_edges(1, *shape, 0.9) | hubs)
    count = sbc.count(graph, p, q)
    by_edge = sbc.local_counts(graph, p, q, per="edge", threads=3)
    assert by_edge["count"].sum() == p * q * count > 0
    for side, other_size in (("left", q), ("right", p)):
        from_edges = by_edge.groupby(side)["count"].sum() // other_size
        assert counts_of(sbc.local_counts(graph, p, q, per=side), side) == from_edges.to_dict()


@pytest.mark.parametrize("q", [10, 150])
def test_exact_past_64_and_128_bits(q):
    graph = brute.graph_of(brute.complete(6, 300))
    expected = {
        "left": comb(5, 2) * comb(300, q),
        "right": comb(6, 3) * comb(299, q - 1),
        "edge": comb(5, 2) * comb(299, q - 1),
    }
    for per, count in expected.items():
        frame = sbc.local_counts(graph, 3, q, per=per, share=True)
        assert set(frame["count"].tolist()) == {count}
        assert frame["count"].sum() == count * len(frame)
        assert set(frame["share"]) == {1.0}


def with_long_rows(edges, rows, columns):
    return edges | brute.random_edges(0, rows, columns, 0.9, 0.9)


# Each is named for the way that the engine takes when it anchors on the left.
SHAPES = {
    "rows of one word": (brute.random_edges(1, 22, 50, 0.8, 0.9), 4, 5),
    "rows of two words": (brute.random_edges(2, 16, 150, 0.85, 0.95), 5, 4),
    "tables of short weights": (brute.random_edges(3, 45, 200, 0.5, 0.8), 3, 3),
    "tables of long weights": (brute.random_edges(4, 14, 500, 0.8, 0.9), 4, 6),
    "weights in several parts": (brute.random_edges(5, 12, 300, 0.9, 0.95), 4, 30),
    "turned": (brute.random_edges(6, 26, 9, 0.9, 0.95), 5, 2),
    "free rows": (brute.random_edges(7, 15, 15, 0.97, 0.99), 6, 6),
    "free rows, turned": (brute.random_edges(8, 17, 10, 0.97, 0.98), 9, 3),
    "free rows, wide": (brute.random_edges(9, 9, 200, 0.9, 0.9) | brute.complete(5, 200), 4, 40),
    "sparse tiles": (with_long_rows(brute.random_edges(10, 280, 260, 0.06, 0.9), 3, 400), 3, 3),
    "lists": (brute.random_edges(11, 300, 500, 0.008, 0.9) | brute.complete(300, 1), 4, 2),
    "pairs": (brute.random_edges(12, 200, 90, 0.05, 0.8) | brute.complete(200, 1), 2, 3),
}


@cache
def expected_for(shape):
    return brute.local_by_patterns(*SHAPES[shape])


@pytest.mark.parametrize("shape", SHAPES)
def test_each_way_of_the_engine(shape, monkeypatch, each_instruction_set):
    monkeypatch.setattr("sbc.analysis.anchoring.choose_side", lambda *_: ("left", None))
    edges, p, q = SHAPES[shape]
    for per, expected in expected_for(shape).items():
        found = sbc.local_counts(brute.graph_of(edges), p, q, per=per, threads=2)
        assert expected
        assert counts_of(found, per) == expected, per


@pytest.mark.parametrize("per", PARTS)
def test_a_block_with_many_faults_at_a_large_size(per):
    """Fault i joins row i and column i, and a biclique may hold one end of it."""
    faults, size = 12, 36
    graph = brute.graph_of(brute.complete(140, 140) | {(at, at): -1 for at in range(faults)})
    rows, columns = int(per != "right"), int(per != "left")  # that the part has already
    expected = sum(
        comb(faults, k)
        * comb(140 - faults - rows, size - rows - k)
        * comb(140 - k - columns, size - columns)
        for k in range(faults + 1)
    )
    found = counts_of(sbc.local_counts(graph, size, size, per=per), per)
    assert found[(139, 139) if per == "edge" else 139] == expected
    assert found.total() == size ** (rows + columns) * sbc.count(graph, size, size)


def test_a_nearly_complete_block_at_a_large_size():
    graph = brute.graph_of(brute.complete(100, 100) | {(0, 0): -1})
    ways, without = comb(99, 19), comb(98, 19)
    by_left = counts_of(sbc.local_counts(graph, 20, 20), "left")
    assert by_left[0] == ways * comb(99, 20)
    assert by_left[7] == ways * comb(100, 20) - comb(98, 18) * ways
    by_edge = counts_of(sbc.local_counts(graph, 20, 20, per="edge"), "edge")
    assert (by_edge[0, 0], by_edge[0, 7]) == (0, ways * without)


def test_sums_leave_room_for_every_pattern_of_agreement():
    signs = np.repeat(np.random.default_rng(0).choice([1, -1], (100, 6)), 70, axis=1)
    frame = sbc.local_counts(sbc.SignedGraph.from_matrix(signs), 75, 35)
    assert set(frame["count"]) == {6 * comb(99, 74) * comb(70, 35)}


def test_the_side_is_chosen_for_a_search_that_never_turns():
    graph = sbc.SignedGraph.from_matrix(np.random.default_rng(0).choice([1, -1], (1500, 60)))
    assert anchoring(adjacency_of(graph), 2, 5, RunControl(1)).side == "left"


def test_top_and_bad_arguments():
    graph = brute.graph_of(brute.random_edges(1, 8, 9, 0.8, 0.8))
    assert sbc.local_counts(graph, 2, 2, top=3).equals(sbc.local_counts(graph, 2, 2).head(3))
    assert sbc.local_counts(brute.graph_of({}), per="edge").empty
    with pytest.raises(sbc.InputError, match="left/right/edge"):
        sbc.local_counts(graph, per="vertex")
