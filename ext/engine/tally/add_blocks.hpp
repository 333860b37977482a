// Adds up blocks in vectors, where they have just one small number of columns.
//
// A set of rows that shares n columns makes C(n, Size) blocks. That is n (n - 1) ... (n - Size + 1) over
// Size!, so the products are summed, and the sum is divided once. It is tallied as so many sets that
// share exactly Size columns, each of which makes one block.
#pragma once

#include "common/tally.hpp"
#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

constexpr Word factorial(Index n) { return n < 2 ? 1 : n * factorial(n - 1); }

constexpr Index kAllAdded = ~Index{0};

// The sums of the products of all values below `first_left_out`.
struct Products {
    Words sums;
    Index first_left_out;
};

template <Index Size>
Products products_of(const Byte* begin, const Byte* end) {
    constexpr Byte kMost = Size < 4 ? 127 : 43;  // past which 32 bits might not hold the sum
    using Halves = std::int16_t __attribute__((vector_size(kLanes)));
    Indices sums[2] = {};
    for (const Byte* at = begin; at != end; at += kLanes) {
        const Bytes values = load(at);
        const Bytes small = values <= kMost ? values : 0;
        for (Index odd = 0; odd < 2; ++odd) {
            const Halves n = odd ? Halves(small) >> 8 : Halves(small) & 255;
            const Halves first = Size == 2 ? n : Size == 3 ? n * (n - 1) : n * (n - 3);
            const Halves second = Size == 2 ? n - 1 : Size == 3 ? n - 2 : first + 2;
            sums[odd] += Indices(multiply_and_add_pairs(Bytes(first), Bytes(second)));
        }
    }
    Words wide = {};
    for (const Indices& each : sums) wide += (Words(each) >> 32) + (Words(each) & 0xffffffff);
    return {wide, kMost + 1};
}

inline Words times(Words a, Words b) { return Words(multiply_low_halves(Bytes(a), Bytes(b))); }

template <Index Size>
Products products_of(const Word* begin, const Word* end) {
    // The factors are multiplied in two runs that fit 32 bits each, and a lane adds at most 2^9 products.
    constexpr Index kBits = std::min(32 / ((Size + 1) / 2), (64 - 9) / Size);
    Words sums = {};
    Words any = {};
    for (const Word* at = begin; at < end; at += kLanes / 8) {
        const Words n = Words(load(at));
        Words runs[2] = {n, n - 1};
        for (Index factor = 2; factor < Size; ++factor) runs[factor % 2] = times(runs[factor % 2], n - factor);
        sums += times(runs[0], runs[1]);
        any |= n;
    }
    Word bits = 0;
    for (Index lane = 0; lane < kLanes / 8; ++lane) bits |= any[lane];
    return bits >> kBits ? Products{} : Products{sums, kAllAdded};
}

// Tallies the blocks of `size` columns, if that is at most `Largest`. Returns the least value that it
// left out, which is 0 if it added none.
template <Index Largest, class Value>
Index add_blocks(const Value* begin, const Value* end, Index size, Tally& tally) {
    if constexpr (Largest < 2) {
        return 0;
    } else {
        if (size != Largest) return add_blocks<Largest - 1>(begin, end, size, tally);
        const Products products = products_of<Largest>(begin, end);
        for (Index lane = 0; lane < kLanes / 8; ++lane) tally.add(Largest, products.sums[lane] / factorial(Largest));
        return products.first_left_out;
    }
}

}  // namespace sbc::SBC_SIMD
