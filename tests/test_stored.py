"""What users have stored must open in every later version. Never regenerate these samples."""

import shutil
from pathlib import Path

import brute
import sbc
from commands import ROOT, table_rows
from sbc.datasets import graph_file

STORED = ROOT / "tests/stored"


def test_a_cached_graph(run):
    shutil.copytree(STORED / "cache", "cache")
    graph = sbc.load("council", registry=STORED / "registry.yaml")
    assert brute.edges_of(graph) == brute.edges_of(sbc.read(ROOT / "examples/council.csv"))
    assert "imported from" in run("info", "council", "--registry", STORED / "registry.yaml").stdout


def test_a_kept_source():
    shutil.copytree(STORED / "cache", "cache", ignore=shutil.ignore_patterns("*.sbcg"))
    assert sbc.count(sbc.load("council", registry=STORED / "registry.yaml")) == 760


def test_bench_records(run):
    shutil.copytree(STORED / "bench", "results")
    rows = table_rows(run("report", "results").stdout)
    assert ["council", "8", "10", "69", "760"] in rows
    assert ["drug-human", *["n/a"] * 4] in rows


def test_bench_repeats(run):
    shutil.copytree(STORED / "bench-with-repeats", "results")
    made = 1 + len(Path("results/repeats.jsonl").read_text().splitlines())
    rows = table_rows(run("report", "results").stdout)
    assert ["council", "BBVP as printed", "3", "3", str(made)] in [row[:5] for row in rows]


def test_what_a_newer_version_stored_is_refused_and_left_alone(run, monkeypatch):
    Path("runs.jsonl").write_text('{"format_version": 2}\n')
    assert "newer sbc" in run("report", ".", status=2).stderr

    council = ["council", "--registry", STORED / "registry.yaml"]
    run("fetch", *council, "--from", ROOT / "examples/council.csv")
    (folder,) = Path("cache").iterdir()
    monkeypatch.setattr(graph_file, "VERSION", 2)
    graph_file.write_graph(sbc.read(ROOT / "examples/council.csv"), {}, folder / "default.sbcg")
    assert "newer sbc" in run("count", *council, status=1).stderr
    (folder / "default.sbcg").unlink()
    (folder / "source.json").write_text('{"format_version": 2}')
    assert "newer sbc" in run("count", *council, status=1).stderr
    assert (folder / "source").exists()


def test_a_checkpoint_halfway_through_split_anchors(each_instruction_set):
    shutil.copy(STORED / "checkpoint.json", "saved")
    edges = brute.random_edges(7, 16, 70, 0.8, 0.95)
    found = sbc.count_grid(brute.graph_of(edges), [3, 5], 4, checkpoint="saved")
    assert found == {(p, 4): brute.count_by_patterns(edges, p, 4) for p in (3, 5)}
    assert Path("saved").read_text() != (STORED / "checkpoint.json").read_text()
