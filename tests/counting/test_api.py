import numpy as np
import pytest

import brute
import sbc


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
        ({"progress": True}, "progress must be a function"),
        ({"checkpoint": True}, "checkpoint must be a path"),
        ({"unsigned": "false"}, "unsigned must be True or False"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(sbc.InputError, match=words):
        sbc.count(brute.graph_of(brute.complete(3, 3)), **options)


def test_a_misspelt_option_is_named():
    with pytest.raises(sbc.InputError, match="Did you mean 'positive'"):
        sbc.SignedGraph.from_edges([1], [1], [1], postive="1")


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
