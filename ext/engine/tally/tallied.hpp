// What a search hands over.
#pragma once

#include "common/tally.hpp"

namespace sbc {

// Sets of `size` vertices of one side, which are the anchor's columns if `is_turned`. Each already has
// `picked` vertices of the other side, and the terms say how many more they share.
struct Tallied {
    bool is_turned;
    Index size, picked;
    std::vector<Term> terms;
};

}  // namespace sbc
