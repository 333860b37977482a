// Small helpers over the vector type of the path being compiled.
#pragma once

namespace sbc::SBC_SIMD {

constexpr Index kLanes = sizeof(Bytes);
constexpr Index kPerLine = 64 / kLanes;  // kernels work on 64 bytes at a time, on every path
constexpr Index kLineIndices = 64 / sizeof(Index);

using Indices = Index __attribute__((vector_size(kLanes)));
using Words = Word __attribute__((vector_size(kLanes)));

inline Bytes load(const void* from) {
    Bytes bytes;
    std::memcpy(&bytes, from, kLanes);
    return bytes;
}

inline void store(void* to, Bytes bytes) { std::memcpy(to, &bytes, kLanes); }

// x86 shifts no single bytes, so shift whole words and mask what crossed over.
inline Bytes shifted(Bytes bytes, int bits, Byte mask) { return Bytes(Words(bytes) >> bits) & mask; }
inline Bytes low_nibbles(Bytes bytes) { return bytes & 15; }
inline Bytes high_nibbles(Bytes bytes) { return shifted(bytes, 4, 15); }

inline Bytes count_byte_bits(Bytes bytes) {
    return count_nibble_bits(low_nibbles(bytes)) + count_nibble_bits(high_nibbles(bytes));
}

inline Bytes larger(Bytes a, Bytes b) { return a > b ? a : b; }

inline bool any_at_least(Bytes values, Byte floor) {
#ifdef SBC_X86
    return at_least(values, floor);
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

inline Index sum_lanes(Bytes bytes) {
    const Words halves = (Words(bytes) & 0x00ff00ff00ff00ff) + (Words(bytes) >> 8 & 0x00ff00ff00ff00ff);
    Word sum = 0;
    for (Index word = 0; word < kLanes / 8; ++word) sum += halves[word];
    return Index(sum * 0x0001000100010001 >> 48);
}

}  // namespace sbc::SBC_SIMD
