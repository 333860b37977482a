"""What this process may use of the machine, and what it has used."""

import os
import sys
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
_MEMBERSHIPS = Path("/proc/self/cgroup")


def usable_cores() -> list[int]:
    """The numbers of the cores that this process may run on, cut down to its CPU quota."""
    if hasattr(os, "sched_getaffinity"):
        cores = sorted(os.sched_getaffinity(0))
    else:
        cores = list(range(os.cpu_count() or 1))
    quotas = [_numbers(folder / "cpu.max") for folder in _control_groups()]
    quotas += [
        _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        for folder in _control_groups("cpu")
    ]
    limits = [-(-quota[0] // quota[1]) for quota in quotas if len(quota) == 2]
    return cores[: max(1, min(limits, default=len(cores)))]


def physical_first(cores: list[int]) -> list[int]:
    """Two hardware threads of one core slow each other, so second threads are put last."""
    families = list(map(core_family, cores))
    places = {core: families[:at].count(families[at]) for at, core in enumerate(cores)}
    return sorted(cores, key=places.__getitem__)


def core_family(core: int) -> str:
    """A text that the hardware threads of one physical core share."""
    siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
    return _text(siblings) or str(core)


def usable_memory() -> int:
    """The bytes of physical memory, or the container's limit where that is lower."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in _control_groups("memory"):
        limits += _numbers(folder / "memory.limit_in_bytes")
    for folder in _control_groups():
        limits += _numbers(folder / "memory.max")
    return min(limits)


def peak_bytes() -> int:
    """The most resident memory that this process has held."""
    # On Linux ru_maxrss starts at the parent's figure, so it comes second.
    if peak := status_bytes("self", "VmHWM"):
        return peak
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def status_bytes(process: int | str, field: str) -> int | None:
    """A memory figure from a Linux process's status, or None where there is none."""
    for line in _text(Path(f"/proc/{process}/status")).splitlines():
        if line.startswith(field + ":"):
            return int(line.split()[1]) * 1024
    return None


def _control_groups(controller: str = "") -> list[Path]:
    """This process's group and those above it: the limits of all of them bind.

    Version 1 has a tree for each controller, and version 2 one tree with no name.
    """
    rows = (line.split(":", 2) for line in _text(_MEMBERSHIPS).splitlines())
    own = Path(next((row[2][1:] for row in rows if controller in row[1].split(",")), ""))
    return [_CGROUP / controller / group for group in (own, *own.parents)]


def _numbers(path: Path) -> list[int]:
    return [int(word) for word in _text(path).split() if word.isdigit()]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
