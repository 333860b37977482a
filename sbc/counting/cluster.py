"""Counts a plan's missing pieces on a Dask cluster.

Dask may run a task twice, but a future has one result, and only results enter the ledger.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from sbc.adjacency import Adjacency
from sbc.counting import remote
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.layout import Cell, Layout
from sbc.counting.ledger import Ledger
from sbc.counting.plan import Plan, Question, Worker
from sbc.counting.watch import Watch
from sbc.errors import SbcError
from sbc.graph import SignedGraph

_TASK_SECONDS = 1.0  # long enough to hide the scheduler, short enough to lose little
_TASKS_PER_THREAD = 3


def run_on_cluster(
    client: Any,
    graph: SignedGraph,
    plan: Plan,
    ledger: Ledger,
    watch: Watch,
    tick: Callable[[], None],
) -> None:
    terms = (plan.question, plan.algorithm.name, plan.layouts, plan.fingerprint())
    size = graph._lists.starts.nbytes + graph._lists.entries.nbytes
    parcel = remote.Parcel(size, _prepare, graph._lists, graph._checksum, *terms)
    # Dask's calls can block for good, and a signal must not land inside the ledger. So they get a
    # thread of their own, and the caller's keeps the clock.
    with remote.delivered(client, parcel, watch) as name:
        watch.run([lambda: _hand_out(client, name, ledger, watch)], tick)


def _hand_out(client: Any, name: str, ledger: Ledger, watch: Watch) -> None:
    missing = deque(ledger.missing())
    running: dict[Any, list[int]] = {}
    counted, seconds = 0, 0.0
    while (missing or running) and not watch.stopped:
        with remote.cluster_errors():
            window = _TASKS_PER_THREAD * max(remote.total_threads(client), 1)
            while missing and len(running) < window:
                wanted = min(_TASK_SECONDS * counted / seconds, counted) if seconds else 1
                size = max(1, int(min(wanted, len(missing) / window)))
                pieces = [missing.popleft() for _ in range(size)]
                running[client.submit(_count_pieces, name, pieces, pure=False)] = pieces
            done = list(remote.finished(client, running, 0.5))
            results = client.gather(done)
        for future, (sums, took) in zip(done, results, strict=True):
            pieces = running.pop(future)
            ledger.add(pieces, dict(sums))
            counted, seconds = counted + len(pieces), seconds + took


def _prepare(
    stop: bytearray,
    lists: Adjacency,
    checksum: str,
    question: Question,
    algorithm: str,
    layouts: list[Layout],
    fingerprint: str,
) -> Plan:
    if lists.checksum() != checksum:
        raise SbcError("A worker got a damaged copy of the graph. Repeat the command.")
    plan = Plan(lists, question, ALGORITHMS[algorithm], stop, layouts)
    if plan.fingerprint() != fingerprint:
        raise SbcError("A worker cuts the work differently. Install the same sbc everywhere.")
    return plan


def _count_pieces(name: str, pieces: list[int]) -> tuple[list[tuple[Cell, int]], float]:
    parcel = remote.parcel_named(name)
    worker = Worker(parcel.open(), parcel.stop)
    started = time.perf_counter()
    for piece in pieces:
        worker.count(piece)
        if parcel.stop[0]:  # the worker is closing, and its sums are incomplete
            raise remote.distributed.Reschedule
    return list(worker.take().items()), time.perf_counter() - started
