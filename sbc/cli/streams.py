"""Sets up standard output and standard error, so that losing one is never taken for the other."""

import io
import os
import sys
from typing import Any

from sbc.errors import SbcError


class ReaderGone(Exception):
    """Whatever read standard output, such as head, has all that it wants."""


class _Notes(io.FileIO):
    """Losing the notes must not stop the work."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data) or len(data)
        except OSError:
            return len(data)


class _Results(io.FileIO):
    """Fails once. What comes after that is dropped, or Python would complain of it at exit."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            drop_output()
            if isinstance(error, BrokenPipeError):
                raise ReaderGone from None
            raise SbcError(
                f"Cannot write the output: {error.strerror}. Send it to a file or a pipe with room."
            ) from None


def open_streams() -> None:
    sys.stdout = _stream(1, _Results, sys.stdout)
    sys.stderr = _stream(2, _Notes, sys.stderr)


def _stream(number: int, kind: type[io.FileIO], old: Any) -> io.TextIOWrapper:
    if old is None:  # it was closed, and the next file to be opened would take its place
        os.dup2(os.open(os.devnull, os.O_RDONLY), number)
    raw = kind(number, "w", closefd=False)
    by_line = kind is _Notes or raw.isatty() or getattr(old, "write_through", False)
    encoding = getattr(old, "encoding", None)
    return io.TextIOWrapper(io.BufferedWriter(raw), encoding, "backslashreplace", None, by_line)


def drop_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
