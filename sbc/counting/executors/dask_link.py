"""What sbc needs of Dask: a connection, a copy of the graph on every worker, and results."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from sbc.common.build import build_id
from sbc.common.run_control import RunControl
from sbc.common.units import show_bytes
from sbc.errors import InputError, SbcError, quoted
from sbc.version import VERSION

try:
    import distributed as distributed
    from distributed.comm.addressing import get_address_host
except ImportError:
    raise InputError(
        'A cluster needs Dask. Run pip install ".[cluster]" in the clone of sbc.'
    ) from None

_CONNECT_SECONDS = 5
_USABLE_MEMORY = 0.8  # of its limit, where Dask pauses a worker
_GONE = "The scheduler has gone away, or dropped the work. Start it again, and repeat the command."


@contextmanager
def connect(address: str, say: Callable[[str], None]) -> Iterator[Any]:
    """For the command line, which reports Dask's errors itself and so silences its log."""
    logging.disable(logging.CRITICAL)
    try:
        # Dask's own timeout does not cover a peer that accepts the connection and says nothing.
        client = RunControl(1, _CONNECT_SECONDS + 1).call(
            lambda: distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
    except Exception as error:  # a bad address fails in many ways
        reason = "" if isinstance(error, OSError) else f" ({quoted(error, 80)})"
        raise SbcError(
            f"No Dask scheduler answers at {quoted(address, 80)}{reason}. "
            "Start one with dask scheduler, or check the address."
        ) from None
    try:
        if not total_threads(client):
            say("The cluster has no workers yet. The work starts when one joins.")
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=0.5)


class GraphPlugin(distributed.WorkerPlugin):
    """Brings a graph to every worker, even one that joins late. Each worker unpacks it once."""

    def __init__(self, size: int, unpack: Callable[..., Any], *contents: Any) -> None:
        self.name, self.size = f"sbc-{uuid.uuid4().hex}", size
        self._version, self._unpack, self._contents = _own_version(), unpack, contents

    def setup(self, worker: Any) -> None:
        # Unpacking is slow and may fail, so it waits for a task and leaves the event loop alone.
        self.stop = bytearray(1)
        self._lock = threading.Lock()
        self._unpacked = None

    def teardown(self, worker: Any) -> None:
        self.stop[0] = 1

    def open(self) -> Any:
        if self._version != _own_version():
            raise SbcError(
                f"A worker runs sbc {_own_version()}, and this machine {self._version}. "
                "Install the same version everywhere, from the same sources."
            )
        with self._lock:
            if self._unpacked is None:
                self._unpacked = self._unpack(self.stop, *self._contents)
        return self._unpacked


def _own_version() -> str:
    return f"{VERSION} (build {build_id()})"


def plugin_named(name: str) -> GraphPlugin:
    """Inside a task: the plugin that this worker got."""
    plugin = distributed.get_worker().plugins.get(name)
    if not isinstance(plugin, GraphPlugin):
        raise SbcError("A worker did not get the graph. Check that it has sbc installed.")
    return plugin


@contextmanager
def delivered(client: Any, plugin: GraphPlugin, control: RunControl) -> Iterator[str]:
    """Keep a plugin on the workers. Taking it back stops the tasks that use it."""
    if not isinstance(client, distributed.Client):
        raise InputError(f"client must be a dask.distributed.Client, not {type(client).__name__}.")

    def deliver() -> None:
        _register(client, plugin)
        if control.stopped:  # the caller gave up meanwhile, and asked for it back too early
            _take_back(client, plugin)

    try:
        control.call(deliver)
        yield plugin.name
    finally:
        _take_back(client, plugin)


def _take_back(client: Any, plugin: GraphPlugin) -> None:
    with suppress(Exception):
        unregister = client.scheduler.unregister_worker_plugin
        client.sync(unregister, name=plugin.name, callback_timeout=0.5)


def _register(client: Any, plugin: GraphPlugin) -> None:
    with cluster_errors():
        _check_room(client, plugin)
        # A worker that has just died fails the delivery, until the scheduler strikes it off.
        for _ in range(2):
            with suppress(OSError):
                client.register_plugin(plugin, name=plugin.name)
                return
        client.register_plugin(plugin, name=plugin.name)


def _check_room(client: Any, plugin: GraphPlugin) -> None:
    """Dask would restart a worker that the plugin overfills, and send it again, without end."""
    for used, limit in client.run(_memory_of, on_error="ignore").values():
        # On arrival it is held twice: as it was sent, and unpickled.
        if limit and used + 2 * plugin.size > _USABLE_MEMORY * limit:
            raise SbcError(
                f"A worker's limit of {show_bytes(limit)} leaves no room for a graph of "
                f"{show_bytes(plugin.size)}. Start the workers with a higher --memory-limit, or 0."
            )


def _memory_of(dask_worker: Any) -> tuple[int, int | None]:
    return dask_worker.monitor.get_process_memory(), dask_worker.memory_manager.memory_limit


@contextmanager
def cluster_errors() -> Iterator[None]:
    try:
        yield
    except (SbcError, MemoryError):
        raise
    except CancelledError:
        raise SbcError(_GONE) from None
    except distributed.KilledWorker:
        raise SbcError(
            "Several workers died on one task, perhaps for lack of memory. Give them more."
        ) from None
    except Exception as error:
        raise SbcError(
            f"The cluster failed: {type(error).__name__} {quoted(error, 100)}. Check that the "
            "scheduler is up, and that it and the workers have sbc installed."
        ) from None


def finished(client: Any, futures: Collection[Any], seconds: float) -> set[Any]:
    """The futures that are done, after waiting a moment for the first."""
    if client.status != "running":
        raise SbcError(_GONE)
    for _ in range(10):
        if done := {future for future in futures if future.done()}:
            return done
        time.sleep(seconds / 10)
    return set()


def total_threads(client: Any) -> int:
    return sum(client.nthreads().values())


def threads_on_this_host() -> int:
    """Inside a task: the threads of all the workers that share its machine."""
    worker = distributed.get_worker()
    threads = distributed.get_client().nthreads() | {worker.address: worker.state.nthreads}
    host = get_address_host(worker.address)
    return sum(count for address, count in threads.items() if get_address_host(address) == host)
