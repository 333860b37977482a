"""Starts the process of one run, measures it, and stops it at its limits of time and memory."""

import json
import os
import platform
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timezone
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from sbc.bench.records import Record
from sbc.common.resources import status_bytes, usable_cores, usable_memory

MEMORY_SHARE = 0.8
COUNTING = "from sbc.bench.run_process import run_count, serve; serve(run_count)"
PROJECTING = "from sbc.bench.run_process import run_projection, serve; serve(run_projection)"
RACING = (
    "from sbc.bench.program_process import run_program; "
    "from sbc.bench.run_process import serve; serve(run_program)"
)

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 3  # for a run to notice its own time limit
_READ_SECONDS = 1800


class Cancelled(Exception):
    pass


def default_memory_limit(jobs: int) -> int:
    return int(MEMORY_SHARE * usable_memory() / jobs)


def measure(
    request: dict[str, Any],
    stop: bytearray,
    progress: Callable[[float], None] = lambda done: None,
    program: str = COUNTING,
) -> Record:
    """The status and the measurements of one run. The time limit is on the count, not the read."""
    record: Record = {"started": datetime.now(timezone.utc).isoformat(timespec="seconds")}
    # The child must find this very package, whatever lies in the working folder.
    home = str(Path(__file__).parents[2])
    command = [sys.executable, "-c", f"import sys; sys.path[0] = {home!r}; {program}"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONINTMAXSTRDIGITS": "0"}
    with (
        tempfile.TemporaryDirectory(prefix="sbc-") as scratch,
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env=environment,
            bufsize=0,
            start_new_session=True,  # so that Ctrl-C is not recorded as a crash
        ) as child,
    ):
        try:
            assert child.stdin
            with suppress(BrokenPipeError):
                child.stdin.write(json.dumps(request | {"scratch": scratch}).encode() + b"\n")
            record |= _Watcher(child, request, stop, progress).watch()
        finally:
            kill_descendants(child.pid)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
        if "status" not in record:
            complaints.seek(0)
            record |= {"status": "error", "message": crash_message(child.wait(), complaints.read())}
    return record | {"machine": describe_machine()}


class _Watcher:
    def __init__(
        self,
        child: subprocess.Popen[bytes],
        request: dict[str, Any],
        stop: bytearray,
        progress: Callable[[float], None],
    ) -> None:
        assert child.stdout
        self._process, self._pipe = psutil.Process(child.pid), child.stdout.fileno()
        self._selector = selectors.PollSelector()
        self._selector.register(self._pipe, selectors.EVENT_READ)
        self._timeout, self._memory_limit = request["timeout"], request["memory_limit"]
        self._is_measured_inside = bool(request.get("program"))
        self._stop, self._progress = stop, progress
        self._facts: Record = {"done": 0.0}
        self._unfinished_line = b""
        self._peak = self._counting_peak = 0
        self._counting_since: float | None = None

    def watch(self) -> Record:
        facts = self._facts
        deadline = time.monotonic() + self._timeout + _READ_SECONDS
        while "status" not in facts and self._listen():
            if self._stop[0]:
                raise Cancelled
            if self._counting_since is not None:
                deadline = self._counting_since + self._timeout + _GRACE_SECONDS
            if not self._is_measured_inside:
                self._look_at_memory()
            self._progress(facts["done"])
            if self._peak > self._memory_limit:
                facts.setdefault("status", "memory")
            if time.monotonic() > deadline:
                facts.setdefault("status", "timeout")
        self._counting_peak = facts.pop("counting_peak_bytes", self._counting_peak)
        facts["peak_bytes"] = max(self._peak, self._counting_peak, facts.get("peak_bytes", 0))
        if self._counting_since is not None:
            facts.setdefault("count_seconds", time.monotonic() - self._counting_since)
            facts["extra_bytes"] = max(0, self._counting_peak - facts.pop("loaded_bytes"))
        return facts

    def _listen(self) -> bool:
        """Take in what the child has said. Returns False once it has ended."""
        if not self._selector.select(_POLL_SECONDS):
            return True
        heard = os.read(self._pipe, 1 << 16)
        *lines, self._unfinished_line = (self._unfinished_line + heard).split(b"\n")
        for line in lines:
            if line.startswith(b"{"):
                self._facts |= json.loads(line)
        if self._counting_since is None and "loaded_bytes" in self._facts:
            self._counting_since = time.monotonic()
        return bool(heard)

    def _look_at_memory(self) -> None:
        """The child reports its own peak, but a killed one cannot."""
        with suppress(psutil.Error):
            held = status_bytes(self._process.pid, "VmHWM") or self._process.memory_info().rss
            self._peak = max(self._peak, held)
            if self._counting_since is not None:
                self._counting_peak = max(self._counting_peak, held)


def kill_descendants(pid: int) -> None:
    """Again and again, since one may start another meanwhile."""
    with suppress(psutil.Error):
        while alive := [each for each in psutil.Process(pid).children(True) if _is_alive(each)]:
            for process in alive:
                with suppress(psutil.NoSuchProcess):
                    process.kill()


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def crash_message(status: int, complaints: bytes) -> str:
    cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    last_words = complaints.decode(errors="replace").strip().rpartition("\n")[2]
    return f"The run ended with no result ({cause}). {last_words[:200]}".strip()


@cache
def describe_machine() -> dict[str, Any]:
    cpu = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        cpu = next(line for line in lines if line.startswith("model name")).partition(": ")[2]
    return {
        "cpu": cpu,
        "cores": len(usable_cores()),
        "memory_bytes": usable_memory(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
    }
