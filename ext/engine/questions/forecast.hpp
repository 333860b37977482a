// Foresees the cycles that the search will spend on an anchor, without doing it.
//
// It follows a few branches of each level, one drawn from each equal stretch, and scales their
// modelled cost by the branches passed over (Knuth's estimate of a search tree). The draws depend
// on the anchor alone, so every run and machine forecasts the same.
#pragma once

#include "engine/matrix/gather.hpp"
#include "engine/matrix/narrow.hpp"
#include "engine/questions/interface.hpp"

namespace sbc {
namespace portable {

class Forecaster {
public:
    Forecaster(Wanted whole, Kernel forced, Stop stop)
        : whole_(whole),
          forced_(forced),
          stop_(stop),
          levels_(whole.rows.most + whole.columns.most),
          turned_(levels_.size()) {}

    Forecast anchor(const Graph& graph, Index anchor, Index paths) {
        random_ = {anchor};
        const Wanted wanted = whole_.after_pivot();
        if (wanted.rows.most > 1 || !costs::starts_from_bits(graph, anchor, wanted, kUsual, Kernel::cheapest))
            return take_pivot(graph, anchor, wanted, paths);
        const double cycles = 100 + costs::gather_bits(graph, anchor, wanted, kUsual);
        return {cycles, cycles};
    }

private:
    static constexpr Speeds kUsual = kAvx2Speeds;

    static Index depth_of(const Wanted& wanted) { return wanted.rows.most + wanted.columns.most - 1; }

    Forecast take_pivot(const Graph& graph, Index pivot, const Wanted& wanted, Index paths) {
        Level& level = levels_[depth_of(wanted)];
        const Index enough = wanted.rows.most > 1 ? wanted.rows.most : ~Index{0};  // the last level fills no matrix
        const bool goes_on = gatherer_.gather(graph, pivot, {enough, wanted.columns.fewest}, level.matrix);
        double gathering = costs::gather(graph.rows.length(pivot), gatherer_.steps());
        if (!goes_on) return {gathering, gathering};
        gathering += costs::fill(level.matrix.rows, gatherer_.steps());
        return {gathering + sparse(level, wanted, paths), gathering};
    }

    double sparse(Level& level, const Wanted& wanted, Index paths) {
        const Choice choice = costs::choose(level.matrix, wanted, kUsual, forced_, scratch_);
        if (wanted.rows.most == 2) return choice.cycles;
        if (choice.kernel != Kernel::lists) {
            level.bits.assign(level.matrix, level.matrix.rows);
            return 3.0 * level.matrix.lists().total() + dense(level.bits, wanted, true, paths);
        }
        const Graph graph = level.matrix.both_sides(level.transposed);
        return sample(wanted.rows.most - 1, level.matrix.rows, wanted.rows.most, paths,
                      [&](Index pivot, Index paths_below) {
                          return take_pivot(graph, pivot, wanted.after_pivot(), paths_below).cycles;
                      });
    }

    double dense(BitRows& matrix, const Wanted& wanted, bool may_turn, Index paths) {
        const Choice step = costs::next_step(matrix.outline(), wanted, may_turn, kUsual, forced_);
        if (step.kernel == Kernel::turn) {
            BitRows& turned = turned_[depth_of(wanted)];
            const bool goes_on = narrower_.turn(matrix, wanted.turned().smallest(), turned);
            return costs::turn(matrix.outline(), kUsual) + (goes_on ? dense(turned, wanted.turned(), false, paths) : 0);
        }
        if (step.kernel != Kernel::pivots) return step.cycles;
        narrower_.sort(matrix);
        const Wanted rest = wanted.after_pivot();
        BitRows& below = levels_[depth_of(rest)].bits;
        return sample(matrix.first_pivot(wanted.rows.most), matrix.rows, wanted.rows.most, paths,
                      [&](Index pivot, Index paths_below) {
                          const bool goes_on = narrower_.narrow(matrix, pivot, rest.smallest(), below);
                          const double narrowing =
                              150 + matrix.words * (0.7 * pivot + (goes_on ? 2.0 * below.rows : 0));
                          return narrowing + (goes_on ? dense(below, rest, true, paths_below) : 0);
                      });
    }

    template <class Branch>
    double sample(Index first, Index end, Index picks, Index paths, Branch cost_of) {
        if (first >= end) return 0;
        const Word size = end - first;
        const Word stretches = std::min<Word>({size, paths, picks == 3 ? 8u : 4u});
        double cycles = 0;
        for (Word stretch = 0; stretch < stretches && !stop_.raised(); ++stretch) {
            const Word from = size * stretch / stretches, width = size * (stretch + 1) / stretches - from;
            cycles += width * cost_of(Index(first + from + random_.next() % width), Index(paths / stretches));
        }
        return std::min(cycles, 1e100);
    }

    const Wanted whole_;
    const Kernel forced_;
    const Stop stop_;
    std::vector<Level> levels_;  // these two by depth
    std::vector<BitRows> turned_;
    Gatherer gatherer_;
    Narrower narrower_;
    Buffer<Index> scratch_;
    Random random_;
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
