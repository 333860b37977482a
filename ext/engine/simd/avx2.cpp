// The AVX2 path.
#include "engine/engine.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,popcnt"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,bmi,bmi2,popcnt")
#endif

#define SBC_SIMD avx2

namespace sbc::avx2 {

using Bytes = Byte __attribute__((vector_size(32)));

inline Bytes look_up(__m128i table, Bytes at) {
    return Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), __m256i(at)));
}

// These three give a bit for each lane.
inline Word at_least(Bytes values, Byte floor) { return Index(_mm256_movemask_epi8(__m256i(values >= floor))); }
inline Index indices_at_least(Bytes indices, Index floor) {
    const __m256i larger = _mm256_max_epu32(__m256i(indices), _mm256_set1_epi32(int(floor)));
    return Index(_mm256_movemask_ps(__m256(_mm256_cmpeq_epi32(larger, __m256i(indices)))));
}
inline Word with_bit(Bytes values, int bit) {
    return Index(_mm256_movemask_epi8(_mm256_slli_epi16(__m256i(values), 7 - bit)));
}

// Adds a and b to sum bit by bit, and returns the carries.
inline Bytes add_bits(Bytes& sum, Bytes a, Bytes b) {
    const Bytes odd = a ^ b, carries = (a & b) | (odd & sum);
    sum ^= odd;
    return carries;
}

}  // namespace sbc::avx2

#include "engine/simd/x86.hpp"

#include "engine/factory.hpp"

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#endif
