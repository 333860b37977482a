"""Notes on names that count as two vertices, but may have been meant as one."""

import unicodedata
from itertools import filterfalse

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import plural, quoted
from sbc.table.column import Column, without_decimal_zeros
from sbc.table.edges import Edges
from sbc.table.signs.words import is_missing, is_value

_SAMPLE_NAMES = 2000


def note_doubtful_names(edges: Edges, may_share: bool, log: ReadLog) -> None:
    """Numbers are left out: they have no case or spacing, and are often reused on both sides."""
    left, right = (
        list(
            filterfalse(str.isdigit, labels.as_text().pick(range(min(len(labels), _SAMPLE_NAMES))))
        )
        for labels, _ in edges[:2]
    )
    for name in filter(is_missing, filter(None, left + right)):
        log.notes.append(f"{quoted(name)} counts as a name. If it stands for none, add --missing.")
        break
    _note_near_names(left, log)
    _note_near_names(right, log)
    for side in edges[:2]:
        _note_decimal_twins(side, log)
    if not may_share:
        _note_shared_names(left, right, log)


def _note_near_names(names: list[str], log: ReadLog) -> None:
    """Names that differ only in case, width or spacing may be one name, typed in two ways."""
    first_spelling: dict[str, str] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        if (other := first_spelling.setdefault(plain, name)) != name:
            log.notes.append(f"{quoted(other)} and {quoted(name)} count as two vertices.")
            return


def _note_decimal_twins(side: Column, log: ReadLog) -> None:
    """A file that went through floats may spell the id 7 as 7.0."""
    names = Column(side.labels, np.arange(len(side.labels), dtype=np.uint32))
    merged = without_decimal_zeros(names)
    if len(merged.labels) < len(side.labels):
        twins = side.labels.pick(np.flatnonzero(merged.rows == merged.counts().argmax()))
        log.notes.append(f"{' and '.join(map(quoted, twins[:2]))} count as two vertices.")


def _note_shared_names(left: list[str], right: list[str], log: ReadLog) -> None:
    """A name is rarely on both sides, unless the columns are mixed."""
    shared = sorted(set(left) & set(right))
    if shared and not is_value(shared[-1]):
        log.notes.append(
            f"At least {plural(len(shared), 'name')} such as {quoted(shared[-1])} stand in both "
            "columns, and count as two vertices. If the columns mix the sides, use "
            "--format networkx."
        )
