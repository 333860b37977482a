"""One graph in every format, written by that format's usual library, and files past the limits."""

import gzip
import io
import json
import resource
import struct
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import rdata
import xlwt

import brute
import sbc
from tables import VOTES, counts

FRAME = pd.DataFrame(
    [(*edge, sign) for edge, sign in VOTES.items()], columns=["who", "what", "vote"]
)
LEFTS, RIGHTS = (list(dict.fromkeys(FRAME[side])) for side in ("who", "what"))
MATRIX = FRAME.pivot(index="who", columns="what", values="vote")
writes_r = pytest.mark.skipif(not hasattr(rdata, "write_rds"), reason="this rdata cannot write")


def network(kind=nx.Graph, mark="bipartite"):
    graph = kind()
    # The right side comes first, so that the order cannot give the sides away.
    graph.add_nodes_from(RIGHTS, **{mark: 1} if mark else {})
    graph.add_nodes_from(LEFTS, **{mark: 0} if mark else {})
    graph.add_weighted_edges_from((u, v, sign) for (u, v), sign in VOTES.items())
    return graph


def pajek(body):
    names = "".join(f'{at} "{name}"\n' for at, name in enumerate(LEFTS + RIGHTS, 1))
    return f"*Vertices {len(LEFTS + RIGHTS)} {len(LEFTS)}\n{names}{body}"


def writing(text):
    return lambda path: Path(path).write_text(text)


WRITERS = {
    "records": lambda path: FRAME.to_json(path, orient="records", indent=2),
    "lines": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "columns": FRAME.to_json,
    "split": lambda path: FRAME.to_json(path, orient="split"),
    "table": lambda path: FRAME.to_json(path, orient="table", index=False),
    "values": lambda path: FRAME.to_json(path, orient="values"),
    "lists": writing(json.dumps(FRAME.to_dict("list"))),
    "under a key": writing(json.dumps({"page": 1, "result": {"votes": FRAME.to_dict("records")}})),
    "UTF-16 JSON": lambda path: Path(path).write_text(FRAME.to_json(orient="records"), "utf-16"),
    "nodes and links": writing(json.dumps(nx.node_link_data(network()))),
    "Stata 114": lambda path: FRAME.to_stata(path, write_index=False),
    "Stata 118": lambda path: FRAME.astype({"who": "category"}).to_stata(path, version=118),
    "GraphML": lambda path: nx.write_graphml(network(), path),
    "directed GraphML": lambda path: nx.write_graphml(network(nx.DiGraph, None), path),
    "GEXF": lambda path: nx.write_gexf(network(mark="type"), path),
    "GML": lambda path: nx.write_gml(network(), path),
    "Pajek": lambda path: nx.write_pajek(network(nx.DiGraph, None), path),
    "Pajek matrix": writing(
        pajek(
            "*Matrix\n"
            + MATRIX.loc[LEFTS, RIGHTS].fillna(0).to_csv(sep=" ", header=False, index=False)
        )
    ),
    "Parquet matrix": MATRIX.to_parquet,
    "Parquet categories": lambda path: (
        FRAME.astype("category").assign(tags=[[1]] * len(FRAME)).to_parquet(path, row_group_size=7)
    ),
    "xlsx matrix": lambda path: MATRIX.to_excel(path, engine="openpyxl"),
}


@pytest.mark.parametrize("packed", [False, True], ids=["plain", "gzip"])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_format_is_known_by_its_content(writer, packed):
    WRITERS[writer]("graph.xlsx")
    data = Path("graph.xlsx").read_bytes()
    assert brute.edges_of(sbc.read(io.BytesIO(gzip.compress(data) if packed else data))) == VOTES


@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_that_is_cut_short_never_gives_a_traceback_or_all_edges(writer):
    WRITERS[writer]("graph.xlsx")
    data = Path("graph.xlsx").read_bytes()
    for size in (9, len(data) // 3, len(data) * 2 // 3):
        try:
            assert sbc.read(io.BytesIO(data[:size]), neutral="drop").n_edges <= len(VOTES)
        except sbc.InputError:
            continue


def test_sif_with_several_targets():
    Path("g.sif").write_text("a activates x y\na inhibits z\nlonely\nb inhibits x\n")
    expected = {("a", "x"): 1, ("a", "y"): 1, ("a", "z"): -1, ("b", "x"): -1}
    assert brute.edges_of(sbc.read("g.sif")) == expected
    assert (
        brute.edges_of(sbc.read(io.BytesIO(Path("g.sif").read_bytes()), format="sif")) == expected
    )


def test_json_keeps_long_ids_and_opens_nested_records():
    records = [{"by": {"id": 2**63 + at}, "on": "x", "vote": at > 0} for at in range(2)]
    graph = sbc.read(io.BytesIO(json.dumps(records).encode()), columns="by.id,on,vote")
    assert brute.edges_of(graph) == {(str(2**63), "x"): -1, (str(2**63 + 1), "x"): 1}


@pytest.mark.parametrize(
    "rules", [{}, {"positive": "1", "negative": "2"}, {"positive": "yea", "negative": "nay"}]
)
def test_stata_values_match_by_label_or_by_code(rules):
    frame = pd.DataFrame({"who": [1.0, 1.0, 2.0], "what": ["x", "y", "x"], "vote": [1, 2, 9]})
    frame.to_stata("g", write_index=False, value_labels={"vote": {1: "Yea", 2: "Nay", 9: "Absent"}})
    assert brute.edges_of(sbc.read("g", **rules)) == {("1", "x"): 1, ("1", "y"): -1}


@writes_r
def test_r_data_frames():
    frame = FRAME.astype({"who": "category", "what": object, "vote": float})
    rdata.write_rds("one", frame)
    rdata.write_rda("two", {"votes": frame, "more": frame[:5], "title": np.array([1.0])})
    assert (
        brute.edges_of(sbc.read("one")) == brute.edges_of(sbc.read("two", member="votes")) == VOTES
    )
    with pytest.raises(sbc.InputError, match=r"'votes', 'more'.*--member"):
        sbc.read("two")


def r_object(value, **attributes):
    """R's own serialisation of a list, of texts or of numbers, which rdata cannot write with names."""

    def text(word):
        return struct.pack(">ii", 0x40009, len(word)) + word.encode()

    kind = {bytes: 19, str: 16, int: 13, float: 14}[type(value[0])]
    item = {19: bytes, 16: text, 13: struct.Struct(">i").pack, 14: struct.Struct(">d").pack}[kind]
    data = struct.pack(">ii", kind | 0x200 * bool(attributes), len(value)) + b"".join(
        map(item, value)
    )
    for name, attribute in attributes.items():
        data += struct.pack(">ii", 0x402, 1) + text(name) + attribute
    return data + struct.pack(">i", 254) * bool(attributes)


def r_list(**items):
    return r_object(list(items.values()), names=r_object(list(items)))


def r_matrix(matrix, named=True):
    names = {"dimnames": r_object([r_object(list(axis)) for axis in matrix.axes])} if named else {}
    return r_object(
        matrix.to_numpy(float).T.ravel().tolist(), dim=r_object(list(matrix.shape)), **names
    )


def read_rds(data, **options):
    return brute.edges_of(
        sbc.read(io.BytesIO(b"X\n" + struct.pack(">iii", 2, 0x40000, 0x20300) + data), **options)
    )


def test_r_matrices_and_rollcall_objects():
    assert read_rds(r_matrix(MATRIX)) == VOTES
    assert counts(read_rds(r_matrix(MATRIX, named=False), format="matrix")) == counts(VOTES)
    codes = r_list(yea=r_object([1, 2]), nay=r_object([0.0]), missing=r_object([9]))
    votes = MATRIX.replace({-1: 0}).fillna(9)
    assert read_rds(r_list(votes=r_matrix(votes), codes=codes)) == VOTES
    namesakes = r_matrix(votes.rename(index=lambda name: "Smith"))
    assert counts(read_rds(r_list(votes=namesakes, codes=codes))) == counts(VOTES)


def test_an_archive_never_picks_one_of_two_tables():
    with zipfile.ZipFile("both.zip", "w") as archive:
        for name in ("citation-edges.csv", "sample.csv", "CITATION.cff"):
            archive.writestr(name, FRAME.to_csv(index=False))
    with pytest.raises(sbc.InputError, match=r"'citation-edges.csv', 'sample.csv'.*--member"):
        sbc.read("both.zip")


def test_xml_entities_are_never_expanded():
    xml = b'<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY e SYSTEM "other.txt">]><graphml>&e;</graphml>'
    with pytest.raises(sbc.InputError, match="entities"):
        sbc.read(io.BytesIO(xml))


def stray_cell(path):
    book = openpyxl.Workbook()
    book.active.append(["a", "x", 1])
    book.active["XFD1048576"] = 1
    book.save(path)


def constant_rows(path):
    batch = pa.table(dict.fromkeys("abc", pa.repeat(pa.scalar(1, pa.int8()), 10**7)))
    with pq.ParquetWriter(path, batch.schema) as writer:
        for _ in range(4):
            writer.write_table(batch)


def array_of_shape(shape):
    def write(path):
        with open(path, "wb") as file:
            np.lib.format.write_array_header_1_0(
                file, {"descr": "<f8", "fortran_order": False, "shape": shape}
            )

    return write


def endless_sequence(path):
    def symbol(name):
        return struct.pack(">iiii", 2, 1, 0x40009, len(name)) + name

    nothing = struct.pack(">i", 254)
    about = (
        symbol(b"compact_intseq")
        + symbol(b"base")
        + struct.pack(">i", 2)
        + r_object([13])
        + nothing
    )
    start = (
        b"X\n" + struct.pack(">iiii", 3, 0x40000, 0x30500, 5) + b"UTF-8" + struct.pack(">i", 238)
    )
    Path(path).write_bytes(start + about + r_object([2e9, 1.0, 1.0]) + nothing)


@pytest.mark.parametrize(
    "write",
    [
        stray_cell,
        constant_rows,
        array_of_shape((10**9, 0)),
        array_of_shape((10**9, 3)),
        endless_sequence,
    ],
    ids=["xlsx", "Parquet", "npy of no columns", "npy", "rds"],
)
def test_a_small_file_cannot_ask_for_all_the_memory(run, write):
    write("small")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    assert "limit" in run("count", "small", status=2, preexec_fn=limit).stderr


def test_long_r_vectors_and_value_labels():
    rows = FRAME.iloc[np.arange(2 * len(FRAME)) // 2]
    labels = r_object([1.0, 2.0, 9.0], names=r_object(["Yes", "No", "Away"]))
    codes = [9.0 if at % 2 else 1.0 + (sign < 0) for at, sign in enumerate(rows.vote)]
    vote = r_object(codes, labels=labels, na_values=r_object([9.0]))
    columns = [
        r_object(list(rows.who), label=r_object(["Member"])),
        r_object(list(rows.what)),
        vote,
    ]
    about = {"names": r_object(list(rows)), "class": r_object(["data.frame"])}
    assert read_rds(r_object(columns, **about)) == VOTES


def test_declared_missing_values_are_no_edges_under_any_rule():
    frame = pd.DataFrame({"who": ["a", "a", "b"], "what": ["x", "y", "x"], "vote": [1.0, 2.0, 7.0]})
    pyreadstat.write_sav(frame, "spss", missing_ranges={"vote": [{"lo": 7, "hi": 9}]})
    frame.assign(vote=np.int8([1, 2, 77])).to_stata("stata", write_index=False)
    stata = Path("stata").read_bytes()
    Path("stata").write_bytes(stata[:-1] + bytes([102]))  # .a
    for name in ("spss", "stata"):
        graph = sbc.read(name, positive="1")
        assert brute.edges_of(graph) == {("a", "x"): 1, ("a", "y"): -1}
        assert "1 declared missing" in graph.receipt
        assert sbc.read(name, positive="1", negative="2-9", neutral="negative").n_edges == 2


def test_a_label_that_sbc_does_not_know_is_asked_about():
    frame = pd.DataFrame({"who": ["a", "a", "b"], "what": ["x", "y", "x"], "vote": [1, 2, 3]})
    frame.to_stata("g", write_index=False, value_labels={"vote": {1: "Yes", 2: "No", 3: "Torn"}})
    with pytest.raises(sbc.InputError, match="3 = Torn"):
        sbc.read("g")


def test_jesters_old_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("ratings")
    for line, row in enumerate((MATRIX * 2.5).fillna(99).to_numpy().tolist()):
        for at, cell in enumerate([len(row) - row.count(99), *row]):
            sheet.write(line, at, cell)
    book.save("jester")
    assert counts(brute.edges_of(sbc.read("jester"))) == counts(VOTES)


def roll_call(name, votes):
    return {"motion": name, "counts": [{"option": "yes", "value": 3}], **votes}


NESTED = {
    "a list": (
        lambda own: {"cast": [{"by": u, "how": ("no", "yes")[s > 0]} for u, s in own]},
        "cast.by,motion,cast.how",
    ),
    "by word": (
        lambda own: {
            "votes": {w: [u for u, s in own if s == n] for w, n in (("Aye", 1), ("No", -1))}
        },
        "name,motion,vote",
    ),
    "by key": (
        lambda own: {
            f"{w}_votes": [{"id": u} for u, s in own if s == n] for w, n in (("yes", 1), ("no", -1))
        },
        "voter.id,motion,vote",
    ),
}


@pytest.mark.parametrize("kind", NESTED)
def test_votes_nested_in_records(kind):
    nest, columns = NESTED[kind]
    records = [roll_call(v, nest(own[["who", "vote"]].values)) for v, own in FRAME.groupby("what")]
    Path("g").write_text(json.dumps(records))
    assert brute.edges_of(sbc.read("g", columns=columns)) == VOTES
    assert counts(brute.edges_of(sbc.read("g"))) == counts(VOTES)


def test_json_lines_stream_past_the_first_records(monkeypatch):
    monkeypatch.setattr("sbc.io.formats.json_records._FIRST_RECORDS", 9)
    records = FRAME.to_dict("records")
    records[-1]["late"] = "yes"
    Path("g").write_text("".join(json.dumps(record) + "\n" for record in records))
    assert brute.edges_of(sbc.read("g")) == VOTES
    assert sbc.read("g", where="late=yes").n_edges == 1


def test_the_relations_of_a_pajek_file_as_signs():
    path = Path(__file__).parent / "published/formats/two-relations.net"
    assert sbc.read(path, positive="supports").n_negative == 2
    assert sbc.read(path, member="opposes").n_edges == 2


def read_json(records, **options):
    return brute.edges_of(sbc.read(io.BytesIO(json.dumps(records).encode()), **options))


def test_a_list_inside_an_edge_holds_no_votes():
    records = FRAME.to_dict("records")
    assert read_json([each | {"reactions": [{"type": "like"}]} for each in records]) == VOTES
    assert read_json({"id": "one", "votes": records}, columns="1,2,3") == VOTES


def test_no_roll_call_vanishes():
    records = [{"id": "x", "yes": ["A"], "no": ["B"]}, {"id": "y", "yes": ["A", "B"], "no": None}]
    assert len(read_json(records, columns="name,id,vote")) == 4
    with pytest.raises(sbc.InputError, match="lacks a left name"):
        read_json([*records, {"id": "z"}], columns="name,id,vote")


def test_the_roll_calls_of_bills():
    def roll_call(name, own):
        votes = [{"voter_name": u, "option": ("no", "yes")[s > 0]} for u, _, s in own.values]
        return {"id": name, "result": "pass", "votes": votes}

    calls = [roll_call(*each) for each in FRAME.groupby("what")]
    assert (
        read_json([{"id": "HB 1", "votes": calls[:3]}, {"id": "HB 2", "votes": calls[3:]}]) == VOTES
    )


def test_a_gap_in_stata_changes_no_other_value():
    frame = pd.DataFrame(
        {"who": list("aab"), "what": list("xyx"), "vote": np.float32([0.7, 0.1, "nan"])}
    )
    frame.assign(day=pd.to_datetime(["2031-03-01", None, None])).to_stata("g", write_index=False)
    graph = sbc.read("g", positive=">=0.7", neutral="drop")
    assert brute.edges_of(graph) == {("a", "x"): 1, ("a", "y"): -1}


def test_labels_for_zero_and_minus_one_may_mean_anything():
    frame = pd.DataFrame({"who": list("aab"), "what": list("xyx"), "vote": [1, 0, -1]})
    labels = {1: "Mentioned", 0: "Not mentioned", -1: "Not asked"}
    frame.to_stata("g", write_index=False, value_labels={"vote": labels})
    with pytest.raises(sbc.InputError, match="a label that sbc does not know"):
        sbc.read("g", neutral="drop")


def test_a_grid_with_an_empty_row():
    assert len(read_json([[1, -1] * 5, [None] * 10, [-1, 1] * 5], format="matrix")) == 20
