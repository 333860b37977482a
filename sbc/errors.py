"""The errors that a user can cause. Each message names the cause and the remedy."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple


class SbcError(Exception):
    """Something that sbc could not do. The command exits with status 1."""


class InputError(SbcError, ValueError):
    """A file or an argument that cannot be used as it is. The command exits with status 2."""


class Blank(str):
    """A flag's value that has capitals for the user to fill in."""


Evidence = Sequence[Sequence[str]]
"""A small table, whose first row is its header."""


class Question(NamedTuple):
    """Something that a file leaves open. `flags` are the options that would settle it."""

    text: str
    evidence: Evidence = ()
    flags: Mapping[str, str] = {}


class Unanswered(InputError):
    """All open questions about some input."""

    def __init__(self, questions: list[Question]) -> None:
        super().__init__(" ".join(map(_on_one_line, questions)))
        self.questions = questions

    @property
    def flags(self) -> dict[str, str]:
        """Where two questions want the same flag, a blank wins."""
        found: dict[str, str] = {}
        for name, value in (item for question in self.questions for item in question.flags.items()):
            found[name] = found[name] if isinstance(found.get(name), Blank) else value
        return found

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return InputError, (str(self),)


def _on_one_line(question: Question) -> str:
    """For Python, where an error has no room for a table."""
    text, evidence, flags = question
    if evidence:
        rows = "; ".join(" ".join(filter(None, row[:3])) for row in evidence[1:])
        text += f" By {' and '.join(filter(None, evidence[0][:3]))}: {repr(rows)[1:-1]}."
    if flags:
        text += f" Pass {', '.join(f'{name}={str(value)!r}' for name, value in flags.items())}."
    return text


class OutOfTime(SbcError, TimeoutError):
    """The time limit passed. The command exits with status 124."""

    def __init__(self, message: str, done: float = 0.0) -> None:
        super().__init__(message)
        self.done = done
        """The share of the pieces of work that had finished."""


def prefixed(error: InputError, source: str) -> InputError:
    """The same error, with the name of the file that it is about."""
    error.args = (f"{source}: {error}",)
    if isinstance(error, Unanswered):
        first = error.questions[0]
        error.questions[0] = first._replace(text=f"{source}: {first.text}")
    return error


def quoted(text: object, most: int = 40) -> str:
    """Show a user's text in a message: short, on one line, and with no control characters."""
    return repr(shortened(str(text), most))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known name and a space before it, or nothing."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(wrong.casefold(), by_folded, n=1)
    return f" Did you mean {quoted(by_folded[close[0]])}?" if close else ""


def listed(names: Iterable[str]) -> str:
    shown = [quoted(name, 60) for name in names]
    more = f" and {len(shown) - 5:,} more" if len(shown) > 5 else ""
    return ", ".join(shown[:5]) + more or "nothing"
