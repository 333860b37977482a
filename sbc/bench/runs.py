"""Turns experiments into runs, quick ones first, and leaves out those that are already recorded."""

from collections.abc import Callable, Iterable
from itertools import product
from math import log
from typing import Any, NamedTuple

from sbc.bench import records
from sbc.bench.experiment import Experiment
from sbc.bench.graphs import BenchGraph
from sbc.bench.records import Record

# Rough times against BBVP's. They only order the runs.
_SLOWNESS = {"fast": 0.01, "bbwc": 2.0}


class Run(NamedTuple):
    graph: BenchGraph
    algorithm: str
    p: int
    q: int
    threads: int
    repeat: int
    timeout: float
    memory_limit: int | None

    def terms(self) -> Record:
        return {"dataset": self.graph.name} | dict(zip(self._fields[1:], self[1:], strict=True))

    @property
    def key(self) -> tuple[Any, ...]:
        return records.run_key(self.terms())

    def __str__(self) -> str:
        return f"{self.graph.name} ({self.p},{self.q}) {self.algorithm}"


def runs_of(
    experiments: Iterable[Experiment], graph_named: Callable[[str], BenchGraph]
) -> list[Run]:
    """A run that two experiments share is made once."""
    runs: dict[tuple[Any, ...], Run] = {}
    for e in experiments:
        choices = product(
            map(graph_named, e.graphs), e.algorithms, e.p, e.q, range(1, e.repeat + 1)
        )
        own = [
            Run(graph, algorithm, p, q, e.threads, repeat, e.timeout, e.memory_limit)
            for graph, algorithm, p, q, repeat in choices
        ]
        for run in sorted(own, key=_log_of_work):
            runs.setdefault(run.key, run)
    return list(runs.values())


def _log_of_work(run: Run) -> float:
    wedges, edges = run.graph.wedges + 1, (run.graph.facts["edges"] or 0) + 1
    listing = run.q * log(4) if run.algorithm == "sbclist" else 0
    growth = (run.p - 2) * log(1 + wedges / edges)
    return log(wedges * _SLOWNESS.get(run.algorithm, 1)) + growth + listing


def pending_runs(runs: list[Run], earlier: list[Record]) -> list[Run]:
    """The runs that have no count, and have not already hit the limit that they have now."""
    by_run: dict[tuple[Any, ...], list[Record]] = {}
    for record in earlier:
        by_run.setdefault((*records.run_key(record), record["graph_sha256"]), []).append(record)
    return [
        run
        for run in runs
        if not any(
            _settles(record, run)
            for record in by_run.get((*run.key, run.graph.facts["graph_sha256"]), [])
        )
    ]


def _settles(record: Record, run: Run) -> bool:
    if record["status"] == "timeout":
        return bool(record["timeout"] >= run.timeout)
    if record["status"] == "memory":
        return run.memory_limit is not None and record["memory_limit"] >= run.memory_limit
    return bool(record["status"] == "ok")


def restored_records(runs: list[Run], earlier: list[Record]) -> list[Record]:
    """The records of graphs that changed and changed back. Reports follow the last one written."""
    wanted = {run.graph.name: run.graph.facts["graph_sha256"] for run in runs}
    shown = {record["dataset"]: record["graph_sha256"] for record in records.current(earlier)}
    return [
        record
        for record in earlier
        if record["graph_sha256"]
        and record["graph_sha256"] == wanted.get(record["dataset"]) != shown[record["dataset"]]
    ]
