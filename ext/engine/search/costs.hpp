// The cost model for a graph or a sparse matrix: whether to keep it as lists, or to make it bits.
#pragma once

#include "engine/kernels/tiles.hpp"
#include "engine/search/bit_costs.hpp"

namespace sbc {

constexpr double kScratchBytes = 32 << 20;  // the most that one dense copy of a matrix may take

namespace costs {

constexpr double kNever = 1e300;

inline double gather(double columns, double steps) { return 100 + 30 * columns + 3 * steps; }
inline double fill(double rows, double steps) { return 50 + 15 * rows + 4 * steps; }

inline double to_bits(Index rows, Index columns, double entries) {
    const double words = rows * words_of(columns);
    return 8 * words > kScratchBytes ? kNever : 3 * entries + words;
}

// Cutting `rows` bit rows down to the columns of another.
inline double narrow(double rows, Index columns) { return 60 + rows * (2 + 3 * words_of(columns)); }

inline bool is_for_bits(Kernel forced) { return forced >= Kernel::lookup; }

// Whether to pair rows as bits straight away, which saves sorting them into lists first.
inline bool skips_lists(const Shape& shape, const Wanted& wanted, const Speeds& speeds, Kernel forced) {
    if (to_bits(shape.rows + wanted.columns.fewest, shape.columns, 0) == kNever) return false;
    if (forced != Kernel::cheapest) return is_for_bits(forced);
    const double per_entry = shape.ones > double(kByteMax) * shape.rows ? 12 : 3;  // long rows end up as bits anyway
    return next_step(shape, wanted, true, speeds, forced).cycles < 200 + 35.0 * shape.rows + per_entry * shape.ones;
}

// Cycles to gather an anchor's matrix from the graph's bits, or only the lengths of its rows.
inline double gather_bits(const Graph& graph, Index anchor, const Wanted& wanted, const Speeds& speeds) {
    const double words = words_per_bit_row(graph), packed = std::min<double>(words, graph.rows.length(anchor));
    const double packing = wanted.rows.most > 1 ? 2.5 * speeds.pack * packed : 0;
    return anchor * (15 + words * 16 * speeds.band / speeds.lanes + packing);
}

inline bool starts_from_bits(const Graph& graph, Index anchor, const Wanted& wanted, const Speeds& speeds,
                             Kernel forced) {
    if (!graph.bits || forced != Kernel::cheapest) return graph.bits && forced == Kernel::bit_graph;
    constexpr Index kSamples = 32;
    const Index width = graph.rows.length(anchor), step = divide_up(width, kSamples);
    double wedges = 0;
    for (Index at = step / 2; at < width; at += step) wedges += graph.columns.length(graph.rows.begin(anchor)[at] / 2);
    wedges *= double(step) * graph.rows.starts[anchor] / graph.rows.total();
    // Long rows that are sparse are paired faster from lists.
    if (wanted.rows.most == 2 && width > 128 && wedges < 0.4 * anchor * width) return false;
    return gather_bits(graph, anchor, wanted, speeds) < (wanted.rows.most > 1 ? 9 : 3) * wedges;
}

// The rows too long for a lane come first, and are paired among themselves as bit rows.
inline Index long_rows(const Lists& rows) { return rows.first_shorter(kByteMax + 1); }
inline Index first_short_row(const Lists& rows, Index fewest) { return rows.first_shorter(fewest + kPlanes); }

// For the rows before `end`.
inline double lanes(const Matrix& matrix, Index end, const Speeds& speeds) {
    if (double(matrix.columns) * kTileBytes > kScratchBytes) return kNever;
    const Lists rows = matrix.lists();
    const Index longs = std::min(long_rows(rows), end);
    const double per_add = matrix.columns < 512 ? 1.2 : 2.5;  // a wide tile leaves the first cache
    double cycles = 3.0 * rows.starts[end];
    for (Index tile = 0; tile < end; tile += kTileRows) {
        const Index first = std::max(tile, longs);
        cycles += 2.0 * matrix.columns + 20.0 * (end - first) + per_add * (rows.starts[end] - rows.starts[first]);
    }
    cycles = cycles * (0.3 + 20 / speeds.lanes) + 0.3 * pairs_of(end) * speeds.histogram;
    return cycles + to_bits(longs, matrix.columns, rows.starts[longs]) +
           pairs_of(longs) * per_word_set(matrix.columns, speeds);
}

inline double planes(const Matrix& matrix, Index fewest, const Speeds& speeds) {
    const Lists rows = matrix.lists();
    const Index shorts = first_short_row(rows, fewest);
    double cycles = 400 + 3.0 * rows.total();
    for (Index tile = 0; tile < rows.count; tile += 4 * kTileRows) {
        const Index first = std::max(tile, shorts);
        cycles += 2.0 * matrix.columns + 5.0 * (rows.count - first) + 3.0 * (rows.total() - rows.starts[first]);
    }
    return cycles + lanes(matrix, shorts, speeds);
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

// Whether pivots are better taken from bits than from lists. It is the same on every CPU, as a seed's
// estimate must be.
inline bool suits_bits(const Matrix& matrix, Buffer<Index>& scratch) {
    const double by_bits = to_bits(matrix.rows, matrix.columns, matrix.lists().total()) +
                           matrix.rows * narrow(matrix.rows / 2.0, matrix.columns);
    const double height = double(matrix.lists().total()) / matrix.columns;
    return by_bits < lists(matrix, matrix.columns * pairs_of(height), 3) ||
           by_bits <= lists(matrix, wedges_of(matrix, scratch), 3);
}

// The kernel for a sparse matrix, and what it costs on this level alone.
inline Choice choose(const Matrix& matrix, const Wanted& wanted, const Speeds& speeds, Kernel forced,
                     Buffer<Index>& scratch) {
    const Lists rows = matrix.lists();
    const Index picks = wanted.rows.most, free = rows.first_shorter(matrix.columns);
    const Shape shape{matrix.rows - free, free, matrix.columns, double(rows.total() - rows.starts[free])};
    const bool is_insisted = forced != Kernel::cheapest && forced != Kernel::pivots;
    Choice best = next_step(shape, wanted, true, speeds, forced);
    const double per_word = 0.3 + 4 * speeds.band / speeds.lanes;
    const double one_level = matrix.rows * (100 + matrix.rows * words_of(matrix.columns) * per_word);
    if (picks > 2) best.cycles = std::min(best.cycles, one_level);
    best.cycles += to_bits(matrix.rows, matrix.columns, rows.total());
    if (picks == 2 && !(is_insisted && is_for_bits(forced)))
        for (const Choice other : {Choice{Kernel::lanes, lanes(matrix, matrix.rows, speeds)},
                                   Choice{Kernel::planes, planes(matrix, wanted.columns.fewest, speeds)}})
            if (other.kernel == forced || (best.kernel != forced && other.cycles < best.cycles)) best = other;
    if (forced != Kernel::lists && best.cycles < kNever) {
        // Columns of equal height give the fewest wedges, and that bound usually settles it.
        const double height = double(rows.total()) / matrix.columns;
        if (is_insisted || best.cycles < lists(matrix, matrix.columns * pairs_of(height), picks)) return best;
    }
    const Choice by_lists{Kernel::lists, lists(matrix, wedges_of(matrix, scratch), picks)};
    return forced == Kernel::lists || by_lists.cycles < best.cycles ? by_lists : best;
}

}  // namespace costs
}  // namespace sbc
