// The two ways from one matrix of bits to the next: taking a pivot row, and turning the matrix.
//
// Both leave out the rows that are too short for a block, and set the free ones aside.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/simd/pack_bits.hpp"

namespace sbc::SBC_SIMD {

class Narrower {
public:
    // Finds the lengths of the rows before `pivot`, cut down to its columns. Returns false if too few are
    // left for a block. `pack` must follow, for their bits.
    bool narrow(const BitRows& in, Index pivot, BlockSize smallest, BitRows& out, bool sets_aside) {
        out.shape(pivot, in.lengths[pivot]);
        out.free = in.free;
        in.overlaps_with(pivot, pivot, overlaps_.reserve(pivot + 64));
        sift(pivot, smallest.columns, out.columns + !sets_aside, out);
        return out.rows + out.free >= smallest.rows;
    }

    // Each word is packed by itself, and then shifted into its place a vector at a time.
    void pack(const BitRows& in, Index pivot, BitRows& out) {
        const std::size_t rows = out.rows;
        Index* const sources = sources_.data();
        Word* const packed = packed_.reserve(rows + 64);
        if (!rows) return;
        std::fill_n(sources + rows, 4, 0);
        for (Index word = 0, filled = 0; word < in.words; ++word) {
            const Word* const from = in.bits.band(word);
            if (!from[pivot]) continue;
            const Index shift = filled % 64, width = count_bits(from[pivot]);
            Word* const low = out.bits.band(filled / 64);
            filled += width;
            pack_bits(from, sources, rows, from[pivot], shift ? packed : low);
            if (shift == 0) continue;  // it opens a word, and is in its place already
            // What does not fit goes to the next word. If all fits, `packed` takes the useless writes.
            Word* const high = shift + width > 64 ? low + out.bits.stride : packed;
            for (std::size_t row = 0; row < rows; row += kLanes / 8) {
                const Words bits = Words(load(packed + row));
                store(low + row, Bytes(Words(load(low + row)) | bits << shift));
                store(high + row, Bytes(bits >> (64 - shift)));
            }
        }
    }

    // Whether a row before `pivot` holds all its columns.
    bool is_held(const BitRows& in, Index pivot) {
        Index* const lengths = overlaps_.reserve(pivot + 64);
        in.overlaps_with(pivot, pivot, lengths);
        std::memset(lengths + pivot, 0, kLineIndices * sizeof(Index));
        Index holders = 0;
        for (Index first = 0; first < pivot; first += kLineIndices)
            holders |= line_at_least(lengths + first, in.lengths[pivot]);
        return holders;
    }

    // Follows `is_held`, and writes what `narrow` and `pack` would, with room for `spare` more rows.
    void cut(const BitRows& in, Index pivot, Index fewest, Index spare, BitRows& out) {
        out.shape(pivot + spare, in.lengths[pivot]);
        sift(pivot, fewest, out.columns + 1, out);
        pack(in, pivot, out);
    }

    // Writes the columns as rows. The free rows become ordinary columns.
    bool turn(const BitRows& in, BlockSize smallest, BitRows& out) {
        const Index height = in.rows + in.free;
        bytes_.shape(divide_up(in.columns, 8), height);
        split_into_bytes(in.bits, in.rows, in.columns, bytes_);
        out.shape(in.columns, height);
        const Index words = out.words;
        const std::size_t stride = out.bits.stride;
        Word* const bits = out.bits.band(0);
        const Word last = ~Word{0} >> (64 * words - height);
        Index* const sources = sources_.reserve(in.columns + 4);
        Index* const lengths = overlaps_.reserve(in.columns + 64);
        Index kept = 0, freed = 0;
        for (Index column = 0; column < in.columns; ++column) {
            Byte* const band = bytes_.band(column / 8);
            if (column % 8 == 0 && in.free) std::memset(band + in.rows, 0xff, in.free);
            Index length = 0;
            for (Index word = 0; word < words; ++word) {
                const Word ones = bit_of_each(band + 64 * word, column % 8) & (word + 1 == words ? last : ~Word{0});
                bits[word * stride + kept] = ones;
                length += count_bits(ones);
            }
            const bool is_free = length == height;
            const bool stays = length >= smallest.columns && !is_free;
            out.lengths[kept] = length;
            sources[kept] = column;
            lengths[column] = length;
            kept += stays;
            freed += is_free;
        }
        out.rows = kept;
        out.free = freed;
        return kept + freed >= smallest.rows;
    }

    // Longest first, so that each pivot is the shortest row of its blocks and prunes the most.
    // Returns each row's new place.
    const Index* sort(BitRows& matrix) {
        const Index rows = matrix.rows, words = matrix.words;
        const Index* const lengths = matrix.lengths.data();
        sorted_.shape(rows, matrix.columns);
        const Index* const places = rows <= kMostRanked ? ranks_of(lengths, rows) : places_of(lengths, rows);
        for (Index row = 0; row < rows; ++row) sorted_.lengths[places[row]] = lengths[row];
        for (Index word = 0; word < words; ++word) {
            const Word* const from = matrix.bits.band(word);
            Word* const to = sorted_.bits.band(word);
            for (Index row = 0; row < rows; ++row) to[places[row]] = from[row];
        }
        std::swap(matrix.bits, sorted_.bits);
        std::swap(matrix.lengths, sorted_.lengths);
        return places;
    }

    // These two are about the last step: the rows or columns above that it kept, and how long each became.
    const Index* sources() const { return sources_.data(); }
    const Index* lengths() const { return overlaps_.data(); }

private:
    static constexpr Index kMostRanked = 3 * kLanes / 4;

    void sift(Index rows, Index fewest, Index full, BitRows& out) {
        const Index* const found = overlaps_.data();
        Index* const sources = sources_.reserve(rows + 4);
        Index* const lengths = out.lengths.data();
        Index kept = 0, freed = 0;
        for (Index first = 0; first < rows; first += 64) {
            Word enough = 0, whole = 0;
            for (Index line = 0; line < 64; line += kLineIndices) {
                enough |= Word{line_at_least(found + first + line, fewest)} << line;
                whole |= Word{line_at_least(found + first + line, full)} << line;
                if (kLanes < 64 && first + line + kLineIndices >= rows) break;
            }
            const Word real = first_bits(rows - first);
            freed += count_bits(whole & real);
            for (Word stays = enough & ~whole & real; stays; stays &= stays - 1) {
                const Index row = first + __builtin_ctzll(stays);
                sources[kept] = row;
                lengths[kept++] = found[row];
            }
        }
        out.rows = kept;
        out.free += freed;
    }

    // For a few rows, comparing all with all takes no branch that could be mispredicted.
    Index* ranks_of(const Index* lengths, Index rows) {
        constexpr Index kStep = kLanes / 4, kVectors = kMostRanked / kStep;
        using Signed = std::int32_t __attribute__((vector_size(kLanes)));
        Index* const places = places_.reserve(kMostRanked);
        for (Index row = 0; row < rows; ++row) places[row] = std::min(lengths[row], Index{1} << 24) * 64 + 63 - row;
        Signed keys[kVectors], ranks[kVectors] = {};
        for (Index part = 0; part < kVectors; ++part) keys[part] = Signed(load(places + part * kStep));
        for (Index row = 0; row < rows; ++row)
            for (Index part = 0; part < kVectors; ++part) ranks[part] -= keys[part] < std::int32_t(places[row]);
        for (Index part = 0; part < kVectors; ++part) store(places + part * kStep, Bytes(ranks[part]));
        return places;
    }

    Index* places_of(const Index* lengths, Index rows) {
        Index shortest = lengths[0], longest = lengths[0];
        for (Index row = 0; row < rows; ++row) {
            shortest = std::min(shortest, lengths[row]);
            longest = std::max(longest, lengths[row]);
        }
        const Index gaps = longest - shortest + 1;
        Index* const next = counts_.reserve(gaps + 1);
        Index* const places = places_.reserve(rows);
        std::fill_n(next, gaps + 1, 0);
        for (Index row = 0; row < rows; ++row) ++next[longest - lengths[row] + 1];
        for (Index gap = 1; gap < gaps; ++gap) next[gap] += next[gap - 1];
        for (Index row = 0; row < rows; ++row) places[row] = next[longest - lengths[row]]++;
        return places;
    }

    Buffer<Index> overlaps_, sources_, places_, counts_;
    Buffer<Word> packed_;
    Bands<Byte> bytes_;
    BitRows sorted_;
};

}  // namespace sbc::SBC_SIMD
