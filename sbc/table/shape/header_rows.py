"""A header may have several rows, such as a bill above its stages, or a question above its items."""

from collections import Counter

from sbc.table.options import ReadOptions
from sbc.table.signs.words import is_value, means_no_edge
from sbc.table.table import Row, texts_in

_MOST_ROWS, _FEWEST_COLUMNS, _FEWEST_BELOW, _SAMPLE_COLUMNS = 3, 3, 4, 60


def count_header_rows(top: Row, rest: list[Row], options: ReadOptions) -> int:
    if len(rest) > 2 and rest[1].field(0).startswith('{"ImportId"'):  # as Qualtrics writes it
        return 3
    if options.header is False or any(map(is_value, top.fields[1:_SAMPLE_COLUMNS])):
        return 1
    names, rows = top.fields[1:], 1
    has_spans = len({*names, ""}) <= len(names)
    while rows < _MOST_ROWS and _heads_columns(rest[rows - 1 :], 0.7 if has_spans else 1):
        rows += 1
    return rows


def merged_header(top: Row, lower: list[Row]) -> Row:
    """A name that spans several columns is joined to the names below it, as in HB 12+passage."""
    names = top.fields
    for row in lower:
        spanning: list[str] = []
        for at in range(max(len(names), len(row.fields))):
            own = names[at] if at < len(names) else ""
            spanning.append(own or (spanning[-1] if at > 1 and row.field(at) else ""))
        times = Counter(spanning)
        names = [
            name if name and times[name] == 1 else "+".join(filter(None, (name, row.field(at))))
            for at, name in enumerate(spanning)
        ]
    return Row(top.line, names)


def _heads_columns(rows: list[Row], share: float) -> bool:
    """Whether the first has words that never come again, above columns whose own values do."""
    if len(rows) <= _FEWEST_BELOW or any(map(is_value, rows[0].fields[1:_SAMPLE_COLUMNS])):
        return False
    filled = [(at, text) for at, text in enumerate(rows[0].fields[:_SAMPLE_COLUMNS]) if at and text]

    def heads(at: int, text: str) -> bool:
        below = list(filter(None, texts_in(rows[1:], at)))
        is_new = not (means_no_edge(text) or text in below)
        return is_new and 0 < 2 * len(set(below)) <= len(below)

    heading = [text for at, text in filled if heads(at, text)]
    return len(heading) >= max(_FEWEST_COLUMNS, share * len(filled)) and len(set(heading)) > 1
