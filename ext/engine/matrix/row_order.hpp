// Puts the rows of a matrix in an order that makes their recipes short, and chooses how each starts.
#pragma once

#include "engine/matrix/recipes.hpp"

namespace sbc::SBC_SIMD {

class RowOrder {
public:
    const Index* order() const { return order_.data(); }
    const Start* starts() const { return starts_.data(); }

    // The full row must be added up for each tile, so it is used only if the rows that meet a tile save more.
    void as_they_come(const BitRows& matrix, Index rows_per_tile) {
        const Index rows = matrix.rows, columns = matrix.columns;
        const Index* const lengths = matrix.lengths.data();
        Index* const order = order_.reserve(rows);
        const Index most_added = columns / 2 + 1;
        Index saved = 0;
        for (Index row = 0; row < rows; ++row) saved += 2 * (std::max(lengths[row], most_added) - most_added);
        std::iota(order, order + rows, 0);
        const Index limit = Word{saved} * rows_per_tile > Word{columns} * rows ? most_added : columns;
        Start* const starts = starts_.reserve(rows);
        for (Index row = 0; row < rows; ++row) starts[row] = lengths[order[row]] > limit ? Start::full : Start::nothing;
    }

    // From the last place, which meets the most sets, each place gets the row that is cheapest to make there.
    // A sample of the columns stands for all.
    void as_chain(const BitRows& matrix) {
        const Index rows = matrix.rows;
        const int columns = take_sample(matrix);
        const int detour = int(kDetour * columns / matrix.columns);
        Index* const order = order_.reserve(rows);
        Start* const starts = starts_.reserve(rows);
        int* const lengths = reinterpret_cast<int*>(sample_.lengths.data());
        int* const shared = reinterpret_cast<int*>(scratch_.reserve(rows + 64));
        std::iota(order, order + rows, 0);
        for (Index left = rows; left > 0; --left) {
            const int next_length = left < rows ? lengths[left] : 0;
            sample_.overlaps_with(left < rows ? left : 0, left, scratch_.data());
            const int usable = -(left < rows);
            // Four times the addends, plus the Start that they are for.
            const auto price = [&](Index row) {
                const int differing = lengths[row] + next_length - 2 * (shared[row] & usable);
                const int alone = std::min(4 * lengths[row], 4 * (columns - lengths[row]) + 1);
                return std::min(alone, 4 * detour + std::min(4 * differing + 2, 4 * (columns - differing) + 3));
            };
            int best = INT32_MAX;
            for (Index row = 0; row < left; ++row) best = std::min(best, price(row) << kRowBits | int(row));
            const Index chosen = best & ((1 << kRowBits) - 1);
            starts[left - 1] = Start(best >> kRowBits & 3);
            std::swap(order[chosen], order[left - 1]);
            std::swap(lengths[chosen], lengths[left - 1]);
            for (Index word = 0; word < sample_.words; ++word)
                std::swap(sample_.bits.band(word)[chosen], sample_.bits.band(word)[left - 1]);
        }
    }

private:
    static constexpr Index kRowBits = 16, kSampledWords = 4;
    static constexpr Index kDetour = 8;  // starting from the next row costs about this many addends

    int take_sample(const BitRows& matrix) {
        const Index words = std::min(matrix.words, kSampledWords);
        const Index columns = words == matrix.words ? matrix.columns : 64 * words;
        sample_.shape(matrix.rows, columns);
        std::fill_n(sample_.lengths.data(), matrix.rows, 0);
        for (Index word = 0; word < words; ++word) {
            const Index source = words == matrix.words ? word : (2 * word + 1) * (matrix.words - 1) / (2 * words);
            for (Index row = 0; row < matrix.rows; ++row)
                sample_.lengths[row] += count_bits(sample_.bits.band(word)[row] = matrix.bits.band(source)[row]);
        }
        return int(columns);
    }

    BitRows sample_;
    Buffer<Index> order_, scratch_;
    Buffer<Start> starts_;
};

}  // namespace sbc::SBC_SIMD
