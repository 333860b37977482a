import sys
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sbc.analysis.balance import NULLS, USUAL_DRAWS, balance_rows
from sbc.analysis.null_models import has_harsh_and_mild_vertices
from sbc.cli import options
from sbc.cli.output import note
from sbc.cli.table_printer import print_records
from sbc.cli.task import Task
from sbc.common.atomic_files import check_writable, replacing
from sbc.counting.count import question_of
from sbc.errors import InputError
from sbc.graph.signed_graph import adjacency_of

_PLOT_FORMATS = ("png", "pdf", "svg")
_SHUFFLE_COLUMNS = ["shuffled_share", "z", "p_value"]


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
@options.seed("Seeds the shuffles.")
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
    """
    task = Task(**shared)
    if task.options.unsigned:
        raise InputError("Balance is about the signs. Leave out --unsigned.")
    kind = plot.suffix[1:].lower() if plot else ""
    if plot:
        if kind not in _PLOT_FORMATS:
            raise InputError(f"--plot needs a name that ends in .{', .'.join(_PLOT_FORMATS)}.")
        check_writable(plot)
    graph, warnings = task.read(), list[str]()
    with task.working("Counting") as control:
        rows = balance_rows(
            graph, question_of(p, q), shuffles, null, seed, control, warnings.append
        )
    for warning in warnings:
        note(warning, "warning")
    has_draws = "z" in rows[0]
    if plot:
        from sbc.report.balance_plot import draw_balance
        from sbc.report.figures import render

        with replacing(plot) as file:
            file.writelines(render(lambda: draw_balance(rows, null == "degrees"), kind))
    tables = [list(rows[0])]
    if has_draws and sys.stdout.isatty() and not task.as_json:  # one table would not fit
        tables = [tables[0][: -len(_SHUFFLE_COLUMNS)], ["p", "q", *_SHUFFLE_COLUMNS]]
    for place, header in enumerate(tables):
        print(end="\n" * bool(place))
        print_records(header, ([row[key] for key in header] for row in rows), task.as_json)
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
    if not has_draws and seed_source != ParameterSource.DEFAULT:
        task.note("--seed changes nothing without --shuffles.")
