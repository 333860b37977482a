"""Helpers for tests that drive real processes."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

SBC = [sys.executable, "-m", "sbc"]
ROOT = Path(__file__).parent.parent

# Importing NumPy, pandas and matplotlib would be most of the time of most commands.
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["sbc.cli.commands.bench", "sbc.datasets.fetch", "sbc.report.folder"])


def forked(arguments):
    """Like subprocess.run for sbc, but forked from a process that has the imports behind it."""
    with tempfile.NamedTemporaryFile() as output, tempfile.NamedTemporaryFile() as errors:
        paths = [os.devnull, output.name, errors.name]
        process = _FORKS.Process(target=_be_sbc, args=(arguments, dict(os.environ), paths))
        process.start()
        process.join(300)
        process.kill()
        texts = (file.read().decode() for file in (output, errors))
        return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def _be_sbc(arguments, environment, paths):
    from sbc.cli import main

    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(paths):
        os.dup2(os.open(path, os.O_RDWR), number)
    sys.argv[1:] = arguments
    main()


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
