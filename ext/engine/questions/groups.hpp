// Finds the maximal blocks of each anchor: all of them, or the one with the most cells.
//
// Each matrix stands for one block: the pivots above it with its free rows, on all its columns. No column can
// join that. No earlier row can either, since it would be free. So the block is maximal unless a *later* row,
// one that the walk has passed over, holds all its columns. Such a row also holds every block further down,
// so the whole branch is skipped. A maximal block is thus met once, under the last rows that decide its columns.
//
// For the largest, a branch is skipped too if its rows are too short to match the best block so far.
#pragma once

#include "engine/matrix/halves.hpp"
#include "engine/questions/interface.hpp"
#include "engine/search/walk.hpp"

namespace sbc::SBC_SIMD {

struct Grown {
    Index members;   // the rows of its block
    Index next_row;  // the pivots before this one are still to come
    // The later rows, and then its own from the last. So those before a pivot are the ones after it in the walk.
    BitRows passed;
    std::vector<Byte> row_camps, column_camps;  // these three only if the rules need them
    Index members_in[2];
};

class Groups final : public GroupFinder, public Policy<Grown> {
public:
    static constexpr bool kTraces = true;

    Groups(GroupRules rules, Aim aim, Word* most_edges, Stop stop)
        : rules_(std::move(rules)), aim_(aim), most_edges_(most_edges), stop_(stop) {}

    std::size_t search(const Graph& graph, const Index* anchors, std::size_t count, Share share) override {
        graph_ = &graph;
        share_ = share;
        steps_ = 0;
        for (Node* node = std::exchange(paused_, nullptr); node && !paused_; node = node->above) walk_.branch(*node);
        std::size_t begun = 0;
        for (; begun < count && !paused_ && !is_full() && !stop_.raised(); ++begun) {
            const Index anchor = anchors[begun];
            const Index fewest = std::max(rules_.smallest.columns, columns_needed(anchor + 1));
            if (graph.rows.length(anchor) < fewest) continue;
            walk_.from_anchor(graph, anchor, {{rules_.smallest.rows - 1, kAny}, {fewest, kAny}});
        }
        return begun;
    }

    bool is_paused() const override { return paused_; }
    Word count() const override { return count_; }
    std::vector<Group> take() override { return std::exchange(found_, {}); }

    Form form_of(const Gatherer& met, Node&) {
        steps_ += met.steps();
        keys_.resize(met.found());
        for (Index half = 0; half < met.found(); ++half) keys_[half] = met.key(half);
        return Form::bits;
    }

    Choice choose(Node&) { return {Kernel::pivots, 0}; }
    bool sorts(const Node& node) const { return node.rows() > 1; }

    Wanted wanted_below(const Node& node) const {
        return {{std::max<Index>(node.wanted.rows.fewest, 1) - 1, kAny}, node.wanted.columns};
    }

    void open(Node& node) {
        node.members = node.depth + 1 + node.free();
        node.next_row = 0;
        if (!has_both_camps(node)) return;
        const bool goes_on = node.rows() && raise_fewest(node);
        // An anchor's own matrix sets no rows aside, and its later rows have not been looked at.
        const bool may_be_maximal = node.above || !node.rows() || node.length(0) < node.columns();
        const bool is_wanted = may_be_maximal && node.members >= rules_.smallest.rows && edges_of(node) >= most_edges();
        if (!node.above && !((goes_on || is_wanted) && gather_later_rows(node))) return;
        if (is_wanted && (node.above || share_.holds(0))) offer(node);
        if (!goes_on) return;
        if (node.above)
            later_.cut(node.above->passed, place_of(*node.above, node.pivot), node.wanted.columns.fewest, node.rows(),
                       node.passed);
        for (Index row = node.rows(); row-- > 0;) node.passed.append(node.bits, row);
        node.next_row = node.rows();
    }

    // The shortest pivots come first, since they are quick to rule out and keep few later rows.
    template <class Enter>
    void branch(Node& node, Enter enter) {
        const Index first = node.first_pivot(std::max<Index>(node.wanted.rows.fewest, 1));
        while (node.next_row > first && !paused_ && !stop_.raised()) {
            if (is_full()) {
                paused_ = &node;
                return;
            }
            const Index pivot = --node.next_row;
            if (!node.above && !share_.holds(pivot)) continue;
            if (Word{node.members + pivot + 1} * node.length(pivot) < most_edges()) continue;
            if (node.length(pivot) < node.wanted.columns.fewest) continue;
            steps_ += node.passed.rows;
            if (!later_.is_held(node.passed, place_of(node, pivot))) enter(pivot);
        }
    }

private:
    static constexpr Index kAny = 1 << 30;
    static constexpr Word kMostSteps = 4'000'000;  // some milliseconds
    static constexpr std::size_t kMostKept = 256;

    static Index place_of(const Node& node, Index pivot) { return node.passed.rows - 1 - pivot; }
    static Word edges_of(const Node& node) { return Word{node.members} * node.columns(); }

    bool is_full() const { return aim_ == Aim::all && (steps_ > kMostSteps || found_.size() >= kMostKept); }
    Word most_edges() const { return aim_ == Aim::largest ? __atomic_load_n(most_edges_, __ATOMIC_RELAXED) : 0; }
    Index columns_needed(Index rows) const { return Index(std::min<Word>(divide_up(most_edges(), rows), kAny)); }

    // A block with k more rows has no more columns than the k-th longest. Returns false if no k will do.
    bool raise_fewest(Node& node) const {
        const Word least = most_edges();
        Index most = node.rows();
        while (most && Word{node.members + most} * node.length(most - 1) < least) --most;
        if (!most || node.members + most < rules_.smallest.rows) return false;
        if (least)
            node.wanted.columns.fewest = std::max(node.wanted.columns.fewest, columns_needed(node.members + most));
        return true;
    }

    // Returns false if one of them holds all the anchor's columns.
    bool gather_later_rows(Node& top) {
        halves_.gather(*graph_, top.pivot, top.pivot + 1, top.wanted.columns.fewest, top.rows(), top.passed);
        const Index* const lengths = top.passed.lengths.data();
        return std::find(lengths, lengths + top.passed.rows, top.columns()) == lengths + top.passed.rows;
    }

    // Whether the block, with all rows that may yet join it, has members enough in each camp.
    bool has_both_camps(Node& node) const {
        const Node* const above = node.above;
        if (const Index least = rules_.opposed.columns) {
            node.column_camps.clear();
            if (above)
                node.each_source_column(
                    [&](Index source) { node.column_camps.push_back(above->column_camps[source]); });
            for (Index column = 0; !above && column < node.columns(); ++column)
                node.column_camps.push_back(graph_->rows.begin(node.pivot)[column] & 1);
            const Index second = Index(std::count(node.column_camps.begin(), node.column_camps.end(), 1));
            return std::min(second, node.columns() - second) >= least;
        }
        if (!rules_.opposed.rows) return true;
        node.members_in[0] = above ? above->members_in[0] : 1;
        node.members_in[1] = above ? above->members_in[1] : 0;
        if (above) ++node.members_in[above->row_camps[node.pivot]];
        for (const Index freed : node.freed) ++node.members_in[above->row_camps[freed]];
        Index most[2] = {node.members_in[0], node.members_in[1]};
        node.row_camps.clear();
        for (const Index source : node.sources) {
            node.row_camps.push_back(above ? above->row_camps[source] : keys_[source] & 1);
            ++most[node.row_camps.back()];
        }
        return std::min(most[0], most[1]) >= rules_.opposed.rows;
    }

    void offer(const Node& node) {
        if (rules_.opposed.rows > 0 && std::min(node.members_in[0], node.members_in[1]) < rules_.opposed.rows) return;
        ++count_;
        if (aim_ == Aim::count) return;
        trace(node);
        if (aim_ == Aim::all) return found_.push_back(group_);
        if (!rules_.allows(group_) || (!found_.empty() && !group_.beats(found_[0]))) return;
        found_.assign(1, group_);
        Word known = most_edges();
        while (known < group_.edges() && !__atomic_compare_exchange_n(most_edges_, &known, group_.edges(), true,
                                                                      __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
        }
    }

    // On the way up, the members are numbered anew in each matrix.
    void trace(const Node& last) {
        std::vector<Index>& rows = group_.rows;
        std::vector<Index>& columns = group_.columns;
        rows.clear();
        columns.resize(last.columns());
        std::iota(columns.begin(), columns.end(), 0);
        const Node* node = &last;
        for (; node->above; node = node->above) {
            rows.push_back(node->pivot);
            rows.insert(rows.end(), node->freed.begin(), node->freed.end());
            for (Index& row : rows) row = node->above->sources[row];
            sources_.clear();
            node->each_source_column([this](Index source) { sources_.push_back(source); });
            for (Index& column : columns) column = sources_[column];
        }
        for (Index& row : rows) row = keys_[row];
        rows.push_back(2 * node->pivot);
        std::sort(rows.begin(), rows.end());
        for (Index& column : columns) column = graph_->rows.begin(node->pivot)[column];
    }

    const GroupRules rules_;
    const Aim aim_;
    Word* const most_edges_;
    const Stop stop_;
    Walk<Groups, Grown> walk_{*this};
    const Graph* graph_ = nullptr;
    Share share_;
    Node* paused_ = nullptr;
    Halves halves_;
    Narrower later_;
    std::vector<Index> keys_, sources_;  // the first for the halves of the anchor's matrix
    Group group_;
    std::vector<Group> found_;
    Word count_ = 0, steps_ = 0;
};

}  // namespace sbc::SBC_SIMD
