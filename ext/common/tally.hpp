// What every algorithm produces: for each n, how many sets of anchor-side vertices agree on
// exactly n neighbours. Python multiplies by C(n, q), so no count is held in a machine word.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "common/lists.hpp"

namespace sbc {

// Stands for (high * 2^64 + low) * C(pool, picks) sets that agree on `shared` neighbours.
struct Term {
    Index shared, pool, picks;
    Word high, low;
};

class Tally {
public:
    void allow(Index most_shared) {
        if (sets_.size() <= most_shared) sets_.resize(std::size_t{most_shared} + 1);
    }

    // 128 bits cannot overflow: that would take adding 2^64 sets one by one.
    void add(Index shared, Word times) { sets_[shared] += times; }

    // Adds each of some sets once for each way to take `picks` of `pool` interchangeable vertices.
    template <class Value>
    void add_choices(const Value* shared, Index sets, Index pool, Index picks) {
        Wide* const sums = sets_.data();
        if (const Word ways = choose(pool, picks))
            for (Index at = 0; at < sets; ++at) sums[shared[at]] += ways;
        else
            for (Index at = 0; at < sets; ++at) ++too_large_[{Index(shared[at]), pool, picks}];
    }

    // The same for the sets of another tally, none of which agrees on more than `most_shared` neighbours.
    void add_choices(const Tally& other, Index fewest_shared, Index most_shared, Index pool, Index picks) {
        const Word ways = choose(pool, picks);
        for (Index shared = fewest_shared; shared <= most_shared; ++shared) {
            const Wide sets = other.sets_[shared];
            if (ways && (sets | ways) >> 32 == 0)
                sets_[shared] += Word(sets) * ways;
            else if (sets)
                too_large_[{shared, pool, picks}] += sets;
        }
    }

    void clear(Index most_shared) { std::fill_n(sets_.begin(), most_shared + 1, 0); }

    // Returns all that was added for `fewest` neighbours or more, and starts afresh.
    std::vector<Term> take(Index fewest) {
        std::vector<Term> terms;
        for (Index shared = 0; shared < sets_.size(); ++shared) {
            const Wide sets = sets_[shared];
            if (sets && shared >= fewest) terms.push_back({shared, 0, 0, Word(sets >> 64), Word(sets)});
            sets_[shared] = 0;
        }
        for (const auto& [key, times] : too_large_)
            terms.push_back({key[0], key[1], key[2], Word(times >> 64), Word(times)});
        too_large_.clear();
        return terms;
    }

private:
    // C(pool, picks), or 0 where it does not fit a word.
    Word choose(Index pool, Index picks) {
        if (binomials_.size() <= picks) binomials_.resize(picks + 1, {1});
        std::vector<Word>& known = binomials_[picks];  // known[i] = C(picks + i, picks)
        while (known.size() <= pool - picks && known.back()) {
            const Wide next = Wide{known.back()} * (picks + known.size()) / known.size();
            known.push_back(next >> 64 ? 0 : Word(next));
        }
        return pool - picks < known.size() ? known[pool - picks] : 0;
    }

    std::vector<Wide> sets_;
    std::map<std::array<Index, 3>, Wide> too_large_;
    std::vector<std::vector<Word>> binomials_;
};

}  // namespace sbc
