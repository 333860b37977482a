// What Cython sees of the fast engine.
//
// The kernels are compiled once for each vector path, by portable.cpp, avx2.cpp and avx512.cpp.
// Those include this file before they switch instruction sets, so everything that it brings in,
// the standard library included, stays fit for any CPU.
#pragma once

#include <cstring>
#include <memory>
#include <vector>

#include "../lists.hpp"
#include "../tally.hpp"
#include "costs.hpp"
#include "gather.hpp"

namespace sbc {

// A signed graph from both sides. Anchors are rows, and both sides are ranked by falling degree.
struct Graph {
    Lists rows, columns;
};

// Count the blocks of `rows` rows and at least `columns` columns.
struct Question {
    Index rows, columns;
};

// One of `count` disjoint parts of an anchor's work.
struct Stripe {
    Index index = 0, count = 1;
};

// One thread's scratch space and running sum. Once stopped, its sum is meaningless.
class Engine {
public:
    virtual ~Engine() = default;
    virtual void count_anchor(const Graph& graph, Index anchor, Stripe stripe) = 0;
    virtual std::vector<Term> take() = 0;
};

enum class Path { portable, avx2, avx512 };

namespace portable {
Engine* make_engine(Question, Kernel, Stop);
}
#if defined(__x86_64__)
namespace avx2 {
Engine* make_engine(Question, Kernel, Stop);
}
namespace avx512 {
Engine* make_engine(Question, Kernel, Stop);
}
#endif

inline Path best_path() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") ? Path::avx512
                                                                                        : Path::avx2;
#endif
    return Path::portable;
}

inline Engine* make_engine(Path cap, Question question, Kernel forced, Stop stop) {
    switch (std::min(cap, best_path())) {
#if defined(__x86_64__)
        case Path::avx512: return avx512::make_engine(question, forced, stop);
        case Path::avx2: return avx2::make_engine(question, forced, stop);
#endif
        default: return portable::make_engine(question, forced, stop);
    }
}

// Cycles that anchors are expected to take, from `paths` random walks down each one's search.
struct Forecast {
    double cycles, gathering;
};
std::vector<Forecast> forecast(const Graph&, Question, const std::vector<Index>& anchors, Index paths, Stop);

}  // namespace sbc
