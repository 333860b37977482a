"""What the commands on one graph share: reading it, the time limit, notes and progress."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from math import inf
from pathlib import Path
from typing import Any, NoReturn

from sbc.cli.output import note
from sbc.cli.progress import Bar
from sbc.common.run_control import RunControl
from sbc.datasets.load import open_graph
from sbc.errors import OutOfTime
from sbc.graph.signed_graph import SignedGraph
from sbc.table.options import ReadOptions


class Task:
    """Takes the shared flags of a command. Its time limit runs from now."""

    def __init__(
        self,
        graph: str,
        as_json: bool,
        quiet: bool,
        registry: Path | None,
        threads: int | None = None,
        timeout: float | None = None,
        **reading: Any,
    ) -> None:
        self.name, self.as_json, self.quiet = graph, as_json, quiet
        self.options = ReadOptions(**reading)
        self._registry = registry
        self.control = RunControl(threads, timeout)
        self.read_seconds = 0.0

    def note(self, message: str) -> None:
        if not self.quiet:
            note(message)

    def read(self) -> SignedGraph:
        if self.name == "-" and sys.stdin and sys.stdin.isatty():
            self.note("Reading the graph from the terminal. End it with Ctrl-D.")
        started = time.perf_counter()
        with self.time_limit(), Bar("Fetching", self.quiet) as bar:
            graph = open_graph(self.name, self.options, self._registry, bar)
        self.read_seconds = time.perf_counter() - started
        for message in graph.notes:
            self.note(message)
        return graph

    @contextmanager
    def working(
        self, label: str, streaming: bool = False, remedy: str = "Raise --timeout"
    ) -> Iterator[RunControl]:
        """Rows that stream to the terminal are their own progress, and a bar would garble them."""
        hidden = self.quiet or (streaming and sys.stdout.isatty())
        try:
            with Bar(label, hidden) as self.control.progress:
                yield self.control
        except OutOfTime as error:
            raise OutOfTime(f"{error} {remedy}.") from None

    @contextmanager
    def time_limit(self, end: str = "the end of the input") -> Iterator[None]:
        """For work that may block on a pipe or a server, where only a signal reaches it."""
        if self.control.seconds_left == inf or signal.getitimer(signal.ITIMER_REAL)[0]:
            yield
            return
        signal.signal(signal.SIGALRM, _ring)
        try:
            signal.setitimer(signal.ITIMER_REAL, max(self.control.seconds_left, 1e-3))
            yield
        except _Alarm:
            raise OutOfTime(f"Out of time before {end}. Raise --timeout.") from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


def cluster_client(scheduler: str | None, quiet: bool) -> AbstractContextManager[Any]:
    if scheduler is None:
        return nullcontext()
    from sbc.counting.executors import dask_link

    return dask_link.connect(scheduler, Bar("", quiet).say)


class _Alarm(BaseException):
    """Not an Exception, so that no library takes it for a failure of its own and retries."""


def _ring(number: int, frame: Any) -> NoReturn:
    raise _Alarm
