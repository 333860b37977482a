"""What a checkpoint and a cluster cost on a long count, and how far that count would spread."""

import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

from distributed import Client, LocalCluster

import sbc
import workloads
from harness import heading, main, row, timed
from sbc.counting.checkpoint import Checkpoint
from speed import piece_times, speed_up

NAME, P, Q = "house", 6, 12


def checkpoint_and_cluster():
    count = partial(sbc.count, workloads.graph(NAME), P, Q, threads=2)
    heading(f"{NAME} at ({P},{Q})", "Way", "Seconds", "Against two threads")
    saves, save = [], Checkpoint.save

    def timed_save(self):
        saves.append(timed(partial(save, self))[0])

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(Checkpoint, "save", timed_save):
        local, expected = timed(partial(count, checkpoint=Path(folder, "checkpoint")))
    row("two threads, with a checkpoint", local, 1.0)
    row(f"of that, its {len(saves)} saves", sum(saves), sum(saves) / local)
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **addresses) as cluster,
        Client(cluster) as client,
    ):
        seconds, found = timed(partial(count, client=client))
    assert found == expected
    row("two Dask workers of one thread", seconds, seconds / local)


def spread():
    columns = (
        "One thread, s",
        "Serial, s",
        "Pieces",
        "Longest, s",
        "Implied on 100 cores",
        "on 1,000",
    )
    heading("From the times of the pieces", "Count", *columns)
    serial, times = piece_times(workloads.graph(NAME), P, Q)
    implied = (speed_up(serial, times, cores) for cores in (100, 1000))
    row(f"{NAME} at ({P},{Q})", serial + sum(times), serial, len(times), max(times), *implied)


if __name__ == "__main__":
    main(__doc__, checkpoint_and_cluster, spread)
