"""Progress on standard error: only on a terminal, and only once the work has proved slow."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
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
        self._lock = threading.Lock()

    def reading(self, done: float) -> None:
        """Once all bytes are read, nothing shows how long the rest will take."""
        self._show(self._label, done, 1.0 if done < 1 else None)

    @contextmanager
    def ticking(self) -> Iterator[None]:
        """Appears even if the work never reports, as a library that parses a file does not."""
        timer = threading.Timer(2 * _PATIENCE_SECONDS, self._appear)
        timer.daemon = True
        if self._shown:
            timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()

    def _appear(self) -> None:
        if self._display is None:
            self.reading(1)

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
        with self._lock:
            if self._display is None:
                self._display = new_display()
                self._display.add_task("", total=total)
                self._display.start()
            (task,) = self._display.tasks
            task.total = total
            self._display.update(task.id, description=printable(label), completed=done)

    def _close(self) -> None:
        with self._lock:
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
