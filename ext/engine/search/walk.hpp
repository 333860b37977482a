// The one search, through the all-ones blocks in the matrix of an anchor.
//
// Each level takes one row, the *pivot*, and goes on with the rows before it, cut down to the pivot's columns.
// A set of rows is thus reached only once: from its last row to its first. A matrix is kept as lists while it
// is sparse, and as bits from then on. A matrix of bits may also be turned, so that its columns are the rows.
// A block stays a block, and few columns are quicker to choose from than many rows.
//
// A *policy* says which of these steps to take, which pivots to enter, and what to do with the sets that it
// finds. Each question is one policy, in questions/.
#pragma once

#include "engine/matrix/gather.hpp"
#include "engine/matrix/narrow.hpp"
#include "engine/search/costs.hpp"
#include "engine/search/node.hpp"

namespace sbc::SBC_SIMD {

// What becomes of the halves that a pivot of a sparse matrix has met.
enum class Form {
    nothing,       // their lengths were enough
    lists,         // longest first
    ranked_lists,  // and equally long ones in their order above
    bits,          // over all its columns, with none free; their sources are their numbers in the Gatherer
};

// A policy derives from this, and hides what it does in another way. It must also have these two:
//
//     Choice choose(Node&)          The step for a matrix. On a sparse one, `lists` takes pivots, and any
//                                   step for bits converts it and asks again.
//     void branch(Node&, Enter)     Calls `enter(pivot)` for each pivot that it wants. That says whether there
//                                   was a matrix below.
template <class State>
struct Policy {
    using Node = SBC_SIMD::Node<State>;

    static constexpr bool kTraces = false;  // whether nodes know their sources

    // May answer for all that lies under a pivot of lists, before anything is gathered.
    bool settles(const Graph&, Node&) { return false; }
    Form form_of(const Gatherer&, Node&) { return Form::lists; }
    // Whether the rows that hold every column become free.
    bool sets_aside(const Node&) const { return true; }
    Wanted wanted_below(const Node& node) const { return node.wanted.after_pivot(); }
    // Whether a narrowed matrix is needed, and not just the lengths of its rows.
    bool needs_bits(const Node&) const { return true; }
    bool sorts(const Node& node) const { return node.wanted.rows.most > 2; }

    // Each matrix is opened, then turned, branched or finished by a kernel, and then closed.
    void open(Node&) {}
    void finish(Node&) {}
    void close(Node&) {}
};

template <class Question, class State>
class Walk {
public:
    using Node = SBC_SIMD::Node<State>;

    explicit Walk(Question& question) : question_(question) {}

    // An anchor's matrix, which a question may also fill by itself and then search.
    Node& top(Index anchor, const Wanted& wanted) { return place(top_, anchor, wanted); }

    void from_anchor(const Graph& graph, Index anchor, const Wanted& wanted) {
        if (gather(graph, top(anchor, wanted))) search(top_);
    }

    void search(Node& node) {
        node.choice = question_.choose(node);
        if (node.is_sparse && is_for_bits(node.choice.kernel)) {
            convert(node);
            node.choice = question_.choose(node);
        }
        const Kernel step = node.choice.kernel;
        if (step == Kernel::lists) node.open_lists();
        if (step == Kernel::pivots && !node.is_sorted && question_.sorts(node)) sort(node);
        question_.open(node);
        if (step == Kernel::turn)
            turn(node);
        else if (step == Kernel::lists || step == Kernel::pivots)
            branch(node);
        else
            question_.finish(node);
        question_.close(node);
    }

    void branch(Node& node) {
        question_.branch(node, [this, &node](Index pivot) {
            Node& below = place(node.below(), pivot, question_.wanted_below(node));
            const bool has_rows = node.is_sparse ? gather(node.lists, below) : narrow(node.bits, below);
            if (has_rows) search(below);
            return has_rows;
        });
    }

private:
    static Node& place(Node& node, Index pivot, const Wanted& wanted) {
        node.pivot = pivot;
        node.wanted = wanted;
        node.is_turn = false;
        node.is_sparse = false;
        node.is_sorted = false;
        return node;
    }

    bool gather(const Graph& graph, Node& node) {
        if (question_.settles(graph, node)) return false;
        gatherer_.meet(graph, node.pivot, node.wanted.columns.fewest);
        Form form = question_.form_of(gatherer_, node);
        if (gatherer_.found() < node.wanted.rows.fewest) form = Form::nothing;
        if (form == Form::ranked_lists) gatherer_.sort_by_rank();
        node.is_sorted = node.is_sparse = form == Form::lists || form == Form::ranked_lists;
        if (node.is_sparse) gatherer_.fill(node.matrix);
        if (form == Form::bits) gatherer_.fill(node.bits);
        gatherer_.finish();
        if (form == Form::nothing) return false;
        if (!Question::kTraces) return true;
        node.freed.clear();
        node.sources.resize(node.rows());
        for (Index row = 0; row < node.rows(); ++row)
            node.sources[row] = node.is_sparse ? node.matrix.row_source(row) : row;
        return true;
    }

    void convert(Node& node) {
        node.bits.assign(node.matrix, question_.sets_aside(node));
        node.is_sparse = false;
        if (!Question::kTraces) return;
        node.freed.assign(node.sources.begin(), node.sources.begin() + node.bits.free);
        node.sources.erase(node.sources.begin(), node.sources.begin() + node.bits.free);
    }

    bool narrow(const BitRows& above, Node& node) {
        if (!narrower_.narrow(above, node.pivot, node.wanted.smallest(), node.bits, question_.sets_aside(node)))
            return false;
        if (question_.needs_bits(node)) narrower_.pack(above, node.pivot, node.bits);
        trace(node, node.bits.free - above.free);
        return true;
    }

    void turn(Node& above) {
        Node& node = place(above.below(), 0, above.wanted.turned());
        node.is_turn = true;
        if (!narrower_.turn(above.bits, node.wanted.smallest(), node.bits)) return;
        trace(node, node.bits.free);
        search(node);
    }

    void trace(Node& node, Index freed) {
        if (!Question::kTraces) return;
        node.sources.assign(narrower_.sources(), narrower_.sources() + node.bits.rows);
        node.freed.clear();
        for (Index row = 0; node.freed.size() < freed; ++row)
            if (narrower_.lengths()[row] == node.bits.columns) node.freed.push_back(row);
    }

    void sort(Node& node) {
        const Index* const places = narrower_.sort(node.bits);
        node.is_sorted = true;
        if (!Question::kTraces) return;
        sorted_.resize(node.bits.rows);
        for (Index row = 0; row < node.bits.rows; ++row) sorted_[places[row]] = node.sources[row];
        std::swap(sorted_, node.sources);
    }

    Question& question_;
    Node top_;
    Gatherer gatherer_;
    Narrower narrower_;
    std::vector<Index> sorted_;
};

}  // namespace sbc::SBC_SIMD
