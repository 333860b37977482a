import time
from math import inf
from pathlib import Path
from typing import Any

import click

from sbc.bench import records
from sbc.bench.experiment import (
    PAPER_EXPERIMENTS,
    Experiment,
    built_in_experiments,
    parse_algorithms,
    read_experiment,
)
from sbc.bench.runs import Run
from sbc.bench.session import Session
from sbc.cli import options
from sbc.cli.bench_progress import bench_progress
from sbc.cli.commands.report import DEFAULT_FOLDER, show_report
from sbc.cli.interrupts import Overdue, resumable, set_alarm
from sbc.cli.output import note, print_json
from sbc.cli.progress import Bar
from sbc.cli.table_printer import print_table
from sbc.cli.task import cluster_client
from sbc.common import units
from sbc.counting.algorithms import ALGORITHMS
from sbc.datasets.registry import Registry
from sbc.errors import OutOfTime, plural
from sbc.table.options import ReadOptions

# Of a budget, this much is kept for the last report.
_REPORT_SECONDS, _MOST_REPORT_SHARE = 15.0, 0.4


def _parse_jobs(text: str) -> int | None:
    return None if text.lower() == "auto" else units.whole_number("--jobs", click.INT(text), 1)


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
    help=f"Run these: {', '.join(ALGORITHMS)}, or a program. May be repeated.",
    shell_complete=options.completing(lambda: ALGORITHMS),
)
@options.sizes(ranges=True, default=None)
@click.option(
    "--repeat",
    type=int,
    metavar="N",
    help="Make each run exactly N times. [default: a short run until its time is known to 10%]",
)
@click.option("--threads", type=int, metavar="N", help="Threads for each run. [default: 1]")
@click.option("--timeout", type=options.DURATION, help="For each count: 90s, 10m. [default: 5h]")
@click.option(
    "--memory-limit",
    type=options.Parsed("size", units.parse_bytes),
    help="For each run, such as 8GB. [default: 80% of the machine's, shared between jobs]",
)
@click.option(
    "--jobs",
    type=options.Parsed("n", _parse_jobs),
    metavar="N",
    default=1,
    help="Runs at once, on separate cores. auto takes as many as the memory allows.",
)
@click.option("--budget", type=options.DURATION, help="End the whole command in this time: 8h.")
@click.option(
    "--confirm", is_flag=True, help="Also make the runs that cannot end within the limit."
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
    jobs: int | None,
    budget: float | None,
    confirm: bool,
    scheduler: str | None,
    out: Path,
    dry_run: bool,
    as_json: bool,
    quiet: bool,
    registry: Path | None,
    **rest: Any,
) -> None:
    """Time the algorithms, and print the paper's tables.

    Each run is first probed for a few seconds, and skipped if it would take over twice its limit.
    Short runs are repeated, and every time has its uncertainty.
    Graphs and flags override what an experiment says. The same command carries on after any
    interruption.

    \b
    Examples:
      sbc bench --config demo
      sbc bench senate graph.tsv --timeout 60s
      sbc bench --all --timeout 5h
      sbc bench --all --budget 8h --jobs auto
    """
    keys = ("graphs", "p", "q", "repeat", "threads", "timeout", "memory_limit")
    changes = {key: rest.pop(key) for key in keys} | {"algorithms": sum(algorithm, ())}
    if scheduler and jobs != 1:
        raise click.UsageError("With --scheduler, each worker thread is a job. Leave out --jobs.")
    named = [read_experiment(name) for name in (*(PAPER_EXPERIMENTS if every else ()), *config)]
    experiments = [experiment.overridden(**changes) for experiment in named or [Experiment()]]
    seconds = budget - min(_REPORT_SECONDS, _MOST_REPORT_SHARE * budget) if budget else inf
    deadline, session = time.monotonic() + seconds, None
    try:
        set_alarm(seconds)
        with cluster_client(scheduler, quiet) as client, Bar("Fetching", quiet) as bar:
            reading = ReadOptions(**rest), Registry(registry)
            session = Session(experiments, out, *reading, jobs, client, confirm)
            with session.planned(bar, dry_run) as runs:
                if dry_run:
                    _list_runs(runs, session, as_json, bar)
                    return
                bar.say(f"{plural(len(runs), 'run')} to make.")
                with resumable(), bench_progress(session, out, quiet) as progress:
                    session.make(progress, deadline)
    except Overdue:
        if dry_run or not (session and session.is_planned and records.has_any(out)):
            raise OutOfTime(
                "The budget ran out before any run had ended. Raise --budget."
            ) from None
    finally:
        set_alarm(inf)
    show_report(out, as_json, quiet)
    if session.left:
        outlook = session.seconds_left([])
        need = f", which should take {units.roughly(outlook)}" if outlook else ""
        left = plural(len(session.left), "run")
        note(
            f"The budget did not cover {left}{need}. "
            "Repeat the command to carry on, with a budget that holds the longest."
        )


def _list_runs(runs: list[Run], session: Session, as_json: bool, bar: Bar) -> None:
    from sbc.bench.outlook import outlook_of

    if as_json:
        for run in runs:
            print_json(run.terms())
    else:
        print_table(
            ("dataset", "algorithm", "p", "q", "threads", "repeat", "timeout"),
            [(run.graph.name, *run[1:6], units.show_duration(run.timeout)) for run in runs],
        )
    limits, jobs = [run.timeout for run in runs] or [0], session.jobs
    longest = sum(limits) / jobs + max(limits) * (1 - 1 / jobs)
    bar.say(f"{plural(len(runs), 'run')}, counting for at most {units.show_duration(longest)}.")
    seconds, known, skipped = outlook_of(runs, session.schedule)
    if known:
        bar.say(
            f"The expected time is {units.roughly(seconds / jobs)} for {known} of them, "
            f"of which {skipped} would be skipped."
        )
    if known < len(runs):
        bar.say(
            f"For {plural(len(runs) - known, 'run')}, no time can be expected until the graph is "
            "fetched and the run probed, which takes a few seconds each."
        )
