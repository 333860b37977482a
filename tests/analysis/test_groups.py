import csv
import random
from functools import cache
from itertools import combinations

import pytest

import brute
import sbc
from commands import json_lines
from sbc.analysis import largest_groups


def is_balanced(edges, us, vs):
    corner = us[0], vs[0]
    return all((u, v) in edges for u in us for v in vs) and all(
        edges[u, v] * edges[u, corner[1]] * edges[corner[0], v] * edges[corner] == 1
        for u in us
        for v in vs
    )


@cache
def case(seed):
    """A small graph, and every maximal group of it by the definition."""
    edges = brute.random_edges(seed, *random.Random(seed).choices(range(3, 8), k=2))
    if seed % 3 == 0:  # equal and opposite rows
        edges |= {
            (8 + at, v): s * (1 - 2 * at) for (u, v), s in edges.items() if u == 1 for at in (0, 1)
        }
    lefts, rights = (sorted({edge[side] for edge in edges}) for side in (0, 1))
    maximal = [
        (us, vs)
        for p in range(2, len(lefts) + 1)
        for q in range(2, len(rights) + 1)
        for us, vs in brute.bicliques(edges, p, q)
        if not any(is_balanced(edges, (*us, u), vs) for u in lefts if u not in us)
        and not any(is_balanced(edges, us, (*vs, v)) for v in rights if v not in vs)
    ]
    return edges, maximal


def wanted(seed):
    """Some options, and the groups that meet them."""
    (edges, maximal), rng = case(seed), random.Random(-seed)
    lefts, rights = (sorted({edge[side] for edge in edges}) for side in (0, 1))
    options = {
        "p": rng.choice([2, 2, 3]),
        "q": rng.choice([2, 2, 3]),
        "left": rng.sample(lefts, min(len(lefts), rng.choice([0, 0, 0, 1, 2]))),
        "right": rng.sample(rights, min(len(rights), rng.choice([0, 0, 0, 1, 2]))),
        "opposed": rng.choice([0, 0, 1, 2]),
    }
    return options, [
        (us, vs)
        for us, vs in maximal
        if len(us) >= options["p"] and len(vs) >= options["q"]
        if {*options["left"]} <= {*us} and {*options["right"]} <= {*vs}
        if min(sum(edges[u, vs[0]] == sign for u in us) for sign in (1, -1)) >= options["opposed"]
    ]


def members_of(group, edges):
    """Checks the camps and the sizes on the way."""
    for us, sign in ((group.left_a, 1), (group.left_b, -1)):
        assert all(edges[u, v] == sign for u in us for v in group.right_a)
        assert all(edges[u, v] == -sign for u in us for v in group.right_b)
    us, vs = sorted(group.left_a + group.left_b), sorted(group.right_a + group.right_b)
    assert group[:3] == (len(us), len(vs), len(us) * len(vs))
    return tuple(us), tuple(vs)


def test_all_groups_and_their_number(each_instruction_set):
    sizes = []
    for seed in range(90):
        (edges, _), (options, expected) = case(seed), wanted(seed)
        graph = brute.graph_of(edges)
        found = [members_of(each, edges) for each in sbc.groups(graph, top=None, **options)]
        assert sorted(found) == sorted(expected), seed
        assert sbc.count_groups(graph, threads=1 + seed % 2, **options) == len(expected), seed
        sizes.append(len(expected))
    assert min(sizes) == 0
    assert max(sizes) > 5


@pytest.mark.parametrize("overlap", [0, 0.5, 1])
def test_each_place_has_the_largest_group_that_may_stand_there(overlap):
    def share(group, other):
        return len({*group[0]} & {*other[0]}) * len({*group[1]} & {*other[1]}) / size(group)

    def size(group):
        return len(group[0]) * len(group[1])

    for seed in range(70):
        (edges, _), (options, allowed) = case(seed), wanted(seed)
        terms = {"top": 3, "overlap": overlap, "timeout": 3600, "threads": 1}
        found = list(sbc.groups(brute.graph_of(edges), **terms, **options))
        for group in found:
            members = members_of(group, edges)
            assert members in allowed, seed
            assert (group.edges, group.proven) == (max(map(size, allowed)), True), seed
            allowed = [
                each for each in allowed if each != members and share(each, members) <= overlap
            ]
        assert len(found) == 3 or not allowed, seed


@pytest.mark.parametrize("transposes", [False, True])
def test_rows_of_several_words_and_batches_that_pause(transposes, each_instruction_set):
    edges = brute.random_edges(1, 11, 200, 0.9, 0.7)
    expected = set()
    for us in (us for size in range(2, 12) for us in combinations(range(11), size)):
        by_pattern = {}
        for v in (v for v in range(200) if all((u, v) in edges for u in us)):
            by_pattern.setdefault(tuple(edges[u, v] * edges[us[0], v] for u in us), []).append(v)
        for vs in (tuple(vs) for vs in by_pattern.values() if len(vs) >= 4):
            if not any(is_balanced(edges, (us[0], u), vs) for u in range(11) if u not in us):
                expected.add((vs, us) if transposes else (us, vs))
    edges, sizes = (brute.transposed(edges), (4, 2)) if transposes else (edges, (2, 4))
    found = [
        members_of(each, edges) for each in sbc.groups(brute.graph_of(edges), *sizes, top=None)
    ]
    assert len(found) == len(expected) > 1000
    assert set(found) == expected


def test_a_proven_result_depends_on_neither_threads_nor_seed():
    graph = brute.graph_of(brute.random_edges(3, 30, 30, 0.7, 0.8))
    found = [list(sbc.groups(graph, top=4, threads=n, seed=n, timeout=3600)) for n in (1, 2, 5)]
    assert found[0] == found[1] == found[2]
    assert all(group.proven for group in found[0])


@pytest.fixture
def no_time_for_proofs(monkeypatch):
    def out_of_time(*_):
        raise sbc.OutOfTime("")

    monkeypatch.setattr(largest_groups.LargestGroups, "_prove", out_of_time)


@pytest.mark.parametrize("opposed", [0, 4])
def test_guesses_find_a_planted_block_and_do_not_call_it_proven(no_time_for_proofs, opposed):
    block = {(u, v): (-1) ** (u // 5) for u in range(0, 60, 5) for v in range(0, 100, 4)}
    edges = brute.random_edges(1, 60, 100, 0.5, 0.6) | block
    first, second = sbc.groups(brute.graph_of(edges), top=2, opposed=opposed, timeout=3600)
    assert set(members_of(first, edges)[0]) == {u for u, _ in block}
    assert (first.proven, second.proven) == (False, False)
    assert first.edges >= len(block) > second.edges


def test_finding_nothing_in_time_is_not_finding_that_there_is_nothing(no_time_for_proofs):
    with pytest.raises(sbc.OutOfTime):
        sbc.groups(brute.graph_of(brute.random_edges(1, 30, 30, 0.9, 0.5)), 12, 12)


def test_reference_values(real_file):
    senate = sbc.read(real_file("senate.tsv"))
    assert sbc.count_groups(senate, 15, 15) == 29641
    assert next(sbc.groups(senate, 10, 10, timeout=3600))[:4] == (10, 56, 560, True)
    assert sbc.count_groups(sbc.read(real_file("bonanza.tsv"))) == 23355


@pytest.mark.parametrize("options", [{"top": 0}, {"overlap": 2}, {"opposed": -1}, {"left": "x"}])
def test_bad_arguments(options):
    with pytest.raises(sbc.InputError, match=next(iter(options))):
        sbc.groups(brute.graph_of(brute.complete(3, 3)), **options)


def test_the_command_exports_what_it_prints(run, tmp_path):
    graph, saved = (
        brute.write(brute.random_edges(3, 8, 8, 0.9, 0.8), tmp_path / "g.tsv"),
        tmp_path / "out.csv",
    )
    rows = json_lines(run("groups", graph, "--all", "--json", "--export", saved).stdout)
    assert [row["left_a"] for row in csv.DictReader(saved.read_text().splitlines())] == [
        ",".join(row["left_a"]) for row in rows
    ]
    assert int(run("groups", graph, "--count").stdout) == len(rows) > 1
    empty = run("groups", graph, "-p", 9)
    assert (empty.stdout.count("\n"), "No group meets" in empty.stderr) == (1, True)
    assert "would replace" in run("groups", graph, "--export", graph, status=2).stderr
    assert "Leave out --top" in run("groups", graph, "--all", "--top", 2, status=2).stderr
