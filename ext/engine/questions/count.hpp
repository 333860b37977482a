// Counts the all-ones blocks in the matrix of one anchor.
//
// While a matrix is sparse, each level of the search takes one row, the *pivot*, and gathers the rows
// before it, cut down to the pivot's columns. A set of rows is thus reached only once: from its last
// row to its first. The last two rows are not taken one by one; a kernel handles all pairs at once.
// A matrix that is dense enough goes to dense_search.hpp.
#pragma once

#include "engine/kernels/lanes.hpp"
#include "engine/kernels/planes.hpp"
#include "engine/matrix/bit_graph.hpp"
#include "engine/matrix/gather.hpp"
#include "engine/questions/interface.hpp"
#include "engine/search/dense_search.hpp"

namespace sbc::SBC_SIMD {

class Search final : public Engine {
public:
    Search(Wanted whole, Kernel forced, Stop stop)
        : whole_(whole),
          forced_(forced),
          stop_(stop),
          levels_(whole.rows.most),
          tallies_(whole),
          dense_(whole, tallies_, forced, stop) {}

    void count_anchors(const Graph& graph, const Index* anchors, std::size_t count) override {
        const Wanted wanted = whole_.after_pivot();
        paired_.clear();
        for (std::size_t at = 0; at < count && !stop_.raised(); ++at) {
            if (at + 2 < count) {  // a piece's anchors lie far apart in memory
                __builtin_prefetch(graph.rows.starts + anchors[at + 2]);
                __builtin_prefetch(graph.rows.begin(anchors[at + 1]));
            }
            const Index anchor = anchors[at];
            if (graph.rows.length(anchor) < wanted.columns.fewest || anchor < wanted.rows.fewest) continue;
            if (!costs::starts_from_bits(graph, anchor, wanted, kSpeeds, forced_))
                take_pivot(graph, anchor, wanted);
            else if (wanted.rows.most == 1)
                paired_.push_back(anchor);
            else
                take_from_bits(graph, anchor, wanted);
        }
        pair_from_bits(graph, wanted);
    }

    void count_stripe(const Graph& graph, Index anchor, Stripe stripe) override {
        deal_seconds(graph, anchor, whole_.after_pivot(), stripe);
    }

    std::vector<Tallied> take() override { return tallies_.take(); }

private:
    void take_from_bits(const Graph& graph, Index anchor, const Wanted& wanted) {
        BitRows& bits = levels_[wanted.rows.most].bits;
        bit_gatherer_.gather(graph, anchor, wanted.columns.fewest, bits);
        dense_.count(bits, wanted);
    }

    // A few rows stay in the first cache while all the anchors pass by.
    void pair_from_bits(const Graph& graph, const Wanted& wanted) {
        if (paired_.empty()) return;
        const Index last = *std::max_element(paired_.begin(), paired_.end());
        const Index step = std::max<Index>(4, 1536 / words_per_bit_row(graph));
        for (Index first = 0; first < last && !stop_.raised(); first += step)
            for (const Index anchor : paired_) {
                if (anchor <= first) continue;
                const Index end = std::min(anchor, first + step);
                const Index* const lengths = bit_gatherer_.measure(graph, anchor, first, end);
                tallies_.add_with_free_rows(wanted, 1, 0, graph.rows.length(anchor), lengths, 2 * (end - first));
            }
    }

    // `wanted` is what is left to pick after the pivot.
    void take_pivot(const Graph& graph, Index pivot, const Wanted& wanted) {
        const Index found = gatherer_.meet(graph, pivot, wanted.columns.fewest), width = graph.rows.length(pivot);
        if (found < wanted.rows.fewest) return gatherer_.finish();
        Level& level = levels_[wanted.rows.most];
        if (wanted.rows.most == 1 || found == 1) {
            Tally& tally = tallies_.of(wanted, 1, width).tally;
            for (Index half = 0; half < found; ++half) tally.add(gatherer_.length(half), 1);
            gatherer_.finish();
        } else if (wanted.rows.most == 2 &&
                   costs::skips_lists({found, 0, width, double(gatherer_.entries())}, wanted, kSpeeds, forced_)) {
            gatherer_.fill(level.bits);
            gatherer_.finish();
            dense_.count(level.bits, wanted);
        } else {
            gatherer_.fill(level.matrix);
            gatherer_.finish();
            count_sparse(level, wanted);
        }
    }

    void count_sparse(Level& level, const Wanted& wanted) {
        const Matrix& matrix = level.matrix;
        const Kernel kernel = costs::choose(matrix, wanted, kSpeeds, forced_, scratch_).kernel;
        if (kernel != Kernel::lists && kernel != Kernel::planes && kernel != Kernel::lanes) {
            level.bits.assign(matrix, matrix.rows);
            return dense_.count(level.bits, wanted);
        }
        if (wanted.rows.fewest == 1)
            for (Index row = 0; row < matrix.rows; ++row) tally_alone(matrix, row, wanted);
        if (kernel != Kernel::lists) return count_sparse_pairs(level, kernel, wanted);
        const Graph graph = matrix.both_sides(level.transposed);
        const Wanted rest = wanted.after_pivot();
        for (Index pivot = rest.rows.fewest; pivot < matrix.rows && !stop_.raised(); ++pivot)
            take_pivot(graph, pivot, rest);
    }

    // Planes take the shortest rows if asked, lanes the next, and bits those too long for a lane.
    void count_sparse_pairs(Level& level, Kernel kernel, Wanted wanted) {
        const Matrix& matrix = level.matrix;
        const Index fewest = wanted.columns.fewest;
        Slot& slot = tallies_.of(wanted, 2, matrix.columns);
        const Index shorts = kernel == Kernel::planes ? costs::first_short_row(matrix.lists(), fewest) : matrix.rows;
        const Index longs = std::min(costs::long_rows(matrix.lists()), shorts);
        if (shorts < matrix.rows) planes_.count_pairs(matrix, shorts, fewest, slot.tally, stop_);
        lanes_.count_pairs(matrix, longs, shorts, slot.histogram(), stop_);
        if (longs < 2) return;
        level.bits.assign(matrix, longs, false);
        wanted.rows.fewest = 2;
        dense_.count_by_kernel(Kernel::word_subsets, level.bits, wanted);
    }

    void tally_alone(const Matrix& matrix, Index row, const Wanted& wanted) {
        tallies_.of(wanted, 1, matrix.columns).tally.add(matrix.lists().length(row), 1);
    }

    // These two count one stripe, as interface.hpp defines it.
    void deal_seconds(const Graph& graph, Index anchor, const Wanted& wanted, const Stripe& stripe) {
        if (!gather_in_order(graph, anchor, wanted)) return;
        Level& level = levels_[wanted.rows.most];
        const Matrix& matrix = level.matrix;
        const auto is_ours = [&](Index row) { return stripe.seconds.holds(matrix.row_source(row)); };
        if (stripe.thirds.out_of == 1) return count_ending_in(level, wanted, is_ours);
        const Graph below = matrix.both_sides(level.transposed);
        for (Index row = 0; row < matrix.rows && !stop_.raised(); ++row) {
            if (!is_ours(row)) continue;
            if (wanted.rows.fewest == 1 && stripe.thirds.holds(0)) tally_alone(matrix, row, wanted);
            if (wanted.rows.most > 1) deal_thirds(matrix, below, row, wanted.after_pivot(), stripe.thirds);
        }
    }

    void deal_thirds(const Matrix& top, const Graph& graph, Index second, const Wanted& wanted, Share thirds) {
        if (!gather_in_order(graph, second, wanted)) return;
        Level& level = levels_[wanted.rows.most];
        count_ending_in(level, wanted,
                        [&](Index row) { return thirds.holds(top.row_source(level.matrix.row_source(row))); });
    }

    // Longest first, and equally long rows in their order above. Returns whether there are rows enough.
    bool gather_in_order(const Graph& graph, Index pivot, const Wanted& wanted) {
        const bool is_enough = gatherer_.meet(graph, pivot, wanted.columns.fewest) >= wanted.rows.fewest;
        if (is_enough) {
            gatherer_.sort_by_rank();
            gatherer_.fill(levels_[wanted.rows.most].matrix);
        }
        gatherer_.finish();
        return is_enough;
    }

    // Counts the sets whose last row is one of the chosen.
    template <class IsChosen>
    void count_ending_in(Level& level, const Wanted& wanted, IsChosen is_chosen) {
        const Matrix& matrix = level.matrix;
        const bool is_dense = forced_ != Kernel::lists && costs::suits_bits(matrix, scratch_);
        const Graph below = is_dense ? Graph{} : matrix.both_sides(level.transposed);
        if (is_dense) level.bits.assign(matrix, matrix.rows, false);
        for (Index row = 0; row < matrix.rows && !stop_.raised(); ++row) {
            if (!is_chosen(row)) continue;
            if (wanted.rows.fewest == 1) tally_alone(matrix, row, wanted);
            if (wanted.rows.most == 1) continue;
            if (is_dense)
                dense_.count_after(level.bits, row, wanted);
            else
                take_pivot(below, row, wanted.after_pivot());
        }
    }

    const Wanted whole_;
    const Kernel forced_;
    const Stop stop_;
    std::vector<Level> levels_;  // by the rows that are left to pick
    Tallies tallies_;
    DenseSearch dense_;
    Gatherer gatherer_;
    BitGatherer bit_gatherer_;
    LanesKernel lanes_;
    PlanesKernel planes_;
    Buffer<Index> scratch_;
    std::vector<Index> paired_;  // anchors that need only one more row, and get it from the graph's bits
};

}  // namespace sbc::SBC_SIMD
