"""The process that makes one run. It reads a request, and prints what it learns as JSON lines.

It ends when its standard input closes, which happens however its parent dies.
"""

import ctypes
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from sbc.bench.monitor import kill_descendants
from sbc.common.build import build_id
from sbc.common.resources import peak_bytes
from sbc.counting.algorithms import find_algorithm, instruction_set
from sbc.counting.count import count
from sbc.datasets import graph_file
from sbc.datasets.listener import Listener
from sbc.datasets.load import open_graph
from sbc.errors import OutOfTime, SbcError
from sbc.graph.signed_graph import SignedGraph, checksum_of
from sbc.table.options import ReadOptions
from sbc.version import VERSION

_PROGRESS_SECONDS = 0.5
_LOOP_SECONDS, _MOST_LOOPS = 0.05, 25


def serve(work: Callable[[dict[str, Any]], None]) -> None:
    request = json.loads(sys.stdin.readline())
    threading.Thread(target=_end_with_parent, args=(request["scratch"],), daemon=True).start()
    if request["cores"] and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, request["cores"])
    try:
        work(request)
    except OutOfTime as error:
        tell(status="timeout", done=error.done)
    except MemoryError:
        tell(status="memory")
    except SbcError as error:
        tell(status="error", message=str(error))
    os._exit(0)  # a thread may still be inside native code


def tell(**facts: Any) -> None:
    print(json.dumps(facts), flush=True)


def run_count(request: dict[str, Any]) -> None:
    find_algorithm(request["algorithm"]).native_module()  # its code is not the count's memory
    graph, read_seconds = checked_graph_of(request)
    options = {key: request[key] for key in ("algorithm", "threads", "timeout")}
    total = measured(
        lambda: count(graph, request["p"], request["q"], progress=_reporter(), **options),
        read_seconds,
    )
    tell(status="ok", count=str(total), done=1.0)


def run_projection(request: dict[str, Any]) -> None:
    from sbc.bench.projection import Projector

    terms = (request[key] for key in ("algorithm", "p", "q", "threads"))
    found = Projector(checked_graph_of(request)[0], *terms).project(request["probe_seconds"] / 2)
    seconds, cautious = found or (None, None)
    tell(status="ok", projected_seconds=seconds, cautious_seconds=cautious)


def checked_graph_of(request: dict[str, Any]) -> tuple[SignedGraph, float]:
    """The graph, and the seconds that it took to read."""
    tell(version=VERSION, build=build_id(), vector_path=instruction_set())
    started = time.perf_counter()
    graph = open_bench_graph(request["source"])
    read_seconds = time.perf_counter() - started
    if checksum_of(graph) != request["graph_sha256"]:
        raise SbcError("The graph changed during the benchmark. Repeat the command.")
    return graph, read_seconds


def open_bench_graph(source: dict[str, Any]) -> SignedGraph:
    if "snapshot" in source:
        return graph_file.read_graph(Path(source["snapshot"]))[0]
    options = ReadOptions(**source["options"])
    return open_graph(source["graph"], options, source["registry"], Listener())


def measured(work: Callable[[], int], read_seconds: float) -> int:
    """Run `work`, and report its time and its memory above what the process holds now.

    Work of a few milliseconds is done in a loop, and the median counts. Once, it would mostly show
    the cold caches of a new process.
    """
    reading_peak = peak_bytes()
    loaded = _forget_reading()
    tell(read_seconds=read_seconds, peak_bytes=reading_peak, loaded_bytes=loaded)
    times: list[tuple[float, float]] = []

    def timed() -> int:
        started, cpu_started = time.perf_counter(), time.process_time()
        try:
            return work()
        finally:
            times.append((time.perf_counter() - started, time.process_time() - cpu_started))

    try:
        result = timed()
    finally:
        tell(count_seconds=times[0][0], cpu_seconds=times[0][1], counting_peak_bytes=peak_bytes())
    with suppress(OutOfTime):  # the count is known by now
        while sum(seconds for seconds, _ in times) < _LOOP_SECONDS and len(times) < _MOST_LOOPS:
            timed()
    seconds, cpu_seconds = sorted(times)[(len(times) - 1) // 2]
    tell(count_seconds=seconds, cpu_seconds=cpu_seconds, loops=len(times))
    return result


def _forget_reading() -> int:
    """Give back what reading freed, and restart the peak, so that neither hides the count's use."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return int(psutil.Process().memory_info().rss)


def _reporter() -> Callable[[float], None]:
    last = time.monotonic()

    def report(done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_SECONDS:
            last = time.monotonic()
            tell(done=done)

    return report


def _end_with_parent(scratch: str) -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    kill_descendants(os.getpid())
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
