"""The whole report as one HTML page that needs no other file."""

import base64
from html import escape
from pathlib import Path

from sbc.report import paper
from sbc.report.claims import RULES, Verdict, tally_of
from sbc.report.figures import Picture
from sbc.report.results import Results
from sbc.report.tables import Bold, ReportTable

_DETAILS = ("table3", "unfinished", "failed")

METHOD = (
    "Each run is one process. Seconds cover everything after the graph is in memory, and peak "
    "memory covers the whole process, reading included. With repeats, a figure is the median, "
    "and the range follows it.",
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
        "<h1>Balanced bicliques: benchmark report</h1>",
        _paragraphs(results.disagreements, "alarm"),
        _paragraphs([f"An independent implementation of {paper.TITLE}."]),
        *(_claims(verdicts, shown) if verdicts else []),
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


def _claims(verdicts: list[Verdict], shown: set[str]) -> list[str]:
    def item(each: Verdict) -> str:
        link = f' <a href="#{each.evidence}">Evidence</a>' if each.evidence in shown else ""
        remark = _paragraphs([each.remark] if each.remark else [], "note")
        return (
            f'<li><span class="verdict {each.verdict.split()[0]}">{each.verdict}</span>'
            f"<div><strong>{escape(each.claim)}</strong> {escape(each.reason)}{link}{remark}</div></li>"
        )

    items = "\n".join(map(item, verdicts))
    return [
        "<h2>The paper's claims</h2>",
        _paragraphs([tally_of(verdicts)]),
        f'<ol class="claims">\n{items}\n</ol>',
        _paragraphs([RULES], "note"),
    ]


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
