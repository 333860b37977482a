"""Real graphs against counts from separately written programs."""

import pytest

import sbc
from sbc.counting.algorithms import ALGORITHMS
from workloads import REAL_SUITE, astro_with_fixed_signs, reference_rows

ROWS = reference_rows()
DENSE = [name for name, _, _ in REAL_SUITE]


def is_quick(algorithm, name, p, q):
    if algorithm.endswith("-printed"):
        return name == "review" or (p, q) == (2, 2)
    if algorithm == "fast":
        return (name, p) != ("house", 5)
    if algorithm == "bbwc":
        return name == "review" or p == 2 or (name != "house" and (p, q) == (3, 3))
    if algorithm == "sbclist":
        return name in ("bonanza", "review") or (p, q) == (2, 2)
    return name in ("bonanza", "review") or p == 2 or (name != "house" and p == 3)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", sorted({row["graph"] for row in ROWS} - {*DENSE}))
def test_reference_counts(real_file, name, algorithm):
    if (algorithm, name) == ("sbclist-printed", "house"):
        pytest.skip("it has too many butterflies to visit")
    if name == "astro":
        graph = astro_with_fixed_signs(real_file("download.tsv.ca-AstroPh.tar.bz2"))
    else:
        graph = sbc.read(real_file(f"{name}.tsv"))
    rows = [
        r
        for r in ROWS
        if r["graph"] == name and is_quick(algorithm, name, int(r["p"]), int(r["q"]))
    ]
    assert rows
    for row in rows:
        for kind in filter(row.get, ("balanced", "unsigned")):
            options = {"algorithm": algorithm, "unsigned": kind == "unsigned"}
            assert sbc.count(graph, int(row["p"]), int(row["q"]), **options) == int(row[kind]), row


@pytest.mark.parametrize("name", DENSE)
def test_the_real_suite(shared_file, name):
    graph = sbc.read(shared_file(f"graphs/{name}.tsv.xz"))
    for row in (row for row in ROWS if row["graph"] == name):
        assert sbc.count(graph, int(row["p"]), int(row["q"])) == int(row["balanced"]), row
