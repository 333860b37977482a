import random
from itertools import islice, product

import numpy as np
import pytest

import brute
import sbc


def members(biclique):
    left_a, left_b, right_a, right_b = biclique
    return tuple(sorted(left_a + left_b)), tuple(sorted(right_a + right_b))


def check_camps(biclique, edges):
    for left_camp, right_camp in product((0, 1), (0, 1)):
        for edge in product(biclique[left_camp], biclique[2 + right_camp]):
            assert edges[edge] == (1 if left_camp == right_camp else -1)


def cases():
    """Graphs and sizes, with none, some or all of the members required."""
    for seed in range(150):
        rng, edges = random.Random(seed), brute.random_edges(seed)
        p, q = rng.choices(range(2, 5), k=2)
        sides = [sorted({edge[side] for edge in edges}) for side in (0, 1)]
        left, right = (
            rng.sample(side, min(len(side), rng.choice([0, 0, 1, 2, size])))
            for side, size in zip(sides, (p, q), strict=True)
        )
        expected = [
            (us, vs)
            for us, vs in brute.bicliques(edges, p, q)
            if set(left) <= set(us) and set(right) <= set(vs)
        ]
        yield edges, {"p": p, "q": q, "left": left, "right": right}, expected


def test_lists_each_biclique_once_with_its_camps():
    for edges, options, expected in cases():
        found = list(sbc.bicliques(brute.graph_of(edges), **options))
        assert sorted(map(members, found)) == expected, options
        for biclique in found:
            check_camps(biclique, edges)


@pytest.mark.parametrize("top", [1, 4, 1000])
def test_top_gives_the_groups_with_the_most_right_vertices(top):
    for edges, options, expected in cases():
        best = {}
        for us, vs in expected:
            rights = {v for _, v in edges if all((u, v) in edges for u in us)}
            alike = [v for v in rights if len({edges[u, v] * edges[u, vs[0]] for u in us}) == 1]
            best[us] = max(best.get(us, 0), len(alike))
        found = list(sbc.bicliques(brute.graph_of(edges), top=top, **options))
        groups = dict(map(members, found))
        assert [len(vs) for vs in groups.values()] == sorted(best.values(), reverse=True)[:top]
        assert all(len(vs) == best[us] for us, vs in groups.items())
        for biclique in found:
            check_camps(biclique, edges)


def test_ties_fall_the_same_way_on_any_number_of_threads():
    graph = brute.graph_of(brute.random_edges(1, 150, 12, 0.7, 0.9))
    one, many = (list(sbc.bicliques(graph, 3, 3, top=30, threads=n)) for n in (1, 5))
    assert one == many
    assert len(one) == 30


def test_it_streams():
    graph = brute.graph_of(brute.complete(200, 200))
    assert len(set(islice(sbc.bicliques(graph, 20, 20), 500))) == 500
    assert len(list(sbc.bicliques(graph, 20, 20, limit=7))) == 7
    assert len(list(sbc.bicliques(graph, 20, 20, top=5))) == 5


def test_a_fruitless_search_still_obeys_the_time_limit(endless):
    with pytest.raises(sbc.OutOfTime):
        next(sbc.bicliques(sbc.read(endless), 36, 36, timeout=0.2))


def test_required_members_may_come_in_any_collection():
    graph = brute.graph_of(dict.fromkeys(product([(0, 1), (1, 2), (2, 3)], range(3)), 1))
    for right in ([0, 1], (0, 1), {0, 1}, range(2), np.arange(2)):
        assert len(list(sbc.bicliques(graph, 2, 2, left=(0, 1), right=right))) == 2


def test_required_members_are_checked_at_once():
    graph = brute.graph_of(dict.fromkeys(product(("Adams", "Burr", "Clay"), "xyz"), 1))
    assert len(list(sbc.bicliques(graph, 2, 3, left="Adams"))) == 2
    with pytest.raises(sbc.InputError, match="Did you mean 'Adams'"):
        sbc.bicliques(graph, 2, 2, left="Adam")
    with pytest.raises(sbc.InputError, match="other side"):
        sbc.bicliques(graph, 2, 2, right="Adams")
    with pytest.raises(sbc.InputError, match="Raise p or q"):
        sbc.bicliques(graph, 2, 2, right=["x", "y", "z"])
