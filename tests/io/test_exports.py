"""One graph, written out by other tools at their defaults, and read back."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import brute
import sbc
from sbc.io.write import write_edges


@pytest.fixture(params=[(7, 8), (40, 30)], ids=["small", "past the sample"])
def edges(request):
    return brute.random_edges(4, *request.param, 0.8, 0.7)


def frame_of(edges, prefixes=("", "")):
    rows = [(f"{prefixes[0]}{u}", f"{prefixes[1]}{v}", sign) for (u, v), sign in edges.items()]
    return pd.DataFrame(rows, columns=["left", "right", "sign"])


def matrix_of(edges):
    return sparse.coo_matrix((list(edges.values()), tuple(zip(*edges, strict=True)))).toarray()


def check(source, edges, **options):
    graph, original = sbc.read(source, **options), brute.graph_of(edges)
    assert repr(graph).split(";")[0].rstrip(">") == repr(original).rstrip(">")
    assert sbc.count_grid(graph, [2, 3], [2, 3]) == sbc.count_grid(original, [2, 3], [2, 3])


def as_r_table(frame, path):
    rows = (f'"{at}" "{u}" "{v}" {s}\n' for at, (u, v, s) in enumerate(frame.to_numpy(), 1))
    Path(path).write_text('"left" "right" "sign"\n' + "".join(rows))


def in_two_parts(text_of):
    return lambda frame, path: Path(path).write_bytes(
        text_of(frame[:20]) + text_of(frame[20:].reset_index(drop=True))
    )


FRAME_WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "no index": lambda frame, path: frame.to_csv(path, index=False),
    "no header": lambda frame, path: frame.to_csv(path, header=False),
    "unnamed columns": lambda frame, path: frame.set_axis(range(3), axis=1).to_csv(path),
    "neither": lambda frame, path: frame.set_axis(range(3), axis=1).to_csv(path, index=False),
    "shuffled": lambda frame, path: frame.sample(frac=1, random_state=1).to_csv(path),
    "saved twice": lambda frame, path: frame.reset_index().to_csv(path),
    "text index": lambda frame, path: frame.rename(index="e{}".format).to_csv(path),
    "sign first": lambda frame, path: frame[["sign", "left", "right"]].to_csv(path, index=False),
    "reversed": lambda frame, path: frame.assign(note="x").iloc[:, ::-1].to_csv(path, index=False),
    "stacked": lambda frame, path: frame.rename(columns={"sign": 0}).to_csv(path, index=False),
    "booleans": lambda frame, path: frame.assign(sign=frame.sign > 0).to_csv(path),
    "german": lambda frame, path: frame.assign(sign=frame.sign / 4).to_csv(path, sep=";", decimal=","),
    "quoted": lambda frame, path: frame.to_csv(path, quoting=1, lineterminator="\r\n"),
    "utf-16": lambda frame, path: frame.to_csv(path, sep="\t", encoding="utf-16"),
    "utf-16 unmarked": lambda frame, path: frame.to_csv(path, encoding="utf-16-be"),
    "old mac": lambda frame, path: frame.to_csv(path, sep="|", lineterminator="\r"),
    "xlsx": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "xlsx from B3": lambda frame, path: frame.to_excel(path, startrow=2, startcol=1, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "R write.csv": lambda frame, path: frame.rename(index=(1).__add__).to_csv(path, quoting=2),
    "R write.table": as_r_table,
    "Gephi": lambda frame, path: pd.DataFrame(
        {"Source": frame.left, "Target": frame.right, "Type": "Undirected", "Id": frame.index}
    ).assign(Label="", Weight=frame.sign * 1.0).to_csv(path, index=False),
    "joined": in_two_parts(lambda part: part.to_csv().encode("utf-8-sig")),
    "joined sep=": in_two_parts(lambda part: b"sep=;\n" + part.to_csv(sep=";", index=False).encode()),
    "joined gzip": in_two_parts(lambda part: gzip.compress(part.to_csv(index=False).encode())),
    "joined bz2": in_two_parts(lambda part: bz2.compress(part.to_csv(index=False).encode())),
    "joined xz": in_two_parts(lambda part: lzma.compress(part.to_csv(index=False).encode())),
}  # fmt: skip


@pytest.mark.parametrize("prefixes", [("", ""), ("Zoë ", "HR ")], ids=["numbers", "names"])
@pytest.mark.parametrize("writer", FRAME_WRITERS)
def test_frames(edges, writer, prefixes):
    FRAME_WRITERS[writer](frame_of(edges, prefixes), "graph.xlsx")  # the name must not matter
    check("graph.xlsx", edges)


@pytest.mark.parametrize("words", [{1: 1, -1: -1}, {1: "Yea", -1: "Nay"}, {1: 0.5, -1: -2.25}])
@pytest.mark.parametrize("options", [{}, {"na_rep": "NA"}, {"sep": "\t"}])
def test_pivot_tables(edges, words, options):
    frame = frame_of(edges, ("member ", "bill"))
    table = frame.assign(sign=frame.sign.map(words)).pivot(index="left", columns="right")["sign"]
    for corner in ("left", None):
        table.rename_axis(index=corner).to_csv("g", **options)
        check("g", edges)


def test_roll_calls_with_more_columns_or_other_words(edges):
    frame = frame_of(edges, ("m", "b")).pivot(index="left", columns="right")["sign"]
    frame.replace({1: "For", -1: "Against"}).fillna("Not Voting").to_csv("g")
    check("g", edges, positive="For", negative="Against")
    frame.rename(columns={"b1": "Vote"}).to_csv("g")
    check("g", edges)
    frame.insert(0, "party", ["DR"[at % 2] for at in range(len(frame))])
    for table in (frame, frame.reset_index()):
        table.to_csv("g")
        with pytest.raises(sbc.InputError, match="--format matrix"):
            sbc.read("g")
        check("g", edges, format="matrix")


def test_numpy(edges):
    rows = np.array([(*edge, sign) for edge, sign in edges.items()])
    np.savetxt("plain", rows)
    np.savetxt("headed", rows[:, [2, 0, 1]], fmt="%d", delimiter=",", header="sign,left,right")
    np.save("one", rows)
    np.savez("many", rows)
    for name in ("plain", "headed", "one.npy", "many.npz"):
        check(name, edges)
    pd.DataFrame(matrix_of(edges)).to_csv("numbered")
    check("numbered", edges)
    np.savetxt("bare", matrix_of(edges))
    with pytest.raises(sbc.InputError, match="--format matrix"):
        sbc.read("bare")
    check("bare", edges, format="matrix")


@pytest.mark.parametrize("symmetry", [None, 1, -1])
@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix])
def test_scipy(edges, kind, symmetry):
    if symmetry:
        edges = {(u, v): sign for (u, v), sign in edges.items() if v < u}
        edges |= {(v, u): symmetry * sign for (u, v), sign in edges.items()}
    scipy_io.mmwrite("g.mtx", kind(matrix_of(edges)))
    check("g.mtx", edges)
    sparse.save_npz("g.npz", sparse.csr_matrix(matrix_of(edges)))
    check("g.npz", edges)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_networkx_writes_edges_in_either_direction(edges, delimiter):
    network = nx.Graph()
    for (u, v), sign in edges.items():
        network.add_edge(f"u{u}", f"v{v}", colour="a b", weight=np.int64(sign))
    nx.write_edgelist(network, "g", delimiter=delimiter)
    check("g", edges)
    nx.write_weighted_edgelist(network, "g", delimiter=delimiter)
    assert "--format networkx" in sbc.read("g").notes[0]
    check("g", edges, format="networkx")


def test_archives(edges):
    text = frame_of(edges).to_csv(index=False)
    Path("out.graph").write_text(text)
    with zipfile.ZipFile("zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("__MACOSX/._g.csv", "README.txt"):
            archive.writestr(name, "a b 1\n")
        archive.writestr("data/g.csv", text)
    with tarfile.open("tar", "w:bz2") as archive:
        for name in ("g/meta.g", "g/README.g", "g/ent.g.name", "g/out.g"):
            archive.add("out.graph", name)
    for name in ("zip", "tar"):
        check(name, edges)
        check(io.BytesIO(Path(name).read_bytes()), edges)
    with zipfile.ZipFile("zip", "a") as archive:
        archive.writestr("out.log", "a b 1\n")
    with pytest.raises(sbc.InputError, match="--member"):
        sbc.read("zip")
    check("zip", edges, member="g.csv")


def test_our_own_export_keeps_awkward_names():
    names = ["#tag", "50%", "a\tb", 'say "hi"', "x, y", "007", "NA", "=1+1", "日本"]
    edges = {(u, v): (-1) ** len(u + v) for u in names for v in names}
    write_edges(brute.graph_of(edges), Path("g"))
    assert brute.edges_of(sbc.read("g")) == edges
