// Lists the sets of p rows that share enough columns, some at a time.
//
// When a batch is full, the walk returns through its levels and leaves their matrices as they are. The next
// call goes on with each, from the deepest. Memory is one matrix for each level, however many sets there are.
// No step depends on the CPU, so neither does the order of the sets.
#pragma once

#include "engine/questions/interface.hpp"
#include "engine/search/walk.hpp"

namespace sbc::SBC_SIMD {

struct Cursor {
    Index next_row;
    std::vector<Index> row_ids, column_ids;  // in the graph
};

class List final : public Lister, public Policy<Cursor> {
public:
    static constexpr bool kTraces = true;

    explicit List(Index size) : size_(size) {}

    std::size_t list_more(const Graph& graph, const Index* anchors, std::size_t count, Index fewest,
                          std::vector<Index>& sets) override {
        sets_ = &sets;
        fewest_ = fewest;
        steps_ = 0;
        for (Node* node = std::exchange(paused_, nullptr); node && !paused_; node = node->above) {
            node->wanted.columns.fewest = fewest;
            walk_.branch(*node);
        }
        std::size_t begun = 0;
        for (; begun < count && !paused_ && !is_full(); ++begun) {
            const Index anchor = anchors[begun];
            if (graph.rows.length(anchor) < fewest) continue;
            if (size_ > 1) {
                walk_.from_anchor(graph, anchor, {{size_ - 1, size_ - 1}, {fewest, fewest}});
                continue;
            }
            sets.insert(sets.end(), {graph.rows.length(anchor), anchor});
            for (const Index* at = graph.rows.begin(anchor); at != graph.rows.end(anchor); ++at)
                sets.push_back(*at / 2);
        }
        return begun;
    }

    bool is_paused() const override { return paused_; }

    Form form_of(const Gatherer& met, Node&) {
        steps_ += met.width() + met.steps();
        return Form::ranked_lists;
    }

    bool sets_aside(const Node&) const { return false; }
    bool sorts(const Node&) const { return true; }

    Choice choose(Node& node) {
        const bool stays = node.is_sparse && (node.wanted.rows.most == 1 || !costs::suits_bits(node.matrix, scratch_));
        return {stays ? Kernel::lists : Kernel::pivots, 0};
    }

    void open(Node& node) {
        const Node* const above = node.above;
        node.next_row = node.first_pivot(node.wanted.rows.most);
        node.row_ids.clear();
        node.column_ids.clear();
        for (const Index source : node.sources) node.row_ids.push_back(above ? above->row_ids[source] : source);
        node.each_source_column(
            [&](Index source) { node.column_ids.push_back(above ? above->column_ids[source] : source); });
    }

    // Rows come longest first, so the first that is too short ends its level.
    template <class Enter>
    void branch(Node& node, Enter enter) {
        while (!paused_ && node.next_row < node.rows() && node.length(node.next_row) >= fewest_) {
            if (is_full()) {
                paused_ = &node;
                return;
            }
            const Index row = node.next_row++;
            steps_ += row;
            if (node.wanted.rows.most == 1)
                write_set(node, row);
            else
                enter(row);
        }
    }

private:
    static constexpr Word kMostSteps = 4'000'000;  // some milliseconds
    static constexpr std::size_t kMostWritten = 4096;

    bool is_full() const { return steps_ > kMostSteps || sets_->size() > kMostWritten; }

    void write_set(const Node& last, Index row) {
        sets_->insert(sets_->end(), {last.length(row), last.row_ids[row]});
        for (const Node* node = &last; node; node = node->above)
            sets_->push_back(node->above ? node->above->row_ids[node->pivot] : node->pivot);
        last.each_column(row, [&](Index column) { sets_->push_back(last.column_ids[column]); });
    }

    const Index size_;
    Walk<List, Cursor> walk_{*this};
    Node* paused_ = nullptr;
    std::vector<Index>* sets_ = nullptr;
    Index fewest_ = 0;
    Word steps_ = 0;
    Buffer<Index> scratch_;
};

}  // namespace sbc::SBC_SIMD
