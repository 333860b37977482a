// Gathers an anchor's matrix from the bits of a dense graph, without going through its wedges.
//
// Each row of the graph has a run of words for its edges, and then one for those that are negative.
// A row agrees with the anchor where both have an edge and their signs' XOR is 0. The halves are those
// of gather.hpp, so here too each biclique is met at its last row only.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/simd/pack_bits.hpp"

namespace sbc::SBC_SIMD {

class BitGatherer {
public:
    // The lengths of the halves of the rows from `first` up to `last`, two for each row.
    const Index* measure(const Graph& graph, Index anchor, Index first, Index last) {
        constexpr Index kStep = kLanes / 8, kByteFill = kByteMax / 8 * kStep;
        const Index words = words_per_bit_row(graph);
        const Word* const own = row_of(graph, anchor);
        Index* const lengths = lengths_.reserve(2 * std::size_t{last - first});
        for (Index row = 0; row < last - first; ++row) {
            const Word* const other = row_of(graph, first + row);
            Words both = {};  // the shared columns in the low halves, and those that differ in the high ones
            for (Index at = 0; at < words;) {
                Bytes shared = {}, differing = {};
                for (const Index end = std::min(words, at + kByteFill); at < end; at += kStep) {
                    const Bytes edges = load(own + at) & load(other + at);
                    shared += count_byte_bits(edges);
                    differing += count_byte_bits(edges & (load(own + words + at) ^ load(other + words + at)));
                }
                both += Words(sum_each_word(shared)) + (Words(sum_each_word(differing)) << 32);
            }
            Word total = 0;
            for (Index lane = 0; lane < kStep; ++lane) total += both[lane];
            lengths[2 * row + 1] = Index(total >> 32);
            lengths[2 * row] = Index(total) - Index(total >> 32);
        }
        return lengths;
    }

    // Writes the halves that hold at least `fewest` columns.
    void gather(const Graph& graph, Index anchor, Index fewest, BitRows& out) {
        measure(graph, anchor, 0, anchor);
        const Index words = words_per_bit_row(graph), width = graph.rows.length(anchor);
        const Word* const own = row_of(graph, anchor);
        packers_.clear();
        for (Index word = 0; word < words; ++word)
            if (own[word]) packers_.push_back({BitPacker(own[word]), word, count_bits(own[word])});
        out.shape(2 * anchor + 2, width);
        out.rows = out.free = 0;
        for (Index row = 0; row < anchor; ++row) {
            Word* halves[2];
            bool has_any = false;
            for (Index half = 0; half < 2; ++half) {
                const Index length = out.lengths[out.rows] = lengths_[2 * row + half];
                const bool stays = length >= fewest && length < width;
                halves[half] = out.bits.band(0) + (stays ? out.rows : 2 * anchor);
                out.rows += stays;
                out.free += length == width;
                has_any |= stays;
            }
            if (has_any) pack(own + words, row_of(graph, row), words, halves, out.bits.stride);
        }
    }

private:
    struct Packer {
        BitPacker pack;
        Index word, bits;
    };

    static const Word* row_of(const Graph& graph, Index row) {
        return graph.bits + 2 * std::size_t{row} * words_per_bit_row(graph);
    }

    void pack(const Word* own_signs, const Word* other, Index words, Word* (&halves)[2], std::size_t stride) const {
        Wide shared = 0, differing = 0;
        Index held = 0;
        const auto write = [&] {
            *halves[0] = Word(shared & ~differing);
            halves[0] += stride;
            *halves[1] = Word(shared & differing);
            halves[1] += stride;
        };
        for (const auto& [pack, word, bits] : packers_) {
            shared |= Wide{pack(other[word])} << held % 64;
            differing |= Wide{pack(other[words + word] ^ own_signs[word])} << held % 64;
            if ((held += bits) >= 64) {
                write();
                shared >>= 64;
                differing >>= 64;
                held -= 64;
            }
        }
        if (held) write();
    }

    Buffer<Index> lengths_;
    std::vector<Packer> packers_;
};

}  // namespace sbc::SBC_SIMD
