import pickle
from contextlib import suppress
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import brute
import sbc
from sbc import SignedGraph

EDGES = brute.random_edges(4, 7, 8, 0.8, 0.7)
FRAME = brute.graph_of(EDGES).to_pandas()
MATRIX = sparse.coo_matrix((FRAME["sign"], (FRAME["left"], FRAME["right"]))).toarray()


def test_labels_stay_the_users_own():
    graph = SignedGraph.from_edges(
        [1, "1", (1, 2)], np.array([2**63, 5, 5], np.uint64), ["+", "-", "+"]
    )
    assert (graph.left_labels, graph.right_labels) == ([1, "1", (1, 2)], [5, 2**63])
    assert (graph.n_left, graph.n_right, graph.n_edges, graph.n_negative) == (3, 2, 3, 1)
    assert pickle.loads(pickle.dumps(graph)).left_labels == graph.left_labels


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(),
        FRAME.set_index("left"),
        FRAME.iloc[:, ::-1],
        FRAME.set_axis(["a", "b", "c"], axis=1),
        FRAME.assign(weight=3.0).astype({"left": "category", "sign": "Int64"}),
    ],
)
def test_from_pandas(frame):
    assert brute.edges_of(SignedGraph.from_pandas(frame)) == EDGES


def test_a_frame_with_a_column_to_spare():
    frame = FRAME.set_axis(["who", "what", "vote"], axis=1).rename_axis("vote_id").reset_index()
    assert (
        brute.edges_of(SignedGraph.from_pandas(frame)) == EDGES
    )  # an id that never repeats is no side
    assert brute.edges_of(SignedGraph.from_pandas(frame, "who", "what")) == EDGES
    assert "'who' as left" in SignedGraph.from_pandas(frame.iloc[:, [1, 2, 0, 3]]).notes[0]
    assert (
        "'sign_' as the sign" in SignedGraph.from_pandas(FRAME.add_suffix("_").assign(x=1)).notes[0]
    )


def test_mixed_labels_stay_apart_in_a_frame():
    labels = [2**60, 2**60 + 1, 0.5]
    graph = SignedGraph.from_edges(labels * 2, [0, 0, 0, 1, 1, 1], [1] * 6)
    assert set(graph.to_pandas()["left"]) == set(sbc.local_counts(graph, 2, 2)["left"]) == {*labels}


@pytest.mark.parametrize(
    "kind",
    [
        np.asarray,
        np.ndarray.tolist,
        pd.DataFrame,
        sparse.csc_matrix,
        sparse.lil_array,
        lambda matrix: np.where(matrix, matrix, np.nan),
        lambda matrix: np.ma.masked_equal(matrix, 0),
        lambda matrix: matrix.astype(">f4", order="F"),
    ],
)
def test_from_matrix(kind):
    assert brute.edges_of(SignedGraph.from_matrix(kind(MATRIX))) == EDGES


@pytest.mark.parametrize("dtype", [bool, object, int])
def test_a_matrix_of_one_and_zero_needs_a_word(dtype):
    matrix = (MATRIX > 0).astype(dtype)
    with pytest.raises(sbc.InputError, match="--neutral"):
        SignedGraph.from_matrix(matrix)
    assert SignedGraph.from_matrix(matrix, unsigned=True).n_edges == (MATRIX > 0).sum()
    assert SignedGraph.from_matrix(matrix, neutral="negative").n_edges == MATRIX.size


def test_from_networkx():
    named = {(f"u{u}", f"v{v}"): sign for (u, v), sign in EDGES.items()}
    network = nx.Graph((v, u, {"weight": sign}) for (u, v), sign in named.items())
    with pytest.raises(sbc.InputError, match="left="):
        SignedGraph.from_networkx(network)
    lefts = {u for u, _ in named}
    assert brute.edges_of(SignedGraph.from_networkx(network, lefts)) == named
    nx.set_node_attributes(network, {node: int(node not in lefts) for node in network}, "bipartite")
    assert brute.edges_of(SignedGraph.from_networkx(network)) == named
    with pytest.raises(sbc.InputError, match="Did you mean 'weight'"):
        SignedGraph.from_networkx(network, sign="wieght")
    network.add_edge("u0", "u1", weight=1)
    with pytest.raises(sbc.InputError, match="stays on one side"):
        SignedGraph.from_networkx(network)


@pytest.mark.parametrize(
    ("signs", "rules", "negative"),
    [
        (np.array([0.7, 0.1, 0.9], np.float32), {"positive": ">=0.7"}, 1),
        (np.array([True, False, True]), {"positive": "true"}, 1),
        ([True, False, True], {"positive": "1"}, 1),
        ([1, 0, 0], {}, 2),
        ([1, None, -3], {"neutral": "negative"}, 2),
    ],
)
def test_the_readers_sign_rules_hold(signs, rules, negative):
    assert SignedGraph.from_edges([0, 1, 2], [0, 0, 0], signs, **rules).n_negative == negative


def test_so_do_its_rules_for_repeats():
    with pytest.raises(sbc.InputError, match="position 0 and the other at position 1"):
        SignedGraph.from_edges([0, 0], [0, 0], [1, -1])
    assert SignedGraph.from_edges([0, 0], [0, 0], [1, -1], duplicates="drop").n_left == 0


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT])
def test_a_missing_label_is_refused(gap):
    with pytest.raises(sbc.InputError, match="no name at position 1"):
        SignedGraph.from_edges(["a", gap], [0, 0], [1, 1])


def test_no_array_can_crash_it():
    broken = sparse.coo_matrix(np.eye(2))
    broken.row[:] = -5, 10**6
    odd = [
        None,
        5,
        "ab",
        [],
        [[1], [2]],
        {1, 2},
        [1, -(2**70)],
        [1j, 2],
        np.zeros(2, "i4,i4"),
        broken,
    ]
    odd += [
        np.zeros((2, 2), "i4,i4"),
        np.array([-1, 2**31]),
        np.arange(4)[::-2],
        np.array([np.inf, 1]),
    ]
    graphs = 0
    for arguments in product(odd, repeat=3):
        for build in (SignedGraph.from_edges, SignedGraph.from_matrix, SignedGraph):
            with suppress(sbc.InputError):
                graph = build(*arguments[: 2 if build is SignedGraph else 3])
                graphs += sbc.count(graph, 2, 2, threads=1) == 0
    assert graphs


def test_a_graph_does_not_follow_its_arrays():
    left = np.array([0, 0, 1, 1])
    graph = SignedGraph.from_edges(left, [0, 1, 0, 1], [1] * 4)
    left[:] = 10**9
    assert (sbc.count(graph, 2, 2), graph.left_labels) == (1, [0, 1])
