import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from sbc.analysis.dynamic import StreamCounter
from sbc.cli import options
from sbc.cli.output import print_json
from sbc.cli.streams import ReaderGone
from sbc.cli.table_printer import TablePrinter
from sbc.cli.task import Task
from sbc.errors import InputError, SbcError, quoted
from sbc.graph.signed_graph import SignedGraph, read_log_of
from sbc.io.changes import Change, ChangeReader
from sbc.io.read import name_of, open_source
from sbc.io.write import check_edge_file, write_edges

_HEADER = ("action", "left", "right", "sign", "count")
_FACTS_OF_A_BARE_LIST = {"Container", "Encoding", "Separator", "Format", "Columns", "Sign rule"}


@click.command("update", cls=options.Command)
@options.graph
@click.argument("changes", type=click.Path(allow_dash=True, readable=False))
@options.sizes(ranges=False)
@click.option("--out", type=options.FILE, metavar="FILE", help="Save the final graph here.")
@options.threads
@options.timeout
@options.output
@options.reading
def command(changes: str, p: int, q: int, out: Path | None, **shared: Any) -> None:
    """Keep the exact count while edges are added, removed or flipped.

    CHANGES is a file, or - for a live pipe, with rows of `set LEFT RIGHT SIGN` and
    `remove LEFT RIGHT`. Each row of output ends with the count after that change.

    \b
    Examples:
      sbc update votes.csv changes.txt --out now.tsv
      echo 'set Adams "Bill 7" -1' | sbc update votes.csv -
    """
    task = Task(**shared)
    if changes == task.name == "-":
        raise InputError("Only one of GRAPH and CHANGES can be standard input. Give a file.")
    if out:
        check_edge_file(out)
    with task.time_limit("the last change"), open_source(changes) as file:
        graph = task.read()
        if out and out.is_file():
            _refuse_to_lose_input(out, task, graph, changes)
        with task.working("Counting") as control:
            counter = StreamCounter(graph, p, q, threads=control.threads, progress=control.progress)
        task.note(f"The count starts at {counter.count}.")
        try:
            rows = None if task.as_json else TablePrinter(_HEADER, widths=(6, 16, 16, 4, 5))
            sys.stdout.flush()
            stream = ChangeReader(graph, task.options, task.note).read(file, sys.stdout.flush)
            for change in _noting_new_names(stream, counter, task):
                _report(change, _apply(change, counter), rows)
        except InputError as error:
            unsaved = f" {out} was not written." if out else ""
            raise InputError(f"{name_of(changes)}: {error}{unsaved}") from None
        except ReaderGone:
            if out:
                raise SbcError(f"The output was closed early, so {out} was not written.") from None
            raise
    if out:
        write_edges(counter.to_graph(), out)


def _refuse_to_lose_input(out: Path, task: Task, graph: SignedGraph, changes: str) -> None:
    """A graph may be saved in place only if its file has nothing but names and signs."""
    facts = read_log_of(graph).facts
    is_bare = (
        not (graph.notes or task.options.columns)
        and facts.keys() <= _FACTS_OF_A_BARE_LIST
        and (facts.get("Format"), facts.get("Sign rule")) == ("edge list", "as given")
    )
    for source in [changes] if is_bare else [changes, task.name]:
        if os.path.exists(source) and out.samefile(source):
            raise InputError(
                f"--out writes only names and signs, so the rest of {source} would be lost. "
                "Give it another file."
            )


def _noting_new_names(
    changes: Iterator[Change], counter: StreamCounter, task: Task
) -> Iterator[Change]:
    """A new name may be a slip. Only each side's first is noted, since a stream may bring many."""
    unnoted = {0: "left", 1: "right"}
    for change in changes:
        for side, name in enumerate((change.left, change.right)):
            if side in unnoted and change.sign is not None and not counter.has_vertex(side, name):
                task.note(
                    f"Line {change.line:,} of the changes adds the first new "
                    f"{unnoted.pop(side)} vertex, {quoted(name)}."
                )
        yield change


def _apply(change: Change, counter: StreamCounter) -> int:
    try:
        return counter.apply(change)
    except InputError as error:
        raise InputError(f"Line {change.line:,}: {error}") from None


def _report(change: Change, count: int, rows: TablePrinter | None) -> None:
    sign = None if change.sign is None else 1 - 2 * change.sign
    if rows is None:
        values = (change.action, change.left, change.right, sign, str(count))
        print_json(dict(zip(_HEADER, values, strict=True)))
    else:
        rows.print((change.action, change.left, change.right, sign or "", count))
