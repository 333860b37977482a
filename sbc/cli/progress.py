"""Progress on standard error: only on a terminal, and only once the work has proved slow."""

import sys
import time
from types import TracebackType
from typing import TYPE_CHECKING

from sbc.cli.output import note
from sbc.common.plain_text import printable
from sbc.datasets.listener import Listener

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE_SECONDS = 0.5


class Bar(Listener):
    """Call it with the share that is done. It also hears a fetch."""

    def __init__(self, label: str, quiet: bool) -> None:
        self._label, self._quiet = label, quiet
        self._shown = not quiet and sys.stderr.isatty()
        self._started = time.monotonic()
        self._display: Progress | None = None

    def __call__(self, done: float) -> None:
        self._show(self._label, done, 1.0)

    def transferred(self, name: str, done: int, total: int | None) -> None:
        self._show(f"{name}: {done / 1e6:.1f} MB", done, total)

    def say(self, message: str) -> None:
        self._close()
        if not self._quiet:
            note(message)

    def __enter__(self) -> "Bar":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._close()

    def _show(self, label: str, done: float, total: float | None) -> None:
        if not self._shown or time.monotonic() - self._started < _PATIENCE_SECONDS:
            return
        if self._display is None:
            self._display = new_display()
            self._display.add_task("", total=total)
            self._display.start()
        task = self._display.task_ids[0]
        self._display.update(task, description=printable(label), completed=done, total=total)

    def _close(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


def new_display(time_left: bool = True) -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        *([progress.TimeRemainingColumn()] if time_left else []),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
