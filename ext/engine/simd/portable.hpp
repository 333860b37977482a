// The portable path: compilers map these vectors to what every CPU of a kind has, or to plain words.
#pragma once

#include "engine/simd/instruction_sets.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define SBC_SIMD portable

namespace sbc::portable {

using Bytes = Byte __attribute__((vector_size(16)));
using Words = Word __attribute__((vector_size(16)));

constexpr Speeds kSpeeds = kPortableSpeeds;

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

#ifdef __SSE2__  // compilers do not find these three by themselves
inline Bytes multiply_low_halves(Bytes a, Bytes b) { return Bytes(_mm_mul_epu32(__m128i(a), __m128i(b))); }
inline Bytes multiply_and_add_pairs(Bytes a, Bytes b) { return Bytes(_mm_madd_epi16(__m128i(a), __m128i(b))); }
inline Bytes multiply_high_halves(Bytes a, Bytes b) { return Bytes(_mm_mulhi_epi16(__m128i(a), __m128i(b))); }
#else
inline Bytes multiply_high_halves(Bytes a, Bytes b) {
    using Halves = std::int16_t __attribute__((vector_size(16)));
    Halves high = {};
    for (int at = 0; at < 8; ++at) high[at] = std::int16_t(Halves(a)[at] * Halves(b)[at] >> 16);
    return Bytes(high);
}

inline Bytes multiply_low_halves(Bytes a, Bytes b) { return Bytes((Words(a) & 0xffffffff) * (Words(b) & 0xffffffff)); }

inline Bytes multiply_and_add_pairs(Bytes a, Bytes b) {
    using Halves = std::int16_t __attribute__((vector_size(16)));
    std::int32_t __attribute__((vector_size(16))) sums = {};
    for (int at = 0; at < 8; ++at) sums[at / 2] += Halves(a)[at] * Halves(b)[at];
    return Bytes(sums);
}
#endif

}  // namespace sbc::portable
