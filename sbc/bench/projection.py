"""Projects how long a run would take, in a few seconds of its own.

The algorithm is timed on ever larger samples of the anchor side, and the times are extended to the
whole graph. Where its work is known exactly, that is used in place of the sample's trend: the wedges
that BBWC must sort, and the bicliques that SBCList++ must visit.

A machine can stall for seconds, so no cautious figure rests on one timing where there are two.
"""

import time
from functools import cache
from math import comb, exp, inf, log
from typing import NamedTuple

import numpy as np

from sbc.analysis.estimate import estimate
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.count import count
from sbc.counting.passes import swap_if_right
from sbc.counting.prune import Side
from sbc.errors import OutOfTime, SbcError
from sbc.graph.adjacency import starts_of
from sbc.graph.signed_graph import SignedGraph, adjacency_of, with_adjacency

_CAUTION = 1.5
_GROWTH = 3.0  # of the time, from one sample to the next
_NOISE_SECONDS = 0.01
_SECONDS_PER_WEDGE = {"bbwc": 2e-8, "bbwc-printed": 1.5e-7}  # only for a dry run
_LOOP_COST = 15  # SBCList++ starts an inner loop for each (p, q - 1)-biclique, at this many tests
_BUTTERFLIES_TO_REFUSE = 2.5  # as printed, it tests about this many of an unbalanced biclique
# A wedge costs BBWC more as its buckets outgrow the caches. These were fitted on the paper's graphs.
_CACHE_POWER, _MOST_SLOWING = 0.14, 3.0
_LONGEST = 1e300


class Projection(NamedTuple):
    seconds: float
    cautious_seconds: float
    """It is unlikely to take less."""


class _Timing(NamedTuple):
    sample: SignedGraph
    sets: int
    """The ways to choose a biclique's vertices from the sample's anchor side."""
    seconds: float


class Projector:
    def __init__(self, graph: SignedGraph, algorithm: str, p: int, q: int, threads: int) -> None:
        self._graph, self._algorithm, self._p, self._q = graph, algorithm, p, q
        self._threads, self._family = threads, ALGORITHMS[algorithm].family
        self._side: Side = "left" if graph.n_left <= graph.n_right else "right"
        self._size, self._other = swap_if_right(self._side, p, q)
        self._anchors = min(graph.n_left, graph.n_right)

    def from_known_work(self, patience: float) -> Projection | None:
        """A rough figure that needs no run of the algorithm on this graph."""
        if self._family == "sbclist":
            return self._listing(self._graph, patience)
        if self._family == "bbwc":
            wedges = min(self._wedges(self._graph), _LONGEST)
            seconds = wedges * _SECONDS_PER_WEDGE[self._algorithm] / self._threads
            return Projection(seconds, seconds / 10)
        return None

    def project(self, patience: float) -> Projection | None:
        """No sample may take longer than `patience` seconds."""
        timings = self._timings(patience)
        if self._family == "sbclist":
            return self._listing_and_search(timings, patience)
        if self._family == "bbwc" and timings and (wedges := self._wedges(timings[-1].sample)):
            all_wedges = self._wedges(self._graph)
            seconds = _scaled(timings[-1].seconds, all_wedges, wedges, 1)
            slowing = min((seconds / timings[-1].seconds) ** _CACHE_POWER, _MOST_SLOWING)
            least = min(
                _scaled(each.seconds, all_wedges, self._wedges(each.sample) or 1, 1)
                for each in timings[-2:]
            )
            return Projection(seconds * slowing, least / _CAUTION)
        return self._trend(timings)

    def _timings(self, patience: float) -> list[_Timing]:
        timings: list[_Timing] = []
        kept, deadline = self._size, time.monotonic() + 2 * patience
        while kept < self._anchors and time.monotonic() < deadline:
            sample, started = self._sample(kept), time.perf_counter()
            try:
                count(
                    sample,
                    self._p,
                    self._q,
                    algorithm=self._algorithm,
                    threads=self._threads,
                    timeout=patience,
                )
            except OutOfTime:
                break
            seconds = time.perf_counter() - started
            timings.append(_Timing(sample, comb(kept, self._size), seconds))
            if _GROWTH * seconds > patience:
                break
            growth = _GROWTH if seconds > _NOISE_SECONDS else _GROWTH**2
            kept = max(kept + 1, round(kept * growth ** (1 / self._size)))
        return timings

    def _sample(self, kept: int) -> SignedGraph:
        """Keeps anchors at even steps in the order of degree, so that hubs get their fair share."""
        lists = adjacency_of(self._graph)
        degrees = lists.degrees() if self._side == "left" else lists.column_degrees()
        places = ((np.arange(kept) + 0.5) * self._anchors / kept).astype(int)
        is_kept = np.zeros(self._anchors, bool)
        is_kept[np.argsort(degrees, kind="stable")[places]] = True
        owners = lists.owners()
        edges = is_kept[owners if self._side == "left" else lists.entries >> 1]
        starts = starts_of(np.bincount(owners[edges], minlength=lists.size).astype(np.uint32))
        sample = lists._replace(starts=starts, entries=lists.entries[edges])
        return with_adjacency(self._graph, sample)

    def _trend(self, timings: list[_Timing]) -> Projection | None:
        """The time is a sum of powers of the sample's size, so its slope can only rise, up to 1."""
        if len(timings) < 2 or timings[-1].seconds < _NOISE_SECONDS:
            return None
        first, last = timings[-3:][0], timings[-1]
        overhead = min(timing.seconds for timing in timings) * 0.9 if len(timings) > 3 else 0
        rise = (last.seconds - overhead) / (first.seconds - overhead)
        slope = log(rise) / (log(last.sets) - log(first.sets))
        slope, sets = min(max(slope, 0), 1), comb(self._anchors, self._size)
        middle, low = (_scaled(last.seconds, sets, last.sets, s) for s in ((1 + slope) / 2, slope))
        most = _scaled(timings[-2].seconds, sets, timings[-2].sets, 1)
        return Projection(middle, min(low, most) / _CAUTION)

    def _wedges(self, graph: SignedGraph) -> int:
        lists = adjacency_of(graph)
        degrees = lists.column_degrees() if self._side == "left" else lists.degrees()
        return sum(
            int(vertices) * comb(degree, self._size)
            for degree, vertices in enumerate(np.bincount(degrees))
            if vertices
        )

    def _listing_and_search(self, timings: list[_Timing], patience: float) -> Projection | None:
        """On a sparse graph, finding the sets takes longer than visiting their bicliques."""
        listing = self._listing(self._graph, 10 * patience)
        in_sample = self._listing(timings[-1].sample, patience) if timings else None
        search = self._trend(timings)
        if listing is None or in_sample is None:
            return listing or search
        share = 1 - in_sample.seconds / timings[-1].seconds
        if share < 0:  # the sample shows that a test takes less than it was timed at
            return Projection(*(seconds / (1 - share) for seconds in listing))
        if share < 0.5 or search is None:
            return listing
        # The trend holds some of the listing too, so the cautious figure does not add the two.
        cautious = max(listing.cautious_seconds, share * search.cautious_seconds)
        return Projection(listing.seconds + share * search.seconds, cautious)

    def _listing(self, graph: SignedGraph, patience: float) -> Projection | None:
        unsigned = with_adjacency(graph, adjacency_of(graph).unsigned())
        likely = least = 0.0
        for term in _listing_terms(self._algorithm, self._size, self._other):
            sizes = swap_if_right(self._side, self._size, term.other)
            counted = graph if term.only_balanced else unsigned
            try:
                found = estimate(
                    counted, *sizes, error=0.1, threads=self._threads, timeout=patience
                )
            except SbcError:
                return None
            likely += term.tests * min(found.estimate, _LONGEST)
            least += term.least_tests * min(found.low, _LONGEST)
        seconds = _seconds_per_test(self._algorithm) / self._threads
        return Projection(likely * seconds, least * seconds / _CAUTION)


class _Term(NamedTuple):
    """Each biclique with `other` vertices beyond the anchor side costs SBCList++ some tests."""

    other: int
    only_balanced: bool
    tests: float
    least_tests: float


def _listing_terms(algorithm: str, size: int, other: int) -> list[_Term]:
    if not ALGORITHMS[algorithm].is_printed:
        return [_Term(other, False, 1, 1), _Term(other - 1, False, _LOOP_COST, _LOOP_COST)][
            : other - 1
        ]
    butterflies = comb(size, 2) * comb(other, 2)
    to_refuse = min(_BUTTERFLIES_TO_REFUSE, butterflies)
    return [
        _Term(other, False, to_refuse, 1),
        _Term(other, True, butterflies - to_refuse, butterflies - 1),
    ]


@cache
def _seconds_per_test(algorithm: str) -> float:
    """Times SBCList++ on this machine, on a graph where it does nothing but visit bicliques."""
    columns, best = 60 if ALGORITHMS[algorithm].is_printed else 150, inf
    graph = SignedGraph.from_matrix(np.ones((2, columns)))
    for _ in range(3):
        started = time.perf_counter()
        count(graph, 2, 4, algorithm=algorithm, threads=1)
        best = min(best, time.perf_counter() - started)
    return best / sum(
        term.tests * comb(columns, term.other) for term in _listing_terms(algorithm, 2, 4)
    )


def _scaled(seconds: float, whole: int, part: int, slope: float) -> float:
    return exp(min(log(seconds) + slope * (log(whole) - log(part)), log(_LONGEST)))
