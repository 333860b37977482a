"""Builds, peels, ranks and transposes adjacency lists.

List i is entries[starts[i]:starts[i + 1]], and an entry is 2 * neighbour + (1 if negative).
Callers check the arrays: nothing here does.
"""

from libc.stdint cimport uint8_t, uint64_t
from libcpp.vector cimport vector
from basics cimport Index, Lists, lists_of, prefetch

import numpy as np

cdef enum:
    AHEAD = 16  # how far ahead of a random access its memory is asked for
    DROPPED = 2


cdef inline Index* data_of(Index[::1] array) noexcept:
    return &array[0] if array.shape[0] else NULL


def assemble(const Index[::1] left, const Index[::1] right, const uint8_t[::1] signs, Index count):
    """Sort edges into `count` lists. A sign is 0, 1 for negative, or 2 for a row without one.

    An edge given several times with one sign is listed once. Returns starts, entries, the number
    of repeats merged, and left << 32 | right for each pair whose rows differ in their sign.
    """
    keys_array = np.empty(left.shape[0], np.uint64)
    cdef uint64_t[::1] keys = keys_array
    cdef Py_ssize_t edge, size = left.shape[0], signed = 0
    with nogil:
        for edge in range(size):
            keys[edge] = <uint64_t>left[edge] << 32 | 4 * right[edge] + signs[edge]
            signed += signs[edge] != DROPPED
    keys_array.sort()  # NumPy sorts with vector instructions
    starts_array, entries_array = np.zeros(count + 1, np.uint32), np.empty(signed, np.uint32)
    cdef Index* starts = data_of(starts_array)
    cdef Index* entries = data_of(entries_array)
    cdef Index row, low, kept = 0
    cdef vector[uint64_t] contested
    with nogil:
        for edge in range(size):
            row, low = keys[edge] >> 32, <Index>keys[edge]
            if edge and keys[edge] >> 2 == keys[edge - 1] >> 2:
                if keys[edge] == keys[edge - 1]:
                    continue
                contested.push_back(<uint64_t>row << 32 | low >> 2)
            if low & 3 != DROPPED:
                entries[kept] = 2 * (low >> 2) + (low & 1)
                kept += 1
                starts[row + 1] = kept
        for row in range(count):
            starts[row + 1] = max(starts[row], starts[row + 1])
    return starts_array, entries_array[:kept], signed - kept, np.array(contested, np.int64)


def select(adjacency, Index first, Index end, Index shortest):
    """Return the lists from `first` to `end` that have `shortest` entries or more."""
    cdef Lists lists = lists_of(adjacency)
    chosen_array = np.empty(end - first, np.uint32)
    cdef Index* chosen = data_of(chosen_array)
    cdef Index row, size = 0
    with nogil:
        for row in range(first, end):
            chosen[size] = row
            size += lists.length(row) >= shortest
    return chosen_array[:size]


cdef inline void fetch_ahead(const Lists& lists, const Index* order, size_t left) noexcept nogil:
    if left > AHEAD:
        prefetch(lists.starts + order[AHEAD])
        prefetch(lists.begin(order[AHEAD // 2]))


def count_column_degrees(adjacency, const Index[::1] rows):
    """Return how often each neighbour occurs in these lists."""
    cdef Lists lists = lists_of(adjacency)
    degrees_array = np.zeros(adjacency.width, np.uint32)
    cdef Index* column_degrees = data_of(degrees_array)
    cdef Py_ssize_t place, size = rows.shape[0]
    cdef Index at
    # Each count waits in a ring while its memory is fetched.
    cdef Index waiting[2 * AHEAD]
    cdef uint64_t queued = 0, slot
    with nogil:
        for place in range(size):
            fetch_ahead(lists, &rows[place], size - place)
            for at in range(lists.starts[rows[place]], lists.starts[rows[place] + 1]):
                slot = queued % (2 * AHEAD)
                if queued >= 2 * AHEAD:
                    column_degrees[waiting[slot]] += 1
                waiting[slot] = lists.entries[at] >> 1
                prefetch(column_degrees + waiting[slot])
                queued += 1
        for slot in range(min(queued, <uint64_t>(2 * AHEAD))):
            column_degrees[waiting[slot]] += 1
    return degrees_array


cdef uint8_t[256] BITS_SET = [bin(byte).count("1") for byte in range(256)]


cdef class Survivors:
    """The neighbours that reach a height, numbered anew. At 5 bits for each, it stays in cache."""

    cdef vector[uint8_t] bits
    cdef vector[Index] before  # how many survive in the earlier bytes of `bits`
    cdef readonly ids

    def __init__(self, const Index[::1] column_degrees, Index lowest):
        ids_array = np.empty(column_degrees.shape[0], np.uint32)
        cdef Index* ids = data_of(ids_array)
        cdef Index byte, vertex, size = 0, width = column_degrees.shape[0]
        cdef uint8_t bits, alive
        self.bits.resize((width + 7) // 8)
        self.before.resize(self.bits.size())
        with nogil:
            for byte in range(self.bits.size()):
                self.before[byte], bits = size, 0
                for vertex in range(8 * byte, min(8 * byte + 8, width)):
                    ids[size], alive = vertex, column_degrees[vertex] >= lowest
                    size += alive
                    bits |= alive << vertex % 8
                self.bits[byte] = bits
        self.ids = ids_array[:size]

    def peel(self, adjacency, const Index[::1] rows, Index shortest, bint signs, Index[::1] out):
        """Keep the surviving entries of these rising lists, in those that then have `shortest`.

        They go to the stretch of `out` that the lists had, with or without their signs.
        Returns the lists kept, their starts there, and how often each survivor was in the others.
        """
        cdef Lists lists = lists_of(adjacency)
        kept_array = np.empty(rows.shape[0], np.uint32)
        starts_array = np.empty(rows.shape[0] + 1, np.uint32)
        lost_array = np.zeros(self.ids.shape[0], np.uint32)
        cdef Index* kept = data_of(kept_array)
        cdef Index* starts = data_of(starts_array)
        cdef Index* lost = data_of(lost_array)
        cdef const uint8_t* bits = self.bits.data()
        cdef const Index* before = self.before.data()
        cdef Index place, row, at, entry, byte, bit, end, count = 0
        cdef Index size = lists.starts[rows[0]] if rows.shape[0] else 0
        with nogil:
            for place in range(rows.shape[0]):
                row, end = rows[place], size
                for at in range(lists.starts[row], lists.starts[row + 1]):
                    entry = lists.entries[at]
                    byte, bit = bits[entry >> 4], 1 << (entry >> 1 & 7)
                    out[end] = 2 * (before[entry >> 4] + BITS_SET[byte & bit - 1]) + (entry & signs)
                    end += byte & bit != 0
                if end - size >= shortest:
                    kept[count], starts[count] = row, size
                    count += 1
                    size = end
                else:
                    for at in range(size, end):
                        lost[out[at] >> 1] += 1
            starts[count] = size
        return kept_array[:count], starts_array[:count + 1], lost_array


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


def scatter(adjacency, const Index[::1] order, Index first, Index[::1] cursors, Index[::1] out):
    """Transpose the lists named in `order`, which are numbered anew by their place, from `first`.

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
            fetch_ahead(lists, &order[place], size - place)
            for at in range(lists.starts[order[place]], lists.starts[order[place] + 1]):
                slot = queued % (2 * AHEAD)
                if queued >= 2 * AHEAD:
                    out[cursors[neighbours[slot]]] = values[slot]
                    cursors[neighbours[slot]] += 1
                    prefetch(&out[0] + cursors[neighbours[slot ^ AHEAD]])
                entry = lists.entries[at]
                neighbours[slot] = entry >> 1
                values[slot] = 2 * (first + place) + (entry & 1)
                prefetch(&cursors[entry >> 1])
                queued += 1
        for slot in range(queued - min(queued, <uint64_t>(2 * AHEAD)), queued):
            out[cursors[neighbours[slot % (2 * AHEAD)]]] = values[slot % (2 * AHEAD)]
            cursors[neighbours[slot % (2 * AHEAD)]] += 1
