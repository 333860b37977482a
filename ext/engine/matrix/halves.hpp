// The halves of any stretch of rows as bits over a pivot's columns, where gather.hpp has only those before it.
#pragma once

#include "engine/matrix/bit_rows.hpp"

namespace sbc::SBC_SIMD {

class Halves {
public:
    // Writes those of the rows from `first` on that hold `fewest` columns, and leaves room for `spare` more.
    void gather(const Graph& graph, Index pivot, Index first, Index fewest, Index spare, BitRows& out) {
        marks_.resize(2 * std::size_t{graph.rows.count});
        met_.clear();
        each_wedge(graph, pivot, first, [&](Index key, Index) {
            if (!marks_[key]++) met_.push_back(key);
        });
        keys.clear();
        std::copy_if(met_.begin(), met_.end(), std::back_inserter(keys),
                     [&](Index key) { return marks_[key] >= fewest; });
        out.rows = Index(keys.size());
        out.free = 0;
        out.shape(out.rows + spare + 1, graph.rows.length(pivot));
        out.clear();
        for (Index row = 0; row < out.rows; ++row) out.lengths[row] = marks_[keys[row]];
        for (const Index key : met_) marks_[key] = out.rows;  // a spare row takes the short ones
        for (Index row = 0; row < out.rows; ++row) marks_[keys[row]] = row;
        each_wedge(graph, pivot, first,
                   [&](Index key, Index column) { out.bits.band(column / 64)[marks_[key]] |= bit_of(2 * column); });
        for (const Index key : met_) marks_[key] = 0;
    }

    std::vector<Index> keys;  // of the halves that were written

private:
    template <class Visit>
    static void each_wedge(const Graph& graph, Index pivot, Index first, Visit visit) {
        for (Index column = 0; column < graph.rows.length(pivot); ++column) {
            const Index entry = graph.rows.begin(pivot)[column];
            const Index* const end = graph.columns.end(entry / 2);
            for (const Index* at = std::lower_bound(graph.columns.begin(entry / 2), end, 2 * first); at != end; ++at)
                visit(*at ^ (entry & 1), column);
        }
    }

    std::vector<Index> marks_, met_;
};

}  // namespace sbc::SBC_SIMD
