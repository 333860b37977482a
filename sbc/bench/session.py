"""One call of the benchmark on one folder of results."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from sbc.bench import records
from sbc.bench.experiment import Experiment
from sbc.bench.graphs import BenchGraphs
from sbc.bench.monitor import default_memory_limit
from sbc.bench.process_executor import check_cores, run_locally
from sbc.bench.records import Record
from sbc.bench.runs import Run, pending_runs, restored_records, runs_of
from sbc.common.atomic_files import locked, make_folder
from sbc.datasets.listener import Listener
from sbc.datasets.registry import Registry
from sbc.errors import InputError, SbcError
from sbc.table.options import ReadOptions

OnTick = Callable[[list[Record], list[tuple[Run, float]]], None]


class Session:
    """Runs go to the Dask client if there is one, and otherwise to `jobs` seats on this machine."""

    def __init__(
        self,
        experiments: list[Experiment],
        folder: Path,
        options: ReadOptions,
        registry: Registry,
        jobs: int = 1,
        client: Any = None,
    ) -> None:
        self._folder, self._options, self._registry = folder, options, registry
        self._jobs, self._client = jobs, client
        if not all(experiment.graphs for experiment in experiments):
            raise InputError("There is nothing to run. Name a graph, or use --all or --config.")
        check_cores(jobs, max(experiment.threads for experiment in experiments))
        limit = None if client else default_memory_limit(jobs)  # a worker knows its own machine
        self._experiments = [
            e.overridden(memory_limit=e.memory_limit or limit) for e in experiments
        ]

    @contextmanager
    def planned(self, listener: Listener, dry: bool = False) -> Iterator[list[Run]]:
        """The runs that are left to make. A dry plan fetches nothing and writes nothing."""
        with tempfile.TemporaryDirectory(prefix="sbc-") as scratch:
            self._scratch = Path(scratch)
            earlier = records.read_records(self._folder) if self._folder.is_dir() else []
            graphs = BenchGraphs(self._options, self._registry, earlier, self._scratch)
            for experiment in self._experiments:
                for graph in experiment.graphs:
                    graphs.identify(graph)  # a misspelt name fails before any download

            def plan() -> list[Run]:
                return runs_of(self._experiments, lambda name: graphs.get(name, listener, not dry))

            if dry:
                yield pending_runs(plan(), earlier)
                return
            make_folder(self._folder)
            with locked(self._folder / ".lock", self._refuse_second_writer):
                runs, earlier = plan(), records.read_records(self._folder)
                records.append_records(self._folder, restored_records(runs, earlier))
                yield pending_runs(runs, earlier)

    def make(self, runs: list[Run], on_tick: OnTick) -> None:
        on_tick(self._save([(run, run.graph.failure) for run in runs if run.graph.failure]), [])
        runs = [run for run in runs if not run.graph.failure]
        if self._client:
            from sbc.bench.cluster_executor import run_on_cluster

            ticks = run_on_cluster(runs, self._client, self._scratch)
        else:
            ticks = run_locally(runs, self._jobs)
        with closing(ticks):
            for ended, going in ticks:
                on_tick(self._save(ended), going)

    def _save(self, ended: list[tuple[Run, Record]]) -> list[Record]:
        blank = dict.fromkeys((*records.OUTCOME_KEYS, *records.SETTING_KEYS))
        whole = [
            {"format_version": records.VERSION} | run.terms() | blank | run.graph.facts | outcome
            for run, outcome in ended
        ]
        if whole:
            records.append_records(self._folder, whole)
        return whole

    def _refuse_second_writer(self) -> NoReturn:
        raise SbcError(
            f"Another sbc bench is writing to {self._folder}. Wait for it, or use another --out."
        )
