"""Shows how a benchmark is going: live on a terminal, and a line for each run in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sbc.bench.records import Record
from sbc.bench.runs import Run
from sbc.bench.session import Session
from sbc.cli.output import note
from sbc.cli.progress import new_display
from sbc.common.plain_text import printable
from sbc.common.units import roughly, show_duration


class BenchProgress:
    def __init__(self, session: Session, folder: Path, quiet: bool, display: Any) -> None:
        self._session, self._folder, self._quiet, self._display = session, folder, quiet, display
        self._total = len(session.left)
        self._overall = display.add_task("", total=self._total) if display else None
        self._rows: dict[tuple[Any, ...], Any] = {}
        self._has_reported = False

    def on_tick(self, ended: list[Record], going: list[tuple[Run, float]]) -> None:
        left, seconds = len(self._session.left), self._session.seconds_left(going)
        outlook = f"{left} of {self._total} left" + (f", {roughly(seconds)}" if seconds else "")
        if not self._display:
            for record in () if self._quiet else ended:
                note(f"{_summary(record)} {outlook}.")
            return
        self._display.update(self._overall, completed=self._total - left, description=outlook)
        for key in self._rows.keys() - {run.key for run, _ in going}:
            self._display.remove_task(self._rows.pop(key))
        for run, done in going:
            if run.key not in self._rows:
                label = (
                    "probing " * bool(run.probe_seconds) + "repeating " * run.is_extra + str(run)
                )
                self._rows[run.key] = self._display.add_task(printable(label), total=1)
            self._display.update(self._rows[run.key], completed=done)

    def on_report_due(self) -> None:
        from sbc.report.folder import PAGE_NAME, read_results, write_report

        write_report(read_results(self._folder), self._folder)
        if not (self._quiet or self._has_reported):
            note(f"A first report is in {self._folder / PAGE_NAME}. It is kept current.")
        self._has_reported = True


@contextmanager
def bench_progress(session: Session, folder: Path, quiet: bool) -> Iterator[BenchProgress]:
    is_live = not quiet and sys.stderr.isatty()
    with new_display(time_left=False) if is_live else nullcontext() as display:
        yield BenchProgress(session, folder, quiet, display)


def _summary(record: Record) -> str:
    run, projected = (
        "{dataset} ({p},{q}) {algorithm}".format_map(record),
        record["projected_seconds"],
    )
    run += f", run {record['repeat']}" if record["repeat"] > 1 else ""
    if record["stopped_early"]:
        return f"{run}: skipped, since it would take {roughly(projected)}."
    if record["status"] == "projected":
        return f"{run}: probed" + (
            f", and projected to take {roughly(projected)}." if projected else "."
        )
    reached = f", {record['done']:.1%} done" if record["status"] == "timeout" else ""
    return (
        f"{run}: {record['status']} after {show_duration(record['count_seconds'] or 0)}{reached}."
    )
