import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbc.cli import options
from sbc.cli.output import note, print_json
from sbc.cli.streams import ReaderGone
from sbc.cli.table_printer import print_table
from sbc.errors import SbcError

if TYPE_CHECKING:
    from sbc.report.results import Results

DEFAULT_FOLDER = "sbc-results"


@click.command("report", cls=options.Command)
@click.argument("folder", metavar="[DIR]", type=options.FILE, default=DEFAULT_FOLDER)
@options.output
def command(folder: Path, as_json: bool, quiet: bool) -> None:
    """Rebuild a benchmark's tables and figures from its records.

    This works at any time, even while sbc bench is running.

    \b
    Example:
      sbc report sbc-results
    """
    show_report(folder, as_json, quiet)


def show_report(folder: Path, as_json: bool, quiet: bool) -> None:
    from sbc.report.folder import PAGE_NAME, read_results, write_report

    results = read_results(folder)
    try:
        with suppress(ReaderGone):
            if as_json:
                for record in results.as_recorded:
                    print_json(record)
            else:
                _print_tables(results)
    finally:
        write_report(results, folder)
    if not quiet:
        for sentence in (*results.missing(), *results.shortfalls(), *results.warnings()):
            note(sentence)
        note(f"The full report is {folder / PAGE_NAME}.")
    if results.disagreements:
        raise SbcError("\n".join(results.disagreements))


def _print_tables(results: "Results") -> None:
    """The verdicts come last, where a terminal still shows them."""
    from sbc.report import claims
    from sbc.report.cells import Reader
    from sbc.report.tables import Tables

    on_terminal = sys.stdout.isatty()
    tables = Tables(results, Reader.PERSON if on_terminal else Reader.PIPE)
    for table in (*tables.main(), *([] if on_terminal else [tables.timings()])):
        if table.rows:
            print(table.title)
            print_table(table.header, table.rows)
            print()
    print(*results.conditions(), sep="\n")
    if verdicts := claims.verdicts(results):
        overview = claims.overview(verdicts)
        print("", claims.INTRODUCTION, sep="\n")
        print_table(overview.header, overview.rows)
        print(*claims.tallies(verdicts))
    sys.stdout.flush()
