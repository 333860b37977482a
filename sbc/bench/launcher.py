"""Starts a user's program on given cores, waits for it, and says what the system measured.

    python -S -I launcher.py PIPE CORES COMMAND...

The system's peak memory of a process starts at that of its parent. So the parent is this script,
which imports next to nothing, and a program that ends between two samples still has a figure.
"""

import os
import signal
import sys
import time


def launch(pipe: int, cores: list[int], command: list[str]) -> None:
    os.set_inheritable(pipe, False)
    started = time.perf_counter()
    if not (child := os.fork()):
        try:
            for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these
                signal.signal(number, signal.SIG_DFL)
            if cores:
                os.sched_setaffinity(0, cores)
            os.execvp(command[0], command)
        except OSError as error:
            os.write(pipe, f"!{error.strerror}\n".encode())
        os._exit(127)
    _, status, usage = os.wait4(child, 0)
    seconds, cpu_seconds = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    os.write(pipe, f"{os.waitstatus_to_exitcode(status)} {seconds} {cpu_seconds} {peak}\n".encode())


if __name__ == "__main__":
    launch(int(sys.argv[1]), list(map(int, sys.argv[2].split())), sys.argv[3:])
