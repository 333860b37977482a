"""Reads the records in a folder of results, and writes the report's files beside them."""

from pathlib import Path

from sbc.bench.records import FILE_NAME, PROBES_NAME, REPEATS_NAME, read_records
from sbc.common.atomic_files import replacing, write_text
from sbc.errors import InputError
from sbc.report import claims, figures, page, table_markup, tables
from sbc.report.cells import Reader
from sbc.report.results import Results

PAGE_NAME = "report.html"
_TEXT_KEYS = ("dataset", "source", "message")
_OCCASIONAL_FILES = [
    *(f"{name}.csv" for name in (*tables.OCCASIONAL, "verdicts")),
    *(f"{name}.{kind}" for name in figures.OCCASIONAL for kind in ("png", "pdf")),
]


def read_results(folder: Path) -> Results:
    names = FILE_NAME, PROBES_NAME, REPEATS_NAME
    records, probes, repeats = (
        read_records(folder, name) if folder.is_dir() else [] for name in names
    )
    if not (records or probes):
        raise InputError(f"There are no records in {folder / FILE_NAME}. Run sbc bench first.")
    return Results(records, probes, repeats)


def write_report(results: Results, folder: Path) -> None:
    person, script = (tables.Tables(results, reader) for reader in (Reader.PERSON, Reader.CSV))
    for_people = documents = [*person.main(), *person.comparisons()]
    for_scripts = [*script.main(), *script.comparisons(), *script.intervals()]
    verdicts, pictures = claims.verdicts(results), figures.pictures(results)
    if verdicts:
        documents = [claims.overview(verdicts), *for_people, claims.in_full(verdicts)]
        for_scripts.append(claims.in_full(verdicts))
    remarks = [
        *results.disagreements,
        *results.warnings(),
        *results.missing(),
        *([claims.INTRODUCTION, *claims.RULES] if verdicts else []),
        *dict.fromkeys(each.remark for each in verdicts if each.remark),
        *results.conditions(),
        *results.shortfalls(),
        *page.METHOD,
    ]
    runs = results.runs.drop(columns=["paper", "machine", "program"], errors="ignore")
    texts = {
        PAGE_NAME: page.page(results, verdicts, for_people, pictures),
        "tables.md": "\n".join(
            [
                *map(table_markup.markdown, documents),
                *(table_markup.markdown_text(r) + "\n" for r in remarks),
            ]
        ),
        "tables.tex": table_markup.latex_document(documents),
        "runs.csv": table_markup.csv(
            runs, [at for at, key in enumerate(runs) if key in _TEXT_KEYS]
        ),
        **{f"{table.name}.csv": table_markup.table_csv(table) for table in for_scripts},
    }
    for name, text in texts.items():
        write_text(folder / name, text)
    for picture in pictures:
        for kind, content in (("png", picture.png), ("pdf", picture.pdf)):
            with replacing(folder / f"{picture.name}.{kind}") as file:
                file.write(content)
    written = {part.name for part in for_scripts} | {picture.name for picture in pictures}
    for name in _OCCASIONAL_FILES:  # what an earlier report had would contradict this one
        if Path(name).stem not in written:
            (folder / name).unlink(missing_ok=True)
