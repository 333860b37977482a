"""KONECT's edge lists, which start with a line such as `% bip signed`."""

import re

from sbc.common.read_log import ReadLog
from sbc.errors import quoted
from sbc.io.archives import Content
from sbc.io.text.sample import Text, sample_rows
from sbc.io.text.text_table import TextTable
from sbc.table.options import ReadOptions
from sbc.table.shape.size_row import announced
from sbc.table.signs.words import is_whole
from sbc.table.table import Declared, Table

_SIGNED, _RATED = ("signed", "multisigned"), ("weighted", "multiweighted")


def read(text: Text, content: Content, options: ReadOptions, log: ReadLog) -> Table:
    rows = sample_rows(text.head, " ", comments=True, most=1)
    shape, weights = re.findall(r"\w+", rows[0].fields[0].lower())[:2]
    log.facts["Format"] = f"KONECT, {shape} {weights}"
    sizes = None
    numbers = rows[1].fields[0][1:].split() if rows[1].is_comment else []
    if len(numbers) in (1, 3) and all(map(is_whole, numbers)):
        sizes = announced(None, None, int(numbers[0]), rows[1].line, log)
    if shape != "bip":
        log.notes.append(
            f"KONECT calls this graph {shape}, not bipartite. Its columns were taken as two sides."
        )
    if weights == "dynamic":
        log.notes.append("This KONECT graph changes over time. Its removed edges were kept.")
    has_signs = weights in _SIGNED + _RATED or (options.has_rule and len(rows[-1].fields) > 2)
    unless = ", unless --positive makes them of its weights" * ("posweighted" in weights)
    declared = Declared(
        header=False,
        is_matrix=False,
        sides=(0, 1),
        sign=2 if has_signs else None,
        no_signs="" if has_signs else f"KONECT's kind {quoted(weights)} holds none{unless}",
        kind="ratings" if weights in _RATED else "edges",
        sizes=sizes,
    )
    return TextTable(text, " ", options, declared)
