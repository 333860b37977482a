"""Results go to standard output, and notes to standard error. Users' text stays text in both."""

import os
import sys
import textwrap
from collections.abc import Mapping
from typing import Any

from sbc.common.plain_text import printable


def note(message: str, prefix: str = "note") -> None:
    lines = map(printable, f"{prefix}: {message}".split("\n"))
    print("\n".join(map(_wrapped, lines)) + "\n", end="", file=sys.stderr, flush=True)


def _wrapped(line: str) -> str:
    """A terminal would break words. A command to copy stays whole, and so does a row of a table."""
    if (
        ": sbc " in line
        or line.startswith(("  sbc ", "  ("))
        or "  " in line.strip()
        or not sys.stderr.isatty()
    ):
        return line
    width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return textwrap.fill(
        line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def complain(message: str) -> None:
    note(message, "error")


def print_json(record: Mapping[str, Any]) -> None:
    import json

    print(json.dumps(record))
