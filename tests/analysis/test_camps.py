from collections import Counter
from itertools import product

import numpy as np
import pytest

import brute
import sbc
from commands import ROOT, json_lines


def errors_of(edges, camp_of):
    votes = Counter((v, camp_of[u], sign) for (u, v), sign in edges.items())
    return sum(min(n, votes[v, camp, -1]) for (v, camp, sign), n in votes.items() if sign == 1)


def two_parties(sizes=(30, 20), columns=60, first_vertex=0):
    rng = np.random.default_rng(first_vertex)
    lines = np.repeat(rng.choice([1, -1], (2, columns)), sizes, axis=0)
    signs = lines * rng.choice([1, -1, 0], lines.shape, p=[0.7, 0.1, 0.2])
    return {
        (u + first_vertex, v + first_vertex): int(s) for (u, v), s in np.ndenumerate(signs) if s
    }


def test_equals_brute_force_on_tiny_graphs():
    for seed in range(60):
        edges = brute.random_edges(seed) or brute.complete(2, 2)
        lefts = sorted({u for u, _ in edges})
        splits = [dict(zip(lefts, each, strict=True)) for each in product("ab", repeat=len(lefts))]
        found = sbc.camps(brute.graph_of(edges), threads=1)
        assert found.errors == min(errors_of(edges, each) for each in splits), seed
        assert found.one_camp_errors == errors_of(edges, splits[0])
        assert ((1 - found.left["fit"]) * found.left["edges"]).sum() == pytest.approx(found.errors)
        assert found.right["saved"].sum() == found.one_camp_errors - found.errors
        named = found.left.dropna()
        assert any(
            errors_of(edges, each) == found.errors
            for each in splits
            if all(each[u] == camp for u, camp in zip(named["left"], named["camp"], strict=True))
        )


def test_two_parties_are_found_and_named():
    graph = brute.graph_of(two_parties() | {(50, 99): 1, (0, 99): 1})
    found = sbc.camps(graph)
    camp_of = dict(zip(found.left["left"], found.left["camp"], strict=True))
    assert [camp_of[u] for u in range(51)] == ["a"] * 30 + ["b"] * 20 + [None]
    assert (found.beats_chance, found.components) == (True, 1)
    assert found.right["saved"].is_monotonic_decreasing
    assert found.right["a"][0] == -found.right["b"][0]
    assert sbc.camps(graph, first=45).left["left"][0] >= 30
    assert found.left.equals(sbc.camps(graph, threads=3).left)


def test_lopsided_motions_alone_are_no_camps():
    """Shuffling all signs together would take these for camps."""
    rng = np.random.default_rng(1)
    matrices = (np.where(rng.random((25, 30)) < rng.random(30), 1, -1) for _ in range(20))
    assert sum(sbc.camps(sbc.SignedGraph.from_matrix(each)).beats_chance for each in matrices) <= 2


def test_each_component_is_split_by_itself(run, tmp_path):
    parts = two_parties(), two_parties((5, 12), 40, 1000)
    found = sbc.camps(brute.graph_of(parts[0] | parts[1]))
    assert found.errors == sum(sbc.camps(brute.graph_of(part)).errors for part in parts)
    assert Counter(found.left["camp"]) == {"a": 42, "b": 25}
    path = brute.write(parts[0] | parts[1], tmp_path / "two.tsv")
    assert "2 separate components" in run("camps", path, "--quiet").stderr


def test_a_unanimous_graph_has_no_camps(run, tmp_path):
    done = run(
        "camps",
        brute.write(brute.complete(4, 4), tmp_path / "g.tsv"),
        "--json",
        "--unsigned",
        status=2,
    )
    assert "about the signs" in done.stderr
    done = run("camps", tmp_path / "g.tsv", "--json", "--positive", 1)
    assert [row["camp"] for row in json_lines(done.stdout)] == [None] * 4
    assert "no better than chance" in done.stderr
    assert sbc.camps(brute.graph_of({})).left.empty


def test_the_senate_is_near_the_best_known_split(real_file):
    found = sbc.camps(sbc.read(real_file("senate.tsv")))
    assert (found.one_camp_errors, found.beats_chance) == (8712, True)
    assert found.errors <= 1.005 * 4792


def test_the_command_plots_and_exports(run, tmp_path):
    plot, saved = tmp_path / "camps.png", tmp_path / "camps.jsonl"
    done = run("camps", ROOT / "examples/council.csv", "--json", "--plot", plot, "--export", saved)
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert saved.read_text() == done.stdout
    assert "not proven" in done.stderr
