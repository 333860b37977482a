// Packs the bits under a mask to the right.
#pragma once

namespace sbc::SBC_SIMD {

// Each bit moves down by the number of gaps below it, in six rounds: one for each binary digit of
// that distance.
class ShiftingPacker {
public:
    ShiftingPacker() = default;
    explicit ShiftingPacker(Word mask) : mask_(mask) {
        Word gaps = ~mask << 1;
        for (int round = 0; round < 6; ++round) {
            Word odd = gaps;
            for (int span = 1; span < 64; span *= 2) odd ^= odd << span;
            movers_[round] = odd & mask;
            mask = moved(mask, round);
            gaps &= ~odd;
        }
    }

    Word operator()(Word word) const {
        word &= mask_;
        for (int round = 0; round < 6; ++round) word = moved(word, round);
        return word;
    }

private:
    Word moved(Word word, int round) const {
        const Word moving = word & movers_[round];
        return (word ^ moving) | moving >> (1 << round);
    }

    Word mask_ = 0, movers_[6] = {};
};

#ifdef SBC_X86
class BitPacker {
public:
    explicit BitPacker(Word mask) : mask_(mask), shifts_(kSlowPext) {
        if (shifts_) shifting_ = ShiftingPacker(mask);
    }
    Word operator()(Word word) const { return shifts_ ? shifting_(word) : _pext_u64(word, mask_); }

private:
    Word mask_;
    bool shifts_;
    ShiftingPacker shifting_;
};
#else
using BitPacker = ShiftingPacker;
#endif

}  // namespace sbc::SBC_SIMD
