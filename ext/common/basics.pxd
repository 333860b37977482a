# What every algorithm needs: the graph's lists, the stop flag and the tally.

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

ctypedef uint32_t Index

cdef extern from "common/tally.hpp" namespace "sbc" nogil:
    cdef cppclass Lists:
        const Index* starts
        const Index* entries
        Index count
        const Index* begin(Index)
        const Index* end(Index)
        Index length(Index)

    cdef cppclass Stop:
        const uint8_t* flag
        bint raised()

    cdef struct Term:
        Index shared, pool, picks
        uint64_t high, low

    cdef cppclass Tally:
        void allow(Index) except +
        void add(Index, uint64_t)
        vector[Term] take(Index) except +

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)


# These two borrow memory: the caller keeps the argument alive.
cdef inline Lists lists_of(adjacency) except *:
    cdef const Index[::1] starts = adjacency.starts, entries = adjacency.entries
    cdef Lists lists
    lists.starts = &starts[0]
    lists.entries = &entries[0] if entries.shape[0] else NULL
    lists.count = starts.shape[0] - 1
    return lists


cdef inline Stop stop_of(const uint8_t[::1] flag) noexcept:
    cdef Stop stop
    stop.flag = &flag[0]
    return stop


cdef inline Index longest(const Lists& ranked) noexcept nogil:
    return ranked.length(0) if ranked.count else 0


cdef inline dict tally_of(const vector[Term]& terms):
    """For each n, how many sets of anchor-side vertices agree on exactly n neighbours."""
    from math import comb

    cdef dict tally = {}
    cdef Term term
    for at in range(terms.size()):
        term = terms[at]
        sets = (<object>term.high << 64 | <object>term.low) * comb(term.pool, term.picks)
        tally[term.shared] = tally.get(term.shared, 0) + sets
    return tally
