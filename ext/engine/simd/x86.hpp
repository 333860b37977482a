// What the AVX2 and AVX-512 paths share. Each defines Bytes and `look_up` first.
#pragma once

#define SBC_X86

namespace sbc::SBC_SIMD {

inline Index count_bits(Word word) { return Index(_mm_popcnt_u64(word)); }

inline Bytes count_nibble_bits(Bytes nibbles) {
    return look_up(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4), nibbles);
}

// Bit n where a byte is n < 8, and zero for every other byte.
inline Bytes one_hot(Bytes values) {
    const Bytes eight = Bytes{} + 8;
    return look_up(_mm_setr_epi8(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0),
                   values < eight ? values : eight);
}

}  // namespace sbc::SBC_SIMD
