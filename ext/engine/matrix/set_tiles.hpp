// The sets of j rows of a matrix, cut into tiles. A *tile* has one vector for each column, and a bit of that
// vector for each of its sets. The bit says whether all rows of the set have a one in the column.
//
// A byte holds up to eight sets that differ only in their first row, so it is eight bits of the matrix's own
// column, or 0. One shuffle fetches those for a whole vector, and one more tests each further row.
//
// The sets stand in the order of their last rows, so those that end before a row are a prefix. With rows a to d,
// the bytes for pairs are (ab), (ac bc), (ad bd cd). Their layout is the same for every matrix.
#pragma once

#include "engine/matrix/column_bits.hpp"

namespace sbc::SBC_SIMD {

// Where the sets of one size stand. Their first rows are all in the first window.
class SetLayout {
public:
    // How a vector's lanes find one row each in a window of a column, or eight rows for the first.
    struct Probe {
        Byte bytes[kLanes], bits[kLanes];
    };

    explicit SetLayout(Index size) : size_(size) {}

    void cover(Index rows) {
        for (Index last = Index(before_.size()) - 1; last < rows; ++last) {
            std::vector<Index> later(size_);
            add_ending_in(last, size_ - 1, later);
            before_.push_back(lanes_);
        }
    }

    // The lanes that hold the sets which end before a row.
    const Index* before() const { return before_.data(); }
    const Probe* probes_of(Index tile) const { return probes_.data() + std::size_t{tile} * size_; }
    // The byte at which a tile's window for the later rows starts. It is 0 for more than pairs.
    Index window_of(Index tile) const { return windows_[tile]; }

private:
    void add_ending_in(Index row, Index place, std::vector<Index>& later) {
        later[place] = row;
        if (place > 1)
            for (Index earlier = 0; earlier < row; ++earlier) add_ending_in(earlier, place - 1, later);
        else
            for (Index first = 0; first < std::min(row, kWindowRows); first += 8) add_lane(first, later);
    }

    void add_lane(Index first, const std::vector<Index>& later) {
        const Index lane = lanes_++ % kLanes;
        if (lane == 0) {
            probes_.resize(probes_.size() + size_);
            windows_.push_back(size_ == 2 ? later[1] / 8 : 0);
        }
        Probe* const probes = &probes_[probes_.size() - size_];
        probes[0].bytes[lane] = Byte(first / 8);
        probes[0].bits[lane] = Byte(first_bits(later[1] - first));
        for (Index place = 1; place < size_; ++place) {
            probes[place].bytes[lane] = Byte(later[place] / 8 - windows_.back());
            probes[place].bits[lane] = Byte(1 << later[place] % 8);
        }
    }

    Index size_, lanes_ = 0;
    std::vector<Index> before_{0}, windows_;
    std::vector<Probe> probes_;
};

class SetTiles {
public:
    // Row i is row order[i] of the matrix.
    void assign(const BitRows& matrix, const Index* order) {
        columns_ = matrix.columns;
        bits_.assign(matrix, [order](Index row) { return order[row]; });
    }

    // The tile of single rows, from one that is a multiple of 8.
    void write_rows(Index first, Bytes* tile) const {
        const Byte* const from = bits_.column(0) + first / 8;
        for (std::size_t column = 0, stride = bits_.stride(), end = columns_; column < end; ++column)
            tile[column] = load(from + column * stride);
    }

    // The layout's row 0 is row `first` here, which is a multiple of 8.
    template <Index Size>
    void write_sets(const SetLayout& layout, Index number, Index first, Bytes* tile) const {
        SetLayout::Probe probes[Size];  // a copy, which the compiler knows that no tile overwrites
        SBC_UNROLL for (Index place = 0; place < Size; ++place) {
            store(probes[place].bytes, load(layout.probes_of(number)[place].bytes));
            store(probes[place].bits, load(layout.probes_of(number)[place].bits));
        }
        const Byte* from = bits_.column(0) + first / 8;
        const std::size_t stride = bits_.stride(), later = layout.window_of(number);
#pragma GCC unroll 2
        for (const Bytes* const end = tile + columns_; tile != end; ++tile, from += stride) {
            Bytes lacking = {};
            SBC_UNROLL for (Index place = 1; place < Size; ++place) lacking |=
                ~from_window(from + (Size == 2 ? later : 0), probes[place].bytes) & load(probes[place].bits);
            *tile = from_window(from, probes[0].bytes) & load(probes[0].bits) & Bytes(lacking == 0);
        }
    }

private:
    ColumnBits bits_;
    Index columns_ = 0;
};

}  // namespace sbc::SBC_SIMD
