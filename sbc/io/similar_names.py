"""Notes on names that count as two vertices, but may have been meant as one."""

import unicodedata
from itertools import filterfalse

from sbc.errors import plural, quoted
from sbc.graph.build import Edges
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import is_value

_SAMPLE_NAMES = 2000


def note_doubtful_names(edges: Edges, is_matrix: bool, log: ReadLog) -> None:
    """Numbers are left out: they have no case or spacing, and are often reused on both sides."""
    left, right = (
        list(filterfalse(str.isdigit, labels.pick(range(min(len(labels), _SAMPLE_NAMES)))))
        for labels, _ in edges[:2]
    )
    _note_near_names(left, log)
    _note_near_names(right, log)
    if not is_matrix:
        _note_shared_names(left, right, log)


def _note_near_names(names: list[str], log: ReadLog) -> None:
    """Names that differ only in case, width or spacing may be one name, typed in two ways."""
    first_spelling: dict[str, str] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        if (other := first_spelling.setdefault(plain, name)) != name:
            log.notes.append(f"{quoted(other)} and {quoted(name)} count as two vertices.")
            return


def _note_shared_names(left: list[str], right: list[str], log: ReadLog) -> None:
    """A name is rarely on both sides, unless the columns are mixed."""
    shared = sorted(set(left) & set(right))
    if shared and not is_value(shared[-1]):
        log.notes.append(
            f"At least {plural(len(shared), 'name')} such as {quoted(shared[-1])} stand in both "
            "columns, and count as two vertices. If the columns mix the sides, use "
            "--format networkx."
        )
