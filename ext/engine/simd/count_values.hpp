// Tallies the values of a run of bytes. Its length is a multiple of kCountedTogether.
#pragma once

#include "common/tally.hpp"
#include "engine/simd/slices.hpp"

namespace sbc::SBC_SIMD {

constexpr Index kCountedTogether = 16 * kLanes;

#ifdef SBC_X86
inline void add_each_bit(Index* counts, Bytes bits, Index weight) {
    for (int bit = 0; bit < 8; ++bit) counts[bit] += weight * count_bits(with_bit(bits, bit));
}

// Tallies the values from floor to floor + 7, and returns how many there were.
inline Index count_eight(const Byte* begin, const Byte* end, Index floor, Tally& tally) {
    Bytes digits[4] = {};  // bit b of digits[d] is binary digit d of a count of floor + b
    Index counts[8] = {};
    const auto bits = [=](std::size_t vector) { return one_hot(load(begin + vector * kLanes) - Byte(floor)); };
    for (const Byte* at = begin; at != end; at += kCountedTogether)
        add_each_bit(counts, add_all<4>(digits, bits, (at - begin) / kLanes), 16);
    for (int digit = 0; digit < 4; ++digit) add_each_bit(counts, digits[digit], 1 << digit);
    Index found = 0;
    for (Index bit = 0; bit < 8 && floor + bit <= kByteMax; ++bit) {
        tally.add(floor + bit, counts[bit]);
        found += counts[bit];
    }
    return found;
}

// One increment in memory for each value would cost more than finding it did. So a pass turns eight
// values into eight bits, and counts the bits with carry-save adders. Passes go on while many values
// are left; the few large ones are then picked out one by one.
inline void count_values(const Byte* begin, const Byte* end, Index floor, Tally& tally) {
    Index left = 0;
#pragma GCC unroll 8
    for (const Byte* at = begin; at != end; at += kLanes) left += count_bits(at_least(load(at), floor));
    for (const Index few = Index(end - begin) / kLanes / 2; left > few; floor += 8)
        left -= count_eight(begin, end, floor, tally);
    for (const Byte* at = begin; left; at += kLanes)
        for (Word lanes = at_least(load(at), floor); lanes; lanes &= lanes - 1, --left)
            tally.add(at[__builtin_ctzll(lanes)], 1);
}
#else
inline void count_values(const Byte* begin, const Byte* end, Index floor, Tally& tally) {
    Bytes largest = {};
    for (const Byte* at = begin; at != end; at += kLanes) largest = larger(largest, load(at));
    if (!any_at_least(largest, Byte(floor))) return;
    std::uint16_t counts[4][kByteMax + 1] = {};  // four copies, so equal values need not queue
    for (const Byte* at = begin; at != end; at += 4)
        for (int copy = 0; copy < 4; ++copy) ++counts[copy][at[copy]];
    for (Index value = floor; value <= kByteMax; ++value)
        tally.add(value, counts[0][value] + counts[1][value] + counts[2][value] + counts[3][value]);
}
#endif

}  // namespace sbc::SBC_SIMD
