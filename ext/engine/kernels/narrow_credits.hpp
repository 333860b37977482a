// The credits from all sets of up to k rows of a small matrix, without a search.
//
// List j holds the sets of j rows that share enough columns, in the order of their last rows, as in subsets.hpp.
// Each row meets the sets that end before it, so each set of j + 1 rows is met once. Its weight goes to its
// rows, and as a vector to its columns and cells.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/matrix/limits.hpp"
#include "engine/tally/credits.hpp"

namespace sbc::SBC_SIMD {

// For rows of `Size` words.
template <Index Size>
class NarrowCreditsKernel {
public:
    // Credits the sets with a row that is not free. Each credit is one word.
    void credit(const BitRows& matrix, BlockSize size, Weights weights, Binomials& binomials, Credits& credits) {
        matrix_ = &matrix;
        weights_ = weights;
        fewest_ = size.columns;
        List* list = &lists_[0];
        Set& everything = *list->sets.reserve(1) = {};
        std::fill_n(everything.columns, Size, ~Word{0});
        std::fill_n(list->before.reserve(matrix.rows), matrix.rows, 1);
        for (Index taken = 1; taken <= std::min(size.rows, matrix.rows); ++taken) {
            const Index filled = size.rows - taken;  // by free rows
            if (filled <= matrix.free) {
                const Ways ways{binomials(matrix.free, filled)[0],
                                filled ? binomials(matrix.free - 1, filled - 1)[0] : 0};
                credit_sets(*list, taken, ways, credits);
            }
            if (!filled) break;
            // A set must leave enough rows after it.
            const Index missing = std::max<Index>(filled - std::min(filled, matrix.free), 1);
            if (missing >= matrix.rows) break;
            extend(*list, matrix.rows - missing, lists_[taken % 2]);
            list = &lists_[taken % 2];
        }
    }

private:
    struct Set {
        Word columns[Size];
        Word rows;  // a byte each
    };

    struct List {
        Buffer<Set> sets;
        Buffer<Index> before;  // by row: how many sets end before it
    };

    // To fill a set up with free rows: in all, and with a given one of them.
    struct Ways {
        Word all, with_one;
    };

    Set row_of(Index row) const {
        Set own{{}, row};
        for (Index word = 0; word < Size; ++word) own.columns[word] = matrix_->bits.band(word)[row];
        return own;
    }

    static Index shared_by(const Set& a, const Set& b) {
        Index shared = 0;
        for (Index word = 0; word < Size; ++word) shared += count_bits(a.columns[word] & b.columns[word]);
        return shared;
    }

    // Finds the sets of a list that share enough with a later row, and returns how many.
    std::size_t find_long(const List& list, Index row) {
        const Set own = row_of(row);
        const Set* const sets = list.sets.data();
        const std::size_t count = list.before[row];
        Index* const found = found_.data();
        std::size_t kept = 0;
        const Index fewest = fewest_;
#pragma GCC unroll 4
        for (std::size_t at = 0; at < count; ++at) {
            found[kept] = Index(at);
            kept += shared_by(sets[at], own) >= fewest;
        }
        return kept;
    }

    void extend(const List& from, Index end, List& to) {
        const Index rows = matrix_->rows;
        found_.reserve(from.before[rows - 1] + 1);
        Set* const sets =
            to.sets.reserve(std::accumulate(from.before.data(), from.before.data() + end, std::size_t{0}));
        Index* const before = to.before.reserve(rows);
        Set* next = sets;
        for (Index row = 0; row < rows; ++row) {
            before[row] = Index(next - sets);
            const Set own = row_of(row);
            for (std::size_t at = 0, count = row < end ? find_long(from, row) : 0; at < count; ++at, ++next) {
                const Set& set = from.sets[found_[at]];
                for (Index word = 0; word < Size; ++word) next->columns[word] = set.columns[word] & own.columns[word];
                next->rows = set.rows << 8 | row;
            }
        }
    }

    void credit_sets(const List& list, Index size, Ways ways, Credits& credits) {
        if (credits.by_row) credit_rows(list, size, ways, credits);
        if (!credits.by_column) return;
        const Word most_sets = Word{list.before[matrix_->rows - 1]} * matrix_->rows;
        if (weights_.bits + bits_in(most_sets) <= 32)
            credit_columns<Index>(list, size, ways, credits);
        else
            credit_columns<Word>(list, size, ways, credits);
    }

    __attribute__((noinline)) void credit_rows(const List& list, Index size, Ways ways, Credits& credits) {
        const Index rows = matrix_->rows, listed = list.before[rows - 1];
        const Set* const sets = list.sets.data();
        const Word* const weights = weights_.whole;
        Word* const by_row = credits.at(kFirstRow);
        Word* const by_set = by_set_.reserve(listed);
        std::fill_n(by_set, listed, 0);
        Word all = 0;
        for (Index row = 0; row < rows; ++row) {
            const Set own = row_of(row);
            Word sum = 0;
#pragma GCC unroll 4
            for (std::size_t at = 0, count = list.before[row]; at < count; ++at) {
                const Word weight = weights[shared_by(sets[at], own)];
                by_set[at] += weight;
                sum += weight;
            }
            by_row[row] += ways.all * sum;
            all += sum;
        }
        for (std::size_t at = 0; at < listed; ++at)
            for (Index place = 0; place + 1 < size; ++place)
                by_row[sets[at].rows >> 8 * place & 255] += ways.all * by_set[at];
        *credits.at(kEvery) += ways.all * all;
        *credits.at(kFree) += ways.with_one * all;
    }

    // The cells are added up row by row, and the sum of all sets after them.
    template <class Sum>
    __attribute__((noinline)) void credit_columns(const List& list, Index size, Ways ways, Credits& credits) {
        constexpr Index kStep = kTogether * kLanes / sizeof(Sum);
        const Index rows = matrix_->rows, columns = matrix_->columns, every = credits.by_row ? rows : 0;
        const std::size_t stride = divide_up(columns, kStep) * kStep;
        Sum* const cells = reinterpret_cast<Sum*>(cells_.reserve((every + 1) * stride * sizeof(Sum)));
        std::fill_n(cells, (every + 1) * stride, 0);
        found_.reserve(list.before[rows - 1] + 1);
        Weighed* const weighed = weighed_.reserve(list.before[rows - 1]);
        Word all = 0;
        for (Index row = 0; row < rows; ++row) {
            const Set own = row_of(row);
            const std::size_t count = find_long(list, row);
            for (std::size_t at = 0; at < count; ++at) {
                const Set& set = list.sets[found_[at]];
                const Index shared = shared_by(set, own);
                for (Index word = 0; word < Size; ++word)
                    weighed[at].columns[word] = set.columns[word] & own.columns[word];
                weighed[at].rows = set.rows;
                weighed[at].weight = weights_.part[shared];
                all += weights_.whole[shared];
            }
            for (Index first = 0; count && first < columns; first += kStep)
                if (credits.by_row)
                    add_weights<Sum, true>(count, first, size - 1, {row, every}, cells, stride);
                else
                    add_weights<Sum, false>(count, first, 0, {row, every}, cells, stride);
        }
        if (!credits.by_row) *credits.at(kEvery) += ways.all * all;
        for (Index column = 0; column < columns; ++column) {
            Word* const to = credits.at(0, kFirstColumn + column);
            to[kEvery] += ways.all * cells[every * stride + column];
            if (credits.by_row) to[kFree] += ways.with_one * cells[every * stride + column];
            for (Index row = 0; row < every; ++row) to[kFirstRow + row] += ways.all * cells[row * stride + column];
        }
    }

    // For a few vectors of columns. `lines` are those of the last row and of all sets.
    template <class Sum, bool ByRow>
    void add_weights(std::size_t count, Index first, Index earlier, std::array<Index, 2> lines, Sum* cells,
                     std::size_t stride) {
        typedef Sum Sums __attribute__((vector_size(kLanes), may_alias));
        constexpr Index kStep = kLanes / sizeof(Sum);
        Sums own_bits[kTogether] = {}, sums[kTogether] = {};
        for (Index lane = 0; lane < kTogether * kStep; ++lane) own_bits[lane / kStep][lane % kStep] = Sum{1} << lane;
        const auto add_to = [=](Word line, const Sums* more) {
            Sums* const to = reinterpret_cast<Sums*>(cells + line * stride + first);
            SBC_UNROLL for (Index part = 0; part < kTogether; ++part) to[part] += more[part];
        };
        for (const Weighed *set = weighed_.data(), *end = set + count; set != end; ++set) {
            Sum ones;
            std::memcpy(&ones, reinterpret_cast<const Byte*>(set) + first / 8, sizeof ones);
            Sums weights[kTogether];
            SBC_UNROLL for (Index part = 0; part < kTogether; ++part) {
                weights[part] = Sums((own_bits[part] & ones) == own_bits[part]) & Sum(set->weight);
                sums[part] += weights[part];
            }
            for (Index place = 0; ByRow && place < earlier; ++place) add_to(set->rows >> 8 * place & 255, weights);
        }
        if (ByRow) add_to(lines[0], sums);
        add_to(lines[1], sums);
    }

    static constexpr Index kTogether = kLanes == 64 ? 2 : 4;  // vectors, with at most 32 lanes in all

    struct Weighed : Set {
        Word weight;
    };

    const BitRows* matrix_ = nullptr;
    Weights weights_{};
    Index fewest_ = 0;
    List lists_[2];
    Buffer<Index> found_;
    Buffer<Word> by_set_;
    Buffer<Weighed> weighed_;
    Buffer<Byte> cells_;
};

}  // namespace sbc::SBC_SIMD
