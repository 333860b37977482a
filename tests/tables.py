"""Helpers for the tests of how tables are read."""

import io

import pytest

import brute
import sbc

VOTES = {(f"m{u}", f"b{v}"): s for (u, v), s in brute.random_edges(3, 9, 8, 0.85, 0.6).items()}


def text_of(header, row, edges=VOTES):
    """`row` makes a line from an edge's number, its two ends and its sign."""
    rows = [row(at, u, v, sign) for at, ((u, v), sign) in enumerate(edges.items())]
    return "".join(f"{line}\n" for line in [header, *rows] if line)


def read(text, **options):
    return sbc.read(io.BytesIO(text.encode()), **options)


def edges_in(text, **options):
    return brute.edges_of(read(text, **options))


def question(text, **options):
    with pytest.raises(sbc.InputError) as caught:
        read(text, **options)
    return caught.value


def answered(text, **options):
    """The graph that results from the remedy which the question offers."""
    return edges_in(text, **options | question(text, **options).remedy)


def counts(edges):
    """Equal for two graphs that differ only in their names, and in which side is left."""
    return len(edges), brute.count(edges, 2, 2), brute.count(edges, 3, 3)
