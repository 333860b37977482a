"""BBVP, the paper's vertex-based pruning.

For an anchor u, the candidates are the vertices that outrank u and share at least q neighbours
with it. Each (p-1)-subset of them intersects its lists of shared neighbours and groups the rest by
type; a group of n holds C(n, q) balanced bicliques. A biclique is met once, at the vertex that all
its others outrank.

A vertex *outranks* another if it has more edges, or as many and a higher id. Vertices are numbered
in that order, so w outranks u exactly when w < u.
"""

from common_neighbours cimport Common, make_room_for_types, type_capacity
from libcpp.vector cimport vector
from basics cimport Index, Lists, Stop, Tally, tally_of, lists_of, longest, stop_of


cdef class Counter:
    cdef object borrowed
    cdef Lists rows, columns
    cdef Index p, q
    cdef Stop stop
    cdef Tally tally
    cdef vector[Index] shared, seen, group_sizes
    # The candidates' lists end to end. Candidate i has starts[i] to starts[i + 1].
    cdef vector[Common] lists
    cdef vector[Index] starts, cursors
    cdef vector[vector[Common]] levels

    def __init__(self, graph, Index p, Index q, stop):
        self.borrowed = graph, stop
        self.rows, self.columns = lists_of(graph.rows), lists_of(graph.columns)
        self.p, self.q, self.stop = p, q, stop_of(stop)
        self.tally.allow(longest(self.rows))
        self.shared.resize(self.rows.count)
        self.cursors.resize(self.rows.count)
        self.group_sizes.resize(type_capacity(longest(self.rows)))
        self.levels.resize(p)

    def count(self, const Index[:] anchors):
        cdef Py_ssize_t at
        cdef Index first
        with nogil:
            for at in range(anchors.shape[0]):
                if self.stop.raised():
                    break
                self.gather_candidates(anchors[at])
                for first in range(self.choices_end(1)):
                    self.extend(
                        &self.lists[self.starts[first]],
                        self.starts[first + 1] - self.starts[first], 2, first + 1, 2,
                    )

    def take(self):
        return tally_of(self.tally.take(self.q))

    cdef inline Index choices_end(self, Index chosen) noexcept nogil:
        """One past the last candidate that leaves enough after it to reach p vertices."""
        cdef Index candidates = self.starts.size() - 1, after = self.p - chosen - 1
        return candidates - after if candidates > after else 0

    cdef int gather_candidates(self, Index u) except -1 nogil:
        cdef const Index* uv = self.rows.begin(u)
        cdef const Index* vw
        cdef Index at, w, degree = self.rows.length(u)
        self.seen.clear()
        for at in range(degree):
            vw = self.columns.begin(uv[at] >> 1)
            while vw[0] >> 1 < u:
                if self.shared[vw[0] >> 1] == 0:
                    self.seen.push_back(vw[0] >> 1)
                self.shared[vw[0] >> 1] += 1
                vw += 1
        self.starts.assign(1, 0)
        for w in self.seen:
            if self.shared[w] >= self.q:
                self.cursors[w] = self.starts.back()
                self.starts.push_back(self.cursors[w] + self.shared[w])
        if self.choices_end(1):
            self.lists.resize(self.starts.back())
            for at in range(degree):
                vw = self.columns.begin(uv[at] >> 1)
                while vw[0] >> 1 < u:
                    w = vw[0] >> 1
                    if self.shared[w] >= self.q:
                        self.lists[self.cursors[w]] = Common(at, (uv[at] ^ vw[0]) & 1)
                        self.cursors[w] += 1
                    vw += 1
        for w in self.seen:
            self.shared[w] = 0
        return 0

    cdef int extend(
        self, Common* commons, Index size, size_t types, Index first, Index chosen
    ) except -1 nogil:
        if chosen == self.p:
            self.tally_groups(commons, size, types)
            return 0
        types = make_room_for_types(
            commons, size, types, self.group_sizes.data(), self.group_sizes.size()
        )
        if self.levels[chosen].size() < size:
            self.levels[chosen].resize(size)
        cdef Common* kept = self.levels[chosen].data()
        cdef Index candidate, kept_size
        for candidate in range(first, self.choices_end(chosen)):
            if self.stop.raised():
                break
            kept_size = intersect(
                commons, commons + size,
                self.lists.data() + self.starts[candidate],
                self.lists.data() + self.starts[candidate + 1], kept,
            )
            if kept_size >= self.q:
                self.extend(kept, kept_size, 2 * types, candidate + 1, chosen + 1)
        return 0

    cdef inline void tally_groups(
        self, const Common* commons, Index size, size_t types
    ) noexcept nogil:
        cdef Index* sizes = self.group_sizes.data()
        cdef Index at
        for at in range(size):
            sizes[commons[at].type] += 1
        if types <= size:
            for at in range(types):
                self.tally.add(sizes[at], 1)
                sizes[at] = 0
        else:
            for at in range(size):
                self.tally.add(sizes[commons[at].type], 1)
                sizes[commons[at].type] = 0


cdef inline Index intersect(
    const Common* a, const Common* a_end, const Common* b, const Common* b_end, Common* out
) noexcept nogil:
    cdef Index size = 0
    while a != a_end and b != b_end:
        if a.vertex < b.vertex:
            a += 1
        elif b.vertex < a.vertex:
            b += 1
        else:
            out[size] = Common(a.vertex, a.type << 1 | b.type)
            size += 1
            a += 1
            b += 1
    return size
