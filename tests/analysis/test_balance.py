from itertools import product
from math import comb, prod

import pytest

import brute
import sbc
from sbc.analysis.balance import expected_share


@pytest.mark.parametrize(("p", "q"), [(2, 2), (2, 4), (3, 3)])
@pytest.mark.parametrize("positive", [0, 0.3, 0.5, 0.9, 1])
def test_expected_share_equals_the_sum_over_all_signings(p, q, positive):
    total = sum(
        prod(positive if sign == 1 else 1 - positive for sign in signs)
        for signs in product((1, -1), repeat=p * q)
        if brute.count(dict(zip(brute.complete(p, q), signs, strict=True)), p, q)
    )
    assert expected_share(p, q, positive) == pytest.approx(total)


def test_counts_equal_brute_force():
    for seed in range(10):
        edges = brute.random_edges(seed)
        for row in sbc.balance(brute.graph_of(edges), [2, 3], [2, 4]).itertuples():
            assert row.balanced == brute.count(edges, row.p, row.q)
            assert row.total == brute.count(edges, row.p, row.q, unsigned=True)
            assert row.share == row.balanced / row.total if row.total else row.share != row.share


def test_two_parties_are_far_from_chance():
    graph = brute.graph_of({(u, v): (-1) ** (u + v) for u, v in brute.complete(10, 12)})
    (row,) = sbc.balance(graph, 2, 2, shuffles=99).itertuples()
    assert (row.share, row.p_value) == (1, 0.01)
    assert row.shuffled_share == pytest.approx(0.5, abs=0.01)
    assert row.z > 10


def test_random_signs_are_not():
    frames = (
        sbc.balance(brute.graph_of(brute.random_edges(seed, 12, 12, 0.8, 0.7)), 2, 2, shuffles=19)
        for seed in range(20)
    )
    assert 0.3 < sum(frame["p_value"][0] for frame in frames) / 20 < 0.7


def test_the_seed_alone_decides_the_shuffles():
    graph = brute.graph_of(brute.random_edges(1, 12, 12, 0.8, 0.7))
    first, again, other = (
        sbc.balance(graph, shuffles=5, seed=seed, threads=n) for seed, n in ((1, 1), (1, 3), (2, 1))
    )
    assert first.equals(again)
    assert not first.equals(other)


def test_counts_too_large_for_a_float():
    graph = brute.graph_of(brute.complete(3, 1500) | {(0, 0): -1})
    (row,) = sbc.balance(graph, 2, 750, shuffles=3).itertuples()
    assert row.total == 3 * comb(1500, 750)
    assert row.share == pytest.approx(2 / 3)
    assert row.p_value == 1


def test_senate(real_file):
    (row,) = sbc.balance(sbc.read(real_file("senate.tsv")), 2, 2).itertuples()
    assert (row.balanced, row.total) == (15323136, 25666956)


@pytest.fixture
def always_sampling(monkeypatch):
    monkeypatch.setattr("sbc.analysis.rounds.Rounds._is_cheap", lambda *_: False)


def test_an_estimated_share_holds_the_true_one(always_sampling):
    graph = brute.graph_of(brute.random_edges(1, 40, 60, 0.8, 0.8))
    exact, found = (sbc.balance(graph, 5, [5, 6], error=error) for error in (None, 0.05))
    assert set(found["kind"]) == {"estimate"}
    assert (found["share_low"] < exact["share"]).all()
    assert (exact["share"] < found["share_high"]).all()


def test_sampling_error_is_not_taken_for_an_effect(always_sampling):
    """With all signs alike, every shuffle has the real count, and estimates differ by chance alone."""
    graph = brute.graph_of(brute.random_edges(1, 30, 30, 0.7, 1.0))
    terms = {"shuffles": 4, "error": 0.3, "threads": 1}
    p_values = [sbc.balance(graph, 5, 5, seed=seed, **terms)["p_value"][0] for seed in range(20)]
    assert sum(p <= 0.2 for p in p_values) <= 8
    assert len(set(p_values)) >= 4
