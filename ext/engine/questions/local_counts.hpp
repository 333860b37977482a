// Counts the bicliques of each vertex or edge, without listing them.
//
// The search is that of count.hpp, so each set of rows is reached once. A set that shares n columns
// gives C(n, q) bicliques to each of its rows, and C(n - 1, q - 1) to each of its columns and cells.
// These amounts are called *credits*. Each matrix adds up the credits of its own rows, columns or
// cells, and passes them to the matrix above when it is done. Dense ones go to local_dense.hpp.
#pragma once

#include "engine/matrix/gather.hpp"
#include "engine/questions/interface.hpp"
#include "engine/questions/local_dense.hpp"

namespace sbc::SBC_SIMD {

class LocalSearch final : public LocalCounter {
public:
    LocalSearch(BlockSize wanted, Per per, Stop stop)
        : wanted_(wanted),
          per_(per),
          stop_(stop),
          levels_(wanted.rows),
          credits_(wanted.rows),
          dense_(wanted, per, stop) {}

    void credit_anchor(const Graph& graph, Index anchor, LocalWeights weights, SharedSum* sums) override {
        weight_of_ = weights.of;
        dense_.use(weights);
        if (anchor + 1 < wanted_.rows) return;
        // Cells are guarded by their column's lock, so they need no atomic additions.
        if (per_ == Per::cell)
            take_pivot(graph, anchor, wanted_.rows - 1, reinterpret_cast<Wide*>(sums));
        else
            take_pivot(graph, anchor, wanted_.rows - 1, sums);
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
        if (suits_bits(matrix, picks))
            credit_dense(graph, pivot, picks, sums);
        else
            credit_sparse(graph, pivot, picks, sums);
    }

    bool suits_bits(const Matrix& matrix, Index picks) {
        const double rows = matrix.rows, entries = matrix.lists().total();
        if (per_ == Per::row) return costs::suits_bits(matrix, scratch_);
        if (rows * (picks > 2 ? std::max<double>(rows, matrix.columns) : rows) * sizeof(Wide) > 2 * kScratchBytes)
            return false;
        if (picks > 2) return rows * matrix.columns < 30 * entries && costs::suits_bits(matrix, scratch_);
        const double by_bits =
            rows * rows * (1.5 + costs::per_word_set(matrix.columns, kSpeeds)) + entries * rows * 4 / kLanes;
        return by_bits < costs::lists(matrix, 2 * costs::wedges_of(matrix, scratch_), 2);
    }

    template <class Sum>
    void credit_sparse(const Graph& graph, Index pivot, Index picks, Sum* sums) {
        const Matrix& matrix = levels_[picks].matrix;
        const Graph below = matrix.both_sides(levels_[picks].transposed);
        Credits& credits = credits_[picks];
        credits.parts.assign(per_ == Per::row      ? matrix.rows
                             : per_ == Per::column ? matrix.columns
                                                   : below.rows.total(),
                             0);
        credits.by_pivot.assign(per_ == Per::row ? 1 : matrix.columns, 0);
        for (Index row = picks - 1; row < matrix.rows && !stop_.raised(); ++row)
            take_pivot(below, row, picks - 1, credits.parts.data());
        if (per_ == Per::row) return pass_up_rows(graph, pivot, picks, credits.parts.data(), credits.by_pivot[0], sums);
        for (Index column = 0; column < matrix.columns; ++column) {
            if (!credits.by_pivot[column]) continue;
            const Index source = matrix.column_sources[column];
            const auto lock = guard(picks, source);
            credit_pivot(graph, pivot, picks, source, credits.by_pivot[column], sums);
            if (per_ == Per::column) continue;
            for (Index at = below.columns.starts[column]; at < below.columns.starts[column + 1]; ++at)
                if (credits.parts[at])
                    sums[cell_of(graph, matrix.row_source(below.columns.entries[at] / 2), source)] += credits.parts[at];
        }
    }

    template <class Sum>
    void credit_dense(const Graph& graph, Index pivot, Index picks, Sum* sums) {
        Level& level = levels_[picks];
        const Matrix& matrix = level.matrix;
        std::vector<Wide>& by_row = credits_[picks].parts;
        if (per_ == Per::row) {
            const Wide total = *dense_.credit(matrix, picks, by_row);
            return pass_up_rows(graph, pivot, picks, by_row.data(), total, sums);
        }
        row_of_.resize(std::max(row_of_.size(), 2 * std::size_t{pivot}));
        for (Index row = 0; row < matrix.rows; ++row) row_of_[matrix.row_keys[row]] = row + 1;
        level.bits.assign(matrix, matrix.rows, false);
        const auto pass_up = [&](Index column, const auto* cells, Wide total) {
            if (total) pass_up_column(graph, pivot, picks, column, cells, total, sums);
        };
        if (picks == 2) {
            dense_.each_column_of_pairs(level.bits, pass_up);
        } else {
            const Wide* const totals = dense_.credit(matrix, picks, by_row);
            for (std::size_t column = 0; column < matrix.columns; ++column)
                pass_up(Index(column), by_row.data() + (by_row.empty() ? 0 : column * matrix.rows), totals[column]);
        }
        for (Index row = 0; row < matrix.rows; ++row) row_of_[matrix.row_keys[row]] = 0;
    }

    template <class Sum>
    void pass_up_rows(const Graph& graph, Index pivot, Index picks, const Wide* by_row, Wide total, Sum* sums) {
        const Matrix& matrix = levels_[picks].matrix;
        for (Index row = 0; row < matrix.rows; ++row) sums[matrix.row_source(row)] += by_row[row];
        credit_pivot(graph, pivot, picks, 0, total, sums);
    }

    // Goes down the column above, unless that is far longer than this matrix is high.
    template <class Cell, class Sum>
    void pass_up_column(const Graph& graph, Index pivot, Index picks, Index column, const Cell* cells, Wide total,
                        Sum* sums) {
        const Level& level = levels_[picks];
        const Index source = level.matrix.column_sources[column];
        const auto lock = guard(picks, source);
        credit_pivot(graph, pivot, picks, source, total, sums);
        if (per_ == Per::column) return;
        const std::size_t first = graph.columns.starts[source], end = cell_of(graph, pivot, source);
        if (end - first > 8 * std::size_t{level.matrix.rows}) {
            for (Index row = 0; row < level.matrix.rows; ++row)
                if (level.bits.has(row, column))
                    sums[cell_of(graph, level.matrix.row_source(row), source)] += cells[row];
            return;
        }
        const Index *const entries = graph.columns.entries, flip = entries[end] & 1;
        for (std::size_t at = first; at < end; ++at) {
            const Index row = row_of_[entries[at] ^ flip];
            sums[at] += cells[row - (row > 0)] & -Cell{row > 0};  // 0 for a dropped half, with no branch
        }
    }

    // Only the sums at the top are shared between threads.
    std::unique_lock<std::mutex> guard(Index picks, Index column) const {
        if (per_ != Per::cell || picks + 1 < wanted_.rows) return {};
        return std::unique_lock(lock_of_column(column));
    }

    template <class Sum>
    void credit_sparse_pairs(const Graph& graph, Index pivot, Sum* sums) {
        const Index found = gatherer_.meet(graph, pivot, wanted_.columns);
        if (sparse_weights_.size() < 2 * std::size_t{pivot}) sparse_weights_.resize(2 * std::size_t{pivot});
        Wide total = 0;
        for (Index half = 0; half < found; ++half) {
            const Word weight = sparse_weights_[gatherer_.key(half)] = weight_of_[gatherer_.length(half)];
            if (per_ == Per::row) {
                sums[gatherer_.key(half) / 2] += weight;
                total += weight;
            }
        }
        if (per_ == Per::row)
            credit_pivot(graph, pivot, 1, 0, total, sums);
        else if (found)
            credit_columns(graph, pivot, sparse_weights_.data(), sums);
        for (Index half = 0; half < found; ++half) sparse_weights_[gatherer_.key(half)] = 0;
        gatherer_.finish();
    }

    // `weights` has the pivot's weight with each earlier half, by its key.
    template <class Sum>
    void credit_columns(const Graph& graph, Index pivot, const Word* weights, Sum* sums) {
        for (const Index *entry = graph.rows.begin(pivot), *end = graph.rows.end(pivot); entry != end; ++entry) {
            const Index flip = *entry & 1, limit = 2 * pivot;
            const Index* at = graph.columns.begin(*entry / 2);
            const auto lock = guard(1, *entry / 2);
            Wide total = 0;
            if (per_ == Per::column)
                for (; *at < limit; ++at) total += weights[*at ^ flip];
            else
                for (Sum* cell = sums + (at - graph.columns.entries); *at < limit; ++at, ++cell) {
                    total += weights[*at ^ flip];
                    *cell += weights[*at ^ flip];
                }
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
    DenseCredits dense_;
    std::vector<Word> sparse_weights_;  // zero between pivots
    std::vector<Index> row_of_;         // by key: one more than its row in a dense matrix, or zero
    Buffer<Index> scratch_;
};

}  // namespace sbc::SBC_SIMD
