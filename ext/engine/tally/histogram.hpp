// Takes the byte-sized overlaps that the kernels produce, and adds them to a Tally in bulk.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/simd/count_values.hpp"
#include "engine/tally/add_blocks.hpp"
#include "engine/tally/collector.hpp"

namespace sbc::SBC_SIMD {

// A kernel may write 256 bytes beyond a cursor.
class Histogram : public Collector<Histogram, Byte, 8192, 256 + kCountedTogether> {
public:
    Histogram(Tally& tally, Range columns) : tally_(tally), fewest_(columns.fewest), only_(columns.only()) {}

    Byte fewest() const { return Byte(std::min(fewest_, kByteMax)); }
    void flush() { close(drain(open())); }

    __attribute__((noinline)) Byte* drain(Byte* cursor) {
        Byte* const begin = start();
        Byte* const end = begin + divide_up(Index(cursor - begin), kCountedTogether) * kCountedTogether;
        std::fill(cursor, end, 0);
        const Index floor = std::max(fewest_, add_blocks<kMostSummed>(begin, end, only_, tally_));
        if (floor <= kByteMax) count_values(begin, end, floor, tally_);
        return begin;
    }

private:
    static constexpr Index kMostSummed = 4;

    Tally& tally_;
    const Index fewest_, only_;
};

}  // namespace sbc::SBC_SIMD
