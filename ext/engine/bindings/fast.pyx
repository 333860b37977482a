"""The fast engine.

An anchor is the vertex from which a search starts. Seen from an anchor, signs disappear: its
balanced bicliques are the all-ones blocks of a 0/1 matrix over its neighbours (gather.hpp). The
search for those blocks (walk.hpp) ends in kernels that go through many sets of rows at once.

Vertices are numbered by falling degree, and an anchor is only combined with vertices before it.
So a biclique is met once, at its vertex of least degree.
"""

from libc.stdint cimport uint8_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector
from basics cimport Index, Lists, Stop, Term, lists_of, stop_of, tally_of

from math import comb

import numpy as np


cdef extern from "engine/bindings/engine.hpp" namespace "sbc" nogil:
    cdef enum class InstructionSet:
        pass

    cdef enum class Kernel:
        pass

    cdef enum class Per:
        pass

    cdef cppclass Graph:
        Lists rows, columns
        const uint64_t* bits

    cdef struct BlockSize:
        Index rows, columns

    cdef struct Range:
        Index fewest, most

    cdef struct Wanted:
        Range rows, columns
        bint is_turned

    cdef struct Share:
        Index number, out_of

    cdef struct Stripe:
        Share seconds, thirds

    cdef cppclass Tallied:
        bint is_turned
        Index size, picked
        vector[Term] terms

    cdef struct Forecast:
        double cycles, gathering

    cdef struct Weighing:
        vector[Index] qs
        Index heavy_from

    cdef struct Effort:
        double paths, most_cycles

    cdef struct Found:
        pass

    cdef struct Estimates:
        Index count
        Found* found
        double* means
        double* bounds

    cdef struct Sampled:
        double cycles
        bint skipped

    cdef cppclass Engine:
        void count_anchors(const Graph&, const Index*, size_t) except +
        void count_stripe(const Graph&, Index, Stripe) except +
        vector[Tallied] take() except +

    cdef cppclass NativeLocalCounter "sbc::LocalCounter":
        void credit_anchor(const Graph&, Index, Share, uint64_t*, Index) except +

    cdef cppclass NativeLister "sbc::Lister":
        size_t list_more(const Graph&, const Index*, size_t, Index, vector[Index]&) except +
        bint is_paused()

    cdef cppclass NativeSampler "sbc::Sampler":
        Sampled sample_anchor(const Graph&, Index, Effort, uint64_t, Estimates) except +

    cdef enum class Aim:
        pass

    cdef cppclass Group:
        vector[Index] rows, columns

    cdef struct Earlier:
        const uint8_t* rows
        const uint8_t* columns

    cdef cppclass GroupRules:
        BlockSize smallest, opposed
        double overlap
        vector[Earlier] earlier

    cdef cppclass NativeGroupFinder "sbc::GroupFinder":
        size_t search(const Graph&, const Index*, size_t, Share) except +
        bint is_paused()
        uint64_t count()
        vector[Group] take() except +

    cdef cppclass NativeGroupGuesser "sbc::GroupGuesser":
        Group guess(const Graph&, Index, Index, uint64_t) except +

    cdef cppclass Factory:
        Engine* engine(Wanted, Kernel, Stop) except +
        NativeLocalCounter* local_counter(BlockSize, Per, Stop) except +
        NativeSampler* sampler(BlockSize, Weighing, Stop) except +
        NativeLister* lister(Index) except +
        NativeGroupFinder* group_finder(GroupRules, Aim, uint64_t*, Stop) except +
        NativeGroupGuesser* group_guesser(GroupRules, Stop) except +

    Index words_per_bit_row(const Graph&)
    bint is_supported(InstructionSet)
    const Factory& factory(InstructionSet)
    vector[Forecast] forecast_anchors "sbc::forecast"(
        const Graph&, BlockSize, Kernel, const vector[Index]&, Index, Stop
    ) except +


# In the order of their C++ enums.
INSTRUCTION_SETS = ("portable", "avx2", "avx512", "neon")
KERNELS = (
    "cheapest", "lists", "planes", "sparse_slices", "slices", "byte_subsets", "word_subsets",
    "pivots", "turn", "bit_graph",
)
PARTS = ("row", "column", "cell")
AIMS = ("count", "all", "largest")


def supported_instruction_sets():
    sets = enumerate(INSTRUCTION_SETS)
    return tuple([name for at, name in sets if is_supported(<InstructionSet><int>at)])


cdef Factory* factory_for(instruction_set) except NULL:
    if instruction_set not in supported_instruction_sets():
        raise ValueError(f"this CPU lacks {instruction_set}")
    return <Factory*>&factory(<InstructionSet><int>INSTRUCTION_SETS.index(instruction_set))


cdef Graph graph_of(graph) except *:
    cdef Graph native
    native.rows, native.columns = lists_of(graph.rows), lists_of(graph.columns)
    return native


def bit_bytes(graph):
    """How large the result of `bits_of` would be."""
    return 16 * graph.rows.size * <size_t>words_per_bit_row(graph_of(graph))


def bits_of(graph):
    """The rows as bit_graph.hpp takes them."""
    cdef Graph native = graph_of(graph)
    cdef size_t words = words_per_bit_row(native), row
    store = np.zeros(2 * words * native.rows.count + 8, np.uint64)
    store = store[-store.ctypes.data % 64 // 8:]  # starts on a cache line
    cdef uint64_t[::1] bits = store
    cdef const Index* entry
    cdef uint64_t edges = 0, signs = 0, keep
    cdef Index word, previous
    with nogil:
        for row in range(native.rows.count):
            entry, previous = native.rows.begin(row), ~0U
            while entry != native.rows.end(row):
                # Entries rise, so a word is built in a register and only ever written.
                word = entry[0] >> 7
                keep, previous = -<uint64_t>(word == previous), word
                edges = edges & keep | 1ULL << (entry[0] >> 1 & 63)
                signs = signs & keep | <uint64_t>(entry[0] & 1) << (entry[0] >> 1 & 63)
                bits[2 * row * words + word], bits[(2 * row + 1) * words + word] = edges, signs
                entry += 1
    return store


def forecast(graph, Index p, Index q, anchors, Index paths, stop, kernel="cheapest"):
    """Return the cycles expected for each anchor: in all, and to gather its matrix."""
    cdef Graph native = graph_of(graph)
    cdef vector[Index] chosen = anchors.tolist()
    cdef Stop flag = stop_of(stop)
    cdef vector[Forecast] found
    cdef Kernel forced = <Kernel><int>KERNELS.index(kernel)
    with nogil:
        found = forecast_anchors(native, BlockSize(p, q), forced, chosen, paths, flag)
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
    """Counts the bicliques of each of `sizes` rows against each of `others` columns."""

    cdef unique_ptr[Engine] engine
    cdef object sizes, others
    cdef const uint64_t[::1] bits

    def __init__(self, graph, sizes, others, stop, instruction_set, kernel="cheapest", bits=None):
        super().__init__(graph, stop)
        self.sizes, self.others = sizes, others
        if bits is not None:
            self.bits = bits
            self.graph.bits = &self.bits[0]
        cdef Kernel forced = <Kernel><int>KERNELS.index(kernel)
        cdef Wanted wanted = Wanted(
            Range(min(sizes), max(sizes)), Range(min(others), max(others)), False
        )
        self.engine.reset(factory_for(instruction_set).engine(wanted, forced, self.stop))

    def count(self, anchors):
        cdef const Index[::1] packed = np.ascontiguousarray(anchors)
        if packed.shape[0]:
            with nogil:
                self.engine.get().count_anchors(self.graph, &packed[0], packed.shape[0])

    def count_stripe(self, Index anchor, seconds, thirds):
        """Count one part of a heavy anchor. A share is a pair: its number, and out of how many."""
        cdef Stripe stripe = Stripe(Share(seconds[0], seconds[1]), Share(thirds[0], thirds[1]))
        with nogil:
            self.engine.get().count_stripe(self.graph, anchor, stripe)

    def take(self):
        """Return the counts so far by (size, other), and start afresh."""
        cdef vector[Tallied] tallies = self.engine.get().take()
        counts = {}
        for at in range(tallies.size()):
            is_turned, size, picked = tallies[at].is_turned, tallies[at].size, tallies[at].picked
            sizes, others = (self.others, self.sizes) if is_turned else (self.sizes, self.others)
            if size not in sizes or tallies[at].terms.empty():
                continue
            tally = tally_of(tallies[at].terms)
            for other in others:
                if other > picked:
                    pair = (other, size) if is_turned else (size, other)
                    found = sum([sets * comb(n, other - picked) for n, sets in tally.items()])
                    counts[pair] = counts.get(pair, 0) + found
        return counts


cdef class LocalCounter(OnGraph):
    """See local.hpp."""

    cdef unique_ptr[NativeLocalCounter] native

    def __init__(self, graph, Index p, Index q, stop, instruction_set, part):
        super().__init__(graph, stop)
        cdef Per per = <Per><int>PARTS.index(part)
        cdef BlockSize wanted = BlockSize(p, q)
        self.native.reset(factory_for(instruction_set).local_counter(wanted, per, self.stop))

    def credit(self, const Index[:] anchors, share, uint64_t[:, ::1] sums):
        """Add to `sums`, which has some words for each part, and which threads share."""
        cdef Share own = Share(share[0], share[1])
        cdef Py_ssize_t at
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                self.native.get().credit_anchor(
                    self.graph, anchors[at], own, &sums[0, 0], sums.shape[1]
                )


cdef class Lister(OnGraph):
    """Lists the sets of p rows that agree on enough columns. See list.hpp."""

    cdef unique_ptr[NativeLister] native
    cdef const Index[::1] anchors
    cdef Index p
    cdef readonly Py_ssize_t anchors_begun

    def __init__(self, graph, Index p, anchors, stop, instruction_set):
        super().__init__(graph, stop)
        self.p, self.anchors = p, np.ascontiguousarray(anchors)
        self.native.reset(factory_for(instruction_set).lister(p))

    @property
    def finished(self):
        return self.anchors_begun == self.anchors.shape[0] and not self.native.get().is_paused()

    def more_sets(self, Index fewest):
        """Return the rows and columns of the next sets, if some milliseconds' work finds any.

        `fewest` is the columns that a set needs. Raising it prunes the rest of the walk.
        """
        cdef vector[Index] found
        cdef const Index* anchors = &self.anchors[0] + self.anchors_begun
        cdef size_t left = self.anchors.shape[0] - self.anchors_begun, at = 0, end
        with nogil:
            self.anchors_begun += self.native.get().list_more(
                self.graph, anchors, left, fewest, found
            )
        numbers, sets = <list>found, []
        while at < found.size():
            end = at + 1 + self.p + found[at]
            sets.append((numbers[at + 1:at + 1 + self.p], numbers[at + 1 + self.p:end]))
            at = end
        return sets


cdef class Sampler(OnGraph):
    """See sample.hpp. It passes over the sets that share under `fewest` columns."""

    cdef unique_ptr[NativeSampler] sampler
    cdef Index sizes

    def __init__(self, graph, Index p, qs, stop, instruction_set, Index fewest, Index heavy_from):
        super().__init__(graph, stop)
        cdef BlockSize wanted = BlockSize(p, fewest)
        cdef Weighing weighing
        weighing.qs, weighing.heavy_from, self.sizes = qs, heavy_from, len(qs)
        self.sampler.reset(factory_for(instruction_set).sampler(wanted, weighing, self.stop))

    def sample(
        self, const Index[:] anchors, const double[:] paths, uint64_t seed, Index count,
        double most_cycles,
    ):
        """Return the sums over the anchors of `count` estimates, by estimate, q and the three
        figures of a Found. Then, by anchor and q, the mean of the light figure and its upper
        bound. Then the cycles spent, and whether anything was left to chance.
        """
        cdef double[:, :, ::1] sums = np.zeros((count, self.sizes, 3))
        cdef double[:, ::1] means = np.zeros((anchors.shape[0], self.sizes))
        cdef double[:, ::1] bounds = np.zeros_like(means)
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
                    Estimates(count, <Found*>&sums[0, 0, 0], &means[at, 0], &bounds[at, 0]),
                )
                cycles += one.cycles
                skipped |= one.skipped
        return np.asarray(sums), np.asarray(means), np.asarray(bounds), cycles, skipped


cdef class Rules:
    """See group_rules.hpp. The sizes are pairs of rows and columns."""

    cdef GroupRules native
    cdef object borrowed

    def __init__(self, smallest, opposed, double overlap, earlier):
        self.native.smallest = BlockSize(smallest[0], smallest[1])
        self.native.opposed = BlockSize(opposed[0], opposed[1])
        self.native.overlap, self.borrowed = overlap, earlier
        cdef const uint8_t[::1] rows, columns
        for rows, columns in earlier:
            self.native.earlier.push_back(Earlier(&rows[0], &columns[0]))


cdef class GroupFinder(OnGraph):
    """See groups.hpp. Only the search for the largest needs `most_edges`."""

    cdef unique_ptr[NativeGroupFinder] native
    cdef Rules rules
    cdef uint64_t[::1] most_edges

    def __init__(self, graph, Rules rules, aim, stop, instruction_set, most_edges=None):
        super().__init__(graph, stop)
        self.rules = rules
        self.most_edges = np.zeros(1, np.uint64) if most_edges is None else most_edges
        cdef Aim chosen = <Aim><int>AIMS.index(aim)
        cdef Factory* maker = factory_for(instruction_set)
        self.native.reset(maker.group_finder(rules.native, chosen, &self.most_edges[0], self.stop))

    @property
    def is_paused(self):
        return self.native.get().is_paused()

    @property
    def count(self):
        return self.native.get().count()

    def search(self, const Index[::1] anchors, share):
        cdef Share own = Share(share[0], share[1])
        cdef const Index* first = &anchors[0] if anchors.shape[0] else NULL
        cdef size_t begun
        with nogil:
            begun = self.native.get().search(self.graph, first, anchors.shape[0], own)
        return begun

    def take(self):
        cdef vector[Group] found = self.native.get().take()
        return [(found[at].rows, found[at].columns) for at in range(found.size())]


cdef class GroupGuesser(OnGraph):
    """See good_group.hpp."""

    cdef unique_ptr[NativeGroupGuesser] native
    cdef Rules rules

    def __init__(self, graph, Rules rules, stop, instruction_set):
        super().__init__(graph, stop)
        self.rules = rules
        self.native.reset(factory_for(instruction_set).group_guesser(rules.native, self.stop))

    def guess(self, Index anchor, Index tries, uint64_t seed):
        cdef Group found
        with nogil:
            found = self.native.get().guess(self.graph, anchor, tries, seed)
        return found.rows, found.columns
