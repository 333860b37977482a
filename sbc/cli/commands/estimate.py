from dataclasses import asdict
from typing import Any

import click

from sbc.analysis.estimate import Estimate, Estimator
from sbc.cli import options
from sbc.cli.output import print_json
from sbc.cli.table_printer import print_table
from sbc.cli.task import Task


@click.command("estimate", cls=options.Command)
@options.graph
@options.sizes(ranges=False)
@click.option("--error", type=options.SHARE, default="1%", help="Relative error. [default: 1%]")
@click.option(
    "--confidence",
    type=options.SHARE,
    default="95%",
    help="How often the interval holds the count. [default: 95%]",
)
@options.seed("Seeds the sampling.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(p: int, q: int, error: float, confidence: float, seed: int, **shared: Any) -> None:
    """Estimate a count that is too slow to get exactly.

    It stops when the interval lies within --error of the estimate, or at --timeout with the wider
    interval reached by then. Where counting is cheaper, it counts. The last column says which.

    \b
    Example:
      sbc estimate house -p 8 -q 8 --error 1% --timeout 1m
    """
    task = Task(**shared)
    graph = task.read()
    with task.working("Sampling") as control:
        found = Estimator(graph, p, q, error, confidence, seed, control).run()
    record = asdict(found)
    figures = {name: record[name] for name in ("estimate", "low", "high")}
    if task.as_json:
        digits = {name: str(value) for name, value in figures.items()}
        print_json({"p": p, "q": q, **record, **digits, "seed": seed})
    else:
        shown = (f"{n}" if found.stopped == "exact" else f"{n:.5e}" for n in figures.values())
        print_table(list(record), [(*shown, f"{100 * found.confidence:g}%", found.stopped)])
    task.note(_explanation(found, error))


def _explanation(found: Estimate, error: float) -> str:
    if found.stopped == "exact":
        return "This is the exact count, which was cheaper than sampling."
    if found.stopped == "precise":
        return f"This is an estimate, not a count. It reached the error of {100 * error:g}%."
    finds = "" if found.estimate else " It found no biclique, which does not mean there is none."
    return f"This is an estimate, not a count. Time ran out before the error was reached.{finds}"
