"""Ctrl-C, SIGTERM and the alarm of a time limit, as exceptions that unwind whatever is running."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

_NEVER_SECONDS = 1e8  # more than some systems' timers hold


class Interrupted(BaseException):
    """Click turns KeyboardInterrupt into an error of its own, so signals raise this."""

    def __init__(self, number: int) -> None:
        self.status, self.message = 128 + number, "Interrupted."


class Overdue(BaseException):
    """Not an Exception, so that no library takes it for a failure of its own and retries."""


def set_alarm(seconds: float) -> None:
    """Raise Overdue after this long, in place of any earlier alarm."""
    signal.signal(signal.SIGALRM, _ring)
    signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3) if seconds < _NEVER_SECONDS else 0)


def _ring(number: int, frame: Any) -> NoReturn:
    raise Overdue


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
