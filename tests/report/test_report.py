import csv
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

from commands import ROOT
from sbc.bench.records import read_records
from sbc.report import paper as paper_figures
from sbc.report.cells import Reader
from sbc.report.folder import write_report
from sbc.report.results import Results
from sbc.report.tables import Tables

NAMES = ["=cmd|'/C calc'!A0", "<script>x</script>", r"[a]_$\input{x}%&#^~", "日本 [/b] é\n"]
LONG_COUNT = "1234567890" * 6


def record(**changes):
    return (
        read_records(ROOT / "tests/stored/bench")[0]
        | {"status": "ok", "count_seconds": 1.0, "cpu_seconds": None}
        | changes
    )


@pytest.fixture
def report(tmp_path):
    records = [
        record(dataset=name, algorithm=algorithm, q=q, count=LONG_COUNT, status=status)
        for name in NAMES
        for algorithm, status in (("sbclist", "timeout"), ("bbwc", "memory"), ("bbvp", "ok"))
        for q in (3, 4)
    ]
    write_report(Results(records), tmp_path)


def test_names_stay_text_and_counts_stay_whole(report):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(
        (tag, dict(attributes).get("src", "data:"))
    )
    parser.handle_data = texts.append
    parser.feed(Path("report.html").read_text())
    assert {*NAMES, f"{int(LONG_COUNT):,}"} < set(texts)
    assert not {"script", "link"} & {tag for tag, _ in tags}
    assert [source[:5] for tag, source in tags if tag == "img"] == ["data:"] * 3

    for name in ("table1.csv", "runs.csv"):
        with open(name, newline="") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert {"'" + NAMES[0], *NAMES[1:], LONG_COUNT} < cells
    assert r"\<script>" in Path("tables.md").read_text()
    assert len(list(Path().glob("*.pdf"))) == len(list(Path().glob("*.png"))) == 3


def test_a_report_leaves_nothing_of_an_earlier_one(tmp_path):
    for name in ("table3.csv", "sweep-time.png", "mine.csv"):
        Path(name).touch()
    write_report(Results([record()]), tmp_path)
    assert [path.name for path in Path().iterdir() if not path.stat().st_size] == ["mine.csv"]


def test_the_latex_compiles(program, report):
    done = subprocess.run(
        [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "tables.tex"]
    )
    assert done.returncode == 0, Path("tables.log").read_text()[-1500:]


@pytest.mark.parametrize(
    ("ours", "paper", "verdict"),
    [
        ("100", {"count": "100"}, "equal"),
        ("102", {"count": "100", "random_signs": True}, "random signs: +2.00%"),
        (
            "497954000000000",
            {"count": "497950000000000", "printed": ""},
            "equal, to the printed digits",
        ),
        (
            "497956000000000",
            {"count": "497950000000000", "printed": ""},
            "differs by +0.00%: no reason is known",
        ),
        ("300", {"count": "100", "differs": "why"}, "differs by +200.00%: why"),
        ("n/a", {"count": "100"}, "not counted"),
    ],
)
def test_verdicts(ours, paper, verdict):
    assert paper_figures.verdict(ours, {"random_signs": False} | paper) == verdict


def test_speed_ups_and_repeats():
    paper = {
        "code": "HO",
        "count": "1",
        "random_signs": False,
        "seconds": {"bbwc": 200, "bbvp": 40},
    }
    runs = [("sbclist", "timeout", 1, 61), ("bbwc", "ok", 1, 6), ("fast", "ok", 1, 0.5)]
    runs += [("bbvp", "ok", repeat, seconds) for repeat, seconds in enumerate((1, 2, 9))]
    keys = ("algorithm", "status", "repeat", "count_seconds")
    results = Results(
        [record(**dict(zip(keys, run, strict=True)), timeout=60, paper=paper) for run in runs]
    )
    assert Tables(results, Reader.CSV).main()[1].rows[0][1:] == ["INF", "6", "2 (1 to 9)", "0.5"]
    assert Tables(results, Reader.CSV).comparisons()[1].rows[0][1:] == [
        "> 30",
        "> 450",
        "3",
        "5",
        "4",
    ]


def test_only_the_real_dataset_is_compared_with_the_paper(run, real_file):
    shutil.copy(real_file("senate.tsv"), "votes.tsv")
    Path("senate.tsv").write_text("1 1 1\n")
    run("bench", "votes.tsv", "senate.tsv", "demo-votes", "--algorithm", "fast", "--repeat", 1)
    rows = Path("sbc-results/counts.csv").read_text().splitlines()[1:]
    assert rows == ["votes,SE,1261215333,1261215333,equal"]
    assert "demo-votes (synthetic)" in Path("sbc-results/table1.csv").read_text()


def test_a_folder_without_records(run):
    assert "Run sbc bench first" in run("report", status=2).stderr
    Path("runs.jsonl").write_text("dear diary\n")
    assert "Line 1" in run("report", ".", status=2).stderr
