"""Brute force from the definition, and small seeded graphs. Shares no logic with the package."""

import random
from collections import Counter
from itertools import combinations, product
from math import comb

import sbc

# A graph here is a dict from (left, right) to 1 or -1.


def bicliques(edges, p, q, unsigned=False):
    """Every balanced biclique: all its edges are there, and each butterfly's signs multiply to 1."""
    lefts, rights = (sorted({edge[side] for edge in edges}) for side in (0, 1))
    for us in combinations(lefts, p):
        for vs in combinations([v for v in rights if all((u, v) in edges for u in us)], q):
            if unsigned or all(
                edges[a, x] * edges[a, y] * edges[b, x] * edges[b, y] == 1
                for (a, b), (x, y) in product(combinations(us, 2), combinations(vs, 2))
            ):
                yield us, vs


def count(edges, p, q, unsigned=False):
    return sum(1 for _ in bicliques(edges, p, q, unsigned))


def count_by_patterns(edges, p, q):
    """For graphs too wide to list: columns with equal signs, up to a flip, are interchangeable."""
    rows = {}
    for (u, v), sign in edges.items():
        rows.setdefault(u, {})[v] = sign
    total = 0
    for first, *others in combinations(rows.values(), p):
        common = set(first).intersection(*others)
        patterns = Counter(tuple(row[v] * first[v] for row in others) for v in common)
        total += sum(comb(size, q) for size in patterns.values())
    return total


def local_by_patterns(edges, p, q):
    """The bicliques of each left vertex, each right vertex and each edge, in the same way."""
    rows, by_left, by_right, by_edge = {}, Counter(), Counter(), Counter()
    for (u, v), sign in edges.items():
        rows.setdefault(u, {})[v] = sign

    def grow(us, groups, candidates):
        if len(us) == p:
            for vs in groups:
                by_left.update(dict.fromkeys(us, comb(len(vs), q)))
                by_right.update(dict.fromkeys(vs, comb(len(vs) - 1, q - 1)))
                by_edge.update(dict.fromkeys(product(us, vs), comb(len(vs) - 1, q - 1)))
            return
        for at, u in enumerate(candidates):
            parts = (
                [v for v in vs if rows[u].get(v) == flip * rows[us[0]][v]]
                for vs, flip in product(groups, (1, -1))
            )
            if kept := [vs for vs in parts if len(vs) >= q]:
                grow([*us, u], kept, candidates[at + 1 :])

    for at, u in enumerate(rows):
        grow([u], [list(rows[u])], list(rows)[at + 1 :])
    return {"left": by_left, "right": by_right, "edge": by_edge}


def random_edges(seed, left=None, right=None, density=None, positive=None):
    rng = random.Random(seed)
    left, right = left or rng.randint(2, 9), right or rng.randint(2, 9)
    density = density or rng.choice([0.4, 0.7, 0.9, 1.0])
    positive = positive or rng.choice([0.5, 0.8, 0.95, 1.0])
    return {
        (u, v): 1 if rng.random() < positive else -1
        for u in range(left)
        for v in range(right)
        if rng.random() < density
    }


def complete(left, right):
    return dict.fromkeys(product(range(left), range(right)), 1)


def transposed(edges):
    return {(v, u): sign for (u, v), sign in edges.items()}


def graph_of(edges):
    return sbc.SignedGraph.from_edges(
        [u for u, _ in edges], [v for _, v in edges], list(edges.values())
    )


def edges_of(graph):
    return {(u, v): sign for u, v, sign in graph.to_pandas().itertuples(index=False)}


def write(edges, path):
    path.write_text("".join(f"u{u}\tv{v}\t{sign}\n" for (u, v), sign in edges.items()))
    return path
