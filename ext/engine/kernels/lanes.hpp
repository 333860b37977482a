// Overlaps of all pairs of rows, for a matrix with many rows that are short or sparse.
//
// A tile gives each of 128 rows a four-bit lane, so that a column is one cache line. The sum of
// the columns of a later row then holds its overlap with all 128 at once. A row is only paired
// with rows before it, so each pair is met once. Those are the longer rows: the short one of a
// pair sets the cost, and bounds the overlap.
#pragma once

#include "engine/kernels/tiles.hpp"
#include "engine/tally/histogram.hpp"

namespace sbc::SBC_SIMD {

class LanesKernel {
public:
    // Pairs each row from `first` to `end` with all before it. None of them may exceed kByteMax.
    void count_pairs(const Matrix& matrix, Index first, Index end, Histogram& histogram, Stop stop) {
        const Lists rows{matrix.starts.data(), matrix.lists().entries, end};
        for (Index top = 0; first < end && top + 1 < end && !stop.raised();) {
            // Two lines to a column share the cost of finding it, if the registers can hold them.
            const bool doubled = kPerLine <= 2 && end - top > kTileRows && matrix.columns <= kMostDoubled;
            if (doubled)
                count_tile<2>(rows, matrix.columns, top, first, histogram);
            else
                count_tile<1>(rows, matrix.columns, top, first, histogram);
            top += doubled ? 2 * kTileRows : kTileRows;
        }
    }

private:
    static constexpr Index kNibbleMax = 15, kMostDoubled = 4096;

    template <Index Lines>
    __attribute__((noinline)) void count_tile(const Lists rows, Index columns, Index top, Index first,
                                              Histogram& histogram) {
        constexpr Index kParts = Lines * kPerLine;
        const Byte* const tile = build_tile<Lines>(rows, columns, top);
        const Byte* const limit = histogram.limit();
        const Byte fewest = histogram.fewest();
        Byte* cursor = histogram.open();
        for (Index row = std::max(first, top + 1); row < rows.count; ++row) {
            Bytes low[kParts] = {}, high[kParts] = {}, most = {};
            const Index *at = rows.begin(row), *end = rows.end(row);
            for (; end - at > kNibbleMax; at += kNibbleMax) add_run<Lines>(tile, at, kNibbleMax, low, high);
            add_run<Lines>(tile, at, Index(end - at), low, high);
            for (Index part = 0; part < kParts; ++part) {
                store(cursor + part * kLanes, low[part]);
                store(cursor + (part + kParts) * kLanes, high[part]);
                most = larger(most, larger(low[part], high[part]));
            }
            // In a sparse matrix, most rows overlap too little with a whole tile to be worth keeping.
            const Index written = std::min(Lines * kTileRows, row - top);
            cursor = histogram.make_room(cursor + (written & -Index{any_at_least(most, fewest)}), limit);
        }
        histogram.close(cursor);
    }

    // Entries are twice the column.
    template <Index Lines>
    static std::size_t offset_of(Index entry) {
        return std::size_t{entry} * (Lines * kTileBytes / 2);
    }

    template <Index Lines>
    const Byte* build_tile(const Lists& rows, Index columns, Index top) {
        constexpr Index kBytes = Lines * kTileBytes;
        const std::size_t size = std::size_t{columns} * kBytes;
        Byte* const tile = tile_.reserve(size);
        std::memset(tile, 0, size);
        for (Index lane = 0; lane < std::min(2 * kBytes, rows.count - top); ++lane) {
            Byte* const slot = tile + lane % kBytes;
            const Byte one = lane < kBytes ? 1 : 16;
#pragma GCC unroll 4
            for (const Index *at = rows.begin(top + lane), *end = rows.end(top + lane); at != end; ++at)
                slot[offset_of<Lines>(*at)] |= one;
        }
        return tile;
    }

    // Adds as many columns as a nibble can count, then widens the sums to bytes.
    template <Index Lines>
    __attribute__((always_inline)) static void add_run(const Byte* tile, const Index* entries, Index size, Bytes* low,
                                                       Bytes* high) {
        Bytes sums[Lines * kPerLine] = {};
#pragma GCC unroll 3
        for (const Index* at = entries; at != entries + size; ++at) {
            const Byte* column = tile + offset_of<Lines>(*at);
            asm("" : "+r"(column));  // keeps the address in one register: indexed loads cost more
            for (Index part = 0; part < Lines * kPerLine; ++part) sums[part] += load(column + part * kLanes);
        }
        for (Index part = 0; part < Lines * kPerLine; ++part) {
            low[part] += low_nibbles(sums[part]);
            high[part] += high_nibbles(sums[part]);
        }
    }

    Buffer<Byte> tile_;
};

}  // namespace sbc::SBC_SIMD
