"""Reads the records in a folder of results, and writes the report's files beside them."""

from pathlib import Path

from sbc.bench.records import FILE_NAME, read_records
from sbc.common.atomic_files import replacing, write_text
from sbc.errors import InputError
from sbc.report import figures, page, table_markup, tables
from sbc.report.results import Results

PAGE_NAME = "report.html"
_TEXT_KEYS = ("dataset", "source", "message")
_OCCASIONAL_FILES = [
    *(f"{name}.csv" for name in tables.OCCASIONAL),
    *(f"{name}.{kind}" for name in figures.OCCASIONAL for kind in ("png", "pdf")),
]


def read_results(folder: Path) -> Results:
    records = read_records(folder) if folder.is_dir() else []
    if not records:
        raise InputError(f"There are no records in {folder / FILE_NAME}. Run sbc bench first.")
    return Results(records)


def write_report(results: Results, folder: Path) -> None:
    main, comparisons = tables.main_tables(results), tables.comparison_tables(results)
    every, pictures = main + comparisons, figures.pictures(results)
    remarks = [*results.disagreements, *results.conditions(), *results.shortfalls(), *page.METHOD]
    runs = results.frame.drop(columns=["paper", "machine"], errors="ignore")
    texts = {
        PAGE_NAME: page.page(results, main, comparisons, pictures),
        "tables.md": "\n".join(
            [
                *map(table_markup.markdown, every),
                *(table_markup.markdown_text(r) + "\n" for r in remarks),
            ]
        ),
        "tables.tex": table_markup.latex_document(every),
        "runs.csv": table_markup.csv(
            runs, [at for at, key in enumerate(runs) if key in _TEXT_KEYS]
        ),
        **{f"{table.name}.csv": table_markup.table_csv(table) for table in every},
    }
    for name, text in texts.items():
        write_text(folder / name, text)
    for picture in pictures:
        for kind, content in (("png", picture.png), ("pdf", picture.pdf)):
            with replacing(folder / f"{picture.name}.{kind}") as file:
                file.write(content)
    written = {part.name for part in every} | {picture.name for picture in pictures}
    for name in _OCCASIONAL_FILES:  # what an earlier report had would contradict this one
        if Path(name).stem not in written:
            (folder / name).unlink(missing_ok=True)
