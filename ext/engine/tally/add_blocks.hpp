// Adds up blocks in vectors, where they have just one small number of columns.
//
// A set of rows that shares n columns makes C(n, Size) blocks. That is n (n - 1) ... (n - Size + 1) over
// Size!, so the products are summed, and the sum is divided once. It is tallied as so many sets that
// share exactly Size columns, each of which makes one block.
#pragma once

#include "common/tally.hpp"
#include "engine/simd/slices.hpp"

namespace sbc::SBC_SIMD {

constexpr Word factorial(Index n) { return n < 2 ? 1 : n * factorial(n - 1); }

constexpr Index kAllAdded = ~Index{0};

using Shorts = std::uint16_t __attribute__((vector_size(kLanes)));

inline Indices sum_of_products(Shorts a, Shorts b) { return Indices(multiply_and_add_pairs(Bytes(a), Bytes(b))); }
inline Words widened_sum(Indices sums) { return (Words(sums) >> 32) + (Words(sums) & 0xffffffff); }

// The sums of the products of all values below `first_left_out`.
struct Products {
    Words sums;
    Index first_left_out;
};

template <Index Size>
Products products_of(const Byte* begin, const Byte* end) {
    // Factors come in pairs, such as n (n - 3) and (n - 1) (n - 2), which differ by a constant.
    constexpr Byte kMost = 127;             // up to which a pair fits 14 bits
    Indices wrapped[2] = {}, high[2] = {};  // for two places: the sums modulo 2^32, and those of their high halves
    Bytes largest = {};
    for (const Byte* at = begin; at != end; at += kLanes) {
        const Bytes values = load(at);
        const Bytes small = values <= kMost ? values : 0;
        largest = larger(largest, values);
        Indices products[2] = {};
        SBC_UNROLL for (Index odd = 0; odd < 2; ++odd) {
            const Shorts n = odd ? Shorts(Words(small) >> 8) & 255 : Shorts(small) & 255;
            const Shorts outer = Size == 2 ? n : n * (n - std::uint16_t(Size - 1));
            const Shorts inner = Size < 4 ? n - 1 : outer + std::uint16_t(Size - 2);
            if constexpr (Size < 5) {
                products[0] += sum_of_products(outer, inner);
            } else {
                const Shorts middle = Size == 5 ? n - 2 : outer + 6;
                products[0] += sum_of_products(outer * inner & 0x3fff, middle);
                products[1] +=
                    sum_of_products(Shorts(multiply_high_halves(Bytes(outer + outer), Bytes(inner + inner))), middle);
            }
        }
        SBC_UNROLL for (Index place = 0; place < 2; ++place) {
            wrapped[place] += products[place];
            high[place] += products[place] >> 16;
        }
    }
    const auto sum = [&](Index place) {
        return (widened_sum(high[place]) << 16) + widened_sum(wrapped[place] - (high[place] << 16));
    };
    return {sum(0) + (sum(1) << 14), any_at_least(largest, kMost + 1) ? kMost + 1 : kAllAdded};
}

inline Words times(Words a, Words b) { return Words(multiply_low_halves(Bytes(a), Bytes(b))); }

template <Index Size>
Products products_of(const Index* begin, const Index* end) {
    // The pairs are multiplied in two runs that fit 32 bits each, and a lane adds at most 2^8 products.
    constexpr Index kBits = std::min<Index>({15, 32 / (Size < 5 ? 2 : Size < 6 ? 3 : 4), (64 - 8) / Size});
    Words sums = {};
    Indices any = {};
    for (const Index* at = begin; at < end; at += kLanes / 4) {
        const Indices n = Indices(load(at));
        const Indices outer = sum_of_products(Shorts(n), Shorts(n - (Size - 1)));
        Indices runs[2] = {outer, outer + (Size - 2)};
        if constexpr (Size < 4) runs[1] = Size == 2 ? Indices{} + 1 : n - 1;
        if constexpr (Size > 4) runs[0] *= Size == 5 ? n - 2 : outer + 2 * (Size - 3);
        if constexpr (Size > 6) runs[1] *= Size == 7 ? n - 3 : outer + 3 * (Size - 4);
        sums += times(Words(runs[0]), Words(runs[1])) + times(Words(runs[0]) >> 32, Words(runs[1]) >> 32);
        any |= n;
    }
    return any_bit(Bytes(any >> kBits)) ? Products{} : Products{sums, kAllAdded};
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
