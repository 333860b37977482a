"""A real scheduler and real workers, each a process of its own, all on loopback."""

import json
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client

import brute
import sbc
from commands import TIME_IS_UP, WITH_A_CLOCK, json_lines, started, wait_until
from sbc.common.run_control import RunControl
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.executors import dask_link

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, stack):
        self.stack = stack
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")
        wait_until(
            lambda: (
                Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
            )
        )
        self.address = json.loads(Path("scheduler.json").read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def start(self, *arguments):
        options = {"program": [sys.executable, "-m", "dask"], "stderr": subprocess.DEVNULL}
        return self.stack.enter_context(started(*arguments, *LOOPBACK, **options))

    def add_worker(self, *flags):
        before = set(self.client.nthreads())
        Path("elsewhere").mkdir(exist_ok=True)
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", "elsewhere"]
        worker = self.start("worker", self.address, *options, *flags)
        wait_until(lambda: set(self.client.nthreads()) - before)
        return worker

    def tasks_done(self):
        return sum(self.client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    def parcels(self):
        names = self.client.run(lambda dask_worker: list(dask_worker.plugins))
        return [name for own in names.values() for name in own if name.startswith("sbc")]


@pytest.fixture
def cluster():
    with ExitStack() as stack:
        yield Cluster(stack)


def test_workers_may_die_and_join(cluster, tmp_path, run):
    graph = brute.write(brute.random_edges(1, 105, 110, 0.75, 0.95), tmp_path / "slow.tsv")
    arguments = ["count", graph, "-p", 6, "-q", 6, "--checkpoint", "saved", "--quiet"]
    first = cluster.add_worker()
    with started(*arguments, "--scheduler", cluster.address) as count:
        wait_until(lambda: cluster.tasks_done() > 10)
        first.kill()
        wait_until(lambda: not cluster.client.nthreads())
        assert count.poll() is None
        cluster.add_worker()
        output, errors = count.communicate()
    assert (count.returncode, errors) == (0, "")
    assert int(output) == sbc.count(sbc.read(graph), 6, 6)
    assert run(*arguments).stdout == output
    assert cluster.parcels() == []


def test_from_python_and_in_a_benchmark(cluster, small, endless, run, monkeypatch):
    edges, path = small
    cluster.add_worker()
    expected = {(p, 3): brute.count(edges, p, 3) for p in (2, 3)}
    for algorithm in ALGORITHMS:
        found = sbc.count_grid(
            sbc.read(path), [2, 3], 3, algorithm=algorithm, client=cluster.client
        )
        assert found == expected

    with pytest.raises(sbc.OutOfTime):
        sbc.count(sbc.read(endless), 12, 12, client=cluster.client, timeout=3)
    # The worker's only thread must be free again.
    arguments = ["bench", "-", "--scheduler", cluster.address, "--repeat", 1, "--json"]
    done = run(*arguments, input=path.read_text())
    assert [record["count"] for record in json_lines(done.stdout)] == [str(expected[3, 3])] * 4

    register, delivered, has_given_up = dask_link._register, [], threading.Event()

    def deliver_after_the_caller_gave_up(*given):
        patch.setattr(RunControl, "seconds_left", 0)
        has_given_up.wait()
        register(*given)
        delivered.append(True)

    with monkeypatch.context() as patch:
        patch.setattr(dask_link, "_register", deliver_after_the_caller_gave_up)
        with pytest.raises(sbc.OutOfTime):
            sbc.count(sbc.read(path), client=cluster.client)
        has_given_up.set()
        wait_until(lambda: delivered and not cluster.parcels())

    for name, other in (("VERSION", "0.1"), ("build_id", lambda: "other")):
        with monkeypatch.context() as patch:
            patch.setattr(dask_link, name, other)
            with pytest.raises(sbc.SbcError, match="same version"):
                sbc.count(sbc.read(path), client=cluster.client)


def test_workers_on_one_machine_share_it_and_need_room(cluster, small, run):
    cluster.add_worker()
    cluster.add_worker()
    arguments = [small[1], "--algorithm", "fast", "--scheduler", cluster.address]
    assert json.loads(run("bench", *arguments, "--json").stdout)["jobs"] == 2
    cluster.add_worker("--memory-limit", "20MB")
    for command in (["count"], ["bench", "--out", "other"]):
        assert "--memory-limit" in run(*command, *arguments, status=1).stderr


def test_a_scheduler_that_dies(cluster, endless):
    cluster.add_worker()
    with started("count", endless, "-p", 7, "-q", 7, "--scheduler", cluster.address) as count:
        wait_until(cluster.tasks_done)
        cluster.client.close()
        cluster.scheduler.kill()
        output, errors = count.communicate(timeout=90)
    assert (count.returncode, output, errors.count("error: ")) == (1, "", 1), errors


def test_the_time_limit_holds_when_the_scheduler_freezes(cluster, endless):
    cluster.add_worker()
    arguments = ["count", endless, "-p", 7, "-q", 7, "--timeout", "1h"]
    with started(*arguments, "--scheduler", cluster.address, program=WITH_A_CLOCK) as count:
        wait_until(cluster.tasks_done)
        cluster.client.close()
        cluster.scheduler.send_signal(signal.SIGSTOP)
        count.send_signal(TIME_IS_UP)
        assert count.wait(200) == 124


def test_a_scheduler_that_does_not_answer(small, run):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        done = run("count", small[1], "--scheduler", address, status=1)
    assert "error: No Dask scheduler answers" in done.stderr


def test_without_the_extra(small):
    program = "import sys; sys.modules['distributed'] = None; from sbc.cli import main; main()"
    with started(
        "count", small[1], "--scheduler", "x", program=[sys.executable, "-c", program]
    ) as count:
        assert ".[cluster]" in count.communicate()[1]
    assert count.returncode == 2
