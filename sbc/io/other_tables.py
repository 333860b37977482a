"""Asks which files to read, where a folder also holds tables that only describe the vertices."""

from fnmatch import fnmatchcase
from itertools import takewhile

from sbc.errors import Question, Unanswered, plural
from sbc.table.options import PATTERN
from sbc.table.signs.words import means_no_edge, plain_sign
from sbc.table.table import Body, texts_in

_MOST_KINDS = 12


def question_about_kinds(
    other: str, first: str, bodies: dict[str, Body], names: list[str]
) -> Unanswered:
    kinds: dict[str, list[str]] = {}
    for name, body in bodies.items():
        kinds.setdefault(", ".join(body.names) or plural(body.width, "column"), []).append(name)
    rows = [
        (files[0] + f" and {len(files) - 1:,} more" * (len(files) > 1), columns)
        for columns, files in kinds.items()
    ]
    signed = [files for files in kinds.values() if _holds_signs(bodies[files[0]])]
    longest = max(len(body.rows) for body in bodies.values())
    is_only = len(signed) == 1 and len(bodies[signed[0][0]].rows) == longest
    pattern = (is_only and _pattern_for(signed[0], names)) or PATTERN
    text = (
        f"{other}: Its columns are not those of {first}. Which files hold the edges? Pick them "
        "with a name or a pattern, such as --member '*votes*'."
    )
    return Unanswered(
        [Question(text, [("files", "columns"), *rows[:_MOST_KINDS]], {"member": pattern})]
    )


def _holds_signs(body: Body) -> bool:
    columns = (set(texts_in(body.rows, at)) for at in range(min(body.width, 40)))
    return any(
        {plain_sign(t) for t in texts if not means_no_edge(t)} == {1, -1} for texts in columns
    )


def _common_start(names: list[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in alike)


def _pattern_for(files: list[str], names: list[str]) -> str:
    """One that matches these files and no others, or nothing."""
    ending = _common_start([name[::-1] for name in files])[::-1]
    pattern = f"{_common_start(files)}*{ending}" if len(files) > 1 else files[0]
    return pattern if [name for name in names if fnmatchcase(name, pattern)] == files else ""
