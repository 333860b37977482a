// The cost model: roughly how many cycles each kernel needs for a matrix.
//
// Nothing here depends on the CPU or the clock. Every machine therefore walks the same tree, and
// the pieces of one count can be shared between machines.
#pragma once

#include "engine/matrix.hpp"

namespace sbc {

enum class Kernel {
    cheapest,
    lists,     // gather.hpp: wedge counters over sparse lists
    lanes,     // lanes.hpp: whole columns added in vector registers
    planes,    // planes.hpp: a bit for each row, for the short rows; the others get lanes
    lookup,    // lookup.hpp: bit rows, with sums of four columns looked up
    popcount,  // popcount.hpp: bit rows, with AND and a count of bits
};

struct Choice {
    Kernel kernel;
    double cycles;
};

constexpr Index kByteMax = 255;      // the most that a lane can count
constexpr Index kTileRows = 128;     // rows in one tile of the lanes kernel
constexpr Index kTileBytes = 64;     // and the bytes that each column takes there
constexpr Index kPlanes = 5;         // the planes kernel takes rows of this many lengths
constexpr double kScratchBytes = 32 << 20;  // the most that one dense copy of a matrix may take

namespace costs {

constexpr double kNever = 1e300;

inline double pairs_of(double rows) { return rows * (rows - 1) / 2; }
inline double words_of(Index columns) { return divide_up(columns, 64); }

inline double gather(double columns, double steps) { return 100 + 30 * columns + 3 * steps; }
inline double fill(double rows, double steps) { return 50 + 15 * rows + 4 * steps; }

inline double to_bits(Index rows, Index columns, double entries) {
    const double words = rows * words_of(columns);
    return 8 * words > kScratchBytes ? kNever : 3 * entries + words;
}

// Cutting `rows` bit rows down to the columns of another.
inline double narrow(double rows, Index columns) { return 60 + rows * (2 + 3 * words_of(columns)); }

inline double popcount(Index rows, Index columns) {
    const double words = words_of(columns);
    return 20.0 * rows + pairs_of(rows) * (words == 1 ? 2.5 : std::min(6 + 2 * words, 20 + words / 2));
}

inline double lookup(Index rows, Index columns) {
    if (columns > kByteMax) return kNever;
    const double tiles = divide_up(rows, 64), nibbles = 2 * divide_up(columns, 8);
    return 50 + tiles * 24 * nibbles + rows * (nibbles + (tiles + 1) / 2 * (4 + 1.3 * nibbles)) +
           0.2 * pairs_of(rows);
}

inline Choice bit_pairs(Index rows, Index columns, Kernel forced) {
    const Choice by_lookup{Kernel::lookup, lookup(rows, columns)};
    const Choice by_popcount{Kernel::popcount, popcount(rows, columns)};
    if (forced == Kernel::popcount || by_lookup.cycles == kNever) return by_popcount;
    return forced == Kernel::lookup || by_lookup.cycles < by_popcount.cycles ? by_lookup : by_popcount;
}

// Whether to pair rows as bits straight away, which saves sorting them into lists first.
inline bool skips_lists(Index rows, Index columns, double entries, Index fewest, Kernel forced) {
    if (to_bits(rows + fewest, columns, 0) == kNever) return false;
    if (forced != Kernel::cheapest) return forced == Kernel::lookup || forced == Kernel::popcount;
    const double per_entry = entries > double(kByteMax) * rows ? 12 : 3;  // long rows end up as bits anyway
    return bit_pairs(rows, columns, forced).cycles < 200 + 35.0 * rows + per_entry * entries;
}

// The rows too long for a lane come first, and are paired among themselves as bit rows.
inline Index long_rows(const Lists& rows) { return rows.first_shorter(kByteMax + 1); }
inline Index first_short_row(const Lists& rows, Index fewest) { return rows.first_shorter(fewest + kPlanes); }

// For the rows before `end`.
inline double lanes(const Matrix& matrix, Index end) {
    if (double(matrix.columns) * kTileBytes > kScratchBytes) return kNever;
    const Lists rows = matrix.lists();
    const Index longs = std::min(long_rows(rows), end);
    const double per_add = matrix.columns < 512 ? 1.2 : 2.5;  // a wide tile leaves the first cache
    double cycles = 3.0 * rows.starts[end];
    for (Index tile = 0; tile < end; tile += kTileRows) {
        const Index first = std::max(tile, longs);
        cycles += 2.0 * matrix.columns + 20.0 * (end - first) + per_add * (rows.starts[end] - rows.starts[first]);
    }
    return cycles + to_bits(longs, matrix.columns, rows.starts[longs]) + popcount(longs, matrix.columns);
}

inline double planes(const Matrix& matrix, Index fewest) {
    const Lists rows = matrix.lists();
    const Index shorts = first_short_row(rows, fewest);
    double cycles = 400 + 3.0 * rows.total();
    for (Index tile = 0; tile < rows.count; tile += 4 * kTileRows) {
        const Index first = std::max(tile, shorts);
        cycles += 2.0 * matrix.columns + 5.0 * (rows.count - first) + 3.0 * (rows.total() - rows.starts[first]);
    }
    return cycles + lanes(matrix, shorts);
}

inline double lists(const Matrix& matrix, double wedges, Index picks) {
    return 100.0 * matrix.rows + 30.0 * matrix.lists().total() + (picks == 2 ? 3 : 7) * wedges;
}

inline double wedges_of(const Matrix& matrix, Buffer<Index>& scratch) {
    const Lists rows = matrix.lists();
    Index* const column_degrees = scratch.reserve(matrix.columns);
    std::fill_n(column_degrees, matrix.columns, 0);
    Word wedges = 0;
    for (Index at = 0; at < rows.total(); ++at) wedges += column_degrees[rows.entries[at] / 2]++;
    return double(wedges);
}

inline Choice dense(const Matrix& matrix, BlockSize wanted, Kernel forced) {
    const double packing = to_bits(matrix.rows, matrix.columns, matrix.lists().total());
    if (wanted.rows > 2)
        return {Kernel::popcount, packing + matrix.rows * narrow(matrix.rows / 2.0, matrix.columns)};
    // Bit rows set the full rows aside, and those come first.
    const Index full = matrix.lists().first_shorter(matrix.columns);
    Choice best = bit_pairs(matrix.rows - full, matrix.columns, forced);
    best.cycles += packing;
    if (forced == Kernel::lookup || forced == Kernel::popcount) return best;
    for (const Choice other : {Choice{Kernel::lanes, lanes(matrix, matrix.rows)},
                               Choice{Kernel::planes, planes(matrix, wanted.columns)}}) {
        if (other.kernel == forced) return other;
        if (other.cycles < best.cycles) best = other;
    }
    return best;
}

// The kernel for a sparse matrix from which `wanted.rows` rows are still to be taken, and what it
// costs on this level alone. Tests force a kernel, which is then used wherever it can be.
inline Choice choose(const Matrix& matrix, BlockSize wanted, Kernel forced, Buffer<Index>& scratch) {
    const Index picks = wanted.rows;
    const Choice by_dense = dense(matrix, wanted, forced);
    if (forced != Kernel::lists && by_dense.cycles < kNever) {
        // Columns of equal height give the fewest wedges, and that bound usually settles it.
        const double height = double(matrix.lists().total()) / matrix.columns;
        if (forced != Kernel::cheapest ||
            by_dense.cycles < lists(matrix, matrix.columns * pairs_of(height), picks))
            return by_dense;
    }
    const Choice by_lists{Kernel::lists, lists(matrix, wedges_of(matrix, scratch), picks)};
    return forced == Kernel::lists || by_lists.cycles < by_dense.cycles ? by_lists : by_dense;
}

}  // namespace costs
}  // namespace sbc
