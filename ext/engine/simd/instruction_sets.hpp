// The instruction sets that the engine is compiled for, how quick each is, and which this CPU has.
#pragma once

#include "common/lists.hpp"

namespace sbc {

enum class InstructionSet { portable, avx2, avx512, neon };

constexpr Index kByteMax = 255;  // the most that a lane can count

constexpr Index kWindowRows = 128;  // the bits from which one shuffle can choose

// All but the first are fitted, in cycles.
struct Speeds {
    double lanes;         // the bytes in a vector
    double band;          // to add up the shared bits of two vectors
    double histogram;     // to tally an overlap that fits a byte
    double pack;          // to pack a word
    double adder;         // to add a vector to sliced numbers
    double shuffle;       // to look up a row for each set of a tile
    double sliced_tally;  // to tally a slice of overlaps, for each column that they share on average
};
// The last three figures for AVX-512 come from counting instructions, and so do all for NEON.
constexpr Speeds kAvx512Speeds{64, 1.6, 0.3, 2, 1.3, 1.8, 4};
constexpr Speeds kAvx2Speeds{32, 2.6, 0.5, 2, 1.3, 1, 5};
constexpr Speeds kPortableSpeeds{16, 4, 1.2, 8, 1.4, 40, 12};
constexpr Speeds kNeonSpeeds{16, 1.6, 1.2, 8, 1, 1, 4};

inline bool is_supported(InstructionSet set) {
#if defined(__x86_64__)
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    if (set == InstructionSet::avx2) return has_avx2;
    if (set == InstructionSet::avx512)
        return has_avx2 && __builtin_cpu_supports("avx512bitalg") && __builtin_cpu_supports("avx512vbmi2");
#elif defined(__aarch64__)
    if (set == InstructionSet::neon) return true;  // every 64-bit Arm has it
#endif
    return set == InstructionSet::portable;
}

#if defined(__x86_64__)
// Before Zen 3, AMD runs PEXT in microcode, at several cycles for each bit of the mask.
inline const bool kSlowPext = [] {
    __builtin_cpu_init();
    return __builtin_cpu_is("amdfam15h") || __builtin_cpu_is("amdfam17h");
}();
#endif

}  // namespace sbc
