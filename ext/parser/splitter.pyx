"""Splits text into edges, and works on packed names without making a Python string of each.

Packed names are one block of bytes and an array of ends: name i is text[ends[i]:ends[i + 1]].
"""

from cpython.conversion cimport PyOS_string_to_double
from libc.math cimport NAN
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy
from libcpp.memory cimport unique_ptr
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.vector cimport vector
from basics cimport Index

import numpy as np


cdef extern from "parser/edges.hpp" namespace "sbc" nogil:
    const Index kNoColumn

    cdef cppclass Text:
        const char* data()
        size_t size()

    cdef enum class Row:
        empty, comment, fields, unfinished, broken_quote

    cdef enum class Fault:
        pass

    cdef struct Dialect:
        char separator
        bint comments
        Index most_fields

    cdef struct WantedColumns:
        bint matrix
        Index left, right, value, width

    cdef cppclass RowSplitter:
        RowSplitter(Dialect) except +
        vector[Text] fields
        Index lines
        Row split(const char*&, const char*) except +

    cdef cppclass Names:
        string text
        vector[uint64_t] ends
        void release_table()

    cdef cppclass EdgeSplitter:
        EdgeSplitter(
            Dialect, WantedColumns, vector[string], vector[vector[string]], uint64_t
        ) except +
        Names names[3]
        vector[Index] numbers[3]
        vector[uint64_t] jumps
        vector[pair[uint64_t, string]] comments
        uint64_t line, comment_count, skipped, wide_rows, first_wide_line
        Fault fault
        size_t feed(const char*, size_t) except +
        void finish() except +


# In the order of the C++ enum.
FAULTS = (None, "broken_quote", "no_name", "name_spans_rows", "no_column")


cdef Index column_of(column) except? 0:
    return kNoColumn if column is None else column


cdef const char* lines_of(bytes text) except NULL:
    if text and not text.endswith(b"\n"):
        raise ValueError("the text must end with a line end")
    return text


cdef bytes bytes_of(const void* data, size_t size):
    return (<const char*>data)[:size] if size else b""


def split_rows(bytes text, str separator, bint comments, Py_ssize_t most_rows, most_fields=None):
    """Return (line, offset, fields, is_comment) for the first rows that are not empty.

    Comments do not count towards `most_rows`, and of a long run only the first ones and the last
    are kept. An open or broken quote ends the list.
    """
    cdef unique_ptr[RowSplitter] owner
    owner.reset(new RowSplitter(Dialect(ord(separator), comments, column_of(most_fields))))
    cdef RowSplitter* splitter = owner.get()
    cdef const char* begin = lines_of(text)
    cdef const char* end = begin + len(text)
    cdef const char* at = begin
    cdef Row row
    rows, line, run = [], 1, 0
    while at != end and most_rows:
        offset = at - begin
        row = splitter.split(at, end)
        if row == Row.unfinished or row == Row.broken_quote:
            break
        if row != Row.empty:
            fields = [bytes_of(field.data(), field.size()) for field in splitter.fields]
            run = run + 1 if row == Row.comment else 0
            if run > 200:
                rows.pop()
            rows.append((line, offset, fields, row == Row.comment))
            most_rows -= row == Row.fields
        line += splitter.lines
    return rows


cdef class Splitter:
    """See edges.hpp. A column that does not exist is None."""

    cdef unique_ptr[EdgeSplitter] owner
    cdef EdgeSplitter* state
    cdef bint finished

    def __init__(
        self, str separator, bint comments, most_fields, columns, Index width,
        headings, rows_to_skip, uint64_t first_line,
    ):
        left, right, value = columns
        self.owner.reset(new EdgeSplitter(
            Dialect(ord(separator), comments, column_of(most_fields)),
            WantedColumns(
                headings is not None, column_of(left), column_of(right), column_of(value), width
            ),
            headings or [], rows_to_skip, first_line,
        ))
        self.state = self.owner.get()

    def feed(self, bytes text, outputs):
        """Append to four bytearrays: left, right and value numbers, and jumps.

        Returns the bytes used, and the fault that stopped it, if any.
        """
        if self.finished:
            raise ValueError("the splitter has finished")
        cdef const char* begin = lines_of(text)
        cdef size_t size = len(text), used
        with nogil:
            used = self.state.feed(begin, size)
        self.hand_over(outputs)
        return used, FAULTS[<int>self.state.fault]

    cdef hand_over(self, outputs):
        cdef size_t size
        for kind in range(3):
            size = self.state.numbers[kind].size() * sizeof(Index)
            outputs[kind] += bytes_of(self.state.numbers[kind].data(), size)
            self.state.numbers[kind].clear()
        outputs[3] += bytes_of(self.state.jumps.data(), self.state.jumps.size() * sizeof(uint64_t))
        self.state.jumps.clear()

    def finish(self, outputs):
        """Append the last numbers, and return the packed left names, right names and values."""
        self.finished = True
        with nogil:
            self.state.finish()
        self.hand_over(outputs)
        cdef Names* names
        for kind in range(3):
            self.state.names[kind].release_table()
        packed = []
        for kind in range(3):
            names = &self.state.names[kind]
            ends = bytes_of(names.ends.data(), names.ends.size() * sizeof(uint64_t))
            packed.append((<bytes>names.text, np.frombuffer(ends, np.uint64)))
            names.text.clear()
            names.text.shrink_to_fit()
            names.ends.resize(1)
            names.ends.shrink_to_fit()
        return packed

    @property
    def line(self):
        return self.state.line

    @property
    def comments(self):
        """How many there were, and the first ones with their lines."""
        return self.state.comment_count, self.state.comments

    @property
    def skipped(self):
        return self.state.skipped

    @property
    def wide_rows(self):
        """How many rows had more fields than expected, and the line of the first."""
        return self.state.wide_rows, self.state.first_wide_line


def parse_numbers(const uint8_t[::1] text, const uint64_t[::1] ends):
    """Return each packed name as a number, or NaN. A comma may stand for the decimal point."""
    cdef double[::1] numbers = np.empty(ends.shape[0] - 1)
    cdef Py_ssize_t name
    for name in range(numbers.shape[0]):
        numbers[name] = NAN
        if 0 < ends[name + 1] - ends[name] < 128:
            numbers[name] = parse_number(&text[ends[name]], ends[name + 1] - ends[name])
    return np.asarray(numbers)


cdef double parse_number(const uint8_t* text, size_t size) except? -1:
    cdef char copy[128]
    cdef char* end
    cdef double number = 0
    cdef size_t at, digits = 0
    for at in range(size):
        copy[at] = c"." if text[at] == c"," else text[at]
        digits += c"0" <= text[at] <= c"9"
        number = 10 * number + (text[at] - c"0")
    if digits == size and size < 16:
        return number
    copy[size] = 0
    # Where nothing parses, Python raises an error, which is slow; most names begin with a letter.
    if not digits or text[0] > c"9":
        return NAN
    try:
        number = PyOS_string_to_double(copy, &end, NULL)
    except ValueError:
        return NAN
    return number if end == copy + size else NAN


def hash_names(const uint8_t[::1] text, const uint64_t[::1] ends):
    """Return the 64-bit FNV-1a hash of each packed name. Random signs depend on these values."""
    cdef uint64_t[::1] hashes = np.full(ends.shape[0] - 1, 0xCBF29CE484222325, np.uint64)
    cdef Py_ssize_t name
    cdef uint64_t at
    for name in range(hashes.shape[0]):
        for at in range(ends[name], ends[name + 1]):
            hashes[name] = (hashes[name] ^ text[at]) * 0x100000001B3ULL
    return np.asarray(hashes)


def select_names(const uint8_t[::1] text, const uint64_t[::1] ends, const Index[::1] chosen):
    """Return the chosen names, packed."""
    cdef uint64_t[::1] new_ends = np.zeros(chosen.shape[0] + 1, np.uint64)
    cdef Py_ssize_t at
    for at in range(chosen.shape[0]):
        new_ends[at + 1] = new_ends[at] + ends[chosen[at] + 1] - ends[chosen[at]]
    cdef uint8_t[::1] new_text = np.empty(new_ends[chosen.shape[0]], np.uint8)
    for at in range(chosen.shape[0]):
        if new_ends[at + 1] > new_ends[at]:
            memcpy(
                &new_text[new_ends[at]], &text[ends[chosen[at]]], new_ends[at + 1] - new_ends[at]
            )
    return bytes(new_text), np.asarray(new_ends)
