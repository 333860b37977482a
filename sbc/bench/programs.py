"""Users' own programs, which an experiment races against our algorithms."""

import hashlib
import re
import shutil
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sbc.common.yaml_schema import Section
from sbc.counting.algorithms import ALGORITHMS, TUNED
from sbc.errors import quoted


class Program(NamedTuple):
    command: list[str]
    """With {graph}, {p} and {q} still to be filled in."""
    folder: str
    """Where it runs, which is the experiment file's folder."""
    sha256: str
    """Of the command and the files that it names, so that a rebuilt program is run again."""


def read_programs(entries: Section, folder: Path) -> dict[str, Program]:
    # Experiments older than the printed algorithms may use their names, so those stay free.
    taken = {*TUNED, *(ALGORITHMS[name].title.lower() for name in TUNED)}
    programs = {}
    for name in entries.data:
        if name.lower() in taken or not re.fullmatch(r"\w[\w.+-]{0,39}", name):
            raise entries.error(
                f"{quoted(name)} cannot name a program. Use letters, digits and dashes, "
                "and not the name of one of our algorithms."
            )
        programs[name] = _program(entries.section(name, "command"), folder.absolute())
    return programs


def _program(entry: Section, folder: Path) -> Program:
    words = entry.need("command", list)
    if not all(type(word) in (str, int, float) and "\0" not in str(word) for word in words):
        raise entry.error('command must be a list of texts. Write "{graph}" with its quotes.')
    command = list(map(str, words))
    if not any("{graph}" in word for word in command):
        raise entry.error('command never uses the graph. Add "{graph}" to it.')
    digest = hashlib.sha256(repr(command).encode())
    for word in [shutil.which(command[0]) or "", *command]:
        with suppress(OSError):
            if (folder / word).is_file():
                digest.update((folder / word).read_bytes())
    return Program(command, str(folder), digest.hexdigest())
