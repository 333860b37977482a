"""The built-in entries, from download to count, and what can be done with a cached dataset."""

import gzip
import io
import random
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
import yaml

import brute
import sbc
from commands import ROOT, json_lines, table_rows
from sbc.datasets.registry import Registry
from sbc.datasets.synthetic import generate
from sbc.graph.signed_graph import checksum_of
from server import file

ENTRIES = yaml.safe_load((ROOT / "datasets.yaml").read_text())["datasets"]
PAIRS = [(u + 1, v + 1) for u, v in brute.random_edges(1, 7, 8, 0.8)]
SIZES = {"left": 7, "right": 8, "edges": len(PAIRS)}


def rows(pattern, values):
    return "".join(
        pattern.format(*pair, value) + "\n" for pair, value in zip(PAIRS, values, strict=True)
    )


def konect(name, weights, text):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as archive:
        for member, content in (
            ("meta", "name: x"),
            ("out", f"% bip {weights}\n{text}"),
            ("README", "Hi"),
        ):
            entry = tarfile.TarInfo(f"{name}/{member}.{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content.encode()))
    return packed.getvalue()


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return packed.getvalue()


def jester_matrix(ratings, users=7, jokes=8):
    cells = (
        [ratings.get((u, v), 99 if u % 2 else "") for v in range(1, jokes + 1)]
        for u in range(1, users + 1)
    )
    return "".join(",".join(map(str, [jokes, *row])) + "\n" for row in cells).encode()


STARS = random.Random(1).choices(range(1, 6), k=len(PAIRS))
LAUGHS = random.Random(1).choices([-9.5, 0, 6, 6.01, 9.9], k=len(PAIRS))
RENCHI = zipped(graph_txt_new=rows("{}\t{}\t{}.0", STARS), labels_txt="1 2")
# By the place of its source in the entry, or None for an import: a file, and which edges are positive.
SAMPLES = {
    ("drug-human", None): (
        rows("{},{},{}", [2 * (s > 2) - 1 for s in STARS]).encode(),
        [s > 2 for s in STARS],
    ),
    ("konect-nips", 0): (konect("bag-nips", "positive", rows("{} {} {}", STARS)), None),
    ("konect-nips", 1): (
        gzip.compress(f"7\n9\n{len(PAIRS)}\n{rows('{} {} {}', STARS)}".encode()),
        None,
    ),
    ("konect-nips", 2): (f"7\n9\n{len(PAIRS)}\n{rows('{} {} {}', STARS)}".encode(), None),
    ("konect-jester", 1): (
        jester_matrix(dict(zip(PAIRS, LAUGHS, strict=True))),
        [r > 6 for r in LAUGHS],
    ),
    ("konect-epinions", 1): (
        zipped(
            edges_csv="# source, target, rating, status, created\n" + rows("{},{},{},0,99", STARS),
            nodes_csv="# index, name, _pos\n" + '0,a,"array([1, 2])"\n' * 99,
            gprops_csv="# prop_name, value\nname,epinions\n",
        ),
        [s >= 4 for s in STARS],
    ),
    ("konect-jester", 0): (
        konect("jester2", "weighted", rows("{} {} {}", LAUGHS)),
        [r > 6 for r in LAUGHS],
    ),
    ("renchi-kdd", None): (RENCHI, None),
    ("renchi-aol", None): (rows("{}\t{}\t{}.5", STARS).encode(), None),
    ("konect-epinions", 0): (
        konect("epinions-rating", "weighted", rows("{} {} {} 99", STARS)),
        [s >= 4 for s in STARS],
    ),
    ("konect-epinions", 2): (
        zipped(rec_edges="% x\n" + rows("{} {} {} 99", STARS), readme_html="<html>"),
        [s >= 4 for s in STARS],
    ),
}


@pytest.fixture
def mirror(server, register):
    """Registers a built-in entry as it is, but with one of its sources served from loopback."""

    def set_up(name, place, body, **changes):
        entry = ENTRIES[name] | changes
        sources = enumerate(entry.pop("sources", []))
        if "sizes" in changes:  # a made-up file has no known checksum
            sources = [(at, source | {"sha256": None}) for at, source in sources]
        server.answers[f"/{place}"] = [file(body)]
        register(
            name,
            sources=[source | {"url": f"{server.url}/{at}"} for at, source in sources],
            **entry,
        )

    return set_up


@pytest.mark.parametrize(("name", "place"), SAMPLES)
def test_an_entry_in_its_documented_format(mirror, run, name, place):
    body, positives = SAMPLES[name, place]
    mirror(name, place, body, sizes=SIZES)
    if place is None:
        assert "--from FILE" in run("fetch", name, status=1).stderr
        Path("by-hand").write_bytes(body)
        run("fetch", name, "--from", "by-hand")
    pairs = [(str(u), str(v)) for u, v in PAIRS]
    if positives:
        expected = {
            pair: 1 if positive else -1 for pair, positive in zip(pairs, positives, strict=True)
        }
    else:
        signed = sbc.SignedGraph.from_edges(
            *zip(*pairs, strict=True), random_signs=0.7, sign_seed=1
        )
        expected = brute.edges_of(signed)
    assert int(run("count", name, "-p", 2, "-q", 2).stdout) == brute.count(expected, 2, 2)
    assert brute.edges_of(sbc.load(name)) == expected


@pytest.mark.parametrize(
    ("name", "source", "count"),
    [
        ("drug-human", "Dh_sign.txt", 92818),
        ("derr-senate", "senate.tsv", 1261215333),
        ("derr-house", "house.tsv", 101165915954),
        ("derr-bonanza", "bonanza.tsv", 695798),
        ("review", "review.tsv", 0),
        ("konect-astro", "download.tsv.ca-AstroPh.tar.bz2", 53257538),
    ],
)
def test_an_entry_on_its_real_file(mirror, run, real_file, name, source, count):
    mirror(name, len(ENTRIES[name]["sources"]) - 1, real_file(source).read_bytes())
    (fetched,) = json_lines(run("fetch", name, "--json").stdout)
    assert fetched["status"] == "verified"
    assert fetched.items() > ENTRIES[name]["sizes"].items()
    graph = sbc.load(name)
    assert sbc.count(graph) == count
    if name in (
        "drug-human",
        "derr-senate",
        "derr-house",
    ):  # which a benchmark knows under any name
        assert ENTRIES[name]["graph_sha256"] == checksum_of(graph)


@pytest.mark.parametrize(("name", "place"), [key for key in SAMPLES if key[1] is not None])
def test_a_source_with_no_checksum_needs_the_right_sizes(mirror, run, name, place):
    mirror(name, place, SAMPLES[name, place][0], sizes=SIZES | {"left": 9})
    assert f"where {name} has 9" in run("fetch", name, status=1).stderr


def test_jesters_matrix_by_hand_keeps_user_and_joke_99(mirror, run):
    draw = random.Random(1)
    ratings = {
        (u + 1, v + 1): round(draw.uniform(-10, 10), 3)
        for u, v in brute.random_edges(1, 120, 110, 0.3)
    }
    mirror("konect-jester", None, b"", sizes={"left": 120, "right": 110, "edges": len(ratings)})
    Path("jester.csv").write_bytes(jester_matrix(ratings, 120, 110))
    run("fetch", "JE", "--from", "jester.csv")
    assert sbc.load("JE", positive=">0").n_negative == sum(r <= 0 for r in ratings.values())


@pytest.mark.parametrize("name", ["polis-bowling-green", "polis-taiwan"])
def test_a_polis_entry_on_another_conversation(mirror, shared_file, name):
    body = shared_file("files/real/participants-votes.csv").read_bytes()
    mirror(name, 0, body, sizes={"left": 201, "right": 50, "edges": 4637})
    assert sbc.count(sbc.load(name), 2, 2) == 1488434


def test_un_votes_on_its_real_file(mirror, shared_file):
    mirror("un-votes", 0, shared_file("files/real/un_votes.rda").read_bytes())
    assert sbc.count(sbc.load("un-votes"), 2, 2) == 68138701024


def test_an_import_is_checked(run, real_file):
    original = real_file("senate.tsv").read_bytes()
    Path("flipped").write_bytes(original.replace(b"\t1\n", b"\t-1\n", 1))
    assert "checksum" in run("fetch", "senate", "--from", "flipped", status=2).stderr
    assert "has 145 left" in run("fetch", "DH", "--from", "flipped", status=2).stderr
    Path("packed").write_bytes(gzip.compress(original))
    assert "\tverified" in run("fetch", "senate", "--from", "packed").stdout
    run("fetch", "senate", "--from", "flipped", status=2)
    assert run("count", "SE").stdout == "1261215333\n"


@pytest.mark.parametrize(("missing", "status"), [(1, 0), (2, 2), (-1, 2)])
def test_one_edge_more_than_the_paper(mirror, run, missing, status):
    mirror("renchi-kdd", None, b"", sizes=SIZES | {"edges": len(PAIRS) - missing, "extra_edges": 1})
    Path("by-hand").write_bytes(RENCHI)
    run("fetch", "KDD", "--from", "by-hand", status=status)


def test_other_signings_need_no_download_and_leave_the_default(mirror, server, run):
    mirror("konect-epinions", 0, SAMPLES["konect-epinions", 0][0], sizes=SIZES)
    default = brute.edges_of(sbc.load("EP"))
    assert sbc.load("EP", positive=">=2").n_negative == STARS.count(1)
    assert sbc.load("EP", positive=">=4", negative="<=2").n_edges == len(STARS) - STARS.count(3)
    assert "No value matches" in "".join(sbc.load("EP", positive=">5").notes)
    drawn = [
        brute.edges_of(sbc.load("EP", random_signs=0.5, sign_seed=seed))
        for seed in np.array([1, 2, 1])
    ]
    assert drawn[0] == drawn[2] != drawn[1]
    assert sbc.load("EP", unsigned=True).n_negative == 0
    assert "--random-signs" in run("count", "EP", "--sign-seed", 2, status=2).stderr
    run("fetch", "epinions", "--export", "edges.tsv")
    assert brute.edges_of(sbc.read("edges.tsv")) == brute.edges_of(sbc.load("EP")) == default
    assert len(server.requests) == 1
    facts = dict(table_rows(run("info", "EP").stdout))
    assert (facts["Source"], facts["Sign rule"]) == (f"{server.url}/0", "positive if >=4")


def test_names_codes_and_suggestions(run):
    assert {Registry().find(name).name for name in ("se", "Senate", "DERR-SENATE")} == {
        "derr-senate"
    }
    assert "Did you mean 'senate'" in run("fetch", "senat", status=2).stderr
    assert "Did you mean 'house'" in run("count", "huose", status=2).stderr
    listed = {row[0]: row for row in table_rows(run("fetch", "--list").stdout)}
    assert listed["standin-aol"][-2:] == ["synthetic", "no"]
    for cached, status in ((False, None), (True, "synthetic")):
        (record,) = json_lines(run("fetch", "--list", "demo-votes", "--json").stdout)
        assert (record["cached"], record["status"]) == (cached, status)
        sbc.load("demo-votes")


def test_a_users_entry_keeps_its_folder_while_it_names_the_same_data():
    def folder(**entry):
        Path("own.yaml").write_text(yaml.safe_dump({"datasets": {"mine": entry}}))
        return Registry("own.yaml").find("mine").folder

    source, twin = ({"url": f"https://example.org/{at}", "sha256": "a" * 64} for at in "ab")
    assert folder(sources=[source]) == folder(sources=[twin, source], title="New")
    others = [{}, {"sizes": SIZES}, {"content_sha256": "b" * 64}, {"sources": [source]}]
    assert len({folder(**entry) for entry in others}) == 4


def test_all_carries_on_past_failures(run, real_file):
    run("fetch", "review", "--from", real_file("review.tsv"))
    done = run("fetch", "--all", status=1)
    assert [row[0] for row in table_rows(done.stdout)] == ["dataset", "review"]
    assert "Fetched 1 of 14" in done.stderr
    assert done.stderr.count("--from FILE") == 13


def test_a_stand_in_has_its_published_count_and_its_label():
    assert sbc.count(generate(Registry().find("standin-nips").shape.scaled(0.2))) == 177267984
    assert "synthetic" in sbc.load("demo-votes").notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("datasets: [", "not valid YAML at line"),
        ("datasets: \x01", "not plain UTF-8"),
        ("datasets: {no: {}}", "must be text"),
        ("datasets: {../up: {}}", "only letters"),
        ("datasets: {a: {source: x}}", "Did you mean 'sources'"),
        ("datasets: {a: {sources: [{url: 'file:///x'}]}}", "http"),
        ("datasets: {a: {signs: {positive: 4}}}", "not a rule"),
        ("datasets: {a: {sizes: {left: 1}}}", "is missing"),
        ("version: 2", "Upgrade"),
    ],
)
def test_a_bad_registry(text, words):
    Path("own.yaml").write_text(text)
    with pytest.raises(sbc.InputError, match=words):
        sbc.load("a", registry="own.yaml")
