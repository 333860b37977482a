// The one header that Cython sees of the fast engine.
//
// The engine is compiled once for each instruction set, by the .cpp files here. Those include this
// file before they switch to newer instructions, so that all the code which it brings in, the standard
// library included, can run on any CPU.
#pragma once

#include <cmath>
#include <cstring>
#include <mutex>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/questions/interface.hpp"

namespace sbc {

// Makes each question for one instruction set.
struct Factory {
    Engine* (*engine)(Wanted, Kernel forced, Stop);
    LocalCounter* (*local_counter)(BlockSize, Per, Stop);
    Sampler* (*sampler)(BlockSize, Weighing, Stop);
    Lister* (*lister)(Index size);
    GroupFinder* (*group_finder)(GroupRules, Aim, Word* most_edges, Stop);
    GroupGuesser* (*group_guesser)(GroupRules, Stop);
};

namespace portable {
extern const Factory kFactory;
}
namespace avx2 {
extern const Factory kFactory;
}
namespace avx512 {
extern const Factory kFactory;
}
namespace neon {
extern const Factory kFactory;
}

// The set must be one that this CPU supports.
inline const Factory& factory([[maybe_unused]] InstructionSet set) {
#if defined(__x86_64__)
    if (set == InstructionSet::avx512) return avx512::kFactory;
    if (set == InstructionSet::avx2) return avx2::kFactory;
#elif defined(__aarch64__)
    if (set == InstructionSet::neon) return neon::kFactory;
#endif
    return portable::kFactory;
}

}  // namespace sbc
