// The sizes of the kernels' tiles, which the cost model needs too.
#pragma once

#include "common/lists.hpp"

namespace sbc {

constexpr Index kTileRows = 128;  // rows in one tile of the lanes kernel
constexpr Index kTileBytes = 64;  // and the bytes that each column takes there
constexpr Index kPlanes = 5;      // the planes kernel takes rows of this many lengths

}  // namespace sbc
