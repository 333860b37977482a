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
from sbc.common.resources import peak_bytes, status_bytes
from sbc.errors import SbcError, quoted
from sbc.graph.signed_graph import SignedGraph, adjacency_of
from sbc.table.signs.words import number_in

_SET_CHILD_SUBREAPER = 36
_FIRST_POLL_SECONDS, _POLL_SECONDS = 0.001, 0.02
_TAIL_BYTES = 1 << 16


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
    running = _Running(command, request["program"]["folder"])
    limit = running.watch(request["timeout"], request["memory_limit"])
    tell(**running.measures())
    if limit:
        tell(status=limit)
    elif running.process.returncode:
        raise SbcError(crash_message(running.process.returncode, running.complaints.text()))
    else:
        tell(**_result_in(running.output.text()), status="ok", done=1.0)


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
    def __init__(self, command: list[str], folder: str) -> None:
        self._own_peak, self._peak = peak_bytes(), 0
        self._started = self._ended = time.perf_counter()
        try:
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        except OSError as error:
            raise SbcError(
                f"Cannot start {command[0]}: {error.strerror}. Check the command."
            ) from None
        self.output, self.complaints = _Tail(self.process.stdout), _Tail(self.process.stderr)

    def watch(self, timeout: float, memory_limit: int) -> str | None:
        """Waits until no process of the program is left. Returns the limit that ended it, if any."""
        waiter = threading.Thread(target=self._wait, daemon=True)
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
        kill_descendants(os.getpid())
        waiter.join()
        with suppress(ChildProcessError):
            while True:
                os.wait()
        return limit

    def measures(self) -> dict[str, float]:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        # A new process starts with its parent's peak, so the system's figure counts only above ours.
        largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        peak = max(self._peak, largest if largest > 1.1 * self._own_peak else 0)
        seconds = self._ended - self._started
        return {
            "count_seconds": seconds,
            "wall_seconds": seconds,
            "cpu_seconds": usage.ru_utime + usage.ru_stime,
            "peak_bytes": peak,
            "extra_bytes": peak,
        }

    def _wait(self) -> None:
        self.process.wait()
        self._ended = time.perf_counter()

    def _look_at_memory(self) -> None:
        together = 0
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                together += process.memory_info().rss
                self._peak = max(self._peak, together, status_bytes(process.pid, "VmHWM") or 0)
