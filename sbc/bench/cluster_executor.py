"""Spreads whole runs over a Dask cluster. Each is still one measured process, on its worker."""

from collections.abc import Generator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from sbc.bench.monitor import Cancelled, default_memory_limit
from sbc.bench.probe import make_run
from sbc.bench.process_executor import Tick, request_of
from sbc.bench.records import Record
from sbc.bench.run_process import open_bench_graph
from sbc.bench.runs import Run
from sbc.common.run_control import RunControl
from sbc.counting.executors import dask_link
from sbc.datasets import graph_file
from sbc.errors import SbcError


def run_on_cluster(runs: list[Run], client: Any, scratch: Path) -> Generator[Tick, None, None]:
    with ExitStack() as stack:
        plugins: dict[str, str] = {}
        for graph in {run.graph.name: run.graph for run in runs}.values():
            graph_file.write_graph(open_bench_graph(graph.source), {}, scratch / "plugin.sbcg")
            packed = (scratch / "plugin.sbcg").read_bytes()
            plugin = dask_link.GraphPlugin(len(packed), _store, packed)
            plugins[graph.name] = stack.enter_context(
                dask_link.delivered(client, plugin, RunControl())
            )
        with dask_link.cluster_errors():
            waiting = {
                client.submit(
                    _make, plugins[run.graph.name], request_of(run), pure=False, priority=-place
                ): run
                for place, run in enumerate(runs)
            }
        while waiting:
            with dask_link.cluster_errors():
                ended = [
                    (waiting.pop(future), _record_of(future))
                    for future in dask_link.finished(client, waiting, 0.25)
                ]
            yield ended, []


def _record_of(future: Any) -> Record:
    try:
        record: Record = future.result()
    except dask_link.distributed.KilledWorker:
        return {"status": "error", "message": "Several workers died during this run."}
    return record


def _store(stop: bytearray, graph: bytes) -> Any:
    """The file lasts as long as the plugin that holds it."""
    import tempfile

    folder = dask_link.distributed.get_worker().local_directory
    file = tempfile.NamedTemporaryFile(dir=folder, suffix=".sbcg")  # noqa: SIM115
    try:
        file.write(graph)
        file.flush()
    except OSError as error:
        raise SbcError(f"A worker cannot store the graph: {error.strerror}. Make room.") from None
    return file


def _make(name: str, request: dict[str, Any]) -> Record:
    plugin = dask_link.plugin_named(name)
    jobs = dask_link.threads_on_this_host()
    limit = {"memory_limit": request["memory_limit"] or default_memory_limit(jobs)}
    request = request | limit | {"source": {"snapshot": plugin.open().name}}
    try:
        return make_run(request, plugin.stop) | limit | {"jobs": jobs}
    except Cancelled:
        raise dask_link.distributed.Reschedule from None
