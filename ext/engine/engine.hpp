// The interface between Cython and the fast engine.
//
// The engine is compiled once for each instruction set, by the .cpp files in simd/. Those include
// this file before they switch to newer instructions, so that all the code which it brings in, the
// standard library included, can run on any CPU.
#pragma once

#include <cmath>
#include <cstring>
#include <utility>
#include <vector>

#include "common/lists.hpp"
#include "common/tally.hpp"
#include "engine/costs.hpp"
#include "engine/matrix.hpp"

namespace sbc {

// Each of these three is one thread's scratch space. Once stopped, its results are meaningless.

// One of `count` disjoint parts of an anchor's work.
struct Stripe {
    Index index = 0, count = 1;
};

class Engine {
public:
    virtual ~Engine() = default;
    virtual void count_anchor(const Graph& graph, Index anchor, Stripe stripe) = 0;
    // Hands over the sets that have `spare` rows fewer than the most.
    virtual std::vector<Term> take(Index spare) = 0;
};

// Whose bicliques a LocalCounter counts: each row's, each column's, or each entry's in the column lists.
enum class Per { row, column, cell };

// A 128-bit sum that threads share.
struct SharedSum {
    Word low, high;

    void operator+=(Wide amount) {
        if (!amount) return;
        const Word before = __atomic_fetch_add(&low, Word(amount), __ATOMIC_RELAXED);
        if (const Word carry = Word(amount >> 64) + (before + Word(amount) < before))
            __atomic_fetch_add(&high, carry, __ATOMIC_RELAXED);
    }
};

class LocalCounter {
public:
    virtual ~LocalCounter() = default;
    // A set of rows that shares n columns adds weights[n] to the sum of each of its parts.
    virtual void credit_anchor(const Graph& graph, Index anchor, const Word* weights, SharedSum* sums) = 0;
};

// A set of rows that shares n columns makes C(n, q) blocks. It is heavy if n reaches `heavy_from`.
struct Weighing {
    Index q, heavy_from;
};

struct Found {
    double light = 0, heavy = 0;  // the blocks of each kind of set
    double heavy_sets = 0;

    void add(const Found& more, double times) {
        if (times > 0) light += times * more.light, heavy += times * more.heavy, heavy_sets += times * more.heavy_sets;
    }
};

// An estimate takes about `paths` ways down. Past `most_cycles` it is given up, and is meaningless.
struct Effort {
    double paths, most_cycles;
};

struct Sampled {
    double bound = 0;      // the anchor's light sets make no more blocks than this
    double cycles = 0;     // what the sampling cost, by the cost model
    bool skipped = false;  // whether any branch was left to chance
};

class Sampler {
public:
    virtual ~Sampler() = default;
    // Writes `count` independent, unbiased estimates.
    virtual Sampled sample_anchor(const Graph& graph, Index anchor, Effort, Word seed, Found* estimates,
                                  Index count) = 0;
};

// SplitMix64.
struct Random {
    Word state = 0;

    Word next() {
        Word bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }
    double uniform() { return double(next() >> 11) * 0x1p-53; }
};

// Makes the three for one instruction set.
struct Factory {
    Engine* (*engine)(BlockSize, Kernel forced, Stop);
    LocalCounter* (*local_counter)(BlockSize, Per, Stop);
    Sampler* (*sampler)(BlockSize, Weighing, Stop);
};

enum class InstructionSet { portable, avx2, avx512 };

namespace portable {
extern const Factory kFactory;
}
namespace avx2 {
extern const Factory kFactory;
}
namespace avx512 {
extern const Factory kFactory;
}

inline InstructionSet best_instruction_set() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") ? InstructionSet::avx512
                                                                                        : InstructionSet::avx2;
#endif
    return InstructionSet::portable;
}

#if defined(__x86_64__)
// Before Zen 3, AMD runs PEXT in microcode, at several cycles for each bit of the mask.
inline const bool kSlowPext = (__builtin_cpu_init(), __builtin_cpu_is("amdfam15h") || __builtin_cpu_is("amdfam17h"));
#endif

inline const Factory& factory([[maybe_unused]] InstructionSet cap) {
#if defined(__x86_64__)
    if (std::min(cap, best_instruction_set()) == InstructionSet::avx512) return avx512::kFactory;
    if (std::min(cap, best_instruction_set()) == InstructionSet::avx2) return avx2::kFactory;
#endif
    return portable::kFactory;
}

// Cycles that anchors are expected to take, from `paths` random walks down each one's search.
struct Forecast {
    double cycles, gathering;
};
std::vector<Forecast> forecast(const Graph&, BlockSize, const std::vector<Index>& anchors, Index paths, Stop);

}  // namespace sbc
