// The NEON path, for 64-bit Arm, which counts the bits of each byte in one instruction.
#pragma once

#include <arm_neon.h>

#include "engine/simd/instruction_sets.hpp"

#define SBC_SIMD neon
#define SBC_NEON

namespace sbc::neon {

using Bytes = Byte __attribute__((vector_size(16)));

constexpr Speeds kSpeeds = kNeonSpeeds;

inline Index count_bits(Word word) { return __builtin_popcountll(word); }

inline Bytes count_byte_bits(Bytes bytes) { return Bytes(vcntq_u8(uint8x16_t(bytes))); }
inline Bytes count_nibble_bits(Bytes nibbles) { return count_byte_bits(nibbles); }
inline Bytes count_shared_bits(Bytes a, Bytes b) { return count_byte_bits(a & b); }
inline Bytes sum_each_word(Bytes bytes) { return Bytes(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(uint8x16_t(bytes))))); }

inline Bytes multiply_low_halves(Bytes a, Bytes b) {
    return Bytes(vmull_u32(vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b))));
}

inline Bytes multiply_high_halves(Bytes a, Bytes b) {
    const int32x4_t low = vmull_s16(vget_low_s16(int16x8_t(a)), vget_low_s16(int16x8_t(b)));
    return Bytes(vuzp2q_s16(int16x8_t(low), int16x8_t(vmull_high_s16(int16x8_t(a), int16x8_t(b)))));
}

inline Bytes multiply_and_add_pairs(Bytes a, Bytes b) {
    const int16x8_t left = int16x8_t(a);
    const int16x8_t right = int16x8_t(b);
    return Bytes(vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)), vmull_high_s16(left, right)));
}

}  // namespace sbc::neon
