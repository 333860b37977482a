// Takes overlaps of any size from a kernel, and adds them to a Tally in bulk.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/tally/add_blocks.hpp"
#include "engine/tally/collector.hpp"

namespace sbc::SBC_SIMD {

class WideHistogram : public Collector<WideHistogram, Index, 512, kSlice + kLineIndices> {
public:
    WideHistogram(Tally& tally, Range columns) : tally_(tally), only_(columns.only()) {}

    WideHistogram& allow(Index most) {
        counts_.resize(kCopies * (std::size_t{most} + 1));
        return *this;
    }

    Byte fewest() const { return 0; }

    // No value since the last time may have passed `most`.
    void flush(Index most) {
        close(drain(open()));
        if (!std::exchange(has_counts_, false)) return;
        for (std::size_t at = 0; at < kCopies * (std::size_t{most} + 1); ++at)
            tally_.add(Index(at / kCopies), std::exchange(counts_[at], 0));
    }

    // Takes the low bytes of a slice of numbers in eight vectors, and the high ones in eight more.
    __attribute__((always_inline)) void add_bytes(const Bytes* bytes) {
        Index* to = open();
        SBC_UNROLL for (Index part = 0; part < 8; ++part) {
            Bytes halves[2];
            interleave(bytes[part], bytes[8 + part], halves[0], halves[1]);
            SBC_UNROLL for (const Bytes& each : halves) {
                store(to, Bytes(Indices(each) & 0xffff));
                store(to + kLanes / 4, Bytes(Indices(each) >> 16));
                to += kLanes / 2;
            }
        }
        close(make_room(to, limit()));
    }

    // The values are padded with 0, which no block has.
    __attribute__((noinline)) Index* drain(Index* end) {
        Word* const counts = counts_.data();
        std::fill_n(end, kLineIndices, 0);
        if (pause_) {
            --pause_;
        } else {
            if (add_blocks<kMostSummed>(start(), end, only_, tally_) == kAllAdded) return start();
            pause_ = kPause;
        }
        has_counts_ = true;
        for (const Index* at = start(); at < end; at += 8)
            for (Index lane = 0; lane < 8; ++lane) ++counts[kCopies * at[lane] + lane % kCopies];
        return start();
    }

private:
    static constexpr Index kCopies = 2;  // of each count, so that equal values need not queue
    static constexpr Index kMostSummed = 8;
    static constexpr Index kPause = 7;  // drains for which blocks are not tried, after values too large for that

    Tally& tally_;
    const Index only_;
    std::vector<Word> counts_;
    Index pause_ = 0;
    bool has_counts_ = false;
};

}  // namespace sbc::SBC_SIMD
