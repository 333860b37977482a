"""One call of the benchmark on one folder of results."""

import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from math import inf
from pathlib import Path
from typing import Any, NoReturn, Protocol

from sbc.bench import records
from sbc.bench.experiment import Experiment
from sbc.bench.graphs import BenchGraphs
from sbc.bench.monitor import default_memory_limit, describe_machine
from sbc.bench.process_executor import automatic_jobs, check_cores, run_locally
from sbc.bench.records import Record
from sbc.bench.repeats import Repeats
from sbc.bench.runs import Run, pending_runs, restored_records, runs_of
from sbc.bench.schedule import PROBE_SECONDS, SHORT_SECONDS, Schedule
from sbc.common.atomic_files import locked, make_folder
from sbc.common.build import build_id
from sbc.datasets.listener import Listener
from sbc.datasets.registry import Registry
from sbc.errors import InputError, SbcError
from sbc.table.options import ReadOptions

_REPORT_SECONDS = 60
_EARLY_REPEATS_SHARE = 0.3  # of what is left of a budget, while other runs still wait
_DECIDING_SHARE = 0.4  # and for a long run of Table 2 that goes before the sweep


class Observer(Protocol):
    """Hears how a session is going."""

    def on_tick(self, ended: list[Record], going: list[tuple[Run, float]]) -> None:
        """Takes the runs and probes that have just ended, and how far the others are."""

    def on_report_due(self) -> None:
        """The records have changed enough for a new report."""


class Session:
    """Runs go to the Dask client if there is one, and otherwise to `jobs` seats on this machine.

    If `jobs` is None, it is as many as the machine holds.
    """

    def __init__(
        self,
        experiments: list[Experiment],
        folder: Path,
        options: ReadOptions,
        registry: Registry,
        jobs: int | None = 1,
        client: Any = None,
        confirm: bool = False,
    ) -> None:
        self._folder, self._options, self._registry = folder, options, registry
        self._client, self._confirm = client, confirm
        self._threads = max(experiment.threads for experiment in experiments)
        most_memory = max(experiment.memory_limit or 0 for experiment in experiments)
        self.jobs = jobs or automatic_jobs(self._threads, most_memory)
        self.left: dict[tuple[Any, ...], Run] = {}
        """The planned runs that have no record yet."""
        self.is_planned = self.are_probed = False
        if not all(experiment.graphs for experiment in experiments):
            raise InputError("There is nothing to run. Name a graph, or use --all or --config.")
        check_cores(self.jobs, self._threads)
        limit = None if client else default_memory_limit(self.jobs)  # a worker knows its own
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
                experiment.raced()
                for graph in experiment.graphs:
                    graphs.identify(graph)  # a misspelt name fails before any download

            def plan() -> list[Run]:
                return runs_of(self._experiments, lambda name: graphs.get(name, listener, not dry))

            if dry:
                yield self._pending(plan(), earlier)
                return
            make_folder(self._folder)
            with locked(self._folder / ".lock", self._refuse_second_writer):
                runs, earlier = plan(), records.read_records(self._folder)
                records.append_records(self._folder, restored_records(runs, earlier))
                pending = self._pending(runs, earlier)
                self._list_waiting(runs)
                self._plan_repeats(runs)
                self.is_planned = True
                yield pending

    def _pending(self, runs: list[Run], earlier: list[Record]) -> list[Run]:
        probes = (
            records.read_records(self._folder, records.PROBES_NAME) if self._folder.is_dir() else []
        )
        self.schedule = Schedule([*probes, *records.checked(earlier, earlier)], self._confirm)
        self._earlier = earlier
        self.left = {run.key: run for run in pending_runs(runs, earlier, self._confirm)}
        return list(self.left.values())

    def _plan_repeats(self, planned: list[Run]) -> None:
        """Times of another build or machine are not mixed with ours, so those are not repeated."""
        repeats = records.read_records(self._folder, records.REPEATS_NAME)
        made = records.checked([*self._earlier, *repeats], self._earlier)
        self._repeats = Repeats(made)
        foreign = {
            records.cell_of(record)
            for record in made
            if record["status"] == "ok"
            and (record["build"], record["machine"]) != (build_id(), describe_machine())
        }
        self._repeatable = [run for run in planned if run.cell not in foreign]

    def _list_waiting(self, planned: list[Run]) -> None:
        """So that a report knows what is left, and which graphs and programs are the current ones."""
        graphs = {run.graph.name: run.graph.facts["graph_sha256"] for run in planned}
        programs = {run.algorithm: run.program.sha256 for run in planned if run.program}

        def is_current(probe: Record) -> bool:
            graph, program = records.subject_of(probe)
            now = graphs.get(probe["dataset"]) or graph, programs.get(probe["algorithm"], program)
            return probe["status"] == "projected" and (graph, program) == now

        probes = filter(is_current, records.read_records(self._folder, records.PROBES_NAME))
        waiting = [
            _record_of(run, {"status": "waiting"})
            for run in self.left.values()
            if not run.graph.failure
        ]
        records.replace_probes(self._folder, [*probes, *waiting])

    def make(self, observer: Observer, deadline: float = inf) -> None:
        """Make the runs in such an order that the report says the most whenever the time ends."""
        self._observer, self._deadline, self._reports = observer, deadline, _Reports(observer)
        self._save([(run, run.graph.failure) for run in self.left.values() if run.graph.failure])
        self._make_short_runs(lambda run: run.is_in_table_2)
        if deadline < inf:  # a sweep has so many short runs that they could take the whole budget
            self._make_left(self._is_deciding)
        self._make_short_runs(lambda run: True)
        self._reports.is_overdue = any(map(self.schedule.probe_of, self.left.values()))
        self._make_left(lambda run: self.schedule.expected_seconds(run) <= self._seconds_to_spend())
        self._repeat(self._repeatable, share=1)
        self._make_left(lambda run: True)

    def _is_deciding(self, run: Run) -> bool:
        longest = _DECIDING_SHARE * self._seconds_to_spend()
        return run.is_in_table_2 and self.schedule.expected_seconds(run) <= longest

    def _make_short_runs(self, is_wanted: Callable[[Run], bool]) -> None:
        schedule = self.schedule
        self._make_all(schedule.to_probe(list(filter(is_wanted, self.left.values()))))
        self.are_probed = not schedule.to_probe(list(self.left.values()))
        skipped = filter(schedule.is_skipped, self.left.values())
        self._observer.on_tick(
            self._save([(run, _skipped(schedule.probe_of(run))) for run in skipped]), []
        )
        repeatable = list(filter(is_wanted, self._repeatable))
        self._repeat(repeatable, _EARLY_REPEATS_SHARE, longest=PROBE_SECONDS)
        self._make_left(
            lambda run: is_wanted(run) and schedule.expected_seconds(run) <= SHORT_SECONDS
        )
        self._repeat(repeatable, _EARLY_REPEATS_SHARE)

    def _make_left(self, is_wanted: Callable[[Run], bool]) -> None:
        def due_runs() -> Iterator[Run]:
            for run in filter(is_wanted, self.schedule.in_order(self.left.values())):
                if self.schedule.may_end_within(run, self._seconds_to_spend()):
                    self._reports.write_unless_fresh_after(self.schedule.expected_seconds(run))
                    yield run

        self._make_all(due_runs())

    def _repeat(self, runs: list[Run], share: float, longest: float = inf) -> None:
        deadline = time.monotonic() + share * self._seconds_to_spend()

        def fits(run: Run) -> bool:
            return self._repeats.expected_seconds(run) <= min(longest, deadline - time.monotonic())

        while turns := list(filter(fits, self._repeats.next_round(runs))):
            self._make_all(filter(fits, turns))

    def _make_all(self, runs: Iterable[Run]) -> None:
        for ended, going in self._ticks(runs):
            self._observer.on_tick(ended, going)
            self._reports.has_news |= bool(ended)
            if self._client or (going and self.jobs > 1):  # otherwise between two runs, when idle
                self._reports.write_unless_fresh_after(0)

    def _seconds_to_spend(self) -> float:
        return self._deadline - time.monotonic()

    def seconds_left(self, going: list[tuple[Run, float]]) -> float | None:
        """How long the runs that are left should take, once that is known."""
        if not self.are_probed or None in map(self.schedule.projected_seconds, self.left.values()):
            return None
        done = {run.key: share for run, share in going}
        each = [
            self.schedule.expected_seconds(run) * (1 - done.get(key, 0))
            for key, run in self.left.items()
        ]
        return max([sum(each) / self.jobs, *each])

    def _ticks(self, runs: Iterable[Run]) -> Iterator[tuple[list[Record], list[tuple[Run, float]]]]:
        if self._client:
            from sbc.bench.cluster_executor import run_on_cluster

            ticks = run_on_cluster(list(runs), self._client, self._scratch)
        else:
            ticks = run_locally(iter(runs), self.jobs, self._threads)
        with closing(ticks):
            for ended, going in ticks:
                yield self._save(ended), going

    def _save(self, ended: list[tuple[Run, Record]]) -> list[Record]:
        if not ended:
            return []
        whole = records.checked([_record_of(*each) for each in ended], self._earlier)
        self._earlier += whole
        self.schedule.learn(whole)
        self._repeats.learn(whole)
        files = [_file_of(run, record) for (run, _), record in zip(ended, whole, strict=True)]
        for name in dict.fromkeys(files):
            own = [record for record, file in zip(whole, files, strict=True) if file == name]
            records.append_records(self._folder, own, name)
            for record in own if name == records.FILE_NAME else ():
                del self.left[records.run_key(record)]
        return whole

    def _refuse_second_writer(self) -> NoReturn:
        raise SbcError(
            f"Another sbc bench is writing to {self._folder}. Wait for it, or use another --out."
        )


class _Reports:
    """Keeps the report current, without writing it after every quick run."""

    def __init__(self, observer: Observer) -> None:
        self._observer, self._written = observer, time.monotonic()
        self.has_news = self.is_overdue = False

    def write_unless_fresh_after(self, seconds: float) -> None:
        is_stale = self.has_news and time.monotonic() + seconds - self._written > _REPORT_SECONDS
        if is_stale or self.is_overdue:
            self._observer.on_report_due()
            self.has_news = self.is_overdue = False
            self._written = time.monotonic()


def _file_of(run: Run, record: Record) -> str:
    if run.is_extra:
        return records.REPEATS_NAME
    return records.PROBES_NAME if record["status"] == "projected" else records.FILE_NAME


def _record_of(run: Run, outcome: Record) -> Record:
    blank = dict.fromkeys((*records.OUTCOME_KEYS, *records.SETTING_KEYS))
    version = {"format_version": records.VERSION}
    return records.with_later_keys(version | run.terms() | blank | run.graph.facts | outcome)


def _skipped(probe: Record) -> Record:
    later = ("projected_seconds", "cautious_seconds", "build")
    keys = (*records.OUTCOME_KEYS, *records.SETTING_KEYS, *later)
    return {key: probe[key] for key in keys} | {"status": "timeout", "stopped_early": True}
