"""Shows the open questions about a file: each with its evidence, and then a command to fill in."""

import shlex
from collections.abc import Sequence

from sbc.common.plain_text import printable
from sbc.errors import Blank, Unanswered, shortened

_WIDTH, _WIDEST_CELL = 96, 56


def question_text(unanswered: Unanswered, arguments: list[str]) -> str:
    lines = []
    for question in unanswered.questions:
        lines += [question.text, *_table(question.evidence)]
    flags = unanswered.flags
    # A value with control characters could not be pasted as it is shown.
    if flags and all(value.isprintable() for value in flags.values()):
        has_blanks = any(isinstance(value, Blank) for value in flags.values())
        lines.append("Fill in the capitals:" if has_blanks else "This reading fits the whole file:")
        lines.append(f"  {shlex.join(['sbc', *_with_flags(arguments, flags)])}")
    return "\n".join(lines)


def _table(evidence: Sequence[Sequence[str]]) -> list[str]:
    """Short evidence is laid on its side, where it takes fewer lines."""
    rows = [[shortened(printable(text), _WIDEST_CELL) for text in row] for row in evidence]
    across = _aligned(list(zip(*rows, strict=True)))
    is_short = len(across) == 2 and len(across[0]) <= min(_WIDTH, 12 * len(rows))
    return across if is_short else _aligned(rows)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _with_flags(arguments: list[str], options: dict[str, str]) -> list[str]:
    """The arguments with these options added, in place of any that were given before."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    kept = arguments[:end]
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        while flag in kept:
            del kept[kept.index(flag) : kept.index(flag) + 2]
        kept = [*(word for word in kept if not word.startswith(f"{flag}=")), flag, value]
    return kept + arguments[end:]
