import time
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from sbc.cli import options
from sbc.cli.command_line import reworded
from sbc.cli.interrupts import resumable
from sbc.cli.outlook import Shortcut
from sbc.cli.output import print_json
from sbc.cli.table_printer import print_table
from sbc.cli.task import Task, cluster_client, part_of_a_grid
from sbc.common.atomic_files import check_writable
from sbc.common.resources import peak_bytes
from sbc.counting.algorithms import ALGORITHMS, find_algorithm
from sbc.counting.count import count_sizes, question_of
from sbc.counting.passes import SizePair
from sbc.graph.signed_graph import sizes_of

_RAISE_OR_SAVE = "Raise --timeout, or add --checkpoint FILE so that the next run keeps its work"


@click.command("count", cls=options.Command)
@options.graph
@options.sizes(ranges=True)
@click.option(
    "--algorithm",
    type=click.Choice(list(ALGORITHMS), case_sensitive=False),
    default="fast",
    help="Ours, or one of the paper's. [default: fast]",
)
@options.threads
@options.timeout
@click.option(
    "--checkpoint",
    type=options.FILE,
    metavar="FILE",
    help="Save work here. The same command resumes.",
)
@options.scheduler
@options.output
@options.reading
def command(
    p: tuple[int, ...],
    q: tuple[int, ...],
    algorithm: str,
    checkpoint: Path | None,
    scheduler: str | None,
    **shared: Any,
) -> None:
    """Count the balanced (p,q)-bicliques of a graph, exactly.

    GRAPH is a file, a folder of parts, - for standard input, or a dataset's name.

    \b
    Examples:
      sbc count graph.tsv -p 3 -q 3
      sbc count senate -p 3-5 -q 3-7
      sbc count ratings.csv --positive '>=4' --timeout 10m
      sbc count pairs.txt --unsigned
    """
    task = Task(**shared)
    if checkpoint:
        check_writable(checkpoint)
    graph = task.read()
    question, counts = question_of(p, q), dict[SizePair, int]()
    remedy = "Repeat the command to resume" if checkpoint else _RAISE_OR_SAVE
    estimate = reworded("estimate", ("--algorithm", "--checkpoint", "--scheduler", "--timeout"))
    shortcut = Shortcut("sbc estimate samples the count, which is usually far sooner", estimate)

    def print_counts() -> str | None:
        run = {
            "algorithm": find_algorithm(algorithm).name,
            "threads": task.control.threads,
            "read_seconds": task.read_seconds,
            "count_seconds": time.perf_counter() - started,
            "peak_bytes": peak_bytes(),
            **sizes_of(graph),
        }
        if task.as_json:
            for (left, right), count in counts.items():
                print_json({"p": left, "q": right, "count": str(count), **run})
        elif counts and len(question.size_pairs) == 1:
            print(*counts.values())
        elif counts:
            print_table(("p", "q", "count"), [(*cell, count) for cell, count in counts.items()])
        return part_of_a_grid(len(counts), len(question.size_pairs))

    with cluster_client(scheduler, task.quiet) as client:
        started = time.perf_counter()
        with (
            resumable() if checkpoint else nullcontext(),
            task.keeping(print_counts),
            task.working("Counting", remedy=remedy, shortcut=shortcut) as control,
        ):
            count_sizes(graph, question, algorithm, control, checkpoint, client, counts)
        print_counts()
