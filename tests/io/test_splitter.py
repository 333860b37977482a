"""The native splitter against Python's csv module, and under noise. `make fuzz` runs it longer."""

import csv
import io
import os
import random
from contextlib import suppress
from math import isnan
from pathlib import Path

import pytest

import brute
import sbc
from sbc.io.text.sample import sample_rows
from sbc.table.labels import TextLabels

CASES = Path(__file__).parent / "cases"
ROUNDS = int(os.environ.get("SBC_FUZZ_ROUNDS", 100))


def random_name(rng):
    return "".join(
        rng.choices('ab01 ,;|"#%é\t', k=rng.choice([1, 2, 3, 4, 7, 8, 9, 16, 17]))
    ).strip()


@pytest.mark.parametrize("separator", "\t,;|")
def test_fields_equal_those_that_csv_wrote(separator):
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        rows = [
            [random_name(rng) + rng.choice(["", "", "x\ny"]) for _ in range(rng.randint(0, 4))]
            + ["z"]
            for _ in range(rng.randint(1, 8))
        ]
        text = io.StringIO()
        quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
        csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
        found = sample_rows(text.getvalue().encode(), separator, comments=False)
        assert [row.fields for row in found] == rows, seed


def test_names_are_numbered_as_a_dict_would():
    rng = random.Random(1)
    edges = {
        (random_name(rng) or "a", random_name(rng) or "b"): rng.choice((1, -1))
        for _ in range(20000)
    }
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows((*edge, sign) for edge, sign in edges.items())
    graph = sbc.read(
        io.BytesIO(text.getvalue().encode()), separator=",", header=False, format="edges"
    )
    assert brute.edges_of(graph) == edges


@pytest.mark.parametrize("spread", [1, 8, 50, 10**5])
@pytest.mark.parametrize("order", [sorted, list])
def test_whole_numbers_are_names_like_any_other(spread, order):
    """They move between a hash table and a list, and must stay apart from their lookalikes."""
    rng = random.Random(spread)
    values = order(spread * rng.randrange(9000) for _ in range(20000))
    spellings = ["{}"] * 20 + ["0{}", "{}.0", "-{}", "4294967{}"]
    names = [rng.choice(spellings).format(value) for value in values]
    text = "".join(f"{name}\tv{row % 7}\t1\n" for row, name in enumerate(names))
    graph = sbc.read(io.BytesIO(text.encode()), header=False, format="edges")
    assert graph.left_labels == list(dict.fromkeys(names))
    assert brute.edges_of(graph) == {(name, f"v{row % 7}"): 1 for row, name in enumerate(names)}


def test_numbers_equal_pythons():
    rng = random.Random(1)
    texts = [
        "".join(rng.choices("0123456789-+.e", k=rng.randint(0, 20))) for _ in range(20 * ROUNDS)
    ]
    for text, number in zip(texts, TextLabels.of(texts).numbers(), strict=True):
        try:
            assert number == float(text)
        except ValueError:
            assert isnan(number), text


def test_damaged_files_give_a_graph_or_our_own_error():
    samples = [path.read_bytes() for path in sorted(CASES.iterdir())]
    pieces = [bytes([byte]) for byte in b'"\n\r\t ,;#%0-1{\xff\xef'] + [
        b"\xef\xbb\xbf",
        b'""',
        b"9" * 40,
    ]
    flags = [{}, {"unsigned": True}, {"format": "matrix"}, {"comments": False}, {"header": True}]
    flags += [{"positive": ">0"}, {"separator": " "}, {"columns": "2,1,3"}, {"format": "networkx"}]
    graphs = 0
    for seed in range(10 * ROUNDS):
        rng = random.Random(seed)
        data = bytearray(rng.choice(samples))
        for _ in range(rng.choice([1, 2, 5, 30])):
            at = rng.randrange(min(len(data), rng.choice([20, 2000])) + 1)
            data[at : at + rng.choice([0, 0, 1, 3, 400])] = rng.choice(pieces) * rng.randrange(3)
        with suppress(sbc.InputError):
            graph = sbc.read(
                io.BytesIO(data), neutral="drop", duplicates="last", **rng.choice(flags)
            )
            assert len(graph.to_pandas()) == graph.n_edges
            graphs += sbc.count(graph, 2, 2, threads=1) >= 0
    assert graphs > ROUNDS
