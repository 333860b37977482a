// The search for all-ones blocks below one anchor.
//
// Each level takes one row as the pivot and goes on with the rows before it, cut down to the
// pivot's columns. A set of rows is thus reached once: from its last row to its first. The last two
// levels are one call of a pair kernel. `picks` is always the number of rows still to be taken.
#pragma once

#include "bitrows.hpp"
#include "lanes.hpp"
#include "popcount.hpp"
#include "tables.hpp"

namespace sbc::SBC_PATH {

class Search final : public Engine {
public:
    Search(Question question, Kernel forced, Stop stop)
        : question_(question), forced_(forced), stop_(stop), levels_(question.rows),
          histogram_(tally_, question.columns) {
        tally_.allow(kByteMax);
    }

    void count_anchor(const Graph& graph, Index anchor, Stripe stripe) override {
        const Index picks = question_.rows - 1;
        if (graph.rows.length(anchor) < question_.columns || anchor < picks) return;
        tally_.allow(graph.rows.length(anchor));
        stripe_ = stripe, ticket_ = 0, dealing_at_ = kNoLevel;
        take_pivot(graph, anchor, picks);
    }

    std::vector<Term> take() override {
        histogram_.flush();
        return tally_.take(question_.columns);
    }

private:
    static constexpr Index kNoLevel = ~Index{0};

    void take_pivot(const Graph& graph, Index pivot, Index picks) {
        if (picks == 1) {
            const Index found = gatherer_.meet(graph, pivot, question_.columns);
            for (Index half = 0; half < found; ++half) tally_.add(gatherer_.length(half), 1);
            return gatherer_.finish();
        }
        Matrix& matrix = levels_[picks].matrix;
        if (!gatherer_.gather(graph, pivot, {picks, question_.columns}, matrix)) return;
        if (stripe_.count > 1 && dealing_at_ == kNoLevel) plan_stripes(matrix.rows, picks);
        count_sparse(picks);
    }

    void count_sparse(Index picks) {
        Level& level = levels_[picks];
        switch (costs::choose(level.matrix, picks, forced_, scratch_).kernel) {
            case Kernel::lists: {
                const Graph graph = level.matrix.both_sides(level.transposed);
                for (Index pivot = picks - 1; pivot < level.matrix.rows && !stop_.raised(); ++pivot)
                    if (owns_branch(picks)) take_pivot(graph, pivot, picks - 1);
                break;
            }
            case Kernel::lanes: {
                const Index longs = costs::long_rows(level.matrix.lists());
                if (longs < level.matrix.rows) lanes_.count_pairs(level.matrix, longs, histogram_, stop_);
                if (longs < 2) break;
                level.bits.assign(level.matrix, longs);
                count_dense(picks);
                break;
            }
            default:
                level.bits.assign(level.matrix, level.matrix.rows);
                count_dense(picks);
        }
    }

    void count_dense(Index picks) {
        const BitRows& matrix = levels_[picks].bits;
        if (owns_level(picks)) tally_.add_choices(matrix.columns, matrix.free, picks);
        if (picks == 2) return count_dense_pairs(matrix);
        for (Index pivot = matrix.first_pivot(picks); pivot < matrix.rows && !stop_.raised(); ++pivot)
            if (owns_branch(picks) &&
                narrower_.narrow(matrix, pivot, {picks - 1, question_.columns}, levels_[picks - 1].bits))
                count_dense(picks - 1);
    }

    void count_dense_pairs(const BitRows& matrix) {
        if (const Word free = matrix.free)
            for (Index row = 0; row < matrix.rows; ++row) tally_.add(matrix.lengths[row], free);
        if (matrix.rows < 2) return;
        if (costs::bit_pairs(matrix.rows, matrix.columns, forced_).kernel == Kernel::tables)
            tables_.count_pairs(matrix, histogram_, stop_);
        else if (matrix.words == 1) count_word_pairs(matrix, histogram_, stop_);
        else count_long_pairs(matrix, tally_, stop_);
    }

    // Every stripe walks the same top of the tree, and the branches of one level are dealt out in
    // turn: the first level's if there are plenty, else the second's. Only picks > 2 can be dealt.
    void plan_stripes(Index rows, Index picks) {
        dealing_at_ = picks > 3 && rows < 8 * Word{stripe_.count} ? picks - 1 : picks;
    }
    bool owns_branch(Index picks) { return picks != dealing_at_ || ticket_++ % stripe_.count == stripe_.index; }
    bool owns_level(Index picks) const { return picks < dealing_at_ || stripe_.index == 0; }

    const Question question_;
    const Kernel forced_;
    const Stop stop_;
    std::vector<Level> levels_;  // by picks
    Tally tally_;
    Histogram histogram_;
    Gatherer gatherer_;
    Narrower narrower_;
    LanesKernel lanes_;
    TablesKernel tables_;
    Buffer<Index> scratch_;
    Stripe stripe_;
    Index dealing_at_ = kNoLevel;
    Word ticket_ = 0;
};

}  // namespace sbc::SBC_PATH
