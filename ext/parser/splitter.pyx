"""Splits text into columns, and works on packed names without making a Python string of each.

Packed names are one block of bytes and an array of ends: name i is text[ends[i]:ends[i + 1]].
"""

from cpython.buffer cimport PyBUF_READ
from cpython.conversion cimport PyOS_string_to_double
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport NAN
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy
from libcpp.memory cimport unique_ptr
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.vector cimport vector
from basics cimport Index

import numpy as np


cdef extern from "parser/columns.hpp" namespace "sbc" nogil:
    const Index kNoColumn

    cdef cppclass Text:
        const char* data()
        size_t size()

    cdef enum class Row:
        empty, comment, fields, unfinished, broken_quote

    cdef struct Dialect:
        char separator
        bint comments
        Index most_fields
        bint quotes

    cdef struct WantedColumns:
        vector[Index] columns
        bint cells
        vector[uint8_t] not_cells
        Index width

    cdef cppclass RowSplitter:
        RowSplitter(Dialect) except +
        vector[Text] fields
        Index lines
        Row split(const char*&, const char*) except +

    cdef cppclass Names:
        string text
        vector[uint64_t] ends
        void release_table()

    cdef cppclass ColumnSplitter:
        ColumnSplitter(Dialect, WantedColumns, vector[vector[string]], uint64_t) except +
        vector[Names] names
        vector[vector[Index]] numbers
        vector[Index] cell_rows, cell_columns
        vector[uint64_t] jumps
        vector[pair[uint64_t, string]] comments, spanning
        uint64_t line, rows, comment_count, skipped, wide_rows, first_wide_line
        bint broken_quote
        size_t feed(const char*, size_t) except +
        void finish() except +


cdef Index column_of(column) except? 0:
    return kNoColumn if column is None else column


cdef const char* lines_of(bytes text) except NULL:
    if text and not text.endswith(b"\n"):
        raise ValueError("the text must end with a line end")
    return text


cdef bytes bytes_of(const void* data, size_t size):
    return (<const char*>data)[:size] if size else b""


cdef move_to(bytearray out, vector[Index]& numbers):
    cdef Py_ssize_t size = numbers.size() * sizeof(Index)
    if size:
        out += PyMemoryView_FromMemory(<char*>numbers.data(), size, PyBUF_READ)
    numbers.clear()


def split_rows(
    bytes text, str separator, bint comments, Py_ssize_t most_rows, most_fields=None,
    bint quotes=True,
):
    """Return (line, offset, fields, is_comment) for the first rows that are not empty.

    Comments do not count towards `most_rows`, and of a long run only the first ones and the last
    are kept. An open or broken quote ends the list.
    """
    cdef unique_ptr[RowSplitter] owner
    cdef Dialect dialect = Dialect(ord(separator), comments, column_of(most_fields), quotes)
    owner.reset(new RowSplitter(dialect))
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
    """See columns.hpp. `not_cells` is None, or for a matrix the columns that hold no cells."""

    cdef unique_ptr[ColumnSplitter] owner
    cdef ColumnSplitter* state
    cdef bint finished
    cdef list numbers
    cdef bytearray cell_rows, cell_columns, jumps

    def __init__(
        self, str separator, bint comments, most_fields, columns, not_cells, Index width,
        rows_to_skip, uint64_t first_line, bint quotes=True,
    ):
        cdef WantedColumns wanted
        wanted.columns, wanted.cells, wanted.width = columns, not_cells is not None, width
        if not_cells:
            wanted.not_cells.resize(max(not_cells) + 1)
            for column in not_cells:
                wanted.not_cells[column] = True
        cdef Dialect dialect = Dialect(ord(separator), comments, column_of(most_fields), quotes)
        self.owner.reset(new ColumnSplitter(dialect, wanted, rows_to_skip, first_line))
        self.state = self.owner.get()
        self.numbers = [bytearray() for _ in range(self.state.names.size())]
        self.cell_rows, self.cell_columns, self.jumps = bytearray(), bytearray(), bytearray()

    def feed(self, bytes text):
        """Return the bytes used, and whether a broken quote stopped it."""
        if self.finished:
            raise ValueError("the splitter has finished")
        cdef const char* begin = lines_of(text)
        cdef size_t size = len(text), used
        with nogil:
            used = self.state.feed(begin, size)
        self.take_numbers()
        return used, self.state.broken_quote

    cdef take_numbers(self):
        """A bytearray grows in place, where a vector would for a moment take twice the memory."""
        for column in range(self.state.numbers.size()):
            move_to(self.numbers[column], self.state.numbers[column])
        move_to(self.cell_rows, self.state.cell_rows)
        move_to(self.cell_columns, self.state.cell_columns)
        self.jumps += bytes_of(self.state.jumps.data(), self.state.jumps.size() * sizeof(uint64_t))
        self.state.jumps.clear()

    def finish(self):
        """Return the packed names and the numbers of each column and then of the cells, the row
        and the column of each cell, and the jumps.
        """
        self.finished = True
        with nogil:
            self.state.finish()
        self.take_numbers()
        cdef Names* names
        cdef size_t column
        for column in range(self.state.names.size()):
            self.state.names[column].release_table()
        columns = []
        for column in range(self.state.names.size()):
            names = &self.state.names[column]
            ends = bytes_of(names.ends.data(), names.ends.size() * sizeof(uint64_t))
            numbers = np.frombuffer(self.numbers[column], np.uint32)
            columns.append((<bytes>names.text, np.frombuffer(ends, np.uint64), numbers))
            names.text.clear()
            names.text.shrink_to_fit()
            names.ends.resize(1)
            names.ends.shrink_to_fit()
        places = [np.frombuffer(each, np.uint32) for each in (self.cell_rows, self.cell_columns)]
        return columns, *places, np.frombuffer(self.jumps, np.int64)

    @property
    def rows(self):
        return self.state.rows

    @property
    def cells(self):
        return len(self.cell_rows) // sizeof(Index)

    @property
    def line(self):
        return self.state.line

    @property
    def comments(self):
        """How many there were, and the first ones with their lines."""
        return self.state.comment_count, self.state.comments

    @property
    def spanning(self):
        """The first rows that have several lines, and separators enough for more than one row."""
        return self.state.spanning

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


def renumber(const Index[::1] numbers, size_t size, const uint8_t[::1] kept=None):
    """Number anew, in order of first appearance, some numbers that are all below `size`.

    Returns the new numbers of those that are `kept`, and the old one that each stands for.
    """
    cdef Index[::1] known = np.zeros(size, np.uint32)  # the new number plus 1
    cdef Index[::1] new = np.empty(numbers.shape[0], np.uint32)
    cdef Index[::1] old = np.empty(min(size, <size_t>numbers.shape[0]), np.uint32)
    cdef Py_ssize_t at, written = 0
    cdef Index number, distinct = 0
    cdef bint keeps_all = kept is None
    with nogil:
        for at in range(numbers.shape[0]):
            if keeps_all or kept[at]:
                number = numbers[at]
                if not known[number]:
                    old[distinct] = number
                    distinct += 1
                    known[number] = distinct
                new[written] = known[number] - 1
                written += 1
    return np.asarray(new)[:written], np.asarray(old)[:distinct]
