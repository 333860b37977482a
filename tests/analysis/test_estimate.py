import numpy as np
import pytest

import brute
import sbc
from sbc._native import fast
from sbc.analysis.anchoring import anchoring
from sbc.analysis.estimate import Estimator
from sbc.analysis.rounds import Goal
from sbc.analysis.sampling import Sampling
from sbc.common.run_control import RunControl
from sbc.counting.algorithms import instruction_set
from sbc.counting.count import question_of
from sbc.counting.prune import prune
from sbc.graph.signed_graph import adjacency_of


def sampler_of(graph, p, q, seed=1, error=0.05):
    return Estimator(graph, question_of(p, q), Goal(error, 0.95, seed, False), RunControl())


def sampled(graph, p, q, seed=1, error=0.05):
    return sampler_of(graph, p, q, seed, error).run()[p, q]


def raw_estimates(edges, p, q, paths, count):
    graph = prune(adjacency_of(brute.graph_of(edges)), p, q).anchored("left")
    anchors = np.arange(graph.rows.size, dtype=np.uint32)
    sampler = fast.Sampler(graph, p, [q], bytearray(1), instruction_set(), q, 10**6)
    estimates, _, bounds, *_ = sampler.sample(
        anchors, np.full(len(anchors), paths), 1, count, np.inf
    )
    return estimates[:, 0, 0], bounds.sum()


@pytest.mark.parametrize("seed", range(30))
def test_the_sampler_is_unbiased_and_exact_with_paths_enough(seed, each_instruction_set):
    edges, p, q = brute.random_edges(seed, 9, 9), 2 + seed % 4, 2 + seed % 3
    truth = brute.count(edges, p, q)
    (every_path,), bound = raw_estimates(edges, p, q, 1e30, 1)
    assert every_path == pytest.approx(truth)
    assert bound >= truth * (1 - 1e-12)
    for paths in (0.3, 1.0, 2.5):
        totals, _ = raw_estimates(edges, p, q, paths, 4000)
        assert abs(totals.mean() - truth) <= 4.5 * totals.std() / 4000**0.5 + 1e-9 * truth


def test_sparse_levels_are_unbiased_too():
    edges = brute.random_edges(1, 1500, 1500, 0.004, 0.9) | brute.complete(6, 1500)
    edges |= brute.complete(1500, 1)
    truth = sbc.count(brute.graph_of(edges), 4, 2)
    assert raw_estimates(edges, 4, 2, 1e30, 1)[0][0] == pytest.approx(truth)


def test_intervals_hold_the_truth_beside_a_hidden_block():
    block = {(u + 500, v + 500): s for (u, v), s in brute.random_edges(1, 25, 25, 0.9, 0.9).items()}
    graph = brute.graph_of(brute.random_edges(2, 150, 150, 0.2, 0.8) | block)
    truth = sbc.count(graph, 4, 4)
    found = [sampled(graph, 4, 4, seed) for seed in range(40)]
    assert sum(each.low <= truth <= each.high for each in found) >= 35
    for each in found:
        assert each.stopped == "precise"
        assert each.high - each.estimate <= 0.05 * each.estimate


@pytest.mark.parametrize("seed", range(8))
def test_heavy_and_light_sets_add_up_to_the_count(seed):
    edges, control = brute.random_edges(seed, 8, 12, 0.9, 0.9), RunControl(2)
    anchored = anchoring(adjacency_of(brute.graph_of(edges)), 3, 3, control, side="left")
    sampling = Sampling(anchored, 1, control)
    light = sampling.sample([3], np.full(anchored.graph.rows.size, 1e30), 1, 6).cells[3].light[0]
    heavy = sampling.every_heavy_set([3], 6, np.inf).cells[3].heavy[0]
    assert heavy > 0 < light
    assert light + heavy == pytest.approx(brute.count(edges, 3, 3))
    assert sampling.every_heavy_set([3], 6, 10) is None


def test_a_few_sets_that_hold_most_of_the_count(real_file):
    house = sbc.read(real_file("house.tsv"))
    truth = sbc.count(house, 8, 80)
    found = [sampled(house, 8, 80, seed, 0.01) for seed in range(12)]
    assert sum(each.low <= truth <= each.high for each in found) >= 10
    assert all(abs(each.estimate / truth - 1) < 0.01 for each in found)


def test_every_step_holds_the_truth_beside_a_few_rows_that_agree_on_much():
    camp = {(u, v): 1 for u in range(54, 60) for v in range(90)}
    graph = brute.graph_of(brute.random_edges(1, 50, 300, 0.8, 0.7) | camp)
    truth = sbc.count(graph, 5, 40)
    steps = [
        found
        for seed in range(10)
        for step in sampler_of(graph, 5, 40, seed, 0.01).steps()
        for found in step.values()
    ]
    assert sum(each.low <= truth <= each.high for each in steps) >= 0.9 * len(steps)


def test_a_pilot_that_is_cut_short_claims_only_what_it_knows(monkeypatch):
    def half_of(control, pieces, make_worker, results):
        share_out(control, pieces // 2, make_worker, results)
        raise sbc.OutOfTime("")

    graph, share_out = brute.graph_of(brute.random_edges(1, 40, 40, 0.7, 0.8)), RunControl.share_out
    monkeypatch.setattr(RunControl, "share_out", half_of)
    found = sampled(graph, 4, 4)
    assert found.stopped == "timeout"
    assert 0 < found.low < sbc.count(graph, 4, 4) < found.high


def test_the_seed_alone_decides(endless):
    graph = sbc.read(endless)
    first, again, other = (
        sbc.estimate(graph, 7, 7, error=0.1, seed=seed, threads=n)
        for seed, n in ((1, 1), (1, 5), (2, 1))
    )
    assert first == again != other


def test_each_cell_of_a_grid_holds_its_count_though_they_share_samples():
    graph = brute.graph_of(brute.random_edges(1, 30, 120, 0.8, 0.85))
    truths = sbc.count_grid(graph, [4, 5], [3, 9, 20, 119])
    grids = [sampler_of(graph, [4, 5], [3, 9, 20, 119], seed).run() for seed in range(20)]
    for cell, truth in truths.items():
        assert sum(grid[cell].low <= truth <= grid[cell].high for grid in grids) >= 17, cell
    assert {each.stopped for grid in grids for each in grid.values()} == {"precise", "exact"}


def test_a_grid_counts_its_cheap_cells(endless, run):
    found = sbc.estimate_grid(sbc.read(endless), [2, 7], 7, error=0.1)
    assert [each.stopped for each in found.values()] == ["exact", "precise"]
    rows = run("estimate", endless, "-p", "2,7", "-q", 7, "--error", "10%").stdout.splitlines()
    assert [row.split()[:3] for row in rows] == [
        ["p", "q", "estimate"],
        ["2", "7", str(sbc.count(sbc.read(endless), 2, 7))],
        ["7", "7", f"{found[7, 7].estimate:.5e}"],
    ]


def test_a_cheap_count_is_exact():
    assert sbc.estimate(brute.graph_of(brute.complete(4, 4)), 2, 2) == sbc.Estimate(
        36, 36, 36, 1.0, "exact"
    )


def test_nothing_to_find_ends_in_an_exact_zero():
    graph = brute.graph_of(brute.random_edges(1, 30, 30, 0.5, 0.5))
    assert sampled(graph, 7, 7) == sbc.Estimate(0, 0, 0, 1.0, "exact")


@pytest.fixture
def time_for_three_rounds(monkeypatch):
    rounds, share_out = iter(range(3)), RunControl.share_out

    def while_there_is_time(*arguments):
        if next(rounds, None) is None:
            raise sbc.OutOfTime("")
        share_out(*arguments)

    monkeypatch.setattr(RunControl, "share_out", while_there_is_time)


def test_time_gives_the_wider_interval(endless, time_for_three_rounds):
    found = sbc.estimate(sbc.read(endless), 12, 12, error=1e-6)
    assert found.stopped == "timeout"
    assert 0 < found.low <= found.estimate < found.high


def test_finding_nothing_is_not_zero_to_zero(endless, time_for_three_rounds):
    found = sbc.estimate(sbc.read(endless), 45, 45)
    assert (found.stopped, found.low, found.estimate) == ("timeout", 0, 0)
    assert found.high > 0


@pytest.mark.parametrize("options", [{"error": 0}, {"error": 5}, {"confidence": 1}, {"seed": -1}])
def test_bad_arguments(options):
    with pytest.raises(sbc.InputError, match=next(iter(options))):
        sbc.estimate(brute.graph_of({}), **options)
