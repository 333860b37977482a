// What each question takes and gives, whatever instruction set answers it.
#pragma once

#include <vector>

#include "engine/search/group_rules.hpp"
#include "engine/search/local_costs.hpp"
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

// An object of each class here is one thread's scratch space. Once it has been stopped, its
// results are meaningless.
class Engine {
public:
    virtual ~Engine() = default;
    virtual void count_anchors(const Graph& graph, const Index* anchors, std::size_t count) = 0;
    virtual void count_stripe(const Graph& graph, Index anchor, Stripe stripe) = 0;
    // Hands over all that has been counted, and starts afresh.
    virtual std::vector<Tallied> take() = 0;
};

class LocalCounter {
public:
    virtual ~LocalCounter() = default;
    // Threads share `sums`, which has `words` words for each part. Twice a part's count must fit them.
    // An anchor can be done in shares, which take turns at the pivots of its first level.
    virtual void credit_anchor(const Graph& graph, Index anchor, Share, Word* sums, Index words) = 0;
};

class Lister {
public:
    virtual ~Lister() = default;
    // Goes on where it paused, and then with these anchors. Returns how many of them it began before it had
    // done enough for one call. Each set is written as the number of its columns, its rows, and its columns.
    // `fewest` is the columns that a set needs, and may rise from call to call.
    virtual std::size_t list_more(const Graph& graph, const Index* anchors, std::size_t count, Index fewest,
                                  std::vector<Index>& sets) = 0;
    virtual bool is_paused() const = 0;
};

enum class Aim { count, all, largest };

// For the largest, it keeps the best group since `take`, among those with at least the edges in a word that
// threads share. It raises that word as it goes. For all, it pauses as a Lister does.
class GroupFinder {
public:
    virtual ~GroupFinder() = default;
    // Returns how many anchors it began. Shares take turns at the pivots of an anchor's first level.
    virtual std::size_t search(const Graph& graph, const Index* anchors, std::size_t count, Share) = 0;
    virtual bool is_paused() const = 0;
    virtual Word count() const = 0;
    virtual std::vector<Group> take() = 0;
};

class GroupGuesser {
public:
    virtual ~GroupGuesser() = default;
    // A group that holds the anchor and meets the rules, or an empty one.
    virtual Group guess(const Graph& graph, Index anchor, Index tries, Word seed) = 0;
};

// A set of rows that shares n columns makes C(n, q) blocks. It is heavy if n reaches `heavy_from`.
struct Weighing {
    std::vector<Index> qs;  // rising
    Index heavy_from;
};

struct Found {
    double light, heavy;  // the blocks of each kind of set
    double heavy_sets;
};

// What a Sampler adds its `count` independent, unbiased estimates to.
struct Estimates {
    Index count;
    Found* found;    // by estimate, and then by q
    double* means;   // by q: the mean of the light figures
    double* bounds;  // by q: the anchor's light sets make no more blocks than this
};

// An estimate takes about `paths` ways down. Past `most_cycles` it is given up, and is meaningless.
struct Effort {
    double paths, most_cycles;
};

struct Sampled {
    double cycles = 0;     // what the sampling cost, by the cost model
    bool skipped = false;  // whether any branch was left to chance
};

class Sampler {
public:
    virtual ~Sampler() = default;
    virtual Sampled sample_anchor(const Graph& graph, Index anchor, Effort, Word seed, Estimates) = 0;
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
