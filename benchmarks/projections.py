"""How near the projections of `sbc bench` come, on runs of 10 to 100 times the probe."""

from functools import partial

import sbc
import workloads
from harness import heading, main, row, timed
from sbc.bench.projection import Projector
from sbc.bench.schedule import PROBE_SECONDS

RUNS = {
    "sbclist": [("senate", 3, 4), ("polis-taiwan", 3, 3)],
    "bbwc": [("house", 4, 3), ("jester-5k", 3, 4)],
    "bbvp": [
        ("senate", 9, 5),
        ("house", 4, 4),
        ("astro", 6, 6),
        ("polis-taiwan", 5, 5),
        ("jester-5k", 4, 4),
    ],
    "sbclist-printed": [("senate", 2, 3), ("astro", 3, 3)],
    "bbwc-printed": [("house", 3, 3), ("astro", 3, 3)],
    "bbvp-printed": [("house", 3, 3), ("senate", 5, 3)],
}


def projections():
    columns = ("Algorithm", "p,q", "Measured, s", "Projected / measured", "Cautious / measured")
    heading(f"Projections after a probe of {PROBE_SECONDS:g} s", "Graph", *columns)
    for algorithm, runs in RUNS.items():
        for name, p, q in runs:
            graph = workloads.graph(name)
            projected = Projector(graph, algorithm, p, q, 1).project(PROBE_SECONDS / 2)
            seconds, _ = timed(partial(sbc.count, graph, p, q, algorithm=algorithm, threads=1))
            row(name, algorithm, f"{p},{q}", seconds, *(figure / seconds for figure in projected))


if __name__ == "__main__":
    main(__doc__, projections)
