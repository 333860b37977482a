// The sizes that the kernels can take, which the cost model needs too.
#pragma once

#include "engine/simd/instruction_sets.hpp"

namespace sbc {

constexpr Index kPlanes = 5;              // the planes kernel takes rows of this many lengths
constexpr Index kMostSliced = 5;          // the rows in a set of the slices kernel
constexpr Index kMostSlicedRows = 65535;  // and in its matrix
constexpr Index kMostNarrowPicks = 9;     // the rows in a set of narrow_credits.hpp

// A column's place in a tile must fit 16 bits, and a few are spare.
constexpr Index most_sliced_columns(const Speeds& speeds) { return Index(65536 * 8 / speeds.lanes) - 16; }

}  // namespace sbc
