"""Picks the files of a folder or an archive that hold the graph."""

import os
import re
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, listed, plural, quoted

# Files that come with data, and KONECT's descriptions of a graph.
_SIDE_FILE = re.compile(
    r"(readme|licen[cs]e|citation|copying|changelog|datapackage|_success$)(\W|$)"
    r"|(meta|ent|rel)\.|.*\.(md|pdf|bib)$"
)
_TABLE_SUFFIX = re.compile(r"\.(csv|tsv|parquet|xlsx|dta|rda|rds|jsonl|mtx|edges)(\.|$)")


def is_wanted(path: str, pattern: str | None) -> bool:
    """Without a pattern, every file is that does not only describe the data."""
    name = PurePosixPath(path).name
    if pattern in (path, name):
        return True
    if pattern:
        return not is_hidden(path) and (fnmatchcase(path, pattern) or fnmatchcase(name, pattern))
    is_side_file = _SIDE_FILE.match(name.lower()) and not _TABLE_SUFFIX.search(name.lower())
    return not (is_hidden(path) or is_side_file)


def is_hidden(path: str) -> bool:
    return PurePosixPath(path).name.startswith(".") or "__MACOSX" in path


def parts_in(folder: Path, pattern: str | None, log: ReadLog) -> list[str]:
    """Its own files, or if none of those is wanted, the files of the folders in it."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed: {error.strerror}. Check its rights.")

    found: list[str] = []
    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not is_hidden(name)]
        found += [Path(parent, name).relative_to(folder).as_posix() for name in files]
        if Path(parent) == folder and any(is_wanted(name, pattern) for name in files):
            found += [f"{name}/" for name in folders]
            break
    parts = [name for name in found if not name.endswith("/") and is_wanted(name, pattern)]
    if not parts:
        lacks = f"no file that matches {quoted(pattern)}" if pattern else "no table"
        raise InputError(
            f"It is a folder with {lacks}. Give a file, or --member with a pattern for its parts."
        )
    return noted_parts(parts, found, log)


def noted_parts(parts: list[str], every: list[str], log: ReadLog) -> list[str]:
    """In the order of their names, in which part 2 comes before part 10."""
    others = sorted(name for name in {*every} - {*parts} if not is_hidden(name))
    passed_over = f", and passed over {listed(others)}" if others else ""
    files = plural(len(parts), "file")
    log.note("Parts", f"{len(parts):,}", f"Read {files} as one graph{passed_over}.")
    return sorted(parts, key=_natural_order)


def _natural_order(name: str) -> list[tuple[int, str]]:
    return [(int(digits or 0), rest) for digits, rest in re.findall(r"([0-9]*)([^0-9]*)", name)]
