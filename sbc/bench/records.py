"""The file runs.jsonl: one JSON object for each run, on disk as soon as the run ends.

probes.jsonl has the same form, and holds the runs that are still to be made: with the status
"projected" if a probe did not finish, and otherwise "waiting". So has repeats.jsonl, which holds
the repeats that nobody asked for by number.
"""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sbc.common.atomic_files import cannot_write, write_text
from sbc.errors import InputError, SbcError

Record = dict[str, Any]
Cell = tuple[Any, ...]
"""What a run shares with its repeats."""

VERSION = 1
FILE_NAME, PROBES_NAME, REPEATS_NAME = "runs.jsonl", "probes.jsonl", "repeats.jsonl"

MEASURES = ("read_seconds", "count_seconds", "cpu_seconds", "peak_bytes", "extra_bytes", "done")
RUN_KEYS = ("dataset", "algorithm", "p", "q", "threads", "repeat")
OUTCOME_KEYS = ("status", "count", *MEASURES, "message")
SETTING_KEYS = ("started", "version", "vector_path", "machine", "jobs")
_LATER_KEYS = {
    "stopped_early": False,
    "projected_seconds": None,
    "wall_seconds": None,
    "program": None,
    "cautious_seconds": None,
    "loops": 1,
    "build": None,
}
"""What the records of earlier releases may lack, and what that means."""
_WORTH = {"ok": 5, "timeout": 4, "memory": 4, "error": 3, "projected": 2, "waiting": 1}
_GRAPH_KEYS = ("source", "graph_sha256", "left", "right", "edges", "negative", "synthetic", "paper")
_NEEDED = {"format_version", "timeout", "memory_limit", *RUN_KEYS, *OUTCOME_KEYS, *_GRAPH_KEYS}


def read_records(folder: Path, name: str = FILE_NAME) -> list[Record]:
    """All whole records. A line that a crash cut short is passed over, and its run repeated."""
    path = folder / name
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
        records.append(with_later_keys(record))
    return records


def has_any(folder: Path) -> bool:
    probes = read_records(folder, PROBES_NAME)
    return bool(read_records(folder)) or any(probe["status"] == "projected" for probe in probes)


def with_later_keys(record: Record) -> Record:
    """They come last, so that the columns of runs.csv keep their places."""
    first = {key: value for key, value in record.items() if key not in _LATER_KEYS}
    return first | {key: record.get(key, value) for key, value in _LATER_KEYS.items()}


def append_records(folder: Path, records: Iterable[Record], name: str = FILE_NAME) -> None:
    path = folder / name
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


def replace_probes(folder: Path, probes: Iterable[Record]) -> None:
    write_text(folder / PROBES_NAME, "".join(json.dumps(probe) + "\n" for probe in probes))


def run_key(record: Record) -> tuple[Any, ...]:
    return tuple(record[key] for key in RUN_KEYS)


def subject_of(record: Record) -> tuple[str | None, str | None]:
    """The checksums of the graph, and of the user's program if one was run."""
    return record["graph_sha256"], (record.get("program") or {}).get("sha256")


def cell_of(record: Record) -> Cell:
    return (*run_key(record | {"repeat": None}), *subject_of(record))


def checked(records: list[Record], others: list[Record]) -> list[Record]:
    """The same, but a program's count that differs from ours in `others` becomes an error."""
    ours = {
        (r["graph_sha256"], r["p"], r["q"]): r["count"]
        for r in others
        if r["status"] == "ok" and not r.get("program")
    }

    def check(record: Record) -> Record:
        theirs = record["count"]
        right = ours.get((record["graph_sha256"], record["p"], record["q"]), theirs)
        if not record.get("program") or theirs in (None, right):
            return record
        message = f"Wrong count: it gives {theirs}, and ours is {right}."
        return record | {
            "status": "error",
            "count": None,
            "wrong_count": theirs,
            "message": message,
        }

    return list(map(check, records))


def current(records: list[Record]) -> list[Record]:
    """One record for each run, on the graph that each dataset last was, by each program as it last was.

    A wrong count beats a right one, a count beats a limit, a limit beats a failure, and otherwise the
    later record wins.
    """
    latest = {r["dataset"]: r["graph_sha256"] for r in records if r["graph_sha256"]}
    best: dict[tuple[Any, ...], Record] = {}
    programs = {record["algorithm"]: subject_of(record)[1] for record in records}
    for record in checked(records, records):
        if subject_of(record) == (latest.get(record["dataset"]), programs[record["algorithm"]]):
            rival = best.setdefault(run_key(record), record)
            if _worth(record) >= _worth(rival):
                best[run_key(record)] = record
    return list(best.values())


def _worth(record: Record) -> int:
    return 9 if record.get("wrong_count") else _WORTH.get(record["status"], 0)


def disagreements(records: list[Record]) -> list[str]:
    """A sentence for each count on which some current records of one graph differ."""
    found: dict[tuple[Any, ...], dict[str, set[str]]] = {}
    wrong = []
    for record in records:
        if record.get("wrong_count"):
            wrong.append(
                "{algorithm} DISAGREES on {dataset} at ({p},{q}). {message}".format_map(record)
            )
        if record["status"] == "ok":
            counts = found.setdefault((record["dataset"], record["p"], record["q"]), {})
            counts.setdefault(record["count"], set()).add(record["algorithm"])
    return wrong + [
        f"THE ALGORITHMS DISAGREE on {dataset} at ({p},{q}): "
        + "; ".join(f"{count} by {', '.join(sorted(names))}" for count, names in counts.items())
        + ". Trust none of these counts, and please report this."
        for (dataset, p, q), counts in found.items()
        if len(counts) > 1
    ]
