"""Runs native work on threads, while the caller's thread watches for Ctrl-C and the time limit."""

import numbers
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from sbc.common.resources import usable_cores
from sbc.common.units import whole_number
from sbc.errors import InputError, OutOfTime, SbcError

S = TypeVar("S")
T = TypeVar("T")

Progress = Callable[[float], None]
"""Called now and then on the caller's thread, with the share of the work done."""

MAX_THREADS = 4096
_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.4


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
        self._stage, self._stages = 0, 1
        self.progress = progress
        self._deadline = float("inf") if timeout is None else time.monotonic() + timeout

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def begin_stage(self, stage: int, stages: int) -> None:
        """For work that comes in equal stages, numbered from 0."""
        self._stage, self._stages, self.done = stage, stages, 0.0
        self.check()

    def check(self) -> None:
        """Report progress, and raise OutOfTime once the limit has passed."""
        done = (self._stage + self.done) / self._stages
        if self.progress:
            self.progress(done)
        if self.seconds_left <= 0:
            raise OutOfTime(f"Out of time with {done:.1%} of the work done.", done)

    def share_out(
        self, pieces: int, make_worker: Callable[[], Callable[[int], T]], results: dict[int, T]
    ) -> None:
        """Do numbered pieces, with one worker to a thread. Only whole ones enter `results`."""
        queue = iter(range(pieces))

        def work() -> None:
            worker = make_worker()
            for piece in queue:
                result = worker(piece)
                if self.stopped:
                    return
                results[piece] = result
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
