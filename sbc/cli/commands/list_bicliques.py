import sys
from itertools import islice
from typing import Any

import click

from sbc.analysis.listing import Biclique, Listing
from sbc.cli import options
from sbc.cli.group_printer import cells_of, print_groups
from sbc.cli.output import print_json
from sbc.cli.table_printer import TablePrinter, print_table
from sbc.cli.task import Task
from sbc.errors import plural

_DEFAULT_LIMIT = 100


@click.command("list", cls=options.Command)
@options.graph
@options.sizes(ranges=False)
@click.option(
    "--limit",
    type=options.whole("--limit", 0),
    metavar="N",
    help=f"Stop after N rows; 0 lists all. [default: {_DEFAULT_LIMIT}]",
)
@options.required_members
@click.option("--top", type=int, metavar="K", help="The K left groups that agree on the most.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(
    p: int,
    q: int,
    limit: int | None,
    left: tuple[str, ...],
    right: tuple[str, ...],
    top: int | None,
    **shared: Any,
) -> None:
    """List balanced bicliques, each with its two camps on each side.

    Edges are positive from left_a to right_a and from left_b to right_b, and otherwise negative.

    With --top, a row is a group of p left vertices with all the right vertices, at least q, on
    which the group acts consistently.

    \b
    Examples:
      sbc list votes.csv --left Adams --limit 10
      sbc list drugs.tsv -p 3 --top 5
    """
    task = Task(**shared)
    graph = task.read()
    if limit is None:
        limit = _DEFAULT_LIMIT if top is None else 0
    short = top is not None or 0 < limit <= _DEFAULT_LIMIT
    listing = Listing(graph, p, q, [*left], [*right], task.control)

    def print_best_so_far() -> str | None:
        best = islice(listing.top_so_far(), limit or None)
        records = [_record_of(each, True) | {"proven": False} for each in best]
        print_groups(records, task.as_json)
        return "These are the best groups so far. Better ones may exist." if records else None

    if top is not None:
        with task.keeping(print_best_so_far), task.working("Searching"):
            found = listing.top(top)
    else:
        found = listing.all()
    with task.working("Searching", streaming=not short):
        records = (_record_of(each, top is not None) for each in islice(found, limit or None))
        header = [*(["shared"] if top is not None else []), *Biclique._fields]
        aligned = short and sys.stdout.isatty() and not task.as_json
        rows = [cells_of(record, ", ") for record in records] if aligned else []
        stream = None if aligned or task.as_json else TablePrinter(header)
        for record in records:
            stream.print(cells_of(record, ",")) if stream else print_json(record)
        is_cut = next(found, None) is not None
    if aligned:
        print_table(header, rows)
    if is_cut:
        task.note(f"Stopped after {plural(limit, 'row')}. --limit 0 lists them all.")


def _record_of(biclique: Biclique, with_size: bool) -> dict[str, Any]:
    size = {"shared": len(biclique.right_a) + len(biclique.right_b)} if with_size else {}
    return size | biclique._asdict()
