import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from sbc.cli import options
from sbc.cli.output import complain, note, print_json
from sbc.cli.progress import Bar
from sbc.cli.streams import ReaderGone
from sbc.cli.table_printer import print_table
from sbc.common.plain_text import without_secrets
from sbc.datasets.cache import Cached, CacheFolder, cache_root
from sbc.datasets.fetch import Fetcher
from sbc.datasets.registry import Dataset, Registry
from sbc.errors import SbcError
from sbc.graph.signed_graph import receipt_and_notes, sizes_of
from sbc.io.write import check_edge_file, write_edges
from sbc.table.options import ReadOptions, non_default_options


@click.command("fetch", cls=options.Command)
@click.argument("names", nargs=-1, metavar="[NAME]...", shell_complete=options.complete_dataset)
@click.option("--all", "every", is_flag=True, help="Fetch every real dataset.")
@click.option("--list", "listing", is_flag=True, help="Show the datasets, and which are cached.")
@click.option("--from", "file", type=click.Path(), metavar="FILE", help="Import this file.")
@click.option("--export", type=options.FILE, metavar="FILE", help="Write a signed edge list.")
@options.output
@options.reading
def command(
    names: tuple[str, ...],
    every: bool,
    listing: bool,
    file: str | None,
    export: Path | None,
    as_json: bool,
    quiet: bool,
    registry: Path | None,
    **reading: Any,
) -> None:
    """Download, check and cache datasets.

    \b
    Examples:
      sbc fetch --list
      sbc fetch konect-epinions
      sbc fetch renchi-kdd --from graph.txt.new
      sbc fetch AS --sign-seed 2 --export astro.tsv
    """
    known, read_options = Registry(registry), ReadOptions(**reading)
    chosen = {dataset.name: dataset for dataset in map(known.find, names)}
    if listing:
        if file or export or non_default_options(read_options):
            raise click.UsageError(
                "--list only shows the datasets. Leave it out to use --from, --export or a reading flag."
            )
        _list(list((chosen or known.datasets).values()), as_json, quiet)
        return
    if every:
        chosen |= {name: dataset for name, dataset in known.datasets.items() if not dataset.shape}
    if not chosen:
        raise click.UsageError("Name a dataset, or use --all or --list.")
    if (file or export) and len(chosen) > 1:
        raise click.UsageError("--from and --export take one dataset at a time.")
    if export:
        check_edge_file(export)
        if file and os.path.exists(file) and export.exists() and export.samefile(file):
            raise click.UsageError(f"--export would overwrite {file}. Give it another file.")
    fetched, failed = [], []
    for dataset in chosen.values():
        try:
            with Bar("Fetching", quiet) as bar:
                fetcher = Fetcher(dataset, known, bar)
                cached = fetcher.import_file(file, read_options) if file else None
                cached = cached or fetcher.fetch(read_options)
                for message in receipt_and_notes(cached.graph) if file else cached.graph.notes:
                    bar.say(message)
        except SbcError as error:
            if len(chosen) == 1:
                raise
            complain(str(error))
            failed.append(dataset.name)
            continue
        if export:
            write_edges(cached.graph, export)
        fetched.append(_summary(dataset, cached))
    with suppress(ReaderGone):
        _show(fetched, ("dataset", "status", "edges", "path"), as_json)
    if failed:
        raise SbcError(f"Fetched {len(fetched)} of {len(chosen)}. Missing: {', '.join(failed)}.")


def _summary(dataset: Dataset, cached: Cached) -> dict[str, Any]:
    return {
        "dataset": dataset.name,
        "status": CacheFolder(dataset).status(),
        **sizes_of(cached.graph),
        "source": without_secrets(cached.origin.source),
        "sha256": cached.origin.sha256,
        "path": str(cached.path),
    }


def _list(datasets: list[Dataset], as_json: bool, quiet: bool) -> None:
    records: list[dict[str, Any]] = []
    for dataset in datasets:
        left, right, edges = (dataset.sizes or dataset.shape or (None,) * 3)[:3]
        access = "synthetic" if dataset.shape else "download" if dataset.sources else "by hand"
        record = {"dataset": dataset.name, "code": dataset.code, "title": dataset.title}
        sizes = {"left": left, "right": right, "edges": edges}
        status = CacheFolder(dataset).status()
        cached = status not in (None, "damaged")
        records.append({**record, **sizes, "access": access, "cached": cached, "status": status})
    if not as_json:
        shown = {None: "no", "verified": "yes", "synthetic": "yes"}
        records = [r | {"cached": shown.get(r["status"], r["status"])} for r in records]
    _show(records, ("dataset", "code", "left", "right", "edges", "access", "cached"), as_json)
    if not quiet:
        note(f"The cache is {cache_root()}. SBC_CACHE moves it.")


def _show(records: list[dict[str, Any]], columns: tuple[str, ...], as_json: bool) -> None:
    if as_json:
        for record in records:
            print_json(record)
    elif records:
        print_table(columns, [[record[key] or "" for key in columns] for record in records])
