// Overlaps of all pairs of bit rows by AND and a count of bits, for few rows or long ones.
// A row is only paired with rows before it, so each pair is met once.
#pragma once

#include "engine/bit_rows.hpp"
#include "engine/kernels/histogram.hpp"

namespace sbc::SBC_SIMD {

inline void count_word_pairs(const BitRows& matrix, Histogram& histogram, Stop stop) {
    const Word* const bits = matrix.bits.data();
    const Byte* const limit = histogram.limit();
    Byte* cursor = histogram.open();
    for (Index top = 0, rows = matrix.rows; top < rows && !stop.raised(); top += Histogram::kRoom)
        for (Index row = top + 1; row < rows; ++row) {
            const Word word = bits[row];
            for (Index other = top, end = std::min(row, top + Histogram::kRoom); other < end; ++other)
                *cursor++ = Byte(count_bits(word & bits[other]));
            cursor = histogram.make_room(cursor, limit);
        }
    histogram.close(cursor);
}

inline void count_long_pairs(const BitRows& matrix, Tally& tally, Stop stop) {
    // A block of earlier rows stays in the first cache while the later ones pass by.
    const Index words = matrix.words, block = std::max<Index>(4, 2048 / words);
    for (Index top = 0; top < matrix.rows && !stop.raised(); top += block)
        for (Index row = top + 1; row < matrix.rows; ++row)
            for (Index other = top, end = std::min(row, top + block); other < end; ++other)
                tally.add(overlap(matrix.row(row), matrix.row(other), words), 1);
}

}  // namespace sbc::SBC_SIMD
