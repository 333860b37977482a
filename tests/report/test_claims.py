"""The verdicts on the paper, and the page that shows them."""

import csv
import json
import random
import re
import subprocess
from html import unescape
from itertools import product
from pathlib import Path

import pytest

from commands import ROOT
from sbc.bench.records import read_records
from sbc.datasets.registry import Registry
from sbc.report import paper
from sbc.report.cells import Bold, Reader
from sbc.report.claims import NOT_REPRODUCED, NOT_TESTED, REPRODUCED, TOO_CLOSE, verdicts
from sbc.report.folder import write_report
from sbc.report.results import Results
from sbc.report.tables import Tables

BLANK = read_records(ROOT / "tests/stored/bench")[0] | {"cpu_seconds": None, "loops": 5}


def as_printed():
    """The records of a benchmark that measured just what the paper did."""
    for dataset in filter(lambda each: each.paper, Registry().datasets.values()):
        facts = {"code": dataset.code, "random_signs": False, **dataset.paper}
        for algorithm, suffix in product(paper.ALGORITHMS, ("-printed", "")):
            seconds = facts["seconds"].get(algorithm)
            record = BLANK | {
                **dict(zip(("left", "right", "edges"), dataset.sizes, strict=False)),
                "dataset": dataset.name,
                "source": dataset.name,
                "paper": facts,
                "algorithm": algorithm + suffix,
                "status": "ok" if seconds else "timeout",
                "timeout": paper.LIMIT_SECONDS,
                "count": facts["count"] if seconds else None,
                "count_seconds": seconds or paper.LIMIT_SECONDS,
                "extra_bytes": 1e9 * facts["gigabytes"].get(algorithm, 4),
            }
            yield record
            if dataset.code in ("DH", "SE", "AS", "KDD"):
                growth = 5 if algorithm == "sbclist" else 1
                yield (
                    record
                    | {"q": 4}
                    | {k: growth * record[k] for k in ("count_seconds", "extra_bytes")}
                )


def verdict_on(words, records, variant="printed"):
    found = verdicts(Results(list(records)))
    return next(each for each in found if words in each.claim and each.variant in (variant, "any"))


def changed(code, algorithm, records=None, **changes):
    for record in records or as_printed():
        is_hit = record["paper"]["code"] == code and algorithm in (None, record["algorithm"])
        yield record | changes if is_hit else record


def on(*codes):
    return [record for record in as_printed() if record["paper"]["code"] in codes]


def projected(seconds):
    figures = {"projected_seconds": seconds, "cautious_seconds": seconds / 2, "count_seconds": 2}
    return {"status": "projected", "count": None, **figures}


def test_the_papers_own_figures_bear_out_every_claim_that_can_be_tested():
    found = verdicts(Results(list(as_printed())))
    others = [each for each in found if each.verdict != REPRODUCED]
    assert (len(found), len(others)) == (23, 4)
    for each in others:
        assert re.search("SBCList.*memory", each.claim)
        assert (each.verdict, each.tested) == (NOT_TESTED, 0)
        assert "no means to test" in each.why


@pytest.mark.parametrize(
    ("words", "code", "algorithm", "changes"),
    [
        ("DH, SE and HO", "HO", None, {"count": "5"}),
        ("within 5%", "AS", None, {"count": "60000000"}),
        ("fastest", "JE", "bbvp-printed", {"count_seconds": 5000}),
        ("less memory", "SE", "bbvp-printed", {"extra_bytes": 1e9}),
        ("561", "SE", "sbclist-printed", {"count_seconds": 20}),
        ("561", "SE", "sbclist-printed", {"count_seconds": 10000}),
        ("Only BBVP", "EP", "bbwc-printed", {"status": "ok", "count": "1", "count_seconds": 9000}),
    ],
)
def test_one_clear_measurement_refutes_a_claim_in_its_own_variant(words, code, algorithm, changes):
    records = list(changed(code, algorithm, **changes))
    found = verdict_on(words, records)
    assert (found.verdict, code in found.why) == (NOT_REPRODUCED, True)
    assert algorithm is None or verdict_on(words, records, "tuned").verdict == REPRODUCED


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [(1 / 1.7, NOT_REPRODUCED), (1 / 1.2, TOO_CLOSE), (1.2, TOO_CLOSE), (1.7, REPRODUCED)],
)
def test_both_verdicts_need_the_same_margin(factor, verdict):
    records = changed("JE", "bbwc-printed", on("JE"), count_seconds=351 * factor)
    assert verdict_on("fastest", records).verdict == verdict


def test_memory_that_is_alike_is_a_tie():
    records = changed("SE", None, on("SE"), extra_bytes=40.3e6)
    records = changed("SE", "bbwc-printed", records, extra_bytes=40.1e6)
    assert verdict_on("less memory", records).verdict == TOO_CLOSE


@pytest.mark.parametrize(
    ("words", "algorithm", "factor", "verdict"),
    [
        ("SBCList++ needs more time", "sbclist", 0.5, NOT_REPRODUCED),
        ("SBCList++ needs more time", "sbclist", 1, TOO_CLOSE),
        ("no more time", "bbwc", 1.8, TOO_CLOSE),
        ("no more time", "bbwc", 4, NOT_REPRODUCED),
    ],
)
def test_growth(words, algorithm, factor, verdict):
    records = [r for r in on("AS") if r["q"] == 3 and r["algorithm"] == algorithm]
    records += [r | {"q": 4, "count_seconds": factor * r["count_seconds"]} for r in records]
    assert verdict_on(words, records, "tuned").verdict == verdict


def test_a_verdict_says_what_it_covers(tmp_path):
    write_report(Results(on("DH", "SE", "HO", "AS")), tmp_path)
    with open("verdicts.csv", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["claim", "variant", "verdict", "tested", "of", "why"]
    assert [row[1] for row in rows] == ["any"] * 3 + ["printed", "tuned"] * 10
    assert rows[3][2:5] == [REPRODUCED, "4", "9"]
    assert rows[3][5].startswith("On 4 of 9 datasets.")


def test_a_projection_decides_only_as_a_bound_and_is_named():
    found = verdict_on("fastest", changed("SE", "sbclist-printed", on("SE"), **projected(2000)))
    assert (found.verdict, "lower bound" in found.why) == (REPRODUCED, True)
    found = verdict_on("561", changed("SE", "sbclist-printed", on("SE"), **projected(2000)))
    assert found.verdict == NOT_TESTED
    found = verdict_on("561", changed("SE", "sbclist-printed", on("SE"), **projected(1e5)))
    assert (found.verdict, "lower bound" in found.why) == (NOT_REPRODUCED, True)


def test_an_unfinished_run_that_could_turn_a_mean_holds_the_verdict_back():
    records = list(changed("DH", "sbclist-printed", on("DH", "SE"), count_seconds=0.1))
    assert verdict_on("561", records).verdict == REPRODUCED
    for unfinished in (projected(2000), {"status": "timeout", "timeout": 30, "count": None}):
        found = verdict_on("561", changed("SE", "sbclist-printed", records, **unfinished))
        assert (found.verdict, found.tested) == (TOO_CLOSE, 1)


def test_a_busy_machine_and_a_short_budget_never_flip_a_verdict():
    rng = random.Random(1)

    def spoilt(record):
        seconds = record["count_seconds"] * rng.uniform(1, 1.3)
        times = {"cpu_seconds": seconds, "count_seconds": seconds * rng.choice([1, 2, 4])}
        return record | (projected(seconds) if seconds > 200 and rng.random() < 0.5 else times)

    finished = [record for record in as_printed() if record["status"] == "ok"]
    for _ in range(30):
        assert NOT_REPRODUCED not in {
            v.verdict for v in verdicts(Results([*map(spoilt, finished)]))
        }


def test_short_limits_and_projections_without_a_bound_decide_nothing():
    skip = {"stopped_early": True, "projected_seconds": 1e7, "count_seconds": 2}
    for changes in (skip, {"timeout": 10}):
        records = [r | changes if r["status"] == "timeout" else r for r in as_printed()]
        assert verdict_on("Only BBVP", records).verdict == NOT_TESTED
    skipped = changed("HO", "sbclist", **skip)
    assert Tables(Results(list(skipped)), Reader.CSV).comparisons()[1].rows[2][1] == "-"


def test_the_tables_follow_the_paper():
    counts, seconds, tuned, *_ = Tables(Results(list(as_printed())), Reader.PERSON).main()
    assert tuple(row[0] for row in counts.rows) == paper.CODES
    assert counts.rows[0] == ["DH", "820", "1,315", "4,128", "92,818", "92,818", "equal"]
    assert seconds.rows[2] == ["HO", "INF", "INF", "230 ± 50", "231.848", "41 ± 9", "41.381"]
    assert [cell for cell in seconds.rows[2] if isinstance(cell, Bold)] == ["41 ± 9"]
    assert tuned.header == ["Dataset", "SBCList++", "BBWC", "BBVP"]


def test_scripts_keep_their_columns():
    seconds = Tables(Results(list(as_printed())), Reader.CSV).main()[1]
    assert seconds.header[:5] == ["Dataset", "SBCList++", "BBWC", "BBVP", "SBCList++ as printed"]
    assert seconds.rows[0][:4] == ["drug-human", "0.755", "0.05", "0.01"]


# Looks at the page inside a frame of the wanted width, since a headless window has a least width.
LOOK = """<iframe src="report.html" style="width: %dpx; height: 800px; border: 0"></iframe><pre></pre>
<script>onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  document.querySelector("pre").textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    lastVerdict: all(".claims .verdict").at(-1).getBoundingClientRect().bottom,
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
        assert seen["lastVerdict"] < 800 or width < 800
        assert (seen["links"], seen["pictures"]) == ([True] * (13 + 23), [True] * 5)
    show("--print-to-pdf=page.pdf", (tmp_path / "report.html").as_uri())
    assert Path("page.pdf").read_bytes().count(b"/Subtype /Image") >= 3
