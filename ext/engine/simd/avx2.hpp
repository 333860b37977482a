// The AVX2 path.
// All that follows is compiled for it, up to end_target.hpp.
#pragma once

#include <immintrin.h>

#include "engine/simd/instruction_sets.hpp"

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,popcnt"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,bmi,bmi2,popcnt")
#endif

#define SBC_SIMD avx2

namespace sbc::avx2 {

using Bytes = Byte __attribute__((vector_size(32)));

constexpr Speeds kSpeeds = kAvx2Speeds;

inline Bytes look_up(__m128i table, Bytes at) {
    return Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), __m256i(at)));
}

inline Bytes high_half_down(Bytes bytes) { return Bytes(_mm256_srli_epi16(__m256i(bytes), 4)); }

inline Bytes count_shared_bits(Bytes a, Bytes b) {
    const __m128i counts = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    Bytes low_a = a & 15, high_a = high_half_down(a) & 15;
    asm("" : "+x"(low_a), "+x"(high_a));  // so that one split of `a` serves several `b`
    return look_up(counts, low_a & b) + look_up(counts, high_a & high_half_down(b));
}
inline Bytes count_byte_bits(Bytes bytes) { return count_shared_bits(bytes, ~Bytes{}); }
inline Bytes sum_each_word(Bytes bytes) { return Bytes(_mm256_sad_epu8(__m256i(bytes), __m256i{})); }

inline Bytes widened(const Byte* bytes) { return Bytes(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)bytes))); }

inline Bytes multiply_low_halves(Bytes a, Bytes b) { return Bytes(_mm256_mul_epu32(__m256i(a), __m256i(b))); }

inline Bytes multiply_high_halves(Bytes a, Bytes b) { return Bytes(_mm256_mulhi_epi16(__m256i(a), __m256i(b))); }

inline Bytes multiply_and_add_pairs(Bytes a, Bytes b) { return Bytes(_mm256_madd_epi16(__m256i(a), __m256i(b))); }

// These three give a bit for each lane.
inline Word at_least(Bytes values, Byte floor) { return Index(_mm256_movemask_epi8(__m256i(values >= floor))); }
inline Index indices_at_least(Bytes indices, Index floor) {
    const __m256i larger = _mm256_max_epu32(__m256i(indices), _mm256_set1_epi32(int(floor)));
    return Index(_mm256_movemask_ps(__m256(_mm256_cmpeq_epi32(larger, __m256i(indices)))));
}
inline Word with_bit(Bytes values, int bit) {
    return Index(_mm256_movemask_epi8(_mm256_slli_epi16(__m256i(values), 7 - bit)));
}

}  // namespace sbc::avx2

#include "engine/simd/x86.hpp"
