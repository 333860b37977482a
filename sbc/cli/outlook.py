"""Says how long slow work will need, and what to do about it, on a terminal or in a log."""

from collections.abc import Callable
from typing import NamedTuple

from sbc.common.run_control import RunControl
from sbc.common.units import roughly

_FIRST_WORD_SECONDS = 2.5
_WORTH_SAYING_SECONDS = 3.0
_LONG_SECONDS = 60.0
_REVISED_BY = 1.7  # a figure that turns out to be off by this factor is given again


class Shortcut(NamedTuple):
    """A command that samples, and the sentence that leads to it."""

    sentence: str
    command: str | None

    def __str__(self) -> str:
        return f"{self.sentence}:\n  {self.command}" if self.command else f"{self.sentence}."


class Outlook:
    def __init__(
        self, control: RunControl, say: Callable[[str], None], shortcut: Shortcut | None
    ) -> None:
        self._control, self._say, self._shortcut = control, say, shortcut
        self._whole_seconds: float | None = None

    def look(self) -> None:
        worked, needed = self._control.seconds_worked, self._control.seconds_needed()
        if needed is None or worked < _FIRST_WORD_SECONDS or needed < _WORTH_SAYING_SECONDS:
            return
        whole, said = worked + needed, self._whole_seconds
        if said and said / _REVISED_BY < whole < said * _REVISED_BY:
            return
        self._whole_seconds = whole
        message = f"At its pace so far, this needs {roughly(needed)} more."
        if needed > self._control.seconds_left:
            message += " That is past --timeout."
        if whole > _LONG_SECONDS and self._shortcut:
            message, self._shortcut = f"{message} {self._shortcut}", None
        self._say(message)
