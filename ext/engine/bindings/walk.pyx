"""Walks through the sets of p rows that agree on enough columns, one set at a time.

This is the search of count.hpp with its stack made explicit, so that it can pause after
each set. A set is reached once, from its last row to its first. Memory is one matrix for each
level, however many sets there are.
"""

from anchor_matrix cimport Gatherer, Graph, Matrix, BlockSize, graph_of
from libcpp.vector cimport vector
from basics cimport Index

cdef enum:
    STEPS_PER_CALL = 4_000_000  # some milliseconds


cdef cppclass Level:
    Matrix matrix, transposed
    Graph graph
    Index next_row


cdef class Walk:
    cdef object borrowed
    cdef const Index[:] anchors
    # levels[k] is the matrix from which k rows are still to be taken, and levels[p] the graph.
    cdef vector[Level] levels
    cdef Gatherer gatherer
    cdef Index p, picks
    cdef readonly Py_ssize_t anchors_begun
    cdef public Index fewest
    """The columns that a set needs. Raising it on the way prunes the rest of the walk."""

    def __init__(self, graph, Index p, Index fewest, const Index[:] anchors):
        self.borrowed, self.anchors = graph, anchors
        self.p = self.picks = p
        self.fewest = fewest
        self.levels.resize(p + 1)
        self.levels[p].graph = graph_of(graph)

    @property
    def finished(self):
        return self.picks > self.p

    def next_set(self):
        """Return the next set's rows and columns, or None at the end or after a while without."""
        cdef bint found
        with nogil:
            found = self.advance()
        if not found:
            return None
        cdef Index row = self.pivot_of(1), at
        rows = [self.row_in_graph(picks, self.pivot_of(picks)) for picks in range(1, self.p + 1)]
        columns = [
            self.column_in_graph(self.levels[1].graph.rows.begin(row)[at] >> 1)
            for at in range(self.levels[1].graph.rows.length(row))
        ]
        return rows, columns

    cdef int advance(self) except -1 nogil:
        cdef size_t steps = 0
        cdef Level* level
        cdef Level* below
        cdef Index pivot
        while self.picks <= self.p and steps < STEPS_PER_CALL:
            level = &self.levels[self.picks]
            if not self.take_next_row():
                self.picks += 1
                continue
            if self.picks == 1:
                return True
            below, pivot = level - 1, self.pivot_of(self.picks)
            if self.gatherer.gather(
                level.graph, pivot, BlockSize(self.picks - 1, self.fewest), below.matrix
            ):
                self.picks -= 1
                below.graph = below.matrix.both_sides(below.transposed)
                below.next_row = self.picks - 1
            steps += 20 + self.gatherer.steps()
        return False

    cdef bint take_next_row(self) noexcept nogil:
        """Rows come longest first, so the first that is too short ends its level."""
        cdef Level* level = &self.levels[self.picks]
        if self.picks == self.p:
            if self.anchors_begun == self.anchors.shape[0]:
                return False
            level.next_row = self.anchors[self.anchors_begun]
            self.anchors_begun += 1
        elif level.next_row == level.graph.rows.count:
            return False
        level.next_row += 1
        return level.graph.rows.length(level.next_row - 1) >= self.fewest

    cdef inline Index pivot_of(self, Index picks) noexcept nogil:
        return self.levels[picks].next_row - 1

    cdef Index row_in_graph(self, Index picks, Index row) noexcept:
        for level in range(picks, self.p):
            row = self.levels[level].matrix.row_source(row)
        return row

    cdef Index column_in_graph(self, Index column) noexcept:
        for level in range(1, self.p):
            column = self.levels[level].matrix.column_sources[column]
        return column
