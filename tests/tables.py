"""Helpers for the tests of how tables are read."""

import io

import pytest

import brute
import sbc
from sbc.errors import Blank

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


def answered(text, filled=(), **options):
    """The graph from the command that is offered. `filled` must answer just its blanks."""
    flags = question(text, **options).flags
    assert flags
    assert {name for name, value in flags.items() if isinstance(value, Blank)} == {*filled}, flags
    return edges_in(text, **options | flags | dict(filled))


def counts(edges):
    """Equal for two graphs that differ only in their names, and in which side is left."""
    return len(edges), brute.count(edges, 2, 2), brute.count(edges, 3, 3)
