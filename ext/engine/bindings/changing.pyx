"""A graph that changes, and the part of it around one edge.

Flip signs so that all edges of u and of v are positive. A balanced biclique through (u, v) then has
only positive edges, since each closes a butterfly with u and v. So these bicliques are exactly the
all-positive ones between the other neighbours of the two, and each is met once.
"""

from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector
from basics cimport Index, Lists, lists_of

import numpy as np

cdef enum:
    SEARCH_STEPS = 16  # a binary search costs about this many scanned entries


cdef class ChangingGraph:
    """Side 0 is the left. Lists are sorted, and hold 2 * neighbour + (1 if negative)."""

    cdef vector[vector[Index]] lists[2]
    # For each other neighbour of v: 2 * its row + its sign towards v, from 2. Otherwise 0.
    cdef vector[Index] rows
    cdef vector[Index] entries

    def __init__(self, adjacency):
        cdef Lists left = lists_of(adjacency)
        cdef Index u, entry
        self.lists[0].resize(left.count)
        self.lists[1].resize(adjacency.width)
        for u in range(left.count):
            self.lists[0][u].assign(left.begin(u), left.end(u))
            for entry in self.lists[0][u]:
                self.lists[1][entry >> 1].push_back(2 * u + (entry & 1))

    def add_vertex(self, int side):
        self.lists[side].resize(self.lists[side].size() + 1)
        return self.lists[side].size() - 1

    def degree(self, int side, Index vertex):
        return self.lists[side][vertex].size()

    def sign(self, Index u, Index v):
        """Return 0 for a positive edge, 1 for a negative one, and None for none."""
        cdef vector[Index]* own = &self.lists[0][u]
        cdef size_t at = place_of(own, v)
        return own[0][at] & 1 if at < own.size() and own[0][at] >> 1 == v else None

    def put(self, Index u, Index v, sign):
        """Give the edge this sign, or remove it if that is None."""
        present = self.sign(u, v) is not None
        self.put_in(&self.lists[0][u], v, present, sign)
        self.put_in(&self.lists[1][v], u, present, sign)

    cdef put_in(self, vector[Index]* own, Index neighbour, bint present, sign):
        cdef size_t at = place_of(own, neighbour)
        if present:
            own.erase(own.begin() + at)
        if sign is not None:
            own.insert(own.begin() + at, <Index>(2 * neighbour + sign))
        elif own.size() < own.capacity() // 4 or own.empty():
            own.shrink_to_fit()

    def edges(self):
        """Return each edge's left vertex, and its entry."""
        cdef size_t u, at = 0
        cdef Index entry
        for u in range(self.lists[0].size()):
            at += self.lists[0][u].size()
        cdef Index[:, ::1] edges = np.empty((2, at), np.uint32)
        at = 0
        for u in range(self.lists[0].size()):
            for entry in self.lists[0][u]:
                edges[0, at], edges[1, at] = u, entry
                at += 1
        return np.asarray(edges)

    def scan_cost(self, int side, Index u):
        """The entries that `around` would read with this vertex as u."""
        cdef size_t cost = 0
        cdef Index entry
        for entry in self.lists[side][u]:
            cost += self.lists[1 - side][entry >> 1].size()
        return cost

    def around(self, int side, Index u, Index v, Index sign):
        """The matrix of the edge (u, v) with this sign, where u is on `side`.

        Its rows are the other neighbours of v, then u itself, and its columns those of u.
        Returns the column lists' starts and entries, and u's row.
        """
        cdef vector[Index]* of_u = &self.lists[side][u]
        cdef vector[Index]* of_v = &self.lists[1 - side][v]
        cdef Index entry, last_row = 0, columns = 0
        cdef Index[::1] starts = np.zeros(of_u.size() + 1, np.uint32)
        self.rows.resize(self.lists[side].size())
        self.entries.clear()
        try:
            for entry in of_v[0]:
                if entry >> 1 != u:
                    last_row += 1
                    self.rows[entry >> 1] = 2 * last_row + (entry & 1)
            for entry in of_u[0]:
                if entry >> 1 != v:
                    self.add_column(&self.lists[1 - side][entry >> 1], of_v, (entry ^ sign) & 1)
                    self.entries.push_back(2 * last_row)
                    columns += 1
                    starts[columns] = self.entries.size()
        finally:
            for entry in of_v[0]:
                self.rows[entry >> 1] = 0
        cdef size_t size = self.entries.size() * sizeof(Index)
        entries = (<char*>self.entries.data())[:size] if size else b""
        return np.asarray(starts[:columns + 1]), np.frombuffer(entries, np.uint32), last_row

    cdef int add_column(self, vector[Index]* column, vector[Index]* of_v, Index flip) except -1:
        cdef size_t size = self.entries.size(), at
        cdef Index entry, row
        self.entries.resize(size + of_v.size() + 1)
        cdef Index* out = self.entries.data()
        if column.size() > SEARCH_STEPS * of_v.size():
            for entry in of_v[0]:
                at = place_of(column, entry >> 1)
                if at < column.size() and column[0][at] == entry ^ flip and self.rows[entry >> 1]:
                    out[size] = (self.rows[entry >> 1] & ~1U) - 2
                    size += 1
        else:
            for entry in column[0]:
                row = self.rows[entry >> 1]
                out[size] = (row & ~1U) - 2
                size += (row != 0) & ~(row ^ entry ^ flip)
        self.entries.resize(size)
        return 0


cdef inline size_t place_of(vector[Index]* own, Index neighbour) noexcept:
    return lower_bound(own.begin(), own.end(), 2 * neighbour) - own.begin()
