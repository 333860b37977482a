// Takes the byte-sized overlaps that the kernels produce, and adds them to a Tally in bulk.
//
// One increment in memory for each would cost more than finding the overlap did. So a pass over the
// buffer turns eight values into eight bits, and counts the bits with carry-save adders. Passes go on
// while many values are left; the few large ones are then picked out one by one. If the blocks have
// just one small number of columns, the first pass adds up the blocks themselves.
#pragma once

#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

constexpr Word factorial(Index n) { return n < 2 ? 1 : n * factorial(n - 1); }

class Histogram {
public:
    // A kernel may write this many bytes beyond a cursor.
    static constexpr Index kRoom = 256;

    Histogram(Tally& tally, Range columns)
        : tally_(tally),
          fewest_(columns.fewest),
          only_(columns.only()),
          cursor_(values_.reserve(kCapacity + kRoom + kBlock)) {}

    // Kernels keep the cursor in a register: they open it, pass it through `make_room` after each
    // write, and close it.
    Byte* open() const { return cursor_; }
    Byte* limit() const { return values_.data() + kCapacity; }
    Byte* make_room(Byte* cursor, const Byte* limit) { return cursor < limit ? cursor : drain(cursor); }
    void close(Byte* cursor) { cursor_ = cursor; }

    Byte fewest() const { return Byte(std::min(fewest_, kByteMax)); }
    void flush() { close(drain(open())); }

private:
    static constexpr Index kCapacity = 8192, kBlock = 16 * kLanes;

    __attribute__((noinline)) Byte* drain(Byte* end) {
        Byte* const begin = values_.data();
        const Index used = Index(end - begin), size = divide_up(used, kBlock) * kBlock;
        std::memset(end, 0, size - used);
        if (fewest_ <= kByteMax) count(begin, begin + size);
        return begin;
    }

#ifdef SBC_X86
    void count(const Byte* begin, const Byte* end) {
        Index left = 0, floor = fewest_;
        if (only_ == 2) floor = add_blocks<2, 127>(begin, end);
        if (only_ == 3) floor = add_blocks<3, 127>(begin, end);
        if (only_ == 4) floor = add_blocks<4, 43>(begin, end);
#pragma GCC unroll 8
        for (const Byte* at = begin; at != end; at += kLanes) left += count_bits(at_least(load(at), floor));
        for (const Index few = Index(end - begin) / kLanes / 2; left > few; floor += 8)
            left -= count_eight(begin, end, floor);
        for (const Byte* at = begin; left; at += kLanes)
            for (Word lanes = at_least(load(at), floor); lanes; lanes &= lanes - 1, --left)
                tally_.add(at[__builtin_ctzll(lanes)], 1);
    }

    // Adds C(n, Size) for each value n up to `Most`, past which 32 bits might not hold the sum. Returns Most + 1.
    template <Index Size, Byte Most>
    Index add_blocks(const Byte* begin, const Byte* end) {
        using Halves = std::int16_t __attribute__((vector_size(kLanes)));
        Indices sums[2] = {};
        for (const Byte* at = begin; at != end; at += kLanes) {
            const Bytes values = load(at), small = values <= Most ? values : 0;
            for (Index odd = 0; odd < 2; ++odd) {
                const Halves n = odd ? Halves(small) >> 8 : Halves(small) & 255;
                const Halves first = Size == 2 ? n : Size == 3 ? n * (n - 1) : n * (n - 3);
                const Halves second = Size == 2 ? n - 1 : Size == 3 ? n - 2 : first + 2;
                sums[odd] += Indices(multiply_and_add_pairs(Bytes(first), Bytes(second)));
            }
        }
        Word total = 0;
        for (Index lane = 0; lane < kLanes / 4; ++lane) total += Word{sums[0][lane]} + sums[1][lane];
        tally_.add(Size, total / factorial(Size));
        return Most + 1;
    }

    // Tallies the values from floor to floor + 7, and returns how many there were.
    Index count_eight(const Byte* begin, const Byte* end, Index floor) {
        Bytes digits[4] = {};  // bit b of digits[d] is binary digit d of a count of floor + b
        Index counts[8] = {};
        for (const Byte* at = begin; at != end; at += kBlock)
            add_each_bit(counts, carries<4>(digits, at, floor), 16);
        for (int digit = 0; digit < 4; ++digit) add_each_bit(counts, digits[digit], 1 << digit);
        Index found = 0;
        for (Index bit = 0; bit < 8 && floor + bit <= kByteMax; ++bit) {
            tally_.add(floor + bit, counts[bit]);
            found += counts[bit];
        }
        return found;
    }

    // Adds 2^Digits vectors into the digits, and returns what carries out of the last one.
    template <int Digits>
    __attribute__((always_inline)) static Bytes carries(Bytes* digits, const Byte* at, Byte floor) {
        if constexpr (Digits == 0) {
            return one_hot(load(at) - floor);
        } else {
            const Bytes first = carries<Digits - 1>(digits, at, floor);
            const Bytes second = carries<Digits - 1>(digits, at + (kLanes << (Digits - 1)), floor);
            return add_bits(digits[Digits - 1], first, second);
        }
    }

    static void add_each_bit(Index* counts, Bytes bits, Index weight) {
        for (int bit = 0; bit < 8; ++bit) counts[bit] += weight * count_bits(with_bit(bits, bit));
    }
#else
    void count(const Byte* begin, const Byte* end) {
        if (only_ == 2 && add_blocks<2, 127>(begin, end)) return;
        if (only_ == 3 && add_blocks<3, 127>(begin, end)) return;
        if (only_ == 4 && add_blocks<4, 43>(begin, end)) return;
        std::uint16_t counts[4][kByteMax + 1] = {};  // four copies, so equal values need not queue
        for (const Byte* at = begin; at != end; at += 4)
            for (int copy = 0; copy < 4; ++copy) ++counts[copy][at[copy]];
        for (Index value = fewest_; value <= kByteMax; ++value)
            tally_.add(value, counts[0][value] + counts[1][value] + counts[2][value] + counts[3][value]);
    }

    // Adds C(n, Size) for each value n, unless one is above `Most`. Compilers turn these loops into vectors.
    template <Index Size, Byte Most>
    bool add_blocks(const Byte* begin, const Byte* end) {
        Byte largest = 0;
        for (const Byte* at = begin; at != end; ++at) largest = std::max(largest, *at);
        if (largest > Most) return false;
        Word total = 0;
        for (const Byte* block = begin; block != end; block += kBlock) {
            std::int32_t sum = 0;
            for (Index at = 0; at < kBlock; ++at) {
                const std::int16_t n = block[at];
                const std::int16_t first = Size == 2 ? n : Size == 3 ? n * (n - 1) : n * (n - 3);
                const std::int16_t second = Size == 2 ? n - 1 : Size == 3 ? n - 2 : first + 2;
                sum += first * second;
            }
            total += sum;
        }
        return tally_.add(Size, total / factorial(Size)), true;
    }
#endif

    Tally& tally_;
    const Index fewest_, only_;
    Buffer<Byte> values_;
    Byte* cursor_;
};

}  // namespace sbc::SBC_SIMD
