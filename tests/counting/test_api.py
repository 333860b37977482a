import numpy as np
import pytest

import brute
import sbc
from sbc.counting import forecast
from sbc.counting.core import find_core


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": 1}, "p must be from 2"),
        ({"q": 2**70}, "q must be from 2"),
        ({"p": 2.5}, "whole number"),
        ({"p": "3"}, "whole number"),
        ({"algorithm": "bbpv"}, "Did you mean 'bbvp'"),
        ({"threads": 0}, "threads"),
        ({"timeout": -1}, "timeout"),
        ({"timeout": "1m"}, "timeout"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(sbc.InputError, match=words):
        sbc.count(brute.graph_of(brute.complete(3, 3)), **options)


def test_only_graphs_are_counted():
    with pytest.raises(sbc.InputError, match=r"sbc\.read"):
        sbc.count("graph.tsv")


def test_numpy_sizes_and_python_counts():
    counts = sbc.count_grid(brute.graph_of(brute.complete(4, 4)), np.int64(2), np.array([3, 2, 3]))
    assert counts == {(2, 2): 36, (2, 3): 24}
    assert {type(value) for cell, count in counts.items() for value in (*cell, count)} == {int}


def test_an_unknown_vector_path(monkeypatch):
    monkeypatch.setenv("SBC_SIMD", "sse")
    with pytest.raises(sbc.InputError, match="portable, avx2, avx512"):
        sbc.count(brute.graph_of(brute.complete(3, 3)))


def test_progress_can_stop_a_count(endless):
    def give_up(done):
        assert 0 <= done < 1
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sbc.count(sbc.read(endless), 12, 12, progress=give_up)


def layouts(edges, ps, qs):
    core = find_core(brute.graph_of(edges)._lists, ps[0], qs[0])
    return forecast.lay_out(core, ps, qs, bytearray(1))


def test_the_side_is_chosen_by_cost_and_not_by_size():
    edges = brute.random_edges(1, 60, 80, 0.7, 0.9)
    assert [layouts(edges, [p], [q])[0].side for p, q in ((2, 7), (7, 2))] == ["left", "right"]


def test_one_pass_serves_a_whole_row():
    (layout,) = layouts(brute.random_edges(1, 30, 200, 0.7, 0.9), [3], [3, 4, 5, 6])
    assert layout.others == (3, 4, 5, 6)


def test_heavy_anchors_are_split():
    (layout,) = layouts(brute.random_edges(1, 100, 200, 0.8, 0.9), [6], [6])
    assert layout.pieces > 1000
