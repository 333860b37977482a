// The blocks of two rows and two columns that end in one pivot, straight from its wedges.
//
// Each earlier half has a mark that counts the columns in which it has met the pivot so far. A further column
// makes one block with each of those, so the sum of the marks, as they are met, counts each block once: at its
// later column. No half needs to be found again, and small marks stay in the cache however large the graph is.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

class ButterfliesKernel {
public:
    Word count(const Graph& graph, Index pivot) {
        const Index width = graph.rows.length(pivot);
        if (width <= kByteMax) return count(graph, pivot, byte_marks_);
        return count(graph, pivot, index_marks_);
    }

private:
    static constexpr Index kColumnsAhead = 6, kLinesAhead = 4;
    static constexpr Index kClearedPerWedge = 128;  // bytes that can be cleared in the time that a wedge takes

    template <class Mark>
    __attribute__((noinline)) Word count(const Graph& graph, Index pivot, std::vector<Mark>& all_marks) {
        const Index limit = 2 * pivot;
        if (all_marks.size() < limit) all_marks.resize(limit);
        Mark* const marks = all_marks.data();
        const Index* const first = graph.rows.begin(pivot);
        const Index* const end = graph.rows.end(pivot);
        const Lists columns = graph.columns;
        Word blocks = 0, wedges = 0;
        for (const Index* entry = first; entry != end; ++entry) {
            if (end - entry > 2 * kColumnsAhead) __builtin_prefetch(columns.starts + entry[2 * kColumnsAhead] / 2);
            const Index* const later =
                columns.begin(entry[std::min<std::ptrdiff_t>(kColumnsAhead, end - entry - 1)] / 2);
            for (Index line = 0; line < kLinesAhead; ++line) __builtin_prefetch(later + line * kLineIndices);
            const Index flip = *entry & 1;
            const Index* at = columns.begin(*entry / 2);
            const Index* const column_end = columns.end(*entry / 2);
            for (; column_end - at > 4 && at[3] < limit; at += 4) {
                __builtin_prefetch(at + kLinesAhead * kLineIndices);
                const Index keys[4] = {at[0] ^ flip, at[1] ^ flip, at[2] ^ flip, at[3] ^ flip};
                for (const Index key : keys) blocks += marks[key]++;
            }
            for (; *at < limit; ++at) blocks += marks[*at ^ flip]++;
            wedges += at - columns.begin(*entry / 2);
        }
        if (limit * sizeof(Mark) <= kClearedPerWedge * wedges) {
            std::fill_n(marks, limit, 0);
            return blocks;
        }
        for (const Index* entry = first; entry != end; ++entry)
            for (const Index* at = columns.begin(*entry / 2); *at < limit; ++at) marks[*at ^ (*entry & 1)] = 0;
        return blocks;
    }

    std::vector<Byte> byte_marks_;  // these two are zero between pivots
    std::vector<Index> index_marks_;
};

}  // namespace sbc::SBC_SIMD
