"""Runs a user's program inside the process of a run, and measures all the processes that it starts."""

import ctypes
import os
import re
import resource
import subprocess
import sys
import threading
import time
from contextlib import suppress
from math import isfinite
from pathlib import Path
from typing import IO, Any

import numpy as np
import psutil

from sbc.bench.monitor import crash_message, kill_descendants
from sbc.bench.run_process import checked_graph_of, tell
from sbc.common.resources import physical_first, status_bytes
from sbc.errors import SbcError, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of
from sbc.table.signs.words import number_in

_SET_CHILD_SUBREAPER = 36
_FIRST_POLL_SECONDS, _POLL_SECONDS = 0.001, 0.02
_TAIL_BYTES = 1 << 16
_LAUNCHER = [sys.executable, "-S", "-I", str(Path(__file__).with_name("launcher.py"))]
_REST_AFTER_WEIGHING = 10  # times as long as it took, since it holds the program up


def run_program(request: dict[str, Any]) -> None:
    path = Path(request["scratch"], "graph.tsv")
    _write_graph(checked_graph_of(request)[0], path)
    values = {"graph": path, "p": request["p"], "q": request["q"]}
    command = [
        re.sub(r"\{(graph|p|q)\}", lambda name: str(values[name[1]]), word)
        for word in request["program"]["command"]
    ]
    with suppress(AttributeError):  # so that a process whose parent ends stays in our sight
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    running = _Running(command, request["program"]["folder"], _cores_for(request["threads"]))
    limit = running.watch(request["timeout"], request["memory_limit"])
    tell(**running.measures())
    if limit:
        tell(status=limit)
    elif running.exit_status:
        raise SbcError(crash_message(running.exit_status, running.complaints.text()))
    else:
        tell(**_result_in(running.output.text()), status="ok", done=1.0)


def _cores_for(threads: int) -> list[int]:
    """They start at the core that the system gave us, so that two benchmarks seldom share one."""
    if not hasattr(os, "sched_getaffinity"):
        return []
    here = psutil.Process().cpu_num()
    return physical_first(sorted(os.sched_getaffinity(0), key=lambda core: core != here))[:threads]


def _write_graph(graph: SignedGraph, path: Path) -> None:
    import pandas as pd

    lists = adjacency_of(graph)
    columns = (lists.owners(), lists.entries >> 1, np.where(lists.entries & 1, -1, 1))
    with open(path, "w") as file:
        file.write(f"{graph.n_left} {graph.n_right} {graph.n_edges}\n")
        pd.DataFrame(dict(enumerate(columns))).to_csv(file, sep=" ", header=False, index=False)


def _result_in(output: bytes) -> dict[str, Any]:
    line = output.decode(errors="replace").strip().rpartition("\n")[2]
    words = re.fullmatch(r"\s*([0-9]+)(?:\s+(\S+))?", line)
    seconds = number_in(words[2] or "0") if words else -1
    if not (words and isfinite(seconds) and seconds >= 0):
        raise SbcError(
            f"Its output is unreadable. The last line is {quoted(line)}, where a count is expected, "
            "and perhaps seconds after it."
        )
    return {"count": str(int(words[1]))} | ({"count_seconds": seconds} if seconds else {})


class _Tail:
    """Drains a pipe, and keeps the end of what came through."""

    def __init__(self, pipe: IO[bytes] | None) -> None:
        assert pipe
        self._kept = b""
        self._thread = threading.Thread(target=self._drain, args=(pipe,), daemon=True)
        self._thread.start()

    def _drain(self, pipe: IO[bytes]) -> None:
        while chunk := os.read(pipe.fileno(), _TAIL_BYTES):
            self._kept = (self._kept + chunk)[-_TAIL_BYTES:]

    def text(self) -> bytes:
        self._thread.join(5)
        return self._kept


class _Running:
    def __init__(self, command: list[str], folder: str, cores: list[int]) -> None:
        self._name, self._peak, self._next_weighing = command[0], 0, 0.0
        self._started = time.perf_counter()
        reading_end, writing_end = os.pipe()
        try:
            self._launcher = subprocess.Popen(
                [*_LAUNCHER, str(writing_end), " ".join(map(str, cores)), *command],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=[writing_end],
            )
        except OSError as error:
            raise self._cannot_start(error.strerror) from None
        os.close(writing_end)
        self._findings = _Tail(os.fdopen(reading_end, "rb"))
        self.output, self.complaints = _Tail(self._launcher.stdout), _Tail(self._launcher.stderr)

    def watch(self, timeout: float, memory_limit: int) -> str | None:
        """Waits until no process of the program is left. Returns the limit that ended it, if any."""
        waiter = threading.Thread(target=self._launcher.wait, daemon=True)
        waiter.start()
        limit, pause = None, _FIRST_POLL_SECONDS
        while waiter.is_alive() and not limit:
            self._look_at_memory()
            if self._peak > memory_limit:
                limit = "memory"
            elif time.perf_counter() - self._started > timeout:
                limit = "timeout"
            else:
                waiter.join(pause := min(2 * pause, _POLL_SECONDS))
        self._seconds = time.perf_counter() - self._started
        kill_descendants(os.getpid())
        waiter.join()
        with suppress(ChildProcessError):
            while True:
                os.wait()
        self._take_findings()
        return limit

    def measures(self) -> dict[str, float]:
        return {
            "count_seconds": self._seconds,
            "wall_seconds": self._seconds,
            "cpu_seconds": self._cpu_seconds,
            "peak_bytes": self._peak,
            "extra_bytes": self._peak,
        }

    def _take_findings(self) -> None:
        """The launcher has none if it was ended with the program."""
        line = self._findings.text().decode().partition("\n")[0]
        if line.startswith("!"):
            raise self._cannot_start(line[1:])
        if line:
            status, self._seconds, self._cpu_seconds, peak = map(float, line.split())
            self.exit_status, self._peak = int(status), max(self._peak, int(peak))
        else:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            self._cpu_seconds = usage.ru_utime + usage.ru_stime
            self.exit_status = self._launcher.returncode

    def _cannot_start(self, reason: str | None) -> SbcError:
        return SbcError(f"Cannot start {self._name}: {reason}. Check the command.")

    def _look_at_memory(self) -> None:
        processes = [p for p in psutil.Process().children(True) if p.pid != self._launcher.pid]
        resident = 0
        for process in processes:
            with suppress(psutil.Error):
                own = process.memory_info().rss
                resident += own
                self._peak = max(self._peak, own, status_bytes(process.pid, "VmHWM") or 0)
        if resident > self._peak and (started := time.perf_counter()) >= self._next_weighing:
            # A process that ends meanwhile hands its share to others, so one weighing can be high.
            self._peak = max(self._peak, min(_weigh(processes), _weigh(processes)))
            self._next_weighing = started + _REST_AFTER_WEIGHING * (time.perf_counter() - started)


def _weigh(processes: list[psutil.Process]) -> int:
    """Their proportional set sizes, in which a page that n processes share counts 1/n in each."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            is_linux = sys.platform == "linux"
            total += process.memory_full_info().pss if is_linux else process.memory_info().rss
    return total
