// An unbiased estimate of an anchor's count, from a walk that skips most branches.
//
// Each level shares its budget of paths among its pivots, by a guess of what each holds. A pivot
// whose share is a whole path or more is always followed, so the heaviest parts are not left to
// chance. One with a share m < 1 is followed with probability m, and counts 1/m times. Every pivot
// that may hold a block has m > 0, so the guess affects the variance and never the mean.
//
// One walk serves several q, since a set that shares n columns makes C(n, q) blocks for each. Half of
// each budget is then shared out for the lowest q, and half for the highest.
//
// Heavy sets, which share very many columns, are summed apart. The caller counts those exactly, with
// a budget of paths that has no end, so the budget here goes to the light ones.
#pragma once

#include "engine/questions/interface.hpp"
#include "engine/search/guesses.hpp"
#include "engine/search/walk.hpp"

namespace sbc::SBC_SIMD {

struct Budget {
    double paths, times;         // `times` is the matrices that this one stands for
    std::vector<double> shares;  // by pivot, and negative where it holds nothing
};

class Sample final : public Sampler, public Policy<Budget> {
public:
    Sample(BlockSize wanted, Weighing weighing, Stop stop)
        : wanted_{{wanted.rows - 1, wanted.rows - 1}, {wanted.columns, wanted.columns}},
          heavy_from_(weighing.heavy_from),
          stop_(stop) {
        for (const Index q : weighing.qs) guesses_.emplace_back(q, heavy_from_);
    }

    Sampled sample_anchor(const Graph& graph, Index anchor, Effort effort, Word seed, Estimates estimates) override {
        random_ = {Random{seed + anchor}.next()};
        sampled_ = {0, 0 < effort.paths && effort.paths < 1};
        effort_ = effort;
        estimates_ = estimates;
        if (graph.rows.length(anchor) < wanted_.columns.fewest) return {};
        if (!draws_anchor(0)) return sampled_;
        for (Guess& guess : guesses_) guess.cover(graph.rows.length(anchor));
        walk_.from_anchor(graph, anchor, wanted_);
        return sampled_;
    }

    Form form_of(const Gatherer& met, Node&) {
        sampled_.cycles += costs::gather(met.width(), 2.0 * met.steps());
        return Form::lists;
    }

    bool needs_bits(const Node& node) const { return node.wanted.rows.most > 1; }

    Choice choose(Node& node) {
        if (node.wanted.rows.most == 1) return {Kernel::cheapest, 0};
        return {node.is_sparse && !costs::suits_bits(node.matrix, scratch_) ? Kernel::lists : Kernel::pivots, 0};
    }

    void open(Node& node) {
        using namespace price::sample;
        const Index picks = node.wanted.rows.most, guides = std::min<Index>(2, Index(guesses_.size()));
        sampled_.cycles += kCall + guides * node.rows() * (kRow + kRowPick * picks);
        lengths_.resize(node.rows());
        for (Index row = 0; row < node.rows(); ++row) lengths_[row] = node.length(row);
        const Outline outline{lengths_, node.columns(), node.free(), picks};
        for (Index at = 0; !node.above && at < guesses_.size(); ++at)
            estimates_.bounds[at] = guesses_[at].bound(outline, binomials_);
        node.shares.assign(picks > 1 ? node.rows() : 0, -1);
        if (picks == 1) return;
        guesses_.front().add_shares(outline, binomials_, 1.0 / guides, node.shares);
        if (guides > 1) guesses_.back().add_shares(outline, binomials_, 1.0 / guides, node.shares);
    }

    template <class Enter>
    void branch(Node& node, Enter enter) {
        if (node.above) return follow(node, enter);
        node.paths = std::max(effort_.paths, 1.0);
        node.times = 1 / std::min(effort_.paths, 1.0);
        do {
            follow(node, enter);
        } while (draws_anchor(replicate_ + 1));
    }

    void finish(Node& node) {
        branch(node, [](Index) {});
    }

private:
    // Goes on to the next estimate that visits the anchor, if there is one.
    bool draws_anchor(Index first) {
        for (replicate_ = first; replicate_ < estimates_.count; ++replicate_)
            if (random_.uniform() < effort_.paths) return true;
        return false;
    }

    // Pivots under one path are drawn at even steps from a random start. They are sorted by length,
    // so the draws spread over short and long ones alike.
    template <class Enter>
    void follow(Node& node, Enter enter) {
        const Index picks = node.wanted.rows.most;
        if (node.free() >= picks) add_sets(node.columns(), node.times * binomials_(node.free(), picks));
        for (Index row = 0; picks == 1 && row < node.rows(); ++row) add_sets(node.length(row), node.times);
        double due = random_.uniform();
        for (Index pivot = 0; pivot < node.shares.size(); ++pivot) {
            if (node.shares[pivot] < 0) continue;
            const double share = std::isinf(node.paths) ? node.paths : node.paths * node.shares[pivot];
            if (share < 1) {
                sampled_.skipped = true;
                due += share;
                if (due < 1) continue;
                due -= 1;
            }
            if (stop_.raised() || sampled_.cycles > effort_.most_cycles) break;
            if (!node.is_sparse) sampled_.cycles += costs::narrow(pivot, node.columns());
            node.below().paths = std::max(share, 1.0);
            node.below().times = node.times / std::min(share, 1.0);
            enter(pivot);
        }
    }

    void add_sets(Index shared, double sets) {
        Found* const found = estimates_.found + replicate_ * guesses_.size();
        const double share = sets / estimates_.count;
        for (std::size_t at = 0; at < guesses_.size(); ++at) {
            const double blocks = guesses_[at].blocks(shared);
            if (shared < heavy_from_) {
                found[at].light += sets * blocks;
                estimates_.means[at] += share * blocks;
            } else if (blocks > 0) {
                found[at].heavy += sets * blocks;
                found[at].heavy_sets += sets;
            }
        }
    }

    const Wanted wanted_;
    const Index heavy_from_;
    const Stop stop_;
    Walk<Sample, Budget> walk_{*this};
    std::vector<Guess> guesses_;  // by q
    RoughBinomials binomials_;
    std::vector<Index> lengths_;
    Buffer<Index> scratch_;
    Random random_;
    Effort effort_;
    Estimates estimates_;
    Index replicate_ = 0;
    Sampled sampled_;
};

}  // namespace sbc::SBC_SIMD
