// Gathering builds the matrix of one pivot row. This is the step that removes the signs.
//
// Only the pivot's columns are kept. Each earlier row is split into two *halves*: the columns where
// its sign agrees with the pivot's, and those where it does not. The balanced bicliques whose last
// row is the pivot are exactly the all-ones blocks of the result. docs/algorithms.md has an example.
//
// The two halves of a row share no column, so no block holds both. Every biclique has one last row,
// so none is met twice. Sparse matrices further down the search are gathered in the same way.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/matrix/wedges.hpp"

namespace sbc::SBC_SIMD {

class Gatherer {
public:
    // Finds the halves of earlier rows that hold at least `fewest` of the pivot's columns.
    __attribute__((noinline)) void meet(const Graph& graph, Index pivot, Index fewest) {
        width_ = graph.rows.length(pivot);
        pivot_entries_ = graph.rows.begin(pivot);
        fewest_ = fewest;
        probe_steps_ = 0;
        const Word most = wedges_.open(graph, pivot), rest = find_hubs(most);
        make_room(pivot);
        count_columns(rest);
        if (kSearchSteps * hubs_ * found_ > 2 * (most - rest)) {
            finish();
            hubs_ = 0;
            count_columns(most);
        }
        if (hubs_) probe();
    }

    Index found() const { return found_; }
    Index width() const { return width_; }
    Index key(Index half) const { return halves_[half]; }
    Index length(Index half) const { return marks_[halves_[half]]; }
    Word steps() const { return wedges_.met() + probe_steps_; }

    Word entries() const {
        Word total = 0;
        for (Index half = 0; half < found_; ++half) total += length(half);
        return total;
    }

    // Makes `fill` put halves of equal length in the order of their keys.
    void sort_by_rank() { std::sort(halves_.data(), halves_.data() + found_); }

    // Writes the halves that `meet` found, longest first.
    //
    // Their marks become cursors. The other marks stay below `fewest` and at most double here, so
    // they write harmlessly into the slack, and the loop needs no test.
    __attribute__((noinline)) void fill(Matrix& out) {
        for (out.slack = 4; out.slack < 2 * fewest_;) out.slack *= 2;
        Index* const entries = out.entries.reserve(lay_out(out));
        Index* const marks = marks_.data();
        each_wedge([=](Index key, Index entry) {
            Index* const slot = entries + marks[key]++;
            __builtin_prefetch(slot, 1);  // stores wait for the cache in turn, but prefetches overlap
            *slot = entry;
        });
        drop_empty_columns(out);
    }

    // Writes the same halves as bit rows, in no order and over all of the pivot's columns.
    //
    // Their marks become places, counted from the end. The others lead to spare rows there.
    __attribute__((noinline)) void fill(BitRows& out) {
        const Index last = found_ + fewest_ - 1;
        out.shape(last + 1, width_);
        out.clear();
        Word* const bits = out.bits.band(0);
        const std::size_t stride = out.bits.stride;
        Index* const marks = marks_.data();
        out.rows = found_;
        out.free = 0;
        for (Index half = 0; half < found_; ++half) out.lengths[half] = std::exchange(marks[key(half)], last - half);
        if (out.words == 1)
            return each_wedge([=](Index key, Index entry) { bits[last - marks[key]] |= bit_of(entry); });
        each_wedge([=](Index key, Index entry) { bits[last - marks[key] + entry / 128 * stride] |= bit_of(entry); });
    }

    // Must follow each `meet`, or its `fill`.
    __attribute__((noinline)) void finish() {
        Index* const marks = marks_.data();
        if (crowded_) return void(std::fill_n(marks, keys_, 0));
        wedges_.each_batch([=](Wedges::Batch batch) {
#pragma GCC unroll 4
            for (std::size_t at = 0; at < batch.size; ++at) marks[batch.keys[at]] = 0;
        });
    }

private:
    static constexpr Word kSearchSteps = 32;   // a binary search costs about this many wedges
    static constexpr Word kSweptPerWedge = 8;  // and a wedge about this many marks in a sweep
    static constexpr Index kBlock = 64, kCachedMarks = 1 << 14;
    static constexpr Word kTallColumn = 16;

    template <class Visit>
    void each_wedge(Visit visit) {
        const auto visit_all = [=](Wedges::Batch batch) {
#pragma GCC unroll 4
            for (std::size_t at = 0; at < batch.size; ++at) visit(batch.keys[at], batch.entries[at]);
        };
        if (hubs_) visit_all({hit_keys_.data(), hit_entries_.data(), hits_});
        wedges_.each_batch(visit_all);
    }

    // A half cannot reach `fewest` on fewer columns than that, so up to fewest - 1 columns can be
    // searched and not scanned. That keeps a vertex joined to everything from making the count
    // quadratic. While a half must still turn up twice, few do, and searching pays much sooner.
    // Ranked graphs list their longest columns first. Returns a bound on the wedges that are left.
    Word find_hubs(Word most) {
        hubs_ = 0;
        Word rest = most;
        for (Index column = 0; column + 1 < fewest_ && column < width_; ++column) {
            const Word length = wedges_.reach(column);
            rest -= length;
            if (length > (column + 2 < fewest_ ? 1 : kSearchSteps) * rest) {
                hubs_ = column + 1;
                most = rest;
            }
        }
        return most;
    }

    void make_room(Index pivot) {
        keys_ = divide_up(2 * pivot + 1, kBlock) * kBlock;
        if (keys_ <= room_) return;
        room_ = std::max(keys_, 2 * room_);
        std::fill_n(marks_.reserve(room_), room_, 0);
        halves_.reserve(room_);
    }

    // Counts each half's columns, the hubs aside. Where keys are few, it is cheaper to sweep them
    // all afterwards than to watch for the ones that reach the mark.
    void count_columns(Word most) {
        wedges_.start_at(hubs_);
        crowded_ = keys_ < kSweptPerWedge * most;
        if (crowded_) {
            scan<true>();
            return sweep();
        }
        if (keys_ > kCachedMarks && fewest_ - hubs_ > 1) wedges_.sieve(fewest_ - hubs_);
        scan<false>();
    }

    template <bool Crowded>
    __attribute__((noinline)) void scan() {
        found_ = 0;
        wedges_.each_batch([this](Wedges::Batch batch) {
            Index* const marks = marks_.data();
            Index* const halves = halves_.data();
            const Index enough = fewest_ - hubs_;
            std::size_t found = found_;
#pragma GCC unroll 4
            for (std::size_t at = 0; at < batch.size; ++at) {
                const Index key = batch.keys[at], mark = ++marks[key];
                if constexpr (Crowded) continue;
                halves[found] = key;
                found += mark == enough;
            }
            found_ = Index(found);
        });
    }

    __attribute__((noinline)) void sweep() {
        const Index* const marks = marks_.data();
        const Index enough = fewest_ - hubs_;
        Index* half = halves_.data();
        for (Index first = 0, keys = keys_; first < keys; first += kBlock) {
            Word reached = 0;
            for (Index line = 0; line < kBlock; line += kLineIndices)
                reached |= Word{line_at_least(marks + first + line, enough)} << line;
            for (; reached; reached &= reached - 1) *half++ = first + __builtin_ctzll(reached);
        }
        found_ = Index(half - halves_.data());
    }

    // Looks each candidate up in the hub columns, and keeps the hits as a batch of wedges.
    __attribute__((noinline)) void probe() {
        Index* const keys = hit_keys_.reserve(std::size_t{hubs_} * found_);
        Index* const entries = hit_entries_.reserve(std::size_t{hubs_} * found_);
        hits_ = 0;
        for (Index column = 0; column < hubs_; ++column) {
            const Wedges::Span span = wedges_.span(column);
            for (Index half = 0; half < found_; ++half) {
                if (!std::binary_search(span.begin, span.end, key(half) ^ span.flip)) continue;
                ++marks_[key(half)];
                keys[hits_] = key(half);
                entries[hits_++] = 2 * column;
            }
        }
        probe_steps_ = kSearchSteps * hubs_ * found_;
        Index kept = 0;
        for (Index half = 0; half < found_; ++half)
            if (length(half) >= fewest_) halves_[kept++] = halves_[half];
        found_ = kept;
    }

    // Sorts the halves by falling length, and points each one's mark at its place.
    // Returns the slots needed.
    __attribute__((noinline)) Index lay_out(Matrix& out) {
        const Index width = width_, found = out.rows = found_;
        Index* const places = places_.reserve(std::size_t{width} + 2);
        std::fill_n(places, std::size_t{width} + 2, 0);
        for (Index half = 0; half < found; ++half) ++places[width - length(half) + 1];
        for (Index gap = 0; gap < width; ++gap) places[gap + 1] += places[gap];
        Index* const starts = out.starts.reserve(std::size_t{found} + 1);
        for (Index half = 0; half < found; ++half) starts[places[width - length(half)]++] = halves_[half];
        Index* const keys = out.row_keys.reserve(found);
        Index total = 0;
        for (Index row = 0, slack = out.slack; row < found; ++row) {
            Index& mark = marks_[starts[row]];
            keys[row] = starts[row];
            starts[row] = total;
            total += std::exchange(mark, slack + total);
        }
        starts[found] = total;
        return out.slack + total;
    }

    __attribute__((noinline)) void drop_empty_columns(Matrix& matrix) {
        const Index width = width_;
        const std::size_t total = matrix.lists().total();
        Index* const entries = matrix.entries.data() + matrix.slack;
        Index* const renumbered = places_.reserve(2 * std::size_t{width});  // by entry
        Index* const sources = matrix.column_sources.reserve(width);
        matrix.columns = width;
        for (Index column = 0; column < width; ++column) sources[column] = pivot_entries_[column] / 2;
        if (total > kTallColumn * width) return;  // the search would cost more than the gaps do
        std::fill_n(renumbered, 2 * std::size_t{width}, 0);
#pragma GCC unroll 4
        for (std::size_t at = 0; at < total; ++at) renumbered[entries[at]] = 1;
        Index kept = 0;
        for (Index column = 0; column < width; ++column) {
            sources[kept] = sources[column];
            kept += std::exchange(renumbered[2 * column], 2 * kept);
        }
        matrix.columns = kept;
        if (kept == width) return;
#pragma GCC unroll 4
        for (std::size_t at = 0; at < total; ++at) entries[at] = renumbered[entries[at]];
    }

    Wedges wedges_;
    Buffer<Index> marks_;  // by key, and zero between pivots
    Buffer<Index> halves_, places_, hit_keys_, hit_entries_;
    const Index* pivot_entries_ = nullptr;
    Index width_ = 0, hubs_ = 0, keys_ = 0, room_ = 0, fewest_ = 0, found_ = 0;
    std::size_t hits_ = 0;
    Word probe_steps_ = 0;
    bool crowded_ = false;
};

}  // namespace sbc::SBC_SIMD
