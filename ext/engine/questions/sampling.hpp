// An unbiased estimate of an anchor's count: the search of count.hpp, with most branches skipped.
//
// Each level shares its budget of paths among its pivots, by a guess of what each holds. A pivot
// whose share is a whole path or more is always followed, so the heaviest parts are not left to
// chance. One with a share m < 1 is followed with probability m, and counts 1/m times. Every pivot
// that may hold a block has m > 0, so the guess affects the variance and never the mean.
//
// Heavy sets, which share very many columns, are summed apart. The caller counts those exactly, with
// a budget of paths that has no end, so the budget here goes to the light ones.
#pragma once

#include "engine/matrix/gather.hpp"
#include "engine/matrix/narrow.hpp"
#include "engine/questions/interface.hpp"

namespace sbc::SBC_SIMD {

class SampledSearch final : public Sampler {
public:
    SampledSearch(BlockSize wanted, Weighing weighing, Stop stop)
        : wanted_(wanted), weighing_(weighing), stop_(stop), levels_(wanted.rows), guesses_(wanted.rows) {}

    Sampled sample_anchor(const Graph& graph, Index anchor, Effort effort, Word seed, Found* estimates,
                          Index count) override {
        random_ = {Random{seed + anchor}.next()};
        sampled_ = {};
        most_cycles_ = effort.most_cycles;
        sampled_.skipped = 0 < effort.paths && effort.paths < 1;
        const Index picks = wanted_.rows - 1;
        bool opened = false;
        std::fill_n(estimates, count, Found{});
        if (graph.rows.length(anchor) < wanted_.columns) return {};
        for (Index at = 0; at < count; ++at) {
            if (random_.uniform() >= effort.paths) continue;
            if (!std::exchange(opened, true)) {
                extend_tables(graph.rows.length(anchor));
                if (!open_sparse(graph, anchor, picks)) break;
                sampled_.bound = guesses_[picks].bound;
            }
            estimates[at].add(follow(picks, std::max(effort.paths, 1.0)), 1 / std::min(effort.paths, 1.0));
        }
        return sampled_;
    }

private:
    // A level, ready to be sampled.
    struct Guess {
        bool dense = false;
        Graph graph;
        Found certain;     // the blocks that are counted outright
        double bound = 0;  // on the blocks of its light sets
        Index pivots = 0;
        Buffer<double> shares, bounds;  // by pivot
    };

    // Real rows overlap more than independent ones would, which a power under 1 allows for.
    static constexpr double kIndependence = 0.5;
    // A guess that rose as steeply as C(length, q) for a large q would give all paths to one pivot.
    static constexpr double kSteepest = 8;
    // This part of each budget follows the upper bound, in case the guess is far too low.
    static constexpr double kCaution = 0.1;

    bool open_sparse(const Graph& graph, Index pivot, Index picks) {
        Level& level = levels_[picks];
        Guess& guess = guesses_[picks];
        const bool found = gatherer_.gather(graph, pivot, {picks, wanted_.columns}, level.matrix);
        sampled_.cycles += costs::gather(graph.rows.length(pivot), 2.0 * gatherer_.steps());
        if (!found) return false;
        const Matrix& matrix = level.matrix;
        guess.dense = picks > 1 && costs::suits_bits(matrix, scratch_);
        if (guess.dense) {
            level.bits.assign(matrix, matrix.rows);
            open_dense(picks);
            return true;
        }
        if (picks > 1) guess.graph = matrix.both_sides(level.transposed);
        Index* const lengths = scratch_.reserve(matrix.rows);
        for (Index row = 0; row < matrix.rows; ++row) lengths[row] = matrix.lists().length(row);
        weigh(lengths, matrix.rows, matrix.columns, 0, picks);
        return true;
    }

    void open_dense(Index picks) {
        const BitRows& bits = levels_[picks].bits;
        guesses_[picks].dense = true;
        weigh(bits.lengths.data(), bits.rows, bits.columns, bits.free, picks);
    }

    // A pivot holds at most C(its length, q) * C(rows before it, picks - 1) blocks. The guess
    // replaces the second factor by the sets of earlier rows expected to cover q of its columns.
    void weigh(const Index* lengths, Index rows, Index columns, Index free, Index picks) {
        Guess& guess = guesses_[picks];
        guess.certain = {};
        guess.certain.add(one_set_[columns], binomial(free, picks));
        guess.pivots = 0;
        sampled_.cycles += 100 + rows * (10.0 + 2 * picks);
        if (picks == 1)
            for (Index row = 0; row < rows; ++row) guess.certain.add(one_set_[lengths[row]], 1);
        guess.bound = guess.certain.light;
        if (picks == 1) return;
        double* const expected = expected_.reserve(picks);  // [k] sets of k rows, each by its chance
        for (Index size = 0; size < picks; ++size) expected[size] = binomial(free, size);
        double* const shares = guess.shares.reserve(rows);
        double* const bounds = guess.bounds.reserve(rows);
        const double* const sets = binomials(free + rows, picks - 1) + free;
        const double per_cover = 1 / covers_[columns];
        double all_shares = 0, all_bounds = 0;
        for (Index row = 0; row < rows; ++row) {
            all_shares += shares[row] = guessed_[lengths[row]] * expected[picks - 1];
            all_bounds += bounds[row] = most_light_[lengths[row]] * sets[row];
            const double chance = covers_[lengths[row]] * per_cover;
            for (Index size = picks - 1; size > 0; --size) expected[size] += chance * expected[size - 1];
        }
        if (all_bounds == 0) return;
        const double by_guess = all_shares > 1e-300 ? (1 - kCaution) / all_shares : 0;
        const double by_bound = (by_guess > 0 ? kCaution : 1) / all_bounds;
        for (Index row = 0; row < rows; ++row) shares[row] = by_guess * shares[row] + by_bound * bounds[row];
        guess.bound += all_bounds;
        guess.pivots = rows;
    }

    // Pivots under one path are drawn at even steps from a random start. They are sorted by length,
    // so the draws spread over short and long ones alike.
    Found follow(Index picks, double paths) {
        const Guess& guess = guesses_[picks];
        Found estimate = guess.certain;
        double due = random_.uniform();
        for (Index pivot = 0; pivot < guess.pivots; ++pivot) {
            if (guess.bounds[pivot] == 0) continue;
            const double share = std::isinf(paths) ? paths : paths * guess.shares[pivot];
            if (share < 1) {
                sampled_.skipped = true;
                if ((due += share) < 1) continue;
                due -= 1;
            }
            if (stop_.raised() || sampled_.cycles > most_cycles_) break;
            if (descend(pivot, picks)) estimate.add(follow(picks - 1, std::max(share, 1.0)), 1 / std::min(share, 1.0));
        }
        return estimate;
    }

    bool descend(Index pivot, Index picks) {
        if (!guesses_[picks].dense) return open_sparse(guesses_[picks].graph, pivot, picks - 1);
        const BitRows& bits = levels_[picks].bits;
        sampled_.cycles += costs::narrow(pivot, bits.columns);
        if (!narrower_.narrow(bits, pivot, {picks - 1, wanted_.columns}, levels_[picks - 1].bits)) return false;
        if (picks > 3) narrower_.sort(levels_[picks - 1].bits);
        open_dense(picks - 1);
        return true;
    }

    void extend_tables(Index columns) {
        const auto [q, heavy_from] = weighing_;
        const double softening = std::min(1.0, kSteepest / q);
        for (Index length = Index(one_set_.size()); length <= columns; ++length) {
            const double blocks = binomial(length, q);
            one_set_.push_back(length < heavy_from ? Found{blocks, 0, 0} : Found{0, blocks, 1});
            most_light_.push_back(binomial(std::min(length, heavy_from), q));
            guessed_.push_back(std::pow(std::min(blocks, 1e300), softening));
            covers_.push_back(std::pow(guessed_.back(), kIndependence));
        }
    }

    double binomial(Index pool, Index size) { return binomials(pool, size)[pool]; }

    // C(n, size) for every n up to `most`.
    const double* binomials(Index most, Index size) {
        if (binomials_.size() <= size) binomials_.resize(size + 1);
        std::vector<double>& known = binomials_[size];
        for (Index pool = Index(known.size()); pool <= most; ++pool)
            known.push_back(pool <= size ? pool == size : known.back() * pool / (pool - size));
        return known.data();
    }

    const BlockSize wanted_;
    const Weighing weighing_;
    const Stop stop_;
    std::vector<Level> levels_;  // these two by picks
    std::vector<Guess> guesses_;
    std::vector<Found> one_set_;  // these four by length
    std::vector<double> most_light_, guessed_, covers_;
    std::vector<std::vector<double>> binomials_;
    Gatherer gatherer_;
    Narrower narrower_;
    Buffer<Index> scratch_;
    Buffer<double> expected_;
    Random random_;
    Sampled sampled_;
    double most_cycles_ = 0;
};

}  // namespace sbc::SBC_SIMD
