"""Makes one run, or first probes it: tries it for a few seconds, and projects the rest."""

from collections.abc import Callable
from typing import Any

from sbc.bench.monitor import COUNTING, PROJECTING, RACING, measure
from sbc.bench.records import Record

_PROJECTION_SECONDS = 120


def make_run(
    request: dict[str, Any], stop: bytearray, progress: Callable[[float], None] = lambda done: None
) -> Record:
    """A probe that ends in time is the run. One that does not has the status "projected"."""
    probe_seconds, program = request["probe_seconds"], RACING if request["program"] else COUNTING
    record = measure(
        request | {"timeout": probe_seconds or request["timeout"]}, stop, progress, program
    )
    if not probe_seconds or record["status"] != "timeout":
        return record
    found: Record = {}
    if request["algorithm"] == "fast" and record["done"] >= 0.01:  # its pieces are about equal
        seconds = record["count_seconds"] / record["done"]
        found = {"projected_seconds": seconds, "cautious_seconds": seconds / 3}
    elif not request["program"]:
        found = measure(request | {"timeout": _PROJECTION_SECONDS}, stop, program=PROJECTING)
    figures = {
        key: found.get(key) and max(found[key], probe_seconds)
        for key in ("projected_seconds", "cautious_seconds")
    }
    return record | figures | {"status": "projected"}
