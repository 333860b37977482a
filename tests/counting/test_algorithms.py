"""Every algorithm against brute force, and against the identities that need no reference."""

import random
import threading
from functools import cache
from math import comb

import pytest

import brute
import sbc
from commands import wait_until
from sbc.counting.algorithms import ALGORITHMS

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS)
SIZES = range(2, 6)
LARGEST = {"bbwc-printed": 24, "bbvp-printed": 64}


def grid(edges, algorithm, **options):
    return sbc.count_grid(brute.graph_of(edges), SIZES, SIZES, algorithm=algorithm, **options)


@cache
def small_case(seed, unsigned=False):
    edges = brute.random_edges(seed)
    return edges, {(p, q): brute.count(edges, p, q, unsigned) for p in SIZES for q in SIZES}


def test_equals_brute_force(algorithm, each_instruction_set):
    for seed in range(25):
        edges, expected = small_case(seed)
        assert grid(edges, algorithm) == expected, seed
        p, q = random.Random(seed).choice(list(expected))
        assert sbc.count(brute.graph_of(edges), p, q, algorithm=algorithm) == expected[p, q]


def test_unsigned_counts_every_biclique(algorithm, each_instruction_set):
    for seed in range(8):
        edges, expected = small_case(seed, unsigned=True)
        assert grid(edges, algorithm, unsigned=True) == expected
        assert grid(dict.fromkeys(edges, 1), algorithm) == expected


def test_the_papers_example(algorithm):
    edges = brute.complete(4, 4) | {(2, 0): -1, (3, 0): -1, (3, 1): -1}
    counts = grid(edges, algorithm)
    assert [counts[cell] for cell in ((2, 2), (2, 3), (3, 2), (3, 3))] == [19, 7, 7, 1]


@pytest.mark.parametrize("seed", range(3))
def test_identities(algorithm, each_instruction_set, seed):
    rng = random.Random(seed)
    edges = brute.random_edges(seed, 16, 22, 0.6, 0.85)
    counts = grid(edges, algorithm)
    assert counts[3, 3] > 0

    flips = [[rng.choice((1, -1)) for _ in range(22)] for _ in "lr"]
    flipped = {(u, v): sign * flips[0][u] * flips[1][v] for (u, v), sign in edges.items()}
    assert grid(flipped, algorithm) == counts

    names = rng.sample(range(1000), 22)
    renamed = {
        (names[u], f"v{names[v]}"): s for (u, v), s in rng.sample([*edges.items()], len(edges))
    }
    assert grid(renamed, algorithm) == counts

    assert grid(brute.transposed(edges), algorithm) == {(q, p): n for (p, q), n in counts.items()}

    block = {(u + 100, v + 100): 1 for u, v in brute.complete(6, 7)}
    both = {(p, q): n + comb(6, p) * comb(7, q) for (p, q), n in counts.items()}
    assert grid(edges | block, algorithm) == both


def test_any_number_of_threads_agrees(algorithm):
    edges = brute.random_edges(5, 20, 24, 0.5, 0.8)
    assert grid(edges, algorithm, threads=1) == grid(edges, algorithm, threads=7)


@pytest.mark.parametrize("size", [14, 34, 66])
def test_more_vertices_than_a_word_has_bits(algorithm, size):
    edges = brute.complete(size + 1, size + 2) | {(0, 0): -1, (size, 1): -1, (3, 2): -1}
    if size > LARGEST.get(algorithm, size):
        with pytest.raises(sbc.InputError, match="which takes any number"):
            sbc.count(brute.graph_of(edges), size, size, algorithm=algorithm)
        return
    if algorithm == "sbclist-printed" and size > 14:
        pytest.skip("it grows every smaller clique too")
    expected = brute.count_by_patterns(edges, size, size)
    assert sbc.count(brute.graph_of(edges), size, size, algorithm=algorithm) == expected


def test_exact_past_128_bits(algorithm):
    if algorithm.startswith("sbclist"):
        pytest.skip("it visits every biclique")
    graph = brute.graph_of(brute.complete(6, 400))
    assert sbc.count(graph, 3, 200, algorithm=algorithm) == comb(6, 3) * comb(400, 200) > 2**128


@pytest.mark.parametrize("edges", [{}, {(0, 0): 1}, {(0, v): 1 for v in range(9)}])
def test_no_biclique_gives_zero(algorithm, edges):
    assert set(grid(edges, algorithm).values()) == {0}
    size = LARGEST.get(algorithm, 1000)
    assert sbc.count(brute.graph_of(edges), size, size, algorithm=algorithm) == 0


def test_time_limit_stops_the_threads(algorithm, endless):
    before = threading.active_count()
    with pytest.raises(sbc.OutOfTime) as caught:
        sbc.count(sbc.read(endless), 12, 12, algorithm=algorithm, timeout=0.2)
    assert 0 <= caught.value.done < 1
    wait_until(lambda: threading.active_count() <= before)
