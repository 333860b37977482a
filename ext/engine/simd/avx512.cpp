// The AVX-512 path.
#include "engine/engine.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f,avx512bw,avx512vl,avx2,bmi,bmi2,popcnt"))), \
                             apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f,avx512bw,avx512vl,avx2,bmi,bmi2,popcnt")
#endif

#define SBC_SIMD avx512

namespace sbc::avx512 {

using Bytes = Byte __attribute__((vector_size(64)));

inline Bytes look_up(__m128i table, Bytes at) {
    return Bytes(_mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xffff, table), __m512i(at)));
}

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

#include "engine/factory.hpp"

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#endif
