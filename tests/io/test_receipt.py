"""Every row or cell ends in one heap, in every format, and the receipt says so."""

import json
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from scipy import io as scipy_io
from scipy import sparse

import sbc
from commands import json_lines
from sbc.graph.signed_graph import read_log_of, sizes_of

HEAP_OF = {"yes": "positive", "no": "negative", "absent": "no_sign", "": "empty", "x": "missing"}


def heaps_of(graph):
    receipt = read_log_of(graph).receipt
    heaps = +Counter(receipt.heaps(sizes_of(graph)))
    assert heaps.total() == receipt.total
    return heaps


def in_parts(frame, path):
    Path(path).mkdir()
    for at in range(0, len(frame), 9):
        frame[at : at + 9].to_csv(f"{path}/{at}.csv", index=False)


FRAMES = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "folder": in_parts,
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "Parquet": lambda frame, path: frame.to_parquet(path),
    "JSON": lambda frame, path: frame.to_json(path, orient="records"),
    "JSON Lines": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "JSON rows": lambda frame, path: Path(path).write_text(json.dumps([[*frame], *frame.values.tolist()])),
    "Stata": lambda frame, path: frame.to_stata(path, write_index=False),
    "SPSS": pyreadstat.write_sav,
    **({"R": lambda f, path: rdata.write_rds(path, f.astype(object))} if hasattr(rdata, "write_rds") else {}),
}  # fmt: skip


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("writer", FRAMES)
def test_the_rows_of_a_list(writer, seed):
    rng, expected, seen = random.Random(seed), Counter(), set()
    choices = ["a", "b", "c", "d", "e", ""], list("uvwxyz".upper()), [*HEAP_OF, "yes", "no"], "kkkd"
    rows = [tuple(map(rng.choice, choices)) for _ in range(60)]
    for who, what, vote, kept in reversed(rows):
        heap = "where" if kept != "k" else HEAP_OF[vote] if who else "no_name"
        is_overruled = (who, what) in seen and heap in ("positive", "negative")
        expected["repeated" if is_overruled else heap] += 1
        seen |= {(who, what)} if kept == "k" else set()
    FRAMES[writer](pd.DataFrame(rows, columns=["who", "what", "vote", "kept"]), "g.xlsx")
    graph = sbc.read(
        "g.xlsx", columns="who,what,vote", where="kept=k", missing="x", duplicates="last"
    )
    assert heaps_of(graph) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("writer", FRAMES)
def test_the_cells_of_a_matrix(writer, seed):
    rng = random.Random(seed)
    rows = [[f"m{at}", rng.choice("kkd"), *rng.choices(list(HEAP_OF), k=5)] for at in range(20)]
    expected = Counter(
        HEAP_OF[cell] if row[1] == "k" or not cell else "where" for row in rows for cell in row[2:]
    )
    FRAMES[writer](pd.DataFrame(rows, columns=["who", "kept", *"abcde"]), "g.xlsx")
    assert heaps_of(sbc.read("g.xlsx", format="matrix", where="kept=k", missing="x")) == expected


def network_of(cells):
    network = nx.DiGraph()
    network.add_weighted_edges_from(
        (f"u{u}", f"v{v}", int(s)) for (u, v), s in np.ndenumerate(cells)
    )
    return network


def text(lines):
    return lambda cells, path: Path(path).write_text("".join(f"{line}\n" for line in lines(cells)))


def triples(cells):
    return [f"{u + 1} {v + 1} {sign}" for (u, v), sign in np.ndenumerate(cells)]


def stored_whole(cells):
    return sparse.coo_matrix((cells.ravel(), np.indices(cells.shape).reshape(2, -1)))


OTHERS = {
    "g.graphml": lambda cells, path: nx.write_graphml(network_of(cells), path),
    "g.gexf": lambda cells, path: nx.write_gexf(network_of(cells), path),
    "g.gml": lambda cells, path: nx.write_gml(network_of(cells), path),
    "g.edges": lambda cells, path: nx.write_edgelist(network_of(cells), path),
    "g.json": lambda cells, path: Path(path).write_text(json.dumps(nx.node_link_data(network_of(cells)))),
    "g.net": text(lambda cells: ["*Vertices 11 5", "*Matrix", *(" ".join(map(str, r)) for r in cells)]),
    "g.sif": text(lambda cells: [f"u{u} {s} v{v}" for (u, v), s in np.ndenumerate(cells)]),
    "out.g": text(lambda cells: ["% bip signed", *triples(cells)]),
    "docword": text(lambda cells: [5, 6, 30, *triples(cells)]),
    "g.ord": text(lambda cells: [
        f" 70{100 + at:5} 1 0ALPHA   100  {'NAME':11}{''.join('016'[s] for s in row)}"
        for at, row in enumerate(cells)
    ]),
    "g.mtx": lambda cells, path: scipy_io.mmwrite(path, cells),
    "g.npz": lambda cells, path: sparse.save_npz(path, stored_whole(cells)),
    "g.npy": lambda cells, path: np.save(path, np.array([t.split() for t in triples(cells)], int)),
}  # fmt: skip


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", OTHERS)
def test_the_other_formats(name, seed):
    cells = np.random.default_rng(seed).choice([1, -1, 0], (5, 6))
    OTHERS[name](cells, name)
    heaps = heaps_of(sbc.read(name, neutral="drop"))
    found = heaps["positive"], heaps["negative"], heaps["no_sign"] + heaps["empty"]
    assert found == tuple(np.sum(cells == sign) for sign in (1, -1, 0))


def test_the_receipt(run):
    Path("g").write_text("who,what,code\na,x,1\na,y,6\nb,x,2\nb,y,9\nb,x,1\n")
    flags = ["g", "--positive", "1-3", "--negative", "4-6"]
    assert run("count", *flags).stderr.splitlines()[0] == (
        "note: Read 5 rows as 2 left (who) and 2 right (what) vertices, with 2 positive (1, 2) and "
        "1 negative (6) edges. Left out 1 with no sign (9), 1 for repeating a pair."
    )
    assert run("count", *flags, "--quiet").stderr == ""
    (info,) = json_lines(run("info", *flags, "--json").stdout)
    assert (info["unit"], info["total"], info["heaps"]["repeated"]) == ("row", 5, 1)


def test_a_cached_dataset_keeps_its_receipt():
    assert sbc.load("demo-votes").receipt == sbc.load("demo-votes").receipt
    assert "(at random)" in sbc.load("demo-votes", random_signs=0.5).receipt
    assert heaps_of(sbc.load("demo-votes", unsigned=True))["negative"] == 0


@pytest.mark.parametrize("command", ["local", "list"])
def test_names_do_not_act_through_a_pipe(run, command):
    path = Path(__file__).parent / "published/formats/names-that-act.csv"
    output = run(command, path, "-p", 2, "-q", 2).stdout
    assert ("\x1b" in output, "\\x1b" in output, '" =1+1' in output) == (False, True, True)
    assert not any(
        cell.startswith("=") for line in output.splitlines() for cell in line.split("\t")
    )
