"""The whole report as one HTML page that needs no other file."""

import base64
from html import escape
from pathlib import Path

from sbc.counting.algorithms import PRINTED
from sbc.report import claims, paper
from sbc.report.cells import DISTURBED, Bold, ReportTable
from sbc.report.claims import Verdict
from sbc.report.figures import Picture
from sbc.report.results import Results

_DETAILS = ("table3", "table3" + PRINTED, "unfinished", "failed")

_NAMES = (
    "SBCList++ is the paper's baseline, and BBWC and BBVP are its new algorithms. Codes such as DH "
    "and SE are its datasets. (p,q) is the size of the bicliques that are counted."
)
METHOD = (
    "Each run is one process. Seconds cover everything after the graph is in memory, and peak "
    "memory covers the whole process, reading included. A figure is the median of its runs.",
    "A short run is repeated until its time is known to 10% or its share of the time is spent. "
    "From six runs on, the interval holds the true median 95 times in 100. With n runs below six, "
    "it is their range widened by 20%/n, so a single long run is allowed 20% each way. A ratio's "
    "interval reaches over those of both its times. Memory is resolved to 1% and 0.25 MB.",
    f"A time is in bold if it is clearly the least. It has {DISTURBED} if all its runs were "
    "disturbed, which means that they spent over a tenth longer on the clock than on a CPU. Its "
    "interval then reaches down past the CPU time. Where there are undisturbed runs, only those "
    "count, and of those not the ones that lag a quarter behind four that agree on the least time.",
    "INF is a run that was out of time, MEM one that was out of memory, ERR one that failed, and "
    "WRONG a program whose count is not ours. A speed-up after > is a lower bound from a timeout.",
    'A time after "about" is projected from a probe of a few seconds. It is not a measurement.',
)
CAVEATS = (
    "The paper gives no seed for its random signs, so AS, NIPS, KDD and AOL can match only "
    "statistically.",
    "The paper's speed-ups here come from its Table 2. Several in its text do not follow from it.",
    "The paper labels its memory table MB, but the figures only fit as GB, and are read so.",
    "Synthetic graphs are never compared with the paper.",
)


def page(
    results: Results, verdicts: list[Verdict], tables: list[ReportTable], pictures: list[Picture]
) -> str:
    style = Path(__file__).with_name("page.css").read_text()
    first = [table for table in tables if table.name not in _DETAILS]
    details = [table for table in tables if table.name in _DETAILS]
    shown = {each.name for each in tables} | {each.name for each in pictures}
    parts = [
        f"<h1>{'Can the paper be reproduced?' if verdicts else 'Benchmark report'}</h1>",
        _paragraphs(results.disagreements, "alarm"),
        _paragraphs([f"An independent implementation of {paper.TITLE}."], "note"),
        _paragraphs(results.warnings(), "warning"),
        *([*_overview(verdicts), *_reasons(verdicts, shown)] if verdicts else []),
        "<h2>Results</h2>",
        _paragraphs(results.missing()),
        *map(_table, first),
        _paragraphs([*results.shortfalls(), *results.conditions(), *METHOD], "note"),
        _paragraphs(CAVEATS if verdicts else (), "note"),
        *(["<h2>Figures</h2>", *map(_figure, pictures)] if pictures else []),
        *(["<h2>Details</h2>", *map(_table, details)] if details else []),
    ]
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>sbc benchmark report</title>\n<style>\n{style}</style>\n<main>\n"
        + "\n".join(parts)
        + "\n</main>\n</html>\n"
    )


def _overview(verdicts: list[Verdict]) -> list[str]:
    def row(number: int, own: list[Verdict]) -> str:
        cells = (
            f'<td colspan="{2 // len(own)}">{_badge(each)} <small>{each.coverage}</small></td>'
            for each in own
        )
        claim = f'<a href="#claim-{number}">{escape(own[0].claim)}</a>'
        return f'<tr><th scope="row">{claim}</th>{"".join(cells)}</tr>'

    rows = "\n".join(row(*each) for each in enumerate(claims.by_claim(verdicts), 1))
    header = "<th>The paper claims</th><th>As printed</th><th>Tuned</th>"
    return [
        _paragraphs([claims.INTRODUCTION, _NAMES]),
        f'<table class="claims">\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}\n</tbody></table>',
        _paragraphs([" ".join(claims.tallies(verdicts))], "note"),
    ]


def _reasons(verdicts: list[Verdict], shown: set[str]) -> list[str]:
    def reason(each: Verdict) -> str:
        link = f' <a href="#{each.evidence}">Evidence</a>' if each.evidence in shown else ""
        label = claims.VARIANTS[each.variant]
        return f"<p><strong>{label}:</strong> {_badge(each)} {escape(each.why)}{link}</p>"

    parts = ["<h2>The reasons for the verdicts</h2>", _paragraphs(claims.RULES, "note")]
    for number, own in enumerate(claims.by_claim(verdicts), 1):
        parts += [f'<h3 id="claim-{number}">{escape(own[0].claim)}</h3>', *map(reason, own)]
        parts.append(_paragraphs([own[0].remark] if own[0].remark else [], "note"))
    return parts


def _badge(each: Verdict) -> str:
    return f'<span class="verdict {each.verdict.replace(" ", "-")}">{each.verdict}</span>'


def _paragraphs(texts: list[str] | tuple[str, ...], kind: str = "plain") -> str:
    return "\n".join(f'<p class="{kind}">{escape(text)}</p>' for text in texts)


def _table(table: ReportTable) -> str:
    def cell(column: int, text: str, tag: str) -> str:
        kind = "text" if column in table.text_columns else "number"
        kind += " printed" * (table.header[column].lower() == "paper") + " projected" * (
            "about " in text and kind == "number"
        )
        content = f"<strong>{escape(text)}</strong>" if isinstance(text, Bold) else escape(text)
        return f'<{tag} class="{kind}">{content}</{tag}>'

    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(cell(at, text, tag) for at, text in enumerate(cells)) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        f'<h3 id="{table.name}">{escape(table.title)}</h3>\n<div class="scroll" tabindex="0"><table>\n'
        f"<thead>{row(table.header, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table></div>"
    )


def _figure(picture: Picture) -> str:
    data, title = base64.b64encode(picture.png).decode(), escape(picture.title)
    return (
        f'<figure id="{picture.name}"><figcaption>{title}</figcaption>'
        f'<img alt="{title}" src="data:image/png;base64,{data}"></figure>'
    )
