// Counts the all-ones blocks in a matrix of bits.
//
// For each matrix, bit_costs.hpp chooses one of three steps:
// - Take each row as the pivot, and go on with the rows before it, cut down to its columns. A set of
//   rows is thus reached only once: from its last row to its first.
// - Let a kernel finish it. That is always done once no more than two rows are wanted.
// - Turn it, so that its columns are the rows. A block stays a block, and few columns are quicker to
//   choose from than many rows.
#pragma once

#include "engine/kernels/lookup.hpp"
#include "engine/kernels/subsets.hpp"
#include "engine/matrix/narrow.hpp"

namespace sbc::SBC_SIMD {

class DenseSearch {
public:
    DenseSearch(Wanted whole, Tallies& tallies, Kernel forced, Stop stop)
        : tallies_(tallies),
          forced_(forced),
          stop_(stop),
          levels_(whole.rows.most + whole.columns.most),
          narrow_sets_(tallies, stop),
          wide_sets_(tallies, stop) {}

    // The matrix may be reordered.
    void count(BitRows& matrix, const Wanted& wanted, bool may_turn = true) {
        const Kernel step = costs::next_step(matrix.outline(), wanted, may_turn, kSpeeds, forced_).kernel;
        if (step == Kernel::turn) {
            BitRows& turned = level_of(wanted).turned;
            if (narrower_.turn(matrix, wanted.turned().smallest(), turned)) count(turned, wanted.turned(), false);
            return;
        }
        if (matrix.free >= wanted.rows.fewest)
            tallies_.add_with_free_rows(wanted, 0, matrix.free, matrix.columns, &matrix.columns, 1);
        if (step != Kernel::pivots) return count_by_kernel(step, matrix, wanted);
        if (wanted.rows.fewest == 1)
            tallies_.add_with_free_rows(wanted, 1, 0, matrix.columns, matrix.lengths.data(), matrix.rows);
        narrower_.sort(matrix);
        for (Index pivot = matrix.first_pivot(std::max<Index>(wanted.rows.fewest, 2));
             pivot < matrix.rows && !stop_.raised(); ++pivot)
            count_after(matrix, pivot, wanted);
    }

    // The wanted sets of several rows whose last is `pivot`.
    void count_after(const BitRows& matrix, Index pivot, const Wanted& wanted) {
        const Wanted rest = wanted.after_pivot();
        BitRows& below = level_of(rest).narrowed;
        if (narrower_.narrow(matrix, pivot, rest.smallest(), below)) count(below, rest);
    }

    // The wanted sets with a row that is not free.
    void count_by_kernel(Kernel kernel, const BitRows& matrix, const Wanted& wanted) {
        tallies_.add_with_free_rows(wanted, 1, matrix.free, matrix.columns, matrix.lengths.data(), matrix.rows);
        if (matrix.rows < 2 || wanted.rows.most < 2 || matrix.rows + matrix.free < wanted.rows.fewest) return;
        if (kernel == Kernel::byte_subsets)
            narrow_sets_.count(matrix, wanted);
        else if (kernel == Kernel::word_subsets)
            wide_sets_.count(matrix, wanted);
        else
            lookup_.count_pairs(matrix, tallies_.of(wanted, 2, matrix.columns).histogram(), stop_);
    }

private:
    struct Matrices {
        BitRows narrowed, turned;
    };

    Matrices& level_of(const Wanted& wanted) { return levels_[wanted.rows.most + wanted.columns.most - 1]; }

    Tallies& tallies_;
    const Kernel forced_;
    const Stop stop_;
    std::vector<Matrices> levels_;
    Narrower narrower_;
    SubsetsKernel<Byte> narrow_sets_;
    SubsetsKernel<Word> wide_sets_;
    LookupKernel lookup_;
};

}  // namespace sbc::SBC_SIMD
