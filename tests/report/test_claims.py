"""The verdicts on the paper, and the page that shows them."""

import json
import re
import subprocess
from html import unescape
from pathlib import Path

import pytest

from commands import ROOT
from sbc.bench.records import read_records
from sbc.datasets.registry import Registry
from sbc.report import paper
from sbc.report.claims import FAILS, HOLDS, NOT_TESTED, verdicts
from sbc.report.folder import write_report
from sbc.report.results import Results
from sbc.report.tables import Bold, Reader, Tables

BLANK = read_records(ROOT / "tests/stored/bench")[0]


def as_printed():
    """The records of a benchmark that measured just what the paper did."""
    for dataset in filter(lambda each: each.paper, Registry().datasets.values()):
        facts = {"code": dataset.code, "random_signs": False, **dataset.paper}
        for algorithm in paper.ALGORITHMS:
            seconds = facts["seconds"].get(algorithm)
            record = BLANK | {
                **dict(zip(("left", "right", "edges"), dataset.sizes, strict=False)),
                "dataset": dataset.name,
                "source": dataset.name,
                "paper": facts,
                "algorithm": algorithm,
                "status": "ok" if seconds else "timeout",
                "timeout": paper.LIMIT_SECONDS,
                "count": facts["count"] if seconds else None,
                "count_seconds": seconds or paper.LIMIT_SECONDS,
                "extra_bytes": 1e9 * facts["gigabytes"].get(algorithm, 0),
            }
            yield record
            if dataset.code in ("DH", "SE", "AS", "KDD"):
                growth = 5 if algorithm == "sbclist" else 1
                yield (
                    record
                    | {"q": 4}
                    | {k: growth * record[k] for k in ("count_seconds", "extra_bytes")}
                )


def verdict_on(words, records):
    return next(each for each in verdicts(Results(list(records))) if words in each.claim)


def changed(code, algorithm, **changes):
    for record in as_printed():
        is_hit = record["paper"]["code"] == code and algorithm in (None, record["algorithm"])
        yield record | changes if is_hit else record


def test_the_papers_own_figures_bear_out_every_claim():
    assert {each.verdict for each in verdicts(Results(list(as_printed())))} == {HOLDS}


@pytest.mark.parametrize(
    ("words", "code", "algorithm", "changes"),
    [
        ("DH, SE and HO", "HO", None, {"count": "5"}),
        ("within 5%", "AS", None, {"count": "60000000"}),
        ("fastest", "JE", "bbvp", {"count_seconds": 5000}),
        ("same order", "SE", "bbwc", {"extra_bytes": 1e9}),
        ("561", "SE", "sbclist", {"count_seconds": 20}),
        ("SBCList++ needs more time", "AS", "sbclist", {"count_seconds": 500}),
        (
            "Only BBVP",
            "EP",
            "bbwc",
            {"status": "ok", "count_seconds": 9000, "count": "497950000000000"},
        ),
    ],
)
def test_one_contrary_measurement_refutes_a_claim(words, code, algorithm, changes):
    found = verdict_on(words, changed(code, algorithm, **changes))
    assert found.verdict == FAILS
    assert code in found.reason


def test_projections_and_short_limits_decide_nothing():
    for changes in ({"stopped_early": True, "projected_seconds": 1e7}, {"timeout": 10}):
        records = [r | changes if r["status"] == "timeout" else r for r in as_printed()]
        assert verdict_on("Only BBVP", records).verdict == NOT_TESTED
    skipped = changed("HO", "sbclist", stopped_early=True, projected_seconds=1e7)
    assert Tables(Results(list(skipped)), Reader.CSV).comparisons()[1].rows[2][1] == "-"


def test_the_tables_follow_the_paper():
    counts, seconds, *_ = Tables(Results(list(as_printed())), Reader.PERSON).main()
    assert tuple(row[0] for row in counts.rows) == paper.CODES
    assert counts.rows[0] == ["DH", "820", "1,315", "4,128", "92,818", "92,818", "equal"]
    assert seconds.rows[2] == ["HO", "INF", "INF", "232", "231.848", "41.4", "41.381"]
    assert [cell for cell in seconds.rows[2] if isinstance(cell, Bold)] == ["41.4"]


# Looks at the page inside a frame of the wanted width, since a headless window has a least width.
LOOK = """<iframe src="report.html" style="width: %dpx; height: 800px; border: 0"></iframe><pre></pre>
<script>onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  document.querySelector("pre").textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    firstVerdict: all(".verdict")[0].getBoundingClientRect().bottom,
    links: all("a").map(link => !!page.querySelector(link.getAttribute("href"))),
    pictures: all("img").map(picture => picture.naturalWidth > 0),
    fetched: frames[0].performance.getEntriesByType("resource").length,
  });
}</script>"""


def test_the_page_in_a_browser(program, tmp_path):
    write_report(Results(list(as_printed())), tmp_path)
    browser = [
        program("chromium", "google-chrome"),
        *("--headless", "--no-sandbox", "--allow-file-access-from-files", "--no-first-run"),
        *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
        f"--user-data-dir={tmp_path / 'profile'}",
    ]

    def show(*arguments):
        return subprocess.run(
            [*browser, *arguments], capture_output=True, text=True, timeout=100
        ).stdout

    for width in (360, 1280):
        Path("look.html").write_text(LOOK % width)
        shown = show("--dump-dom", (tmp_path / "look.html").as_uri())
        seen = json.loads(unescape(re.search("<pre>(.*?)</pre>", shown)[1]))
        assert (seen["overflow"], seen["fetched"]) == (0, 0)
        assert seen["firstVerdict"] < 800
        assert (seen["links"], seen["pictures"]) == ([True] * 12, [True] * 3)
    show("--print-to-pdf=page.pdf", (tmp_path / "report.html").as_uri())
    assert Path("page.pdf").read_bytes().count(b"/Subtype /Image") >= 3
