// Adds the credits of a matrix to those of the matrix above it.
#pragma once

#include <mutex>

#include "engine/search/node.hpp"
#include "engine/tally/credits.hpp"

namespace sbc::SBC_SIMD {

using Credited = Node<Credits>;

// Each row and each column of the lower table adds to some of the upper one, or after a turn to some of its
// columns and rows. Every cell follows its row and its column.
class HandUpToBits {
public:
    void operator()(const Credited& node) {
        const Credited& above = *node.above;
        const std::size_t row = above.words, column = above.height * above.words;
        // Where the rows of the lower matrix lie in the upper table.
        const std::size_t step = node.is_turn ? column : row;
        const std::size_t first = step * (node.is_turn ? kFirstColumn : kFirstRow);
        Link* link = rows_.reserve(node.rows() + node.freed.size() + 3);
        *link++ = {kEvery, node.is_turn ? 0 : kEvery * row};
        if (node.by_row) {
            for (Index own = 0, rows = node.rows(); own < rows; ++own)
                *link++ = {kFirstRow + own, first + node.sources[own] * step};
            for (const Index freed : node.freed) *link++ = {kFree, first + freed * step};
            if (!node.is_turn) *link++ = {kEvery, first + node.pivot * step};
            if (!node.is_turn && above.free()) *link++ = {kFree, kFree * row};
        }
        rows_end_ = link;
        std::size_t* to = columns_.reserve(node.width);
        *to++ = node.is_turn ? kEvery * row : 0;
        if (node.by_column && !node.is_turn)
            node.each_source_column([&](Index source) { *to++ = (kFirstColumn + source) * column; });
        if (node.by_column && node.is_turn) {
            for (Index source = 0; source < above.rows(); ++source) *to++ = (kFirstRow + source) * row;
            if (above.free()) *to++ = kFree * row;
        }
        columns_end_ = to;
        if (above.words == 1)
            add_all(node, 1, above.all.data(), 1);
        else if (above.words == 2 && node.words == 1)
            add_all(node, 1, above.all.data(), 2);
        else
            add_all(node, node.words, above.all.data(), above.words);
    }

private:
    struct Link {
        std::size_t from, to;  // a row below, and an offset above
    };

    __attribute__((always_inline)) void add_all(const Credits& node, Index words, Word* above,
                                                Index words_above) const {
        const std::size_t height = node.height * words;
        const Link* const first = rows_.data();
        const Link* const end = rows_end_;
        const Word* from = node.all.data();
        const std::size_t* column = columns_.data();
        const std::size_t* const columns_end = columns_end_;
        if (!node.by_row) {
            for (above += first->to; column != columns_end; ++column, from += height)
                add_long(above + *column, words_above, from + kEvery * words, words);
            return;
        }
        for (; column != columns_end; ++column, from += height) {
            Word* const to = above + *column;
            if (words == 1 && !from[kEvery]) continue;
#pragma GCC unroll 4
            for (const Link* row = first; row != end; ++row)
                add_long(to + row->to, words_above, from + row->from * words, words);
        }
    }

    Buffer<Link> rows_;
    Buffer<std::size_t> columns_;  // their offsets above
    const Link* rows_end_ = nullptr;
    const std::size_t* columns_end_ = nullptr;
};

// The sums of a sparse matrix or of the graph: one for each row, each column or each entry of the column lists.
struct Sums {
    Word* first;
    std::size_t step;
    Index words;
    bool is_shared;  // between threads

    void add(std::size_t part, const Word* credit, Index credit_words) const {
        if (is_shared)
            add_shared(first + part * step, words, credit, credit_words);
        else
            add_long(first + part * step, words, credit, credit_words);
    }
};

class HandUpToLists {
public:
    void rows(const Credited& node, Sums sums) {
        for (Index row = 0; row < node.rows(); ++row) sums.add(node.sources[row], node.at(kFirstRow + row), node.words);
        for (const Index freed : node.freed) sums.add(freed, node.at(kFree), node.words);
        sums.add(node.pivot, node.at(kEvery), node.words);
    }

    void columns(const Credited& node, Sums sums) {
        for (Index column = 0; column < node.columns(); ++column)
            sums.add(node.matrix.column_sources[column], node.at(kEvery, kFirstColumn + column), node.words);
    }

    // A shared column is locked, which costs less than an atomic addition to each of its cells.
    void cells(const Credited& node, const Lists& columns_above, Sums sums) {
        const Matrix& matrix = node.matrix;
        if (row_of_.size() < 2 * std::size_t{node.pivot}) row_of_.resize(2 * std::size_t{node.pivot}, kNobody);
        number_rows(node);
        const bool locks = std::exchange(sums.is_shared, false);
        for (Index column = 0; column < node.columns(); ++column) {
            const Word* const total = node.at(kEvery, kFirstColumn + column);
            if (std::all_of(total, total + node.words, [](Word word) { return word == 0; })) continue;
            const Word* const cells = node.is_sparse ? spread(node, column) : node.at(0, kFirstColumn + column);
            const Index source = matrix.column_sources[column];
            const auto lock = locks ? std::unique_lock(lock_of_column(source)) : std::unique_lock<std::mutex>();
            const std::size_t first = columns_above.starts[source], own = place_of(columns_above, node.pivot, source);
            sums.add(own, total, node.words);
            const Index height = node.is_sparse ? node.lists.columns.length(column) : matrix.rows;
            if (own - first > kSearchSteps * std::size_t{height})
                search_column(node, column, cells, columns_above, sums);
            else if (sums.words == 1)
                go_down(columns_above.entries, first, own, cells, 1, sums.first, 1);
            else
                go_down(columns_above.entries, first, own, cells, node.words, sums.first, sums.words);
        }
        for (Index row = 0; row < matrix.rows; ++row) row_of_[matrix.row_keys[row]] = kNobody;
    }

private:
    static constexpr Index kSearchSteps = 16;  // a binary search costs about as much as going down so many rows

    // Bits that were made from lists keep their order, after the free rows.
    void number_rows(const Credited& node) {
        for (Index row = 0; row < node.matrix.rows; ++row)
            row_of_[node.matrix.row_keys[row]] = row < node.free() ? kFree : kFirstRow + row - node.free();
    }

    // Lays a sparse column out as one of the table. Its other rows hold anything.
    const Word* spread(const Credited& node, Index column) {
        const Lists columns = node.lists.columns;
        const std::size_t words = node.words;
        Word* const cells = spread_.reserve((kFirstRow + node.rows()) * words);
        std::fill_n(cells + kNobody * words, words, 0);
        for (std::size_t word = 0; word < words; ++word)
            for (std::size_t place = columns.starts[column], end = columns.starts[column + 1]; place < end; ++place)
                cells[(kFirstRow + columns.entries[place] / 2) * words + word] = node.entry(0)[place * words + word];
        return cells;
    }

    __attribute__((always_inline)) void go_down(const Index* entries, std::size_t first, std::size_t own,
                                                const Word* cells, Index words, Word* sums, Index words_above) const {
        const Index flip = entries[own] & 1;
        const Index* const row_of = row_of_.data();
        for (std::size_t place = first; place < own; ++place)
            add_long(sums + place * words_above, words_above,
                     cells + std::size_t{row_of[entries[place] ^ flip]} * words, words);
    }

    // For a column that is far longer above than here.
    void search_column(const Credited& node, Index column, const Word* cells, const Lists& above, Sums sums) const {
        const auto add = [&](Index row) {
            const Index key = node.matrix.row_keys[row];
            const std::size_t place = place_of(above, key / 2, node.matrix.column_sources[column]);
            sums.add(place, cells + std::size_t{row_of_[key]} * node.words, node.words);
        };
        if (node.is_sparse) {
            std::for_each(node.lists.columns.begin(column), node.lists.columns.end(column),
                          [&](Index entry) { add(entry / 2); });
            return;
        }
        for (Index row = 0; row < node.matrix.rows; ++row)
            if (row < node.free() || node.bits.has(row - node.free(), column)) add(row);
    }

    // A binary search with no branch to mispredict.
    static std::size_t place_of(const Lists& columns, Index row, Index column) {
        const Index* at = columns.begin(column);
        for (Index size = columns.length(column); size > 1; size -= size / 2)
            at += at[size / 2] / 2 <= row ? size / 2 : 0;
        return at - columns.entries;
    }

    static std::mutex& lock_of_column(Index column) {
        struct alignas(64) Lock : std::mutex {};
        static Lock locks[1024];
        return locks[column % std::size(locks)];
    }

    std::vector<Index> row_of_;  // by the key of a half: its row in the lower table
    Buffer<Word> spread_;
};

}  // namespace sbc::SBC_SIMD
