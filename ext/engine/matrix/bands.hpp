// Bit rows stored band by band, so that one vector holds the same columns of many rows.
//
// A band is one byte or one word of every row. To compare a row with all the others takes, for each
// band and each vector of rows, an AND, a count of bits and an addition.
#pragma once

#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

// `Lane` is Byte or Word.
template <class Lane>
struct Bands {
    static constexpr Index kPerVector = kLanes / sizeof(Lane);

    Index count = 0;
    std::size_t stride = 0;
    Buffer<Lane> lanes;

    Lane* band(Index index) const { return lanes.data() + index * stride; }

    // There is room to read and write a line past the last row.
    void shape(Index bands, std::size_t rows) {
        constexpr Index kLine = 64 / sizeof(Lane);
        count = bands;
        stride = ((divide_up(rows, kLine) + 1) | 1) * kLine;  // odd, to spread over the cache
        lanes.reserve(bands * stride);
    }
};

// Cuts bands of words into bands of bytes.
inline void split_into_bytes(const Bands<Word>& words, Index rows, Index columns, Bands<Byte>& bytes) {
    for (Index index = 0; index < divide_up(columns, 8); ++index)
        byte_of_each(words.band(index / 8), rows, index % 8 * 8, bytes.band(index));
}

// The overlaps of each of `Masks` rows with one vector of rows. `mask(m, b)` is band b of row m, repeated.
template <class Lane, Index Masks, class Mask>
__attribute__((always_inline)) inline void overlaps(const Lane* rows, std::size_t stride, Index bands, Mask mask,
                                                    Bytes (&totals)[Masks]) {
    constexpr Index kByteFill = kByteMax / 8;
    for (Bytes& total : totals) total = Bytes{};
    Index band = 0;
    do {
        Bytes sums[Masks] = {};
        const Index end = sizeof(Lane) == 1 ? bands : std::min(bands, band + kByteFill);
        do {
            const Bytes lanes = load(rows + band * stride);
#pragma GCC unroll 4
            for (Index at = 0; at < Masks; ++at) sums[at] += count_shared_bits(lanes, mask(at, band));
        } while (++band < end);
#pragma GCC unroll 4
        for (Index at = 0; at < Masks; ++at)
            totals[at] = sizeof(Lane) == 1 ? sums[at] : Bytes(Words(totals[at]) + Words(sum_each_word(sums[at])));
    } while (band < bands);
}

}  // namespace sbc::SBC_SIMD
