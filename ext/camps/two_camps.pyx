"""Searches for the split of the rows into two camps that leaves the fewest errors.

A camp's *margin* on a column is its positive edges there minus its negative ones. Its errors are
the minority, so they fall as the margin grows in size. The gain from moving one row is therefore
known exactly from its own columns, and rows are moved until none gains.

To leave such a resting point, the rows of a random column are shaken, and the moves go on from
there. The result stands unless it is worse. Effort is counted in edges, never in time.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport abs
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector
from basics cimport Index, Lists, Stop, lists_of, stop_of

import numpy as np

cdef enum:
    MOST_SWEEPS = 40  # for the first descent, which gains next to nothing after that many


cdef inline int sign_of(Index entry) noexcept nogil:
    return 1 - 2 * <int>(entry & 1)


cdef class Split:
    """`rows` and `columns` are the graph from both sides. Only the signs of `rows` are used."""

    cdef object borrowed
    cdef Lists rows, columns
    cdef Stop stop
    cdef uint64_t state
    cdef vector[uint8_t] camps
    cdef vector[int32_t] margins  # two for each column
    cdef vector[Index] moved, active
    cdef int64_t agreement  # the sum of the sizes of all margins
    cdef int64_t effort

    def __init__(self, rows, columns, stop):
        self.borrowed = rows, columns, stop
        self.rows, self.columns, self.stop = lists_of(rows), lists_of(columns), stop_of(stop)

    def search(self, uint64_t seed, int64_t effort, Index most_shakes):
        """Return each row's camp, as 0 or 1."""
        self.state, self.effort = seed, effort
        self.camps.assign(self.rows.count, 0)
        self.margins.assign(2 * <size_t>self.columns.count, 0)
        self.agreement = 0
        cdef Index _shake
        with nogil:
            self.grow()
            self.descend_everywhere()
            for _shake in range(most_shakes):
                if self.effort <= 0 or self.stop.raised():
                    break
                self.shake()
            self.descend_everywhere()
        return np.array(<uint8_t[:self.camps.size()]>self.camps.data())

    cdef Index below(self, Index end) noexcept nogil:
        self.state = self.state * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.state >> 32) * end >> 32

    cdef void count_in(self, Index row, int times) noexcept nogil:
        cdef int32_t* own = self.margins.data() + self.camps[row]
        cdef const Index* entry = self.rows.begin(row)
        cdef const Index* end = self.rows.end(row)
        cdef int32_t before
        cdef int64_t change = 0
        while entry != end:
            before = own[entry[0] & ~1U]
            own[entry[0] & ~1U] = before + times * sign_of(entry[0])
            change += abs(own[entry[0] & ~1U]) - abs(before)
            entry += 1
        self.agreement += change
        self.effort -= self.rows.length(row)

    cdef void move(self, Index row) noexcept nogil:
        self.count_in(row, -1)
        self.camps[row] ^= 1
        self.count_in(row, 1)

    cdef int64_t gain(self, Index row, int counted) noexcept nogil:
        """The errors that the other camp would save. `counted` is 1 if the margins hold the row."""
        cdef const int32_t* own = self.margins.data() + self.camps[row]
        cdef const int32_t* other = self.margins.data() + 1 - self.camps[row]
        cdef const Index* entry = self.rows.begin(row)
        cdef const Index* end = self.rows.end(row)
        cdef int64_t saved = 0
        cdef int sign
        while entry != end:
            sign = sign_of(entry[0])
            saved += <int>(sign * own[entry[0] & ~1U] < counted)
            saved -= <int>(sign * other[entry[0] & ~1U] < 0)
            entry += 1
        self.effort -= self.rows.length(row)
        return saved

    cdef int grow(self) except -1 nogil:
        """Places the rows outwards from a random one, so that far parts of the graph match up."""
        cdef vector[uint8_t] is_met = vector[uint8_t](self.rows.count + self.columns.count)
        cdef Index first = self.below(self.rows.count), step, row, at, place, column, other
        cdef size_t placed = 0
        self.active.clear()
        for step in range(self.rows.count):
            row = (first + step) % self.rows.count
            if not is_met[row]:
                is_met[row] = True
                self.active.push_back(row)
            while placed < self.active.size():
                row = self.active[placed]
                placed += 1
                self.camps[row] = self.below(2)
                self.camps[row] ^= self.gain(row, 0) > 0
                self.count_in(row, 1)
                for at in range(self.rows.length(row)):
                    column = self.rows.begin(row)[at] >> 1
                    if is_met[self.rows.count + column]:
                        continue
                    is_met[self.rows.count + column] = True
                    for place in range(self.columns.length(column)):
                        other = self.columns.begin(column)[place] >> 1
                        if not is_met[other]:
                            is_met[other] = True
                            self.active.push_back(other)
        return 0

    cdef int descend_everywhere(self) except -1 nogil:
        cdef Index row
        self.active.resize(self.rows.count)
        for row in range(self.rows.count):
            self.active[row] = row
        return self.descend()

    cdef int descend(self) except -1 nogil:
        """Moves the active rows while any gains, and notes each move."""
        cdef size_t before, at
        cdef Index row, other, _sweep
        for at in range(1, self.active.size()):
            other = self.below(at + 1)
            self.active[at], self.active[other] = self.active[other], self.active[at]
        for _sweep in range(<Index>MOST_SWEEPS):
            before = self.moved.size()
            for row in self.active:
                if self.gain(row, 1) > 0:
                    self.move(row)
                    self.moved.push_back(row)
            if self.moved.size() == before or self.stop.raised():
                break
        return 0

    cdef int shake(self) except -1 nogil:
        """Splits a column's rows by their signs on it, or moves them all, or a random part."""
        cdef Index edge = self.below(self.rows.starts[self.rows.count])
        cdef Index column = self.rows.entries[edge] >> 1
        cdef Index kind = self.below(4), flip = self.below(2), at, row
        cdef int64_t before = self.agreement
        cdef bint moves
        self.moved.clear()
        self.active.clear()
        for at in range(self.columns.length(column)):
            row = self.columns.begin(column)[at] >> 1
            self.active.push_back(row)
            if kind < 2:
                moves = self.is_negative(row, column) ^ flip ^ self.camps[row]
            else:
                moves = kind == 2 or self.below(2 + 2 * flip) == 0
            if moves:
                self.move(row)
                self.moved.push_back(row)
        self.descend()
        if self.below(2):
            self.descend_everywhere()
        if self.agreement < before:
            self.undo()
        return 0

    cdef int undo(self) except -1 nogil:
        cdef vector[uint8_t] is_moved = vector[uint8_t](self.rows.count)
        cdef Index row
        for row in self.moved:
            is_moved[row] ^= 1
        for row in range(self.rows.count):
            if is_moved[row]:
                self.move(row)
        return 0

    cdef bint is_negative(self, Index row, Index column) noexcept nogil:
        return lower_bound(self.rows.begin(row), self.rows.end(row), 2 * column)[0] & 1


def components(adjacency):
    """For each list, the first list of its connected part."""
    cdef Lists lists = lists_of(adjacency)
    roots = np.arange(lists.count, dtype=np.uint32)
    cdef Index[::1] parent = roots
    cdef vector[Index] first_row = vector[Index](adjacency.width, lists.count)
    cdef Index row, at, column, own, other
    with nogil:
        for row in range(lists.count):
            for at in range(lists.length(row)):
                column = lists.begin(row)[at] >> 1
                first_row[column] = min(first_row[column], row)
                own, other = root_of(&parent[0], row), root_of(&parent[0], first_row[column])
                parent[max(own, other)] = min(own, other)
        for row in range(lists.count):
            parent[row] = parent[parent[row]]
    return roots


cdef inline Index root_of(Index* parent, Index row) noexcept nogil:
    while parent[row] != row:
        parent[row] = parent[parent[row]]
        row = parent[row]
    return row


def sum_by_edge(adjacency, const uint8_t[::1] camps, const int32_t[:, :, ::1] values):
    """For each list, the sum over its edges of values[neighbour, its camp, 1 if negative]."""
    cdef Lists lists = lists_of(adjacency)
    cdef int64_t[::1] sums = np.zeros(lists.count, np.int64)
    cdef Index row, at, entry
    with nogil:
        for row in range(lists.count):
            for at in range(lists.length(row)):
                entry = lists.begin(row)[at]
                sums[row] += values[entry >> 1, camps[row], entry & 1]
    return np.asarray(sums)


def votes(adjacency, const uint8_t[::1] camps):
    """The number of edges by neighbour, camp, and 1 if negative."""
    cdef Lists lists = lists_of(adjacency)
    cdef int32_t[:, :, ::1] counts = np.zeros((adjacency.width, 2, 2), np.int32)
    cdef Index row, at, entry
    with nogil:
        for row in range(lists.count):
            for at in range(lists.length(row)):
                entry = lists.begin(row)[at]
                counts[entry >> 1, camps[row], entry & 1] += 1
    return np.asarray(counts)


def shuffled_within_columns(adjacency, uint64_t seed):
    """The entries with each neighbour's signs dealt out anew over its edges."""
    cdef int32_t[:, ::1] left = votes(adjacency, np.zeros(adjacency.size, np.uint8))[:, 0].copy()
    cdef Index[::1] entries = adjacency.entries.copy()
    cdef Py_ssize_t at
    cdef Index column, lot, is_negative
    with nogil:
        for at in range(entries.shape[0]):
            column = entries[at] >> 1
            seed = seed * 6364136223846793005ULL + 1442695040888963407ULL
            lot = (seed >> 32) * (left[column, 0] + left[column, 1]) >> 32
            is_negative = lot < <Index>left[column, 1]
            left[column, is_negative] -= 1
            entries[at] = 2 * column + is_negative
    return np.asarray(entries)
