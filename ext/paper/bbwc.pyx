"""BBWC, the paper's wedge-centric count.

A wedge is an anchor u, p-1 vertices that u outranks, and one neighbour v common to all. Its type
says which of those vertices have u's sign towards v. Each wedge adds one to the bucket of its
vertices and type, and a bucket of n holds C(n, q) balanced bicliques. A biclique is met once, at
the vertex that outranks all its others.

A vertex *outranks* another if it has more edges, or as many and a higher id. Vertices are numbered
in that order, so u outranks w exactly when u < w.

A bucket is named by a chain of (vertex, agrees) steps. Each step is looked up under the one before
it, so that any p fits.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport upper_bound
from libcpp.vector cimport vector
from basics cimport Index, Lists, Stop, Tally, tally_of, lists_of, longest, stop_of

cimport cython


cdef struct Slot:
    uint64_t key
    uint64_t value  # 0 while the slot is empty


@cython.final
cdef class HashMap:
    """A hash table that empties in the time of what it holds."""

    cdef vector[Slot] slots
    cdef vector[size_t] used
    cdef int shift

    def __init__(self):
        self.slots.resize(1 << 10)
        self.shift = 64 - 10

    cdef inline size_t place_of(self, uint64_t key) noexcept nogil:
        cdef size_t place = key * 0x9E3779B97F4A7C15ULL >> self.shift
        while self.slots[place].value and self.slots[place].key != key:
            place = (place + 1) & (self.slots.size() - 1)
        return place

    cdef inline uint64_t* find(self, uint64_t prefix, Index step) except NULL nogil:
        """Return the value for this step after this prefix. The caller must leave it above 0."""
        cdef uint64_t key = prefix << 32 | step
        cdef size_t place = self.place_of(key)
        if self.slots[place].value == 0:
            if 2 * self.used.size() > self.slots.size():
                self.grow()
                place = self.place_of(key)
            self.slots[place].key = key
            self.used.push_back(place)
        return &self.slots[place].value

    cdef int grow(self) except -1 nogil:
        if self.used.size() >> 31:  # a prefix must fit half a key
            raise MemoryError
        cdef vector[Slot] old
        cdef size_t at
        cdef Slot slot
        old.resize(2 * self.slots.size())
        old.swap(self.slots)
        self.shift -= 1
        for at in range(self.used.size()):
            slot = old[self.used[at]]
            self.used[at] = self.place_of(slot.key)
            self.slots[self.used[at]] = slot
        return 0

    cdef void clear(self) noexcept nogil:
        cdef size_t place
        for place in self.used:
            self.slots[place].value = 0
        self.used.clear()


cdef class Counter:
    cdef object borrowed
    cdef Lists rows, columns
    cdef Index p, q
    cdef Stop stop
    cdef Tally tally
    cdef HashMap prefixes, buckets

    def __init__(self, graph, Index p, Index q, stop):
        self.borrowed = graph, stop
        self.rows, self.columns = lists_of(graph.rows), lists_of(graph.columns)
        self.p, self.q, self.stop = p, q, stop_of(stop)
        self.tally.allow(longest(self.rows))
        self.prefixes, self.buckets = HashMap(), HashMap()

    def count(self, const Index[:] anchors):
        cdef Py_ssize_t at
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                self.count_anchor(anchors[at])

    def take(self):
        return tally_of(self.tally.take(self.q))

    cdef int count_anchor(self, Index u) except -1 nogil:
        cdef const Index* uv = self.rows.begin(u)
        cdef Index* end
        cdef Index* outranked
        cdef Index at
        cdef size_t place
        for at in range(self.rows.length(u)):
            end = <Index*>self.columns.end(uv[at] >> 1)
            outranked = upper_bound(<Index*>self.columns.begin(uv[at] >> 1), end, 2 * u + 1)
            self.add_wedges(outranked, end, uv[at] & 1, 0, self.p - 1)
        for place in self.buckets.used:
            self.tally.add(self.buckets.slots[place].value, 1)
        self.buckets.clear()
        self.prefixes.clear()
        return 0

    cdef int add_wedges(
        self, const Index* vw, const Index* end, Index flip, uint64_t prefix, Index missing
    ) except -1 nogil:
        cdef uint64_t* value
        while end - vw >= missing and not self.stop.raised():
            if missing == 1:
                value = self.buckets.find(prefix, vw[0] ^ flip)
                value[0] += 1
            else:
                value = self.prefixes.find(prefix, vw[0] ^ flip)
                if value[0] == 0:
                    value[0] = self.prefixes.used.size()
                self.add_wedges(vw + 1, end, flip, value[0], missing - 1)
            vw += 1
        return 0
