"""Each kernel on each instruction set, around every width at which a counter or a word fills up."""

import random
from collections import Counter
from functools import cache
from itertools import combinations
from math import ceil, comb

import numpy as np
import pytest

import brute
import sbc
from sbc._native import fast
from sbc.counting.algorithms import Fast
from sbc.counting.passes import Pass, SplitAnchor
from sbc.counting.plan import PieceCounter, Plan, Question
from sbc.counting.prune import prune
from sbc.graph.signed_graph import adjacency_of

KERNELS = pytest.mark.parametrize("kernel", fast.KERNELS)


def pieces_of(edges, ps, q, kernel="cheapest", stripes=1):
    """Each piece's sums in one pass that is anchored on the left, whatever that costs."""
    lists = adjacency_of(brute.graph_of(edges))
    anchors = prune(lists, ps[0], q).left.size
    split_anchors = tuple(
        SplitAnchor(anchor, ceil(stripes**0.5), stripes // ceil(stripes**0.5))
        for anchor in range(anchors)
        if stripes > 1
    )
    layout = Pass("left", ps, (q,), min(3, anchors - len(split_anchors)), split_anchors)
    plan = Plan(lists, Question(ps, (q,)), Fast(kernel), bytearray(1), [layout])
    worker = PieceCounter(plan, bytearray(1))
    return [worker.count(piece) or worker.take() for piece in range(plan.pieces)]


def counted(edges, p, q, kernel="cheapest", stripes=1):
    return sum(piece.get((p, q), 0) for piece in pieces_of(edges, (p,), q, kernel, stripes))


@cache
def wide_case(width):
    """Rows that share exactly `width` columns, just under that, and far fewer."""
    edges = brute.complete(4, width) | {(3, 0): -1}
    edges |= {
        (u + 4, v): s for (u, v), s in brute.random_edges(width, 5, width + 3, 0.9, 0.9).items()
    }
    edges |= {
        (u + 9, v): s for (u, v), s in brute.random_edges(width, 3, width + 3, 0.3, 0.7).items()
    }
    sizes = (2, 3, 4, 5) if width < 200 else (2, 3, 4)
    return edges, {p: brute.count_by_patterns(edges, p, 3) for p in sizes}


@cache
def tall_case(rows):
    """Every half that an anchor meets is a row, so matrices of each height up to `rows` occur."""
    edges = brute.random_edges(rows, rows, 9, 0.85, 0.98)
    return edges, brute.count_by_patterns(brute.transposed(edges), 3, 3)


@KERNELS
def test_small_graphs(kernel, each_instruction_set):
    for seed in range(30):
        edges = brute.random_edges(seed)
        p, q = random.Random(seed).choices(range(2, 6), k=2)
        assert counted(edges, p, q, kernel) == brute.count(edges, p, q), seed


@KERNELS
def test_row_lengths(kernel, each_instruction_set):
    for limit in (8, 16, 30, 48, 64, 128, 192, 256, 512, 1024):
        for width in (limit - 1, limit, limit + 1):
            edges, expected = wide_case(width)
            for p, count in expected.items():
                assert counted(edges, p, 3, kernel) == count, (width, p)


@pytest.mark.parametrize("width", [3968, 7936, 15872, 65536])
def test_rows_that_fill_the_byte_sums_of_a_popcount(each_instruction_set, width):
    edges = brute.complete(4, width + 130) | {(0, 0): -1, (1, 1): -1, (2, 2): -1}
    assert counted(edges, 3, 3, "word_subsets") == brute.count_by_patterns(edges, 3, 3)


@KERNELS
@pytest.mark.parametrize("rows", [70, 140, 600])
def test_matrix_heights(kernel, each_instruction_set, rows):
    edges, expected = tall_case(rows)
    assert counted(edges, 3, 3, kernel) == expected


@cache
def case_of_parties(rows, columns, p):
    """Two parties, with rebels and absences, so that rows are made from their like and their opposite."""
    rng = np.random.default_rng(rows)
    lines = rng.choice([1, -1], (2, columns))
    signs = lines[rng.integers(2, size=rows)] * rng.choice(
        [1, -1, 0], (rows, columns), p=[0.9, 0.07, 0.03]
    )
    edges = {edge: int(sign) for edge, sign in np.ndenumerate(signs) if sign}
    sizes = []
    for chosen in combinations(signs, p):
        block = np.array(chosen)
        patterns = 2 ** np.arange(p) @ (block == block[0])
        sizes += np.bincount(patterns[block.all(axis=0)]).tolist()
    return edges, Counter(sizes)


@pytest.mark.parametrize(("rows", "columns", "p"), [(26, 1600, 4), (15, 600, 5), (12, 600, 6)])
def test_rows_in_a_chain(each_instruction_set, rows, columns, p):
    edges, patterns = case_of_parties(rows, columns, p)
    for q in (3, 40):
        assert counted(edges, p, q, "slices") == sum(n * comb(k, q) for k, n in patterns.items())


def test_pairs_in_several_windows(each_instruction_set):
    edges = brute.random_edges(1, 300, 8, 0.9, 0.7)
    assert counted(edges, 4, 2, "slices") == brute.count_by_patterns(brute.transposed(edges), 2, 4)


@pytest.mark.parametrize("width", [254, 255, 256, 257])
def test_butterflies_that_fill_a_mark(each_instruction_set, width):
    assert counted(brute.complete(3, width), 2, 2, "lists") == 3 * comb(width, 2)


@cache
def staircase():
    edges = {(u, v): 1 for u in range(92) for v in range(2 + 3 * u) if (u + v) % 41}
    rows = [{v for w, v in edges if w == u} for u in range(92)]
    return edges, Counter(len(a & b & c) for a, b, c in combinations(rows, 3))


@KERNELS
def test_every_overlap_that_a_byte_holds(kernel, each_instruction_set):
    edges, overlaps = staircase()
    for q in (2, 250, 255, 256):
        expected = sum(sets * comb(shared, q) for shared, sets in overlaps.items())
        assert counted(edges, 3, q, kernel) == expected


@KERNELS
@pytest.mark.parametrize(("p", "stripes"), [(4, 2), (5, 2), (5, 9), (6, 30)])
def test_stripes_add_up(kernel, p, stripes):
    edges = brute.random_edges(p, 14, 20, 0.85, 0.95)
    expected = brute.count_by_patterns(edges, p, 3)
    assert counted(edges, p, 3, kernel, stripes) == expected > 0


@cache
def case_of_several_sizes(seed):
    rng = random.Random(seed)
    edges = brute.random_edges(seed, 11, rng.choice([8, 20, 80]))
    edges |= brute.complete(rng.randint(0, 7), 80)  # rows that are set aside as free
    ps, q = tuple(sorted(rng.sample(range(2, 8), rng.randint(2, 5)))), rng.randint(2, 5)
    return edges, ps, q, [brute.count_by_patterns(edges, p, q) for p in ps]


@KERNELS
@pytest.mark.parametrize("stripes", [1, 2, 7])
def test_one_search_counts_several_sizes(kernel, each_instruction_set, stripes):
    for seed in range(20):
        edges, ps, q, expected = case_of_several_sizes(seed)
        pieces = pieces_of(edges, ps, q, kernel, stripes if ps[-1] > 3 else 1)
        assert [sum(piece.get((p, q), 0) for piece in pieces) for p in ps] == expected, seed


def stripe_of(halves, seconds, thirds):
    """By the definition in interface.hpp. `halves` has each other row's columns in the biclique's matrix."""

    def order(u):
        return -len(halves[u]), u

    second = max(halves, key=order)
    rest = [u for u in halves if u != second]
    third = max(rest, key=lambda u: (-len(halves[u] & halves[second]), *order(u)), default=0)
    return second % seconds * thirds + third % thirds


@pytest.mark.parametrize("kernel", ["cheapest", "lists"])
@pytest.mark.parametrize(("seconds", "thirds"), [(3, 1), (2, 3), (1, 2)])
def test_a_stripe_is_defined_by_vertices_alone(kernel, each_instruction_set, seconds, thirds):
    lists, ps = adjacency_of(brute.graph_of(brute.random_edges(5, 10, 9, 0.9, 0.9))), (2, 3, 5)
    rows = prune(lists, 2, 3).left
    ends = zip(rows.owners().tolist(), rows.entries.tolist(), strict=True)
    edges = {(u, entry // 2): 1 - 2 * (entry % 2) for u, entry in ends}
    anchor, expected = rows.size - 1, [Counter() for _ in range(seconds * thirds)]

    def half(u, v):
        shared = (w for w in range(rows.width) if (u, w) in edges and (anchor, w) in edges)
        return {
            w for w in shared if edges[u, w] * edges[anchor, w] == edges[u, v] * edges[anchor, v]
        }

    for p in ps:
        for us, vs in brute.bicliques(edges, p, 3):
            if anchor in us:
                halves = {u: half(u, vs[0]) for u in us if u != anchor}
                expected[stripe_of(halves, seconds, thirds)][p, 3] += 1
    one_pass = Pass("left", ps, (3,), 1, (SplitAnchor(anchor, seconds, thirds),))
    worker = PieceCounter(
        Plan(lists, Question(ps, (3,)), Fast(kernel), bytearray(1), [one_pass]), bytearray(1)
    )
    assert [
        Counter(worker.count(piece) or worker.take()) for piece in range(len(expected))
    ] == expected
    assert all(expected)


@KERNELS
def test_one_search_counts_a_grid(kernel, each_instruction_set):
    for seed in range(12):
        edges = brute.random_edges(seed, 9, 8, 0.9, 0.9) | brute.complete(seed % 4, 8)
        ps, qs = (tuple(sorted(random.Random(seed + n).sample(range(2, 7), 3))) for n in (0, 99))
        lists = adjacency_of(brute.graph_of(edges))
        plan = Plan(lists, Question(ps, qs), Fast(kernel), bytearray(1), [Pass("left", ps, qs, 1)])
        worker = PieceCounter(plan, bytearray(1))
        expected = {(p, q): brute.count_by_patterns(edges, p, q) for p in ps for q in qs}
        assert Counter(worker.count(0) or worker.take()) == Counter(expected), seed


@KERNELS
@pytest.mark.parametrize(
    ("rows", "columns", "p", "q"), [(7, 90, 4, 25), (7, 150, 4, 70), (150, 7, 70, 4)]
)
def test_counts_past_64_and_128_bits(kernel, each_instruction_set, rows, columns, p, q):
    if p > 10 and kernel in ("lists", "sparse_slices", "planes"):
        p, rows = 12, 14  # these set no rows aside
    edges = brute.complete(rows, columns) | {(0, 0): -1, (1, 1): -1}
    kept = [(a, b) for a in range(3) for b in range(3 - a)]
    expected = sum(
        comb(2, a) * comb(2 - a, b) * comb(rows - 2, p - a) * comb(columns - 2, q - b)
        for a, b in kept
    )
    assert counted(edges, p, q, kernel) == expected


@pytest.mark.parametrize("q", range(2, 10))
@pytest.mark.parametrize("width", [31, 32, 127, 128, 255, 256, 1023, 1024, 4096, 8100, 33000])
@pytest.mark.parametrize("is_sliced", [False, True])
def test_sums_of_blocks_at_the_limits_of_their_lanes(each_instruction_set, q, width, is_sliced):
    """Row u lacks column u, so every three rows share all columns but three."""
    rows = min(width, 60)
    matrix = 1 - np.eye(rows, width + 3)
    lists = adjacency_of(sbc.SignedGraph.from_matrix(matrix, neutral="drop"))
    kernel = "slices" if is_sliced else "byte_subsets" if width < 200 else "word_subsets"
    plan = Plan(
        lists, Question((3,), (q,)), Fast(kernel), bytearray(1), [Pass("left", (3,), (q,), 1)]
    )
    worker = PieceCounter(plan, bytearray(1))
    assert (worker.count(0) or worker.take()) == {(3, q): comb(rows, 3) * comb(width, q)}


def test_each_piece_is_the_same_on_every_path(monkeypatch):
    edges = brute.random_edges(3, 40, 90, 0.6, 0.9)
    found = []
    for path in fast.supported_instruction_sets():
        monkeypatch.setenv("SBC_SIMD", path)
        found.append(pieces_of(edges, (3, 5), 3, stripes=4))
    assert all(pieces == found[0] for pieces in found)


@pytest.mark.parametrize(("p", "q"), [(2, 2), (2, 3), (3, 3), (3, 4)])
def test_hubs_that_are_probed_and_not_scanned(p, q):
    rng = random.Random(p + q)
    edges = {(u, hub): rng.choice((1, 1, -1)) for u in range(500) for hub in range(q - 1)}
    edges |= {
        (u, 10 + u // 4 + step): rng.choice((1, 1, -1)) for u in range(500) for step in (0, 1)
    }
    # Rows more than eight apart share only the hubs, which are too few.
    windows = (
        {edge: sign for edge, sign in edges.items() if first <= edge[0] < first + 8}
        for first in range(500)
    )
    expected = sum(us[0] == min(w)[0] for w in windows for us, _ in brute.bicliques(w, p, q))
    assert counted(edges, p, q) == expected > 0


@cache
def case_of_many_wedges():
    """Anchors meet from none to several batches of wedges, so a batch ends at every kind of place."""
    edges = brute.random_edges(1, 75, 700, 0.85, 0.9)
    return edges, brute.count_by_patterns(edges, 2, 2)


def test_more_wedges_than_a_batch_holds(each_instruction_set):
    edges, expected = case_of_many_wedges()
    assert counted(edges, 2, 2) == expected
    tall = brute.random_edges(2, 6000, 5, 0.9, 0.9)
    assert counted(tall, 2, 3) == brute.count_by_patterns(brute.transposed(tall), 3, 2)


@cache
def case_of_scattered_parts():
    """Small graphs side by side, with rows enough that wedges are sieved before they are counted."""
    parts = [brute.random_edges(seed, 8, 9, 0.7, 0.8) for seed in range(40)]
    edges = {
        (8 * at + u, 9 * at + v): sign
        for at, part in enumerate(parts * 40)
        for (u, v), sign in part.items()
    }
    sizes = [(2, 2), (3, 3), (4, 2)]
    return edges, {size: 40 * sum(brute.count(part, *size) for part in parts) for size in sizes}


def test_wedges_that_are_sieved(each_instruction_set):
    edges, expected = case_of_scattered_parts()
    assert {size: counted(edges, *size) for size in expected} == expected


@pytest.mark.parametrize("q", [3, 4])
def test_hubs_that_are_scanned_after_all(each_instruction_set, q):
    """So many rows turn up in the short columns that looking each one up would cost more."""
    edges = brute.random_edges(q, 150, 8, 0.2, 0.95) | brute.random_edges(q, 150, q - 2, 1, 0.9)
    edges |= {(u, 20): 1 for u in range(0, 150, 2)} | {(u, 0): 1 for u in range(150)}
    assert counted(edges, 3, q) == brute.count_by_patterns(brute.transposed(edges), q, 3) > 0


def test_a_complete_block_is_counted_by_binomials():
    assert sbc.count(brute.graph_of(brute.complete(200, 200)), 20, 20) == comb(200, 20) ** 2


def test_a_nearly_complete_block():
    """Twenty faults in distinct rows and columns, where a biclique may hold one end of each."""
    edges = brute.complete(60, 60) | {(at, at): -1 for at in range(10, 20)}
    for at in range(10):
        del edges[at, at]
    expected = sum(comb(20, k) * comb(40, 10 - k) * comb(60 - k, 10) for k in range(11))
    assert sbc.count(brute.graph_of(edges), 10, 10) == expected
