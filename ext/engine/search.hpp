// Counts the all-ones blocks in the matrix of one anchor.
//
// Each level of the search takes one row, the *pivot*. It goes on with the rows before the pivot, cut
// down to the pivot's columns. A set of rows is thus reached only once: from its last row to its
// first. The last two rows are not taken one by one; a pair kernel handles all pairs at once.
//
// `picks` is always the number of rows that are still to be taken. The search passes through every
// smaller set on its way, so it can count those too.
#pragma once

#include "engine/bit_rows.hpp"
#include "engine/gather.hpp"
#include "engine/kernels/lanes.hpp"
#include "engine/kernels/planes.hpp"
#include "engine/kernels/popcount.hpp"
#include "engine/kernels/lookup.hpp"

namespace sbc::SBC_SIMD {

class Search final : public Engine {
public:
    Search(BlockSize wanted, Kernel forced, Stop stop)
        : wanted_(wanted), forced_(forced), stop_(stop), levels_(wanted.rows), tallies_(wanted.spare + 1),
          histogram_(tallies_[0], wanted.columns), planes_(tallies_[0], wanted.columns) {
        tallies_[0].allow(kByteMax);
    }

    void count_anchor(const Graph& graph, Index anchor, Stripe stripe) override {
        const Index picks = wanted_.rows - 1;
        if (graph.rows.length(anchor) < wanted_.columns || anchor < asking(picks).fewest_rows()) return;
        for (Tally& tally : tallies_) tally.allow(graph.rows.length(anchor));
        stripe_ = stripe, ticket_ = 0, dealing_at_ = kNoLevel;
        take_pivot(graph, anchor, picks);
    }

    std::vector<Term> take(Index spare) override {
        histogram_.flush();
        return tallies_.at(spare).take(wanted_.columns);
    }

private:
    static constexpr Index kNoLevel = ~Index{0};

    BlockSize asking(Index picks) const { return {picks, wanted_.columns, wanted_.spare}; }

    // The fewest rows that a set takes from a level, if it takes more than one.
    Index fewest_of_several(Index picks) const { return std::max<Index>(2, asking(picks).fewest_rows()); }

    // Where the sets go that end with a single row of this level, if their size is asked for.
    Tally* tally_for_singles(Index picks) {
        return picks - 1 <= wanted_.spare && owns_level(picks) ? &tallies_[picks - 1] : nullptr;
    }

    void take_pivot(const Graph& graph, Index pivot, Index picks) {
        const Index found = gatherer_.meet(graph, pivot, wanted_.columns);
        if (stripe_.count > 1 && dealing_at_ == kNoLevel) plan_stripes(found, picks);
        if (Tally* tally = tally_for_singles(picks))
            for (Index half = 0; half < found; ++half) tally->add(gatherer_.length(half), 1);
        if (picks == 1 || found < fewest_of_several(picks)) return gatherer_.finish();
        if (picks == 2 &&
            costs::skips_lists(found, graph.rows.length(pivot), gatherer_.entries(), wanted_.columns, forced_)) {
            gatherer_.fill(levels_[picks].bits), gatherer_.finish();
            count_dense(picks);
        } else {
            gatherer_.fill(levels_[picks].matrix), gatherer_.finish();
            count_sparse(picks);
        }
    }

    void count_sparse(Index picks) {
        Level& level = levels_[picks];
        switch (costs::choose(level.matrix, asking(picks), forced_, scratch_).kernel) {
            case Kernel::lists: {
                const Graph graph = level.matrix.both_sides(level.transposed);
                for (Index pivot = fewest_of_several(picks) - 1; pivot < level.matrix.rows && !stop_.raised(); ++pivot)
                    if (owns_branch(picks)) take_pivot(graph, pivot, picks - 1);
                break;
            }
            case Kernel::planes: {
                const Index shorts = costs::first_short_row(level.matrix.lists(), wanted_.columns);
                planes_.count_pairs(level.matrix, shorts, stop_);
                count_by_lanes(shorts);
                break;
            }
            case Kernel::lanes: count_by_lanes(level.matrix.rows); break;
            default:
                level.bits.assign(level.matrix, level.matrix.rows);
                count_dense(picks);
        }
    }

    // Pairs the rows before `end`.
    void count_by_lanes(Index end) {
        Level& level = levels_[2];
        const Index longs = std::min(costs::long_rows(level.matrix.lists()), end);
        lanes_.count_pairs(level.matrix, longs, end, histogram_, stop_);
        if (longs < 2) return;
        level.bits.assign(level.matrix, longs);
        count_dense(2);
    }

    void count_dense(Index picks) {
        const BitRows& matrix = levels_[picks].bits;
        const Index fewest = fewest_of_several(picks);
        if (matrix.free >= fewest && owns_level(picks))
            for (Index size = fewest; size <= picks; ++size)
                tallies_[picks - size].add_choices(matrix.columns, matrix.free, size);
        if (picks == 2) return count_dense_pairs(matrix);
        BitRows& below = levels_[picks - 1].bits;
        for (Index pivot = matrix.first_pivot(fewest); pivot < matrix.rows && !stop_.raised(); ++pivot) {
            if (!owns_branch(picks) || !narrower_.narrow(matrix, pivot, asking(picks - 1), below)) continue;
            if (Tally* tally = tally_for_singles(picks - 1)) {
                tally->add(below.columns, below.free);
                for (Index row = 0; row < below.rows; ++row) tally->add(below.lengths[row], 1);
            }
            count_dense(picks - 1);
        }
    }

    void count_dense_pairs(const BitRows& matrix) {
        if (const Word free = matrix.free)
            for (Index row = 0; row < matrix.rows; ++row) tallies_[0].add(matrix.lengths[row], free);
        if (matrix.rows < 2) return;
        if (costs::bit_pairs(matrix.rows, matrix.columns, forced_).kernel == Kernel::lookup)
            lookup_.count_pairs(matrix, histogram_, stop_);
        else if (matrix.words == 1) count_word_pairs(matrix, histogram_, stop_);
        else count_long_pairs(matrix, tallies_[0], stop_);
    }

    // Every stripe walks the same top of the tree, and the branches of one level are dealt out in
    // turn: the first level's if there are plenty, else the second's. Only picks > 2 can be dealt.
    void plan_stripes(Index rows, Index picks) {
        dealing_at_ = picks > 3 && rows < 8 * Word{stripe_.count} ? picks - 1 : picks;
    }
    bool owns_branch(Index picks) { return picks != dealing_at_ || ticket_++ % stripe_.count == stripe_.index; }
    bool owns_level(Index picks) const { return picks < dealing_at_ || stripe_.index == 0; }

    const BlockSize wanted_;
    const Kernel forced_;
    const Stop stop_;
    std::vector<Level> levels_;   // by picks
    std::vector<Tally> tallies_;  // by how many rows fewer than the most a set has
    Histogram histogram_;
    Gatherer gatherer_;
    Narrower narrower_;
    LanesKernel lanes_;
    PlanesKernel planes_;
    LookupKernel lookup_;
    Buffer<Index> scratch_;
    Stripe stripe_;
    Index dealing_at_ = kNoLevel;
    Word ticket_ = 0;
};

}  // namespace sbc::SBC_SIMD
