"""BBWC as printed: the paper's Algorithm 1, step by step.

A wedge is an anchor u, p-1 vertices that u outranks, and one neighbour v common to all. Its type
says which of those vertices have u's sign towards v. Any q wedges with the same vertices and type
make one balanced biclique. A biclique is met once, at the vertex that outranks all its others.

Step 1, which ranks the vertices and takes the smaller side, is done before a counter is made.
"""

from cython.operator cimport dereference, preincrement
from libcpp.vector cimport vector
from plain_tools cimport Bucket, PlainGraph, Subsets, Vertices, add_one, fill, outranks, wedge_type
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
        cdef vector[Bucket] buckets
        cdef Vertices outranked
        cdef Subsets ws
        cdef Index v, w, at
        cdef size_t type
        buckets.resize(<size_t>1 << (self.p - 1))  # step 2
        for v in self.graph.neighbours[u]:  # step 3
            outranked.clear()
            for at in range(self.graph.columns.length(v)):
                w = self.graph.columns.begin(v)[at] >> 1
                if outranks(u, w):
                    outranked.push_back(w)
            ws.start(outranked, self.p - 1)
            while ws.advance() and not self.stop.raised():
                type = wedge_type(self.graph[0], u, ws.members, v)  # step 4
                add_one(buckets[type], ws.members)
        for type in range(buckets.size()):  # step 5: the tally's reader multiplies by C(n, q)
            entry = buckets[type].begin()
            while entry != buckets[type].end():
                self.tally.add(dereference(entry).second, 1)
                preincrement(entry)
        return 0
