// Counts the bicliques of each vertex or edge, without listing them.
//
// Each matrix adds up the credits of its own rows, columns or cells (credits.hpp), and hands them up when it is
// done. The walk reaches each set of rows once, so each block is credited once to each of its parts. It turns
// matrices and sets free rows aside, as a count does. Kernels take over once a matrix is small, or two rows
// are left to pick.
//
// A matrix's credits have as many words as its blocks could need, which is one for most.
#pragma once

#include "engine/kernels/dense_credits.hpp"
#include "engine/kernels/narrow_credits.hpp"
#include "engine/kernels/sparse_credits.hpp"
#include "engine/questions/interface.hpp"
#include "engine/search/hand_up.hpp"
#include "engine/search/local_costs.hpp"
#include "engine/search/walk.hpp"

namespace sbc::SBC_SIMD {

class Local final : public LocalCounter, public Policy<Credits> {
public:
    static constexpr bool kTraces = true;

    Local(BlockSize size, Per per, Stop stop)
        : wanted_{{size.rows - 1, size.rows - 1}, {size.columns, size.columns}}, per_(per), stop_(stop) {}

    void credit_anchor(const Graph& graph, Index anchor, Share share, Word* sums, Index words) override {
        graph_ = &graph;
        share_ = share;
        sums_ = {sums, words, words, true};
        if (anchor >= wanted_.rows.fewest) walk_.from_anchor(graph, anchor, wanted_);
    }

    Choice choose(Node& node) {
        const Per per = per_of(node);
        const Index picks = node.wanted.rows.most;
        if (node.is_sparse)
            return {costs::local_step(node.matrix, node.wanted, per, words_for(node), kSpeeds, scratch_), 0};
        const Shape shape = node.bits.outline();
        if (!node.is_turn && costs::local_turns(shape, node.wanted, per, kSpeeds)) return {Kernel::turn, 0};
        if (costs::suits_narrow_credits(shape, picks, per) && words_for(node) == 1) return {Kernel::word_subsets, 0};
        return {picks > 2 ? Kernel::pivots : Kernel::cheapest, 0};
    }

    void open(Node& node) {
        node.by_row = per_of(node) != Per::column;
        node.by_column = per_of(node) != Per::row;
        node.words = words_for(node);
        node.clear(node.rows(), node.columns(), node.is_sparse ? node.matrix.lists().total() : 0);
        if (node.is_sparse && node.by_column && node.choice.kernel != Kernel::lists) node.open_lists();
        if (node.free() >= node.wanted.rows.most && node.choice.kernel != Kernel::turn && is_ours(node, 0))
            credit_free_rows(node);
    }

    template <class Enter>
    void branch(Node& node, Enter enter) {
        for (Index pivot = node.first_pivot(node.wanted.rows.most); pivot < node.rows() && !stop_.raised(); ++pivot)
            if (is_ours(node, pivot)) enter(pivot);
    }

    // Credits are linear in the weights, so weights that are too long for a kernel go some bits at a time.
    void finish(Node& node) {
        const Index q = node.wanted.columns.most, longest = longest_in(node);
        if (longest < q || !is_ours(node, 0)) return;
        const Index whole_bits = binomials_.bits(longest, q), part_bits = binomials_.bits(longest - 1, q - 1);
        if (node.words == 1) {
            const Word* const part = binomials_.low_words_of_one_fewer(longest, q - 1);
            return credit_last_rows(node, {binomials_.low_words_of_one_fewer(longest, q) + 1, part, part_bits}, node);
        }
        const Index step = 64 - 2 * bits_in(node.rows() + node.free());
        for (Index shift = 0; shift < std::max(whole_bits, part_bits); shift += step) {
            digits_.by_row = node.by_row;
            digits_.by_column = node.by_column;
            digits_.words = 1;
            digits_.clear(node.rows(), node.columns(), node.entries);
            credit_last_rows(node, some_bits_of_weights(longest, q, shift, step), digits_);
            if (shift / 64 < node.words) node.add_shifted(digits_, shift);
        }
    }

    void close(Node& node) {
        const Node* const above = node.above;
        if (above && !above->is_sparse) return to_bits_(node);
        const auto sums_from = [&](Word* first, std::size_t step) {
            return Sums{first, step * above->words, above->words, false};
        };
        if (per_ == Per::row) {
            to_lists_.rows(node, above ? sums_from(above->at(kFirstRow), 1) : sums_);
            if (above) add_long(above->at(kEvery), above->words, node.at(kEvery), node.words);
        } else if (above) {
            to_lists_.columns(node, sums_from(above->at(kEvery, kFirstColumn), above->height));
            if (per_ == Per::cell) to_lists_.cells(node, above->lists.columns, sums_from(above->entry(0), 1));
        } else if (per_ == Per::column) {
            to_lists_.columns(node, sums_);
        } else {
            to_lists_.cells(node, graph_->columns, sums_);
        }
    }

private:
    // What the first level has besides its pivots goes with pivot 0.
    bool is_ours(const Node& node, Index pivot) const {
        return node.depth > Index{node.is_turn} || share_.holds(pivot);
    }

    Per per_of(const Node& node) const {
        return per_ == Per::cell || !node.wanted.is_turned ? per_ : per_ == Per::row ? Per::column : Per::row;
    }

    static Index longest_in(const Node& node) {
        if (node.is_sparse) return node.length(0);
        return std::accumulate(node.bits.lengths.data(), node.bits.lengths.data() + node.rows(), Index{0},
                               [](Index a, Index b) { return std::max(a, b); });
    }

    // With a bit to spare, which a kernel needs. No credit is larger than the one that it adds to above.
    Index words_for(const Node& node) {
        if (node.above && node.above->words == 1) return 1;
        const Index picks = node.wanted.rows.most;
        const Index longest = node.free() >= picks ? node.columns() : longest_in(node);
        const Index bits =
            binomials_.bits(node.rows() + node.free(), picks) + binomials_.bits(longest, node.wanted.columns.most);
        return std::min(bits / 64 + 1, node.above ? node.above->words : sums_.words);
    }

    // The sets of free rows alone.
    void credit_free_rows(Node& node) {
        const Index picks = node.wanted.rows.most, q = node.wanted.columns.most, columns = node.columns();
        if (columns < q) return;
        for (Index is_row = 0; is_row <= node.by_row; ++is_row)
            for (Index is_column = 0; is_column <= node.by_column; ++is_column) {
                sets_ = binomials_(node.free() - is_row, picks - is_row);
                Word* const credit = node.at(is_row ? kFree : kEvery, is_column ? kFirstColumn : 0);
                add_product(credit, node.words, sets_, binomials_(columns - is_column, q - is_column));
                for (Index column = 1; is_column && column < columns; ++column)
                    add_long(credit + column * node.height * node.words, node.words, credit, node.words);
            }
    }

    Weights some_bits_of_weights(Index longest, Index q, Index first, Index count) {
        whole_.assign(longest + 1, 0);
        part_.assign(longest + 1, 0);
        for (Index shared = q; shared <= longest; ++shared) {
            whole_[shared] = bits_from(binomials_(shared, q), first) & first_bits(count);
            part_[shared] = bits_from(binomials_(shared - 1, q - 1), first) & first_bits(count);
        }
        return {whole_.data(), part_.data(), count};
    }

    void credit_last_rows(Node& node, Weights weights, Credits& credits) {
        if (node.choice.kernel == Kernel::word_subsets) {
            const BlockSize size = node.wanted.smallest();
            if (node.bits.words == 1) return one_word_.credit(node.bits, size, weights, binomials_, credits);
            return two_words_.credit(node.bits, size, weights, binomials_, credits);
        }
        if (node.wanted.rows.most == 1) return credit_single_rows(node, weights, 1, credits);
        if (node.is_sparse) {
            const Graph lists =
                node.by_column ? node.lists : Graph{node.matrix.lists(), {nullptr, nullptr, node.columns()}};
            return sparse_.credit_pairs(lists, node.wanted.columns.most, weights, credits);
        }
        if (node.free()) credit_single_rows(node, weights, node.free(), credits);
        if (node.rows() > 1) dense_.credit_pairs(node.bits, weights, credits);
    }

    // Each row makes `sets` sets: one by itself, or one with each free row.
    void credit_single_rows(const Node& node, Weights weights, Word sets, Credits& credits) {
        const bool has_free = node.wanted.rows.most == 2 && node.by_row;
        const bool has_rows = node.by_row && !credits.entries;
        const auto add = [&](Index row, Index column, Word weight) {
            Word* const cells = credits.all.data() + column * credits.height;
            cells[kEvery] += sets * weight;
            if (has_rows) cells[kFirstRow + row] += sets * weight;
            if (has_free) cells[kFree] += weight;
        };
        for (Index row = 0; row < node.rows(); ++row) {
            const Word part = weights.part[node.length(row)];
            add(row, 0, weights.whole[node.length(row)]);
            if (node.by_column) node.each_column(row, [&](Index column) { add(row, kFirstColumn + column, part); });
        }
        for (std::size_t place = 0; place < credits.entries; ++place)
            *credits.entry(place) += weights.part[node.length(node.lists.columns.entries[place] / 2)];
    }

    const Wanted wanted_;
    const Per per_;
    const Stop stop_;
    Walk<Local, Credits> walk_{*this};
    const Graph* graph_ = nullptr;
    Sums sums_{};
    Share share_;
    DenseCreditsKernel dense_{stop_};
    NarrowCreditsKernel<1> one_word_;
    NarrowCreditsKernel<2> two_words_;
    SparseCreditsKernel sparse_{stop_};
    HandUpToBits to_bits_;
    HandUpToLists to_lists_;
    Binomials binomials_;
    Credits digits_;
    std::vector<Word> whole_, part_;
    Long sets_;
    Buffer<Index> scratch_;
};

}  // namespace sbc::SBC_SIMD
