"""Probes, skipped runs and budgets. How near the projections come is for benchmarks/projections.py."""

import shutil
from pathlib import Path

import pytest

import brute
from commands import ROOT, json_lines, started, table_rows, wait_until
from sbc.bench import process_executor
from sbc.bench.projection import Projector
from sbc.bench.records import read_records

OUT = Path("sbc-results")


@pytest.fixture
def hopeless(tmp_path):
    """SBCList++ must visit 10^18 bicliques at (3,7), and the others are done at once."""
    path = brute.write(brute.complete(6, 900), tmp_path / "wide.tsv")
    return ["bench", path, "-q", 7, "--algorithm", "sbclist,fast"]


def test_a_hopeless_run_is_skipped_and_never_shown_as_measured(hopeless, run):
    done = run(*hopeless)
    skipped = read_records(OUT)[-1]
    assert (skipped["status"], skipped["stopped_early"], skipped["timeout"]) == (
        "timeout",
        True,
        18000,
    )
    assert skipped["count_seconds"] < 60 < 1e7 < skipped["projected_seconds"]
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
        done = run(*hopeless, "--confirm", "--budget", "40s")
        assert "The budget did not cover 1 run" in done.stderr
    assert len(read_records(OUT)) == 1


def test_a_budget_cuts_a_run_short_without_a_record(small, endless, run):
    run("bench", small[1], "--algorithm", "fast")
    done = run(
        "bench",
        endless,
        "-p",
        12,
        "-q",
        12,
        "--algorithm",
        "fast",
        "--timeout",
        "50s",
        "--budget",
        "2s",
    )
    assert "did not cover 1 run" in done.stderr
    assert len(read_records(OUT)) == 1
    assert "Still to be made: 1 of 2" in (OUT / "report.html").read_text()


def test_a_changed_graph_is_not_reported_with_its_old_results(hopeless, run):
    wide = hopeless[1].read_bytes()
    brute.write(brute.complete(3, 7), hopeless[1])
    run(*hopeless)
    hopeless[1].write_bytes(wide)
    done = run(*hopeless, "--algorithm", "sbclist", "--confirm", "--budget", "40s")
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


@pytest.mark.parametrize("algorithm", ["sbclist", "bbwc", "bbvp", "fast"])
def test_every_algorithm_gets_a_projection(algorithm):
    graph = brute.graph_of(brute.random_edges(2, 150, 150, 0.9, 0.95))
    found = Projector(graph, algorithm, 12, 12, 1).project(0.5)
    assert 3600 < found.cautious_seconds <= found.seconds


def test_automatic_jobs(monkeypatch):
    monkeypatch.setattr(process_executor, "usable_cores", lambda: list(range(16)))
    monkeypatch.setattr(process_executor, "_family_of", lambda core: str(core % 8))
    monkeypatch.setattr(process_executor, "usable_memory", lambda: 64 * 10**9)
    terms = [(1, None), (4, None), (1, 16 * 10**9), (99, None)]
    assert [process_executor.automatic_jobs(*each) for each in terms] == [8, 2, 3, 1]
