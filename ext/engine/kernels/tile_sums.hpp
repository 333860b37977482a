// Adds up the columns of a tile, to get a row's overlap with each of the tile's sets.
//
// The sums are sliced numbers of `Digits` digits. They may wrap around on the way, if the results fit.
#pragma once

#include "engine/matrix/recipes.hpp"
#include "engine/simd/slices.hpp"

namespace sbc::SBC_SIMD {

template <Index Digits>
class TileSums {
public:
    Bytes digits[Digits];

    TileSums(const Bytes* tile, const Recipes& recipes, Index rows)
        : tile_(reinterpret_cast<const Word*>(tile)), addends_(recipes.addends()) {
        SBC_UNROLL for (Index digit = 0; digit < Digits; ++digit) digits[digit] = full_[digit] = Bytes{};
        if (!recipes.needs_full()) return;
        add(recipes.of_rows()[rows].first, recipes.of_rows()[rows].end);
        SBC_UNROLL for (Index digit = 0; digit < Digits; ++digit) full_[digit] = digits[digit];
    }

    // The row after this one must have come just before, if its recipe starts from that.
    __attribute__((always_inline)) void follow(const Recipe& recipe) {
        if (recipe.start == Start::nothing) {
            SBC_UNROLL for (Bytes& digit : digits) digit = Bytes{};
            return add(recipe.first, recipe.end);
        }
        // To subtract is to add to the complement, since ~x is -1 - x.
        if (recipe.start == Start::full) {
            SBC_UNROLL for (Index digit = 0; digit < Digits; ++digit) digits[digit] = ~full_[digit];
        } else if (recipe.start == Start::next) {
            complement();
        } else {
            Bytes carry = {};
            SBC_UNROLL for (Index digit = 0; digit < Digits; ++digit) carry =
                add_bits(digits[digit], ~full_[digit], carry);
        }
        add(recipe.first, recipe.first_added);
        complement();
        add(recipe.first_added, recipe.end);
    }

private:
    __attribute__((always_inline)) void complement() { SBC_UNROLL for (Bytes& digit : digits) digit = ~digit; }

    template <Index From>
    __attribute__((always_inline)) void carry_on(Bytes carry) {
        SBC_UNROLL for (Index digit = From; digit < Digits; ++digit) carry = add_bits(digits[digit], carry);
    }

    __attribute__((always_inline)) void add(std::size_t at, std::size_t end) {
        const auto column = [this](std::size_t addend) { return load(tile_ + addends_[addend]); };
        if constexpr (Digits <= 5) {
            for (; at < end; at += 4) carry_on<2>(add_all<2>(digits, column, at));
        } else {
            for (; at + 16 <= end; at += 16) carry_on<4>(add_all<4>(digits, column, at));
            Bytes carry = {};  // fewer than 16 addends carry once at most
            for (; at < end; at += 4) carry |= add_bits(digits[3], add_bits(digits[2], add_all<2>(digits, column, at)));
            carry_on<4>(carry);
        }
    }

    const Word* const tile_;
    const Addend* const addends_;
    Bytes full_[Digits];
};

}  // namespace sbc::SBC_SIMD
