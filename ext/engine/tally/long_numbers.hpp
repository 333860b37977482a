// Whole numbers of any length, as words with the lowest first. What does not fit a sum is dropped.
#pragma once

#include "common/lists.hpp"

namespace sbc::SBC_SIMD {

using Long = std::vector<Word>;

inline void add_long(Word* sum, Index words, const Word* more, Index more_words) {
    if (words == 1) return void(*sum += *more);
    Wide carry = 0;
    for (Index word = 0; word < words; ++word, carry >>= 64) {
        carry += Wide{sum[word]} + (word < more_words ? more[word] : 0);
        sum[word] = Word(carry);
    }
}

// For a sum that threads share. Each carry is an addition of its own, so their order does not matter.
inline void add_shared(Word* sum, Index words, const Word* more, Index more_words) {
    for (Index word = 0; word < std::min(words, more_words); ++word)
        for (Word at = word, amount = more[word]; amount && at < words; ++at)
            amount = __atomic_add_fetch(sum + at, amount, __ATOMIC_RELAXED) < amount;
}

inline void add_product(Word* sum, Index words, const Long& a, const Long& b) {
    for (Index first = 0; first < std::min<std::size_t>(words, a.size()); ++first) {
        Wide carry = 0;
        for (Index word = first; word < words; ++word, carry >>= 64) {
            carry += Wide{a[first]} * (word - first < b.size() ? b[word - first] : 0) + sum[word];
            sum[word] = Word(carry);
        }
    }
}

inline Index bits_in(Word number) { return number ? 64 - __builtin_clzll(number) : 0; }

// The 64 bits from bit `first` on.
inline Word bits_from(const Long& number, Index first) {
    const auto word = [&](std::size_t at) { return at < number.size() ? number[at] : 0; };
    return Word((Wide{word(first / 64 + 1)} << 64 | word(first / 64)) >> first % 64);
}

// References and pointers last until a larger pool is asked for with the same picks.
class Binomials {
public:
    const Long& operator()(Index pool, Index picks) { return column(pool, picks).exact[pool]; }
    Index bits(Index pool, Index picks) { return column(pool, picks).bits[pool]; }

    // The lowest word of C(n - 1, picks), for each n up to `most` + 1. It is 0 for n = 0.
    const Word* low_words_of_one_fewer(Index most, Index picks) { return column(most, picks).low.data(); }

private:
    struct Column {
        std::vector<Long> exact;
        std::vector<Index> bits;
        std::vector<Word> low{0};
    };

    const Column& column(Index pool, Index picks) {
        if (picks >= columns_.size() || pool >= columns_[picks].exact.size()) grow(pool, picks);
        return columns_[picks];
    }

    __attribute__((noinline)) void grow(Index most, Index picks) {
        if (columns_.size() <= picks) columns_.resize(picks + 1);
        Column& column = columns_[picks];
        for (Index pool = Index(column.exact.size()); pool <= most; ++pool) {
            column.exact.push_back(pool <= picks ? Long{pool == picks}
                                                 : scaled(column.exact.back(), pool, pool - picks));
            const Long& number = column.exact.back();
            column.bits.push_back(64 * Index(number.size() - 1) + bits_in(number.back()));
            column.low.push_back(number.front());
        }
    }

    static Long scaled(const Long& number, Index times, Index over) {
        Long result(number.size() + 1);
        add_product(result.data(), Index(result.size()), {times}, number);
        Wide rest = 0;
        for (std::size_t word = result.size(); word-- > 0; rest %= over) {
            rest = rest << 64 | result[word];
            result[word] = Word(rest / over);
        }
        if (!result.back()) result.pop_back();
        return result;
    }

    std::vector<Column> columns_;
};

}  // namespace sbc::SBC_SIMD
