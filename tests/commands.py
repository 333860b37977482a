"""Helpers for tests that drive real processes."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

SBC = [sys.executable, "-m", "sbc"]
ROOT = Path(__file__).parent.parent


@contextmanager
def started(*arguments, program=SBC, **options):
    """A process that is gone when the block ends."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    with subprocess.Popen(
        [*program, *map(str, arguments)], text=True, **pipes | options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def table_rows(text):
    return [line.split("\t") for line in text.splitlines()]
