// The cost model for a matrix of bits: roughly how many cycles each way of going on from it needs.
//
// Its choices change the time, and never a count or what a piece of work holds. The figures were fitted
// on votes, surveys and ratings, and the times depend little on any one of them.
#pragma once

#include "engine/matrix/matrix.hpp"
#include "engine/simd/instruction_sets.hpp"

namespace sbc {

// The ways to go on from a matrix. Tests force each, and it is then used wherever it can be.
enum class Kernel {
    cheapest,
    lists,         // gather.hpp: wedge counters over sparse lists
    lanes,         // lanes.hpp: whole columns added in vector registers
    planes,        // planes.hpp: a bit for each row, for the short rows; the others get lanes
    lookup,        // lookup.hpp: bit rows, with sums of four columns looked up
    byte_subsets,  // subsets.hpp: bit rows of up to 255 columns, with AND and a count of bits
    word_subsets,  // the same for any number of columns
    pivots,        // dense_search.hpp: one more level; if forced, no turns and only kernels for pairs
    turn,          // narrow.hpp: the same matrix from its other side
    bit_graph,     // bit_graph.hpp: an anchor's matrix, cut from the bits of the whole graph
};

struct Choice {
    Kernel kernel;
    double cycles;
};

namespace costs {

constexpr double kMostListedBits = 3e7;  // keeps the lists of the subsets kernel in the second cache
// In a deeper search, too much depends on rows that become free, which the model cannot foresee.
constexpr Index kDeepestTrusted = 5;

inline double pairs_of(double rows) { return rows * (rows - 1) / 2; }
inline double words_of(Index columns) { return divide_up(columns, 64); }

// C(rows, size), or at least 10^100.
inline double sets_of(Index rows, Index size) {
    static constexpr double kInverses[] = {1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8};
    double sets = size <= rows;
    for (Index step = 0; size <= rows && step < std::min(size, rows - size) && sets < 1e100; ++step)
        sets *= (rows - step) * (step < 8 ? kInverses[step] : 1.0 / (step + 1));
    return sets;
}

// The sets of rows that are not free.
struct Sets {
    Index last_rows;  // the rows in which one can end
    double wanted;    // those that free rows can fill up to a wanted size
    double all;       // with the smaller ones that lead to them

    Sets(const Shape& shape, Range sizes) {
        const Index rows = shape.rows, fewest = sizes.fewest - std::min(shape.free, sizes.fewest - 1);
        double of_size = wanted = sets_of(rows, fewest);
        for (Index size = fewest; size < std::min(sizes.most, rows) && wanted < 1e100; ++size)
            wanted += of_size *= (rows - size) / (size + 1.0);
        last_rows = rows - std::min(rows, fewest - 1);
        all = wanted + sets_of(rows, fewest - 1);
    }
};

inline double per_byte(double columns, const Speeds& speeds) { return speeds.histogram * (0.6 + columns * (1. / 48)); }
inline double per_byte_set(double columns, const Speeds& speeds) {
    return (columns / 8 + 0.5) * (speeds.band / speeds.lanes) + per_byte(columns, speeds);
}
inline double per_word_set(double columns, const Speeds& speeds) {
    return (columns / 8 + 10) * (speeds.band / speeds.lanes) + 1;
}

inline double lookup(Index rows, Index columns, const Speeds& speeds) {
    const double tiles = divide_up(rows, 64), nibbles = 2 * divide_up(columns, 8), vectors = 64 / speeds.lanes;
    const double per_row = nibbles + (tiles + 1) / 2 * (4 + (0.4 + 0.5 * vectors) * nibbles);
    return 100 + 24 * tiles * vectors * nibbles + rows * per_row + pairs_of(rows) * per_byte(columns, speeds);
}

// The cheapest kernel that goes through all `sets` of up to `size` rows.
inline Choice bit_kernel(const Shape& shape, Index size, Index last_rows, double sets, const Speeds& speeds,
                         Kernel forced) {
    const Index rows = shape.rows, columns = shape.columns;
    const auto subsets = [&](double bands, double per_set) {
        return 100 + rows * bands / 2 + (size - 1) * (30 + last_rows * (6 + 0.7 * bands * speeds.band)) +
               sets * per_set;
    };
    Choice best{Kernel::word_subsets, subsets(words_of(columns), per_word_set(columns, speeds))};
    if (columns > kByteMax || forced == Kernel::word_subsets) return best;
    const Choice by_bytes{Kernel::byte_subsets, subsets(divide_up(columns, 8), per_byte_set(columns, speeds))};
    if (forced == Kernel::byte_subsets) return by_bytes;
    if (by_bytes.cycles < best.cycles) best = by_bytes;
    if (size != 2) return best;
    const Choice by_lookup{Kernel::lookup, lookup(rows, columns, speeds)};
    return by_lookup.cycles < best.cycles || forced == Kernel::lookup ? by_lookup : best;
}

// Each pivot keeps only a share of the columns. Once those get few, most rows drop out.
inline double pivots(const Shape& shape, const Wanted& wanted, const Sets& sets, const Speeds& speeds) {
    const Index size = wanted.rows.most, fewest = wanted.columns.fewest;
    double columns = shape.ones / shape.rows, alive = 1;
    const double density = columns / shape.columns;
    for (Index level = 2; level < std::min<Index>(size, 10); ++level) {
        const double kept = std::min(1.0, columns * density / fewest);
        alive *= kept * kept * (level == 2 && size > 3 ? kept : 1);
        if (level + 1 < size) columns = std::max<double>(columns * density, fewest);
    }
    const double per_pivot = 1200 + shape.rows * (0.75 + 0.4 * words_of(shape.columns) * speeds.pack);
    const double per_set = std::min(per_byte_set(columns, speeds), per_word_set(columns, speeds));
    return sets.last_rows * per_pivot + 1.8 * alive * sets.wanted * per_set;
}

// The step for a matrix as it stands, and a rough cost of all that follows from it.
inline Choice unturned_step(const Shape& shape, const Wanted& wanted, const Speeds& speeds, Kernel forced) {
    const Index size = wanted.rows.most;
    if (size == 1 || shape.rows < 2) return {Kernel::word_subsets, 2.0 * shape.rows};
    if (size == 2) return bit_kernel(shape, 2, shape.rows, pairs_of(shape.rows), speeds, forced);
    const Sets sets(shape, wanted.rows);
    const bool may_list = forced != Kernel::pivots && forced != Kernel::lookup;
    if (!may_list || (size > kDeepestTrusted && sets.all > 3000) || sets.all * (shape.columns + 64) > kMostListedBits)
        return {Kernel::pivots, pivots(shape, wanted, sets, speeds)};
    const Choice kernel = bit_kernel(shape, std::min(size, shape.rows + 1), sets.last_rows, sets.all, speeds, forced);
    if (kernel.kernel == forced || kernel.cycles < 1200.0 * sets.last_rows) return kernel;
    const Choice by_pivots{Kernel::pivots, pivots(shape, wanted, sets, speeds)};
    return kernel.cycles < by_pivots.cycles ? kernel : by_pivots;
}

inline double turn(const Shape& shape, const Speeds& speeds) {
    return 150 + shape.columns * (4 + words_of(shape.rows + shape.free) * (128 / speeds.lanes) + shape.rows / 16.0);
}

inline Choice next_step(const Shape& shape, const Wanted& wanted, bool may_turn, const Speeds& speeds, Kernel forced) {
    if (may_turn && forced == Kernel::turn) return {Kernel::turn, 0};
    const Choice as_it_is = unturned_step(shape, wanted, speeds, forced);
    const Index height = shape.rows + shape.free;
    const bool is_wide =
        shape.columns > 2 * std::max(height, wanted.columns.most) && wanted.columns.fewest >= wanted.rows.most;
    if (!may_turn || forced != Kernel::cheapest || is_wide || as_it_is.cycles < 2 * turn(shape, speeds))
        return as_it_is;
    const Shape turned{shape.columns, 0, height, shape.ones + double(shape.free) * shape.columns};
    const double cycles = turn(shape, speeds) + 1.5 * unturned_step(turned, wanted.turned(), speeds, forced).cycles;
    if (wanted.columns.most > kDeepestTrusted && cycles > 1e7) return as_it_is;
    return cycles < as_it_is.cycles ? Choice{Kernel::turn, cycles} : as_it_is;
}

}  // namespace costs
}  // namespace sbc
