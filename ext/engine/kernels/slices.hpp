// The shared columns of every set of up to k rows, a whole vector of sets at a time.
//
// A tile gives each of a few hundred sets one bit, so that a column is one vector (set_tiles.hpp). Adding up
// the columns of a later row, bit by bit, gives the overlap of that row with all those sets at once. A column
// costs five instructions, and a row's recipe adds as few as it can (recipes.hpp).
//
// A row only meets the sets that end before it, so each set is met once, at its last row.
#pragma once

#include "engine/kernels/tile_sums.hpp"
#include "engine/matrix/limits.hpp"
#include "engine/matrix/row_order.hpp"
#include "engine/matrix/set_tiles.hpp"
#include "engine/tally/tallies.hpp"

namespace sbc::SBC_SIMD {

class SlicesKernel {
public:
    SlicesKernel(Tallies& tallies, Stop stop) : tallies_(tallies), stop_(stop) {}

    // Tallies the wanted sets that have at least two rows that are not free.
    void count(const BitRows& matrix, const Wanted& wanted, bool chains) {
        const Index height = matrix.rows, most = wanted.rows.most;
        if (chains)
            order_.as_chain(matrix);
        else
            order_.as_they_come(matrix, height / most);
        recipes_.assign(matrix, order_.order(), order_.starts());
        tiles_.assign(matrix, order_.order());
        height_ = height;
        columns_ = matrix.columns;
        // No set shares more columns than its last row has.
        Index* const longest = longest_from_.reserve(height + 1);
        longest[height] = 0;
        for (Index row = height; row-- > 0;)
            longest[row] = std::max(longest[row + 1], matrix.lengths[order_.order()[row]]);
        sets_.reserve(height);
        const Index fewest = wanted.rows.fewest - std::min(wanted.rows.fewest, matrix.free);
        for (Index size = std::max<Index>(fewest, 2); size <= std::min(most, height); ++size)
            tallies_.add_with_free_rows(wanted, size, matrix.free, longest[0], [&](Slot& slot) {
                slot_ = &slot;
                if (size == 2) meet_single_rows();
                if (size == 3) meet_sets<2>();
                if (size == 4) meet_sets<3>();
                if (size == 5) meet_sets<4>();
            });
    }

    // Tallies all pairs of rows, which must come longest first.
    void count_pairs(const Lists& rows, Index columns, Slot& slot) {
        recipes_.assign(rows, columns);
        height_ = rows.count;
        columns_ = columns;
        slot_ = &slot;
        Index* const sets = sets_.reserve(height_);
        for (Index first = 0; first + 1 < height_ && !stop_.raised(); first += kSlice) {
            write_tile(first);
            const Index inside = std::min(height_ - first, kSlice);
            std::iota(sets, sets + inside, 1);
            // A short row needs few digits.
            const Index shorts = rows.first_shorter(1 << kSmallDigits, first + 1);
            meet_rows({first + 1, shorts, sets, inside - 1}, rows.length(first + 1));
            const Index past = std::min(shorts - first - 1, inside - 1);
            meet_rows({shorts, height_, sets + past, inside - 1 - past}, (1 << kSmallDigits) - 1);
        }
    }

private:
    static constexpr Index kMostDigits = 32 - __builtin_clz(most_sliced_columns(kSpeeds));

    // The rows that meet a tile. The first `partial` of them meet only so many of its sets as `sets` says.
    struct Meeting {
        Index first, end;
        const Index* sets;
        Index partial;
    };

    Bytes* empty_tile() {
        const Index empty = Recipes::empty_column(columns_);
        Bytes* const tile = tile_.reserve(empty + 1);
        tile[empty] = Bytes{};
        return tile;
    }

    void write_tile(Index first) {
        Bytes* const tile = empty_tile();
        std::fill_n(tile, columns_, Bytes{});
        // Rows that share their bytes are kept apart, so that they need not wait for each other.
        const Index sets = std::min(kSlice, height_ - first);
        for (Index bit = 0; bit < 8; ++bit)
            for (Index set = bit; set < sets; set += 8) recipes_.mark(first + set, tile, set / 8, bit);
        tile[Recipes::empty_column(columns_)] = Bytes{};
    }

    void meet_single_rows() {
        std::iota(sets_.data(), sets_.data() + height_, 1);
        for (Index first = 0; first + 1 < height_ && !stop_.raised(); first += kSlice) {
            tiles_.write_rows(first, empty_tile());
            meet_rows({first + 1, height_, sets_.data(), kSlice - 1}, longest_from_[first + 1]);
        }
    }

    // Each window of first rows has its own tiles.
    template <Index Size>
    __attribute__((noinline)) void meet_sets() {
        SetLayout& layout = layouts_[Size - 2];
        layout.cover(height_);
        const Index* const before = layout.before();
        Index* const sets = sets_.data();
        Bytes* const tile = empty_tile();
        for (Index first = 0; first + Size < height_; first += kWindowRows) {
            const Index rows = height_ - first;
            for (Index lane = 0, row = 0; lane < before[rows - 1] && !stop_.raised(); lane += kLanes) {
                while (before[row] <= lane) ++row;
                Index partial = 0;
                for (; row + partial < rows && before[row + partial] - lane < kLanes; ++partial)
                    sets[partial] = 8 * (before[row + partial] - lane);
                tiles_.write_sets<Size>(layout, lane / kLanes, first, tile);
                meet_rows({first + row, height_, sets, partial}, longest_from_[first + row]);
            }
        }
    }

    void meet_rows(const Meeting& meeting, Index longest) {
        if (longest >> 4 == 0) return meet_rows<4>(meeting);
        if (longest >> 5 == 0) return meet_rows<5>(meeting);
        if (longest >> 6 == 0) return meet_rows<6>(meeting);
        if (longest >> 8 == 0) return meet_rows<8>(meeting);
        if (longest >> 10 == 0) return meet_rows<10>(meeting);
        if (longest >> 12 == 0) return meet_rows<12>(meeting);
        meet_rows<kMostDigits>(meeting);
    }

    template <Index Digits>
    __attribute__((noinline)) void meet_rows(const Meeting meeting) {
        SlicedHistogram& histogram = slot_->sliced_histogram();
        SmallSlice* cursor = histogram.open();
        const SmallSlice* const limit = histogram.limit();
        const Recipe* const recipes = recipes_.of_rows();
        TileSums<Digits> sums(tile_.data(), recipes_, height_);
        for (Index row = meeting.end; row-- > meeting.first;) {
            sums.follow(recipes[row]);
            if (row - meeting.first < meeting.partial) {
                const Bytes met = first_of_slice(meeting.sets[row - meeting.first]);
                SBC_UNROLL for (Bytes& digit : sums.digits) digit &= met;
            }
            Bytes large = {};
            SBC_UNROLL for (Index digit = kSmallDigits; digit < Digits; ++digit) large |= sums.digits[digit];
            if (Digits > kSmallDigits && any_bit(large)) {
                Bytes digits[Digits];
                SBC_UNROLL for (Index digit = 0; digit < Digits; ++digit) digits[digit] = sums.digits[digit];
                slot_->add_sliced<Digits>(digits);
                continue;
            }
            SBC_UNROLL for (Index digit = 0; digit < kSmallDigits; ++digit) cursor->digits[digit] =
                digit < Digits ? sums.digits[digit] : Bytes{};
            cursor = histogram.make_room(cursor + 1, limit);
        }
        histogram.close(cursor);
    }

    Tallies& tallies_;
    const Stop stop_;
    RowOrder order_;
    Recipes recipes_;
    SetTiles tiles_;
    SetLayout layouts_[3] = {SetLayout(2), SetLayout(3), SetLayout(4)};
    Buffer<Bytes> tile_;
    Buffer<Index> sets_, longest_from_;
    Slot* slot_ = nullptr;
    Index height_ = 0, columns_ = 0;
};

}  // namespace sbc::SBC_SIMD
