"""What the commands on one graph share: reading it, the time limit, notes and progress."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from math import inf
from pathlib import Path
from typing import Any

import click

from sbc.cli.interrupts import Interrupted, Overdue, set_alarm
from sbc.cli.outlook import Outlook, Shortcut
from sbc.cli.output import note
from sbc.cli.progress import Bar
from sbc.cli.streams import ReaderGone
from sbc.common.run_control import RunControl
from sbc.datasets.load import open_graph
from sbc.errors import OutOfTime
from sbc.graph.signed_graph import SignedGraph, receipt_and_notes
from sbc.table.options import ReadOptions

# Counting watches the clock itself, and says how far it got. An alarm ends any phase that does not.
_GRACE_SECONDS = 1.0
_HAND_OVER_SECONDS = 10.0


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
        self._grace = _GRACE_SECONDS
        set_alarm(self.control.seconds_left + self._grace)
        click.get_current_context().call_on_close(lambda: set_alarm(inf))

    def note(self, message: str) -> None:
        if not self.quiet:
            note(message)

    def end_time_limit(self) -> None:
        """For work that uses all its time, and has an answer to hand over then."""
        set_alarm(max(self.control.seconds_left, 0) + _HAND_OVER_SECONDS)

    def read(self) -> SignedGraph:
        if self.name == "-" and sys.stdin and sys.stdin.isatty():
            self.note("Reading the graph from the terminal. End it with Ctrl-D.")
        started = time.perf_counter()
        with self.time_limit(), Bar("Reading", self.quiet) as bar, bar.ticking():
            graph = open_graph(self.name, self.options, self._registry, bar)
        self.read_seconds = time.perf_counter() - started
        for message in receipt_and_notes(graph):
            self.note(message)
        return graph

    @contextmanager
    def working(
        self,
        label: str,
        streaming: bool = False,
        remedy: str = "Raise --timeout",
        shortcut: Shortcut | None = None,
    ) -> Iterator[RunControl]:
        """Rows that stream to the terminal are their own progress, and a bar would garble them."""
        bar = Bar(label, self.quiet or (streaming and sys.stdout.isatty()))
        outlook = Outlook(self.control, bar.say, shortcut)

        def report(done: float) -> None:
            outlook.look()
            bar(done)

        try:
            with bar:
                self.control.progress = report
                yield self.control
        except OutOfTime as error:
            raise OutOfTime(f"{error} {remedy}. {shortcut or ''}".rstrip()) from None

    @contextmanager
    def keeping(self, print_finished: Callable[[], str | None]) -> Iterator[None]:
        """If the work is cut short, `print_finished` prints what there is and says what that is."""
        try:
            yield
        except (OutOfTime, Interrupted, Overdue):
            set_alarm(_GRACE_SECONDS)  # a reader that has stalled must not hold the end up
            with suppress(ReaderGone):
                if warning := print_finished():
                    sys.stdout.flush()
                    note(warning, "warning")
            raise

    @contextmanager
    def time_limit(self, end: str = "the end of the input") -> Iterator[None]:
        """For work that may block on a pipe or a server, where only a signal reaches it."""
        outer, self._grace = self._grace, 0.0
        try:
            set_alarm(self.control.seconds_left)
            yield
        except Overdue:
            raise OutOfTime(f"Out of time before {end}. Raise --timeout.") from None
        finally:
            self._grace = outer
            set_alarm(max(self.control.seconds_left, 0) + outer)


def part_of_a_grid(finished: int, sizes: int) -> str | None:
    return (
        f"Only {finished} of the {sizes} sizes were finished. The others have no row."
        if 0 < finished < sizes
        else None
    )


def cluster_client(scheduler: str | None, quiet: bool) -> AbstractContextManager[Any]:
    if scheduler is None:
        return nullcontext()
    from sbc.counting.executors import dask_link

    return dask_link.connect(scheduler, Bar("", quiet).say)
