// Takes overlaps of any size from a kernel, and adds them to a Tally in bulk.
//
// They are counted one by one, unless the blocks have just one number of columns. Then the blocks
// themselves are added up in vectors.
#pragma once

#include "engine/histogram.hpp"

namespace sbc::SBC_SIMD {

class WideHistogram {
public:
    WideHistogram(Tally& tally, Range columns)
        : tally_(tally), only_(columns.only()), cursor_(values_.reserve(kCapacity + 64)) {}

    WideHistogram& allow(Index most) {
        counts_.resize(kCopies * (std::size_t{most} + 1));
        return *this;
    }

    Word* open() const { return cursor_; }
    Word* limit() const { return values_.data() + kCapacity; }
    Word* make_room(Word* cursor, const Word* limit) { return cursor < limit ? cursor : drain(cursor); }
    void close(Word* cursor) { cursor_ = cursor; }

    Byte fewest() const { return 0; }
    void flush() {
        close(drain(open()));
        for (std::size_t at = 0; at < counts_.size(); ++at)
            tally_.add(Index(at / kCopies), std::exchange(counts_[at], 0));
    }

private:
    static constexpr Index kCapacity = 512, kCopies = 2;  // of each count, so that equal values need not queue

    static constexpr Index kMostSummed = 8;

    // The values are padded with 0, which no block has.
    __attribute__((noinline)) Word* drain(Word* end) {
        Word* const counts = counts_.data();
        std::fill_n(end, 8, 0);
        if (!add_blocks<kMostSummed>(end))
            for (const Word* at = values_.data(); at < end; at += 8)
                for (Index lane = 0; lane < 8; ++lane) ++counts[kCopies * at[lane] + lane % kCopies];
        return values_.data();
    }

    // Adds C(n, only_) for each value n. Returns false if that might not fit a word.
    template <Index Size>
    bool add_blocks([[maybe_unused]] const Word* end) {
#ifdef SBC_X86
        if constexpr (Size >= 2) {
            if (only_ != Size) return add_blocks<Size - 1>(end);
            // The factors are multiplied in two runs that fit 32 bits each, and a lane adds under 2^8 products.
            constexpr Index kBits = std::min(32 / ((Size + 1) / 2), (64 - 8) / Size);
            Words sums = {}, any = {};
            for (const Word* at = values_.data(); at < end; at += kLanes / 8) {
                const Words n = Words(load(at));
                Words runs[2] = {n, n - 1};
                for (Index factor = 2; factor < Size; ++factor) runs[factor % 2] = times(runs[factor % 2], n - factor);
                sums += times(runs[0], runs[1]), any |= n;
            }
            Word bits = 0;
            for (Index lane = 0; lane < kLanes / 8; ++lane) bits |= any[lane];
            if (bits >> kBits) return false;
            for (Index lane = 0; lane < kLanes / 8; ++lane) tally_.add(Size, sums[lane] / factorial(Size));
            return true;
        }
#endif
        return false;
    }

#ifdef SBC_X86
    static Words times(Words a, Words b) { return Words(multiply_low_halves(Bytes(a), Bytes(b))); }
#endif

    Tally& tally_;
    const Index only_;
    std::vector<Word> counts_;
    Buffer<Word> values_;
    Word* cursor_;
};

}  // namespace sbc::SBC_SIMD
