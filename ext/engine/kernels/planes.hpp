// Overlaps of short rows with all rows before them. Most rows of a sparse matrix are barely long enough.
//
// Such a row only counts with a partner that misses few of its columns. A tile gives each earlier
// row one bit, and plane m holds those that have missed at most m columns so far. So a column costs
// one step for each plane, and the bits that are left are counted once for the whole tile.
// A row is only paired with rows before it, so each pair is met once.
#pragma once

#include "common/tally.hpp"
#include "engine/matrix/limits.hpp"
#include "engine/matrix/matrix.hpp"
#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

class PlanesKernel {
public:
    // Pairs each row from `first` on with all before it. They must be shorter than fewest + kPlanes.
    __attribute__((noinline)) void count_pairs(const Matrix& matrix, Index first, Index fewest, Tally& tally,
                                               Stop stop) {
        fewest_ = fewest;
        tally_ = &tally;
        const Lists rows = matrix.lists();
        for (Index top = 0; top + 1 < rows.count && !stop.raised(); top += kRows) {
            build_tile(matrix, top);
            count_from<kPlanes>(rows, top, std::max(first, top + 1));
        }
    }

private:
    static constexpr Index kRows = 8 * kLanes;
    static constexpr Index kRun = kByteMax / 8;  // rows whose bits a byte can count

    // Row r of a tile is bit r / kLanes of byte r % kLanes.
    void build_tile(const Matrix& matrix, Index top) {
        const Lists rows = matrix.lists();
        const std::size_t size = std::size_t{matrix.columns} * kLanes;
        Byte* const tile = tile_.reserve(size);
        std::memset(tile, 0, size);
        for (Index row = 0; row < std::min(kRows, rows.count - top); ++row) {
            Byte* const slot = tile + row % kLanes;
            const Byte bit = 1 << row / kLanes;
#pragma GCC unroll 4
            for (const Index *at = rows.begin(top + row), *end = rows.end(top + row); at != end; ++at)
                slot[std::size_t{*at} * (kLanes / 2)] |= bit;
        }
    }

    // Rows come longest first, so each number of planes has one stretch of them.
    template <Index Planes>
    void count_from(const Lists& rows, Index top, Index row) {
        const Index length = fewest_ + Planes - 1;
        const Index end = rows.first_shorter(length, row), inside = std::min(end, top + kRows);
        for (; row < inside; row = std::min(row + kRun, inside))
            count_run<Planes, true>(rows.begin(row), row - top, std::min(kRun, inside - row));
        for (; row < end; row = std::min(row + kRun, end))
            count_run<Planes, false>(rows.begin(row), 0, std::min(kRun, end - row));
        if constexpr (Planes > 1) count_from<Planes - 1>(rows, top, end);
    }

    template <Index Planes, bool Inside>
    __attribute__((always_inline)) void count_run(const Index* at, Index row, Index size) {
        const Index length = fewest_ + Planes - 1;
        const Byte* const tile = tile_.data();
        Bytes sums[Planes] = {};
        for (const Index end = row + size; row != end; ++row) {
            Bytes planes[Planes];
            for (Bytes& plane : planes) plane = Inside ? rows_before(row) : ~Bytes{};
            for (const Index* const last = at + length; at != last; ++at) {
                const Bytes column = load(tile + std::size_t{*at} * (kLanes / 2));
                for (Index misses = Planes - 1; misses > 0; --misses)
                    planes[misses] = (planes[misses] & column) | planes[misses - 1];
                planes[0] &= column;
            }
            for (Index misses = 0; misses < Planes; ++misses) sums[misses] += count_byte_bits(planes[misses]);
        }
        for (Index misses = 0; misses < Planes; ++misses)
            tally_->add(length - misses, sum_lanes(misses ? sums[misses] - sums[misses - 1] : sums[0]));
    }

    static Bytes rows_before(Index row) {
        Bytes lanes;
        for (Index lane = 0; lane < kLanes; ++lane) lanes[lane] = Byte(lane);
        const Byte bit = 1 << row / kLanes;
        return (Bytes(lanes < Byte(row % kLanes)) & bit) | Byte(bit - 1);
    }

    Tally* tally_ = nullptr;
    Index fewest_ = 0;
    Buffer<Byte> tile_;
};

}  // namespace sbc::SBC_SIMD
