// Lists the wedges of a pivot row: each earlier row that it meets, and the column where they meet.
//
// Most columns are short, and a loop over each would mispredict its end. So they are copied into one
// flat batch, a cache line at a time, and every pass over the wedges is then a single loop.
#pragma once

#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

class Wedges {
public:
    struct Span {
        const Index *begin, *end;
        Index flip;  // the pivot's sign in this column
    };

    // A key is 2 * row + (1 if the row disagrees with the pivot), and an entry is twice the place of
    // the column in the pivot's list.
    struct Batch {
        const Index *keys, *entries;
        std::size_t size;
    };

    Wedges() {
        keys_.reserve(kRoom);
        entries_.reserve(kRoom);
        kept_.reserve(kRoom);
        counters_.reserve(kCounters);
    }

    // Returns a bound on the number of wedges.
    Word open(const Graph& graph, Index pivot) {
        const Lists columns = graph.columns;
        const Index* const entries = graph.rows.begin(pivot);
        const Index width = width_ = graph.rows.length(pivot);
        pivot_ = pivot;
        first_ = 0;
        held_ = false;
        last_ = columns.entries + columns.total();
        Span* const spans = spans_.reserve(std::size_t{width} + kColumnsAhead);
        Word most = 0;
        for (Index column = 0; column < width; ++column) {
            const Index entry = entries[column];
            spans[column] = {columns.begin(entry / 2), columns.end(entry / 2), entry & 1};
            most += std::min(columns.length(entry / 2), pivot);
        }
        std::fill_n(spans + width, kColumnsAhead, Span{entries, entries + 1, 0});
        for (Index column = 0; column < kColumnsAhead; ++column) prefetch_start(spans[column]);
        return most;
    }

    const Span& span(Index column) const { return spans_[column]; }
    Word reach(Index column) const { return std::min<Word>(span(column).end - span(column).begin, pivot_); }

    // How many wedges the last pass went over, with those that were sieved out.
    Word met() const { return met_; }

    // Leaves out the columns before this one.
    void start_at(Index column) {
        first_ = column;
        held_ = false;
    }

    // Calls `visit` with each batch, in the order of the columns.
    template <class Visit>
    void each_batch(Visit visit) {
        for (Position next = first_batch();; next = copy(next)) {
            visit(Batch{keys_.data(), entries_.data(), size_});
            if (next.column == width_) return;
        }
    }

    // Drops most wedges whose key occurs fewer than `enough` times, and none of the others. Keys
    // share counters here, so that those fit the first cache however large the graph is.
    __attribute__((noinline)) void sieve(Index enough) {
        if (first_batch().column != width_) return;
        const std::size_t size = size_;
        Index mask = 255;
        while (mask < kCounters - 1 && mask < 8 * size / (enough - 1)) mask = 2 * mask + 1;
        Small* const counters = counters_.data();
        Small* const kept = kept_.data();
        Index* const keys = keys_.data();
        Index* const entries = entries_.data();
        std::fill_n(counters, mask + 1, 0);
#pragma GCC unroll 4
        for (std::size_t at = 0; at < size; ++at) ++counters[keys[at] & mask];
        std::size_t left = 0;
#pragma GCC unroll 4
        for (std::size_t at = 0; at < size; ++at) {
            kept[left] = Small(at);
            left += counters[keys[at] & mask] >= enough;
        }
        for (std::size_t at = 0; at < left; ++at) {
            keys[at] = keys[kept[at]];
            entries[at] = entries[kept[at]];
        }
        size_ = left;
    }

private:
    using Small = std::uint16_t;  // counts anything in one batch

    struct Position {
        Index column;
        const Index* at;
    };

    static constexpr Index kBatch = 1 << 14, kRoom = kBatch + kLineIndices, kCounters = 1 << 14;
    static constexpr Index kColumnsAhead = 8, kLinesAhead = 3;

    static void prefetch(const Span& span, std::size_t line) {
        __builtin_prefetch(span.begin + std::min<std::size_t>(line * kLineIndices, span.end - span.begin - 1));
    }

    static void prefetch_start(const Span& span) {
        for (Index line = 0; line < kLinesAhead; ++line) prefetch(span, line);
    }

    Position first_batch() {
        if (held_) return {width_, nullptr};
        met_ = 0;
        const Position next = copy({first_, span(first_).begin});
        held_ = next.column == width_;
        return next;
    }

    // Fills the batch, and returns where the next one starts. The pivot is in each column, and ends it.
    __attribute__((noinline)) Position copy(Position from) {
        Index* const keys = keys_.data();
        Index* const entries = entries_.data();
        const Span* const spans = spans_.data();
        const Index limit = 2 * pivot_, width = width_;
        const Index* const last = last_;
        auto [column, at] = from;
        std::size_t size = 0;
        for (; column < width; at = spans[++column].begin) {
            const Span later = spans[column + kColumnsAhead];
            const Index flip = spans[column].flip;
            prefetch_start(later);
            for (std::size_t ahead = kLinesAhead;; size += kLineIndices, at += kLineIndices) {
                if (size >= kBatch) {
                    met_ += size_ = size;
                    return Position{column, at};
                }
                const Index* line = at;
                if (last - at < kLineIndices) {
                    std::copy(at, last, last_line_);
                    line = last_line_;
                }
                for (Index lane = 0; lane < kLineIndices; lane += kLanes / 4) {
                    store(keys + size + lane, Bytes(Indices(load(line + lane)) ^ flip));
                    store(entries + size + lane, Bytes(Indices{} + 2 * column));
                }
                if (const Index beyond = line_at_least(line, limit)) {
                    size += __builtin_ctz(beyond);
                    break;
                }
                prefetch(later, ahead++);
            }
        }
        met_ += size_ = size;
        return {column, at};
    }

    Buffer<Span> spans_;
    Buffer<Index> keys_, entries_;
    Buffer<Small> counters_, kept_;
    Index last_line_[kLineIndices] = {};  // stands in for one that would run past the graph's memory
    const Index* last_ = nullptr;
    std::size_t size_ = 0, met_ = 0;
    Index pivot_ = 0, width_ = 0, first_ = 0;
    bool held_ = false;  // whether the batch holds all the wedges, and need not be copied again
};

}  // namespace sbc::SBC_SIMD
