"""The public functions `count` and `count_grid`, and the steps that every count goes through."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

from sbc.common.pace import Pace
from sbc.common.run_control import Progress, RunControl
from sbc.common.units import MAX_SIZE, biclique_size, path_of, truth
from sbc.counting.algorithms import find_algorithm
from sbc.counting.executors.threads import run_on_threads
from sbc.counting.partial_sums import PartialSums
from sbc.counting.passes import SizePair
from sbc.counting.plan import Plan, Question
from sbc.errors import InputError, SbcError
from sbc.graph.signed_graph import SignedGraph, adjacency_of, checksum_of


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

    `algorithm` is fast, or one of the paper's: sbclist, bbwc or bbvp, with -printed after the name
    for the form that follows its pseudo-code. `threads` defaults to the cores that the process
    may use. `unsigned` counts all bicliques. `timeout` is in seconds, and raises OutOfTime.
    `progress` is called with the share of the work that is done. `checkpoint` names a file from
    which the same call resumes. `client` is a `dask.distributed.Client` to run the work on.
    """
    question = question_of([p], [q], unsigned)
    control = RunControl(threads, timeout, progress)
    return count_sizes(graph, question, algorithm, control, checkpoint, client).popitem()[1]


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
) -> dict[SizePair, int]:
    """The count for every (p, q) of two ranges. Takes the options of `count`.

    One pass over the graph answers many cells, and often the whole grid.
    """
    question = question_of(p, q, unsigned)
    return count_sizes(
        graph, question, algorithm, RunControl(threads, timeout, progress), checkpoint, client
    )


def question_of(p: int | Iterable[int], q: int | Iterable[int], unsigned: bool = False) -> Question:
    return Question(_sizes("p", p), _sizes("q", q), truth("unsigned", unsigned))


def _sizes(name: str, given: int | Iterable[int]) -> tuple[int, ...]:
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    sizes = {biclique_size(name, value) for value in islice(values, 100 * MAX_SIZE)}
    if not sizes:
        raise InputError(f"The range for {name} is empty. Give at least one size.")
    return tuple(sorted(sizes))


def count_sizes(
    graph: SignedGraph,
    question: Question,
    algorithm_name: str,
    control: RunControl,
    checkpoint_path: str | os.PathLike[str] | None = None,
    client: Any = None,
    finished: dict[SizePair, int] | None = None,
) -> dict[SizePair, int]:
    """`finished` gets the counts that are whole, even if the others are cut short."""
    lists, algorithm = adjacency_of(graph), find_algorithm(algorithm_name)
    checkpoint = None
    if checkpoint_path is not None:
        from sbc.counting.checkpoint import Checkpoint

        path = path_of("checkpoint", checkpoint_path)
        checkpoint = Checkpoint(path, checksum_of(graph), algorithm.name, question)
    passes = checkpoint.passes if checkpoint else None
    plan = control.call(
        lambda: Plan(lists, question, algorithm, control.stop, passes, control.threads)
    )
    partial_sums = PartialSums(question.size_pairs, plan.pieces)
    if checkpoint:
        checkpoint.resume(plan, partial_sums)
    pace = Pace([one_pass.pieces for one_pass in plan.passes], partial_sums.missing())
    control.follow(pace)

    def tick() -> None:
        if checkpoint:
            checkpoint.save_if_due()

    try:
        if client is None:
            run_on_threads(plan, partial_sums, pace, control, tick)
        else:
            from sbc.counting.executors.cluster import run_on_cluster

            run_on_cluster(client, graph, plan, partial_sums, pace, control, tick)
    finally:
        if finished is not None:
            finished |= partial_sums.finished_sums(plan.passes)
        if checkpoint:
            with suppress(SbcError):  # a full disk must not hide the count, or the first error
                checkpoint.save()
    return partial_sums.totals()
