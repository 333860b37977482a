"""SignedGraph -> exact counts, on threads or on a cluster."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

from sbc.counting.algorithms import find_algorithm
from sbc.counting.layout import Cell
from sbc.counting.ledger import Ledger
from sbc.counting.plan import Plan, Question
from sbc.counting.threads import run_on_threads
from sbc.counting.watch import Progress, Watch
from sbc.errors import InputError, SbcError
from sbc.graph import SignedGraph, checked_graph
from sbc.quantities import MAX_SIZE, biclique_size, path_of, truth


def count(
    graph: SignedGraph,
    p: int = 3,
    q: int = 3,
    *,
    algorithm: str = "fast",
    threads: int | None = None,
    unsigned: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> int:
    """The number of balanced bicliques with p left and q right vertices.

    `algorithm` is fast, sbclist, bbwc or bbvp. `threads` defaults to the cores that the process
    may use. `unsigned` counts all bicliques. `timeout` is in seconds, and raises OutOfTime.
    `progress` is called with the share of the work that is done. `checkpoint` names a file from
    which the same call resumes. `client` is a `dask.distributed.Client` to run the work on.
    """
    question = question_of([p], [q], unsigned)
    watch = Watch(threads, timeout, progress)
    return answer(graph, question, algorithm, watch, checkpoint, client).popitem()[1]


def count_grid(
    graph: SignedGraph,
    p: int | Iterable[int] = 3,
    q: int | Iterable[int] = 3,
    *,
    algorithm: str = "fast",
    threads: int | None = None,
    unsigned: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> dict[Cell, int]:
    """The count for every (p, q) of two ranges. Takes the options of `count`.

    One pass over the graph answers many cells, and often the whole grid.
    """
    question = question_of(p, q, unsigned)
    return answer(graph, question, algorithm, Watch(threads, timeout, progress), checkpoint, client)


def question_of(p: int | Iterable[int], q: int | Iterable[int], unsigned: bool = False) -> Question:
    return Question(_sizes("p", p), _sizes("q", q), truth("unsigned", unsigned))


def _sizes(name: str, given: int | Iterable[int]) -> tuple[int, ...]:
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    sizes = {biclique_size(name, value) for value in islice(values, 100 * MAX_SIZE)}
    if not sizes:
        raise InputError(f"The range for {name} is empty. Give at least one size.")
    return tuple(sorted(sizes))


def answer(
    graph: SignedGraph,
    question: Question,
    algorithm_name: str,
    watch: Watch,
    checkpoint_path: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> dict[Cell, int]:
    lists, algorithm = checked_graph(graph)._lists, find_algorithm(algorithm_name)
    checkpoint = None
    if checkpoint_path is not None:
        from sbc.counting.checkpoint import Checkpoint

        path = path_of("checkpoint", checkpoint_path)
        checkpoint = Checkpoint(path, graph._checksum, algorithm.name, question)
    layouts = checkpoint.layouts if checkpoint else None
    plan = watch.call(lambda: Plan(lists, question, algorithm, watch.stop, layouts, watch.threads))
    ledger = Ledger(question.cells, plan.pieces)
    if checkpoint:
        checkpoint.resume(plan, ledger)

    def tick() -> None:
        watch.done = ledger.done
        if checkpoint:
            checkpoint.save_if_due()

    try:
        if client is None:
            run_on_threads(plan, ledger, watch, tick)
        else:
            from sbc.counting.cluster import run_on_cluster

            run_on_cluster(client, graph, plan, ledger, watch, tick)
    finally:
        if checkpoint:
            with suppress(SbcError):  # a full disk must not hide the count, or the first error
                checkpoint.save()
    return ledger.totals()
