// The *credits* of a matrix: how many of its blocks hold each row, each column or each cell.
//
// They stand in one table, with a few rows and one column that the matrix lacks. The row kEvery is in every
// block, as the pivots above are, so its cells are the credits of the columns. Likewise column 0 holds those of
// the rows. All free rows are in equally many blocks, so the row kFree stands for each of them.
//
// The table has only the parts that are asked for. A cell where the matrix has no one may hold anything.
#pragma once

#include "engine/tally/long_numbers.hpp"

namespace sbc::SBC_SIMD {

constexpr Index kNobody = 0, kEvery = 1, kFree = 2, kFirstRow = 4;  // kNobody's credits stay 0
constexpr Index kFirstColumn = 1;

// A set of rows that shares n columns gives whole[n] blocks to each of its rows, and part[n] to each of its
// columns and cells.
struct Weights {
    const Word *whole, *part;
    Index bits;  // no weight has more
};

struct Credits {
    static constexpr Index kRowsTogether =
        kLanes / 2;  // in credits of one word, a kernel may write up to a multiple of this

    bool by_row, by_column;
    Index words;                // in each credit
    std::size_t height, width;  // of the table
    std::size_t entries;        // the cells of a sparse matrix follow the table, in the order of its column lists
    Buffer<Word> all;

    std::size_t size() const { return height * width + entries; }
    Word* at(std::size_t row, std::size_t column = 0) const { return all.data() + (column * height + row) * words; }
    Word* entry(std::size_t place) const { return at(place, width); }

    // Takes the same credits in one word each. Their table may be higher.
    void add_shifted(const Credits& digits, Index shift) {
        const auto add = [&](Word* credit, const Word* digit) {
            const Wide shifted = Wide{*digit} << shift % 64;
            const Word halves[2] = {Word(shifted), Word(shifted >> 64)};
            add_long(credit + shift / 64, words - shift / 64, halves, 2);
        };
        for (std::size_t column = 0; column < width; ++column)
            for (std::size_t row = 0; row < height; ++row) add(at(row, column), digits.at(row, column));
        for (std::size_t place = 0; place < entries; ++place) add(entry(place), digits.entry(place));
    }

    void clear(Index rows, Index columns, std::size_t sparse_entries) {
        entries = by_row && by_column ? sparse_entries : 0;
        if (words == 1) rows = divide_up(rows, kRowsTogether) * kRowsTogether;
        height = by_row && !entries ? kFirstRow + rows : kEvery + 1;
        width = kFirstColumn + (by_column ? columns : 0);
        std::fill_n(all.reserve(size() * words), size() * words, 0);
    }
};

}  // namespace sbc::SBC_SIMD
