// Small helpers over the vector type of the path being compiled.
#pragma once

namespace sbc::SBC_SIMD {

// Unrolls a loop before the compiler can turn it into a copy in memory, which takes vectors out of registers.
#define SBC_UNROLL _Pragma("GCC unroll 16")

constexpr Index kLanes = sizeof(Bytes);
constexpr Index kLineIndices = 64 / sizeof(Index);

using Indices = Index __attribute__((vector_size(kLanes)));
using Words = Word __attribute__((vector_size(kLanes)));

inline Bytes load(const void* from) {
    Bytes bytes;
    std::memcpy(&bytes, from, kLanes);
    return bytes;
}

inline void store(void* to, Bytes bytes) { std::memcpy(to, &bytes, kLanes); }

inline Bytes larger(Bytes a, Bytes b) { return a > b ? a : b; }

inline bool any_at_least(Bytes values, Byte floor) {
#ifdef SBC_X86
    return at_least(values, floor);
#elif defined(SBC_NEON)
    return vmaxvq_u8(uint8x16_t(values)) >= floor;
#else
    const Words reached = Words(values >= floor);
    return reached[0] | reached[1];
#endif
}

// A bit for each of a line of indices.
inline Index line_at_least(const Index* line, Index floor) {
#ifdef SBC_X86
    Index reached = 0;
    for (Index lane = 0; lane < kLineIndices; lane += kLanes / 4)
        reached |= indices_at_least(load(line + lane), floor) << lane;
    return reached;
#else
    Indices bits = {};
    for (Index lane = 0; lane < kLineIndices; lane += 4)
        bits |= Indices(Indices(load(line + lane)) >= floor) & Indices{1, 2, 4, 8} << lane;
    const Word halves = Words(bits)[0] | Words(bits)[1];
    return Index(halves | halves >> 32);
#endif
}

inline Word sum_words(Words words) {
    Word sum = 0;
    for (Index word = 0; word < kLanes / 8; ++word) sum += words[word];
    return sum;
}

inline Index sum_lanes(Bytes bytes) { return Index(sum_words(Words(sum_each_word(bytes)))); }

#ifndef SBC_X86
// A bit for each lane.
inline Word with_bit(Bytes values, int bit) {
    const auto of_eight = [=](Word eight) { return (eight >> bit & 0x0101010101010101) * 0x0102040810204080 >> 56; };
    return of_eight(Words(values)[0]) | of_eight(Words(values)[1]) << 8;
}
#endif

// One bit of each of 64 bytes.
inline Word bit_of_each(const Byte* bytes, int bit) {
    Word bits = 0;
    for (Index lane = 0; lane < 64; lane += kLanes) bits |= with_bit(load(bytes + lane), bit) << lane;
    return bits;
}

// The byte at bit `shift` of each word. It goes up to a vector past `count`.
inline void byte_of_each(const Word* __restrict from, Index count, Index shift, Byte* __restrict to) {
#ifdef SBC_AVX512
    typedef Byte Narrow __attribute__((vector_size(kLanes / 8)));
    for (Index first = 0; first < count; first += kLanes / 8) {
        const Narrow narrow = __builtin_convertvector(Words(load(from + first)) >> shift, Narrow);
        std::memcpy(to + first, &narrow, sizeof narrow);
    }
#else
    for (Index first = 0; first < count; first += 4)
        for (Index at = first; at < first + 4; ++at) to[at] = Byte(from[at] >> shift);
#endif
}

// A bit for each of 64 bytes.
inline Word bytes_at_least(const Byte* bytes, Byte floor) {
    Word bits = 0;
    for (Index lane = 0; lane < 64; lane += kLanes) bits |= with_bit(Bytes(load(bytes + lane) >= floor), 7) << lane;
    return bits;
}

// The indices in the first or the second half of a vector, as words.
inline Bytes widened_half(Bytes indices, Index half) {
#if defined(SBC_AVX512)
    const __m512i all = __m512i(indices);
    return Bytes(_mm512_maskz_cvtepu32_epi64(
        0xff, half ? _mm512_maskz_extracti64x4_epi64(15, all, 1) : _mm512_maskz_extracti64x4_epi64(15, all, 0)));
#elif defined(SBC_X86)
    const __m256i all = __m256i(indices);
    return Bytes(_mm256_cvtepu32_epi64(half ? _mm256_extracti128_si256(all, 1) : _mm256_castsi256_si128(all)));
#else
    return Bytes(Words{Indices(indices)[2 * half], Indices(indices)[2 * half + 1]});
#endif
}

inline void store_narrowed(Index* to, Words words) {
    typedef Index Narrow __attribute__((vector_size(kLanes / 2)));
    const Narrow narrow = __builtin_convertvector(words, Narrow);
    std::memcpy(to, &narrow, sizeof narrow);
}

inline Word first_bits(Index count) { return count >= 64 ? ~Word{0} : (Word{1} << count) - 1; }

inline Bytes repeated(Index bits) { return Bytes(Indices{} + bits); }
inline Bytes repeated(Word bits) { return Bytes(Words{} + bits); }

inline Bytes each_four_times(const Byte* bytes) {
#ifdef SBC_X86
    return Bytes(Indices(widened(bytes)) * 0x01010101);
#else
    return Bytes(
        Indices{bytes[0] * 0x01010101u, bytes[1] * 0x01010101u, bytes[2] * 0x01010101u, bytes[3] * 0x01010101u});
#endif
}

// Writes the first `count` values, and returns their end. Some that are under `floor` may be left out.
inline Byte* append(Byte* cursor, Bytes values, Index count, Byte floor) {
#ifdef SBC_AVX512
    const Word kept = _bzhi_u64(at_least(values, floor), count);
    store(cursor, Bytes(_mm512_maskz_compress_epi8(kept, __m512i(values))));
    return cursor + count_bits(kept);
#else
    store(cursor, values);
    return cursor + (count & -Index{any_at_least(values, floor)});
#endif
}

// Each value is a word, and so passes for itself and a 0.
inline Index* append(Index* cursor, Bytes values, Index count, Byte) {
    store(cursor, values);
    return cursor + 2 * count;
}

}  // namespace sbc::SBC_SIMD
