from typing import Any

import click

from sbc.analysis.local_counts import PARTS, local_columns
from sbc.cli import options
from sbc.cli.command_line import reworded
from sbc.cli.outlook import Shortcut
from sbc.cli.table_printer import print_records
from sbc.cli.task import Task


@click.command("local", cls=options.Command)
@options.graph
@options.sizes(ranges=False)
@click.option(
    "--per",
    type=click.Choice(PARTS),
    default="left",
    help="Count for each of these. [default: left]",
)
@click.option("--top", type=int, metavar="N", help="Only the first N rows.")
@click.option("--share", is_flag=True, help="Add each one's total and balanced share.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(p: int, q: int, per: str, top: int | None, share: bool, **shared: Any) -> None:
    """Count the balanced bicliques of each vertex or edge, most first.

    \b
    Examples:
      sbc local senate --per left --share
      sbc local ratings.csv --positive '>=4' --per edge --top 20
    """
    task = Task(**shared)
    graph = task.read()
    estimate = reworded("estimate", ("--per", "--top", "--share", "--timeout"))
    shortcut = Shortcut(
        "If the count of the whole graph will do, an estimate is far sooner", estimate
    )
    with task.working("Counting", shortcut=shortcut) as control:
        table = local_columns(graph, p, q, per, share, top, control)
    columns = (each.tolist() for each in table.values())
    print_records(list(table), zip(*columns, strict=True), task.as_json)
