// Looks for a large group around one anchor, with no proof that it is the best.
//
// It adds the row that keeps the most columns, again and again, and remembers the best block on the way. Each
// further try starts from a random part of the best block so far. What it finds lets groups.hpp prune.
#pragma once

#include "engine/matrix/halves.hpp"
#include "engine/questions/interface.hpp"

namespace sbc::SBC_SIMD {

class GoodGroup final : public GroupGuesser {
public:
    GoodGroup(GroupRules rules, Stop stop) : rules_(std::move(rules)), stop_(stop) {}

    Group guess(const Graph& graph, Index anchor, Index tries, Word seed) override {
        entries_ = graph.rows.begin(anchor);
        halves_.gather(graph, anchor, 0, rules_.smallest.columns, 1, matrix_);
        best_ = {};
        best_rows_.clear();
        if (matrix_.rows < rules_.smallest.rows) return best_;
        const Index own = Index(std::find(halves_.keys.begin(), halves_.keys.end(), 2 * anchor) - halves_.keys.begin());
        random_ = {Random{seed + anchor}.next()};
        shared_.resize(matrix_.rows + 64);
        second_camp_.resize(matrix_.rows + 64);
        for (Index attempt = 0; attempt < tries && !stop_.raised(); ++attempt) {
            is_member_.assign(matrix_.rows, false);
            for (Index word = 0; word < matrix_.words; ++word) kept(word) = ~Word{0};
            members_.clear();
            add(own);
            const double share = random_.uniform();
            for (const Index row : best_rows_)
                if (!is_member_[row] && random_.uniform() < share) add(row);
            grow(attempt ? 1 + Index(random_.next() % kMostDetours) : 0);
        }
        return best_;
    }

private:
    static constexpr Index kMostDetours = 3;
    static constexpr double kNoise = 0.3;     // on a detour, the share by which a row's columns are misjudged
    static constexpr double kHopeless = 0.7;  // of the most edges that a try has had

    // The block's columns stand in a spare row, and those of its second camp in the next.
    Word& kept(Index word) { return matrix_.bits.band(word)[matrix_.rows]; }

    void add(Index row) {
        is_member_[row] = true;
        members_.push_back(row);
        for (Index word = 0; word < matrix_.words; ++word) kept(word) &= matrix_.bits.band(word)[row];
    }

    void grow(Index detours) {
        for (Word most_edges = 0; !stop_.raised(); detours -= detours > 0) {
            matrix_.overlaps_with(matrix_.rows, matrix_.rows, shared_.data());
            const Index columns = shared_[members_[0]];
            for (Index row = 0; row < matrix_.rows; ++row)
                if (shared_[row] == columns && !is_member_[row]) add(row);
            const Word edges = Word{columns} * members_.size();
            if (members_.size() >= rules_.smallest.rows) {
                if (edges >= best_.edges()) offer();
                most_edges = std::max(most_edges, edges);
                if (edges < kHopeless * most_edges && !best_rows_.empty()) return;
            }
            const Index next = next_row(detours > 0);
            if (next == matrix_.rows) return;
            add(next);
        }
    }

    // A camp that is still too small gets the next row.
    Index next_row(bool is_detour) {
        Index in_camp[2] = {};
        for (const Index row : members_) ++in_camp[halves_.keys[row] & 1];
        const Index smaller = in_camp[1] < in_camp[0];
        const bool is_short = in_camp[smaller] < rules_.opposed.rows;
        const Index least = rules_.opposed.columns;
        if (least) measure_second_camp();
        Index chosen = matrix_.rows;
        double most = 0;
        for (Index row = 0; row < matrix_.rows; ++row) {
            if (shared_[row] <= most || shared_[row] < rules_.smallest.columns || is_member_[row]) continue;
            if (is_short && (halves_.keys[row] & 1) != smaller) continue;
            if (least && std::min(second_camp_[row], shared_[row] - second_camp_[row]) < least) continue;
            const double score = shared_[row] * (is_detour ? 1 - kNoise * random_.uniform() : 1);
            if (score <= most) continue;
            most = score;
            chosen = row;
        }
        return chosen;
    }

    void measure_second_camp() {
        for (Index word = 0; word < matrix_.words; ++word) matrix_.bits.band(word)[matrix_.rows + 1] = 0;
        matrix_.each_column(matrix_.rows, [this](Index column) {
            matrix_.bits.band(column / 64)[matrix_.rows + 1] |= Word{entries_[column] & 1} << column % 64;
        });
        matrix_.overlaps_with(matrix_.rows + 1, matrix_.rows, second_camp_.data());
    }

    void offer() {
        Group group;
        for (const Index row : members_) group.rows.push_back(halves_.keys[row]);
        std::sort(group.rows.begin(), group.rows.end());
        matrix_.each_column(matrix_.rows, [&](Index column) { group.columns.push_back(entries_[column]); });
        if (!rules_.allows(group)) return;
        best_ = std::move(group);
        best_rows_ = members_;
    }

    const GroupRules rules_;
    const Stop stop_;
    Halves halves_;
    BitRows matrix_;
    const Index* entries_ = nullptr;
    std::vector<Index> members_, best_rows_;
    std::vector<Index> shared_, second_camp_;  // these three by row
    std::vector<Byte> is_member_;
    Group best_;
    Random random_;
};

}  // namespace sbc::SBC_SIMD
