// The credits from all pairs of rows of a matrix of bits.
//
// A cell's credit is the sum of its row's weights with the other rows of its column. For a block of rows, a
// table holds those sums for every subset of each four other rows. A column then takes one look-up for each
// of its nibbles, and gets the credits of the whole block's cells at once.
//
// For the credits of columns alone, a row meets only those before it, so each pair is met once. For cells, each
// pair is met from both sides, and the column's sum is halved.
#pragma once

#include "engine/matrix/column_bits.hpp"
#include "engine/tally/credits.hpp"

namespace sbc::SBC_SIMD {

class DenseCreditsKernel {
public:
    explicit DenseCreditsKernel(Stop stop) : stop_(stop) {}

    // Each credit is one word, and twice it must still fit.
    void credit_pairs(const BitRows& matrix, Weights weights, Credits& credits) {
        overlaps_.reserve(matrix.rows + 64);
        if (!credits.by_column) return credit_rows(matrix, weights.whole, credits);
        columns_.assign(matrix, [](Index row) { return row; });
        if (weights.bits + bits_in(matrix.rows) <= 32)
            credit_columns<Index>(matrix, weights, credits);
        else
            credit_columns<Word>(matrix, weights, credits);
    }

private:
    static constexpr Index kParts = 2;  // the vectors in a block

    struct Block {
        Bytes parts[kParts];
    };

    template <class Visit>
    __attribute__((always_inline)) void each_overlap(const BitRows& matrix, Index row, std::size_t end, Visit visit) {
        if (matrix.words == 1) {
            const Word* const bits = matrix.bits.band(0);
            const Word own = bits[row];
            for (std::size_t other = 0; other < end; ++other) visit(other, count_bits(own & bits[other]));
            return;
        }
        const Index* const shared = overlaps_.data();
        matrix.overlaps_with(row, Index(end), overlaps_.data());
        for (std::size_t other = 0; other < end; ++other) visit(other, shared[other]);
    }

    void credit_rows(const BitRows& matrix, const Word* weights, Credits& credits) {
        Word* const by_row = credits.at(kFirstRow);
        for (Index row = 1; row < matrix.rows && !stop_.raised(); ++row) {
            Word sum = 0;
            each_overlap(matrix, row, row, [&](std::size_t other, Index shared) {
                const Word weight = weights[shared];
                by_row[other] += weight;
                sum += weight;
            });
            by_row[row] += sum;
            *credits.at(kEvery) += sum;
        }
    }

    template <class Sum>
    __attribute__((noinline)) void credit_columns(const BitRows& matrix, Weights weights, Credits& credits) {
        constexpr Index kRows = sizeof(Block) / sizeof(Sum);
        Words* const totals = totals_.reserve(matrix.columns);
        std::fill_n(totals, matrix.columns, Words{});
        Word all = 0;
        for (Index first = 0; first < matrix.rows && !stop_.raised(); first += kRows) {
            const Index end = std::min(first + kRows, matrix.rows);
            const Index bytes = divide_up(credits.by_row ? matrix.rows : end, 8);
            Block* const tables = tables_.reserve(32 * bytes);
            all += write_weights<Sum>(matrix, weights, first, end, bytes, credits);
            add_subsets<Sum>(tables, 2 * bytes);
            add_columns<Sum>(matrix, tables, first, bytes, credits);
        }
        *credits.at(kEvery) += all >> credits.by_row;
        for (Index column = 0; column < matrix.columns; ++column)
            *credits.at(kEvery, kFirstColumn + column) += sum_words(totals[column]) >> credits.by_row;
    }

    // Writes the subsets of one row, and credits the block's rows. Returns the sum of those credits.
    template <class Sum>
    Word write_weights(const BitRows& matrix, Weights weights, Index first, Index end, Index bytes, Credits& credits) {
        Block* const singles = singles_.reserve(8 * bytes);
        for (Index other = credits.by_row ? matrix.rows : first; other < 8 * bytes; ++other) singles[other] = {};
        Word all = 0;
        for (Index row = first; row < end; ++row) {
            Byte* const lane = reinterpret_cast<Byte*>(singles) + (row - first) * sizeof(Sum);
            const auto write = [=](std::size_t other, Sum weight) {
                std::memcpy(lane + other * sizeof(Block), &weight, sizeof weight);
            };
            Word sum = 0;
            each_overlap(matrix, row, credits.by_row ? matrix.rows : row, [&](std::size_t other, Index shared) {
                write(other, Sum(weights.part[shared]));
                sum += weights.whole[shared];
            });
            if (credits.by_row) {
                write(row, 0);
                sum -= weights.whole[matrix.lengths[row]];
                *credits.at(kFirstRow + row) += sum;
            }
            all += sum;
        }
        return all;
    }

    template <class Sum>
    static Bytes plus(Bytes a, Bytes b) {
        return sizeof(Sum) == 4 ? Bytes(Indices(a) + Indices(b)) : Bytes(Words(a) + Words(b));
    }

    template <class Sum>
    void add_subsets(Block* tables, Index nibbles) {
        const Block* singles = singles_.data();
        for (Index nibble = 0; nibble < nibbles; ++nibble, singles += 4, tables += 16)
            SBC_UNROLL for (Index part = 0; part < kParts; ++part) {
                Bytes sums[16];
                sums[0] = Bytes{};
                SBC_UNROLL for (Index subset = 1; subset < 16; ++subset) sums[subset] =
                    plus<Sum>(sums[subset & (subset - 1)], singles[__builtin_ctz(subset)].parts[part]);
                SBC_UNROLL for (Index subset = 0; subset < 16; ++subset) tables[subset].parts[part] = sums[subset];
            }
    }

    template <class Sum>
    void add_columns(const BitRows& matrix, const Block* tables, Index first, Index bytes, Credits& credits) {
        typedef Sum Sums __attribute__((vector_size(kLanes)));
        constexpr Index kStep = kLanes / sizeof(Sum);
        Sum lane_bits[kParts * kStep];  // none for a lane past the last row
        for (Index lane = 0; lane < kParts * kStep; ++lane) lane_bits[lane] = Sum(first + lane < matrix.rows) << lane;
        const Sums own_bits[kParts] = {Sums(load(lane_bits)), Sums(load(lane_bits + kStep))};
        Words* const totals = totals_.data();
        const bool by_row = credits.by_row;
        const std::size_t height = credits.height;
        Word* cells = by_row ? credits.at(kFirstRow + first, kFirstColumn) : nullptr;
        for (Index column = 0, columns = matrix.columns; column < columns; ++column) {
            const Byte* const ones = columns_.column(column);
            Sums sums[kParts] = {};
            const Block* table = tables;
            for (const Byte* byte = ones; byte != ones + bytes; ++byte, table += 32)
                SBC_UNROLL for (Index part = 0; part < kParts; ++part) sums[part] +=
                    Sums(table[*byte & 15].parts[part]) + Sums(table[16 + (*byte >> 4)].parts[part]);
            Index in_block;
            std::memcpy(&in_block, ones + first / 8, sizeof in_block);
            Words total = totals[column];
            SBC_UNROLL for (Index part = 0; part < kParts; ++part) {
                const Words kept = Words(sums[part] & Sums((own_bits[part] & (in_block >> first % 8)) != 0));
                total += sizeof(Sum) == 4 ? (kept >> 32) + (kept & 0xffffffff) : kept;
                if (by_row) add_widened<Sum>(cells + part * kStep, Bytes(kept));
            }
            totals[column] = total;
            if (by_row) cells += height;
        }
    }

    template <class Sum>
    static void add_widened(Word* to, Bytes sums) {
        if constexpr (sizeof(Sum) == 8) {
            store(to, plus<Word>(load(to), sums));
        } else {
            SBC_UNROLL for (Index half = 0; half < 2; ++half, to += kLanes / 8)
                store(to, plus<Word>(load(to), widened_half(sums, half)));
        }
    }

    const Stop stop_;
    ColumnBits columns_;
    Buffer<Index> overlaps_;
    Buffer<Block> singles_, tables_;
    Buffer<Words> totals_;
};

}  // namespace sbc::SBC_SIMD
