"""Files as publishers give them. Each gives the right graph, or a refusal where its row allows one.

The folders here are made up. `real/` and `downloads/` belong to other people, and are found beside
SBC_TEST_DATA. In a row, the error `-` stands for any refusal.
"""

import csv
import shlex
from pathlib import Path

import pytest

from commands import json_lines

HERE = Path(__file__).parent / "published"
TABLES = {
    "": "expected.tsv",
    "meaning/": "meaning/expected.tsv",
    "formats/": "formats/expected.tsv",
    "downloads/": "downloads.tsv",
}
ROWS = [
    row | {"file": folder + row["file"]}
    for folder, name in TABLES.items()
    for row in csv.DictReader((HERE / name).read_text("utf-8").splitlines(), delimiter="\t")
]


def figures_of(done, are_sides_named):
    (record,) = json_lines(done.stdout)
    sides = [record["left"], record["right"]]
    positive = record["edges"] - record["negative"]
    return sides if are_sides_named else sorted(sides), record["edges"], positive, record["count"]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags'][:60]}".strip())
def test_the_right_graph_or_a_question_that_leads_to_no_other(run, shared_file, row):
    name, words = row["file"], row["error contains"]
    path = HERE / name if (HERE / name).exists() else shared_file(f"files/{name}")
    flags = shlex.split(row["flags"])
    done = run("count", path, "-p", 2, "-q", 2, "--json", *flags, status=(0, 2) if words else 0)
    if done.returncode or not row["edges"]:
        assert (done.returncode, done.stdout) == (2, "")
        assert words == "-" or words in done.stderr
        *_, heading, command = ["", *done.stderr.splitlines()]
        if not command.startswith("  sbc "):
            return
        has_blanks = heading == "Fill in the capitals:"
        done = run(*shlex.split(command)[1:], status=2 if has_blanks else 0)
        if has_blanks:
            return
    are_named = "--columns" in flags
    sides = [int(row["left"]), int(row["right"])]
    expected = sides if are_named else sorted(sides), int(row["edges"]), int(row["positive"])
    assert figures_of(done, are_named) == (*expected, row["2,2"])
    (info,) = json_lines(run("info", path, "--json", *done.args[7:]).stdout)
    assert sum(info["heaps"].values()) == info["total"]
