"""Spreads whole runs over a Dask cluster. Each is still one measured process, on its worker."""

from collections.abc import Generator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from sbc.bench.child import open_subject
from sbc.bench.local import Tick, request_of
from sbc.bench.measure import Cancelled, default_memory_limit, measure
from sbc.bench.records import Record
from sbc.bench.runs import Run
from sbc.counting import remote
from sbc.counting.watch import Watch
from sbc.datasets import graphfile
from sbc.errors import SbcError


def run_on_cluster(runs: list[Run], client: Any, scratch: Path) -> Generator[Tick, None, None]:
    with ExitStack() as stack:
        parcels: dict[str, str] = {}
        for subject in {run.subject.name: run.subject for run in runs}.values():
            graphfile.write_graph(open_subject(subject.source), {}, scratch / "parcel.sbcg")
            packed = (scratch / "parcel.sbcg").read_bytes()
            parcel = remote.Parcel(len(packed), _store, packed)
            parcels[subject.name] = stack.enter_context(remote.delivered(client, parcel, Watch()))
        with remote.cluster_errors():
            waiting = {
                client.submit(
                    _make, parcels[run.subject.name], request_of(run), pure=False, priority=-place
                ): run
                for place, run in enumerate(runs)
            }
        while waiting:
            with remote.cluster_errors():
                ended = [
                    (waiting.pop(future), _record_of(future))
                    for future in remote.finished(client, waiting, 0.25)
                ]
            yield ended, []


def _record_of(future: Any) -> Record:
    try:
        record: Record = future.result()
    except remote.distributed.KilledWorker:
        return {"status": "error", "message": "Several workers died during this run."}
    return record


def _store(stop: bytearray, graph: bytes) -> Any:
    """The file lasts as long as the parcel that holds it."""
    import tempfile

    folder = remote.distributed.get_worker().local_directory
    file = tempfile.NamedTemporaryFile(dir=folder, suffix=".sbcg")  # noqa: SIM115
    try:
        file.write(graph)
        file.flush()
    except OSError as error:
        raise SbcError(f"A worker cannot store the graph: {error.strerror}. Make room.") from None
    return file


def _make(name: str, request: dict[str, Any]) -> Record:
    parcel = remote.parcel_named(name)
    jobs = remote.threads_on_this_host()
    limit = {"memory_limit": request["memory_limit"] or default_memory_limit(jobs)}
    request = request | limit | {"source": {"snapshot": parcel.open().name}}
    try:
        return measure(request, parcel.stop) | limit | {"jobs": jobs}
    except Cancelled:
        raise remote.distributed.Reschedule from None
