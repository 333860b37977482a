import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from sbc.bench.experiment import (
    PAPER_EXPERIMENTS,
    Experiment,
    built_in_experiments,
    parse_algorithms,
    read_experiment,
)
from sbc.bench.records import Record
from sbc.bench.runs import Run
from sbc.bench.session import OnTick, Session
from sbc.cli import options
from sbc.cli.commands.report import DEFAULT_FOLDER, show_report
from sbc.cli.interrupts import resumable
from sbc.cli.output import note, print_json
from sbc.cli.progress import Bar, new_display
from sbc.cli.table_printer import print_table
from sbc.cli.task import cluster_client
from sbc.common import units
from sbc.common.plain_text import printable
from sbc.counting.algorithms import ALGORITHMS
from sbc.datasets.registry import Registry
from sbc.errors import plural
from sbc.table.options import ReadOptions


@click.command("bench", cls=options.Command)
@click.argument("graphs", nargs=-1, metavar="[GRAPH]...", shell_complete=options.complete_graph)
@click.option("--all", "every", is_flag=True, help="Run the paper's experiments: paper, sweep.")
@click.option(
    "--config",
    metavar="NAME",
    multiple=True,
    help="paper, sweep, demo, or a YAML file.",
    shell_complete=options.completing(built_in_experiments, files=(".yaml", ".yml")),
)
@click.option(
    "--algorithm",
    type=options.Parsed("name", parse_algorithms),
    multiple=True,
    help=f"Only these: {', '.join(ALGORITHMS)}. May be repeated.",
    shell_complete=options.completing(lambda: ALGORITHMS),
)
@options.sizes(ranges=True, default=None)
@click.option("--repeat", type=int, metavar="N", help="Make each run N times. [default: 1]")
@click.option("--threads", type=int, metavar="N", help="Threads for each run. [default: 1]")
@click.option("--timeout", type=options.DURATION, help="For each count: 90s, 10m. [default: 5h]")
@click.option(
    "--memory-limit",
    type=options.Parsed("size", units.parse_bytes),
    help="For each run, such as 8GB. [default: 80% of the machine's, shared between jobs]",
)
@click.option(
    "--jobs",
    type=options.whole("--jobs", 1),
    metavar="N",
    default=1,
    help="Runs at once, on separate cores.",
)
@options.scheduler
@click.option(
    "--out",
    type=options.FILE,
    metavar="DIR",
    default=DEFAULT_FOLDER,
    show_default=True,
    help="For the records and the report.",
)
@click.option("--dry-run", is_flag=True, help="List the runs that are left, and make none.")
@options.output
@options.reading
def command(
    every: bool,
    config: tuple[str, ...],
    algorithm: tuple[tuple[str, ...], ...],
    jobs: int,
    scheduler: str | None,
    out: Path,
    dry_run: bool,
    as_json: bool,
    quiet: bool,
    registry: Path | None,
    **rest: Any,
) -> None:
    """Time the algorithms, and print the paper's tables.

    Graphs and flags override what an experiment says. The same command carries on after any
    interruption, and repeats nothing.

    \b
    Examples:
      sbc bench --config demo
      sbc bench senate graph.tsv --timeout 60s
      sbc bench --all --timeout 5h
    """
    keys = ("graphs", "p", "q", "repeat", "threads", "timeout", "memory_limit")
    changes = {key: rest.pop(key) for key in keys} | {"algorithms": sum(algorithm, ())}
    if scheduler and jobs > 1:
        raise click.UsageError("With --scheduler, each worker thread is a job. Leave out --jobs.")
    named = [read_experiment(name) for name in (*(PAPER_EXPERIMENTS if every else ()), *config)]
    experiments = [experiment.overridden(**changes) for experiment in named or [Experiment()]]
    with cluster_client(scheduler, quiet) as client, Bar("Fetching", quiet) as bar:
        session = Session(experiments, out, ReadOptions(**rest), Registry(registry), jobs, client)
        with session.planned(bar, dry_run) as runs:
            if dry_run:
                _list_runs(runs, jobs, as_json, bar)
                return
            bar.say(f"{plural(len(runs), 'run')} to make.")
            with resumable(), _live(len(runs), quiet) as on_tick:
                session.make(runs, on_tick)
    show_report(out, as_json, quiet)


def _list_runs(runs: list[Run], jobs: int, as_json: bool, bar: Bar) -> None:
    if as_json:
        for run in runs:
            print_json(run.terms())
    else:
        print_table(
            ("dataset", "algorithm", "p", "q", "threads", "repeat", "timeout"),
            [(run.graph.name, *run[1:6], units.show_duration(run.timeout)) for run in runs],
        )
    limits = [run.timeout for run in runs] or [0]
    longest = sum(limits) / jobs + max(limits) * (1 - 1 / jobs)
    bar.say(f"{plural(len(runs), 'run')}, counting for at most {units.show_duration(longest)}.")


@contextmanager
def _live(total: int, quiet: bool) -> Iterator[OnTick]:
    """On a terminal, what is running and what is left. In a log, a line as each run ends."""
    if quiet or not sys.stderr.isatty():
        yield lambda ended, going: None if quiet else _log(ended)
        return
    with new_display(time_left=False) as display:
        overall, left = display.add_task("", total=total), total
        rows: dict[tuple[Any, ...], Any] = {}

        def on_tick(ended: list[Record], going: list[tuple[Run, float]]) -> None:
            nonlocal left
            left -= len(ended)
            display.update(overall, completed=total - left, description=f"{left} of {total} left")
            for key in rows.keys() - {run.key for run, _ in going}:
                display.remove_task(rows.pop(key))
            for run, done in going:
                if run.key not in rows:
                    rows[run.key] = display.add_task(printable(run), total=1)
                display.update(rows[run.key], completed=done)

        yield on_tick


def _log(ended: list[Record]) -> None:
    for record in ended:
        if record["status"] != "unavailable":
            run = "{dataset} ({p},{q}) {algorithm}: {status}".format_map(record)
            took = units.show_duration(record["count_seconds"] or 0)
            reached = f", {record['done']:.1%} done" if record["status"] == "timeout" else ""
            note(f"{run} after {took}{reached}.")
