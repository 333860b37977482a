"""Awkward graphs and sizes: fast against BBVP, and its choice of side against the other one."""

from functools import partial
from unittest import mock

import numpy as np
import pandas as pd

import sbc
import workloads
from harness import best_time, heading, main, row, timed
from sbc.counting import forecast, grid_passes
from sbc.counting.algorithms import ALGORITHMS, Fast
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import opposite, prune
from sbc.graph.signed_graph import adjacency_of


def as_it_is(edges):
    return edges


def transposed(edges):
    return edges.rename(columns={"left": "right", "right": "left"})


def all_positive(edges):
    return edges.assign(sign=1)


def with_a_hub(edges):
    return pd.concat(
        [edges, pd.DataFrame({"left": "hub", "right": edges.right.unique(), "sign": 1})]
    )


def with_two_hubs(edges):
    return transposed(with_a_hub(transposed(with_a_hub(edges))))


def with_equal_rows(edges):
    some = edges[edges.left.isin(edges.left.unique()[:20])]
    return pd.concat([some.assign(left=some.left + f"-{copy}") for copy in range(15)])


CASES = [
    *(
        (name, transposed, 3, 3)
        for name in ("house", "astro", "bonanza", "standin-jester", "standin-kdd")
    ),
    *(
        (name, as_it_is, p, q)
        for name in ("senate", "astro", "bonanza")
        for p, q in ((2, 9), (9, 2), (3, 8), (8, 3))
    ),
    *((name, as_it_is, 2, 2) for name in ("house", "astro", "standin-jester", "standin-kdd")),
    *(
        (name, hubs, 3, 3)
        for name in ("astro", "standin-kdd")
        for hubs in (with_a_hub, with_two_hubs)
    ),
    ("house", all_positive, 3, 3),
    ("astro", all_positive, 4, 4),
    ("senate", with_equal_rows, 5, 5),
    ("standin-aol", as_it_is, 3, 3),
    ("standin-nips@0.2", as_it_is, 3, 3),
    ("standin-jester@10", as_it_is, 3, 3),
    ("standin-kdd@10", as_it_is, 3, 3),
]


def count_from(side, graph, p, q, timeout):
    """A whole count, but for the choice of side."""

    class Forced(Fast):
        def choose_passes(self, lists, core, ps, qs, stop):
            size, other = swap_if_right(side, p, q)
            expected = forecast.expect(core.anchored(side), size, other, stop)
            return [forecast.cut(core, side, [size], [other], expected, stop)]

    with mock.patch.dict(ALGORITHMS, fast=Forced()):
        return sbc.count(graph, p, q, threads=1, timeout=timeout)


def ratio_to(action, seconds, factor, expected):
    """How much longer another way takes. It is cut off once the point is made."""
    timeout = max(factor * seconds, 0.5)
    try:
        return (
            best_time(partial(action, timeout=timeout), 3 if seconds < 1 else 1, expected) / seconds
        )
    except sbc.OutOfTime:
        return f"> {np.floor(timeout / seconds):.0f}"


def cliffs():
    heading("Awkward cases", "Graph", "p,q", "fast, s", "BBVP / fast", "Other side / chosen side")
    for name, change, p, q in CASES:
        graph = workloads.graph(name)
        if change is not as_it_is:
            graph = sbc.SignedGraph.from_pandas(change(graph.to_pandas()), "left", "right", "sign")
        count = partial(sbc.count, graph, p, q, threads=1)
        seconds, expected = timed(count)
        seconds = min(seconds, best_time(count, 2)) if seconds < 1 else seconds
        side = grid_passes.choose_side(prune(adjacency_of(graph), p, q), p, q, bytearray(1))[0]
        bbvp = ratio_to(partial(count, algorithm="bbvp"), seconds, 3, expected)
        other = ratio_to(partial(count_from, opposite(side), graph, p, q), seconds, 2, expected)
        label = name if change is as_it_is else f"{name}, {change.__name__.replace('_', ' ')}"
        row(label, f"{p},{q}", seconds, bbvp, other)
        workloads.graph.cache_clear()


if __name__ == "__main__":
    main(__doc__, cliffs)
