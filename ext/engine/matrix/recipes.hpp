// For each row of a matrix, a cheap way to make it by adding and subtracting single columns.
//
// A row can start from nothing, and add its own columns. It can start from the full row, and subtract those
// that it lacks. Or it can start from the row after it, or from that row's opposite, and mend what differs.
// Voters of one party differ little, and the two halves of one vertex are nearly opposite. So where it pays,
// the rows are put in a *chain*, in which each is the one most like the next.
#pragma once

#include "engine/matrix/bit_rows.hpp"

namespace sbc::SBC_SIMD {

// A column's place in a tile, in words.
using Addend = std::uint16_t;
constexpr Index kAddendStep = kLanes / 8;

enum class Start : Index { nothing, full, next, opposite_of_next };

struct Recipe {
    Start start;
    Index first, first_added, end;  // its columns among the addends, with those to subtract first
};

class Recipes {
public:
    static constexpr Index kTogether = 4;  // each run of addends is filled up to a multiple of this

    // Tiles must be empty in this column, which fills runs up.
    static Index empty_column(Index columns) { return 8 * divide_up(columns, 8); }

    void assign(const Lists& rows, Index columns) {
        open(rows.count, rows.total(), columns);
        for (Index row = 0; row < rows.count; ++row) {
            const Index first = total_;
            const Index length = rows.length(row);
            const Index* const from = rows.begin(row);
            Addend* const to = addends_.data() + first;
            for (std::size_t at = 0; at < length; ++at) to[at] = Addend(from[at] * (kAddendStep / 2));
            recipes_[row] = {Start::nothing, first, first, close_run(length)};
        }
    }

    // Row i is row order[i] of the matrix. If any needs the full row, its recipe comes after the others.
    void assign(const BitRows& matrix, const Index* order, const Start* starts) {
        const std::size_t stride = matrix.bits.stride;
        open(matrix.rows + 1, (matrix.rows + std::size_t{1}) * matrix.columns, matrix.columns);
        for (Index row = 0; row < matrix.rows; ++row) {
            const Start start = starts[row];
            const Word* const own = matrix.bits.band(0) + order[row];
            if (start == Start::nothing || start == Start::full) {
                const Word flip = -Word{start == Start::full};
                const Index first = total_;
                add_run([=](Index word) { return own[word * stride] ^ flip; });
                recipes_[row] = {start, first, flip ? total_ : first, total_};
                needs_full_ |= flip != 0;
                continue;
            }
            const Word* const next = matrix.bits.band(0) + order[row + 1];
            const Word flip = -Word{start == Start::opposite_of_next};
            const auto given = [=](Index word) { return next[word * stride] ^ flip; };
            Recipe& recipe = recipes_[row] = {start, total_, total_, total_};
            add_run([=](Index word) { return given(word) & ~own[word * stride]; });
            recipe.first_added = total_;
            add_run([=](Index word) { return own[word * stride] & ~given(word); });
            recipe.end = total_;
            needs_full_ |= flip != 0;
        }
        if (!needs_full_) return;
        const Index first = total_;
        add_run([](Index) { return ~Word{0}; });
        recipes_[matrix.rows] = {Start::nothing, first, first, total_};
    }

    // Sets a bit in each column of a tile that a row adds, and maybe in the empty one.
    void mark(Index row, Bytes* tile, Index lane, Index bit) const {
        const Recipe recipe = recipes_[row];
        const Addend* const addends = addends_.data();
        Byte* const slots = reinterpret_cast<Byte*>(tile) + lane;
        const Byte one = Byte(1 << bit);
        for (std::size_t at = recipe.first; at < recipe.end; at += kTogether)
            SBC_UNROLL for (Index next = 0; next < kTogether; ++next) slots[sizeof(Word) * addends[at + next]] |= one;
    }

    const Recipe* of_rows() const { return recipes_.data(); }
    const Addend* addends() const { return addends_.data(); }
    bool needs_full() const { return needs_full_; }

private:
    typedef Addend Eight __attribute__((vector_size(16), may_alias));

    struct OffsetsOfOnes {
        alignas(64) Addend offsets[256][8] = {};
        Byte counts[256] = {};

        constexpr OffsetsOfOnes() {
            for (Index byte = 0; byte < 256; ++byte)
                for (Index bit = 0; bit < 8; ++bit)
                    if (byte >> bit & 1) offsets[byte][counts[byte]++] = Addend(bit * kAddendStep);
        }
    };

    void open(Index rows, std::size_t entries, Index columns) {
        recipes_.reserve(rows);
        addends_.reserve(entries + 2 * kTogether * (std::size_t{rows} + 2));
        columns_ = columns;
        total_ = 0;
        needs_full_ = false;
    }

    Index close_run(Index length) {
        std::fill_n(addends_.data() + total_ + length, kTogether, Addend(empty_column(columns_) * kAddendStep));
        return total_ += divide_up(length, kTogether) * kTogether;
    }

    template <class WordAt>
    __attribute__((always_inline)) void add_run(WordAt word_at) {
        static constexpr OffsetsOfOnes kOnes;
        const Index columns = columns_;
        Addend* const run = addends_.data() + total_;
        Addend* to = run;
        Eight base = {};
        const auto add_byte = [&](Byte ones) __attribute__((always_inline)) {
            const Eight offsets = *reinterpret_cast<const Eight*>(kOnes.offsets[ones]) + base;
            std::memcpy(to, &offsets, sizeof offsets);
            to += kOnes.counts[ones];
            base += Addend(8 * kAddendStep);
        };
        for (Index word = 0; word < columns / 64; ++word) {
            const Word ones = word_at(word);
            SBC_UNROLL for (Index shift = 0; shift < 64; shift += 8) add_byte(Byte(ones >> shift));
        }
        const Word last = columns % 64 ? word_at(columns / 64) & first_bits(columns % 64) : 0;
        for (Index shift = 0; shift < columns % 64; shift += 8) add_byte(Byte(last >> shift));
        close_run(Index(to - run));
    }

    Buffer<Recipe> recipes_;
    Buffer<Addend> addends_;
    Index columns_ = 0, total_ = 0;
    bool needs_full_ = false;
};

}  // namespace sbc::SBC_SIMD
