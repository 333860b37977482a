"""Files as publishers give them. `small/` is made up, and `real/` is found beside SBC_TEST_DATA."""

import csv
import shlex
from pathlib import Path

import pytest

from commands import json_lines

HERE = Path(__file__).parent / "published"
with open(HERE / "expected.tsv", encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))


def figures_of(done):
    (record,) = json_lines(done.stdout)
    positive = record["edges"] - record["negative"]
    return sorted([record["left"], record["right"]]), record["edges"], positive, record["count"]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_the_right_graph_or_a_question_that_leads_to_it(run, shared_file, row):
    name = row["file"]
    path = HERE / name if name.startswith("small") else shared_file(f"files/{name}")
    arguments = ["count", path, "-p", 2, "-q", 2, "--json", *shlex.split(row["flags"])]
    done = run(*arguments, status=(0, 2) if row["error contains"] else 0)
    if done.returncode or not row["edges"]:
        assert (done.returncode, done.stdout) == (2, "")
        assert row["error contains"] in done.stderr
        if not row["edges"]:
            return
        program, *pasted = shlex.split(done.stderr.splitlines()[-1])
        assert program == "sbc"
        done = run(*pasted)
    sides = sorted([int(row["left"]), int(row["right"])])
    assert figures_of(done) == (sides, int(row["edges"]), int(row["positive"]), row["2,2"])
