// Packs the bits under a mask to the right.
#pragma once

#include "engine/simd/vectors.hpp"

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

    // Takes a word, or a vector of them.
    template <class Bits>
    Bits operator()(Bits word) const {
        word &= mask_;
        for (int round = 0; round < 6; ++round) word = moved(word, round);
        return word;
    }

private:
    template <class Bits>
    Bits moved(Bits word, int round) const {
        const Bits moving = word & movers_[round];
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

// Packs from[sources[i]] into to[i]. It goes up to three past `count`, and writes up to a vector past it.
inline void pack_bits(const Word* from, const Index* sources, std::size_t count, Word mask, Word* __restrict to) {
#ifdef SBC_X86
    if (!kSlowPext) {
        for (std::size_t first = 0; first < count; first += 4)
            for (std::size_t at = first; at < first + 4; ++at) to[at] = _pext_u64(from[sources[at]], mask);
        return;
    }
#endif
    const ShiftingPacker pack(mask);
    for (std::size_t at = 0; at < count; ++at) to[at] = from[sources[at]];
    for (std::size_t at = 0; at < count; at += kLanes / 8) store(to + at, Bytes(pack(Words(load(to + at)))));
}

}  // namespace sbc::SBC_SIMD
