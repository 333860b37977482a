// The step that removes signs, and that descends through sparse matrices.
//
// Given a pivot row, keep only its columns. Each earlier row splits in two: the columns where its
// sign agrees with the pivot's, and those where it does not. The balanced bicliques whose last row
// is the pivot are the all-ones blocks of the result. The two halves of a row share no column, so
// no block holds both, and every biclique has one last row, so none is met twice.
#pragma once

#include <utility>
#include <vector>

#include "../lists.hpp"

namespace sbc {

// A matrix from both sides. In the signed graph at the top, anchors are rows.
struct Graph {
    Lists rows, columns;
};

// Asks for the blocks of `rows` rows and at least `columns` columns.
struct Question {
    Index rows, columns;
};

// A sparse matrix that owns its lists. Its entries are even: it has no signs.
struct Matrix {
    Index rows = 0, columns = 0;
    Index slack = 0;  // unused slots before the entries
    Buffer<Index> starts, entries;
    Buffer<Index> row_sources, column_sources;  // each one's number in the matrix above

    Lists lists() const { return {starts.data(), entries.data() + slack, rows}; }

    // Returns this matrix from both sides, with `out` to hold the second.
    Graph both_sides(Matrix& out) const {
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
        return {own, out.lists()};
    }
};

class Gatherer {
public:
    // Finds the halves of earlier rows that hold at least `fewest` of the pivot's columns,
    // and returns how many there are.
    __attribute__((noinline)) Index meet(const Graph& graph, Index pivot, Index fewest) {
        open_columns(graph.rows, graph.columns, pivot);
        count_hubs(pivot, fewest);
        make_room(pivot);
        fewest_ = fewest;
        crowded_ = keys_ < steps_;
        if (crowded_) scan<true>(2 * pivot), sweep();
        else scan<false>(2 * pivot);
        if (hubs_) probe();
        return found_;
    }

    Index key(Index half) const { return halves_[half]; }
    Index length(Index half) const { return marks_[halves_[half]]; }
    Word steps() const { return steps_; }

    // Writes the halves that `meet` found, longest first, leaving out empty columns.
    //
    // Their marks become cursors. The other marks stay below `fewest` and at most double here, so
    // they write harmlessly into the slack, and the loop needs no test.
    __attribute__((noinline)) void fill(Matrix& out) {
        for (out.slack = 4; out.slack < 2 * fewest_;) out.slack *= 2;
        Index* const entries = out.entries.reserve(lay_out(out));
        Index* const marks = marks_.data();
        Index* const sources = out.column_sources.reserve(width_);
        Index entry = 0;
        for (Index column = 0; column < width_; ++column) {
            const Span span = spans_[column];
            prefetch_after(column);
            Index cursors = 0;
            for (const Index* at = span.begin; at != span.end; ++at) {
                const Index cursor = marks[*at ^ span.flip]++;
                entries[cursor] = entry;
                cursors |= cursor;
            }
            sources[entry / 2] = pivot_entries_[column] / 2;
            entry += cursors >= out.slack ? 2 : 0;
        }
        out.columns = entry / 2;
    }

    // Must follow each `meet`, or its `fill`.
    void finish() {
        if (crowded_) std::fill_n(marks_.data(), keys_, 0);
        else
            for (Index column = hubs_; column < width_; ++column) {
                const Span span = spans_[column];
                for (const Index* at = span.begin; at != span.end; ++at) marks_[*at ^ span.flip] = 0;
            }
    }

    // All of the above in one. Returns false, and leaves `out` alone, if too few halves are found.
    bool gather(const Graph& graph, Index pivot, Question wanted, Matrix& out) {
        const bool enough = meet(graph, pivot, wanted.columns) >= wanted.rows;
        if (enough) fill(out);
        finish();
        return enough;
    }

private:
    struct Span {
        const Index *begin, *end;
        Index flip;  // the pivot's sign in this column
    };

    static constexpr Word kSearchSteps = 32;  // a binary search costs about this many scanned entries
    static constexpr Index kBlock = 32, kAhead = 6;

    void open_columns(const Lists& rows, const Lists& columns, Index pivot) {
        width_ = rows.length(pivot), pivot_entries_ = rows.begin(pivot);
        Span* span = spans_.reserve(std::size_t{width_} + kAhead);
        Word steps = 0;
        for (const Index *entry = rows.begin(pivot), *end = rows.end(pivot); entry != end; ++entry) {
            *span = {columns.begin(*entry / 2), columns.end(*entry / 2), *entry & 1};
            __builtin_prefetch(span->begin);
            steps += reach(*span++, pivot);
        }
        std::fill_n(span, kAhead, Span{rows.entries, rows.entries, 0});
        steps_ = steps;
    }

    static Word reach(const Span& span, Index pivot) { return std::min<Word>(span.end - span.begin, pivot); }

    void prefetch_after(Index column) const {
        const auto address = reinterpret_cast<std::uintptr_t>(spans_[column + kAhead].begin);
        for (int line = 0; line < 3; ++line) __builtin_prefetch(reinterpret_cast<void*>(address + 64 * line));
    }

    // A half cannot reach `fewest` on fewer columns than that, so up to fewest - 1 columns need no
    // scan. That keeps a vertex joined to everything from making the count quadratic.
    // Ranked graphs list their longest columns first.
    void count_hubs(Index pivot, Index fewest) {
        hubs_ = 0;
        Word rest = steps_;
        for (Index column = 0; column + 1 < fewest && column < width_; ++column) {
            const Word length = reach(spans_[column], pivot);
            rest -= length;
            if (length > kSearchSteps * rest) hubs_ = column + 1, steps_ = rest;
        }
    }

    void make_room(Index pivot) {
        keys_ = divide_up(2 * pivot + 1, kBlock) * kBlock;
        if (marks_.size() >= keys_) return;
        marks_.resize(keys_);
        halves_.reserve(keys_);
    }

    // Counts each half's columns. Where keys are few, it is cheaper to sweep them all afterwards
    // than to watch for the ones that reach the mark.
    template <bool Crowded>
    void scan(Index limit) {
        Index* const marks = marks_.data();
        Index* half = halves_.data();
        const Index enough = fewest_ - hubs_;
        Word steps = 0;
        for (Index column = hubs_; column < width_; ++column) {
            const Index flip = spans_[column].flip;
            const Index* at = spans_[column].begin;
            prefetch_after(column);
            for (; *at < limit; ++at) {  // the pivot is in the list, and ends the loop
                const Index key = *at ^ flip, mark = ++marks[key];
                if constexpr (!Crowded) *half = key, half += mark == enough;
            }
            spans_[column].end = at;
            steps += at - spans_[column].begin;
        }
        found_ = Index(half - halves_.data()), steps_ = steps;
    }

    void sweep() {
        const Index* const marks = marks_.data();
        const Index enough = fewest_ - hubs_;
        Index* half = halves_.data();
        for (Index first = 0, keys = keys_; first < keys; first += kBlock) {
            Index reached = 0;  // its top bit is set by any mark that is high enough
            for (std::size_t at = 0; at < kBlock; ++at) reached |= enough - 1 - marks[first + at];
            if (reached >> 31)
                for (Index key = first; key < first + kBlock; ++key) *half = key, half += marks[key] >= enough;
        }
        found_ = Index(half - halves_.data());
    }

    // Looks each candidate up in the hub columns, and cuts those down to the hits.
    void probe() {
        Index* hit = hits_.reserve(std::size_t{hubs_} * found_);
        for (Index column = 0; column < hubs_; ++column) {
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
        steps_ += kSearchSteps * hubs_ * found_;
        Index kept = 0;
        for (Index half = 0; half < found_; ++half)
            if (length(half) >= fewest_) halves_[kept++] = halves_[half];
        found_ = kept;
    }

    // Sorts the halves by falling length, and points each one's mark at its place.
    // Returns the slots needed.
    Index lay_out(Matrix& out) {
        const Index width = width_, found = out.rows = found_;
        Index* const places = places_.reserve(std::size_t{width} + 2);
        std::fill_n(places, std::size_t{width} + 2, 0);
        for (Index half = 0; half < found; ++half) ++places[width - length(half) + 1];
        for (Index gap = 0; gap < width; ++gap) places[gap + 1] += places[gap];
        Index* const starts = out.starts.reserve(std::size_t{found} + 1);
        for (Index half = 0; half < found; ++half) starts[places[width - length(half)]++] = halves_[half];
        Index* const sources = out.row_sources.reserve(found);
        Index total = 0;
        for (Index row = 0, slack = out.slack; row < found; ++row) {
            Index& mark = marks_[starts[row]];
            sources[row] = starts[row] / 2;
            starts[row] = total;
            total += std::exchange(mark, slack + total);
        }
        starts[found] = total;
        return out.slack + total;
    }

    std::vector<Index> marks_;  // by key: 2 * row + (1 for the half that disagrees)
    Buffer<Index> halves_, hits_, places_;
    Buffer<Span> spans_;
    const Index* pivot_entries_ = nullptr;
    Index width_ = 0, hubs_ = 0, keys_ = 0, fewest_ = 0, found_ = 0;
    Word steps_ = 0;
    bool crowded_ = false;
};

}  // namespace sbc
