"""The fast engine.

Seen from an anchor, signs disappear: its balanced bicliques are the all-ones blocks of a 0/1
matrix over its neighbours (engine/gather.hpp). The search for those blocks (engine/search.hpp)
ends in kernels that find the overlaps of all pairs of rows at once. An anchor only takes vertices
of lower rank number, so a biclique is met once, at its vertex of least degree.
"""

from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector
from shared cimport Index, Lists, Stop, Term, histogram_of, lists_of, prefetch, stop_of

import numpy as np


cdef extern from "engine/engine.hpp" namespace "sbc" nogil:
    cdef enum class Path:
        pass

    cdef enum class Kernel:
        pass

    cdef cppclass Graph:
        Lists rows, columns

    cdef struct Question:
        Index rows, columns

    cdef struct Stripe:
        Index index, count

    cdef struct Forecast:
        double cycles, gathering

    cdef cppclass Engine:
        void count_anchor(const Graph&, Index, Stripe) except +
        vector[Term] take() except +

    Path best_path()
    Engine* make_engine(Path, Question, Kernel, Stop) except +
    vector[Forecast] forecast_anchors "sbc::forecast"(
        const Graph&, Question, const vector[Index]&, Index, Stop
    ) except +


# In the order of their C++ enums.
PATHS = ("portable", "avx2", "avx512")
KERNELS = ("cheapest", "lists", "lanes", "tables", "popcount")


def supported_paths():
    return PATHS[:<int>best_path() + 1]


cdef Graph graph_of(graph) except *:
    cdef Graph native
    native.rows, native.columns = lists_of(graph.rows), lists_of(graph.columns)
    return native


def forecast(graph, Index p, Index q, anchors, Index paths, stop):
    """Return the cycles expected for each anchor: in all, and to gather its matrix."""
    cdef Graph native = graph_of(graph)
    cdef vector[Index] chosen = anchors.tolist()
    cdef Stop flag = stop_of(stop)
    cdef vector[Forecast] found
    with nogil:
        found = forecast_anchors(native, Question(p, q), chosen, paths, flag)
    cdef double[:, ::1] table = np.empty((2, found.size()))
    for at in range(found.size()):
        table[0, at], table[1, at] = found[at].cycles, found[at].gathering
    return np.asarray(table[0]), np.asarray(table[1])


cdef class Counter:
    cdef object borrowed
    cdef Graph graph
    cdef Stop stop
    cdef unique_ptr[Engine] engine

    def __init__(self, graph, Index p, Index q, stop, path, kernel="cheapest"):
        self.borrowed = graph, stop
        self.graph, self.stop = graph_of(graph), stop_of(stop)
        cdef int cap = PATHS.index(path), forced = KERNELS.index(kernel)
        self.engine.reset(make_engine(<Path>cap, Question(p, q), <Kernel>forced, self.stop))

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

    def take(self):
        return histogram_of(self.engine.get().take())
