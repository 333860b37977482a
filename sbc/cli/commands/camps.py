import sys
from pathlib import Path
from typing import Any

import click

from sbc.analysis.camps import TwoCamps
from sbc.cli import options
from sbc.cli.export import check_export, exporting
from sbc.cli.output import note
from sbc.cli.plots import check_plot, save_plot
from sbc.cli.table_printer import print_records
from sbc.cli.task import Task
from sbc.errors import InputError, plural


@click.command("camps", cls=options.Command)
@options.graph
@click.option(
    "--per",
    type=click.Choice(["left", "right", "graph"]),
    default="left",
    help="A row for each of these. For the graph, it is the summary. [default: left]",
)
@click.option("--first", metavar="NAME", help="Call this left vertex's camp a.")
@click.option("--plot", type=options.FILE, metavar="FILE", help="Draw the signs: png, pdf, svg.")
@options.export
@options.seed("Seeds the search and the shuffles.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(
    per: str, first: str | None, plot: Path | None, export: Path | None, seed: int, **shared: Any
) -> None:
    """Split the left vertices into the two camps that best explain the signs.

    On each right vertex, each camp takes its own majority sign. An edge that goes against its camp
    is an error, and the search looks for the split with the fewest. fit is the share of a vertex's
    edges that go with its camp. A vertex that fits both camps equally is in neither.

    \b
    Examples:
      sbc camps senate --plot senate.png
      sbc camps votes.csv --first Adams --per right
    """
    task = Task(**shared)
    if task.options.unsigned:
        raise InputError("Camps are about the signs. Leave out --unsigned.")
    check_export(export, task.name)
    check_plot(plot)
    graph = task.read()
    with task.working("Searching") as control:
        found = TwoCamps(graph, first, seed, control)
    summary = found.summary()
    if per == "graph":
        header, rows = ["edges", *summary], [(graph.n_edges, *summary.values())]
    else:
        table = found.by_left() if per == "left" else found.by_right()
        header, rows = [*table], [*zip(*(each.tolist() for each in table.values()), strict=True)]
    with exporting(export, header) as save:
        for row in rows if export else ():
            save(row)
    if plot:
        from sbc.report.camps_plot import draw_camps

        save_plot(plot, lambda: draw_camps(found))
    try:
        print_records(header, rows, task.as_json)
        sys.stdout.flush()
    finally:  # the summary matters even if the reader of the rows leaves early
        _explain(task, summary, graph.n_edges, found.is_first_torn)


def _explain(task: Task, summary: dict[str, Any], edges: int, is_first_torn: bool) -> None:
    two, one, chance = (
        f"{summary[key]:,.0f} ({summary[key] / max(edges, 1):.1%})"
        for key in ("errors", "one_camp_errors", "chance_errors")
    )
    task.note(
        f"Of {plural(edges, 'edge')}, two camps leave {two} against their majority. One camp "
        f"leaves {one}, and the same search on shuffled signs leaves {chance}. This is the best "
        "split that was found, and it is not proven to be the best."
    )
    if not summary["beats_chance"]:
        note("This split is no better than chance, so it is no evidence of camps.", "warning")
    if summary["components"] > 1:
        note(
            f"The graph has {summary['components']:,} separate components. Each is split by "
            "itself, so camp a in one has nothing to do with camp a in another.",
            "warning",
        )
    if is_first_torn:
        note("The vertex of --first fits both camps equally. Name another.", "warning")
