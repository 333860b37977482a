// Overlaps of all pairs of bit rows, for a narrow matrix with many rows.
//
// A tile gives each of 64 rows a byte. For every four columns, a table holds the sums of all 16
// subsets of them, so a later row gets its overlap with the whole tile from one look-up for each
// of its nibbles. A row is only paired with rows before it, so each pair is met once.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/tally/histogram.hpp"

namespace sbc::SBC_SIMD {

class LookupKernel {
public:
    // The matrix may have at most kByteMax columns.
    void count_pairs(const BitRows& matrix, Histogram& histogram, Stop stop) {
        switch (divide_up(matrix.columns, 8)) {
            case 1:
                return count_pairs<1>(matrix, histogram, stop);
            case 2:
                return count_pairs<2>(matrix, histogram, stop);
            case 3:
                return count_pairs<3>(matrix, histogram, stop);
            case 4:
                return count_pairs<4>(matrix, histogram, stop);
            case 5:
                return count_pairs<5>(matrix, histogram, stop);
            case 6:
                return count_pairs<6>(matrix, histogram, stop);
            default:
                return count_pairs<0>(matrix, histogram, stop);
        }
    }

private:
    static constexpr Index kRows = 64, kTableBytes = 16 * kRows;

    // KnownBytes is the bytes in a row, so that loops unroll, or 0 for any number.
    template <Index KnownBytes>
    void count_pairs(const BitRows& matrix, Histogram& histogram, Stop stop) {
        const Index bytes = KnownBytes ? KnownBytes : divide_up(matrix.columns, 8);
        const Index rows = matrix.rows;
        const std::size_t stride = matrix.bits.stride;
        const Word* const bits = matrix.bits.band(0);
        Byte* const tables = tables_.reserve(2 * bytes * kTableBytes);
        const Byte* const limit = histogram.limit();
        Byte* cursor = histogram.open();
        for (Index top = 0; top + 1 < rows && !stop.raised(); top += kRows) {
            build(bits + top, std::min(kRows, rows - top), stride, bytes, tables);
            for (Index row = top + 1; row < rows; ++row) {
                add_nibbles(tables, bits + row, stride, bytes, cursor);
                cursor = histogram.make_room(cursor + std::min(kRows, row - top), limit);
            }
        }
        histogram.close(cursor);
    }

    static Byte byte_of(const Word* row, std::size_t stride, Index byte) {
        return Byte(row[byte / 8 * stride] >> byte % 8 * 8);
    }

    __attribute__((always_inline)) void build(const Word* bits, Index rows, std::size_t stride, Index bytes,
                                              Byte* tables) {
        for (Index row = 0; row < rows; ++row, ++bits)
            for (Index byte = 0; byte < bytes; ++byte) planes_[byte][row] = byte_of(bits, stride, byte);
        for (Index nibble = 0; nibble < 2 * bytes; ++nibble)
            for (Index lane = 0; lane < kRows; lane += kLanes) {
                const Bytes plane = shifted(load(planes_[nibble / 2] + lane), nibble % 2 * 4, 15);
#pragma GCC unroll 16
                for (Byte subset = 0; subset < 16; ++subset)
                    store(tables + nibble * kTableBytes + subset * kRows + lane, count_nibble_bits(plane & subset));
            }
    }

    __attribute__((always_inline)) static void add_nibbles(const Byte* tables, const Word* row, std::size_t stride,
                                                           Index bytes, Byte* out) {
        Bytes sums[kPerLine] = {};
        for (Index byte = 0; byte < bytes; ++byte, tables += 2 * kTableBytes) {
            const std::size_t bits = byte_of(row, stride, byte);
            for (Index part = 0; part < kPerLine; ++part)
                sums[part] += load(tables + bits % 16 * kRows + part * kLanes) +
                              load(tables + kTableBytes + bits / 16 * kRows + part * kLanes);
        }
        for (Index part = 0; part < kPerLine; ++part) store(out + part * kLanes, sums[part]);
    }

    Buffer<Byte> tables_;
    alignas(64) Byte planes_[divide_up(kByteMax, 8)][kRows] = {};
};

}  // namespace sbc::SBC_SIMD
