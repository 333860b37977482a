"""Groups and camps on real graphs, against the best values that other programs have found."""

from functools import partial

import numpy as np
import pandas as pd

import sbc
import workloads
from harness import heading, main, row, timed

# A graph, p, q, the number of groups if it is known, and the edges of the largest known.
GROUPS = [
    ("review", 2, 2, 72, 6),
    ("drugs", 3, 3, 3211, 84),
    ("bonanza", 3, 3, 23355, 129),
    ("senate", 3, 3, 6104251, 805),
    ("senate", 10, 10, 1407028, 560),
    ("senate", 15, 15, 29641, 405),
    ("astro", 3, 3, 3239550, 216),
    ("astro", 8, 8, 2251, 90),
    ("polis-taiwan", 3, 3, None, 2145),
    ("asahi-survey", 3, 3, None, 12378),
    ("house", 3, 3, None, 1521),
    ("polis-bowling-green", 3, 3, None, 2025),
    ("nips-part", 3, 3, None, 1557),
    ("jester-5k", 3, 3, None, 14892),
    ("un-votes", 3, 3, None, 72002),
    ("senate-80-110", 3, 3, None, 39424),
]
FEWEST_ERRORS = {
    "senate": 4792,
    "house": 21583,
    "polis-taiwan": 7854,
    "polis-bowling-green": 28236,
    "asahi-survey": 61221,
    "jester-5k": 105834,
    "un-votes": 33209,
    "senate-80-110": 302259,
}


def largest():
    columns = ("Best known", "Edges", "Left x right", "Proven", "Seconds")
    heading("The largest group, on two threads", "Graph", "p,q", *columns)
    for name, p, q, _, known in (each for each in GROUPS if workloads.is_at_hand(each[0])):
        seconds, (group,) = timed(partial(sbc.groups, workloads.graph(name), p, q, threads=2))
        row(
            name,
            f"{p},{q}",
            known,
            group.edges,
            f"{group.left} x {group.right}",
            group.proven,
            seconds,
        )


def numbers():
    heading("The number of groups, on one thread", "Graph", "p,q", "Groups", "Right", "Seconds")
    for name, p, q, known, _ in (each for each in GROUPS if each[3]):
        seconds, number = timed(partial(sbc.count_groups, workloads.graph(name), p, q, threads=1))
        row(name, f"{p},{q}", number, number == known, seconds)


def planted():
    heading(
        "A block of 40 by 50 on random vertices, sought at (30,30)",
        "Graph",
        "Found",
        "Proven",
        "Seconds",
    )
    for name in filter(workloads.is_at_hand, ("bonanza", "ratings-6%")):
        random, edges = np.random.default_rng(1), workloads.graph(name).to_pandas()
        sides = [
            random.choice(edges[side].unique(), n, False)
            for side, n in (("left", 40), ("right", 50))
        ]
        block = pd.MultiIndex.from_product(sides, names=["left", "right"]).to_frame(index=False)
        block["sign"] = np.outer(random.choice([1, -1], 40), random.choice([1, -1], 50)).ravel()
        both = pd.concat([edges, block]).drop_duplicates(["left", "right"], keep="last")
        seconds, (group,) = timed(
            partial(sbc.groups, sbc.SignedGraph.from_pandas(both), 30, 30, threads=2)
        )
        row(name, {*sides[0]} <= {*group.left_a, *group.left_b}, group.proven, seconds)


def camps():
    columns = ("One camp", "Two camps", "Over the best known, %", "Shuffled", "Seconds")
    heading("Errors of the camps, on two threads", "Graph", *columns)
    for name in (*filter(workloads.is_at_hand, FEWEST_ERRORS), "standin-epinions"):
        seconds, found = timed(partial(sbc.camps, workloads.graph(name), threads=2))
        excess = 100 * (found.errors / FEWEST_ERRORS[name] - 1) if name in FEWEST_ERRORS else ""
        row(name, found.one_camp_errors, found.errors, excess, found.chance_errors, seconds)


if __name__ == "__main__":
    main(__doc__, largest, numbers, planted, camps)
