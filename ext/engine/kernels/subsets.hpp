// The shared columns of every set of up to k rows, without a search.
//
// List j holds the AND of each set of j rows, in the order of the sets' last rows. The sets before
// row a are therefore a prefix, and ANDing that prefix with row a gives each set of j + 1 rows that
// ends in a, once. Nothing is pruned, but every loop is long and fills its vectors. The last list
// is never stored: only its bits are counted. With k = 2 this compares all pairs of rows.
//
// With rows a to d, list 2 is ab ac bc ad bd cd. Before c stands 1 set, and before d stand 3. So list 3 is
// abc, and then abd acd bcd.
#pragma once

#include "engine/matrix/bit_rows.hpp"
#include "engine/tally/tallies.hpp"

namespace sbc::SBC_SIMD {

template <class Lane>
class SubsetsKernel {
public:
    SubsetsKernel(Tallies& tallies, Stop stop) : tallies_(tallies), stop_(stop) {}

    // Tallies the wanted sets that have at least two rows that are not free.
    void count(const BitRows& matrix, const Wanted& wanted) {
        const Bands<Lane>& rows = in_lanes(matrix);
        const Index height = matrix.rows, last = std::min(wanted.rows.most, height);
        ends_ = room_for_ends_.reserve(height + 1);
        for (Index row = 0; row <= height; ++row) ends_[row] = row;
        const Bands<Lane>* list = &rows;
        for (Index size = 2; size <= last; ++size) {
            if (size == wanted.rows.most)
                return count_last(*list, height, size, tallies_.of(wanted, size, matrix.columns));
            // A set that is still too small must leave enough rows after it.
            const Index missing = wanted.rows.fewest - std::min(wanted.rows.fewest, size + matrix.free);
            extend(*list, height - missing, size, lists_[size % 2]);
            std::fill(ends_ + height - missing, ends_ + height + 1, ends_[height - missing]);
            list = &lists_[size % 2];
            if (missing) continue;
            const Index sets = ends_[height];
            tallies_.add_with_free_rows(wanted, size, matrix.free, matrix.columns, lengths_of(*list, sets), sets);
        }
    }

private:
    static constexpr bool kIsNarrow = sizeof(Lane) == 1;
    static constexpr Index kStep = Bands<Lane>::kPerVector;
    static constexpr Index kTogether = 4;  // rows that share the loads of the last list

    // A byte is kept four times over, since a load can repeat that across a vector for nothing.
    using Mask = std::conditional_t<kIsNarrow, Index, Word>;

    const Bands<Lane>& in_lanes(const BitRows& matrix) {
        if constexpr (kIsNarrow) {
            rows_.shape(divide_up(matrix.columns, 8), matrix.rows);
            split_into_bytes(matrix.bits, matrix.rows, matrix.columns, rows_);
            quads_.shape(rows_.count, matrix.rows);
            for (Index band = 0; band < rows_.count; ++band)
                for (Index row = 0; row < matrix.rows; row += kLanes / 4)
                    store(quads_.band(band) + row, each_four_times(rows_.band(band) + row));
            masks_ = &quads_;
            return rows_;
        } else {
            return *(masks_ = &matrix.bits);
        }
    }

    // Makes the list of `size` from the one before, and rewrites `ends_` for it.
    void extend(const Bands<Lane>& from, Index height, Index size, Bands<Lane>& to) {
        Index* const ends = ends_;
        Index total = 0;
        for (Index row = size - 1; row < height; ++row) total += ends[row];
        to.shape(from.count, total);
        const std::size_t in_stride = from.stride, out_stride = to.stride, mask_stride = masks_->stride,
                          bands = from.count;
        const Mask* const masks = masks_->band(0);
        const Lane* const in = from.band(0);
        Lane* const out = to.band(0);
        total = 0;
        for (Index row = size - 1; row < height; ++row) {
            const Index end = std::exchange(ends[row], total);
            for (Index at = 0; at < end; at += kStep)
                for (std::size_t band = 0; band < bands; ++band)
                    store(out + band * out_stride + total + at,
                          load(in + band * in_stride + at) & repeated(masks[band * mask_stride + row]));
            total += end;
        }
        ends[height] = total;
    }

    // Rows go several at a time, and from the last, so that those left over are the cheap ones.
    __attribute__((noinline)) void count_last(const Bands<Lane>& list, Index height, Index size, Slot& slot) {
        const Lane* const sets = list.band(0);
        const std::size_t stride = list.stride, mask_stride = masks_->stride;
        const Index bands = list.count;
        auto& histogram = slot.histogram<Lane>();
        auto* cursor = histogram.open();
        const auto* const limit = histogram.limit();
        const Byte fewest = histogram.fewest();
        for (Index after = height; after >= size && !stop_.raised(); after -= std::min(after, kTogether)) {
            const Index first = after - std::min(after, kTogether);
            const Mask* const masks = masks_->band(0) + first;
            const auto mask = [=](Index row, Index band) { return repeated(masks[band * mask_stride + row]); };
            int ends[kTogether], at = 0;
            for (Index own = 0; own < kTogether; ++own) ends[own] = first + own < after ? ends_[first + own] : 0;
            Bytes totals[kTogether];
            for (const int whole = std::min(ends[0], ends[kTogether - 1]); at + int(kStep) <= whole; at += kStep) {
                overlaps(sets + at, stride, bands, mask, totals);
                for (const Bytes& each : totals) cursor = append(cursor, each, kStep, fewest);
                cursor = histogram.make_room(cursor, limit);
            }
            for (const int end = ends_[after - 1]; at < end; at += kStep) {
                overlaps(sets + at, stride, bands, mask, totals);
                for (Index own = 0; own < kTogether; ++own)
                    cursor = append(cursor, totals[own], std::clamp<int>(ends[own] - at, 0, kStep), fewest);
                cursor = histogram.make_room(cursor, limit);
            }
        }
        histogram.close(cursor);
    }

    const Lane* lengths_of(const Bands<Lane>& list, Index sets) {
        Lane* const lengths = lengths_.reserve(sets + 64);
        const Bytes all = ~Bytes{};
        for (Index at = 0; at < sets; at += kStep) {
            Bytes totals[1];
            overlaps(
                list.band(0) + at, list.stride, list.count, [&](Index, Index) { return all; }, totals);
            store(lengths + at, totals[0]);
        }
        return lengths;
    }

    Tallies& tallies_;
    const Stop stop_;
    Bands<Lane> rows_, lists_[2];
    Bands<Mask> quads_;
    const Bands<Mask>* masks_ = nullptr;
    Buffer<Index> room_for_ends_;
    Index* ends_ = nullptr;  // [a] the sets of the list that end before row a
    Buffer<Lane> lengths_;
};

}  // namespace sbc::SBC_SIMD
