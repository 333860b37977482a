// Dense matrices as rows of bits, and the step that descends through them.
//
// Taking a pivot row keeps only its columns, packed to the right, so rows soon fit one word. A row
// that holds every column left is set aside as *free*: it can join any block below without
// changing its columns, so free rows are counted by a binomial and never searched.
#pragma once

#include "engine/simd/pack_bits.hpp"
#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

// A list entry's bit in word entry / 128 of its row.
inline Word bit_of(Index entry) { return Word{1} << (entry / 2 % 64); }

struct BitRows {
    Index rows = 0, columns = 0, words = 0;
    Index free = 0;  // rows set aside, here and above
    Buffer<Word> bits;
    Buffer<Index> lengths;

    const Word* row(Index index) const { return bits.data() + std::size_t{index} * words; }

    // Rows before this one have too few others before them to complete a block.
    Index first_pivot(Index picks) const { return picks - 1 > free ? picks - 1 - free : 0; }

    Word* shape(Index most_rows, Index new_columns) {
        columns = new_columns, words = divide_up(columns, 64);
        lengths.reserve(most_rows + 1);
        return bits.reserve(std::size_t{most_rows} * words + 1);
    }

    // Takes the first `count` rows of a matrix that is sorted longest first.
    void assign(const Matrix& matrix, Index count, bool set_aside = true) {
        const Lists lists = matrix.lists();
        for (free = 0; set_aside && free < count && lists.length(free) == matrix.columns;) ++free;
        rows = count - free;
        Word* out = shape(rows, matrix.columns);
        std::fill_n(out, std::size_t{rows} * words, 0);
        for (Index index = free; index < count; ++index, out += words) {
            lengths[index - free] = lists.length(index);
            // Entries rise, so a word is built in a register and only ever written.
            Word word = 0;
            Index previous = 0;
            for (const Index *at = lists.begin(index), *end = lists.end(index); at != end; ++at) {
                const Index slot = *at / 128;
                word = (word & -Word{slot == previous}) | bit_of(*at);
                out[previous = slot] = word;
            }
        }
    }
};

// The forms that the matrix on one level of a search may take.
struct Level {
    Matrix matrix, transposed;
    BitRows bits;
};

__attribute__((always_inline)) inline Index overlap(const Word* a, const Word* b, Index words) {
    constexpr Index kStep = kLanes / 8, kByteFill = 31 * kStep;  // a lane gains up to 8 a step
    Index shared = 0, at = 0;
    while (words - at >= std::max<Index>(8, 2 * kStep)) {
        Bytes sums = {};
        for (const Index end = std::min(words, at + kByteFill); at + kStep <= end; at += kStep)
            sums += count_byte_bits(load(a + at) & load(b + at));
        shared += sum_lanes(sums);
    }
    for (; at < words; ++at) shared += count_bits(a[at] & b[at]);
    return shared;
}

class Narrower {
public:
    // Writes the rows before `pivot`, cut down to its columns. Returns false, and may leave `out`
    // unfinished, if too few of them keep `wanted.columns` columns.
    bool narrow(const BitRows& in, Index pivot, BlockSize wanted, BitRows& out) {
        out.shape(pivot, in.lengths[pivot]);
        out.free = in.free;
        switch (in.words) {
            case 1: sift_narrow(in, pivot, wanted.columns, out); break;
            case 2: sift_wide<2>(in, pivot, wanted.columns, out); break;
            case 3: sift_wide<3>(in, pivot, wanted.columns, out); break;
            case 4: sift_wide<4>(in, pivot, wanted.columns, out); break;
            default: sift_wide<0>(in, pivot, wanted.columns, out);
        }
        if (out.rows + out.free < wanted.fewest_rows()) return false;
        if (in.words > 1) pack_wide(in, pivot, out);
        if (wanted.rows > 2 && out.rows > 1) sort(out);
        return true;
    }

private:
    // Whether a row stays is too random to branch on, so each is written and only some are kept.
    static void sift_narrow(const BitRows& in, Index pivot, Index fewest, BitRows& out) {
        const Word* const rows = in.bits.data();
        const BitPacker pack(rows[pivot]);
        Word* const bits = out.bits.data();
        Index* const lengths = out.lengths.data();
        const Index full = out.columns;
        std::size_t kept = 0;
        Index freed = 0;
        for (Index row = 0; row < pivot; ++row) {
            const Word word = pack(rows[row]);
            const Index length = count_bits(word);
            bits[kept] = word, lengths[kept] = length;
            kept += length - fewest < full - fewest;
            freed += length == full;
        }
        out.rows = Index(kept), out.free += freed;
    }

    // KnownWords is the words in a row, so that loops unroll, or 0 for any number.
    template <Index KnownWords>
    void sift_wide(const BitRows& in, Index pivot, Index fewest, BitRows& out) {
        Index* const sources = sources_.reserve(pivot + 1);
        Index* const lengths = out.lengths.data();
        const Index full = out.columns, words = KnownWords ? KnownWords : in.words;
        const Word *mask = in.row(pivot), *bits = in.row(0);
        Index kept = 0, freed = 0;
        for (Index row = 0; row < pivot; ++row, bits += words) {
            const Index length = overlap(mask, bits, words);
            sources[kept] = row, lengths[kept] = length;
            kept += length - fewest < full - fewest;
            freed += length == full;
        }
        out.rows = kept, out.free += freed;
    }

    void pack_wide(const BitRows& in, Index pivot, BitRows& out) const {
        const std::size_t rows = out.rows, from_words = in.words, to_words = out.words;
        std::fill_n(out.bits.data(), rows * to_words, 0);
        for (Index word = 0, filled = 0; word < from_words; ++word) {
            const Word mask = in.row(pivot)[word];
            if (!mask) continue;
            const BitPacker pack(mask);
            const Index shift = filled % 64;
            const bool spills = shift + count_bits(mask) > 64;
            const Word* const from = in.bits.data() + word;
            Word* to = out.bits.data() + filled / 64;
            for (std::size_t row = 0; row < rows; ++row, to += to_words) {
                const Word packed = pack(from[sources_[row] * from_words]);
                to[0] |= packed << shift;
                if (spills) to[1] = packed >> (64 - shift);
            }
            filled += count_bits(mask);
        }
    }

    // Longest first, so that each pivot is the shortest row of its blocks and prunes the most.
    void sort(BitRows& matrix) {
        const Index rows = matrix.rows, full = matrix.columns, words = matrix.words;
        const Index* const lengths = matrix.lengths.data();
        const Index gaps = full - *std::min_element(lengths, lengths + rows);
        Index* const places = places_.reserve(gaps + 1);
        std::fill_n(places, gaps + 1, 0);
        for (Index row = 0; row < rows; ++row) ++places[full - lengths[row]];
        for (Index gap = 1; gap < gaps; ++gap) places[gap] += places[gap - 1];
        Word* const bits = sorted_.shape(rows, full);
        for (Index row = 0; row < rows; ++row) {
            const std::size_t place = places[full - lengths[row] - 1]++;
            sorted_.lengths[place] = lengths[row];
            if (words == 1) bits[place] = matrix.bits[row];
            else std::copy_n(matrix.row(row), words, bits + place * words);
        }
        std::swap(matrix.bits, sorted_.bits);
        std::swap(matrix.lengths, sorted_.lengths);
    }

    Buffer<Index> sources_, places_;
    BitRows sorted_;
};

}  // namespace sbc::SBC_SIMD
