// Arithmetic on numbers that are *sliced*: vector d holds binary digit d of one number in each of its bits.
#pragma once

#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

constexpr Index kSlice = 8 * kLanes;  // the bits in a vector

#ifndef SBC_AVX512
// Adds a and b to sum bit by bit, and returns the carries.
inline Bytes add_bits(Bytes& sum, Bytes a, Bytes b) {
    const Bytes odd = a ^ b;
#ifdef SBC_NEON
    const Bytes carries = Bytes(vbslq_u8(uint8x16_t(odd), uint8x16_t(sum), uint8x16_t(a)));
#else
    const Bytes carries = (a & b) | (odd & sum);
#endif
    sum ^= odd;
    return carries;
}
#endif

inline Bytes add_bits(Bytes& sum, Bytes a) {
    const Bytes carries = sum & a;
    sum ^= a;
    return carries;
}

// Adds the 2^Digits vectors from `input(first)` on into the digits, and returns what carries out of the last.
template <int Digits, class Input>
__attribute__((always_inline)) inline Bytes add_all(Bytes* digits, Input input, std::size_t first) {
    if constexpr (Digits == 0) {
        return input(first);
    } else {
        const Bytes earlier = add_all<Digits - 1>(digits, input, first);
        const Bytes later = add_all<Digits - 1>(digits, input, first + (1 << (Digits - 1)));
        return add_bits(digits[Digits - 1], earlier, later);
    }
}

inline bool any_bit(Bytes bits) {
#if defined(SBC_AVX512)
    return _mm512_test_epi64_mask(__m512i(bits), __m512i(bits));
#elif defined(SBC_X86)
    return !_mm256_testz_si256(__m256i(bits), __m256i(bits));
#else
    return Words(bits)[0] | Words(bits)[1];
#endif
}

// Ones in the first `count` bits, which must be fewer than kSlice.
inline Bytes first_of_slice(Index count) {
    struct Ramps {
        Byte from[8][2 * kLanes] = {};  // by the bits in the byte that is partly filled

        constexpr Ramps() {
            for (Index bits = 0; bits < 8; ++bits)
                for (Index lane = 0; lane <= kLanes; ++lane) from[bits][lane] = lane < kLanes ? 255 : (1 << bits) - 1;
        }
    };
    static constexpr Ramps kRamps;
    return load(kRamps.from[count % 8] + kLanes - count / 8);
}

// Fills each lane with the one of 16 bytes that it names.
inline Bytes from_window(const Byte* window, const Byte* places) {
#if defined(SBC_X86)
    return look_up(_mm_loadu_si128((const __m128i*)window), load(places));
#elif defined(SBC_NEON)
    return Bytes(vqtbl1q_u8(vld1q_u8(window), vld1q_u8(places)));
#else
    Word chosen[2] = {};
    SBC_UNROLL for (Index lane = 0; lane < kLanes; ++lane) chosen[lane / 8] |= Word{window[places[lane]]}
                                                                               << lane % 8 * 8;
    return Bytes(Words{chosen[0], chosen[1]});
#endif
}

// Takes turns at the bytes of a and b, within each 16. The first halves go to `low`, and the others to `high`.
inline void interleave(Bytes a, Bytes b, Bytes& low, Bytes& high) {
#if defined(SBC_AVX512)
    low = Bytes(_mm512_unpacklo_epi8(__m512i(a), __m512i(b)));
    high = Bytes(_mm512_unpackhi_epi8(__m512i(a), __m512i(b)));
#elif defined(SBC_X86)
    low = Bytes(_mm256_unpacklo_epi8(__m256i(a), __m256i(b)));
    high = Bytes(_mm256_unpackhi_epi8(__m256i(a), __m256i(b)));
#else
    low = Bytes{a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3], a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7]};
    high = Bytes{a[8],  b[8],  a[9],  b[9],  a[10], b[10], a[11], b[11],
                 a[12], b[12], a[13], b[13], a[14], b[14], a[15], b[15]};
#endif
}

// Fills a vector with two words from each of some places, which are `stride` words apart.
inline Bytes load_sixteens(const Word* from, [[maybe_unused]] std::size_t stride) {
#ifdef SBC_X86
    const auto part = [=](Index at) { return _mm_loadu_si128((const __m128i*)(from + at * stride)); };
    const auto half = [=](Index at) {
        return _mm256_inserti128_si256(_mm256_castsi128_si256(part(at)), part(at + 1), 1);
    };
#ifdef SBC_AVX512
    return Bytes(_mm512_maskz_inserti64x4(0xff, _mm512_castsi256_si512(half(0)), half(2), 1));
#else
    return Bytes(half(0));
#endif
#else
    return load(from);
#endif
}

// Turns eight digits into eight vectors of plain bytes. Byte i of vector b is the number of bit b of byte i.
__attribute__((always_inline)) inline void unslice(Bytes* digits) {
    SBC_UNROLL for (int gap = 4; gap > 0; gap /= 2) {
        const Byte stays = gap == 4 ? 0x0f : gap == 2 ? 0x33 : 0x55;
        SBC_UNROLL for (int digit = 0; digit < 8; ++digit) {
            if (digit & gap) continue;
            const Bytes differ = (Bytes(Words(digits[digit]) >> gap) ^ digits[digit + gap]) & stays;
            digits[digit + gap] ^= differ;
            digits[digit] ^= Bytes(Words(differ) << gap);
        }
    }
}

// Bit i of line j of `to` becomes bit j of word i. It works on whole vectors of words and whole bytes of lines.
inline void transpose_words(const Word* words, Index count, Index lines, Byte* to, std::size_t stride) {
    for (Index first = 0; first < count; first += kLanes) {
        Bytes parts[8];
        SBC_UNROLL for (Index part = 0; part < 8; ++part) parts[part] = load_sixteens(words + first + 2 * part, 16);
        SBC_UNROLL for (Index round = 0; round < 4; ++round) {
            Bytes mixed[8];
            SBC_UNROLL for (Index part = 0; part < 4; ++part)
                interleave(parts[part], parts[part + 4], mixed[2 * part], mixed[2 * part + 1]);
            SBC_UNROLL for (Index part = 0; part < 8; ++part) parts[part] = mixed[part];
        }
        Byte* line = to + first / 8;
        SBC_UNROLL for (Index part = 0; part < 8; ++part) {
            if (8 * part >= lines) break;
            SBC_UNROLL for (int bit = 0; bit < 8; ++bit, line += stride) {
                const Word bits = with_bit(parts[part], bit);
                std::memcpy(line, &bits, kLanes / 8);
            }
        }
    }
}

}  // namespace sbc::SBC_SIMD
