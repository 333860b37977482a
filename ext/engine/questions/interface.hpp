// What each question takes and gives, whatever instruction set answers it.
#pragma once

#include <mutex>
#include <vector>

#include "engine/search/costs.hpp"
#include "engine/tally/tallied.hpp"

namespace sbc {

// The vertices whose rank leaves the remainder `number` when it is divided by `out_of`.
struct Share {
    Index number = 0, out_of = 1;

    bool holds(Index vertex) const { return vertex % out_of == number; }
};

// A part of an anchor's bicliques, defined by their vertices alone. Checkpoints rely on this definition.
//
// Of a biclique's other rows, its *second vertex* is the one whose half is the shortest. Ties go to the
// later vertex. Its *third vertex* is the one of the rest whose half shares the fewest columns with the
// second's. Ties go to the shorter half, and then to the later vertex. A stripe holds the bicliques whose
// second and third vertices are in its shares. Those without a third vertex count as if it were 0.
struct Stripe {
    Share seconds, thirds;
};

// An Engine, a LocalCounter or a Sampler is one thread's scratch space. Once it has been stopped, its
// results are meaningless.
class Engine {
public:
    virtual ~Engine() = default;
    virtual void count_anchors(const Graph& graph, const Index* anchors, std::size_t count) = 0;
    virtual void count_stripe(const Graph& graph, Index anchor, Stripe stripe) = 0;
    // Hands over all that has been counted, and starts afresh.
    virtual std::vector<Tallied> take() = 0;
};

// Whose bicliques a LocalCounter counts: each row's, each column's, or each entry's in the column lists.
enum class Per { row, column, cell };

// A 128-bit sum that threads share.
struct alignas(16) SharedSum {
    Word low, high;

    void operator+=(Wide amount) {
        if (!amount) return;
        const Word before = __atomic_fetch_add(&low, Word(amount), __ATOMIC_RELAXED);
        if (const Word carry = Word(amount >> 64) + (before + Word(amount) < before))
            __atomic_fetch_add(&high, carry, __ATOMIC_RELAXED);
    }
};

// A set of rows that shares n columns adds of[n] to the sum of each of its parts.
struct LocalWeights {
    const Word* of = nullptr;
    Index most_free = 0;  // with more rows set aside than this, the sums might pass 128 bits
};

// Guards the sums of a column's cells, which are added in runs.
inline std::mutex& lock_of_column(Index column) {
    struct alignas(64) Lock : std::mutex {};
    static Lock locks[1024];
    return locks[column % 1024];
}

class LocalCounter {
public:
    virtual ~LocalCounter() = default;
    virtual void credit_anchor(const Graph& graph, Index anchor, LocalWeights, SharedSum* sums) = 0;
};

// A set of rows that shares n columns makes C(n, q) blocks. It is heavy if n reaches `heavy_from`.
struct Weighing {
    Index q, heavy_from;
};

struct Found {
    double light = 0, heavy = 0;  // the blocks of each kind of set
    double heavy_sets = 0;

    void add(const Found& more, double times) {
        if (times > 0) {
            light += times * more.light;
            heavy += times * more.heavy;
            heavy_sets += times * more.heavy_sets;
        }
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

// Cycles that anchors are expected to take, from `paths` random walks down each one's search.
struct Forecast {
    double cycles, gathering;
};
std::vector<Forecast> forecast(const Graph&, BlockSize, Kernel, const std::vector<Index>& anchors, Index paths, Stop);

}  // namespace sbc
