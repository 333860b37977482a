// The sparse matrices that the engine descends through.
#pragma once

#include "common/lists.hpp"

namespace sbc {

// A matrix from both sides. In the signed graph at the top, anchors are rows.
struct Graph {
    Lists rows, columns;
};

// The blocks to count have `rows` rows and at least `columns` columns. Those with up to `spare` rows
// fewer are counted on the way.
struct BlockSize {
    Index rows, columns, spare = 0;

    Index fewest_rows() const { return rows > spare ? rows - spare : 1; }
};

// A sparse matrix that owns its lists. Its entries are even: it has no signs.
struct Matrix {
    Index rows = 0, columns = 0;
    Index slack = 0;  // unused slots before the entries
    Buffer<Index> starts, entries;
    Buffer<Index> row_sources, column_sources;  // each one's number in the matrix above

    Lists lists() const { return {starts.data(), entries.data() + slack, rows}; }

    // Returns this matrix from both sides, with `out` to hold the second.
    Graph both_sides(Matrix& out) const {
        const Lists own = lists();
        out.rows = columns, out.columns = rows;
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
