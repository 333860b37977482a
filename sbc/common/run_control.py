"""Runs native work on threads, while the caller's thread watches for Ctrl-C and the time limit."""

import numbers
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from sbc.common.pace import Pace
from sbc.common.resources import usable_cores
from sbc.common.units import roughly, whole_number
from sbc.errors import InputError, OutOfTime, SbcError

S = TypeVar("S")
T = TypeVar("T")

Progress = Callable[[float], None]
"""Called now and then on the caller's thread, with the share of the work done."""

MAX_THREADS = 4096
_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.4
_NARROW_STAGE = (
    0.2  # stages that show no progress of their own give a projection only if there are many
)


class RunControl:
    """Holds one call's number of threads, its time limit, and where its progress is reported."""

    def __init__(
        self,
        threads: int | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        if timeout is not None and not (isinstance(timeout, numbers.Real) and timeout > 0):
            raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}.")
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one number, not {progress!r}.")
        if threads is None:
            threads = len(usable_cores())
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self.stop = bytearray(1)
        """Native code polls this byte, and gives up when it is set."""
        self.done = 0.0
        """The share of the current stage that is done."""
        self._stage_start, self._stage_width = 0.0, 1.0
        self._reported = 0.0
        self._pace: Pace | None = None
        self._may_project = False
        self._work_started: float | None = None
        self.progress = progress
        self._deadline = float("inf") if timeout is None else time.monotonic() + timeout

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def seconds_worked(self) -> float:
        """Since the first piece of work, so without reading and planning."""
        return 0.0 if self._work_started is None else time.monotonic() - self._work_started

    def begin_stage(self, start: float, width: float) -> None:
        """For work in stages. Both figures are shares of all of it."""
        self._may_project = start > 0 and self._work_started is not None
        self._stage_start, self._stage_width, self._reported = start, width, start
        self.done, self._pace = 0.0, None
        self.check()

    def follow(self, pace: Pace | None) -> None:
        """Start the clock of the work, and let a pace say how much of this stage is done."""
        self._pace = pace
        self._work_started = self._work_started or time.monotonic()

    def inner(self) -> "RunControl":
        """For a stage whose own progress says nothing about its time."""
        self.follow(None)
        self._may_project &= self._stage_width < _NARROW_STAGE
        inner = RunControl(self.threads, None, lambda _: self.check())
        inner.stop = self.stop
        return inner

    def seconds_needed(self) -> float | None:
        """A projection for the rest, at the pace so far. It is None while there is no ground for one."""
        before, done = self._shares()
        if done <= before or not (
            self._may_project or (self._pace is not None and self._pace.is_known)
        ):
            return None
        return self.seconds_worked * (1 - done) / (done - before)

    def check(self) -> None:
        """Report progress, and raise OutOfTime once the limit has passed."""
        done = self._shares()[1]
        self._reported = max(self._reported, done) if self._pace is not None else done
        if self.progress:
            self.progress(self._reported)
        if self.seconds_left <= 0:
            needed = self.seconds_needed()
            rest = "" if needed is None else f" At that pace, the rest needs {roughly(needed)}."
            raise OutOfTime(f"Out of time with {done:.1%} of the work done.{rest}", done)

    def _shares(self) -> tuple[float, float]:
        """Of all the work: what an earlier run had done, and what is done now."""
        before, done = self._pace.shares() if self._pace is not None else (0.0, self.done)
        return before * self._stage_width, min(self._stage_start + done * self._stage_width, 1.0)

    def share_out(
        self,
        pieces: int,
        make_worker: Callable[[], Callable[[int], T]],
        results: dict[int, T],
        is_paced: bool = False,
    ) -> None:
        """Do numbered pieces, with one worker to a thread. Only whole ones enter `results`.

        They come in order, unless they are paced: then their times project the rest.
        """
        pace = Pace([pieces])
        queue = pace if is_paced else iter(range(pieces))
        if is_paced:
            self.follow(pace)

        def work() -> None:
            worker = make_worker()
            for piece in queue:
                started = time.monotonic()
                result = worker(piece)
                if self.stopped:
                    return
                results[piece] = result
                pace.record(piece, time.monotonic() - started)
                self.done = len(results) / pieces

        self.run([work] * min(self.threads, pieces))

    def call(self, task: Callable[[], T]) -> T:
        return self.run([task])[0]

    def run(
        self, tasks: Sequence[Callable[[], T]], tick: Callable[[], None] = lambda: None
    ) -> list[T]:
        """Run each task on a thread of its own. The first error stops the rest, and is raised."""
        results: dict[int, T] = {}
        errors: list[BaseException] = []

        def work(index: int) -> None:
            try:
                results[index] = tasks[index]()
            except BaseException as error:
                errors.append(error)
                self.stop[0] = 1

        threads: list[threading.Thread] = []
        try:
            for index in range(len(tasks)):
                threads.append(_start(work, index))
            for thread in threads:
                thread.join(_TICK_SECONDS)
                while thread.is_alive():
                    tick()
                    self.check()
                    thread.join(_TICK_SECONDS)
        except BaseException:
            self.stop[0] = 1
            give_up = time.monotonic() + _GRACE_SECONDS
            for thread in threads:
                thread.join(max(0, give_up - time.monotonic()))
            raise
        if errors:
            raise errors[0]
        return [results[index] for index in range(len(tasks))]


def each_on_a_thread(action: Callable[[S], T], items: Iterable[S]) -> list[T]:
    tasks = [partial(action, item) for item in items]
    return RunControl(1).run(tasks) if len(tasks) > 1 else [task() for task in tasks]


def _start(work: Callable[[int], None], index: int) -> threading.Thread:
    thread = threading.Thread(target=work, args=(index,), daemon=True)
    try:
        thread.start()
    except RuntimeError:
        raise SbcError(
            f"The system refused thread number {index + 1}. Lower --threads, or free some memory."
        ) from None
    return thread
