// The credits from all pairs of rows of a sparse matrix.
//
// A row gets its overlaps with all rows before it from tiles, as in slices.hpp, so each pair is met once. Each
// pair that shares enough columns credits its two rows. For columns and cells, the row goes down each of its
// columns, and takes the weight of its pair with every earlier row there.
#pragma once

#include "engine/kernels/tile_sums.hpp"
#include "engine/tally/credits.hpp"

namespace sbc::SBC_SIMD {

class SparseCreditsKernel {
public:
    explicit SparseCreditsKernel(Stop stop) : stop_(stop) {}

    // Each credit is one word. The column lists are needed only for columns and cells.
    void credit_pairs(const Graph& matrix, Index fewest, Weights weights, Credits& credits) {
        const Lists rows = matrix.rows;
        recipes_.assign(rows, matrix.columns.count);
        write_tiles(rows.count, matrix.columns.count);
        low_bytes_.reserve(rows.count + kSlice);
        high_bytes_.reserve(rows.count + kSlice);
        if (credits.by_column) {
            Index* const places = places_.reserve(matrix.columns.count);
            std::copy_n(matrix.columns.starts, matrix.columns.count, places);
        }
        for (Index row = 0; row < rows.count && !stop_.raised(); ++row) {
            if (rows.length(row) > kByteMax)
                credit_row<16>(matrix, row, fewest, weights, credits);
            else if (rows.length(row) >= 16)
                credit_row<8>(matrix, row, fewest, weights, credits);
            else
                credit_row<4>(matrix, row, fewest, weights, credits);
        }
    }

private:
    // Row r of a tile is bit r / kLanes of byte r % kLanes, so that its overlaps are unsliced in order.
    void write_tiles(Index rows, Index columns) {
        tile_size_ = Recipes::empty_column(columns) + 1;
        const std::size_t size = divide_up(rows, kSlice) * tile_size_;
        std::fill_n(tiles_.reserve(size), size, Bytes{});
        for (Index row = 0; row < rows; ++row) {
            Bytes* const tile = tiles_.data() + row / kSlice * tile_size_;
            recipes_.mark(row, tile, row % kLanes, row % kSlice / kLanes);
            tile[tile_size_ - 1] = Bytes{};
        }
    }

    template <Index Digits>
    __attribute__((noinline)) void credit_row(const Graph& matrix, Index row, Index fewest, Weights weights,
                                              Credits& credits) {
        const Byte* const low = low_bytes_.data();
        const Byte* const high = high_bytes_.data();
        const auto shared = [=](std::size_t other) { return Digits > 8 ? low[other] + 256 * high[other] : low[other]; };
        const bool has_pairs = write_overlaps<Digits>(row, fewest);
        if (credits.by_column)
            return credit_columns(
                matrix, row, has_pairs, [=](std::size_t other) { return weights.part[shared(other)]; }, credits);
        if (!has_pairs) return;
        Word* const by_row = credits.at(kFirstRow);
        const Byte floor = Digits > 8 ? 0 : Byte(fewest);
        Word sum = 0;
        for (Index first = 0; first < row; first += 64)
            for (Word others = bytes_at_least(low + first, floor) & first_bits(row - first); others;
                 others &= others - 1) {
                const std::size_t other = first + __builtin_ctzll(others);
                const Word weight = weights.whole[shared(other)];
                by_row[other] += weight;
                sum += weight;
            }
        by_row[row] += sum;
        *credits.at(kEvery) += sum;
    }

    // Returns false if no earlier row can share `fewest` columns.
    template <Index Digits>
    bool write_overlaps(Index row, Index fewest) {
        const Recipe recipe = recipes_.of_rows()[row];
        const Index least_digit = bits_in(fewest) - 1;
        Bytes large = {};
        for (Index first = 0; first < row; first += kSlice) {
            TileSums<Digits> sums(tiles_.data() + first / kSlice * tile_size_, recipes_, 0);
            sums.follow(recipe);
            Bytes bytes[16];
            SBC_UNROLL for (Index digit = 0; digit < 16; ++digit) {
                bytes[digit] = digit < Digits ? sums.digits[digit] : Bytes{};
                if (digit < Digits && digit >= least_digit) large |= bytes[digit];
            }
            unslice(bytes);
            if (Digits > 8) unslice(bytes + 8);
            SBC_UNROLL for (Index part = 0; part < 8; ++part) {
                store(low_bytes_.data() + first + part * kLanes, bytes[part]);
                if (Digits > 8) store(high_bytes_.data() + first + part * kLanes, bytes[8 + part]);
            }
        }
        return any_bit(large);
    }

    // Rows come in order, so the place of the next in each column is known.
    template <class WeightWith>
    void credit_columns(const Graph& matrix, Index row, bool has_pairs, WeightWith weight_with, Credits& credits) {
        const Index* const others = matrix.columns.entries;
        Word* const cells = credits.entry(0);
        for (const Index *entry = matrix.rows.begin(row), *end = matrix.rows.end(row); entry != end; ++entry) {
            const Index column = *entry / 2;
            const std::size_t first = matrix.columns.starts[column], own = places_[column]++;
            if (!has_pairs) continue;
            Word sum = 0;
            if (credits.by_row) {
#pragma GCC unroll 4
                for (std::size_t place = first; place < own; ++place) {
                    const Word weight = weight_with(others[place] / 2);
                    cells[place] += weight;
                    sum += weight;
                }
                cells[own] += sum;
            } else {
#pragma GCC unroll 4
                for (std::size_t place = first; place < own; ++place) sum += weight_with(others[place] / 2);
            }
            *credits.at(kEvery, kFirstColumn + column) += sum;
        }
    }

    const Stop stop_;
    Recipes recipes_;
    Buffer<Bytes> tiles_;
    Buffer<Byte> low_bytes_, high_bytes_;  // of the overlaps of one row
    Buffer<Index> places_;
    std::size_t tile_size_ = 0;
};

}  // namespace sbc::SBC_SIMD
