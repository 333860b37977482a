"""Builds, peels, ranks and transposes adjacency lists.

List i is entries[starts[i]:starts[i + 1]], and an entry is 2 * neighbour + (1 if negative).
Callers check the arrays: nothing here does.
"""

from libc.stdint cimport uint8_t, uint64_t
from libcpp.vector cimport vector
from shared cimport Index, Lists, lists_of, prefetch

import numpy as np

cdef enum:
    AHEAD = 16  # how far ahead of a random access its memory is asked for
    DROPPED = 2


cdef inline Index* data_of(Index[::1] array) noexcept:
    return &array[0] if array.shape[0] else NULL


def assemble(const Index[::1] left, const Index[::1] right, const uint8_t[::1] signs, Index count):
    """Sort edges into `count` lists. A sign is 0, 1 for negative, or 2 to leave the edge out.

    An edge given several times with one sign is listed once, and one given with both signs twice.
    Returns starts, entries, the repeats merged, and the place of each second twin.
    """
    keys_array = np.empty(left.shape[0], np.uint64)
    cdef uint64_t[::1] keys = keys_array
    cdef Py_ssize_t edge, size = 0
    with nogil:
        for edge in range(left.shape[0]):
            keys[size] = <uint64_t>left[edge] << 32 | 2 * right[edge] + signs[edge]
            size += signs[edge] != DROPPED
    keys_array[:size].sort()  # NumPy sorts with vector instructions
    starts_array, entries_array = np.zeros(count + 1, np.uint32), np.empty(size, np.uint32)
    cdef Index* starts = data_of(starts_array)
    cdef Index* entries = data_of(entries_array)
    cdef Index row, kept = 0
    cdef vector[Index] twins
    with nogil:
        for edge in range(size):
            if edge and keys[edge] >> 1 == keys[edge - 1] >> 1:
                if keys[edge] == keys[edge - 1]:
                    continue
                twins.push_back(kept)
            entries[kept] = <Index>keys[edge]
            kept += 1
            starts[(keys[edge] >> 32) + 1] = kept
        for row in range(count):
            starts[row + 1] = max(starts[row], starts[row + 1])
    return starts_array, entries_array[:kept], size - kept, np.array(twins, np.int64)


def count_heights(adjacency, Index shortest):
    """Return how often each neighbour occurs in the lists with `shortest` entries or more."""
    cdef Lists lists = lists_of(adjacency)
    heights_array = np.zeros(adjacency.width, np.uint32)
    cdef Index* heights = data_of(heights_array)
    cdef Index row, at, total = lists.starts[lists.count]
    with nogil:
        for row in range(lists.count):
            if lists.length(row) >= shortest:
                for at in range(lists.starts[row], lists.starts[row + 1]):
                    prefetch(heights + (lists.entries[min(at + 2 * AHEAD, total - 1)] >> 1))
                    heights[lists.entries[at] >> 1] += 1
    return heights_array


def peel(adjacency, Index[::1] heights, const uint8_t[::1] alive, Index shortest, Index mask):
    """Keep the entries whose bit in `alive` is set, in the lists that then have `shortest`.

    Entries are and-ed with `mask`. `heights` is lowered for each live entry that goes with its
    list, unless that list was too short already. Returns the kept lists, starts and entries.
    """
    cdef Lists lists = lists_of(adjacency)
    kept_array = np.empty(lists.count, np.uint32)
    starts_array = np.empty(lists.count + 1, np.uint32)
    entries_array = np.empty(adjacency.entries.shape[0], np.uint32)
    cdef Index* kept = data_of(kept_array)
    cdef Index* starts = data_of(starts_array)
    cdef Index* entries = data_of(entries_array)
    cdef Index row, at, entry, end, rows = 0, size = 0
    with nogil:
        for row in range(lists.count):
            if lists.length(row) < shortest:
                continue
            end = size
            for at in range(lists.starts[row], lists.starts[row + 1]):
                entry = lists.entries[at]
                entries[end] = entry & mask
                end += alive[entry >> 4] >> (entry >> 1 & 7) & 1
            if end - size >= shortest:
                kept[rows], starts[rows] = row, size
                rows += 1
                size = end
            else:
                for at in range(size, end):
                    heights[entries[at] >> 1] -= 1
        starts[rows] = size
    return kept_array[:rows], starts_array[:rows + 1], entries_array[:size]


def rank(const Index[::1] degrees):
    """Return the vertices that have edges, by falling degree, and then by falling number."""
    cdef Index most = np.max(degrees, initial=0), vertex, degree
    cdef vector[Index] places = vector[Index](most + 2)
    order_array = np.empty(degrees.shape[0], np.uint32)
    cdef Index* order = data_of(order_array)
    with nogil:
        for vertex in range(degrees.shape[0]):
            places[most - degrees[vertex] + 1] += 1
        for degree in range(most):
            places[degree + 1] += places[degree]
        for vertex in reversed(range(<Index>degrees.shape[0])):
            order[places[most - degrees[vertex]]] = vertex
            places[most - degrees[vertex]] += 1
    return order_array[:places[most - 1] if most else 0]


def scatter(adjacency, const Index[::1] order, Index[::1] cursors, Index[::1] out):
    """Transpose the lists named in `order`, which are numbered anew by their place there.

    An entry for neighbour v goes to out[cursors[v]], and moves that cursor on.
    """
    cdef Lists lists = lists_of(adjacency)
    cdef Py_ssize_t place, size = order.shape[0]
    cdef Index at, entry
    # Writes wait in a ring while first their cursor and then their target is fetched.
    cdef Index neighbours[2 * AHEAD]
    cdef Index values[2 * AHEAD]
    cdef uint64_t queued = 0, slot
    with nogil:
        for place in range(size):
            if place + AHEAD < size:
                prefetch(lists.starts + order[place + AHEAD])
                prefetch(lists.begin(order[place + AHEAD // 2]))
            for at in range(lists.starts[order[place]], lists.starts[order[place] + 1]):
                slot = queued % (2 * AHEAD)
                if queued >= 2 * AHEAD:
                    out[cursors[neighbours[slot]]] = values[slot]
                    cursors[neighbours[slot]] += 1
                    prefetch(&out[0] + cursors[neighbours[slot ^ AHEAD]])
                entry = lists.entries[at]
                neighbours[slot] = entry >> 1
                values[slot] = 2 * place + (entry & 1)
                prefetch(&cursors[entry >> 1])
                queued += 1
        for slot in range(queued - min(queued, <uint64_t>(2 * AHEAD)), queued):
            out[cursors[neighbours[slot % (2 * AHEAD)]]] = values[slot % (2 * AHEAD)]
            cursors[neighbours[slot % (2 * AHEAD)]] += 1
