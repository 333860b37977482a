// The sparse matrices that the engine descends through.
#pragma once

#include "common/lists.hpp"

namespace sbc {

// A matrix from both sides. In the signed graph at the top, anchors are rows.
struct Graph {
    Lists rows, columns;
    const Word* bits = nullptr;  // the rows again, if the graph is dense: see bit_graph.hpp
};

// Whole cache lines.
inline Index words_per_bit_row(const Graph& graph) { return 8 * divide_up(graph.columns.count, 512); }

// Blocks of `rows` rows and at least `columns` columns.
struct BlockSize {
    Index rows, columns;
};

struct Range {
    Index fewest, most;

    Index only() const { return fewest == most ? most : 0; }
};

// The blocks to count in a matrix: those of every size in these ranges, none of which holds 0.
struct Wanted {
    Range rows, columns;
    bool is_turned = false;  // whether the rows are the anchor's columns

    Wanted after_pivot() const { return {{std::max<Index>(rows.fewest, 2) - 1, rows.most - 1}, columns, is_turned}; }
    Wanted turned() const { return {columns, rows, !is_turned}; }
    BlockSize smallest() const { return {rows.fewest, columns.fewest}; }
};

// The sizes of a matrix. `rows` and `ones` leave out the free rows.
struct Shape {
    Index rows, free, columns;
    double ones;
};

// A sparse matrix that owns its lists. Its entries are even: it has no signs.
struct Matrix {
    Index rows = 0, columns = 0;
    Index slack = 0;  // unused slots before the entries
    Buffer<Index> starts, entries;
    Buffer<Index> row_keys;        // which half of the matrix above each row is: see wedges.hpp
    Buffer<Index> column_sources;  // each column's number there

    Index row_source(Index row) const { return row_keys[row] / 2; }
    Lists lists() const { return {starts.data(), entries.data() + slack, rows}; }

    // Returns this matrix from both sides, with `out` to hold the second.
    Graph both_sides(Matrix& out) const {
        const Lists own = lists();
        out.rows = columns;
        out.columns = rows;
        Index* ends = out.starts.reserve(std::size_t{columns} + 2);
        Index* to = out.entries.reserve(own.total());
        std::fill_n(ends, std::size_t{columns} + 2, 0);
        for (Index at = 0; at < own.total(); ++at) ++ends[own.entries[at] / 2 + 2];
        for (Index column = 0; column < columns; ++column) ends[column + 2] += ends[column + 1];
        for (Index row = 0; row < rows; ++row)
            for (const Index *entry = own.begin(row), *end = own.end(row); entry != end; ++entry)
                to[ends[*entry / 2 + 1]++] = 2 * row;
        return {own, out.lists()};
    }
};

}  // namespace sbc
