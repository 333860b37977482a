# What the paper's pseudo-code takes for granted, each in its textbook form: a map is a hash map,
# an intersection merges two sorted lists, and a sign is looked up.

from libc.stdint cimport uint64_t
from libcpp cimport bool
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector
from basics cimport Index, Lists, lists_of

ctypedef vector[Index] Vertices
# One bit for each vertex of a wedge but its anchor.
ctypedef uint64_t WedgeType

cdef extern from "paper/printed/plain_graph.hpp" namespace "sbc" nogil:
    cdef cppclass PlainGraph:
        vector[Vertices] neighbours
        Lists columns
        Index most_neighbours
        void fill(Lists rows, Lists columns) except +
        bool is_negative(Index u, Index v)

    cdef cppclass HashOfVertices:
        pass

    # Cython's own `map[key] += 1` would not report a lack of memory.
    void add_one[Map, Key](Map&, const Key&) except +

    Vertices intersection(const Vertices&, const Vertices&) except +

    cdef cppclass Subsets:
        Vertices members
        void start(const Vertices& pool, Index size) except +
        bool advance()

ctypedef unordered_map[Vertices, Index, HashOfVertices] Bucket


cdef inline int fill(PlainGraph& graph, anchored) except -1:
    cdef Lists rows = lists_of(anchored.rows), columns = lists_of(anchored.columns)
    with nogil:
        graph.fill(rows, columns)
    return 0


cdef inline bint outranks(Index a, Index b) noexcept nogil:
    """Vertices are numbered by falling degree, and then by falling id."""
    return a < b


cdef inline WedgeType wedge_type(
    PlainGraph& graph, Index u, const Vertices& ws, Index v
) noexcept nogil:
    cdef WedgeType type = 0
    cdef size_t at
    for at in range(ws.size()):
        type = type << 1 | (graph.is_negative(u, v) != graph.is_negative(ws[at], v))
    return type


cdef inline int find_candidates(
    PlainGraph& graph, Index u, Index q, Vertices& candidates
) except -1 nogil:
    """The vertices that outrank u and share q neighbours with it, in rising order."""
    cdef unordered_map[Index, Index] cnt
    cdef Index v, w, at
    for v in graph.neighbours[u]:  # step 2 of BBVP
        for at in range(graph.columns.length(v)):
            w = graph.columns.begin(v)[at] >> 1
            if outranks(w, u):
                add_one(cnt, w)
    candidates.clear()
    for entry in cnt:  # step 3 of BBVP
        if entry.second >= q:
            candidates.push_back(entry.first)
    sort(candidates.begin(), candidates.end())
    return 0
