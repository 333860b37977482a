"""What a checkpoint and a cluster cost on a long count, and how far that count would spread."""

import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

from distributed import Client, LocalCluster

import sbc
import workloads
from harness import heading, main, row, timed
from sbc.counting.checkpoint import Checkpoint
from sbc.counting.plan import PieceCounter, Plan
from speed import speed_up

NAME, P, Q = "house", 6, 6


@contextmanager
def times_of(kind, method):
    """The seconds of each call of a method."""
    seconds, original = [], getattr(kind, method)

    def measured(*arguments):
        seconds.append(timed(partial(original, *arguments))[0])

    with mock.patch.object(kind, method, measured):
        yield seconds


def long_count():
    count = partial(sbc.count, workloads.graph(NAME), P, Q, threads=2)
    with (
        tempfile.TemporaryDirectory() as folder,
        times_of(Checkpoint, "save") as saves,
        times_of(Plan, "__init__") as preparation,
        times_of(PieceCounter, "count") as pieces,
    ):
        local, expected = timed(partial(count, checkpoint=Path(folder, "checkpoint")))
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **addresses) as cluster,
        Client(cluster) as client,
    ):
        seconds, found = timed(partial(count, client=client))
    assert found == expected

    heading(f"{NAME} at ({P},{Q})", "Way", "Seconds", "Against two threads")
    row("two threads, with a checkpoint", local, 1.0)
    row(f"of that, its {len(saves)} saves", sum(saves), sum(saves) / local)
    row("two Dask workers of one thread", seconds, seconds / local)
    columns = ("All pieces, s", "Longest, s", "Plan, s", "Implied on 100 cores", "on 1,000")
    heading("From the times of its pieces", "Pieces", *columns)
    implied = (speed_up(workloads.graph(NAME), P, Q, pieces, cores) for cores in (100, 1000))
    row(len(pieces), sum(pieces), max(pieces), preparation[0], *implied)


if __name__ == "__main__":
    main(__doc__, long_count)
