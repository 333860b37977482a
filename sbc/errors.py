"""The errors that a user can cause. Each message names the cause and the remedy."""

from collections.abc import Iterable


class SbcError(Exception):
    """Something that sbc could not do. The command exits with status 1."""


class InputError(SbcError, ValueError):
    """A file or an argument that cannot be used as it is. The command exits with status 2."""


class Doubt(InputError):
    """Input that can be read in several ways. `remedy` has the options for the likeliest."""

    def __init__(self, message: str, **remedy: object) -> None:
        super().__init__(message)
        self.remedy = remedy


class Unanswered(InputError):
    """All doubts about a table, with its first rows, and options that settle them if any were found."""

    def __init__(self, doubts: list[str], rows: list[list[str]], remedy: dict[str, object]) -> None:
        keywords = ", ".join(f"{name}={value!r}" for name, value in remedy.items())
        super().__init__(
            " ".join(doubts) + (keywords and f" These options work on the first rows: {keywords}.")
        )
        self.doubts, self.rows, self.remedy = doubts, rows, remedy

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return InputError, (str(self),)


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
        error.doubts[0] = f"{source}: {error.doubts[0]}"
    return error


def quoted(text: object, most: int = 40) -> str:
    """Show a user's text in a message: short, on one line, and with no control characters."""
    text = str(text)
    return repr(text if len(text) <= most else text[: most - 3] + "...")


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
