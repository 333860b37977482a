"""Checkpoints that release 1.0.0 wrote with every other piece finished, and many anchors split."""

import json
import shutil
from pathlib import Path

import pytest

import brute
import sbc
from commands import ROOT

STORED = ROOT / "tests/stored/plan-1"
CASES = json.loads((STORED / "cases.json").read_text())


def graph_of(parts):
    edges = {}
    for terms in parts:
        edges |= brute.random_edges(*terms)
    return brute.graph_of(edges)


@pytest.mark.parametrize("name", CASES)
def test_it_resumes_to_the_right_count(name):
    graph, saved = graph_of(CASES[name]), json.loads((STORED / f"{name}.json").read_text())
    shutil.copy(STORED / f"{name}.json", "saved")
    expected = sbc.count_grid(graph, saved["p"], saved["q"])
    assert all(0 < int(amount, 16) < expected[p, q] for p, q, amount in saved["sums"])
    for _ in ("resumed", "finished"):
        assert sbc.count_grid(graph, saved["p"], saved["q"], checkpoint="saved") == expected
        assert json.loads(Path("saved").read_text())["plan"].startswith("2-")


def test_a_checkpoint_of_plan_2(each_instruction_set):
    shutil.copy(ROOT / "tests/stored/checkpoint-plan-2.json", "saved")
    edges = brute.random_edges(7, 16, 70, 0.8, 0.95)
    found = sbc.count_grid(brute.graph_of(edges), [3, 5], 4, checkpoint="saved")
    assert found == {(p, 4): brute.count_by_patterns(edges, p, 4) for p in (3, 5)}
