// Small helpers over the vector type of the path being compiled.
#pragma once

namespace sbc::SBC_PATH {

constexpr Index kLanes = sizeof(Bytes);
constexpr Index kPerLine = 64 / kLanes;  // kernels work on 64 bytes at a time, on every path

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

inline Bytes larger(Bytes a, Bytes b) { return a > b ? a : b; }

inline bool any_at_least(Bytes values, Byte floor) {
#ifdef SBC_X86
    return at_least(values, floor);
#else
    const Words reached = Words(values >= floor);
    return reached[0] | reached[1];
#endif
}

inline Index sum_lanes(Bytes bytes) {
    const Words halves = (Words(bytes) & 0x00ff00ff00ff00ff) + (Words(bytes) >> 8 & 0x00ff00ff00ff00ff);
    Word sum = 0;
    for (Index word = 0; word < kLanes / 8; ++word) sum += halves[word];
    return Index(sum * 0x0001000100010001 >> 48);
}

}  // namespace sbc::SBC_PATH
