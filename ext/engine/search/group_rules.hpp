// What a group is, and which groups are wanted.
#pragma once

#include <tuple>

#include "engine/matrix/matrix.hpp"

namespace sbc {

// A balanced biclique that no vertex can join. A member is 2 * vertex + its camp, and an edge is negative
// where the camps of its ends differ. Both lists rise.
struct Group {
    std::vector<Index> rows, columns;

    Word edges() const { return Word{rows.size()} * columns.size(); }

    // Ties are settled by the members, so that the order of a search does not matter.
    bool beats(const Group& other) const {
        if (edges() != other.edges()) return edges() > other.edges();
        return std::tie(rows, columns) < std::tie(other.rows, other.columns);
    }
};

// A group that was chosen before, as a byte for each row and for each column that says whether it is in.
struct Earlier {
    const Byte *rows, *columns;
};

struct GroupRules {
    BlockSize smallest;
    BlockSize opposed;  // the rows and the columns that each camp needs
    double overlap;     // the largest share of a group's edges that may lie in any one of `earlier`
    std::vector<Earlier> earlier;

    bool allows(const Group& group) const {
        if (!has_both_camps(group.rows, opposed.rows) || !has_both_camps(group.columns, opposed.columns)) return false;
        return std::all_of(earlier.begin(), earlier.end(), [&](const Earlier& other) {
            const Word shared = members_in(group.rows, other.rows) * members_in(group.columns, other.columns);
            return shared < group.edges() && double(shared) / double(group.edges()) <= overlap;
        });
    }

private:
    static bool has_both_camps(const std::vector<Index>& members, Index least) {
        const std::size_t second =
            std::count_if(members.begin(), members.end(), [](Index member) { return member & 1; });
        return std::min(second, members.size() - second) >= least;
    }

    static Word members_in(const std::vector<Index>& members, const Byte* is_in) {
        return std::count_if(members.begin(), members.end(), [=](Index member) { return is_in[member / 2]; });
    }
};

}  // namespace sbc
