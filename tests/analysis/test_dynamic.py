import random
import signal

import pytest

import brute
import sbc


@pytest.mark.parametrize("seed", range(20))
def test_any_changes_match_a_recount(seed, each_instruction_set):
    rng, edges = random.Random(seed), brute.random_edges(seed, 5, 6)
    p, q = rng.choices(range(2, 5), k=2)
    counter = sbc.DynamicCounter(brute.graph_of(edges), p, q)
    for _ in range(80):
        edge = rng.randrange(7), rng.randrange(7)
        if edge in edges and rng.random() < 0.3:
            del edges[edge]
            count = counter.remove(*edge)
        else:
            edges[edge] = rng.choice((1, 1, 1, 1, -1))
            count = counter.set(*edge, edges[edge])
        assert count == counter.count == brute.count(edges, p, q)
    assert brute.edges_of(counter.to_graph()) == edges


def test_changes_beside_hubs():
    rng = random.Random(1)
    edges = (
        brute.random_edges(1, 300, 300, 0.01, 0.8) | brute.complete(3, 300) | brute.complete(300, 3)
    )
    counter = sbc.DynamicCounter(brute.graph_of(edges), 3, 3)
    for _ in range(60):
        counter.set(rng.choice((0, 1, 7, 8, 9)), rng.choice((0, 2, 5, 6)), rng.choice((1, -1)))
        assert counter.count == sbc.count(counter.to_graph(), 3, 3)


def test_it_can_start_from_nothing():
    counter = sbc.DynamicCounter(brute.graph_of({}), 2, 2)
    assert [counter.set(u, v, "yea") for u in "ab" for v in "xy"] == [0, 0, 0, 1]


def test_numbers_find_the_names_of_a_file(tmp_path):
    (tmp_path / "g").write_text("1 1 1\n1 2 1\n2 1 1\n")
    assert sbc.DynamicCounter(sbc.read("g"), 2, 2).set(2, 2, 1) == 1


def test_a_bad_change_leaves_the_counter_as_it_was():
    edges = brute.complete(3, 3)
    counter = sbc.DynamicCounter(brute.graph_of(edges), 2, 2)
    for change in [("new", 0, 0), (0, 0, "maybe"), (None, 0, 1), ("new", [], 1), (" ", 0, 1)]:
        with pytest.raises(sbc.InputError):
            counter.set(*change)
    with pytest.raises(sbc.InputError, match="no edge"):
        counter.remove("new", 0)
    assert (counter.count, brute.edges_of(counter.to_graph())) == (9, edges)


def test_so_does_an_interrupted_one(endless):
    counter = sbc.DynamicCounter(sbc.read(endless), 2, 2)
    counter._sizes, before = (12, 12), counter.count  # which could never be counted at the start
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            counter.remove("u0", "v3")
    finally:
        signal.signal(signal.SIGALRM, previous)
    counter._sizes = (2, 2)
    assert counter.count == before
    assert counter.remove("u0", "v3") == sbc.count(counter.to_graph(), 2, 2) < before


def test_vertices_that_come_and_go_leave_nothing_behind():
    counter = sbc.DynamicCounter(brute.graph_of(brute.complete(3, 3)), 2, 2)
    for number in range(200):
        counter.set(f"u{number}", f"v{number}", 1)
        counter.remove(f"u{number}", f"v{number}")
    assert [len(names.labels()) for names in counter._names] == [4, 4]
