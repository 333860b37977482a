"""The fast engine.

An anchor is the vertex from which a search starts. Seen from an anchor, signs disappear: its
balanced bicliques are the all-ones blocks of a 0/1 matrix over its neighbours (gather.hpp). The
search for those blocks (search.hpp) ends in kernels that compare all pairs of rows at once.

Vertices are numbered by falling degree, and an anchor is only combined with vertices before it.
So a biclique is met once, at its vertex of least degree.
"""

from anchor_matrix cimport Graph, BlockSize, graph_of
from libc.stdint cimport uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector
from basics cimport Index, Stop, Term, tally_of, prefetch, stop_of

import numpy as np


cdef extern from "engine/engine.hpp" namespace "sbc" nogil:
    cdef enum class InstructionSet:
        pass

    cdef enum class Kernel:
        pass

    cdef enum class Per:
        pass

    cdef struct Stripe:
        Index index, count

    cdef struct Forecast:
        double cycles, gathering

    cdef struct Weighing:
        Index q, heavy_from

    cdef struct Effort:
        double paths, most_cycles

    cdef struct Found:
        pass

    cdef struct Sampled:
        double bound, cycles
        bint skipped

    cdef struct SharedSum:
        pass

    cdef cppclass Engine:
        void count_anchor(const Graph&, Index, Stripe) except +
        vector[Term] take(Index) except +

    cdef cppclass NativeLocalCounter "sbc::LocalCounter":
        void credit_anchor(const Graph&, Index, const uint64_t*, SharedSum*) except +

    cdef cppclass NativeSampler "sbc::Sampler":
        Sampled sample_anchor(const Graph&, Index, Effort, uint64_t, Found*, Index) except +

    cdef cppclass Factory:
        Engine* engine(BlockSize, Kernel, Stop) except +
        NativeLocalCounter* local_counter(BlockSize, Per, Stop) except +
        NativeSampler* sampler(BlockSize, Weighing, Stop) except +

    InstructionSet best_instruction_set()
    const Factory& factory(InstructionSet)
    vector[Forecast] forecast_anchors "sbc::forecast"(
        const Graph&, BlockSize, const vector[Index]&, Index, Stop
    ) except +


# In the order of their C++ enums.
INSTRUCTION_SETS = ("portable", "avx2", "avx512")
KERNELS = ("cheapest", "lists", "lanes", "planes", "lookup", "popcount")
PARTS = ("row", "column", "cell")


def supported_instruction_sets():
    return INSTRUCTION_SETS[:<int>best_instruction_set() + 1]


cdef Factory* factory_for(instruction_set) except NULL:
    return <Factory*>&factory(<InstructionSet><int>INSTRUCTION_SETS.index(instruction_set))


def forecast(graph, Index p, Index q, anchors, Index paths, stop):
    """Return the cycles expected for each anchor: in all, and to gather its matrix."""
    cdef Graph native = graph_of(graph)
    cdef vector[Index] chosen = anchors.tolist()
    cdef Stop flag = stop_of(stop)
    cdef vector[Forecast] found
    with nogil:
        found = forecast_anchors(native, BlockSize(p, q, 0), chosen, paths, flag)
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

    def __init__(
        self, graph, Index p, Index q, stop, instruction_set, kernel="cheapest", Index spare=0
    ):
        super().__init__(graph, stop)
        cdef Kernel forced = <Kernel><int>KERNELS.index(kernel)
        cdef BlockSize wanted = BlockSize(p, q, spare)
        self.engine.reset(factory_for(instruction_set).engine(wanted, forced, self.stop))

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
        return tally_of(self.engine.get().take(spare))


cdef class LocalCounter(OnGraph):
    """See local_counts.hpp."""

    cdef unique_ptr[NativeLocalCounter] native

    def __init__(self, graph, Index p, Index q, stop, instruction_set, part):
        super().__init__(graph, stop)
        cdef Per per = <Per><int>PARTS.index(part)
        cdef BlockSize wanted = BlockSize(p, q, 0)
        self.native.reset(factory_for(instruction_set).local_counter(wanted, per, self.stop))

    def credit(self, const Index[:] anchors, const uint64_t[::1] weights, uint64_t[:, ::1] sums):
        """Add to `sums`, which has a low and a high word for each part, and which threads share."""
        cdef Py_ssize_t at
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                self.native.get().credit_anchor(
                    self.graph, anchors[at], &weights[0], <SharedSum*>&sums[0, 0]
                )


cdef class Sampler(OnGraph):
    """See sampling.hpp. It passes over the sets that share under `fewest` columns."""

    cdef unique_ptr[NativeSampler] sampler

    def __init__(
        self, graph, Index p, Index q, stop, instruction_set, Index fewest, Index heavy_from
    ):
        super().__init__(graph, stop)
        cdef BlockSize wanted = BlockSize(p, fewest, 0)
        cdef Weighing weighing = Weighing(q, heavy_from)
        self.sampler.reset(factory_for(instruction_set).sampler(wanted, weighing, self.stop))

    def sample(
        self, const Index[:] anchors, const double[:] paths, uint64_t seed, Index count,
        double most_cycles,
    ):
        """Return `count` estimates and an upper bound for each anchor, the cycles spent, and
        whether anything was left to chance. An estimate has the three figures of a Found.
        """
        cdef double[:, :, ::1] estimates = np.zeros((anchors.shape[0], count, 3))
        cdef double[::1] bounds = np.zeros(anchors.shape[0])
        cdef Py_ssize_t at
        cdef Sampled one
        cdef double cycles = 0
        cdef bint skipped = False
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised() or cycles > most_cycles:
                    break
                one = self.sampler.get().sample_anchor(
                    self.graph, anchors[at], Effort(paths[at], most_cycles - cycles), seed,
                    <Found*>&estimates[at, 0, 0], count,
                )
                bounds[at] = one.bound
                cycles += one.cycles
                skipped |= one.skipped
        return np.asarray(estimates), np.asarray(bounds), cycles, skipped
