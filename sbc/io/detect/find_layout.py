"""Stage 3: finds a file's layout from its first rows."""

import re

from sbc.errors import InputError
from sbc.graph.build import check_has_signs
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import is_value
from sbc.io.detect import column_roles, header, matrix
from sbc.io.detect.comments import refuse_edges_as_comments
from sbc.io.detect.sample import Row, TextLayout, column_of, is_whole, sample_rows
from sbc.io.detect.separator import declared_separator, find_separator, separator_name, usual_width
from sbc.io.formats.banners import announced, declared_layout
from sbc.io.options import ReadOptions

MAX_COLUMNS = 1_000_000

_NOT_TABLES = {
    rb"<!doctype\s+html|<(html|head|body|title|meta|script|h1|div)[\s>]|<\?xml.{0,400}<html": (
        "an HTML page, not a graph. A download may have failed: get the file again"
    ),
    rb"<\?xml|<graphml|<gexf": "XML, not a table. Export the edges as CSV",
    rb"\{\s*\"[^\n]*?\"\s*:|\[\s*[\[{]": "JSON, not a table. Export the edges as CSV",
    rb"graph\s*\[\s*\n|\*vertices\s+\d": "GML or Pajek, not a table. Export the edges as CSV",
    rb"version https://git-lfs": "a Git LFS pointer, not a graph. Run git lfs pull",
}


def find_layout(head: bytes, options: ReadOptions, log: ReadLog) -> TextLayout:
    _refuse_other_files(head)
    layout = declared_layout(head, options, log)
    if layout is None:
        layout = _guess_layout(head, options, log)
    elif options.picked_columns:
        if layout.dialect == "array":
            raise InputError("A Matrix Market array has no columns to pick. Leave out --columns.")
        layout.columns = column_roles.picked_columns(options.picked_columns, [], layout.width)
        if layout.columns[2] is None:
            check_has_signs(options, "--columns names no third column")
        if layout.sizes and layout.columns[:2] == (1, 0):
            layout.sizes = layout.sizes._replace(left=layout.sizes.right, right=layout.sizes.left)
    log.facts.setdefault("Separator", separator_name(layout.separator))
    return layout


def _refuse_other_files(head: bytes) -> None:
    start = head[:4096].removeprefix(b"\xef\xbb\xbf").lstrip()
    for pattern, verdict in _NOT_TABLES.items():
        if start[:1].lower() in b"<{[g*v" and re.match(pattern, start, re.I | re.S):
            raise InputError(f"This is {verdict}.")


def _guess_layout(head: bytes, options: ReadOptions, log: ReadLog) -> TextLayout:
    comments = options.comments is not False
    declared = declared_separator(head)
    separator = options.separator_mark or declared or find_separator(head, comments)
    if any(line.count(separator.encode()) > MAX_COLUMNS for line in head.split(b"\n", 50)[:50]):
        raise InputError(
            f"A row has more than {MAX_COLUMNS:,} columns, which is the limit. Check the line ends."
        )
    sampled = sample_rows(head, separator, comments)
    rows = [row for row in sampled if not row.is_comment]
    excel_line = rows[: declared is not None]
    rows = rows[len(excel_line) :]
    if not rows:
        raise _nothing_to_read(head, sampled, options)
    title_count = header.count_titles(rows, separator)
    titles, rows = rows[:title_count], rows[title_count:]
    # Files joined end to end repeat what stands above their data, which would blur the sample.
    above_data = [row.fields for row in (*excel_line, *titles, rows[0])]
    rows = [rows[0], *(row for row in rows[1:] if row.fields not in above_data)]
    margin = min(next((at for at, text in enumerate(row.fields) if text), 0) for row in rows)
    may_be_matrix = not (options.format or options.picked_columns)
    if options.format == "matrix" or (may_be_matrix and matrix.is_matrix(rows, margin)):
        layout = matrix.matrix_layout(rows, titles, margin, separator, options.header, log)
    else:
        above = [row for row in sampled if row.is_comment and row.line < rows[0].line]
        layout = _edge_layout(rows, titles, above[-1:], separator, options, log)
    layout.above += excel_line
    return layout


def _nothing_to_read(head: bytes, sampled: list[Row], options: ReadOptions) -> InputError:
    if not sampled and b'"' in head:
        line = head.count(b"\n", 0, head.index(b'"')) + 1
        return InputError(f"Line {line} opens a quote that never closes. Close or remove it.")
    if sampled and options.comments is None:
        layout = TextLayout(options.separator_mark or find_separator(head, comments=False), None)
        refuse_edges_as_comments([(row.line, row.raw[0]) for row in sampled], layout, None)
    contents = "holds only comments" if sampled else "is empty"
    return InputError(f"The file {contents}. Give one with a row for each edge: left, right, sign.")


def _edge_layout(
    rows: list[Row],
    titles: list[Row],
    last_comment: list[Row],
    separator: str,
    options: ReadOptions,
    log: ReadLog,
) -> TextLayout:
    sizes = None
    # A size row is plain to see where it is written differently from the edges.
    for row in [*titles[-1:], *(rows[:1] if usual_width(rows) == 2 else [])]:
        numbers = " ".join(row.fields).split()
        if len(numbers) == 3 and all(map(is_whole, numbers)) and int(numbers[2]) > 1:
            left, right, edges = map(int, numbers)
            sizes = announced(left, right, edges, row.line, log)
            titles, rows = ([other for other in part if other != row] for part in (titles, rows))
    has_header = options.header
    if has_header is None:
        has_header = _is_picked_header(rows[0], options) or header.is_header(rows[0], rows[1:])
    header_row, data = (rows[0], rows[1:]) if has_header else (None, rows)
    if not data:
        raise InputError(
            f"There are no edges below the header at line {rows[0].line}. "
            "If that row is an edge, use --no-header."
        )
    header.note_skipped(titles, header_row, log)
    layout = TextLayout(separator, data[0], above=titles + rows[: bool(header_row)], sizes=sizes)
    layout.attributes = bool(re.match(r"\{(\}|['\"])", data[0].field(2)))
    if options.format == "networkx" or (layout.attributes and not options.format):
        layout.dialect = "networkx"
    log.facts["Format"] = "NetworkX edge list" if layout.attributes else "edge list"
    if layout.attributes:
        if options.picked_columns[:2] not in ([], ["1", "2"]):
            raise InputError("In a NetworkX list, --columns names the sign alone. Write 1,2,NAME.")
        return layout
    names = _column_names(header_row, last_comment, data, separator)
    layout.width = max(len(names), usual_width(data))
    if options.picked_columns:
        widest = max(len(names), *(len(row.fields) for row in data))
        layout.columns = column_roles.picked_columns(options.picked_columns, names, widest)
    else:
        # A few signed rows among unsigned ones mean that signs are missing, not that there are none.
        signed = max(len(row.fields) for row in data) > 2
        layout.width = max(layout.width, 3) if signed else layout.width
        layout.columns = column_roles.find_columns(names, data, layout.width, log)
    log.facts["Columns"] = column_roles.describe(layout.columns, names)
    if layout.columns[2] is None:
        check_has_signs(options, f"only two columns are read, as at line {data[0].line}")
    if not (header_row or sizes or options.header is False) and set(layout.columns[:2]) == {0, 1}:
        layout.may_open_with_sizes = len(data[0].whole_numbers()) == 3
    return layout


def _is_picked_header(row: Row, options: ReadOptions) -> bool:
    names = {name.casefold() for name in options.picked_columns if not is_whole(name)}
    return bool(names & {text.casefold() for text in row.fields})


def _column_names(
    header_row: Row | None, last_comment: list[Row], data: list[Row], separator: str
) -> list[str]:
    width = usual_width(data)
    if header_row:
        firsts = column_of(data, 0)
        # R writes no name above its row numbers.
        numbered = all(map(is_whole, firsts)) and 10 * len(set(firsts)) > 4 * len(firsts)
        lacks_corner = (
            len(header_row.fields) == width - 1 and numbered and firsts[0] not in firsts[1:2]
        )
        is_edge = width == 3 and all(map(is_value, column_of(data, 2)))
        counts_up = firsts[:3] == ["1", "2", "3"]
        return [""] * (lacks_corner and (counts_up or not is_edge)) + header_row.fields
    # NumPy and others write the header as a comment.
    for comment in last_comment:
        for row in sample_rows(comment.raw[0].lstrip(b"#% ") + b"\n", separator, comments=False):
            if len(row.fields) == width and header.names_edge_columns(row):
                return row.fields
    return []
