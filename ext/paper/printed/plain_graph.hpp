// The containers of the algorithms as printed, from the standard library and with no tuning.
#pragma once

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <vector>

#include "common/lists.hpp"

namespace sbc {

using Vertices = std::vector<Index>;

// For each vertex of the anchor side, its sorted neighbours and a map from those to signs.
class PlainGraph {
public:
    std::vector<Vertices> neighbours;
    Lists columns;
    Index most_neighbours = 0;

    void fill(Lists rows, Lists transposed) {
        columns = transposed;
        neighbours.resize(rows.count);
        negative_.resize(rows.count);
        for (Index u = 0; u < rows.count; ++u) {
            for (const Index* entry = rows.begin(u); entry != rows.end(u); ++entry) {
                neighbours[u].push_back(*entry >> 1);
                negative_[u][*entry >> 1] = *entry & 1;
            }
            most_neighbours = std::max(most_neighbours, rows.length(u));
        }
    }

    bool is_negative(Index u, Index v) const { return negative_[u].find(v)->second; }

private:
    std::vector<std::unordered_map<Index, bool>> negative_;
};

struct HashOfVertices {
    std::size_t operator()(const Vertices& vertices) const {
        constexpr std::size_t golden_ratio = 0x9E3779B97F4A7C15;
        std::size_t hash = 0;
        for (const Index vertex : vertices) hash = (hash ^ (vertex + 1)) * golden_ratio;
        return hash;
    }
};

template <class Map, class Key>
void add_one(Map& map, const Key& key) {
    ++map[key];
}

inline Vertices intersection(const Vertices& first, const Vertices& second) {
    Vertices common;
    std::set_intersection(first.begin(), first.end(), second.begin(), second.end(), std::back_inserter(common));
    return common;
}

// Steps through the subsets of one size, in dictionary order. The pool must outlive the steps.
class Subsets {
public:
    Vertices members;

    void start(const Vertices& pool, Index size) {
        pool_ = &pool;
        members.resize(size);
        places_.resize(size);
        is_fresh_ = true;
    }

    // Puts the next subset in `members`, or returns false if there is none.
    bool advance() {
        if (pool_->size() < places_.size()) return false;
        if (is_fresh_) return fill_from(0, 0);
        const std::size_t spare = pool_->size() - places_.size();
        for (std::size_t at = places_.size(); at-- > 0;)
            if (places_[at] < at + spare) return fill_from(at, places_[at] + 1);
        return false;
    }

private:
    bool fill_from(std::size_t at, std::size_t place) {
        for (; at < places_.size(); ++at, ++place) {
            places_[at] = place;
            members[at] = (*pool_)[place];
        }
        is_fresh_ = false;
        return true;
    }

    const Vertices* pool_ = nullptr;
    std::vector<std::size_t> places_;
    bool is_fresh_ = true;
};

}  // namespace sbc
