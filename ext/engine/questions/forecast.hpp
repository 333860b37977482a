// Foresees the cycles that a count will spend on an anchor, without doing it.
//
// It follows a few branches of each level, one drawn from each equal stretch, and scales their
// modelled cost by the branches passed over (Knuth's estimate of a search tree). The draws depend
// on the anchor alone, so every run and machine forecasts the same.
#pragma once

#include "engine/questions/interface.hpp"
#include "engine/search/walk.hpp"

namespace sbc {
namespace portable {

struct Foreseen {
    double times;  // the matrices that this one stands for
    Index paths;   // how many ways down to take from it
};

class Forecaster : public Policy<Foreseen> {
public:
    Forecaster(Wanted whole, Kernel forced, Stop stop) : wanted_(whole.after_pivot()), forced_(forced), stop_(stop) {}

    Forecast anchor(const Graph& graph, Index anchor, Index paths) {
        if (wanted_.rows.most == 1 && costs::starts_from_bits(graph, anchor, wanted_, kUsual, Kernel::cheapest)) {
            const double cycles = price::gather::kCall + costs::gather_bits(graph, anchor, wanted_, kUsual);
            return {cycles, cycles};
        }
        random_ = {anchor};
        forecast_ = {0, 0};
        static_cast<Foreseen&>(walk_.top(anchor, wanted_)) = {1, paths};
        walk_.from_anchor(graph, anchor, wanted_);
        return forecast_;
    }

    Form form_of(const Gatherer& met, Node& node) {
        const bool goes_on = node.wanted.rows.most > 1 && met.found() >= node.wanted.rows.most;
        const double cycles = costs::gather(met.width(), met.steps()) + goes_on * costs::fill(met.found(), met.steps());
        if (!node.above) forecast_.gathering = cycles;
        spend(node, cycles);
        return goes_on ? Form::lists : Form::nothing;
    }

    Choice choose(Node& node) {
        if (!node.is_sparse)
            return costs::next_step(node.bits.outline(), node.wanted, node.is_turn ? costs::kNever : 1, kUsual,
                                    forced_);
        const Choice choice = costs::choose(node.matrix, node.wanted, kUsual, forced_, scratch_);
        if (node.wanted.rows.most == 2) return {Kernel::cheapest, choice.cycles};
        if (is_for_bits(choice.kernel)) spend(node, price::to_bits::kEntry * node.matrix.lists().total());
        return choice;
    }

    void open(Node& node) {
        if (node.choice.kernel != Kernel::turn) return;
        spend(node, costs::turn(node.bits.outline(), kUsual));
        static_cast<Foreseen&>(node.below()) = node;
    }

    template <class Enter>
    void branch(Node& node, Enter enter) {
        const Index first = node.first_pivot(node.wanted.rows.most);
        const Word size = node.rows() - std::min(first, node.rows());
        const Word stretches = std::min<Word>({size, node.paths, node.wanted.rows.most == 3 ? 8u : 4u});
        for (Word stretch = 0; stretch < stretches && !stop_.raised(); ++stretch) {
            const Word from = size * stretch / stretches, width = size * (stretch + 1) / stretches - from;
            const Index pivot = Index(first + from + random_.next() % width);
            Foreseen& below = node.below();
            below = {std::min(node.times * width, costs::kCountless), Index(node.paths / stretches)};
            if (!node.is_sparse) spend(below, price::narrow::kChoice + costs::narrow(pivot, node.columns()));
            enter(pivot);
        }
    }

    void finish(Node& node) { spend(node, node.choice.cycles); }

private:
    static constexpr Speeds kUsual = kAvx2Speeds;

    void spend(const Foreseen& node, double cycles) {
        forecast_.cycles = std::min(forecast_.cycles + node.times * cycles, costs::kCountless);
    }

    const Wanted wanted_;
    const Kernel forced_;
    const Stop stop_;
    Walk<Forecaster, Foreseen> walk_{*this};
    Buffer<Index> scratch_;
    Random random_;
    Forecast forecast_;
};

}  // namespace portable

std::vector<Forecast> forecast(const Graph& graph, BlockSize wanted, Kernel forced, const std::vector<Index>& anchors,
                               Index paths, Stop stop) {
    portable::Forecaster forecaster({{wanted.rows, wanted.rows}, {wanted.columns, wanted.columns}}, forced, stop);
    std::vector<Forecast> forecasts(anchors.size(), {1, 1});
    for (std::size_t at = 0; at < anchors.size() && !stop.raised(); ++at)
        forecasts[at] = forecaster.anchor(graph, anchors[at], paths);
    return forecasts;
}

}  // namespace sbc
