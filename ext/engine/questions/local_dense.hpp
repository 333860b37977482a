// The credits of local_counts.hpp, for a matrix of bits.
//
// The search takes pivots as dense_search.hpp does, so each set of rows is reached once. All free rows of
// a matrix are in equally many sets, so one credit stands for each of them. It is handed out at the level
// where they became free.
#pragma once

#include "engine/matrix/narrow.hpp"
#include "engine/questions/interface.hpp"

namespace sbc::SBC_SIMD {

class DenseCredits {
public:
    DenseCredits(BlockSize wanted, Per per, Stop stop)
        : fewest_(wanted.columns), per_(per), stop_(stop), nodes_(wanted.rows) {}

    void use(const LocalWeights& weights) { weights_ = weights; }

    // Credits the sets of `picks` rows. Credits are kept by place: per row there is just one
    // place, and otherwise each column is one.
    // Returns each place's sum over all sets. Unless the credits are per column, `by_row` gets
    // the credit of each row in each place, place by place.
    const Wide* credit(const Matrix& matrix, Index picks, std::vector<Wide>& by_row) {
        Node& top = nodes_[picks];
        top.bits.assign(matrix, height_ = matrix.rows, false);
        top.rows.resize(matrix.rows);
        top.places.resize(per_ == Per::row ? 1 : matrix.columns);
        std::iota(top.rows.begin(), top.rows.end(), 0);
        std::iota(top.places.begin(), top.places.end(), 0);
        by_row.assign(per_ == Per::column ? 0 : top.places.size() * matrix.rows, 0);
        by_row_ = by_row.data();
        search(picks);
        return top.total.data();
    }

    // For each column, calls `take` with it and an array. For each row that has a one in the column, the
    // array holds the credit of that cell from all pairs of rows. The last argument is the column's credit.
    template <class Take>
    void each_column_of_pairs(BitRows& bits, Take take) {
        const Index longest = *std::max_element(bits.lengths.data(), bits.lengths.data() + bits.rows);
        Word weights = 0;
        for (Index shared = fewest_; shared <= longest; ++shared) weights |= weights_.of[shared];
        const Wide most = Wide{weights} * bits.rows;
        if (most >> 32 == 0)
            sum_columns<Index>(bits, take);
        else if (most >> 64 == 0)
            sum_columns<Word>(bits, take);
        else
            sum_columns<Wide>(bits, take);
    }

private:
    struct Node {
        BitRows bits;
        std::vector<Index> rows, places, freed;  // by their numbers in the top matrix
        std::vector<Wide> total, per_free;       // by place
    };

    void search(Index picks) {
        Node& node = nodes_[picks];
        const BitRows& bits = node.bits;
        const Word weight = bits.free ? weights_.of[bits.columns] : 0;
        node.total.assign(node.places.size(), weight * ways(bits.free, picks));
        node.per_free.assign(node.places.size(), bits.free ? weight * ways(bits.free - 1, picks - 1) : 0);
        if (picks == 2) {
            credit_with_one_free_row(node);
            return credit_pairs(node);
        }
        Node& below = nodes_[picks - 1];
        for (Index pivot = bits.first_pivot(picks); pivot < bits.rows && !stop_.raised(); ++pivot) {
            if (!descend(node, pivot, picks - 1, below)) continue;
            search(picks - 1);
            Index place = 0;
            each_place(bits, pivot, [&](Index own) {
                node.total[own] += below.total[place];
                node.per_free[own] += below.per_free[place];
                add(node.rows[pivot], node.places[own], below.total[place]);
                for (const Index row : below.freed) add(row, node.places[own], below.per_free[place]);
                ++place;
            });
        }
    }

    bool descend(const Node& node, Index pivot, Index picks, Node& below) {
        const bool sets_aside = node.bits.free + pivot <= weights_.most_free;
        if (!narrower_.narrow(node.bits, pivot, {picks, fewest_}, below.bits, sets_aside)) return false;
        below.freed.clear();
        below.places.clear();
        for (Index row = 0; below.freed.size() < below.bits.free - node.bits.free; ++row)
            if (narrower_.lengths()[row] == below.bits.columns) below.freed.push_back(node.rows[row]);
        each_place(node.bits, pivot, [&](Index place) { below.places.push_back(node.places[place]); });
        below.rows.resize(below.bits.rows);
        const Index* const places = picks > 2 ? narrower_.sort(below.bits) : nullptr;
        for (Index row = 0; row < below.bits.rows; ++row)
            below.rows[places ? places[row] : row] = node.rows[narrower_.sources()[row]];
        return true;
    }

    void credit_with_one_free_row(Node& node) {
        for (Index row = 0; node.bits.free && row < node.bits.rows; ++row) {
            const Wide weight = weights_.of[node.bits.lengths[row]], all = weight * node.bits.free;
            each_place(node.bits, row, [&](Index place) {
                node.total[place] += all;
                node.per_free[place] += weight;
                add(node.rows[row], node.places[place], all);
            });
        }
    }

    void credit_pairs(Node& node) {
        BitRows& bits = node.bits;
        if (bits.rows < 2) return;
        if (per_ != Per::row)
            return each_column_of_pairs(bits, [&](Index column, const auto* by_row, Wide total) {
                node.total[column] += total;
                for (Index row = 0; per_ == Per::cell && row < bits.rows; ++row)
                    if (bits.has(row, column)) add(node.rows[row], node.places[column], by_row[row]);
            });
        for (Index row = 1; row < bits.rows && !stop_.raised(); ++row) {
            const Index* const shared = narrower_.measure(bits, row, row);
            Wide total = 0;
            for (Index other = 0; other < row; ++other) {
                total += weights_.of[shared[other]];
                by_row_[node.rows[other]] += weights_.of[shared[other]];
            }
            by_row_[node.rows[row]] += total;
            node.total[0] += total;
        }
    }

    // A cell's credit is the sum of its row's weights with the other rows of its column. Adding up whole
    // rows of the table of weights gives that for all cells of a column at once.
    template <class Sum, class Take>
    void sum_columns(BitRows& bits, Take take) {
        constexpr Index kRun = 4 * kLanes / sizeof(Sum);
        const std::size_t rows = bits.rows, stride = divide_up(rows, kRun) * kRun + 64 / sizeof(Sum);
        Sum* const table = reinterpret_cast<Sum*>(table_.reserve((rows + 1) * stride * sizeof(Sum)));
        Sum* const by_row = table + rows * stride;
        for (Index row = 0; row < rows; ++row) {
            Index* const shared = narrower_.measure(bits, row, bits.rows);
            shared[row] = 0;
            for (Index other = 0; other < rows; ++other) table[row * stride + other] = Sum(weights_.of[shared[other]]);
        }
        const Index free = std::exchange(bits.free, 0);
        narrower_.turn(bits, {0, 0}, columns_, false);
        bits.free = free;
        Index* const members = members_.reserve(rows);
        for (Index column = 0; column < bits.columns && !stop_.raised(); ++column) {
            Index height = 0;
            columns_.each_column(column, [&](Index row) { members[height++] = row; });
            for (std::size_t first = 0; first < rows; first += kRun)
                add_rows(table + first, stride, members, height, by_row + first);
            Wide twice = 0;
            for (Index at = 0; at < height; ++at) twice += by_row[members[at]];
            take(column, by_row, twice / 2);
        }
    }

    // Sums four vectors' worth of each of some rows.
    template <class Sum>
    static void add_rows(const Sum* table, std::size_t stride, const Index* rows, Index count, Sum* out) {
        using Part = std::conditional_t<sizeof(Sum) == 4, Indices, std::conditional_t<sizeof(Sum) == 8, Words, Wide>>;
        Part sums[4 * kLanes / sizeof(Part)] = {};
        for (Index at = 0; at < count; ++at)
            for (std::size_t part = 0; part < std::size(sums); ++part) {
                Part more;
                std::memcpy(&more, table + rows[at] * stride + part * (sizeof(Part) / sizeof(Sum)), sizeof more);
                sums[part] += more;
            }
        std::memcpy(out, sums, sizeof sums);
    }

    template <class Visit>
    void each_place(const BitRows& bits, Index row, Visit visit) const {
        per_ == Per::row ? visit(0) : bits.each_column(row, visit);
    }

    void add(Index row, Index place, Wide amount) {
        if (per_ != Per::column) by_row_[std::size_t{place} * height_ + row] += amount;
    }

    // C(pool, picks), by Pascal's rule. Entries that are never asked for may wrap around.
    Wide ways(Index pool, Index picks) {
        const std::size_t width = nodes_.size();
        for (std::size_t at = pascal_.size(); at < (pool + 1) * width; ++at)
            pascal_.push_back(at % width == 0 ? 1 : at < width ? 0 : pascal_[at - width] + pascal_[at - width - 1]);
        return pascal_[pool * width + picks];
    }

    const Index fewest_;
    const Per per_;
    const Stop stop_;
    LocalWeights weights_;
    std::vector<Node> nodes_;  // by picks
    Wide* by_row_ = nullptr;
    Index height_ = 0;
    Narrower narrower_;
    BitRows columns_;
    Buffer<Byte> table_;
    Buffer<Index> members_;
    std::vector<Wide> pascal_;
};

}  // namespace sbc::SBC_SIMD
