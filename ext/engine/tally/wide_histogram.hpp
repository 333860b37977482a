// Takes overlaps of any size from a kernel, and adds them to a Tally in bulk.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/tally/add_blocks.hpp"
#include "engine/tally/collector.hpp"

namespace sbc::SBC_SIMD {

class WideHistogram : public Collector<WideHistogram, Word, 512, 64> {
public:
    WideHistogram(Tally& tally, Range columns) : tally_(tally), only_(columns.only()) {}

    WideHistogram& allow(Index most) {
        counts_.resize(kCopies * (std::size_t{most} + 1));
        return *this;
    }

    Byte fewest() const { return 0; }
    void flush() {
        close(drain(open()));
        for (std::size_t at = 0; at < counts_.size(); ++at)
            tally_.add(Index(at / kCopies), std::exchange(counts_[at], 0));
    }

    // The values are padded with 0, which no block has.
    __attribute__((noinline)) Word* drain(Word* end) {
        Word* const counts = counts_.data();
        std::fill_n(end, 8, 0);
        if (add_blocks<kMostSummed>(start(), end, only_, tally_) != kAllAdded)
            for (const Word* at = start(); at < end; at += 8)
                for (Index lane = 0; lane < 8; ++lane) ++counts[kCopies * at[lane] + lane % kCopies];
        return start();
    }

private:
    static constexpr Index kCopies = 2;  // of each count, so that equal values need not queue
    static constexpr Index kMostSummed = 8;

    Tally& tally_;
    const Index only_;
    std::vector<Word> counts_;
};

}  // namespace sbc::SBC_SIMD
