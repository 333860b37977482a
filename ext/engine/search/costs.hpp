// The cost model for a graph or a sparse matrix: whether to keep it as lists, or to make it bits.
#pragma once

#include "engine/search/bit_costs.hpp"

namespace sbc {

constexpr double kScratchBytes = 32 << 20;  // the most that one dense copy of a matrix may take

namespace costs {

inline double gather(double columns, double wedges) {
    using namespace price::gather;
    return kCall + kColumn * columns + kWedge * wedges;
}

inline double fill(double rows, double wedges) {
    using namespace price::fill;
    return kCall + kRow * rows + kWedge * wedges;
}

inline double to_bits(Index rows, Index columns, double entries) {
    using namespace price::to_bits;
    const double words = rows * words_of(columns);
    return sizeof(Word) * words > kScratchBytes ? kNever : kEntry * entries + kWord * words;
}

// Whether to pair rows as bits straight away, which saves sorting them into lists first.
inline bool skips_lists(const Shape& shape, const Wanted& wanted, const Speeds& speeds, Kernel forced) {
    using namespace price::sort_lists;
    if (to_bits(shape.rows + wanted.columns.fewest, shape.columns, 0) == kNever) return false;
    if (forced != Kernel::cheapest) return is_for_bits(forced);
    const double per_entry = shape.ones > double(kByteMax) * shape.rows ? kEntryOfLongRow : kEntry;
    return next_step(shape, wanted, 1, speeds, forced).cycles < kCall + kRow * shape.rows + per_entry * shape.ones;
}

// Cycles to gather an anchor's matrix from the graph's bits, or only the lengths of its rows.
inline double gather_bits(const Graph& graph, Index anchor, const Wanted& wanted, const Speeds& speeds) {
    using namespace price::bit_graph;
    const double words = words_per_bit_row(graph), packed = std::min<double>(words, graph.rows.length(anchor));
    const double packing = wanted.rows.most > 1 ? kPacksPerWord * speeds.pack * packed : 0;
    return anchor * (kRow + words * kBandsPerWord * speeds.band / speeds.lanes + packing);
}

inline bool starts_from_bits(const Graph& graph, Index anchor, const Wanted& wanted, const Speeds& speeds,
                             Kernel forced) {
    using namespace price::bit_graph;
    if (!graph.bits || forced != Kernel::cheapest) return graph.bits && forced == Kernel::bit_graph;
    constexpr Index kSamples = 32;
    const Index width = graph.rows.length(anchor), step = divide_up(width, kSamples);
    double wedges = 0;
    for (Index at = step / 2; at < width; at += step) wedges += graph.columns.length(graph.rows.begin(anchor)[at] / 2);
    wedges *= double(step) * graph.rows.starts[anchor] / graph.rows.total();
    if (wanted.rows.most == 2 && width > kLongRow && wedges < kSparse * anchor * width) return false;
    return gather_bits(graph, anchor, wanted, speeds) <
           (wanted.rows.most > 1 ? kWedge : price::gather::kWedge) * wedges;
}

inline Index first_short_row(const Lists& rows, Index fewest) { return rows.first_shorter(fewest + kPlanes); }

// For the rows before `end`.
inline double sparse_slices(const Matrix& matrix, Index end, const Speeds& speeds) {
    using namespace price::sparse_slices;
    if (matrix.columns > most_sliced_columns(speeds)) return kNever;
    const Lists rows = matrix.lists();
    double cycles = kCall + kEntry * rows.starts[end] + kRow * end;
    for (Index tile = 0; tile < end; tile += Index(8 * speeds.lanes)) {
        const double addends = kPaddedAddend * (rows.starts[end] - rows.starts[tile]);
        cycles += kTileColumn * matrix.columns + kSum * (end - tile) + speeds.adder * addends;
    }
    return cycles;
}

inline double planes(const Matrix& matrix, Index fewest, const Speeds& speeds) {
    using namespace price::planes;
    const Lists rows = matrix.lists();
    const Index shorts = first_short_row(rows, fewest);
    double cycles = kCall + kEntry * rows.total();
    for (Index tile = 0; tile < rows.count; tile += kTileRows) {
        const Index first = std::max(tile, shorts);
        const double entries = rows.total() - rows.starts[first];
        cycles += kTileColumn * matrix.columns + kTileRow * (rows.count - first) + kTileEntry * entries;
    }
    return cycles + sparse_slices(matrix, shorts, speeds);
}

inline double lists(const Matrix& matrix, double wedges, Index picks) {
    using namespace price::lists;
    return kRow * matrix.rows + kEntry * matrix.lists().total() + (picks == 2 ? kCountedWedge : kFilledWedge) * wedges;
}

inline double wedges_of(const Matrix& matrix, Buffer<Index>& scratch) {
    const Lists rows = matrix.lists();
    Index* const column_degrees = scratch.reserve(matrix.columns);
    std::fill_n(column_degrees, matrix.columns, 0);
    Word wedges = 0;
    for (Index at = 0; at < rows.total(); ++at) wedges += column_degrees[rows.entries[at] / 2]++;
    return double(wedges);
}

// Columns of equal height give the fewest wedges, and that bound usually settles a choice.
inline double fewest_wedges(const Matrix& matrix) {
    return matrix.columns * pairs_of(double(matrix.lists().total()) / matrix.columns);
}

// Whether pivots are better taken from bits than from lists. It is the same on every CPU, as a seed's
// estimate must be.
inline bool suits_bits(const Matrix& matrix, Buffer<Index>& scratch) {
    const double by_bits = to_bits(matrix.rows, matrix.columns, matrix.lists().total()) +
                           matrix.rows * narrow(matrix.rows / 2.0, matrix.columns);
    return by_bits < lists(matrix, fewest_wedges(matrix), 3) || by_bits <= lists(matrix, wedges_of(matrix, scratch), 3);
}

// The kernel for a sparse matrix, and what it costs on this level alone.
inline Choice choose(const Matrix& matrix, const Wanted& wanted, const Speeds& speeds, Kernel forced,
                     Buffer<Index>& scratch) {
    using namespace price::pivots;
    const Lists rows = matrix.lists();
    const Index picks = wanted.rows.most, free = rows.first_shorter(matrix.columns);
    const Shape shape{matrix.rows - free, free, matrix.columns, double(rows.total() - rows.starts[free])};
    const bool is_insisted = forced != Kernel::cheapest && forced != Kernel::pivots;
    Choice best = next_step(shape, wanted, 1, speeds, forced);
    const double per_word = kLevelWord + kLevelBands * speeds.band / speeds.lanes;
    const double one_level = matrix.rows * (kLevelRow + matrix.rows * words_of(matrix.columns) * per_word);
    if (picks > 2) best.cycles = std::min(best.cycles, one_level);
    best.cycles += to_bits(matrix.rows, matrix.columns, rows.total());
    if (picks == 2 && !(is_insisted && is_for_bits(forced)))
        for (const Choice other : {Choice{Kernel::sparse_slices, sparse_slices(matrix, matrix.rows, speeds)},
                                   Choice{Kernel::planes, planes(matrix, wanted.columns.fewest, speeds)}})
            if (other.kernel == forced || (best.kernel != forced && other.cycles < best.cycles)) best = other;
    const bool is_possible = forced != Kernel::lists && best.cycles < kNever;
    if (is_possible && (is_insisted || best.cycles < lists(matrix, fewest_wedges(matrix), picks))) return best;
    const Choice by_lists{Kernel::lists, lists(matrix, wedges_of(matrix, scratch), picks)};
    return !is_possible || by_lists.cycles < best.cycles ? by_lists : best;
}

}  // namespace costs
}  // namespace sbc
