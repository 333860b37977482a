// The portable path: no intrinsics. Compilers map these vectors to SSE2, NEON or plain words.
#include "engine.hpp"

#define SBC_PATH portable

namespace sbc::portable {

using Bytes = Byte __attribute__((vector_size(16)));

inline Index count_bits(Word word) {
#if defined(__x86_64__) && !defined(__POPCNT__)  // there, the builtin is a library call
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
#else
    return __builtin_popcountll(word);
#endif
}

inline Bytes count_nibble_bits(Bytes nibbles) {
    nibbles -= nibbles >> 1 & 5;
    return (nibbles & 3) + (nibbles >> 2);
}

// Packs the bits under a mask to the right. Each bit moves down by the number of gaps below it,
// in six rounds: one for each binary digit of that distance.
class Squeeze {
public:
    explicit Squeeze(Word mask) : mask_(mask) {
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

    Word mask_, movers_[6];
};

}  // namespace sbc::portable

#include "factory.hpp"

#include "forecast.hpp"
