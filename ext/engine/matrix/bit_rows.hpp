// Dense matrices as rows of bits.
//
// A row that holds every column is set aside as *free*: it can join any block without changing its
// columns, so free rows are counted by a binomial and never searched.
#pragma once

#include "engine/matrix/bands.hpp"

namespace sbc::SBC_SIMD {

// A list entry's bit in band entry / 128.
inline Word bit_of(Index entry) { return Word{1} << (entry / 2 % 64); }

struct BitRows {
    Index rows = 0, columns = 0, words = 0;
    Index free = 0;  // rows set aside, here and above
    Bands<Word> bits;
    Buffer<Index> lengths;

    void shape(Index most_rows, Index new_columns) {
        columns = new_columns;
        words = divide_up(columns, 64);
        lengths.reserve(most_rows + 64);
        bits.shape(words, most_rows);
    }

    bool has(Index row, Index column) const { return bits.band(column / 64)[row] >> column % 64 & 1; }

    template <class Visit>
    void each_column(Index row, Visit visit) const {
        for (Index word = 0; word < words; ++word)
            for (Word ones = bits.band(word)[row]; ones; ones &= ones - 1) visit(64 * word + __builtin_ctzll(ones));
    }

    // Writes a row's overlap with each row before `end`, and up to a vector more.
    void overlaps_with(Index row, Index end, Index* to) const {
        const Word* const all = bits.band(0);
        const std::size_t stride = bits.stride;
        const auto own = [=](Index, Index band) { return repeated(all[band * stride + row]); };
        const auto run = [=](Index bands) __attribute__((always_inline)) {
            for (Index first = 0; first < end; first += Bands<Word>::kPerVector) {
                Bytes totals[1];
                overlaps(all + first, stride, bands, own, totals);
                store_narrowed(to + first, Words(totals[0]));
            }
        };
        words == 1 ? run(1) : run(words);
    }

    // There must be room for it.
    void append(const BitRows& other, Index row) {
        for (Index word = 0; word < words; ++word) bits.band(word)[rows] = other.bits.band(word)[row];
        lengths[rows++] = other.lengths[row];
    }

    void clear() { std::fill_n(bits.band(0), words * bits.stride, 0); }

    Shape outline() const {
        Word ones = 0;
        for (Index index = 0; index < rows; ++index) ones += lengths[index];
        return {rows, free, columns, double(ones)};
    }

    // The matrix must be sorted longest first.
    void assign(const Matrix& matrix, bool set_aside) {
        const Index count = matrix.rows;
        const Lists lists = matrix.lists();
        for (free = 0; set_aside && free < count && lists.length(free) == matrix.columns;) ++free;
        rows = count - free;
        shape(rows, matrix.columns);
        clear();
        const std::size_t stride = bits.stride;
        for (Index index = free; index < count; ++index) {
            Word* const out = bits.band(0) + (index - free);
            lengths[index - free] = lists.length(index);
            // Entries rise, so a word is built in a register and only ever written.
            Word word = 0;
            Index previous = 0;
            for (const Index *at = lists.begin(index), *end = lists.end(index); at != end; ++at) {
                const Index slot = *at / 128;
                word = (word & -Word{slot == previous}) | bit_of(*at);
                out[stride * (previous = slot)] = word;
            }
        }
    }
};

}  // namespace sbc::SBC_SIMD
