// The portable path: no intrinsics. Compilers map these vectors to SSE2, NEON or plain words.
#pragma once

#include "engine/engine.hpp"

#define SBC_SIMD portable

namespace sbc::portable {

using Bytes = Byte __attribute__((vector_size(16)));
using Words = Word __attribute__((vector_size(16)));

constexpr costs::Speeds kSpeeds = costs::kPortable;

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

inline Bytes count_byte_bits(Bytes bytes) {
    Words words = Words(bytes);
    words -= words >> 1 & 0x5555555555555555;
    words = (words & 0x3333333333333333) + (words >> 2 & 0x3333333333333333);
    return Bytes((words + (words >> 4)) & 0x0f0f0f0f0f0f0f0f);
}
inline Bytes count_shared_bits(Bytes a, Bytes b) { return count_byte_bits(a & b); }

inline Bytes sum_each_word(Bytes bytes) {
    Words words = (Words(bytes) & 0x00ff00ff00ff00ff) + (Words(bytes) >> 8 & 0x00ff00ff00ff00ff);
    words += words >> 16;
    return Bytes((words + (words >> 32)) & 0xffff);
}

}  // namespace sbc::portable

#include "engine/gather.hpp"
