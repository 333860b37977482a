"""Probes, skipped runs and budgets. How near the projections come is for benchmarks/projections.py."""

import shutil
import signal
import time
from itertools import chain, repeat
from math import comb
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

import brute
import sbc
from commands import ROOT, UNPROBING, counting_child, json_lines, started, table_rows, wait_until
from sbc.bench import process_executor, projection
from sbc.bench.graphs import BenchGraph
from sbc.bench.projection import Projector
from sbc.bench.records import read_records
from sbc.bench.repeats import Repeats
from sbc.bench.runs import Run
from sbc.bench.schedule import Schedule
from sbc.bench.session import Session
from sbc.counting.algorithms import ALGORITHMS
from sbc.graph.signed_graph import adjacency_of

OUT = Path("sbc-results")


@pytest.fixture
def hopeless(tmp_path):
    """SBCList++ must visit 10^18 bicliques at (3,7), and the others are done at once."""
    path = brute.write(brute.complete(6, 900), tmp_path / "wide.tsv")
    return ["bench", path, "-q", 7, "--algorithm", "sbclist,fast", "--repeat", 1]


def test_a_hopeless_run_is_skipped_and_never_shown_as_measured(hopeless, run):
    done = run(*hopeless)
    skipped = read_records(OUT)[-1]
    assert (skipped["status"], skipped["stopped_early"], skipped["timeout"]) == (
        "timeout",
        True,
        18000,
    )
    assert skipped["count_seconds"] < 1e6 < skipped["projected_seconds"]
    assert "INF (about " in done.stdout
    assert "INF (about " in (OUT / "report.html").read_text()
    assert (OUT / "table2a.csv").read_text().splitlines()[1].startswith("wide,INF,")
    assert not (OUT / "unfinished.csv").exists()
    assert "0 runs to make" in run(*hopeless).stderr

    assert "of which 1 would be skipped" in run(*hopeless, "--timeout", "9h", "--dry-run").stderr
    assert "about 5 hours for 1" in run(*hopeless, "--confirm", "--dry-run").stderr
    (*_, real) = json_lines(run(*hopeless, "--timeout", "0.3s", "--json").stdout)
    assert (real["status"], real["stopped_early"]) == ("timeout", False)
    assert "INF (about " in run(*hopeless).stdout


def test_a_dry_run_knows_the_bicliques_before_any_probe(hopeless, run):
    assert "of which 1 would be skipped" in run(*hopeless, "--dry-run").stderr


def test_confirm_writes_the_report_first_and_then_makes_the_run(hopeless):
    with started(*hopeless, "--confirm") as process:
        wait_until((OUT / "report.html").exists)
        assert "projected: about " in (OUT / "report.html").read_text()
        assert process.poll() is None
    assert [record["algorithm"] for record in read_records(OUT)] == ["fast"]


def test_a_budget_ends_with_a_report_and_loses_nothing(hopeless, run):
    for _ in range(2):
        done = run(*hopeless, "--confirm", "--budget", "1h")
        assert "The budget did not cover 1 run" in done.stderr
    assert len(read_records(OUT)) == 1


def test_a_budget_cuts_a_run_short_without_a_record(small, endless, run):
    run("bench", small[1], "--algorithm", "fast", "--repeat", 1)
    arguments = ["bench", endless, "-p", 12, "-q", 12, "--algorithm", "fast", "--budget", "9h"]
    with started(*arguments, program=UNPROBING) as process:
        wait_until(lambda: counting_child(process))
        process.send_signal(signal.SIGALRM)  # as the budget's own alarm would
        assert "did not cover 1 run" in process.communicate()[1]
    assert process.returncode == 0
    assert len(read_records(OUT)) == 1
    assert "Still to be made: 1 of 2" in (OUT / "report.html").read_text()


def test_a_changed_graph_is_not_reported_with_its_old_results(hopeless, run):
    wide = hopeless[1].read_bytes()
    brute.write(brute.complete(3, 7), hopeless[1])
    run(*hopeless)
    hopeless[1].write_bytes(wide)
    done = run(*hopeless, "--algorithm", "sbclist", "--confirm", "--budget", "1h")
    assert "5400" in done.stdout
    assert "projected: about" in done.stdout


def test_records_of_the_first_release_resume(run):
    shutil.copytree(ROOT / "tests/stored/bench", OUT)
    before = (OUT / "runs.jsonl").read_text()
    done = run("bench", ROOT / "examples/council.csv", "--algorithm", "fast")
    assert "0 runs to make" in done.stderr
    assert (OUT / "runs.jsonl").read_text() == before


def test_stored_probes_and_skipped_runs_open(run):
    shutil.copytree(ROOT / "tests/stored/bench-with-probes", OUT)
    cells = [cell for row in table_rows(run("report").stdout) for cell in row]
    assert any(cell.startswith("INF (about") for cell in cells)
    assert any(cell.startswith("projected: about") for cell in cells)


@pytest.fixture
def made_up_clock(monkeypatch):
    """A count takes a nanosecond for each 12 of its left vertices, times what `stalls` yields."""
    clock = SimpleNamespace(now=0.0, stalls=repeat(1))

    def pretend_to_count(graph, p, q, **options):
        anchors = np.count_nonzero(adjacency_of(graph).degrees())
        clock.now += (1e-3 + 1e-9 * comb(anchors, 12)) * next(clock.stalls)

    clock.perf_counter = clock.monotonic = lambda: clock.now
    monkeypatch.setattr(projection, "time", clock)
    monkeypatch.setattr(projection, "count", pretend_to_count)
    monkeypatch.setattr(projection, "_seconds_per_test", lambda algorithm: 1e-9)
    monkeypatch.setattr(
        projection, "estimate", lambda graph, p, q, **options: sbc.Estimate(1, 1, 1, 1.0, "exact")
    )
    return clock


def projected(algorithm):
    graph = brute.graph_of(brute.complete(60, 70))
    return Projector(graph, algorithm, 12, 12, 1).project(1)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_gets_a_projection(made_up_clock, algorithm):
    found, truth = projected(algorithm), 1e-9 * comb(60, 12)
    assert truth / 3 < found.cautious_seconds <= truth < 4 * found.seconds < 16 * truth


@pytest.mark.parametrize("algorithm", ["bbwc-printed", "bbvp-printed", "sbclist-printed"])
def test_one_stall_does_not_raise_the_cautious_figure_past_the_truth(made_up_clock, algorithm):
    for stalled in range(16):
        made_up_clock.stalls = chain([1] * stalled, [10], repeat(1))
        found = projected(algorithm)
        assert found is None or found.cautious_seconds <= 1e-9 * comb(60, 12)


def test_nor_does_a_stall_while_a_test_is_timed(made_up_clock, monkeypatch):
    def sets_of(graph, p, q, **options):
        sets = comb(np.count_nonzero(adjacency_of(graph).degrees()), 12)
        return sbc.Estimate(sets, sets, sets, 1.0, "exact")

    monkeypatch.setattr(projection, "estimate", sets_of)
    assert projected("sbclist-printed").cautious_seconds <= 1e-9 * comb(60, 12)


def test_with_a_budget_the_runs_that_decide_most_go_first():
    def run_of(algorithm, q, paper=True):
        facts = {"dataset": "g", "graph_sha256": "0", "paper": paper}
        return Run(BenchGraph({}, facts), algorithm, 3, q, 1, 1, 1e4, None, None, True)

    runs = [run_of("bbvp-printed", 3), run_of("bbvp", 3), run_of("bbvp", 4), run_of("fast", 4)]
    probes = [
        run.terms_and_facts() | {"status": "projected", "projected_seconds": seconds}
        for run, seconds in zip(runs, (900, 600, 100, 70), strict=True)
    ]
    assert Schedule(probes, confirm=False).in_order(reversed(runs)) == runs


def test_a_long_run_of_table_2_goes_before_the_sweep(monkeypatch):
    seconds, made = {3: 600, 4: 1}, []
    facts = {"dataset": "g", "graph_sha256": "0", "paper": True}
    runs = [Run(BenchGraph({}, facts), "bbvp", 3, q, 1, 1, 1e4, None, None, False) for q in seconds]
    probes = [
        run.terms_and_facts() | {"status": "projected", "projected_seconds": seconds[run.q]}
        for run in runs
    ]
    session = Session.__new__(Session)
    session.left, session.schedule = {run.key: run for run in runs}, Schedule(probes, confirm=False)
    session._repeatable, session._repeats = [], Repeats([])
    session._make_all = lambda due: made.extend(session.left.pop(run.key).q for run in list(due))
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    session.make(Mock(), deadline=3600)
    assert made == [3, 4]


def test_automatic_jobs(monkeypatch):
    monkeypatch.setattr(process_executor, "usable_cores", lambda: list(range(16)))
    monkeypatch.setattr(process_executor, "core_family", lambda core: str(core % 8))
    monkeypatch.setattr(process_executor, "usable_memory", lambda: 64 * 10**9)
    terms = [(1, None), (4, None), (1, 16 * 10**9), (99, None)]
    assert [process_executor.automatic_jobs(*each) for each in terms] == [8, 2, 3, 1]
