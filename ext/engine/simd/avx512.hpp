// The AVX-512 path, for CPUs that count bits in vectors: Ice Lake, Zen 4 and later.
// All that follows is compiled for it, up to end_target.hpp.
#pragma once

#include <immintrin.h>

#include "engine/simd/instruction_sets.hpp"

#if defined(__clang__)
#pragma clang attribute push(                                                                           \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512bitalg,avx512vbmi2,avx2,bmi,bmi2,popcnt"))), \
    apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f,avx512bw,avx512vl,avx512bitalg,avx512vbmi2,avx2,bmi,bmi2,popcnt")
#endif

#define SBC_SIMD avx512
#define SBC_AVX512

namespace sbc::avx512 {

using Bytes = Byte __attribute__((vector_size(64)));

constexpr Speeds kSpeeds = kAvx512Speeds;

inline Bytes look_up(__m128i table, Bytes at) {
    return Bytes(_mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xffff, table), __m512i(at)));
}

inline Bytes count_byte_bits(Bytes bytes) { return Bytes(_mm512_popcnt_epi8(__m512i(bytes))); }
inline Bytes count_shared_bits(Bytes a, Bytes b) { return count_byte_bits(a & b); }
inline Bytes sum_each_word(Bytes bytes) { return Bytes(_mm512_sad_epu8(__m512i(bytes), __m512i{})); }

inline Bytes widened(const Byte* bytes) {
    return Bytes(_mm512_maskz_cvtepu8_epi32(0xffff, _mm_loadu_si128((const __m128i*)bytes)));
}

inline Bytes multiply_low_halves(Bytes a, Bytes b) {
    return Bytes(_mm512_maskz_mul_epu32(0xff, __m512i(a), __m512i(b)));
}

inline Bytes multiply_high_halves(Bytes a, Bytes b) { return Bytes(_mm512_mulhi_epi16(__m512i(a), __m512i(b))); }

inline Bytes multiply_and_add_pairs(Bytes a, Bytes b) { return Bytes(_mm512_madd_epi16(__m512i(a), __m512i(b))); }

// These three give a bit for each lane.
inline Word at_least(Bytes values, Byte floor) {
    return _mm512_cmpge_epu8_mask(__m512i(values), _mm512_set1_epi8(char(floor)));
}
inline Index indices_at_least(Bytes indices, Index floor) {
    return _mm512_cmpge_epu32_mask(__m512i(indices), _mm512_set1_epi32(int(floor)));
}
inline Word with_bit(Bytes values, int bit) {
    return _mm512_test_epi8_mask(__m512i(values), _mm512_set1_epi8(char(1 << bit)));
}

// Adds a and b to sum bit by bit, and returns the carries.
inline Bytes add_bits(Bytes& sum, Bytes a, Bytes b) {
    constexpr int kParity = 0x96, kCarryGivenParity = 0xd4;
    sum = Bytes(_mm512_ternarylogic_epi32(__m512i(sum), __m512i(a), __m512i(b), kParity));
    return Bytes(_mm512_ternarylogic_epi32(__m512i(a), __m512i(b), __m512i(sum), kCarryGivenParity));
}

}  // namespace sbc::avx512

#include "engine/simd/x86.hpp"
