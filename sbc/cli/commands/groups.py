from pathlib import Path
from typing import Any

import click

from sbc.analysis.groups import USUAL_OVERLAP, Group, GroupSearch
from sbc.cli import options
from sbc.cli.export import check_export, exporting
from sbc.cli.group_printer import cells_of, print_groups
from sbc.cli.output import note, print_json
from sbc.cli.table_printer import TablePrinter
from sbc.cli.task import Task
from sbc.errors import InputError, plural

_NAMES_SHOWN = 6


@click.command("groups", cls=options.Command)
@options.graph
@options.sizes(ranges=False, least=True)
@click.option(
    "--top",
    type=options.whole("--top", 1),
    metavar="K",
    help="The K largest that really differ. [default: 1]",
)
@click.option(
    "--overlap",
    type=options.SHARE,
    help=f"The most of a group's edges that may lie in an earlier one. [default: {USUAL_OVERLAP:.0%}]",
)
@options.required_members
@click.option(
    "--opposed", type=int, metavar="N", default=0, help="Require N left vertices in each camp."
)
@click.option("--all", "lists_all", is_flag=True, help="Stream every group.")
@click.option("--count", is_flag=True, help="Print only the number of groups.")
@options.export
@options.seed("Seeds the first guesses.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(
    p: int,
    q: int,
    top: int | None,
    overlap: float | None,
    left: tuple[str, ...],
    right: tuple[str, ...],
    opposed: int,
    lists_all: bool,
    count: bool,
    export: Path | None,
    seed: int,
    **shared: Any,
) -> None:
    """Find the largest groups that act as one, or as two opposed camps.

    A group is a balanced biclique that no further vertex can join, and its size is its edges. Edges are
    positive from left_a to right_a and from left_b to right_b, and otherwise negative.

    The search for the largest ends after about ten seconds, or at --timeout. The column proven says
    whether a larger group has been ruled out.

    \b
    Examples:
      sbc groups senate -p 10 -q 10
      sbc groups votes.csv --opposed 5 --top 3
      sbc groups senate --count
    """
    task = Task(**shared)
    if (lists_all or count) and (top is not None or overlap is not None):
        raise InputError("--all and --count take every group. Leave out --top and --overlap.")
    check_export(export, task.name)
    search = GroupSearch(task.read(), p, q, [*left], [*right], opposed, task.control)
    if count:
        with task.working("Counting"), exporting(export, ("p", "q", "count")) as save:
            number = search.count()
            save((p, q, str(number)))
        print_json({"p": p, "q": q, "count": str(number)}) if task.as_json else print(number)
    elif lists_all:
        _stream(search, task, export)
    else:
        overlap = USUAL_OVERLAP if overlap is None else overlap
        _print_largest(search, task, export, 1 if top is None else top, overlap, seed)


def _stream(search: GroupSearch, task: Task, export: Path | None) -> None:
    with task.working("Searching", streaming=True), exporting(export, Group._fields) as save:
        table = None if task.as_json else TablePrinter(Group._fields)
        for group in search.all():
            save(group)
            table.print(cells_of(group._asdict(), ",")) if table else print_json(group._asdict())


def _print_largest(
    search: GroupSearch, task: Task, export: Path | None, top: int, overlap: float, seed: int
) -> None:
    def show(found: list[Group]) -> None:
        print_groups([group._asdict() for group in found], task.as_json, _NAMES_SHOWN)

    def print_best_so_far() -> str | None:
        found = search.best_so_far()
        show(found)
        unsaved = f" {export} was not written." if export else ""
        return f"These are the best groups so far.{unsaved}" if found else None

    with task.keeping(print_best_so_far), task.working("Searching"):
        found = search.largest(top, overlap, seed)
    task.end_time_limit()
    with exporting(export, Group._fields) as save:
        for group in found:
            save(group)
    if not found and not task.as_json:
        TablePrinter(Group._fields)
    show(found)
    if not all(group.proven for group in found):
        task.note(
            "Where proven is no, time ran out before a larger group was ruled out. To search "
            "longer, give a higher --timeout, such as --timeout 10m. A higher -p or -q also helps."
        )
    if len(found) < top and search.is_exhausted:
        task.note(f"No {'further ' * bool(found)}group meets these conditions.")
    elif len(found) < top:
        note(f"Time ran out after {plural(len(found), 'group')}. More may exist.", "warning")
