// Takes small overlaps as sliced numbers, and counts how often each value occurs without unslicing them.
//
// Four values that differ only in their two lowest digits make a *group*. One pass counts a group with four
// counts of bits, and keeps for the next pass only the slices that hold a larger value.
#pragma once

#include "common/tally.hpp"
#include "engine/simd/slices.hpp"
#include "engine/tally/collector.hpp"

namespace sbc::SBC_SIMD {

constexpr Index kSmallDigits = 5;

struct SmallSlice {
    Bytes digits[kSmallDigits];
};

class SlicedHistogram : public Collector<SlicedHistogram, SmallSlice, kByteMax / 8, 0> {
public:
    SlicedHistogram(Tally& tally, Index fewest) : tally_(tally), fewest_(fewest) {}

    void flush() {
        close(drain(open()));
        for (Index group = fewest_ / 4; group < groups_; ++group) {
            Word with[4] = {};  // by the low digits that are known to be 1
            for (Index low = 0; low < 4; ++low) {
                with[low] = sum_words(counts_[group][low]);
                counts_[group][low] = Words{};
            }
            tally_.add(4 * group + 3, with[3]);
            tally_.add(4 * group + 2, with[2] - with[3]);
            tally_.add(4 * group + 1, with[1] - with[3]);
            tally_.add(4 * group, with[0] - with[1] - with[2] + with[3]);
        }
        groups_ = 0;
    }

    __attribute__((noinline)) SmallSlice* drain(SmallSlice* end) {
        Index count = 0;
        for (const SmallSlice* slice = start(); slice != end; ++slice) left_[count++] = slice;
        count_from<0>(count);
        return start();
    }

private:
    static constexpr Index kGroups = 1 << (kSmallDigits - 2);

    // The numbers that are at least `Floor`.
    template <Index Floor, Index Digit = kSmallDigits - 1>
    static Bytes reaching(const Bytes* digits) {
        if constexpr (Floor == 0)
            return ~Bytes{};
        else if constexpr (Floor >> Digit > 1)
            return Bytes{};
        else if constexpr (Floor >> Digit)
            return digits[Digit] & reaching<Floor - (1 << Digit), Digit - 1>(digits);
        else
            return digits[Digit] | reaching<Floor, Digit - 1>(digits);
    }

    template <Index Group>
    void count_from(Index count) {
        if (!count) return;
        if (fewest_ < 4 * Group + 2)
            count = count_group<Group, 0>(count);
        else if (fewest_ == 4 * Group + 2)
            count = count_group<Group, 2>(count);
        else if (fewest_ == 4 * Group + 3)
            count = count_group<Group, 3>(count);
        if constexpr (Group + 1 < kGroups) count_from<Group + 1>(count);
    }

    // Counts the group's values from its `First` on. Returns how many slices hold a larger one.
    template <Index Group, Index First>
    Index count_group(Index count) {
        Bytes sums[4] = {};
        std::size_t kept = 0;
        for (std::size_t at = 0; at < count; ++at) {
            const SmallSlice* const slice = left_[at];
            const Bytes* const digits = slice->digits;
            const Bytes above = reaching<4 * Group + 4>(digits);
            const Bytes inside = reaching<4 * Group>(digits) & ~above;
            if (First == 0) sums[0] += count_byte_bits(inside);
            if (First == 0) sums[1] += count_shared_bits(inside, digits[0]);
            if (First <= 2) sums[2] += count_shared_bits(inside, digits[1]);
            sums[3] += count_shared_bits(inside, digits[0] & digits[1]);
            left_[kept] = slice;
            kept += any_bit(above);
        }
        for (Index low = First; low < 4; ++low) counts_[Group][low] += Words(sum_each_word(sums[low]));
        groups_ = std::max(groups_, Group + 1);
        return Index(kept);
    }

    Tally& tally_;
    const Index fewest_;
    Index groups_ = 0;  // those from this one on are empty
    Words counts_[kGroups][4] = {};
    const SmallSlice* left_[kByteMax / 8];
};

}  // namespace sbc::SBC_SIMD
