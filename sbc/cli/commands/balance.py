import sys
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sbc.analysis.balance import NULLS, USUAL_DRAWS, BalanceTest, Row
from sbc.analysis.null_models import has_harsh_and_mild_vertices
from sbc.cli import options
from sbc.cli.command_line import reworded
from sbc.cli.outlook import Shortcut
from sbc.cli.output import note
from sbc.cli.plots import check_plot, save_plot
from sbc.cli.table_printer import print_records
from sbc.cli.task import Task, part_of_a_grid
from sbc.counting.count import question_of
from sbc.errors import InputError
from sbc.graph.signed_graph import adjacency_of


@click.command("balance", cls=options.Command)
@options.graph
@options.sizes(ranges=True)
@click.option("--shuffles", type=int, metavar="N", default=0, help="Test against N shuffles.")
@click.option(
    "--null",
    type=click.Choice(NULLS),
    default="shuffle",
    help=f"How shuffles are drawn. With degrees, N is {USUAL_DRAWS} unless given. [default: shuffle]",
)
@click.option("--error", type=options.SHARE, help="Estimate each count to within this, such as 1%.")
@options.seed("Seeds the shuffles and the estimates.")
@click.option("--plot", type=options.FILE, metavar="FILE", help="Draw the shares: png, pdf, svg.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(
    p: tuple[int, ...],
    q: tuple[int, ...],
    shuffles: int,
    null: str,
    error: float | None,
    seed: int,
    plot: Path | None,
    **shared: Any,
) -> None:
    """Compare the balanced share of the bicliques with chance.

    expected_share is the share if every edge were positive with the graph's own frequency.

    A shuffle deals the same signs out over the same edges. It keeps the degrees, the bicliques and
    the number of negative edges, but not how negative each vertex is. --null degrees keeps that
    too, on average. p_value is the chance of a count at least as high as the real one.

    \b
    Examples:
      sbc balance senate -p 2 -q 2 --shuffles 100
      sbc balance drugs --null degrees
      sbc balance votes.csv -p 2-4 -q 2-6 --plot balance.png
      sbc balance un-votes -p 3-5 -q 3-7 --error 1%
    """
    task = Task(**shared)
    if task.options.unsigned:
        raise InputError("Balance is about the signs. Leave out --unsigned.")
    check_plot(plot)
    graph, warnings = task.read(), list[str]()
    question, test = question_of(p, q), None

    def print_finished() -> str | None:
        if test and test.rows:
            _print(test.rows, task.as_json)
        return part_of_a_grid(len(test.rows) if test else 0, len(question.size_pairs))

    remedy = "Raise --timeout" + " or --error" * bool(error)
    remedy += ", or lower --shuffles" * bool(shuffles or null == "degrees")
    estimate = reworded("balance", ["--timeout"], ["--error", "1%"])
    shortcut = Shortcut(
        "With --error it uses estimates, which end sooner if each count is slow", estimate
    )
    with (
        task.keeping(print_finished),
        task.working("Counting", remedy=remedy, shortcut=None if error else shortcut) as control,
    ):
        test = BalanceTest(graph, shuffles, null, seed, error, control, warnings.append)
        rows = test.run(question)
    for warning in warnings:
        note(warning, "warning")
    has_draws = "z" in rows[0]
    if plot:
        from sbc.report.balance_plot import draw_balance

        save_plot(plot, lambda: draw_balance(rows, null == "degrees"))
    _print(rows, task.as_json)
    if any(row.get("kind") == "estimate" for row in rows):
        task.note(
            "Rows of the kind estimate are not counts. share_low to share_high is a 95% interval."
        )
    if null == "degrees":
        task.note("Each shuffle keeps the edges, and on average each vertex's negative ones.")
    elif has_harsh_and_mild_vertices(adjacency_of(graph)):
        task.note(
            "The vertices differ in their shares of negative edges more than chance allows, and "
            "that alone makes bicliques balanced. To test for camps beyond it, add --null degrees."
        )
    elif has_draws:
        task.note("Shuffles keep the edges and the number of negative ones, not each vertex's own.")
    seed_source = click.get_current_context().get_parameter_source("seed")
    if not has_draws and error is None and seed_source != ParameterSource.DEFAULT:
        task.note("--seed changes nothing without --shuffles.")


def _print(rows: list[Row], as_json: bool) -> None:
    """Estimates are in scientific notation, so that they are not taken for counts."""
    tables = [list(rows[0])]
    if sys.stdout.isatty() and not as_json:  # one table might not fit
        first = "expected_share" if "kind" in rows[0] else "shuffled_share"
        if first in tables[0]:
            at = tables[0].index(first)
            tables = [tables[0][:at], ["p", "q", *tables[0][at:]]]
    rows = [
        row | {key: f"{row[key]:.4e}" for key in ("balanced", "total")}
        if row.get("kind") == "estimate" and not as_json
        else row
        for row in rows
    ]
    for place, header in enumerate(tables):
        print(end="\n" * bool(place))
        print_records(header, ([row[key] for key in header] for row in rows), as_json)
