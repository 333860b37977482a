// Overlaps of all pairs of rows, for a matrix with many rows that are short or sparse.
//
// A tile gives each of 128 rows a four-bit lane, so that a column is one cache line. The sum of
// the columns of a later row then holds its overlap with all 128 at once. A row is only paired
// with rows before it, so each pair is met once. Those are the longer rows: the short one of a
// pair sets the cost, and bounds the overlap.
#pragma once

#include "histogram.hpp"

namespace sbc::SBC_PATH {

class LanesKernel {
public:
    // Pairs each row from `first` on with all before it. None of them may exceed kByteMax.
    void count_pairs(const Matrix& matrix, Index first, Histogram& histogram, Stop stop) {
        const Lists rows = matrix.lists();
        const Byte* const limit = histogram.limit();
        Byte* cursor = histogram.open();
        for (Index top = 0; top + 1 < rows.count && !stop.raised(); top += kTileRows) {
            const Byte* const tile = build_tile(matrix, top);
            for (Index row = std::max(first, top + 1); row < rows.count; ++row) {
                add_columns(tile, rows.begin(row), rows.end(row), cursor);
                cursor = histogram.make_room(cursor + std::min(kTileRows, row - top), limit);
            }
        }
        histogram.close(cursor);
    }

private:
    static constexpr Index kNibbleMax = 15;

    // Entries are twice the column.
    static std::size_t line_of(Index entry) { return std::size_t{entry} * (kTileBytes / 2); }

    const Byte* build_tile(const Matrix& matrix, Index top) {
        const Lists rows = matrix.lists();
        const std::size_t size = std::size_t{matrix.columns} * kTileBytes;
        Byte* const tile = tile_.reserve(size);
        std::memset(tile, 0, size);
        for (Index lane = 0; lane < std::min(kTileRows, rows.count - top); ++lane) {
            Byte* const slot = tile + lane % kTileBytes;
            const Byte one = lane < kTileBytes ? 1 : 16;
            for (const Index *at = rows.begin(top + lane), *end = rows.end(top + lane); at != end; ++at)
                slot[line_of(*at)] |= one;
        }
        return tile;
    }

    static void add_columns(const Byte* tile, const Index* at, const Index* end, Byte* out) {
        Bytes low[kPerLine] = {}, high[kPerLine] = {};
        for (; end - at > kNibbleMax; at += kNibbleMax) add_run(tile, at, kNibbleMax, low, high);
        add_run(tile, at, Index(end - at), low, high);
        for (Index part = 0; part < kPerLine; ++part) {
            store(out + part * kLanes, low[part]);
            store(out + part * kLanes + kTileBytes, high[part]);
        }
    }

    // Adds as many columns as a nibble can count, then widens the sums to bytes.
    __attribute__((always_inline)) static void add_run(const Byte* tile, const Index* entries, Index size,
                                                       Bytes* low, Bytes* high) {
        Bytes sums[kPerLine] = {};
        for (Index at = 0; at < size; ++at)
            for (Index part = 0; part < kPerLine; ++part)
                sums[part] += load(tile + line_of(entries[at]) + part * kLanes);
        for (Index part = 0; part < kPerLine; ++part) {
            low[part] += low_nibbles(sums[part]);
            high[part] += high_nibbles(sums[part]);
        }
    }

    Buffer<Byte> tile_;
};

}  // namespace sbc::SBC_PATH
