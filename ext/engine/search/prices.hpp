// The fitted constants of the cost model. A price is in cycles, on the path whose Speeds are 1.
//
// They change the time of a count, and never its result or what a piece of work holds. They were fitted on
// votes, surveys and ratings. docs/contributing.md says how to fit them again.
#pragma once

#include "engine/simd/instruction_sets.hpp"

namespace sbc::price {

namespace gather {
constexpr double kCall = 100, kColumn = 30, kWedge = 3;
}
namespace fill {
constexpr double kCall = 50, kRow = 15, kWedge = 4;
}
// Sorting gathered halves into lists, where they could become bits straight away.
namespace sort_lists {
constexpr double kCall = 200, kRow = 35, kEntry = 3, kEntryOfLongRow = 12;
}
// A level of pivots over lists, whose wedges cost more if matrices are filled below it.
namespace lists {
constexpr double kRow = 100, kEntry = 30, kCountedWedge = 3, kFilledWedge = 7;
}
namespace to_bits {
constexpr double kEntry = 3, kWord = 1;
}
// Cutting an anchor's matrix from the graph's bits. `kWedge` is what gathering and filling it would cost.
namespace bit_graph {
constexpr double kRow = 15, kBandsPerWord = 16, kPacksPerWord = 2.5, kWedge = 9;
// Rows that are longer and sparser than this are paired faster from lists.
constexpr Index kLongRow = 128;
constexpr double kSparse = 0.4;
}  // namespace bit_graph
namespace narrow {
constexpr double kCall = 60, kRow = 2, kWord = 3;
constexpr double kChoice = 140;  // to choose the step for the matrix below
}  // namespace narrow
namespace turn {
constexpr double kCall = 150, kColumn = 4, kVectorsPerWord = 128, kCell = 1.0 / 16;
constexpr double kDoubt = 1.5;  // a turned matrix's cost is a guess, so it must win by this factor
}  // namespace turn
// A level of pivots over bits, with a guess of all that lies below it.
namespace pivots {
constexpr double kPivot = 2000, kRow = 0.75, kPacksPerWord = 0.4;
constexpr double kSlicedSet = 0.2, kSlicedColumn = 0.005;
constexpr Index kSlicedPairsFrom = 300;  // the rows from which even pairs will be sliced
constexpr double kOverhead = 4;          // all work below, over that of its last level
constexpr double kDoubt = 1.4;           // what a narrowed matrix really costs, over the model's figure
constexpr double kMemory = 0.7;          // how much a pivot's gain or loss still counts at the next
// The pivots of a matrix above the first figure are tried first. They end once the rest is under the second.
constexpr double kWorthTrying = 20000, kLeastRest = 3000;
// Against lists, one level counts: a call for each row, and its overlap with the others.
constexpr double kLevelRow = 100, kLevelWord = 0.3, kLevelBands = 4;
}  // namespace pivots
namespace subsets {
constexpr double kCall = 100, kRowBand = 0.5, kList = 30, kListRow = 6, kListBand = 0.7;
constexpr double kByteTally = 0.6, kByteTallyColumn = 1.0 / 48, kByteSpareBands = 0.5;
constexpr double kWordTally = 1, kWordSpareBands = 10;
}  // namespace subsets
namespace slices {
constexpr double kCall = 600, kRow = 30, kCell = 0.4, kSmallerSize = 500;
constexpr double kChainCell = 1.2, kChainPair = 5, kChainShare = 0.5;  // the last: addends that a chain leaves
constexpr double kChainAddends = 100, kChainWork = 6000;               // the least for a chain, per row and in all
constexpr double kTile = 20, kSum = 13;
constexpr double kMostTallied = 40;   // larger overlaps cost no more to tally
constexpr double kEmptyPlaces = 3.5;  // at the end of each run of sets in a tile
}  // namespace slices
namespace sparse_slices {
constexpr double kCall = 200, kRow = 10, kEntry = 3, kTileColumn = 1, kSum = 25, kPaddedAddend = 1.2;
}
namespace planes {
constexpr double kCall = 400, kEntry = 3, kTileColumn = 2, kTileRow = 5, kTileEntry = 3;
constexpr Index kTileRows = 512;
}  // namespace planes
namespace sample {
constexpr double kCall = 100, kRow = 10, kRowPick = 2;
}
namespace local {
constexpr double kColumnsOverRows = 3;  // the cost of crediting columns, over that of rows
constexpr double kOverCount = 2;        // and of a level of lists, over a count's
constexpr double kListedSets = 10000;   // the longest list for the narrow kernel
constexpr Index kFewRows = 24;          // whose pairs do not pay for the tables of the dense kernel
constexpr double kEmptiest = 30;        // the most cells for each one in a table of credits
constexpr double kPair = 1.5, kPairColumn = 1, kCell = 1;
constexpr double kUnslicedPair = 0.1, kCreditedPair = 2, kEntry = 20, kWedge = 2, kCellWedge = 1;
}  // namespace local

}  // namespace sbc::price
