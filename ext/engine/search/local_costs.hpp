// The cost model for local counts, whose kernels cost more for columns than for rows, and most for cells.
#pragma once

#include "engine/search/costs.hpp"

namespace sbc {

// Whose bicliques a local count adds up: each row's, each column's, or each entry's in the column lists.
enum class Per { row, column, cell };

namespace costs {

inline bool local_turns(const Shape& shape, const Wanted& wanted, Per per, const Speeds& speeds) {
    using namespace price::local;
    const double turned_price = per == Per::cell ? 1 : per == Per::row ? kColumnsOverRows : 1 / kColumnsOverRows;
    return next_step(shape, wanted, turned_price, speeds, Kernel::cheapest).kernel == Kernel::turn;
}

inline bool suits_narrow_credits(const Shape& shape, Index picks, Per per) {
    using namespace price::local;
    if (shape.columns > 128 || shape.rows > kByteMax || picks > kMostNarrowPicks) return false;
    const bool is_thin = per == Per::row || (picks > 2 && shape.columns <= 64) || shape.rows <= kFewRows;
    return is_thin && sets_of(shape.rows, std::min(picks - 1, shape.rows / 2)) <= kListedSets;
}

// The step for a sparse matrix whose credits have `words` words. `pivots` stands for any step on bits.
inline Kernel local_step(const Matrix& matrix, const Wanted& wanted, Per per, Index words, const Speeds& speeds,
                         Buffer<Index>& scratch) {
    using namespace price::local;
    const Index picks = wanted.rows.most;
    if (picks == 1) return Kernel::sparse_slices;
    const double rows = matrix.rows, columns = matrix.columns, entries = matrix.lists().total();
    const double cells = per == Per::cell ? rows * columns : 0;
    const bool fits = cells * words * sizeof(Word) <= 2 * kScratchBytes && cells < kEmptiest * entries;
    if (picks > 2) return fits && suits_bits(matrix, scratch) ? Kernel::pivots : Kernel::lists;
    const double wedges = wedges_of(matrix, scratch), pairs = pairs_of(rows);
    const double sides = int(per);  // how many times each pair goes through the columns
    const double per_pair =
        std::max(sides, 1.0) * (kPair + per_word_set(columns, speeds)) + sides * kPairColumn * columns / speeds.lanes;
    const double by_bits =
        fits ? to_bits(matrix.rows, matrix.columns, entries) + pairs * per_pair + kCell * cells : kNever;
    const double crediting = per == Per::row ? kCreditedPair * std::min(pairs, wedges / wanted.columns.most)
                                             : kEntry * entries + (kWedge + kCellWedge * (per == Per::cell)) * wedges;
    const double by_slices = sparse_slices(matrix, matrix.rows, speeds) + to_bits(matrix.rows, matrix.columns, 0) +
                             kUnslicedPair * pairs + crediting;
    const double by_lists = kOverCount * (1 + sides) * lists(matrix, wedges, 2);
    return by_bits <= std::min(by_slices, by_lists) ? Kernel::pivots
           : by_slices < by_lists                   ? Kernel::sparse_slices
                                                    : Kernel::lists;
}

}  // namespace costs
}  // namespace sbc
