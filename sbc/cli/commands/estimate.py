from dataclasses import asdict
from typing import Any

import click

from sbc.analysis.estimate import Estimates, Estimator, goal_of
from sbc.cli import options
from sbc.cli.output import print_json
from sbc.cli.table_printer import print_table
from sbc.cli.task import Task, part_of_a_grid
from sbc.counting.count import question_of


@click.command("estimate", cls=options.Command)
@options.graph
@options.sizes(ranges=True)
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
def command(
    p: tuple[int, ...],
    q: tuple[int, ...],
    error: float,
    confidence: float,
    seed: int,
    **shared: Any,
) -> None:
    """Estimate a count that is too slow to get exactly.

    It stops when the interval lies within --error of the estimate, or at --timeout with the wider
    interval reached by then. Where counting is cheaper, it counts. The last column says which.

    \b
    Examples:
      sbc estimate house -p 8 -q 8 --error 1% --timeout 1m
      sbc estimate un-votes -p 3-5 -q 3-7
    """
    task = Task(**shared)
    graph = task.read()
    question = question_of(p, q)
    sizes = len(question.size_pairs)
    estimator = Estimator(graph, question, goal_of(error, confidence, seed), task.control)

    def print_finished() -> str | None:
        finished = {
            cell: each for cell, each in estimator.found.items() if each.stopped != "timeout"
        }
        _print(finished, sizes > 1, seed, task.as_json)
        return part_of_a_grid(len(finished), sizes)

    with task.keeping(print_finished), task.working("Sampling"):
        found = estimator.run()
    _print(found, sizes > 1, seed, task.as_json)
    task.note(_explanation(found, error) if sizes == 1 else _grid_explanation(found, error))


def _print(found: Estimates, with_sizes: bool, seed: int, as_json: bool) -> None:
    rows = []
    for (p, q), each in sorted(found.items()):
        figures = {"estimate": each.estimate, "low": each.low, "high": each.high}
        if as_json:
            digits = {name: str(value) for name, value in figures.items()}
            print_json({"p": p, "q": q, **asdict(each), **digits, "seed": seed})
        shown = (f"{n}" if each.stopped == "exact" else f"{n:.5e}" for n in figures.values())
        rows.append((p, q, *shown, f"{100 * each.confidence:g}%", each.stopped))
    header = ("p", "q", "estimate", "low", "high", "confidence", "stopped")
    first = 0 if with_sizes else 2
    if rows and not as_json:
        print_table(header[first:], [row[first:] for row in rows])


def _explanation(one: Estimates, error: float) -> str:
    (found,) = one.values()
    if found.stopped == "exact":
        return "This is the exact count, which was cheaper than sampling."
    if found.stopped == "precise":
        return f"This is an estimate, not a count. It reached the error of {100 * error:g}%."
    finds = "" if found.estimate else " It found no biclique, which does not mean there is none."
    return f"This is an estimate, not a count. Time ran out before the error was reached.{finds}"


def _grid_explanation(found: Estimates, error: float) -> str:
    sentences = {
        "exact": "The rows marked exact are counts, which were cheaper than sampling.",
        "precise": f"The rows marked precise are estimates that reached the error of {100 * error:g}%.",
        "timeout": "The rows marked timeout are estimates for which time ran out first.",
    }
    kinds = {each.stopped for each in found.values()}
    return " ".join(sentence for kind, sentence in sentences.items() if kind in kinds)
