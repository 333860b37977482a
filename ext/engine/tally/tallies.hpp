// The tallies of one search.
//
// A set of rows that shares n columns makes C(n, t) blocks, where t is the number of columns still to
// be picked. Since a matrix may be turned, t and the side of the rows vary. Each case has its own tally.
//
// Take (4,5). After the anchor and one pivot, 2 rows and 5 columns are left to pick. If the matrix is now
// turned, a kernel goes through the sets of 5 columns, and one that shares n rows makes C(n, 2) bicliques.
// Its tally is the one for a turned matrix, sets of 5, and 2 vertices picked on the other side.
#pragma once

#include "engine/tally/histogram.hpp"
#include "engine/tally/sliced_histogram.hpp"
#include "engine/tally/tallied.hpp"
#include "engine/tally/wide_histogram.hpp"

namespace sbc::SBC_SIMD {

// A tally, with the buffers through which kernels add to it in bulk.
class Slot {
public:
    explicit Slot(Range columns) : columns_(columns) { allow(kByteMax); }

    void allow(Index most_shared) {
        if (most_shared <= most_) return;
        most_ = most_shared;
        tally.allow(most_);
        if (words_) words_->allow(most_);
    }

    // For overlaps that come as bytes, or as words.
    template <class Value = Byte>
    auto& histogram() {
        if constexpr (sizeof(Value) == 1)
            return bytes_ ? *bytes_ : bytes_.emplace(tally, columns_);
        else
            return words_ ? *words_ : words_.emplace(tally, columns_).allow(most_);
    }

    SlicedHistogram& sliced_histogram() { return sliced_ ? *sliced_ : sliced_.emplace(tally, columns_.fewest); }

    // For a slice of overlaps that are too large for that.
    template <Index Digits>
    __attribute__((noinline)) void add_sliced(const Bytes* digits) {
        Bytes bytes[16];
        Bytes large = {};
        SBC_UNROLL for (Index digit = 0; digit < 16; ++digit) bytes[digit] = digit < Digits ? digits[digit] : Bytes{};
        SBC_UNROLL for (Index digit = 7; digit < Digits; ++digit) large |= digits[digit];
        unslice(bytes);
        if (Histogram& small = histogram(); small.sums_blocks() && !any_bit(large)) {
            Byte* const cursor = small.open();
            SBC_UNROLL for (Index part = 0; part < 8; ++part) store(cursor + part * kLanes, bytes[part]);
            return small.close(small.make_room(cursor + kSlice, small.limit()));
        }
        if (Digits > 8) unslice(bytes + 8);
        histogram<Word>().add_bytes(bytes);
    }

    // No overlap since the last time may have passed `most`.
    void flush(Index most) {
        if (sliced_) sliced_->flush();
        if (bytes_) bytes_->flush();
        if (words_) words_->flush(most);
    }

    std::vector<Term> take() {
        flush(most_);
        return tally.take(columns_.fewest);
    }

    Tally tally;

private:
    const Range columns_;
    Index most_ = 0;
    std::optional<Histogram> bytes_;
    std::optional<WideHistogram> words_;
    std::optional<SlicedHistogram> sliced_;
};

class Tallies {
public:
    explicit Tallies(Wanted whole) : whole_(whole), slots_(2 * (std::max(whole.rows.most, whole.columns.most) + 1)) {}

    // For the sets that take `size` rows from a matrix of `columns` columns.
    Slot& of(const Wanted& wanted, Index size, Index columns) {
        auto& by_unused = slots_[key_of(wanted)];
        const Index unused = wanted.rows.most - size;
        if (by_unused.size() <= unused) by_unused.resize(unused + 1);
        if (!by_unused[unused]) by_unused[unused] = std::make_unique<Slot>(wanted.columns);
        Slot& slot = *by_unused[unused];
        slot.allow(columns);
        return slot;
    }

    // Takes how many columns each of some sets of `size` rows shares, and tallies every wanted way to
    // add free rows to them.
    template <class Value>
    void add_with_free_rows(const Wanted& wanted, Index size, Index free, Index columns, const Value* shared,
                            Index sets) {
        const Index last = std::min(wanted.rows.most, size + free);
        for (Index whole = std::max(wanted.rows.fewest, size); whole <= last; ++whole)
            of(wanted, whole, columns).tally.add_choices(shared, sets, free, whole - size);
    }

    // The same for sets that `fill` adds to a slot.
    template <class Fill>
    void add_with_free_rows(const Wanted& wanted, Index size, Index free, Index columns, Fill fill) {
        if (size == wanted.rows.most || !free) return fill(of(wanted, size, columns));
        auto& spare = spares_[key_of(wanted)];
        if (!spare) spare = std::make_unique<Slot>(wanted.columns);
        spare->allow(columns);
        fill(*spare);
        spare->flush(columns);
        const Index last = std::min(wanted.rows.most, size + free);
        for (Index whole = std::max(wanted.rows.fewest, size); whole <= last; ++whole)
            of(wanted, whole, columns)
                .tally.add_choices(spare->tally, wanted.columns.fewest, columns, free, whole - size);
        spare->tally.clear(columns);
    }

    std::vector<Tallied> take() {
        std::vector<Tallied> all;
        for (Index key = 0; key < slots_.size(); ++key)
            for (Index unused = 0; unused < slots_[key].size(); ++unused) {
                if (!slots_[key][unused]) continue;
                const Wanted whole = key % 2 ? whole_.turned() : whole_;
                all.push_back({whole.is_turned, whole.rows.most - unused, whole.columns.most - key / 2,
                               slots_[key][unused]->take()});
            }
        return all;
    }

private:
    static Index key_of(const Wanted& wanted) { return 2 * wanted.columns.most + wanted.is_turned; }

    const Wanted whole_;
    // By key, which is twice the most columns left to pick, plus 1 if turned. Then by how many rows fewer
    // than the most a set has.
    std::vector<std::vector<std::unique_ptr<Slot>>> slots_;
    std::vector<std::unique_ptr<Slot>> spares_{slots_.size()};  // by key, and empty between uses
};

}  // namespace sbc::SBC_SIMD
