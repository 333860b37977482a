"""Makes runs on this machine, several at once on separate cores if asked."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

from sbc.bench.monitor import MEMORY_SHARE
from sbc.bench.probe import make_run
from sbc.bench.records import Record
from sbc.bench.runs import Run
from sbc.common.resources import core_family, physical_first, usable_cores, usable_memory
from sbc.errors import InputError, plural

_USUAL_RUN_BYTES = 4 * 10**9  # the paper's largest run takes 2.3 GB

Tick = tuple[list[tuple[Run, Record]], list[tuple[Run, float]]]
"""The runs that have just ended, and how far those are that are going on."""


def request_of(run: Run) -> dict[str, Any]:
    graph = {"source": run.graph.source, "graph_sha256": run.graph.facts["graph_sha256"]}
    return (
        {"program": None}
        | run.terms()
        | graph
        | {"cores": None, "probe_seconds": run.probe_seconds}
    )


def check_cores(jobs: int, threads: int) -> None:
    if jobs > 1 and jobs * threads > (cores := len(usable_cores())):
        raise InputError(
            f"{jobs} jobs of {plural(threads, 'thread')} need {jobs * threads} cores, "
            f"and {cores} may be used. Lower --jobs."
        )


def automatic_jobs(threads: int, memory_limit: int | None) -> int:
    """One job for each physical core, as far as the memory goes."""
    cores = len(set(map(core_family, usable_cores())))
    in_memory = int(MEMORY_SHARE * usable_memory() / (memory_limit or _USUAL_RUN_BYTES))
    return max(1, min(cores // threads, in_memory))


def run_locally(runs: Iterator[Run], jobs: int, threads: int) -> Generator[Tick, None, None]:
    """A run is taken only once the last tick has been dealt with, so that this does not slow it."""
    cores = physical_first(usable_cores())
    seats = [
        cores[job * threads : (job + 1) * threads] if jobs > 1 else None for job in range(jobs)
    ]
    stop = bytearray(1)
    going: dict[Future[Record], tuple[Run, list[int] | None]] = {}
    shares: dict[tuple[Any, ...], float] = {}

    def make(run: Run, seat: list[int] | None) -> Record:
        request = request_of(run) | {"cores": seat}
        return make_run(request, stop, lambda done: shares.update({run.key: done})) | {"jobs": jobs}

    pool = ThreadPoolExecutor(jobs)
    try:
        while True:
            while seats and (run := next(runs, None)):
                seat = seats.pop()
                going[pool.submit(make, run, seat)] = run, seat
            if not going:
                return
            ended = []
            for future in wait(going, 0.25, FIRST_COMPLETED).done:
                run, seat = going.pop(future)
                ended.append((run, future.result()))
                seats.append(seat)
            yield ended, [(run, shares.get(run.key, 0.0)) for run, _ in going.values()]
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)
