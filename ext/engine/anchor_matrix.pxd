# The engine's view of a graph, and the step from a pivot to its matrix. See gather.hpp.

from basics cimport Index, Lists, lists_of


cdef extern from "engine/simd/portable.hpp" namespace "sbc" nogil:
    cdef cppclass Graph:
        Lists rows, columns

    cdef struct BlockSize:
        Index rows, columns, spare

    cdef cppclass Sources "sbc::Buffer<sbc::Index>":
        Index& operator[](size_t)

    cdef cppclass Matrix:
        Index rows, columns
        Sources row_sources, column_sources
        Lists lists()
        Graph both_sides(Matrix&) except +

    cdef cppclass Gatherer "sbc::portable::Gatherer":
        bint gather(const Graph&, Index, BlockSize, Matrix&) except +
        size_t steps()


cdef inline Graph graph_of(graph) except *:
    cdef Graph native
    native.rows, native.columns = lists_of(graph.rows), lists_of(graph.columns)
    return native
