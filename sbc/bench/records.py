"""The file runs.jsonl: one JSON object for each run, on disk as soon as the run ends."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sbc.common.atomic_files import cannot_write
from sbc.errors import InputError, SbcError

Record = dict[str, Any]

VERSION = 1
FILE_NAME = "runs.jsonl"

MEASURES = ("read_seconds", "count_seconds", "cpu_seconds", "peak_bytes", "extra_bytes", "done")
RUN_KEYS = ("dataset", "algorithm", "p", "q", "threads", "repeat")
OUTCOME_KEYS = ("status", "count", *MEASURES, "message")
SETTING_KEYS = ("started", "version", "vector_path", "machine", "jobs")
_GRAPH_KEYS = ("source", "graph_sha256", "left", "right", "edges", "negative", "synthetic", "paper")
_NEEDED = {"format_version", "timeout", "memory_limit", *RUN_KEYS, *OUTCOME_KEYS, *_GRAPH_KEYS}


def read_records(folder: Path) -> list[Record]:
    """All whole records. A line that a crash cut short is passed over, and its run repeated."""
    path = folder / FILE_NAME
    lines = path.read_bytes().split(b"\n") if path.exists() else []
    records = []
    for number, line in enumerate(lines, 1):
        try:
            record = json.loads(line)
        except ValueError:
            if line.strip(b"\0 \r")[:1] in (b"", b"{"):
                continue
            record = None
        if isinstance(record, dict) and record.get("format_version", VERSION) != VERSION:
            raise InputError(f"{path} was written by a newer sbc. Upgrade, or use another folder.")
        if not isinstance(record, dict) or not record.keys() >= _NEEDED:
            raise InputError(
                f"Line {number} of {path} is not a record of sbc bench. "
                "Remove that line, or use another folder."
            )
        records.append(record)
    return records


def append_records(folder: Path, records: Iterable[Record]) -> None:
    path = folder / FILE_NAME
    text = "".join(json.dumps(record) + "\n" for record in records)
    try:
        with open(path, "a+b") as file:
            if (size := file.tell()) and os.pread(file.fileno(), 1, size - 1) != b"\n":
                text = "\n" + text
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise SbcError(cannot_write(path, error)) from None


def run_key(record: Record) -> tuple[Any, ...]:
    return tuple(record[key] for key in RUN_KEYS)


def current(records: list[Record]) -> list[Record]:
    """One record for each run, on the graph that each dataset last was.

    A count beats a limit, a limit beats a failure, and otherwise the later record wins.
    """
    latest = {r["dataset"]: r["graph_sha256"] for r in records if r["graph_sha256"]}
    worth = {"ok": 3, "timeout": 2, "memory": 2, "error": 1}
    best: dict[tuple[Any, ...], Record] = {}
    for record in records:
        if record["graph_sha256"] == latest.get(record["dataset"]):
            rival = best.setdefault(run_key(record), record)
            if worth.get(record["status"], 0) >= worth.get(rival["status"], 0):
                best[run_key(record)] = record
    return list(best.values())


def disagreements(records: list[Record]) -> list[str]:
    """A sentence for each count on which finished runs of one graph differ."""
    found: dict[tuple[Any, ...], dict[str, set[str]]] = {}
    for record in current(records):
        if record["status"] == "ok":
            counts = found.setdefault((record["dataset"], record["p"], record["q"]), {})
            counts.setdefault(record["count"], set()).add(record["algorithm"])
    return [
        f"THE ALGORITHMS DISAGREE on {dataset} at ({p},{q}): "
        + "; ".join(f"{count} by {', '.join(sorted(names))}" for count, names in counts.items())
        + ". Trust none of these counts, and please report this."
        for (dataset, p, q), counts in found.items()
        if len(counts) > 1
    ]
