from pathlib import Path

import numpy as np
import pytest

import brute
import sbc
from sbc.analysis import null_models
from sbc.graph.signed_graph import adjacency_of


def raters(seed, harshness=1.5, camps=0.0, size=(40, 30)):
    """Each vertex leans to one sign. With `camps`, like-minded ends also lean to the positive."""
    random = np.random.default_rng(seed)
    leanings = (random.normal(0, harshness, n) for n in size)
    sides = (random.choice([-1, 1], n) for n in size)
    log_odds = np.add.outer(*leanings) + camps * np.outer(*sides) + 0.5
    signs = np.where(random.logistic(size=size) < log_odds, 1, -1)
    return sbc.SignedGraph.from_matrix(signs * (random.random(size) < 0.6))


def p_value(graph, null):
    return sbc.balance(graph, 2, 2, shuffles=19, null=null, threads=1)["p_value"][0]


def test_harsh_and_mild_raters_fool_only_the_plain_shuffle():
    graphs = [raters(seed) for seed in range(30)]
    assert sum(p_value(graph, "degrees") <= 0.05 for graph in graphs) <= 3
    assert sum(p_value(graph, "shuffle") <= 0.05 for graph in graphs[:10]) >= 9


def test_planted_camps_are_found():
    assert [p_value(raters(seed, 0.7, 1.5), "degrees") for seed in range(5)] == [0.05] * 5


@pytest.mark.parametrize("seed", range(20))
def test_each_vertex_keeps_its_negative_edges_on_average(seed):
    graph = raters(seed, 4) if seed % 2 else brute.graph_of(brute.random_edges(seed))
    model = null_models.fit_degree_model(adjacency_of(graph), lambda: None)
    edges = graph.to_pandas().assign(miss=lambda e: model.chances - (e["sign"] < 0))
    for side in ("left", "right"):
        assert (edges.groupby(side)["miss"].sum().abs() <= null_models.TOLERANCE).all()


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(null_models, "_MOST_STEPS", 1)
    with pytest.warns(UserWarning, match="did not converge"):
        p_value(raters(1), "degrees")


def test_the_note_is_for_vertices_that_differ():
    def differ(harshness):
        graphs = (adjacency_of(raters(seed, harshness)) for seed in range(40))
        return sum(map(null_models.has_harsh_and_mild_vertices, graphs))

    assert (differ(0), differ(1.5)) == (0, 40)


@pytest.mark.parametrize(
    ("name", "size", "share", "spread"),
    [
        ("Dh_sign.txt", 3, 0.140, 0.021),
        ("bonanza.tsv", 2, 0.961, 0.002),
        ("senate.tsv", 3, 0.089, 0.002),
    ],
)
def test_real_graphs(real_file, name, size, share, spread):
    (row,) = sbc.balance(sbc.read(real_file(name)), size, size, null="degrees").itertuples()
    assert row.shuffled_share == pytest.approx(share, abs=spread)
    assert (row.p_value < 0.05) == (name == "senate.tsv")


def test_the_command(run):
    raters(1).to_pandas().to_csv("raters.csv", index=False)
    assert "--null degrees" in run("balance", "raters.csv").stderr
    done = run("balance", "raters.csv", "--null", "degrees", "--plot", "shares.svg")
    assert "p_value" in done.stdout
    assert "--null degrees" not in done.stderr
    assert Path("shares.svg").stat().st_size
