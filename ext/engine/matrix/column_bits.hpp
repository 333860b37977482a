// A matrix of bits from its other side, with each column in a run of bytes.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/simd/slices.hpp"

namespace sbc::SBC_SIMD {

class ColumnBits {
public:
    // Row i is row source_of(i) of the matrix. Past the last row, a column holds anything.
    template <class SourceOf>
    void assign(const BitRows& matrix, SourceOf source_of) {
        stride_ = 8 * divide_up(matrix.rows, 64);
        Word* const words = ordered_.reserve(8 * stride_);
        Byte* const bits = bits_.reserve((matrix.columns + 8) * stride_ + 2 * kLanes);
        for (Index first = 0; first < matrix.columns; first += 64) {
            const Word* const band = matrix.bits.band(first / 64);
            for (Index row = 0; row < matrix.rows; ++row) words[row] = band[source_of(row)];
            transpose_words(words, matrix.rows, std::min<Index>(matrix.columns - first, 64), bits + first * stride_,
                            stride_);
        }
    }

    const Byte* column(Index column) const { return bits_.data() + column * stride_; }
    std::size_t stride() const { return stride_; }

private:
    Buffer<Word> ordered_;
    Buffer<Byte> bits_;
    std::size_t stride_ = 0;
};

}  // namespace sbc::SBC_SIMD
