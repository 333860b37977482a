"""BBVP as printed: the paper's Algorithm 2, step by step.

For an anchor u, the candidates are the vertices that outrank u and share at least q neighbours
with it. Every p-1 of them have their common neighbours found afresh and grouped by type, and any q
of one group make a balanced biclique. A biclique is met once, at the vertex that all its others
outrank.

The smaller side is taken before a counter is made.
"""

from libcpp.unordered_map cimport unordered_map
from plain_tools cimport (
    PlainGraph, Subsets, Vertices, WedgeType,
    add_one, fill, find_candidates, intersection, wedge_type,
)
from basics cimport Index, Stop, Tally, tally_of, stop_of


cdef class Prepared:
    cdef object borrowed
    cdef PlainGraph graph

    def __init__(self, graph, Index p, Index q, stop):
        self.borrowed = graph
        fill(self.graph, graph)


cdef class Counter:
    cdef object borrowed
    cdef PlainGraph* graph
    cdef Index p, q
    cdef Stop stop
    cdef Tally tally

    def __init__(self, Prepared prepared, Index p, Index q, stop):
        self.borrowed, self.graph = (prepared, stop), &prepared.graph
        self.p, self.q, self.stop = p, q, stop_of(stop)
        self.tally.allow(self.graph.most_neighbours)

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
        cdef unordered_map[Index, Vertices] L  # step 1
        cdef Vertices C, T
        cdef Subsets ws
        cdef Index w, at
        find_candidates(self.graph[0], u, self.q, C)  # steps 2 and 3
        if C.size() < self.p - 1:
            return 0
        for w in C:  # step 4
            L[w] = intersection(self.graph.neighbours[u], self.graph.neighbours[w])
        ws.start(C, self.p - 1)
        while ws.advance() and not self.stop.raised():  # step 5
            T = L[ws.members[0]]
            for at in range(1, self.p - 1):
                T = intersection(T, L[ws.members[at]])
            if T.size() >= self.q:
                self.count_by_type(u, ws.members, T)
        return 0

    cdef int count_by_type(self, Index u, Vertices& ws, Vertices& T) except -1 nogil:
        cdef unordered_map[WedgeType, Index] by_type  # step 6
        cdef Index v
        for v in T:
            add_one(by_type, wedge_type(self.graph[0], u, ws, v))
        for entry in by_type:  # step 7: the tally's reader multiplies by C(n, q)
            self.tally.add(entry.second, 1)
        return 0
