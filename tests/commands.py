"""Helpers for tests that drive real processes."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

SBC = [sys.executable, "-m", "sbc"]
ROOT = Path(__file__).parent.parent


def sbc_with(**constants):
    """The command with other constants, such as its waiting times. `__` stands for a dot."""
    lines = []
    for name, value in constants.items():
        module, _, constant = name.replace("___", "._").replace("__", ".").rpartition(".")
        lines.append(f"import sbc.{module} as module; module.{constant} = {value!r}")
    return [sys.executable, "-c", "; ".join([*lines, "from sbc.cli import main; main()"])]


UNPROBING = sbc_with(bench__schedule__SHORTEST_PROBED_LIMIT=10**9)
"""Each run is one process, which lasts until the test ends it."""

TIME_IS_UP = signal.SIGUSR1
WITH_A_CLOCK = [
    sys.executable,
    "-c",
    "import signal; from sbc.common.run_control import RunControl; from sbc.cli import main; "
    "signal.signal(signal.SIGUSR1, lambda *_: setattr(RunControl, 'seconds_left', 0)); main()",
]
"""Its time limit passes when the test sends it TIME_IS_UP."""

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
    deadline = time.monotonic() + 280
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def has_loaded(process, extension):
    with suppress(psutil.Error):
        maps = psutil.Process(process.pid).memory_maps()
        return any(f"_native/{extension}." in each.path for each in maps)
    return False


def is_counting(process):
    """Whether it has loaded the engine, and a thread besides its first is at work."""
    with suppress(psutil.Error):
        others = [each for each in psutil.Process(process.pid).threads() if each.id != process.pid]
        return any(each.user_time > 0.2 for each in others) and has_loaded(process, "fast")
    return False


def counting_child(process):
    """The process of a benchmark's run, once it has started the thread that counts."""
    return next(filter(is_counting, psutil.Process(process.pid).children()), None)


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def table_rows(text):
    return [line.split("\t") for line in text.splitlines()]
