// Takes the byte-sized overlaps that the kernels produce, and adds them to a Tally in bulk.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/simd/count_values.hpp"
#include "engine/tally/add_blocks.hpp"
#include "engine/tally/collector.hpp"

namespace sbc::SBC_SIMD {

// A kernel may write 256 bytes beyond a cursor.
class Histogram : public Collector<Histogram, Byte, 8192, kSlice + 256 + kCountedTogether> {
public:
    Histogram(Tally& tally, Range columns) : tally_(tally), fewest_(columns.fewest), only_(columns.only()) {}

    Byte fewest() const { return Byte(std::min(fewest_, kByteMax)); }
    bool sums_blocks() const { return 2 <= only_ && only_ <= kMostSummed; }
    void flush() { close(drain(open())); }

    __attribute__((noinline)) Byte* drain(Byte* cursor) {
        Byte* const begin = start();
        if (cursor == begin) return begin;
        Byte* const end = begin + divide_up(Index(cursor - begin), kCountedTogether) * kCountedTogether;
        std::fill(cursor, end, 0);
        const Index floor = std::max(fewest_, add_blocks<kMostSummed>(begin, end, only_, tally_));
        if (floor <= kByteMax) count_values(begin, end, floor, tally_);
        return begin;
    }

private:
    static constexpr Index kMostSummed = 6;

    Tally& tally_;
    const Index fewest_, only_;
};

}  // namespace sbc::SBC_SIMD
