"""The fast engine.

Seen from an anchor, signs disappear: its balanced bicliques are the all-ones blocks of a 0/1
matrix over its neighbours (engine/gather.hpp). The search for those blocks (engine/search.hpp)
ends in kernels that find the overlaps of all pairs of rows at once. An anchor only takes vertices
of lower rank number, so a biclique is met once, at its vertex of least degree.
"""

from anchors cimport Graph, Question, graph_of
from libc.stdint cimport uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector
from shared cimport Index, Stop, Term, histogram_of, prefetch, stop_of

import numpy as np


cdef extern from "engine/engine.hpp" namespace "sbc" nogil:
    cdef enum class Path:
        pass

    cdef enum class Kernel:
        pass

    cdef enum class Per:
        pass

    cdef struct Stripe:
        Index index, count

    cdef struct Forecast:
        double cycles, gathering

    cdef struct Sampled:
        double bound, cycles
        bint skipped

    cdef struct SharedSum:
        pass

    cdef cppclass Engine:
        void count_anchor(const Graph&, Index, Stripe) except +
        vector[Term] take(Index) except +

    cdef cppclass NativeCrediter "sbc::Crediter":
        void credit_anchor(const Graph&, Index, const uint64_t*, SharedSum*) except +

    cdef cppclass NativeSampler "sbc::Sampler":
        Sampled sample_anchor(const Graph&, Index, double, uint64_t, double*, Index) except +

    cdef cppclass Factory:
        Engine* engine(Question, Kernel, Stop) except +
        NativeCrediter* crediter(Question, Per, Stop) except +
        NativeSampler* sampler(Question, Stop) except +

    Path best_path()
    const Factory& factory(Path)
    vector[Forecast] forecast_anchors "sbc::forecast"(
        const Graph&, Question, const vector[Index]&, Index, Stop
    ) except +


# In the order of their C++ enums.
PATHS = ("portable", "avx2", "avx512")
KERNELS = ("cheapest", "lists", "lanes", "planes", "tables", "popcount")
PARTS = ("row", "column", "cell")


def supported_paths():
    return PATHS[:<int>best_path() + 1]


cdef Factory* factory_for(path) except NULL:
    return <Factory*>&factory(<Path><int>PATHS.index(path))


def forecast(graph, Index p, Index q, anchors, Index paths, stop):
    """Return the cycles expected for each anchor: in all, and to gather its matrix."""
    cdef Graph native = graph_of(graph)
    cdef vector[Index] chosen = anchors.tolist()
    cdef Stop flag = stop_of(stop)
    cdef vector[Forecast] found
    with nogil:
        found = forecast_anchors(native, Question(p, q, 0), chosen, paths, flag)
    cdef double[:, ::1] table = np.empty((2, found.size()))
    for at in range(found.size()):
        table[0, at], table[1, at] = found[at].cycles, found[at].gathering
    return np.asarray(table[0]), np.asarray(table[1])


cdef class OnGraph:
    cdef object graph_owner, stop_owner
    cdef Graph graph
    cdef Stop stop

    def __init__(self, graph, stop):
        self.stop_owner, self.stop = stop, stop_of(stop)
        self.use(graph)

    def use(self, graph):
        """Turn to another graph, and keep the scratch space."""
        self.graph_owner, self.graph = graph, graph_of(graph)


cdef class Counter(OnGraph):
    """Counts sets of p rows, and on the way those of up to `spare` rows fewer."""

    cdef unique_ptr[Engine] engine

    def __init__(self, graph, Index p, Index q, stop, path, kernel="cheapest", Index spare=0):
        super().__init__(graph, stop)
        cdef Kernel forced = <Kernel><int>KERNELS.index(kernel)
        self.engine.reset(factory_for(path).engine(Question(p, q, spare), forced, self.stop))

    def count(self, const Index[:] anchors):
        cdef Py_ssize_t at, size = anchors.shape[0]
        with nogil:
            for at in range(size):
                if self.stop.raised():
                    break
                if at + 2 < size:  # a piece's anchors lie far apart in memory
                    prefetch(self.graph.rows.starts + anchors[at + 2])
                    prefetch(self.graph.rows.begin(anchors[at + 1]))
                self.engine.get().count_anchor(self.graph, anchors[at], Stripe(0, 1))

    def count_stripe(self, Index anchor, Index stripe, Index stripes):
        """Count one part of a heavy anchor. This needs p of at least 4."""
        with nogil:
            self.engine.get().count_anchor(self.graph, anchor, Stripe(stripe, stripes))

    def take(self, Index spare=0):
        return histogram_of(self.engine.get().take(spare))


cdef class Crediter(OnGraph):
    """See engine/credits.hpp."""

    cdef unique_ptr[NativeCrediter] crediter

    def __init__(self, graph, Index p, Index q, stop, path, part):
        super().__init__(graph, stop)
        cdef Per per = <Per><int>PARTS.index(part)
        self.crediter.reset(factory_for(path).crediter(Question(p, q, 0), per, self.stop))

    def credit(self, const Index[:] anchors, const uint64_t[::1] weights, uint64_t[:, ::1] sums):
        """Add to `sums`, which has a low and a high word for each part, and which threads share."""
        cdef Py_ssize_t at
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                self.crediter.get().credit_anchor(
                    self.graph, anchors[at], &weights[0], <SharedSum*>&sums[0, 0]
                )


cdef class Sampler(OnGraph):
    """See engine/sampling.hpp."""

    cdef unique_ptr[NativeSampler] sampler

    def __init__(self, graph, Index p, Index q, stop, path):
        super().__init__(graph, stop)
        self.sampler.reset(factory_for(path).sampler(Question(p, q, 0), self.stop))

    def sample(self, const Index[:] anchors, const double[:] paths, uint64_t seed, Index count):
        """Return `count` estimates and an upper bound for each anchor, the cycles spent, and
        whether anything was left to chance.
        """
        cdef double[:, ::1] estimates = np.zeros((anchors.shape[0], count))
        cdef double[::1] bounds = np.zeros(anchors.shape[0])
        cdef Py_ssize_t at
        cdef Sampled one
        cdef double cycles = 0
        cdef bint skipped = False
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                one = self.sampler.get().sample_anchor(
                    self.graph, anchors[at], paths[at], seed, &estimates[at, 0], count
                )
                bounds[at] = one.bound
                cycles += one.cycles
                skipped |= one.skipped
        return np.asarray(estimates), np.asarray(bounds), cycles, skipped
