// Counts the bicliques of each vertex or edge, without listing them.
//
// The search is that of search.hpp, so each set of rows is reached once. A set that shares n columns
// gives C(n, q) bicliques to each of its rows, and C(n - 1, q - 1) to each of its columns and cells.
// These amounts are called *credits*. Each matrix adds up the credits of its own rows, columns or
// cells, and passes them to the matrix above when it is done.
#pragma once

#include "engine/bit_rows.hpp"
#include "engine/gather.hpp"

namespace sbc::SBC_SIMD {

class LocalSearch final : public LocalCounter {
public:
    LocalSearch(BlockSize wanted, Per per, Stop stop)
        : wanted_(wanted), per_(per), stop_(stop), levels_(wanted.rows), credits_(wanted.rows) {}

    void credit_anchor(const Graph& graph, Index anchor, const Word* weights, SharedSum* sums) override {
        weight_of_ = weights;
        if (anchor + 1 >= wanted_.rows) take_pivot(graph, anchor, wanted_.rows - 1, sums);
    }

private:
    // What one level hands up. Per row, `by_pivot` is one sum over all its sets; otherwise it has
    // a sum for each column. Either way it is what the pivot above gets.
    struct Credits {
        std::vector<Wide> parts, by_pivot;
    };

    // Credits the sets whose last row is `pivot`, with `picks` rows still to be taken.
    template <class Sum>
    void take_pivot(const Graph& graph, Index pivot, Index picks, Sum* sums) {
        if (picks == 1) return credit_sparse_pairs(graph, pivot, sums);
        const Matrix& matrix = levels_[picks].matrix;
        if (!gatherer_.gather(graph, pivot, {picks, wanted_.columns}, levels_[picks].matrix)) return;
        const Graph below = matrix.both_sides(levels_[picks].transposed);
        const Credits& credits = collect(below, picks);
        if (per_ == Per::row) {
            for (Index row = 0; row < matrix.rows; ++row) sums[matrix.row_sources[row]] += credits.parts[row];
            return credit_pivot(graph, pivot, picks, 0, credits.by_pivot[0], sums);
        }
        for (Index column = 0; column < matrix.columns; ++column) {
            const Index source = matrix.column_sources[column];
            credit_pivot(graph, pivot, picks, source, credits.by_pivot[column], sums);
            if (per_ == Per::column) continue;
            for (Index at = below.columns.starts[column]; at < below.columns.starts[column + 1]; ++at)
                if (credits.parts[at])
                    sums[cell_of(graph, matrix.row_sources[below.columns.entries[at] / 2], source)] +=
                        credits.parts[at];
        }
    }

    const Credits& collect(const Graph& graph, Index picks) {
        Level& level = levels_[picks];
        Credits& credits = credits_[picks];
        const Index rows = graph.rows.count, columns = graph.columns.count;
        credits.parts.assign(per_ == Per::row ? rows : per_ == Per::column ? columns : graph.rows.total(), 0);
        credits.by_pivot.assign(per_ == Per::row ? 1 : columns, 0);
        const bool dense = picks == 2 && costs::to_bits(rows, columns, 0) + costs::popcount(rows, columns) <
                                             costs::lists(level.matrix, costs::wedges_of(level.matrix, scratch_), 2);
        if (dense) level.bits.assign(level.matrix, rows, false);
        for (Index pivot = picks - 1; pivot < rows && !stop_.raised(); ++pivot) {
            if (dense) credit_dense_pairs(graph, level.bits, pivot, credits.parts.data());
            else take_pivot(graph, pivot, picks - 1, credits.parts.data());
        }
        return credits;
    }

    template <class Sum>
    void credit_sparse_pairs(const Graph& graph, Index pivot, Sum* sums) {
        const Index found = gatherer_.meet(graph, pivot, wanted_.columns);
        if (sparse_weights_.size() < 2 * std::size_t{pivot}) sparse_weights_.resize(2 * std::size_t{pivot});
        Wide total = 0;
        for (Index half = 0; half < found; ++half) {
            const Word weight = sparse_weights_[gatherer_.key(half)] = weight_of_[gatherer_.length(half)];
            if (per_ == Per::row) sums[gatherer_.key(half) / 2] += weight, total += weight;
        }
        if (per_ == Per::row) credit_pivot(graph, pivot, 1, 0, total, sums);
        else if (found) credit_columns(graph, pivot, sparse_weights_.data(), sums);
        for (Index half = 0; half < found; ++half) sparse_weights_[gatherer_.key(half)] = 0;
        gatherer_.finish();
    }

    void credit_dense_pairs(const Graph& graph, const BitRows& bits, Index pivot, Wide* sums) {
        Word* const weights = dense_weights_.reserve(2 * std::size_t{bits.rows});
        const Word* const mask = bits.row(pivot);
        for (Index row = 0, words = bits.words; row < pivot; ++row)
            weights[2 * row] = weight_of_[overlap(mask, bits.row(row), words)];
        if (per_ != Per::row) return credit_columns(graph, pivot, weights, sums);
        Wide total = 0;
        for (Index row = 0; row < pivot; ++row) sums[row] += weights[2 * row], total += weights[2 * row];
        credit_pivot(graph, pivot, 1, 0, total, sums);
    }

    // `weights` has the pivot's weight with each earlier half, by its key.
    template <class Sum>
    void credit_columns(const Graph& graph, Index pivot, const Word* weights, Sum* sums) {
        for (const Index *entry = graph.rows.begin(pivot), *end = graph.rows.end(pivot); entry != end; ++entry) {
            const Index flip = *entry & 1, limit = 2 * pivot;
            const Index* at = graph.columns.begin(*entry / 2);
            Wide total = 0;
            if (per_ == Per::column)
                for (; *at < limit; ++at) total += weights[*at ^ flip];
            else
                for (Sum* cell = sums + (at - graph.columns.entries); *at < limit; ++at, ++cell)
                    total += weights[*at ^ flip], *cell += weights[*at ^ flip];
            credit_pivot(graph, pivot, 1, *entry / 2, total, sums);
        }
    }

    template <class Sum>
    void credit_pivot(const Graph& graph, Index pivot, Index picks, Index column, Wide amount, Sum* sums) {
        if (!amount) return;
        sums[per_ == Per::row ? pivot : per_ == Per::column ? column : cell_of(graph, pivot, column)] += amount;
        if (picks + 1 < wanted_.rows) credits_[picks + 1].by_pivot[column] += amount;
    }

    // A binary search with no branch to mispredict.
    static std::size_t cell_of(const Graph& graph, Index row, Index column) {
        const Index* at = graph.columns.begin(column);
        for (Index size = graph.columns.length(column); size > 1; size -= size / 2)
            at += at[size / 2] / 2 <= row ? size / 2 : 0;
        return at - graph.columns.entries;
    }

    const BlockSize wanted_;
    const Per per_;
    const Stop stop_;
    const Word* weight_of_ = nullptr;
    std::vector<Level> levels_;  // these two by picks
    std::vector<Credits> credits_;
    Gatherer gatherer_;
    std::vector<Word> sparse_weights_;  // zero between pivots
    Buffer<Word> dense_weights_;
    Buffer<Index> scratch_;
};

}  // namespace sbc::SBC_SIMD
