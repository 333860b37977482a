"""SBCList++, the paper's baseline: list every (p,q)-biclique with BCList++, and test each.

The graph is cut to its core, and two anchor-side vertices are linked when they share at least q
neighbours. The p-cliques of that two-hop graph are grown depth first with their common neighbours,
and each q-subset of those is one biclique. Links point from a vertex to those that outrank it, so
a clique is grown in one order only.

A vertex *outranks* another if it has more edges, or as many and a higher id. Vertices are numbered
in that order, so w outranks u exactly when w < u.
"""

from common_neighbours cimport Common, make_room_for_types, type_capacity
from libc.stdint cimport uint8_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector
from basics cimport Index, Lists, Stop, Tally, tally_of, lists_of, longest, stop_of


cdef class Prepared:
    """The core and its two-hop graph, which all threads share."""

    cdef object borrowed
    cdef Lists sides[2]
    cdef vector[uint8_t] in_core[2]
    cdef vector[size_t] link_starts
    cdef vector[Index] links

    def __init__(self, graph, Index p, Index q, stop):
        self.borrowed = graph
        self.sides[0] = lists_of(graph.rows)
        self.sides[1] = lists_of(graph.columns)
        cdef Stop flag = stop_of(stop)
        with nogil:
            self.find_core(p, q)
            self.link(q, flag)

    cdef int find_core(self, Index p, Index q) except -1 nogil:
        cdef vector[Index] degrees[2]
        cdef vector[uint64_t] leaving  # 2 * vertex + side
        cdef Index side, vertex, other, at
        for side in range(2):
            degrees[side].resize(self.sides[side].count)
            self.in_core[side].resize(self.sides[side].count)
            for vertex in range(self.sides[side].count):
                degrees[side][vertex] = self.sides[side].length(vertex)
                self.in_core[side][vertex] = degrees[side][vertex] >= (p if side else q)
                if not self.in_core[side][vertex]:
                    leaving.push_back(2 * vertex + side)
        while not leaving.empty():
            vertex, side = leaving.back() >> 1, leaving.back() & 1
            leaving.pop_back()
            for at in range(self.sides[side].length(vertex)):
                other = self.sides[side].begin(vertex)[at] >> 1
                degrees[1 - side][other] -= 1
                if self.in_core[1 - side][other] and degrees[1 - side][other] < (q if side else p):
                    self.in_core[1 - side][other] = False
                    leaving.push_back(2 * other + 1 - side)
        return 0

    cdef int link(self, Index q, Stop stop) except -1 nogil:
        cdef Lists rows = self.sides[0], columns = self.sides[1]
        cdef vector[Index] shared, seen
        cdef const Index* vw
        cdef Index u, v, w, at
        shared.resize(rows.count)
        self.link_starts.resize(rows.count + 1)
        for u in range(rows.count):
            for at in range(rows.length(u) if self.in_core[0][u] and not stop.raised() else 0):
                v = rows.begin(u)[at] >> 1
                vw = columns.begin(v)
                while self.in_core[1][v] and vw[0] >> 1 < u:
                    if shared[vw[0] >> 1] == 0:
                        seen.push_back(vw[0] >> 1)
                    shared[vw[0] >> 1] += 1
                    vw += 1
            for w in seen:
                if shared[w] >= q and self.in_core[0][w]:
                    self.links.push_back(w)
                shared[w] = 0
            seen.clear()
            sort(self.links.begin() + self.link_starts[u], self.links.end())
            self.link_starts[u + 1] = self.links.size()
        return 0


cdef class Counter:
    cdef object borrowed
    cdef Prepared graph
    cdef Lists rows
    cdef Index p, q
    cdef Stop stop
    cdef Tally tally
    # By the number of vertices chosen: their common neighbours, and who may still join them.
    cdef vector[vector[Common]] commons
    cdef vector[vector[Index]] candidates
    # By vertex: the number of chosen vertices that all link to it.
    cdef vector[Index] linked
    cdef vector[Index] zeros, types

    def __init__(self, Prepared graph, Index p, Index q, stop):
        self.borrowed, self.graph, self.rows = stop, graph, graph.sides[0]
        self.p, self.q, self.stop = p, q, stop_of(stop)
        self.tally.allow(q)
        self.commons.resize(p + 1)
        self.candidates.resize(p + 1)
        self.linked.resize(self.rows.count)
        self.zeros.resize(type_capacity(longest(self.rows)))
        self.types.resize(longest(self.rows))

    def count(self, const Index[:] anchors):
        cdef Py_ssize_t at
        cdef Index u, step, entry
        with nogil:
            for at in range(anchors.shape[0]):
                u = anchors[at]
                if self.stop.raised() or not self.graph.in_core[0][u]:
                    continue
                # A Common holds the anchor's entry, and so its sign.
                self.commons[1].clear()
                for step in range(self.rows.length(u)):
                    entry = self.rows.begin(u)[step]
                    if self.graph.in_core[1][entry >> 1]:
                        self.commons[1].push_back(Common(entry, 0))
                self.grow(u, 1, 1)

    def take(self):
        return tally_of(self.tally.take(self.q))

    cdef int grow(self, Index newest, Index chosen, size_t types) except -1 nogil:
        cdef Common* commons = self.commons[chosen].data()
        cdef Index size = self.commons[chosen].size(), w, at
        cdef size_t link
        if chosen == self.p:
            for at in range(size):
                self.types[at] = commons[at].type
            for at in range(size - self.q + 1):
                self.visit(at + 1, size, self.q - 1, self.types[at], True)
            return 0
        types = make_room_for_types(commons, size, types, self.zeros.data(), self.zeros.size())
        self.candidates[chosen].clear()
        for link in range(self.graph.link_starts[newest], self.graph.link_starts[newest + 1]):
            w = self.graph.links[link]
            if self.linked[w] == chosen - 1:
                self.linked[w] = chosen
                self.candidates[chosen].push_back(w)
        if chosen + self.candidates[chosen].size() >= self.p:
            for w in self.candidates[chosen]:
                if not self.stop.raised() and self.keep_neighbours_of(w, chosen) >= self.q:
                    self.grow(w, chosen + 1, 2 * types)
        for w in self.candidates[chosen]:
            self.linked[w] = chosen - 1
        return 0

    cdef Py_ssize_t keep_neighbours_of(self, Index w, Index chosen) except -1 nogil:
        cdef const Common* common = self.commons[chosen].data()
        cdef const Common* commons_end = common + self.commons[chosen].size()
        cdef const Index* wv = self.rows.begin(w)
        cdef const Index* end = self.rows.end(w)
        cdef vector[Common]* kept = &self.commons[chosen + 1]
        kept.clear()
        while common != commons_end and wv != end:
            if common.vertex >> 1 < wv[0] >> 1:
                common += 1
            elif wv[0] >> 1 < common.vertex >> 1:
                wv += 1
            else:
                kept.push_back(Common(common.vertex, common.type << 1 | (common.vertex ^ wv[0])))
                common += 1
                wv += 1
        return kept.size()

    cdef void visit(
        self, Index first, Index size, Index missing, Index type, bint balanced
    ) noexcept nogil:
        """Go through every way to add `missing` more neighbours, balanced or not."""
        cdef const Index* types = self.types.data()
        cdef Index at, passed = 0
        if missing == 1:
            for at in range(first, size):
                passed += balanced & (types[at] == type)
            self.tally.add(self.q, passed)
            return
        for at in range(first, size - missing + 1):
            if self.stop.raised():
                return
            self.visit(at + 1, size, missing - 1, type, balanced & (types[at] == type))
