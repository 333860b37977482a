"""Ctrl-C and SIGTERM, as one exception that unwinds whatever is running."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn


class Interrupted(BaseException):
    """Click turns KeyboardInterrupt into an error of its own, so signals raise this."""

    def __init__(self, number: int) -> None:
        self.status, self.message = 128 + number, "Interrupted."


def raise_on_signals() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _raise)


def _raise(number: int, frame: Any) -> NoReturn:
    raise Interrupted(number)


@contextmanager
def resumable() -> Iterator[None]:
    """Marks work that saves itself as it goes."""
    try:
        yield
    except Interrupted as interrupted:
        interrupted.message += " Repeat the command to resume."
        raise
