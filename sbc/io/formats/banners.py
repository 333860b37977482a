"""Layouts that a file declares at its top: Matrix Market, KONECT and UCI's Bag of Words."""

import re

from sbc.errors import InputError, quoted
from sbc.graph.build import check_has_signs, check_limits
from sbc.graph.read_log import ReadLog
from sbc.io.detect.sample import Announced, Row, TextLayout, is_whole, sample_rows
from sbc.io.options import ReadOptions

_MARKET = re.compile(r"%{1,2}\s*matrixmarket\b(.*)")
_KONECT = re.compile(r"%\s*(bip|sym|asym)\s+(\w+)[\w #]*")
_KONECT_SIGNED, _KONECT_RATED = ("signed", "multisigned"), ("weighted", "multiweighted")
_SYMMETRIES = ("general", "symmetric", "skew-symmetric")


def declared_layout(head: bytes, options: ReadOptions, log: ReadLog) -> TextLayout | None:
    rows = sample_rows(head, " ", comments=True, most=5)
    data = [row for row in rows if not row.is_comment]
    banner = rows[0].fields[0].lower() if rows and rows[0].is_comment else ""
    if match := _MARKET.fullmatch(banner):
        return _market(match[1].split(), data, options, log)
    if (match := _KONECT.fullmatch(banner)) and data and len(data[0].fields) > 1:
        return _konect(match[1], match[2], rows, data[0], options, log)
    if [len(row.whole_numbers()) for row in data[:3]] == [1, 1, 1] and _is_triple(data[3:4]):
        log.facts["Format"] = "UCI Bag of Words"
        left, right, edges = (row.whole_numbers()[0] for row in data[:3])
        return TextLayout(" ", data[3], sizes=announced(left, right, edges, data[2].line, log))
    return None


def _is_triple(rows: list[Row]) -> bool:
    return any(len(row.fields) == 3 for row in rows)


def announced(left: int | None, right: int | None, rows: int, line: int, log: ReadLog) -> Announced:
    check_limits(left or 0, right or 0, rows, f"Line {line} announces")
    log.facts["Size row"] = f"line {line}"
    return Announced(left, right, rows, line)


def _market(words: list[str], data: list[Row], options: ReadOptions, log: ReadLog) -> TextLayout:
    thing, storage, cells, symmetry = [*words, "", "", "", ""][:4]
    symmetry = symmetry or "general"
    if (
        thing != "matrix"
        or storage not in ("coordinate", "array")
        or cells not in ("real", "double", "integer", "unsigned-integer", "pattern")
        or symmetry not in _SYMMETRIES
    ):
        raise InputError(
            f"A Matrix Market {quoted(' '.join(words), 60)} cannot hold a signed graph. "
            "Save it as a real or integer matrix."
        )
    numbers = data[0].whole_numbers() if data else []
    if len(numbers) != (3 if storage == "coordinate" else 2):
        raise InputError("The Matrix Market banner has no size row after it. Get the file again.")
    left, right = numbers[:2]
    if symmetry != "general" and left != right:
        raise InputError(f"Line {data[0].line} gives a {symmetry} matrix that is not square.")
    stored = (left * right, left * (left + 1) // 2, left * (left - 1) // 2)
    rows = numbers[2] if storage == "coordinate" else stored[_SYMMETRIES.index(symmetry)]
    log.facts["Format"] = f"Matrix Market, {storage} {cells} {symmetry}"
    layout = TextLayout(" ", data[1] if len(data) > 1 else None, kind="matrix", symmetry=symmetry)
    layout.sizes = announced(left, right, rows, data[0].line, log)
    layout.dialect = "coordinate"
    if storage == "array":
        layout.dialect, layout.columns, layout.width = "array", (0, 0, 0), 1
    elif cells == "pattern":
        check_has_signs(options, "a Matrix Market pattern holds none")
        layout.columns = (0, 1, None)
    return layout


def _konect(
    shape: str, weights: str, rows: list[Row], first: Row, options: ReadOptions, log: ReadLog
) -> TextLayout:
    log.facts["Format"] = f"KONECT, {shape} {weights}"
    layout = TextLayout(" ", first, width=4)
    numbers = rows[1].fields[0][1:].split() if rows[1].is_comment else []
    if len(numbers) in (1, 3) and all(map(is_whole, numbers)):
        layout.sizes = announced(None, None, int(numbers[0]), rows[1].line, log)
    if shape != "bip":
        log.notes.append(
            f"KONECT calls this graph {shape}, not bipartite. Its columns were taken as two sides."
        )
    if weights == "dynamic":
        log.notes.append("This KONECT graph changes over time. Its removed edges were kept.")
    if weights in _KONECT_RATED:
        layout.kind = "ratings"
    elif weights not in _KONECT_SIGNED and not (options.has_rule and len(first.fields) > 2):
        if len(options.picked_columns) < 3:
            unless = ", unless --positive makes them of its weights" * ("posweighted" in weights)
            check_has_signs(options, f"KONECT's kind {quoted(weights)} holds none{unless}")
        layout.columns = (0, 1, None)
    return layout
