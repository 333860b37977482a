"""Counts a plan's missing pieces on a Dask cluster.

Dask may run a task twice, but a future has one result, and only results are added to the sums.
"""

import time
from collections.abc import Callable
from itertools import islice
from typing import Any

from sbc.common.pace import Pace
from sbc.common.run_control import RunControl
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.executors import dask_link
from sbc.counting.partial_sums import PartialSums
from sbc.counting.passes import Pass, SizePair
from sbc.counting.plan import PieceCounter, Plan, Question
from sbc.errors import SbcError
from sbc.graph.adjacency import Adjacency
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checksum_of

_TASK_SECONDS = 1.0  # long enough to hide the scheduler, short enough to lose little
_TASKS_PER_THREAD = 3


def run_on_cluster(
    client: Any,
    graph: SignedGraph,
    plan: Plan,
    partial_sums: PartialSums,
    pace: Pace,
    control: RunControl,
    tick: Callable[[], None],
) -> None:
    terms = (plan.question, plan.algorithm.name, plan.passes, plan.fingerprint())
    size = adjacency_of(graph).starts.nbytes + adjacency_of(graph).entries.nbytes
    plugin = dask_link.GraphPlugin(size, _prepare, adjacency_of(graph), checksum_of(graph), *terms)
    # Dask's calls can block for good, and a signal must not land inside the sums. So they get a
    # thread of their own, and the caller's keeps the clock.
    with dask_link.delivered(client, plugin, control) as name:
        control.run([lambda: _hand_out(client, name, partial_sums, pace, control)], tick)


def _hand_out(
    client: Any, name: str, partial_sums: PartialSums, pace: Pace, control: RunControl
) -> None:
    running: dict[Any, list[int]] = {}
    counted, seconds = 0, 0.0
    while (pace.left or running) and not control.stopped:
        with dask_link.cluster_errors():
            window = _TASKS_PER_THREAD * max(dask_link.total_threads(client), 1)
            while pace.left and len(running) < window:
                wanted = min(_TASK_SECONDS * counted / seconds, counted) if seconds else 1
                size = max(1, int(min(wanted, pace.left / window)))
                pieces = list(islice(pace, size))
                running[client.submit(_count_pieces, name, pieces, pure=False)] = pieces
            done = list(dask_link.finished(client, running, 0.5))
            results = client.gather(done)
        for future, (sums, took) in zip(done, results, strict=True):
            pieces = running.pop(future)
            partial_sums.add(pieces, dict(sums))
            for piece in pieces:
                pace.record(piece, took / len(pieces))
            counted, seconds = counted + len(pieces), seconds + took


def _prepare(
    stop: bytearray,
    lists: Adjacency,
    checksum: str,
    question: Question,
    algorithm: str,
    passes: list[Pass],
    fingerprint: str,
) -> Plan:
    if lists.checksum() != checksum:
        raise SbcError("A worker got a damaged copy of the graph. Repeat the command.")
    plan = Plan(lists, question, ALGORITHMS[algorithm], stop, passes)
    if plan.fingerprint() != fingerprint:
        raise SbcError("A worker cuts the work differently. Install the same sbc everywhere.")
    return plan


def _count_pieces(name: str, pieces: list[int]) -> tuple[list[tuple[SizePair, int]], float]:
    plugin = dask_link.plugin_named(name)
    worker = PieceCounter(plugin.open(), plugin.stop)
    started = time.perf_counter()
    for piece in pieces:
        worker.count(piece)
        if plugin.stop[0]:  # the worker is closing, and its sums are incomplete
            raise dask_link.distributed.Reschedule
    return list(worker.take().items()), time.perf_counter() - started
