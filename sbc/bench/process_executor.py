"""Makes runs on this machine, several at once on separate cores if asked."""

import queue
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from sbc.bench.monitor import measure
from sbc.bench.records import Record
from sbc.bench.runs import Run
from sbc.common.resources import usable_cores
from sbc.errors import InputError, plural

Tick = tuple[list[tuple[Run, Record]], list[tuple[Run, float]]]
"""The runs that have just ended, and how far those are that are going on."""


def request_of(run: Run) -> dict[str, Any]:
    graph = {"source": run.graph.source, "graph_sha256": run.graph.facts["graph_sha256"]}
    return run.terms() | graph | {"cores": None}


def check_cores(jobs: int, threads: int) -> None:
    if jobs > 1 and jobs * threads > (cores := len(usable_cores())):
        raise InputError(
            f"{jobs} jobs of {plural(threads, 'thread')} need {jobs * threads} cores, "
            f"and {cores} may be used. Lower --jobs."
        )


def run_locally(runs: list[Run], jobs: int) -> Generator[Tick, None, None]:
    cores = _physical_first(usable_cores())
    threads = max((run.threads for run in runs), default=1)
    seats: queue.SimpleQueue[list[int] | None] = queue.SimpleQueue()
    for job in range(jobs):
        seats.put(cores[job * threads : (job + 1) * threads] if jobs > 1 else None)
    stop = bytearray(1)
    going: dict[int, float] = {}

    def make(index: int) -> tuple[Run, Record]:
        seat = seats.get()
        try:
            request = request_of(runs[index]) | {"cores": seat}
            record = measure(request, stop, lambda done: going.update({index: done}))
            return runs[index], record | {"jobs": jobs}
        finally:
            going.pop(index, None)
            seats.put(seat)

    pool = ThreadPoolExecutor(jobs)
    try:
        waiting = {pool.submit(make, index) for index in range(len(runs))}
        while waiting:
            ended, waiting = wait(waiting, 0.25, FIRST_COMPLETED)
            shares = [(runs[index], done) for index, done in going.copy().items()]
            yield [future.result() for future in ended], shares
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)


def _physical_first(cores: list[int]) -> list[int]:
    """Two hardware threads of one core slow each other, so second threads are used last."""
    seen: dict[str, int] = {}

    def place(core: int) -> int:
        siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
        family = siblings.read_text() if siblings.exists() else str(core)
        seen[family] = seen.get(family, 0) + 1
        return seen[family]

    return sorted(cores, key=place)
