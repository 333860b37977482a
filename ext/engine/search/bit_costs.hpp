// The cost model for a matrix of bits: roughly how many cycles each way of going on from it needs.
#pragma once

#include "engine/matrix/limits.hpp"
#include "engine/matrix/matrix.hpp"
#include "engine/search/prices.hpp"

namespace sbc {

// The ways to go on from a matrix. Tests force each, and it is then used wherever it can be.
enum class Kernel {
    cheapest,
    lists,          // gather.hpp: one more level of pivots, over sparse lists
    planes,         // planes.hpp: pairs of sparse rows, for the short rows; the others get slices
    sparse_slices,  // slices.hpp: pairs of sparse rows
    slices,         // the same for the sets of a matrix of bits
    byte_subsets,   // subsets.hpp: bit rows of up to 255 columns, with AND and a count of bits
    word_subsets,   // the same for any number of columns
    pivots,         // narrow.hpp: one more level; if forced, no turns and only kernels for pairs
    turn,           // the same matrix from its other side
    bit_graph,      // bit_graph.hpp: an anchor's matrix, cut from the bits of the whole graph
};

inline bool is_for_bits(Kernel kernel) { return kernel >= Kernel::slices; }

struct Choice {
    Kernel kernel;
    double cycles;
};

namespace costs {

constexpr double kNever = 1e300;
constexpr double kCountless = 1e100;
constexpr double kMostListedBits = 3e7;  // keeps the lists of the subsets kernel in the second cache
constexpr double kMostSlicedSets = 2e7;  // keeps the layouts of the slices kernel to a few megabytes
// In a deeper search, too much depends on rows that become free, which the model cannot foresee. It is
// then trusted only for a few sets, or for a turn that ends the matter quickly.
constexpr Index kDeepestTrusted = 5;
constexpr double kFewSets = 3000, kQuickTurn = 1e7;
constexpr Index kDeepestModelled = 10;

inline double pairs_of(double rows) { return rows * (rows - 1) / 2; }
inline double words_of(Index columns) { return divide_up(columns, 64); }

// C(rows, size), or at least kCountless.
inline double sets_of(Index rows, Index size) {
    static constexpr double kInverses[] = {1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8};
    double sets = size <= rows;
    for (Index step = 0; size <= rows && step < std::min(size, rows - size) && sets < kCountless; ++step)
        sets *= (rows - step) * (step < 8 ? kInverses[step] : 1.0 / (step + 1));
    return sets;
}

// The sets of rows that are not free.
struct Sets {
    Index fewest;     // the rows in the smallest
    Index last_rows;  // the rows in which one can end
    double wanted;    // those that free rows can fill up to a wanted size
    double all;       // with the smaller ones that lead to them

    Sets(const Shape& shape, Range sizes) : fewest(sizes.fewest - std::min(shape.free, sizes.fewest - 1)) {
        const Index rows = shape.rows;
        double of_size = sets_of(rows, fewest);
        wanted = of_size;
        for (Index size = fewest; size < std::min(sizes.most, rows) && wanted < kCountless; ++size) {
            of_size *= (rows - size) / (size + 1.0);
            wanted += of_size;
        }
        last_rows = rows - std::min(rows, fewest - 1);
        all = wanted + sets_of(rows, fewest - 1);
    }
};

inline double per_byte_set(double columns, const Speeds& speeds) {
    using namespace price::subsets;
    return (columns / 8 + kByteSpareBands) * (speeds.band / speeds.lanes) +
           speeds.histogram * (kByteTally + kByteTallyColumn * columns);
}

inline double per_word_set(double columns, const Speeds& speeds) {
    using namespace price::subsets;
    return (columns / 8 + kWordSpareBands) * (speeds.band / speeds.lanes) + kWordTally;
}

inline Choice subsets(const Shape& shape, Index most, const Sets& sets, const Speeds& speeds, Kernel forced) {
    using namespace price::subsets;
    const Index columns = shape.columns;
    const bool is_too_many =
        sets.all * (columns + 64) > kMostListedBits || (most > kDeepestTrusted && sets.all > kFewSets);
    if (most > 2 && is_too_many) return {Kernel::word_subsets, kNever};
    const Index lists = std::min(most, shape.rows + 1) - 1;
    const auto cycles = [&](double bands, double per_set) {
        const double per_list = kList + sets.last_rows * (kListRow + kListBand * bands * speeds.band);
        return kCall + kRowBand * shape.rows * bands + lists * per_list + sets.all * per_set;
    };
    const Choice by_words{Kernel::word_subsets, cycles(words_of(columns), per_word_set(columns, speeds))};
    if (columns > kByteMax || forced == Kernel::word_subsets) return by_words;
    const Choice by_bytes{Kernel::byte_subsets, cycles(divide_up(columns, 8), per_byte_set(columns, speeds))};
    return forced == Kernel::byte_subsets || by_bytes.cycles < by_words.cycles ? by_bytes : by_words;
}

// The columns that the slices kernel adds for a row, without a chain.
inline double addends_of(const Shape& shape) {
    const double length = shape.ones / shape.rows;
    return std::min(length, shape.columns - length);
}

inline bool pays_to_chain(const Shape& shape, Index most) {
    using namespace price::slices;
    const double addends = addends_of(shape);
    return most > 2 && addends > kChainAddends && (most > 3 || shape.rows * addends > kChainWork);
}

inline double slices(const Shape& shape, Index most, const Sets& sets, const Speeds& speeds) {
    using namespace price::slices;
    if (most > kMostSliced || shape.rows > kMostSlicedRows || shape.columns > most_sliced_columns(speeds))
        return kNever;
    if (most > 3 && (shape.rows > kWindowRows || sets.wanted > kMostSlicedSets)) return kNever;
    const double rows = shape.rows, columns = shape.columns, per_slice = 1 / (8 * speeds.lanes);
    const bool is_chain = pays_to_chain(shape, most);
    const double adding = speeds.adder * addends_of(shape) * (is_chain ? kChainShare : 1);
    double cycles = kCall + rows * (kRow + (is_chain ? kChainCell * columns + kChainPair * rows : kCell * columns));
    double shared = shape.ones / rows, listed = rows;
    const double density = shared / columns;
    for (Index size = 2; size <= std::min(most, shape.rows); ++size) {
        const double met = listed * (rows - size + 1) / size;
        shared *= density;
        if (size >= sets.fewest) {
            const double padded = per_slice * (size > 2 ? 1 + kEmptyPlaces * size / rows : 1);
            const double per_tile = kTile + columns * (size > 2 ? speeds.shuffle * size : 1);
            const double per_sum = kSum + adding + speeds.sliced_tally * std::min(shared, kMostTallied);
            // The last tile is half empty, and so is the last that each row meets.
            cycles += (padded * listed + 0.5) * per_tile + (padded * met + 0.5 * rows) * per_sum;
            cycles += size < most ? kSmallerSize : 0;
        }
        listed = met;
    }
    return cycles;
}

// The cheapest kernel that finishes a matrix. Its cycles are kNever if none can.
inline Choice finish(const Shape& shape, Index most, const Sets& sets, const Speeds& speeds, Kernel forced) {
    if (most == 1 || shape.rows < 2) return {Kernel::word_subsets, price::narrow::kRow * shape.rows};
    if (most > 2 && forced == Kernel::pivots) return {Kernel::word_subsets, kNever};
    const Choice listed = subsets(shape, most, sets, speeds, forced);
    const double least_sliced = price::slices::kCall + (price::slices::kRow + price::slices::kSum) * shape.rows;
    if (listed.kernel == forced || (listed.cycles < least_sliced && forced != Kernel::slices)) return listed;
    const Choice sliced{Kernel::slices, slices(shape, most, sets, speeds)};
    return sliced.cycles < (forced == Kernel::slices ? kNever : listed.cycles) ? sliced : listed;
}

inline Choice finish(const Shape& shape, const Wanted& wanted, const Speeds& speeds, Kernel forced) {
    return finish(shape, wanted.rows.most, Sets(shape, wanted.rows), speeds, forced);
}

// Cutting `rows` bit rows down to the columns of another.
inline double narrow(double rows, Index columns) {
    using namespace price::narrow;
    return kCall + rows * (kRow + kWord * words_of(columns));
}

// Each pivot keeps only a share of the columns. Once those get few, most rows drop out.
inline double pivots(const Shape& shape, const Wanted& wanted, const Sets& sets, const Speeds& speeds) {
    using namespace price::pivots;
    const Index size = wanted.rows.most, fewest = wanted.columns.fewest;
    double columns = shape.ones / shape.rows, alive = 1;
    const double density = columns / shape.columns;
    for (Index level = 2; level < std::min(size, kDeepestModelled); ++level) {
        const double kept = std::min(1.0, columns * density / fewest);
        alive *= kept * kept * (level == 2 && size > 3 ? kept : 1);
        if (level + 1 < size) columns = std::max<double>(columns * density, fewest);
    }
    const double per_pivot = kPivot + shape.rows * (kRow + kPacksPerWord * words_of(shape.columns) * speeds.pack);
    double per_set = std::min(per_byte_set(columns, speeds), per_word_set(columns, speeds));
    if (size > 3 || shape.rows > kSlicedPairsFrom)
        per_set = std::min(per_set, (kSlicedSet + kSlicedColumn * columns) * (kAvx2Speeds.lanes / speeds.lanes));
    return sets.last_rows * per_pivot + kOverhead * alive * sets.wanted * per_set;
}

// The step for a matrix as it stands, and a rough cost of all that follows from it.
inline Choice unturned_step(const Shape& shape, const Wanted& wanted, const Speeds& speeds, Kernel forced) {
    const Sets sets(shape, wanted.rows);
    const Choice kernel = finish(shape, wanted.rows.most, sets, speeds, forced);
    const bool is_insisted = kernel.kernel == forced && kernel.cycles < kNever;
    if (wanted.rows.most <= 2 || is_insisted || kernel.cycles <= price::pivots::kPivot * sets.last_rows) return kernel;
    const Choice by_pivots{Kernel::pivots, pivots(shape, wanted, sets, speeds)};
    return kernel.cycles < by_pivots.cycles ? kernel : by_pivots;
}

inline double turn(const Shape& shape, const Speeds& speeds) {
    using namespace price::turn;
    const double words = words_of(shape.rows + shape.free);
    return kCall + shape.columns * (kColumn + words * (kVectorsPerWord / speeds.lanes) + kCell * shape.rows);
}

// `turned_price` is how many times as much the question costs on a turned matrix. kNever rules turns out.
inline Choice next_step(const Shape& shape, const Wanted& wanted, double turned_price, const Speeds& speeds,
                        Kernel forced) {
    const bool may_turn = turned_price < kNever;
    if (may_turn && forced == Kernel::turn) return {Kernel::turn, 0};
    const Choice as_it_is = unturned_step(shape, wanted, speeds, forced);
    const Index height = shape.rows + shape.free;
    const bool is_wide =
        shape.columns > 2 * std::max(height, wanted.columns.most) && wanted.columns.fewest >= wanted.rows.most;
    if (!may_turn || forced != Kernel::cheapest || is_wide || as_it_is.cycles < 2 * turn(shape, speeds))
        return as_it_is;
    const Shape turned{shape.columns, 0, height, shape.ones + double(shape.free) * shape.columns};
    const double after = unturned_step(turned, wanted.turned(), speeds, forced).cycles;
    const double cycles = turn(shape, speeds) + price::turn::kDoubt * turned_price * after;
    if (wanted.columns.most > kDeepestTrusted && cycles > kQuickTurn) return as_it_is;
    return cycles < as_it_is.cycles ? Choice{Kernel::turn, cycles} : as_it_is;
}

}  // namespace costs
}  // namespace sbc
