// Guesses how many blocks of q columns lie under each pivot of a matrix, from the lengths of its rows alone.
#pragma once

#include "engine/matrix/matrix.hpp"

namespace sbc::SBC_SIMD {

class RoughBinomials {
public:
    double operator()(Index pool, Index size) { return up_to(pool, size)[pool]; }

    // C(n, size) for every n up to `most`.
    const double* up_to(Index most, Index size) {
        if (known_.size() <= size) known_.resize(size + 1);
        std::vector<double>& known = known_[size];
        for (Index pool = Index(known.size()); pool <= most; ++pool)
            known.push_back(pool <= size ? pool == size : known.back() * pool / (pool - size));
        return known.data();
    }

private:
    std::vector<std::vector<double>> known_;
};

struct Outline {
    const std::vector<Index>& lengths;
    Index columns, free, picks;
};

// Sets that share `heavy_from` columns or more are counted elsewhere, so no bound needs room for them.
class Guess {
public:
    Guess(Index q, Index heavy_from) : q_(q), heavy_from_(heavy_from) {}

    void cover(Index columns) {
        const double softening = std::min(1.0, kSteepest / q_);
        for (Index length = Index(blocks_.size()); length <= columns; ++length) {
            blocks_.push_back(length <= q_ ? length == q_ : blocks_.back() * length / (length - q_));
            guessed_.push_back(std::pow(std::min(blocks_.back(), kLargest), softening));
            covers_.push_back(std::pow(guessed_.back(), kIndependence));
        }
    }

    double blocks(Index shared) const { return blocks_[shared]; }

    // The light sets of the matrix make no more blocks than this.
    double bound(const Outline& matrix, RoughBinomials& binomials) {
        const auto light = [this](Index shared) { return shared < heavy_from_ ? blocks_[shared] : 0; };
        double bound = matrix.free >= matrix.picks ? light(matrix.columns) * binomials(matrix.free, matrix.picks) : 0;
        if (matrix.picks > 1) return bound + bound_pivots(matrix, binomials);
        for (const Index length : matrix.lengths) bound += light(length);
        return bound;
    }

    // Shares `whole` out among the pivots that may hold something. Those are then no longer negative.
    //
    // The guess is a pivot's blocks, times the sets of earlier rows that are expected to cover q of its columns.
    void add_shares(const Outline& matrix, RoughBinomials& binomials, double whole, std::vector<double>& shares) {
        const double all_bounds = bound_pivots(matrix, binomials);
        if (all_bounds == 0) return;
        expected_.resize(matrix.picks);
        for (Index size = 0; size < matrix.picks; ++size) expected_[size] = binomials(matrix.free, size);
        guesses_.resize(shares.size());
        const double per_cover = 1 / covers_[matrix.columns];
        double all_guesses = 0;
        for (std::size_t row = 0; row < shares.size(); ++row) {
            guesses_[row] = guessed_[matrix.lengths[row]] * expected_.back();
            all_guesses += guesses_[row];
            const double chance = covers_[matrix.lengths[row]] * per_cover;
            for (Index size = matrix.picks - 1; size > 0; --size) expected_[size] += chance * expected_[size - 1];
        }
        const double by_guess = all_guesses > 1 / kLargest ? whole * (1 - kCaution) / all_guesses : 0;
        const double by_bound = whole * (by_guess > 0 ? kCaution : 1) / all_bounds;
        for (std::size_t row = 0; row < shares.size(); ++row)
            if (bounds_[row] > 0)
                shares[row] = std::max(shares[row], 0.0) + by_guess * guesses_[row] + by_bound * bounds_[row];
    }

private:
    // Real rows overlap more than independent ones would, which a power under 1 allows for.
    static constexpr double kIndependence = 0.5;
    // A guess that rose as steeply as C(length, q) for a large q would give all paths to one pivot.
    static constexpr double kSteepest = 8;
    // This part of each budget follows the upper bound, in case the guess is far too low.
    static constexpr double kCaution = 0.1;
    static constexpr double kLargest = 1e300;

    // A pivot holds at most C(its length, q) * C(rows before it, picks - 1) blocks.
    double bound_pivots(const Outline& matrix, RoughBinomials& binomials) {
        const Index rows = Index(matrix.lengths.size());
        const double* const sets = binomials.up_to(matrix.free + rows, matrix.picks - 1) + matrix.free;
        bounds_.resize(rows);
        double all = 0;
        for (Index row = 0; row < rows; ++row) {
            bounds_[row] = blocks_[std::min(matrix.lengths[row], heavy_from_)] * sets[row];
            all += bounds_[row];
        }
        return all;
    }

    Index q_, heavy_from_;
    std::vector<double> blocks_, guessed_, covers_;  // by length
    std::vector<double> bounds_, guesses_;           // by pivot
    std::vector<double> expected_;                   // by size: the sets of so many rows, each by its chance
};

}  // namespace sbc::SBC_SIMD
