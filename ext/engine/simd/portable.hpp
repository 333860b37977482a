// The portable path: no intrinsics. Compilers map these vectors to SSE2, NEON or plain words.
#pragma once

#include "engine/engine.hpp"

#define SBC_SIMD portable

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

}  // namespace sbc::portable

#include "engine/gather.hpp"
