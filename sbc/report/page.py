"""The whole report as one HTML page that needs no other file."""

import base64
from html import escape
from pathlib import Path

from sbc.report.figures import Picture
from sbc.report.results import Results
from sbc.report.tables import ReportTable

METHOD = (
    "Each run is one process. Seconds cover everything after the graph is in memory, and peak "
    "memory covers the whole process, reading included. With repeats, a figure is the median, "
    "and the range follows it.",
    "INF is a run that was out of time, MEM one that was out of memory, ERR one that failed, "
    "and n/a a dataset that could not be had. A speed-up after > is a lower bound from a timeout.",
)
CAVEATS = (
    "The paper gives no seed for its random signs, so AS, NIPS, KDD and AOL can match only "
    "statistically.",
    "The paper's speed-ups here come from its Table 2. Several in its text do not follow from it.",
    "The paper labels its memory table MB, but the figures only fit as GB.",
    "Synthetic graphs are never compared with the paper.",
)
_PAPER = (
    'Kiran, Das, Banerjee and Ray, "Counting Small Balanced (p,q)-bicliques in Signed Bipartite '
    'Graphs", SEA 2026'
)


def page(
    results: Results,
    main: list[ReportTable],
    comparisons: list[ReportTable],
    pictures: list[Picture],
) -> str:
    style = Path(__file__).with_name("page.css").read_text()
    parts = [
        "<h1>Balanced bicliques: benchmark report</h1>",
        _paragraphs([f"An independent implementation of {_PAPER}.", *results.conditions()]),
        _paragraphs(results.disagreements, "alarm"),
        "<h2>Results</h2>",
        *map(_table, main[:4]),
        _paragraphs([*results.shortfalls(), *METHOD], "note"),
        "<h2>Beside the paper</h2>",
        *(_table(table) for table in comparisons if table.name != "unfinished"),
        _paragraphs(CAVEATS, "note"),
        *(["<h2>Figures</h2>"] if pictures else []),
        *map(_figure, pictures),
    ]
    if details := main[4:] + [table for table in comparisons if table.name == "unfinished"]:
        parts += ["<h2>Details</h2>", *map(_table, details)]
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>sbc benchmark report</title>\n<style>\n{style}</style>\n<main>\n"
        + "\n".join(parts)
        + "\n</main>\n</html>\n"
    )


def _paragraphs(texts: list[str] | tuple[str, ...], kind: str = "plain") -> str:
    return "\n".join(f'<p class="{kind}">{escape(text)}</p>' for text in texts)


def _table(table: ReportTable) -> str:
    def row(cells: list[str], tag: str) -> str:
        kinds = ["text" if at in table.text_columns else "number" for at in range(len(cells))]
        pairs = zip(kinds, cells, strict=True)
        return (
            "<tr>" + "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for k, c in pairs) + "</tr>"
        )

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        f'<div class="scroll"><table>\n<caption>{escape(table.title)}</caption>\n'
        f"<thead>{row(table.header, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table></div>"
    )


def _figure(picture: Picture) -> str:
    data, title = base64.b64encode(picture.png).decode(), escape(picture.title)
    return (
        f"<figure><figcaption>{title}</figcaption>"
        f'<img alt="{title}" src="data:image/png;base64,{data}"></figure>'
    )
