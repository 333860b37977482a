"""Stage 4: splits all rows into numbered names and values."""

import re
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from sbc._native import splitter
from sbc.errors import InputError, plural, quoted
from sbc.graph.build import Column, Edges, check_limits
from sbc.graph.labels import TextLabels
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import is_sign, is_value
from sbc.io.detect.comments import refuse_edges_as_comments
from sbc.io.detect.sample import TextLayout, sample_rows
from sbc.io.detect.separator import separator_name
from sbc.io.encodings import MAX_LINE_BYTES, decode, decode_column
from sbc.io.options import ReadOptions

_OPEN_QUOTE = "opens a quote that does not close where it should: {text}. Close or remove it."
_FAULTS = {
    "broken_quote": _OPEN_QUOTE,
    "name_spans_rows": _OPEN_QUOTE,
    "no_name": "lacks a left or a right name: {text}. Fill it in, as for a merged cell, or "
    "if {separator} is not the separator, use --separator.",
    "no_column": "has a cell under no column's name: {text}. Mend that row or the header, "
    "or use --format edges.",
}


def split_edges(
    head: bytes, blocks: Iterator[bytes], layout: TextLayout, options: ReadOptions, log: ReadLog
) -> Edges:
    offset, line = (layout.first.offset, layout.first.line) if layout.first else (len(head), 1)
    state = splitter.Splitter(
        layout.separator,
        options.comments is not False,
        3 if layout.attributes else None,
        layout.columns,
        layout.width,
        layout.headings,
        [row.raw for row in layout.above],
        line,
    )
    outputs = [bytearray() for _ in range(4)]
    rest = _feed(state, head[offset:], outputs, layout)
    for block in blocks:
        rest = _feed(state, rest + block, outputs, layout)
    if rest:
        raise _fault("broken_quote", state.line, rest, layout)
    left, right, values = (
        decode_column(TextLabels(*packed), np.frombuffer(numbers, np.uint32), log)
        for packed, numbers in zip(state.finish(outputs), outputs, strict=False)
    )
    place = _placer(np.frombuffer(outputs[3], np.int64), layout.headings is None)
    edges = Edges(left, right, None if layout.columns[2] is None else values, place, layout.kind)
    _refuse_blank_names(edges)
    _log_comments(state, head[:offset], edges, layout, options, log)
    if state.skipped:
        rows = plural(state.skipped, "repeated header or title row")
        log.note("Skipped", rows, f"Skipped {rows}.")
    if (wide := state.wide_rows)[0]:
        log.notes.append(
            f"Ignored extra columns in {plural(wide[0], 'row')}, first at line {wide[1]:,}."
        )
    return edges


def _feed(
    state: splitter.Splitter, text: bytes, outputs: list[bytearray], layout: TextLayout
) -> bytes:
    """Returns the rows that wait for a quote to close."""
    used, fault = state.feed(text, outputs)
    if fault or len(text) - used > MAX_LINE_BYTES:
        raise _fault(fault or "broken_quote", state.line, text[used:], layout)
    check_limits(0, 0, len(outputs[0]) // 4, "The file has at least")
    return text[used:]


def _fault(fault: str, line: int, text: bytes, layout: TextLayout) -> InputError:
    row = quoted(decode(text[:200].split(b"\n")[0]))
    complaint = _FAULTS[fault].format(text=row, separator=separator_name(layout.separator))
    return InputError(f"Line {line:,} {complaint}")


def _placer(jumps: np.ndarray, line_each: bool) -> Callable[[int], str]:
    def place(row: int) -> str:
        jump = np.searchsorted(jumps[::2], row, "right") - 1
        first_row, first_line = jumps[2 * jump : 2 * jump + 2]
        return f"line {first_line + (row - first_row) * line_each:,}"

    return place


def _refuse_blank_names(edges: Edges) -> None:
    """Names of only Unicode blanks are empty once they are decoded."""
    for labels, rows in edges[:2]:
        ends = labels.as_text().ends
        for name in np.flatnonzero(ends[1:] == ends[:-1]):
            for row in np.flatnonzero(rows == name)[:1]:
                raise InputError(f"A name at {edges.place(int(row))} is blank. Mend that row.")


def _log_comments(
    state: splitter.Splitter,
    above: bytes,
    edges: Edges,
    layout: TextLayout,
    options: ReadOptions,
    log: ReadLog,
) -> None:
    rows = sample_rows(above, layout.separator, options.comments is not False)
    first = [(row.line, row.raw[0]) for row in rows if row.is_comment]
    later_count, later = state.comments
    declared = not log.facts["Format"].startswith(("edge", "matrix", "NetworkX"))
    if options.comments is None and not declared:
        refuse_edges_as_comments(first + later, layout, _fitter(edges.values or edges.right, edges))
    first_count = len(re.findall(rb"(?m)^(?:\xef\xbb\xbf)?[ \t]*[#%]", above)) if first else 0
    if count := first_count + later_count:
        comments = plural(count, "comment")
        log.note("Skipped", comments, f"Skipped {comments}.")
        if declared:  # its banner is no news
            log.notes.pop()


def _fitter(last: Column, edges: Edges) -> Callable[[str], bool]:
    @cache
    def known() -> set[str]:
        return set(last.labels.pick(range(min(len(last.labels), 100_000))))

    @cache
    def has_weights() -> bool:
        return sum(is_value(text) and not is_sign(text) for text in list(known())[:50]) > 0

    def fits(text: str) -> bool:
        if edges.values is None:
            return text in known()
        return text in known() or text.startswith("{'") or (is_value(text) and has_weights())

    return fits
