"""Shows a question about a file: the doubts, its first rows, and a whole command to paste."""

import shlex
from itertools import zip_longest

from sbc.common.plain_text import printable
from sbc.errors import Unanswered

_WIDTH, _WIDEST_CELL = 76, 18


def question_text(question: Unanswered, arguments: list[str]) -> str:
    lines = [*question.doubts, "Its first rows are:", *_aligned(question.rows)]
    # A value with control characters could not be pasted as it is shown.
    if question.remedy and all(str(value).isprintable() for value in question.remedy.values()):
        lines.append("If that is what you mean, this command reads those rows:")
        lines.append(f"  {shlex.join(['sbc', *_with_flags(arguments, question.remedy)])}")
    return "\n".join(lines)


def _aligned(rows: list[list[str]]) -> list[str]:
    """Under the numbers of the columns, as many as fit a line."""
    lines = [" "] * (len(rows) + 1)
    for number, column in enumerate(zip_longest(*rows, fillvalue=""), 1):
        cells = [f"({number})", *(_shortened(printable(text)) for text in column)]
        width = max(map(len, cells))
        if len(lines[0]) + width > _WIDTH - 2:
            return [f"{line} ..." for line in lines]
        lines = [f"{line} {cell:{width}} " for line, cell in zip(lines, cells, strict=True)]
    return [line.rstrip() for line in lines]


def _shortened(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 3] + "..."


def _with_flags(arguments: list[str], options: dict[str, object]) -> list[str]:
    """The arguments with these options added, in place of any that were given before."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    kept = arguments[:end]
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            kept.append(flag if value else f"--no-{flag[2:]}")
            continue
        while flag in kept:
            del kept[kept.index(flag) : kept.index(flag) + 2]
        kept = [*(word for word in kept if not word.startswith(f"{flag}=")), flag, str(value)]
    return kept + arguments[end:]
