// Checks the engine against a brute force, with no Python, so that it can run under an emulator.
//
// Every kernel is forced in turn, on every instruction set that the CPU has.
#include <cstdio>
#include <random>

#include "engine/bindings/engine.hpp"

using namespace sbc;

namespace {

using Signs = std::vector<std::vector<int>>;  // 1, -1, or 0 for no edge

Signs transposed(const Signs& signs) {
    Signs other(signs[0].size(), std::vector<int>(signs.size()));
    for (std::size_t row = 0; row < signs.size(); ++row)
        for (std::size_t column = 0; column < other.size(); ++column) other[column][row] = signs[row][column];
    return other;
}

Signs by_falling_degree(Signs signs) {
    const auto gaps = [](const std::vector<int>& row) { return std::count(row.begin(), row.end(), 0); };
    std::stable_sort(signs.begin(), signs.end(), [&](const auto& a, const auto& b) { return gaps(a) < gaps(b); });
    return signs;
}

Signs random_signs(Index rows, Index columns, Index percent_filled, Index percent_positive) {
    std::mt19937 random(rows * columns + percent_filled);
    Signs signs(rows, std::vector<int>(columns));
    for (auto& row : signs)
        for (int& sign : row)
            if (random() % 100 < percent_filled) sign = random() % 100 < percent_positive ? 1 : -1;
    return by_falling_degree(transposed(by_falling_degree(transposed(signs))));
}

struct OwnedLists {
    std::vector<Index> starts{0}, entries;

    explicit OwnedLists(const Signs& signs) {
        for (const auto& row : signs) {
            for (Index column = 0; column < row.size(); ++column)
                if (row[column]) entries.push_back(2 * column + (row[column] < 0));
            starts.push_back(Index(entries.size()));
        }
    }

    Lists lists() const { return {starts.data(), entries.data(), Index(starts.size() - 1)}; }
};

Wide choose(Index pool, Index picks) {
    Wide ways = picks <= pool;
    for (Index step = 0; ways && step < picks; ++step) ways = ways * (pool - step) / (step + 1);
    return ways;
}

// Any q columns on which the chosen rows show one pattern of agreement make a balanced biclique.
Wide brute_force(const Signs& signs, BlockSize size, std::vector<Index> chosen = {}) {
    Wide total = 0;
    if (chosen.size() < size.rows) {
        chosen.push_back(chosen.empty() ? 0 : chosen.back() + 1);
        for (; chosen.back() < signs.size(); ++chosen.back()) total += brute_force(signs, size, chosen);
        return total;
    }
    std::vector<Index> columns_with(std::size_t{1} << size.rows);
    for (std::size_t column = 0; column < signs[0].size(); ++column) {
        Index pattern = 0;
        bool is_shared = true;
        for (const Index row : chosen) {
            is_shared &= signs[row][column] != 0;
            pattern = 2 * pattern + (signs[row][column] != signs[chosen[0]][column]);
        }
        columns_with[pattern] += is_shared;
    }
    for (const Index columns : columns_with) total += choose(columns, size.columns);
    return total;
}

Wide count(const Graph& graph, BlockSize size, InstructionSet set, Kernel kernel) {
    const Wanted wanted{{size.rows, size.rows}, {size.columns, size.columns}};
    const std::unique_ptr<Engine> engine(factory(set).engine(wanted, kernel, Stop{}));
    std::vector<Index> anchors(graph.rows.count);
    std::iota(anchors.begin(), anchors.end(), 0);
    engine->count_anchors(graph, anchors.data(), anchors.size());
    Wide total = 0;
    for (const Tallied& tallied : engine->take()) {
        const Index missing = (tallied.is_turned ? size.rows : size.columns) - tallied.picked;
        for (const Term& term : tallied.terms)
            total += (Wide{term.high} << 64 | term.low) * choose(term.pool, term.picks) * choose(term.shared, missing);
    }
    return total;
}

// Each biclique is credited to each of its rows, columns or cells.
Wide sum_of_local_counts(const Graph& graph, BlockSize size, InstructionSet set, Per per) {
    const std::unique_ptr<LocalCounter> counter(factory(set).local_counter(size, per, Stop{}));
    std::vector<Word> sums(2 * (graph.rows.total() + graph.rows.count + graph.columns.count));
    for (Index anchor = 0; anchor < graph.rows.count; ++anchor)
        counter->credit_anchor(graph, anchor, Share{}, sums.data(), 2);
    Wide total = 0;
    for (std::size_t at = 0; at < sums.size(); at += 2) total += Wide{sums[at + 1]} << 64 | sums[at];
    return total;
}

struct Case {
    Index rows, columns, percent_filled, percent_positive;
    BlockSize size;
};

constexpr Case kCases[] = {
    {150, 40, 60, 80, {3, 2}},  {150, 30, 20, 70, {3, 3}}, {60, 200, 90, 95, {3, 4}},  {30, 700, 80, 90, {3, 5}},
    {40, 60, 85, 90, {4, 3}},   {18, 90, 90, 95, {5, 6}},  {200, 300, 30, 60, {2, 2}}, {14, 20, 98, 99, {7, 7}},
    {26, 1500, 90, 85, {4, 4}}, {600, 40, 25, 80, {3, 3}}, {14, 600, 95, 90, {6, 5}},  {150, 8, 90, 70, {4, 2}},
};
constexpr const char* kNames[] = {"portable", "avx2", "avx512", "neon"};

}  // namespace

int main() {
    int wrong = 0;
    for (const Case& each : kCases) {
        const Signs signs = random_signs(each.rows, each.columns, each.percent_filled, each.percent_positive);
        const OwnedLists rows(signs), columns(transposed(signs));
        const Graph graph{rows.lists(), columns.lists()};
        const Wide expected = each.rows > each.columns
                                  ? brute_force(transposed(signs), {each.size.columns, each.size.rows})
                                  : brute_force(signs, each.size);
        for (int number = 0; number < int(std::size(kNames)); ++number) {
            const auto set = InstructionSet(number);
            if (!is_supported(set)) continue;
            int faults = sum_of_local_counts(graph, each.size, set, Per::row) != expected * each.size.rows;
            faults += sum_of_local_counts(graph, each.size, set, Per::column) != expected * each.size.columns;
            faults +=
                sum_of_local_counts(graph, each.size, set, Per::cell) != expected * each.size.rows * each.size.columns;
            // To turn a wide matrix at every chance would take hours.
            const Kernel end = each.columns > 200 ? Kernel::turn : Kernel::bit_graph;
            for (int kernel = 0; kernel < int(end); ++kernel)
                faults += count(graph, each.size, set, Kernel(kernel)) != expected;
            std::printf("%s, %u x %u, %.0f bicliques: %s\n", kNames[number], each.rows, each.columns, double(expected),
                        faults ? "WRONG" : "right");
            wrong += faults;
        }
    }
    return wrong != 0;
}
