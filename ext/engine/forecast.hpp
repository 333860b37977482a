// Foresees the cycles that the search will spend on an anchor, without doing it.
//
// It follows a few branches of each level, one drawn from each equal stretch, and scales their
// modelled cost by the branches passed over (Knuth's estimate of a search tree). The draws depend
// on the anchor alone, so every run and machine forecasts the same.
#pragma once

#include "engine/bit_rows.hpp"
#include "engine/gather.hpp"

namespace sbc {
namespace portable {

class Forecaster {
public:
    Forecaster(BlockSize wanted, Stop stop) : wanted_(wanted), stop_(stop), levels_(wanted.rows) {}

    Forecast anchor(const Graph& graph, Index anchor, Index paths) {
        random_ = {anchor};
        return take_pivot(graph, anchor, wanted_.rows - 1, paths);
    }

private:
    Forecast take_pivot(const Graph& graph, Index pivot, Index picks, Index paths) {
        Matrix& matrix = levels_[picks].matrix;
        const Index enough = picks > 1 ? picks : ~Index{0};  // the last level fills no matrix
        const bool goes_on = gatherer_.gather(graph, pivot, {enough, wanted_.columns}, matrix);
        double gathering = costs::gather(graph.rows.length(pivot), gatherer_.steps());
        if (!goes_on) return {gathering, gathering};
        gathering += costs::fill(matrix.rows, gatherer_.steps());
        return {gathering + sparse(picks, paths), gathering};
    }

    double sparse(Index picks, Index paths) {
        Level& level = levels_[picks];
        const Choice choice = costs::choose(level.matrix, {picks, wanted_.columns}, Kernel::cheapest, scratch_);
        if (picks == 2) return choice.cycles;
        if (choice.kernel != Kernel::lists) {
            level.bits.assign(level.matrix, level.matrix.rows);
            return 3.0 * level.matrix.lists().total() + dense(picks, paths);
        }
        const Graph graph = level.matrix.both_sides(level.transposed);
        return sample(picks - 1, level.matrix.rows, picks, paths, [&](Index pivot, Index paths_below) {
            return take_pivot(graph, pivot, picks - 1, paths_below).cycles;
        });
    }

    double dense(Index picks, Index paths) {
        const BitRows& matrix = levels_[picks].bits;
        if (picks == 2) return costs::bit_pairs(matrix.rows, matrix.columns, Kernel::cheapest).cycles;
        return sample(matrix.first_pivot(picks), matrix.rows, picks, paths, [&](Index pivot, Index paths_below) {
            const bool goes_on =
                narrower_.narrow(matrix, pivot, {picks - 1, wanted_.columns}, levels_[picks - 1].bits);
            return costs::narrow(pivot, matrix.columns) + (goes_on ? dense(picks - 1, paths_below) : 0);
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

    const BlockSize wanted_;
    const Stop stop_;
    std::vector<Level> levels_;  // by picks
    Gatherer gatherer_;
    Narrower narrower_;
    Buffer<Index> scratch_;
    Random random_;
};

}  // namespace portable

std::vector<Forecast> forecast(const Graph& graph, BlockSize wanted, const std::vector<Index>& anchors,
                               Index paths, Stop stop) {
    portable::Forecaster forecaster(wanted, stop);
    std::vector<Forecast> forecasts(anchors.size(), {1, 1});
    for (std::size_t at = 0; at < anchors.size() && !stop.raised(); ++at)
        forecasts[at] = forecaster.anchor(graph, anchors[at], paths);
    return forecasts;
}

}  // namespace sbc
