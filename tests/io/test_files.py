"""Files that could be misread: each gives the right edges, or an error that names the way out."""

import bz2
import gzip
import io
import lzma

import pytest

import brute
import sbc
from sbc.io import archives


def read(text, **options):
    data = text if isinstance(text, bytes) else text.replace("/", "\n").encode()
    return sbc.read(io.BytesIO(data), **options)


def edges(text):
    """`a x +/b y -` as a dict."""
    rows = (row.split() for row in text.split("/"))
    return {(u.replace("_", " "), v.replace("_", " ")): int(s + "1") for u, v, s in rows}


SQUARE = "1 1 +/1 2 -/2 1 +"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1 1 +1/1 2 \u22121/2 1 1.0", {}, SQUARE),
        ("1,1,UP,/1,2,down,/2,1,Pos,", {}, SQUARE),
        ("1\t\t1\t1/1 \t2\t-1/2  1 1", {}, SQUARE),
        ("1 1\t1/1 2\t-1/2 1\t1", {}, SQUARE),
        ("1 1 0,5/1 2 -0,5/2 1 1,5", {}, SQUARE),
        ("1::1::5::978/1::2::1::978/2::1::4::979", {"positive": ">=4"}, SQUARE),
        ("a b::x::1/c::x::-1", {"separator": "::"}, "a_b x +/c x -"),
        ("a::b,x,1/a::c,x,-1", {}, "a::b x +/a::c x -"),
        ("%%MatrixMarket matrix coordinate real general/2 3 1/1 3 1", {"columns": "2,1,3"}, "3 1 +"),
        ("1, 1, 1/1, 2, -1/2, 1, 1\x1a", {}, SQUARE),
        ("a,b,positive/1,1,True/1,2,False/2,1,True", {}, SQUARE),
        ("Senate votes 2020/1 1 1/1 2 -1/2 1 1", {}, SQUARE),
        ("Table 1/1 1 1/1 2 -1/2 1 1", {}, SQUARE),
        ("Votes, senate, 2020/u,v,sign/1,1,1/1,2,-1/2,1,1", {}, SQUARE),
        ("2 2 3/1\t1\t1/1\t2\t-1/2\t1\t1", {}, SQUARE),
        ("2 2 3/1 1 1/2 1 -1/1 2 1", {"columns": "2,1,3"}, SQUARE),
        ("2 2 3/1 1 1/1 2 -1/2 1 1", {"columns": "1,2", "unsigned": True}, "1 1 +/1 2 +/2 1 +"),
        ("2/2/3/1 1 5/1 2 1/2 1 4", {"positive": ">1"}, SQUARE),
        ("% bip weighted/% /1 1 5 99/1 2 0 99/2 1 4 99", {"positive": ">=4"}, SQUARE),
        ("%%MatrixMarket matrix coordinate real general/2 2 3/1 1 1/01 2 -1/2 1.0 1", {}, SQUARE),
        ("id,source,target,sign/e1,1,1,1/e2,1,2,-1/e3,2,1,1", {}, SQUARE),
        ("source,type,target,weight/1,a,1,1/1,a,2,-1/2,b,1,1", {}, SQUARE),
        ("protein,target,sign,source/1,1,1,a/1,2,-1,b/2,1,1,c", {}, SQUARE),
        ('u,v,sign,note/1,1,1,"two\nlines, here"/1,2,-1,/2,1,1,x', {}, SQUARE),
        ('1\t1\t1\t"a/1\t2\t-1/2\t1\t1\tb"', {"quotes": False}, SQUARE),
        ("x,y,kind/1,1,Agonist/1,2,blocker/2,1,opener", {"positive": "agonist,opener"}, SQUARE),
        ("1 1 5/1 2 1/2 1 4/2 2 3", {"positive": ">3", "negative": "<3"}, SQUARE),
        ("1 1 NA/1 2 -1/2 1 0", {"neutral": "positive"}, SQUARE),
        ("1 1 1/1 1 -1/1 2 -1/2 1 1/1 2 1", {"duplicates": "first"}, SQUARE),
        ("#1 1 1/1 1 1/1 2 -1/2 1 1", {"comments": True}, SQUARE),
        (",1,2/1,True,False/2,True,", {"format": "matrix", "neutral": "negative"}, SQUARE),
        (",x,y/a,True,False/b,True,True", {"unsigned": True}, "a x +/b x +/b y +"),
        (",x,y/a,1,-1/b,0,1", {}, "a x +/a y -/b y +"),
        ("0,1/a,x/b,x", {"unsigned": True}, "a x +/b x +"),
        ("0 1/0 2/1 2", {"unsigned": True}, "0 1 +/0 2 +/1 2 +"),
        ("user item 1/1 1 1/1 2 -1", {}, "user item +/1 1 +/1 2 -"),
        ("1 1 5/1 2/2 2 3", {"positive": ">3", "negative": "<3", "unsigned": True}, "1 1 +/1 2 +"),
        ("user,movie/a,1/a,2/b,1", {"unsigned": True}, "a 1 +/a 2 +/b 1 +"),
        ('"l" "r"/"1" "a" "x"/"2" "a" "y"/"3" "b" "x"', {"unsigned": True}, "a x +/a y +/b x +"),
        ("196 242 3 8812/186 302 2 8917/22 377 4 8788", {"positive": ">2"}, "196 242 +/186 302 -/22 377 +"),
        ('"Weird Al" Y\tx\t1/b\t5" disk\t-1', {}, '"Weird_Al"_Y x +/b 5"_disk -'),
        ("e\u0301\tx\t1/\u00e9\u00a0\ty\t-1", {}, "é x +/é y -"),
        ("é\tx\t1\n".encode("cp1252") + "é\ty\t-1\n".encode(), {}, "é x +/é y -"),
        ("Анна\tx\t1\nАнн\tx\t-1\n".encode("cp866"), {"encoding": "cp866"}, "Анна x +/Анн x -"),
    ],
)  # fmt: skip
def test_read_as_meant(text, options, expected):
    assert brute.edges_of(read(text, **options)) == edges(expected)


GOOD = b"".join(b"%d %d 1\n" % (at, at) for at in range(2000))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {}, "is empty"),
        ("# nothing/", {}, "only comments"),
        ("left,right,sign", {}, "no edges.*--no-header"),
        ("a x 1/a y 1/b/b y 1", {}, "Line 3 lacks"),
        ("a,x,1/,y,1/b,y,1", {}, "Line 2 lacks"),
        ("a x 1/\n/# note/a y/b y 1", {}, "line 5.*--neutral"),
        ("a x 1/a y maybe/b y 1", {}, "'maybe' at line 2.*--positive"),
        ("a x 4/a y five", {"positive": ">3"}, "'five' at line 2 is not a number"),
        ("a x 4/a y 5", {"positive": ">3", "negative": "<5"}, "matches both"),
        ("a x 4/a y 5", {"positive": ">3", "negative": "<5", "unsigned": True}, "matches both"),
        ("a x yes/a y no/b x maybe", {}, "'maybe' at line 3.*positive='VALUES'"),
        ("date,member,motion,vote/1,a,x,1/1,b,x,-1", {}, "'date' may describe the row.*--columns"),
        ("a x {'sign': 1}/b x {'sign': -1}", {"columns": "2,1,sign"}, "1,2,NAME"),
        ("a x 1", {"columns": "1,2,3", "format": "matrix"}, "Leave it out"),
        ("a x 1", {"member": "edges"}, "Leave out --member"),
        ("a x 1", {"header": "no"}, "True or False"),
        ("a x 4/a y", {"positive": ">3"}, "--neutral"),
        ('a,x,1/"b,y,1/c,y,1', {}, "Line 2 opens a quote"),
        ('a,x,1/"b,y,1/c",y,1/d,y,1', {}, "Line 2 opens a quote"),
        ('u,v,sign,note/a,x,1,"5/a,y,-1,/b,x,1,6"/b,y,1,', {}, "swallows line 3.*--no-quotes"),
        ("#a x 1/#b y -1", {}, "Line 1.*--no-comments"),
        ("#a,x,5/b,x,4/b,y,4", {"positive": ">=4"}, "--no-comments"),
        ("u,v,weight,rating/a,x,1,1", {}, "could both be the sign"),
        ("u,v,sign/a,x,1", {"columns": "u,v,sgn"}, "Did you mean 'sign'"),
        ("0,1,2/0,2,5/1,2,3", {"positive": ">3"}, "--header or --no-header"),
        ("user 1,item 5/user 2,item 5", {"unsigned": True}, "--separator"),
        ("2 2 2/1 1 1/1 2 -1/2 2 2/2 1 1/2 2 1", {}, "size row.*line 4"),
        ("2/2/9/1 2 -1/1 1 1", {}, "announces 9 edges, but 2"),
        ("% bip signed/% 3 2 2/1 1 1", {}, "announces 3 edges, but 1"),
        ("% bip positive/1 1 3", {}, "--unsigned.*--random-signs"),
        ("% bip posweighted/1 1 3", {}, "--positive"),
        ("who,what,roll,cast/a,x,7,1/b,x,2,6", {}, r"sign 3 \(roll\).*--columns"),
        ("% bip weighted/1 1 -3.5/1 2 7", {}, "is a rating"),
        ("%%MatrixMarket matrix coordinate real general/2 2 1/3 1 1", {}, "'3' at line 3"),
        ("%%MatrixMarket matrix coordinate real general/2 2 2/1 1 1/2 1", {}, "line 4 is not a number"),
        ("%%MatrixMarket matrix coordinate complex general/1 1 1/1 1 1 0", {}, "cannot hold"),
        ("%%MatrixMarket matrix array real general/9000000000 9000000000/1", {}, "the limit is"),
        ("5 6 9000000000/1 1 1/1 2 -1", {}, "the limit is"),
        (",x,y,z/a,1,-1,1/b,1,1,-1/c,1,1,1/d,-1,1,1/Total,2,2,2", {}, "totals"),
        ('{"nodes": []}', {}, "JSON"),
        ("<?xml version='1.0'?><graphml>", {}, "GraphML file cannot be read"),
        ("<?xml version='1.0'?><votes>", {}, "XML"),
        ("dl nr=2, nc=3/data:/1 0 1", {}, "UCINET"),
        ('```json/[{"a": 1, "b": 2, "c": 1}]/```', {}, "Markdown fence"),
        ("digraph G {/a -> b/}", {}, "DOT"),
        (b"\x80\x04N.", {}, "pickle"),
        (b"$FL2" + bytes(99), {}, "SPSS"),
        (bytes(range(256)), {}, "binary"),
        (GOOD + bytes(9), {}, "binary data at line 2,001"),
        (gzip.compress(GOOD, mtime=0)[:-9], {}, "gzip archive is cut"),
        (bz2.compress(GOOD)[:-9], {}, "bz2 archive is cut"),
        (lzma.compress(GOOD) + lzma.compress(GOOD)[:30] + bytes(range(99)), {}, "xz archive"),
        (bz2.compress(GOOD) + b"BZh9" + bytes(range(99)), {}, "bz2 archive"),
        (b"PK\x03\x04" + bytes(40), {}, "zip archive"),
        (b"PAR1" + bytes(40), {}, "Parquet file cannot be read"),
        ("a x 1", {"positive": ">="}, "not a rule"),
        ("a x 1", {"nuetral": "drop"}, "Did you mean 'neutral'"),
        ("a x 1", {"encoding": "zip"}, "no encoding"),
        ("a x 1", {"sign_seed": 2}, "--random-signs"),
    ],
    ids=lambda value: repr(value)[:40],
)  # fmt: skip
def test_refused(text, options, words):
    with pytest.raises(sbc.InputError, match=words) as caught:
        read(text, **options)
    assert "\n" not in str(caught.value)


def test_a_choice_among_spare_columns_is_noted():
    notes = read("who,what,how,vote/a,x,p,1/b,x,q,-1").notes
    assert "Took the column 'who' as left, and 'what' as right." in notes


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("who,what,kind,stars/a,x,1,5/b,x,0,2", {}, "'kind' as the sign, and ignored 'stars'"),
        ("a x 1 77/b x -1 78", {}, "Ignored the columns after column 3"),
        ("a x up/a y opener", {"positive": "up,opner"}, "'opner' in --positive. Did you mean 'opener'"),
        ("a x 4/a y 1", {"positive": "4.0,5"}, "No value matches '5' in"),
        ("a x 3/a y 1", {"positive": ">=4"}, "No value matches '>=4' in"),
        (",x,y/a,5,0/b,1,4", {"positive": ">=4", "format": "matrix", "unsigned": True}, "each 0"),
        ("Ada,x,1/ada,x,-1", {}, "'Ada' and 'ada' count as two"),
        ("a,dog park,1/b,dog\xa0park,-1", {}, "count as two vertices"),
    ],
)  # fmt: skip
def test_what_may_be_a_slip_is_noted(text, options, note):
    assert note in " ".join(read(text, **options).notes)


def test_paths_that_are_no_files(tmp_path):
    (tmp_path / "votes.csv").touch()
    with pytest.raises(sbc.InputError, match=r"Did you mean 'votes\.csv'"):
        sbc.read("vote.csv")
    with pytest.raises(sbc.InputError, match="is a folder"):
        sbc.read(tmp_path)


class Endless(io.RawIOBase):
    def __init__(self, piece):
        self.piece, self.given = piece, 0

    def read(self, size):
        self.given += size
        return (self.piece * (size // len(self.piece) + 1))[:size]


def test_an_endless_line_is_refused_early():
    source = Endless(b"x")
    with pytest.raises(sbc.InputError, match="Line 1 is longer than the limit"):
        sbc.read(source)
    assert source.given < 20 << 20


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_an_archive_that_unpacks_without_end(pack):
    with pytest.raises(sbc.InputError, match="unpacks to over 200 times"):
        read(pack(b"1 1 1" + b" " * 90 + b"\n") + pack((b" " * 999 + b"\n") * 1000) * 3000)


def test_a_row_of_too_many_columns():
    with pytest.raises(sbc.InputError, match="1,000,000 columns"):
        read("1," * 1_000_002)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64])
def test_chunks_may_end_anywhere(monkeypatch, size):
    text = 'u,v,sign,note\r\né,x,1,"a\r\nb"\r\n\r\n# c\r\nb,"y ""z""",-1,\r\né,x,-1'
    monkeypatch.setattr(archives, "CHUNK", size)
    monkeypatch.setattr("sbc.io.text.sample.SAMPLE_ROWS", 3)
    with pytest.raises(sbc.InputError, match="at line 2 and the other at line 7"):
        read(text.encode())
    assert brute.edges_of(read(text.encode(), duplicates="last")) == edges('é x -/b y_"z" -')


def test_many_comments_above_the_data():
    assert read("# c\n" * 300_000 + "1 1 1").notes == ["Skipped 300,000 comments."]


def test_random_signs_depend_only_on_the_seed_and_the_labels():
    rows = [f"{u} v{v}" for u, v in brute.complete(40, 40)]
    first, backwards, other = (
        brute.edges_of(read("/".join(some), random_signs=0.7, sign_seed=seed))
        for some, seed in ((rows, 1), (rows[:99:-1], 1), (rows, 2))
    )
    assert backwards.items() < first.items() != other.items()
    assert list(first.values()).count(1) == 1130  # pinned: users store results that rest on it
