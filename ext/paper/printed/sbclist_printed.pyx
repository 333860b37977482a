"""SBCList++ as the paper describes it. It has no pseudo-code, so the steps are those of its text.

1. Cut the graph to its core. That is done before a counter is made.
2. Link each anchor-side vertex to those that outrank it and share at least q neighbours with it.
3. Grow the p-cliques of those links depth first, while q common neighbours remain. Links point one
   way, so a clique is grown in one order only, and no biclique is met twice.
4. List each q of a clique's common neighbours, which make one biclique with it.
5. Discard the biclique if it has an unbalanced butterfly.

The paper does not say how step 5 is done, and nearly all the time goes there. We take its
definition word for word: look up the four signs of each butterfly, and stop at the first bad one.
"""

from libcpp.vector cimport vector
from plain_tools cimport PlainGraph, Subsets, Vertices, fill, find_candidates, intersection
from basics cimport Index, Stop, Tally, tally_of, stop_of


cdef class Prepared:
    cdef object borrowed
    cdef PlainGraph graph
    cdef vector[Vertices] links

    def __init__(self, graph, Index p, Index q, stop):
        cdef Stop flag = stop_of(stop)
        cdef Index u
        self.borrowed = graph
        fill(self.graph, graph)
        self.links.resize(self.graph.neighbours.size())
        with nogil:
            for u in range(self.links.size()):  # step 2
                if not flag.raised():
                    find_candidates(self.graph, u, q, self.links[u])


cdef class Counter:
    cdef object borrowed
    cdef PlainGraph* graph
    cdef Vertices* links
    cdef Index p, q
    cdef Stop stop
    cdef Tally tally
    cdef Vertices clique

    def __init__(self, Prepared prepared, Index p, Index q, stop):
        self.borrowed = prepared, stop
        self.graph, self.links = &prepared.graph, prepared.links.data()
        self.p, self.q, self.stop = p, q, stop_of(stop)
        self.tally.allow(q)

    def count(self, const Index[:] anchors):
        cdef Py_ssize_t at
        with nogil:
            for at in range(anchors.shape[0]):
                self.clique.assign(1, anchors[at])
                self.grow(self.graph.neighbours[anchors[at]], self.links[anchors[at]])

    def take(self):
        return tally_of(self.tally.take(self.q))

    cdef int grow(self, Vertices& common, Vertices& candidates) except -1 nogil:
        if self.clique.size() == self.p:
            return self.list_bicliques(common)
        cdef Vertices still_common, still_candidates
        cdef Index w
        for w in candidates:  # step 3
            if self.stop.raised():
                break
            still_common = intersection(common, self.graph.neighbours[w])
            if still_common.size() >= self.q:
                still_candidates = intersection(candidates, self.links[w])
                self.clique.push_back(w)
                self.grow(still_common, still_candidates)
                self.clique.pop_back()
        return 0

    cdef int list_bicliques(self, Vertices& common) except -1 nogil:
        cdef Subsets vs
        vs.start(common, self.q)
        while vs.advance() and not self.stop.raised():  # step 4
            if not self.has_unbalanced_butterfly(self.clique, vs.members):  # step 5
                self.tally.add(self.q, 1)
        return 0

    cdef bint has_unbalanced_butterfly(self, Vertices& us, Vertices& vs) noexcept nogil:
        cdef Index a, b, x, y
        for a in range(self.p):
            for b in range(a + 1, self.p):
                for x in range(self.q):
                    for y in range(x + 1, self.q):
                        if (
                            self.graph.is_negative(us[a], vs[x])
                            ^ self.graph.is_negative(us[a], vs[y])
                            ^ self.graph.is_negative(us[b], vs[x])
                            ^ self.graph.is_negative(us[b], vs[y])
                        ):
                            return True
        return False
