from pathlib import Path

import click

from sbc.cli import options
from sbc.cli.output import note, print_json
from sbc.cli.streams import ReaderGone
from sbc.cli.table_printer import print_table
from sbc.errors import SbcError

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
    from sbc.report import tables
    from sbc.report.folder import PAGE_NAME, read_results, write_report

    results = read_results(folder)
    try:
        if as_json:
            for record in results.as_recorded:
                print_json(record)
        else:
            for place, table in enumerate(tables.main_tables(results)):
                print("\n" * bool(place) + table.title)
                print_table(table.header, table.rows)
            print("", *results.conditions(), sep="\n", flush=True)
    except ReaderGone:
        pass
    finally:
        write_report(results, folder)
    if not quiet:
        for sentence in results.shortfalls():
            note(sentence)
        compares = any(facts.get("paper") for facts in results.facts.values())
        beside = ", with our figures beside the paper's," if compares else ""
        note(f"The full report{beside} is {folder / PAGE_NAME}.")
    if results.disagreements:
        raise SbcError("\n".join(results.disagreements))
