"""One small file for each kind, with its counts from brute force or the words of its error."""

import csv
import shlex
from pathlib import Path

import pytest

from commands import table_rows

CASES = Path(__file__).parent / "cases"
with open(CASES / "expected.tsv") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_case(run, row):
    arguments = ["count", CASES / row["file"], "-p", "2-3", "-q", "2-3", *shlex.split(row["flags"])]
    if words := row["error contains"]:
        done = run(*arguments, status=2)
        assert words in done.stderr
        assert (done.stdout, done.stderr.count("error: ")) == ("", 1)
    else:
        counts = {f"{p},{q}": count for p, q, count in table_rows(run(*arguments).stdout)[1:]}
        assert counts == {cell: row[cell] for cell in ("2,2", "2,3", "3,2", "3,3")}
