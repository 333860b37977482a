"""Turns experiments into runs, quick ones first, and leaves out those that are already recorded."""

from collections.abc import Callable, Iterable
from itertools import product
from math import log
from typing import Any, NamedTuple

from sbc.bench import records
from sbc.bench.experiment import Experiment
from sbc.bench.graphs import BenchGraph
from sbc.bench.programs import Program
from sbc.bench.records import Record

SHORTEST_PROBED_LIMIT = 60
"""Runs with a shorter limit, in seconds, are simply made."""

TABLE_2_SIZES = (3, 3)

# Rough times against BBVP's. They only order the runs.
_SLOWNESS = {"fast": 0.01, "bbwc": 2.0}
_TERMS = ("algorithm", "p", "q", "threads", "repeat", "timeout", "memory_limit")


class Run(NamedTuple):
    graph: BenchGraph
    algorithm: str
    p: int
    q: int
    threads: int
    repeat: int
    timeout: float
    memory_limit: int | None
    program: Program | None
    may_repeat: bool
    """The experiment leaves the number of repeats to us."""
    is_extra: bool = False
    """It is one of those repeats."""
    probe_seconds: float | None = None

    def terms(self) -> Record:
        terms = {"dataset": self.graph.name} | {key: getattr(self, key) for key in _TERMS}
        return terms | ({"program": self.program._asdict()} if self.program else {})

    def terms_and_facts(self) -> Record:
        """What the run's record will say of it and of its graph, however it ends."""
        return self.terms() | self.graph.facts

    @property
    def key(self) -> tuple[Any, ...]:
        return records.run_key(self.terms())

    @property
    def cell(self) -> records.Cell:
        return records.cell_of(self.terms_and_facts())

    @property
    def is_in_table_2(self) -> bool:
        """Whether it is on one of the paper's datasets, at the size of the paper's tables."""
        return bool(self.graph.facts["paper"]) and (self.p, self.q) == TABLE_2_SIZES

    def __str__(self) -> str:
        return f"{self.graph.name} ({self.p},{self.q}) {self.algorithm}"


def runs_of(
    experiments: Iterable[Experiment], graph_named: Callable[[str], BenchGraph]
) -> list[Run]:
    """A run that two experiments share is made once."""
    runs: dict[tuple[Any, ...], Run] = {}
    for e in experiments:
        repeats = range(1, (e.repeat or 1) + 1)
        choices = product(map(graph_named, e.graphs), e.raced(), e.p, e.q, repeats)
        own = [
            Run(
                graph,
                algorithm,
                p,
                q,
                e.threads,
                repeat,
                e.timeout,
                e.memory_limit,
                e.programs.get(algorithm),
                may_repeat=e.repeat is None,
            )
            for graph, algorithm, p, q, repeat in choices
        ]
        for run in sorted(own, key=lambda run: (bool(run.program), _log_of_work(run))):
            runs.setdefault(run.key, run)
    return list(runs.values())


def _log_of_work(run: Run) -> float:
    wedges, edges = run.graph.wedges + 1, (run.graph.facts["edges"] or 0) + 1
    listing = run.q * log(4) if run.algorithm.startswith("sbclist") else 0
    growth = (run.p - 2) * log(1 + wedges / edges)
    return log(wedges * _SLOWNESS.get(run.algorithm, 1)) + growth + listing


def pending_runs(runs: list[Run], earlier: list[Record], confirm: bool) -> list[Run]:
    """The runs that have no count, and have not already hit the limit that they have now."""
    by_run: dict[tuple[Any, ...], list[Record]] = {}
    for record in records.checked(earlier, earlier):
        own = by_run.setdefault((*records.run_key(record), *records.subject_of(record)), [])
        own[:] = [
            *(each for each in own if not each["stopped_early"]),
            record,
        ]  # a skip lasts until the next try
    return [
        run
        for run in runs
        if not any(
            _settles(record, run, confirm)
            for record in by_run.get((*run.key, *records.subject_of(run.terms_and_facts())), [])
        )
    ]


def _settles(record: Record, run: Run, confirm: bool) -> bool:
    if record["stopped_early"] and (confirm or run.timeout < SHORTEST_PROBED_LIMIT):
        return False
    if record["status"] == "timeout":
        return bool(record["timeout"] >= run.timeout)
    if record["status"] == "memory":
        return run.memory_limit is not None and record["memory_limit"] >= run.memory_limit
    return bool(record["status"] == "ok" or record.get("wrong_count"))


def restored_records(runs: list[Run], earlier: list[Record]) -> list[Record]:
    """The records of graphs or programs that changed and changed back. Reports follow the last."""
    shown = {(records.run_key(r), records.subject_of(r)) for r in records.current(earlier)}
    graphs = {run.graph.name: run.graph.facts["graph_sha256"] for run in runs}
    programs = {run.algorithm: run.program.sha256 for run in runs if run.program}
    return [
        record
        for record in earlier
        if record["graph_sha256"]
        and records.subject_of(record)
        == (graphs.get(record["dataset"]), programs.get(record["algorithm"]))
        and (records.run_key(record), records.subject_of(record)) not in shown
    ]
