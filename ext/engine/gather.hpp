// The step that removes signs, and that descends through sparse matrices.
//
// Given a pivot row, keep only its columns. Each earlier row splits in two: the columns where its
// sign agrees with the pivot's, and those where it does not. The balanced bicliques whose last row
// is the pivot are the all-ones blocks of the result. The two halves of a row share no column, so
// no block holds both, and every biclique has one last row, so none is met twice.
#pragma once

#include <limits>
#include <vector>

#include "../lists.hpp"

namespace sbc {

// A sparse matrix that owns its lists. Its entries are even: it has no signs.
struct Matrix {
    Index rows = 0, columns = 0;
    Buffer<Index> starts, entries;

    Lists lists() const { return {starts.data(), entries.data(), rows}; }

    void transpose_into(Matrix& out) const {
        const Lists own = lists();
        out.rows = columns, out.columns = rows;
        Index* ends = out.starts.reserve(std::size_t{columns} + 2);
        Index* to = out.entries.reserve(own.total());
        std::fill_n(ends, std::size_t{columns} + 2, 0);
        for (Index at = 0; at < own.total(); ++at) ++ends[own.entries[at] / 2 + 2];
        for (Index column = 0; column < columns; ++column) ends[column + 2] += ends[column + 1];
        for (Index row = 0; row < rows; ++row)
            for (const Index *entry = own.begin(row), *end = own.end(row); entry != end; ++entry)
                to[ends[*entry / 2 + 1]++] = 2 * row;
    }
};

class Gatherer {
public:
    // Finds the halves of earlier rows that hold at least `fewest` of the pivot's columns,
    // and returns how many there are.
    Index meet(const Lists& rows, const Lists& columns, Index pivot, Index fewest) {
        open_columns(rows, columns, pivot);
        const Index hubs = count_hubs(pivot, fewest);
        start_epoch(pivot, columns.total());
        scan(hubs, pivot, fewest - hubs);
        if (hubs) probe(hubs, fewest);
        return found_;
    }

    Index length(Index half) const { return marks_[halves_[half]] - base_; }
    Index pivot_length() const { return width_; }
    Word steps() const { return steps_; }

    // Writes the halves that `meet` found, longest first, leaving out empty columns.
    void fill(Matrix& out) {
        const Index live = base_ + width_ + 1;  // above every count, so that marks can be cursors
        const Index total = lay_out(out, live);
        Index* const entries = out.entries.reserve(std::size_t{total} + 1);
        Index* const marks = marks_.data();
        Index entry = 0;
        for (Index column = 0; column < width_; ++column) {
            const Span span = spans_[column];
            Index used = 0;
            // Whether a half is live is too random to branch on: dead ones write to a spare slot.
            for (const Index* at = span.begin; at != span.end; ++at) {
                const Index key = *at ^ span.flip, mark = marks[key];
                const Index is_live = mark >= live;
                entries[std::min(mark - live, total)] = entry;
                marks[key] = mark + is_live;
                used |= is_live;
            }
            entry += 2 * used;
        }
        out.columns = entry / 2;
        next_base_ = live + total;
    }

private:
    struct Span {
        const Index *begin, *end;
        Index flip;  // the pivot's sign in this column
    };

    // A binary search costs about this many steps of a scan.
    static constexpr Word kSearchSteps = 32;

    void open_columns(const Lists& rows, const Lists& columns, Index pivot) {
        width_ = rows.length(pivot);
        Span* span = spans_.reserve(width_);
        steps_ = 0;
        for (const Index *entry = rows.begin(pivot), *end = rows.end(pivot); entry != end; ++entry) {
            *span = {columns.begin(*entry / 2), columns.end(*entry / 2), *entry & 1};
            __builtin_prefetch(span->begin);
            steps_ += reach(*span++, pivot);
        }
    }

    static Word reach(const Span& span, Index pivot) {
        return std::min<Word>(span.end - span.begin, pivot);
    }

    // A half cannot reach `fewest` on fewer columns than that, so up to fewest - 1 columns need no
    // scan. That keeps a vertex joined to everything from making the count quadratic.
    // Ranked graphs list their longest columns first.
    Index count_hubs(Index pivot, Index fewest) const {
        Index hubs = 0;
        Word rest = steps_;
        for (Index column = 0; column + 1 < fewest && column < width_; ++column) {
            const Word length = reach(spans_[column], pivot);
            rest -= length;
            if (length > kSearchSteps * rest) hubs = column + 1;
        }
        return hubs;
    }

    // Marks at or below base_ read as zero, so that nothing is cleared between pivots.
    void start_epoch(Index pivot, Index entries) {
        if (marks_.size() < 2 * std::size_t{pivot}) {
            marks_.resize(std::max(2 * std::size_t{pivot}, marks_.size() * 3 / 2));
            halves_.reserve(marks_.size() + 1);
        }
        if (Word{next_base_} + width_ + entries + 2 >= std::numeric_limits<Index>::max()) {
            std::fill(marks_.begin(), marks_.end(), 0);
            next_base_ = 0;
        }
        base_ = next_base_;
        next_base_ = base_ + width_;
    }

    void scan(Index first, Index pivot, Index fewest) {
        Index* const marks = marks_.data();
        Index* half = halves_.data();
        const Index base = base_, enough = base + fewest, limit = 2 * pivot;
        steps_ = 0;
        for (Index column = first; column < width_; ++column) {
            const Index flip = spans_[column].flip;
            const Index* at = spans_[column].begin;
            for (; *at < limit; ++at) {  // the pivot is in the list, and ends the loop
                const Index key = *at ^ flip, mark = std::max(marks[key], base) + 1;
                marks[key] = mark;
                *half = key;
                half += mark == enough;
            }
            spans_[column].end = at;
            steps_ += at - spans_[column].begin;
        }
        found_ = Index(half - halves_.data());
    }

    // Looks each candidate up in the hub columns, and cuts those down to the hits.
    void probe(Index hubs, Index fewest) {
        Index* hit = hits_.reserve(std::size_t{hubs} * found_);
        for (Index column = 0; column < hubs; ++column) {
            Span& span = spans_[column];
            const Index* const first_hit = hit;
            for (Index half = 0; half < found_; ++half) {
                const Index entry = halves_[half] ^ span.flip;
                if (!std::binary_search(span.begin, span.end, entry)) continue;
                ++marks_[halves_[half]];
                *hit++ = entry;
            }
            span.begin = first_hit, span.end = hit;
        }
        steps_ += kSearchSteps * hubs * found_;
        Index kept = 0;
        for (Index half = 0; half < found_; ++half)
            if (length(half) >= fewest) halves_[kept++] = halves_[half];
        found_ = kept;
    }

    // Sorts the halves by falling length, and turns each one's mark into live + its start.
    Index lay_out(Matrix& out, Index live) {
        Index* const places = places_.reserve(std::size_t{width_} + 2);
        std::fill_n(places, std::size_t{width_} + 2, 0);
        for (Index half = 0; half < found_; ++half) ++places[width_ - length(half) + 1];
        for (Index gap = 0; gap < width_; ++gap) places[gap + 1] += places[gap];
        Index* const starts = out.starts.reserve(std::size_t{found_} + 1);
        for (Index half = 0; half < found_; ++half)
            starts[places[width_ - length(half)]++] = halves_[half];
        Index total = 0;
        for (Index row = 0; row < found_; ++row) {
            Index& mark = marks_[starts[row]];
            const Index row_length = mark - base_;
            starts[row] = total;
            mark = live + total;
            total += row_length;
        }
        out.rows = found_;
        return starts[found_] = total;
    }

    std::vector<Index> marks_;  // by key: 2 * row + (1 for the half that disagrees)
    Buffer<Index> halves_, hits_, places_;
    Buffer<Span> spans_;
    Index base_ = 0, next_base_ = 0, width_ = 0, found_ = 0;
    Word steps_ = 0;
};

}  // namespace sbc
