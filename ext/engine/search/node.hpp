// One matrix on the way down from an anchor, and how it came from the one above.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/search/bit_costs.hpp"

namespace sbc::SBC_SIMD {

// `State` is what a question keeps for each matrix.
template <class State>
struct Node : State {
    Node* above = nullptr;  // none for an anchor's own matrix
    Index depth = 0;
    Index pivot = 0;  // the row above that it stands under, unless it is turned
    bool is_turn = false;
    Wanted wanted{};  // what is left to pick in it
    Choice choice{};

    bool is_sparse = false;  // whether it is in `matrix`, and not in `bits`
    bool is_sorted = false;  // longest first
    Matrix matrix, transposed;
    Graph lists;  // the matrix from both sides, once `open_lists` has been called
    BitRows bits;

    // Only for a question that traces: each row's number above, and those of the rows that became free here.
    // The rows of a turned matrix are columns above.
    std::vector<Index> sources, freed;

    Index rows() const { return is_sparse ? matrix.rows : bits.rows; }
    Index columns() const { return is_sparse ? matrix.columns : bits.columns; }
    Index free() const { return is_sparse ? 0 : bits.free; }
    Index length(Index row) const { return is_sparse ? matrix.lists().length(row) : bits.lengths[row]; }

    // Rows before this one have too few others before them to complete a block of `picks` rows.
    Index first_pivot(Index picks) const { return picks - 1 - std::min(picks - 1, free()); }

    const Graph& open_lists() { return lists = matrix.both_sides(transposed); }

    template <class Visit>
    void each_column(Index row, Visit visit) const {
        if (!is_sparse) return bits.each_column(row, visit);
        for (const Index *at = matrix.lists().begin(row), *end = matrix.lists().end(row); at != end; ++at)
            visit(*at / 2);
    }

    // Gives each column's number above, in order. It must not be turned.
    template <class Visit>
    void each_source_column(Visit visit) const {
        if (above && !above->is_sparse) return above->bits.each_column(pivot, visit);
        for (Index column = 0; column < columns(); ++column) visit(matrix.column_sources[column]);
    }

    Node& below() {
        if (!below_) {
            below_ = std::make_unique<Node>();
            below_->above = this;
            below_->depth = depth + 1;
        }
        return *below_;
    }

private:
    std::unique_ptr<Node> below_;
};

}  // namespace sbc::SBC_SIMD
