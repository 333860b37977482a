# The engine's view of a graph, and the step from a pivot to its matrix. See gather.hpp.

from libc.stdint cimport uint64_t
from basics cimport Index, Lists, lists_of


cdef extern from "engine/bindings/anchor_matrix.hpp" namespace "sbc" nogil:
    cdef cppclass Graph:
        Lists rows, columns
        const uint64_t* bits

    cdef struct BlockSize:
        Index rows, columns

    cdef cppclass Sources "sbc::Buffer<sbc::Index>":
        Index& operator[](size_t)

    cdef cppclass Matrix:
        Index rows, columns
        Sources column_sources
        Index row_source(Index)
        Lists lists()
        Graph both_sides(Matrix&) except +

    cdef cppclass Gatherer "sbc::portable::Gatherer":
        bint gather(const Graph&, Index, BlockSize, Matrix&) except +
        size_t steps()


cdef inline Graph graph_of(graph) except *:
    cdef Graph native
    native.rows, native.columns = lists_of(graph.rows), lists_of(graph.columns)
    return native
