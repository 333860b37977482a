// Counts the all-ones blocks in the matrix of each anchor.
//
// The last rows of a block are not taken one by one: a kernel goes through all their sets at once. A matrix of
// bits is often shared between the two. Its short rows come last, and are taken as pivots, since they prune
// the most. Once that stops paying, a kernel finishes the long rows that are left.
#pragma once

#include "engine/kernels/butterflies.hpp"
#include "engine/kernels/planes.hpp"
#include "engine/kernels/slices.hpp"
#include "engine/kernels/subsets.hpp"
#include "engine/matrix/bit_graph.hpp"
#include "engine/questions/interface.hpp"
#include "engine/search/walk.hpp"

namespace sbc::SBC_SIMD {

struct Counted {
    double foreseen = 0;  // the cycles for a matrix of bits, by the cost model
};

class Count final : public Engine, public Policy<Counted> {
public:
    Count(Wanted whole, Kernel forced, Stop stop) : whole_(whole), forced_(forced), stop_(stop) {}

    void count_anchors(const Graph& graph, const Index* anchors, std::size_t count) override {
        const Wanted wanted = whole_.after_pivot();
        dealt_levels_ = 0;
        paired_.clear();
        for (std::size_t at = 0; at < count && !stop_.raised(); ++at) {
            if (at + 2 < count) {  // a piece's anchors lie far apart in memory
                __builtin_prefetch(graph.rows.starts + anchors[at + 2]);
                __builtin_prefetch(graph.rows.begin(anchors[at + 1]));
            }
            const Index anchor = anchors[at];
            if (graph.rows.length(anchor) < wanted.columns.fewest || anchor < wanted.rows.fewest) continue;
            if (!costs::starts_from_bits(graph, anchor, wanted, kSpeeds, forced_)) {
                walk_.from_anchor(graph, anchor, wanted);
            } else if (wanted.rows.most == 1) {
                paired_.push_back(anchor);
            } else {
                Node& top = walk_.top(anchor, wanted);
                bit_gatherer_.gather(graph, anchor, wanted.columns.fewest, top.bits);
                walk_.search(top);
            }
        }
        pair_from_bits(graph, wanted);
    }

    void count_stripe(const Graph& graph, Index anchor, Stripe stripe) override {
        stripe_ = stripe;
        dealt_levels_ = stripe.thirds.out_of == 1 ? 1 : 2;
        walk_.from_anchor(graph, anchor, whole_.after_pivot());
    }

    std::vector<Tallied> take() override { return tallies_.take(); }

    bool settles(const Graph& graph, Node& node) {
        const Wanted& wanted = node.wanted;
        if (wanted.rows.most > 1 || wanted.columns.only() != 2 || is_dealt(node)) return false;
        tallies_.of(wanted, 1, 2).tally.add(2, butterflies_.count(graph, node.pivot));
        return true;
    }

    Form form_of(const Gatherer& met, Node& node) {
        const Wanted& wanted = node.wanted;
        if (met.found() < wanted.rows.fewest) return Form::nothing;
        if (is_dealt(node)) return Form::ranked_lists;
        if (wanted.rows.most == 1 || met.found() == 1) {
            Tally& tally = tallies_.of(wanted, 1, met.width()).tally;
            for (Index half = 0; half < met.found(); ++half) tally.add(met.length(half), 1);
            return Form::nothing;
        }
        if (wanted.rows.most > 2) return Form::lists;
        const Shape shape{met.found(), 0, met.width(), double(met.entries())};
        return costs::skips_lists(shape, wanted, kSpeeds, forced_) ? Form::bits : Form::lists;
    }

    bool sets_aside(const Node& node) const { return !is_dealt(node); }

    Choice choose(Node& node) {
        if (is_dealt(node)) {
            const bool is_last = node.depth + 1 == dealt_levels_ && forced_ != Kernel::lists;
            const bool is_dense = !node.is_sparse || (is_last && costs::suits_bits(node.matrix, scratch_));
            return {is_dense ? Kernel::pivots : Kernel::lists, 0};
        }
        if (node.is_sparse) return costs::choose(node.matrix, node.wanted, kSpeeds, forced_, scratch_);
        const double turned_price = node.is_turn ? costs::kNever : 1;
        Choice choice = costs::next_step(node.bits.outline(), node.wanted, turned_price, kSpeeds, forced_);
        node.foreseen = choice.cycles;
        const bool may_share = node.wanted.rows.most > 2 && choice.kernel != Kernel::turn && choice.kernel != forced_;
        if (may_share && choice.cycles > price::pivots::kWorthTrying) choice.kernel = Kernel::pivots;
        return choice;
    }

    // Tallies the sets that need no search: those of free rows alone, and those of one row.
    void open(Node& node) {
        const Wanted& wanted = node.wanted;
        const Index columns = node.columns();
        if (node.choice.kernel == Kernel::turn || is_dealt(node)) return;
        if (node.free() >= wanted.rows.fewest)
            tallies_.add_with_free_rows(wanted, 0, node.free(), columns, &columns, 1);
        if (node.is_sparse && wanted.rows.fewest == 1)
            for (Index row = 0; row < node.rows(); ++row) tally_alone(node, row);
    }

    template <class Enter>
    void branch(Node& node, Enter enter) {
        if (is_dealt(node)) return deal(node, enter);
        if (!node.is_sparse) return share_with_kernel(node, enter);
        for (Index pivot = first_pivot(node); pivot < node.rows() && !stop_.raised(); ++pivot) enter(pivot);
    }

    void finish(Node& node) {
        const Wanted& wanted = node.wanted;
        const Kernel kernel = node.choice.kernel;
        if (node.is_sparse) {
            const Lists rows = node.matrix.lists();
            const Index fewest = wanted.columns.fewest;
            const Index shorts = kernel == Kernel::planes ? costs::first_short_row(rows, fewest) : rows.count;
            Slot& slot = tallies_.of(wanted, 2, node.columns());
            if (shorts < rows.count) planes_.count_pairs(node.matrix, shorts, fewest, slot.tally, stop_);
            return slices_.count_pairs({rows.starts, rows.entries, shorts}, node.columns(), slot);
        }
        const BitRows& bits = node.bits;
        tallies_.add_with_free_rows(wanted, 1, bits.free, bits.columns, bits.lengths.data(), bits.rows);
        if (bits.rows < 2 || wanted.rows.most < 2 || bits.rows + bits.free < wanted.rows.fewest) return;
        if (kernel == Kernel::slices)
            slices_.count(bits, wanted, costs::pays_to_chain(bits.outline(), wanted.rows.most));
        else if (kernel == Kernel::byte_subsets)
            narrow_sets_.count(bits, wanted);
        else
            wide_sets_.count(bits, wanted);
    }

private:
    static constexpr Index kCachedWords = 1536;  // of the graph's bits, in the first cache

    static Index first_pivot(const Node& node) { return node.first_pivot(std::max<Index>(node.wanted.rows.fewest, 2)); }

    void tally_alone(const Node& node, Index row) {
        if (node.wanted.rows.fewest == 1) tallies_.of(node.wanted, 1, node.columns()).tally.add(node.length(row), 1);
    }

    // `lead` is what the last pivots have saved, against leaving their rows to the kernel.
    template <class Enter>
    void share_with_kernel(Node& node, Enter enter) {
        using namespace price::pivots;
        Shape rest = node.bits.outline();
        node.choice = costs::finish(rest, node.wanted, kSpeeds, forced_);
        for (double lead = 0; node.choice.cycles > kLeastRest && lead >= 0 && !stop_.raised();) {
            const Index pivot = --rest.rows;
            rest.ones -= node.length(pivot);
            tally_alone(node, pivot);
            double spent = price::narrow::kChoice + costs::narrow(pivot, rest.columns);
            const Choice whole = std::exchange(node.choice, costs::finish(rest, node.wanted, kSpeeds, forced_));
            if (pivot >= first_pivot(node) && enter(pivot)) spent += kDoubt * node.below().foreseen;
            if (whole.cycles < costs::kNever) lead = kMemory * lead + whole.cycles - node.choice.cycles - spent;
        }
        node.bits.rows = rest.rows;
        if (!stop_.raised()) finish(node);
    }

    // The first levels of a stripe take only its own rows, as interface.hpp defines them.
    bool is_dealt(const Node& node) const { return node.depth < dealt_levels_; }

    template <class Enter>
    void deal(Node& node, Enter enter) {
        for (Index row = 0; row < node.rows() && !stop_.raised(); ++row) {
            const Index source = node.matrix.row_source(row);
            const bool is_ours = node.above ? stripe_.thirds.holds(node.above->matrix.row_source(source))
                                            : stripe_.seconds.holds(source);
            if (!is_ours) continue;
            if (node.above || stripe_.thirds.holds(0)) tally_alone(node, row);
            if (node.wanted.rows.most > 1) enter(row);
        }
    }

    // A few rows stay in the first cache while all the anchors pass by.
    void pair_from_bits(const Graph& graph, const Wanted& wanted) {
        if (paired_.empty()) return;
        const Index last = *std::max_element(paired_.begin(), paired_.end());
        const Index step = std::max<Index>(4, kCachedWords / words_per_bit_row(graph));
        for (Index first = 0; first < last && !stop_.raised(); first += step)
            for (const Index anchor : paired_) {
                if (anchor <= first) continue;
                const Index end = std::min(anchor, first + step);
                const Index* const lengths = bit_gatherer_.measure(graph, anchor, first, end);
                tallies_.add_with_free_rows(wanted, 1, 0, graph.rows.length(anchor), lengths, 2 * (end - first));
            }
    }

    const Wanted whole_;
    const Kernel forced_;
    const Stop stop_;
    Walk<Count, Counted> walk_{*this};
    Stripe stripe_;
    Index dealt_levels_ = 0;
    Tallies tallies_{whole_};
    BitGatherer bit_gatherer_;
    ButterfliesKernel butterflies_;
    PlanesKernel planes_;
    SlicesKernel slices_{tallies_, stop_};
    SubsetsKernel<Byte> narrow_sets_{tallies_, stop_};
    SubsetsKernel<Word> wide_sets_{tallies_, stop_};
    Buffer<Index> scratch_;
    std::vector<Index> paired_;  // anchors that need only one more row, and get it from the graph's bits
};

}  // namespace sbc::SBC_SIMD
