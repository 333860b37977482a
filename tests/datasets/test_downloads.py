"""What goes wrong with downloads. Nothing may leave a bad file in the cache."""

import gzip
import hashlib
import resource
import socket
import threading
import time
import zlib
from email.utils import formatdate
from pathlib import Path
from types import SimpleNamespace

import pytest

import brute
import sbc
from commands import started, wait_until
from sbc.datasets import download
from server import cut, file, held, status

EDGES = {
    (str(u), str(v)): sign for (u, v), sign in brute.random_edges(1, 200, 200, 0.8, 0.7).items()
}
BODY = "".join(f"{u}\t{v}\t{sign}\n" for (u, v), sign in EDGES.items()).encode()
HALF = len(BODY) // 2
ROWS = BODY.index(b"\n", HALF) + 1
PAGE = b"<!DOCTYPE html><html>Sign in</html>"


@pytest.fixture
def offer(server, register):
    """Each list of answers is one mirror of the dataset `toy`."""

    def set_up(*mirrors, body=BODY, checksum=True, sizes=True):
        server.answers |= {f"/{at}": list(answers) for at, answers in enumerate(mirrors)}
        sha256 = hashlib.sha256(body).hexdigest() if checksum else None
        sources = [{"url": f"{server.url}/{at}", "sha256": sha256} for at in range(len(mirrors))]
        sizes = {"left": 200, "right": 200, "edges": len(EDGES)} if sizes else None
        register(
            "toy",
            sources=sources,
            **({"sizes": sizes} if sizes else {}),
            by_hand="Ask the toy shop.",
        )

    return set_up


def cached():
    return sorted(path.name for path in Path("cache").glob("*/*") if path.name != ".lock")


def check_fetches():
    assert brute.edges_of(sbc.load("toy")) == EDGES
    assert cached() == ["default.sbcg", "source", "source.json"]


def ranges(server):
    return [headers.get("Range") for _, headers in server.requests]


def test_a_redirect_and_then_the_cache(offer, server):
    server.answers["/moved"] = [file(BODY)]
    offer([status(302, Location="/moved")])
    check_fetches()
    check_fetches()
    assert [path for path, _ in server.requests] == ["/0", "/moved"]


def test_a_cut_transfer_is_resumed(offer, server):
    offer([cut(BODY, HALF), file(BODY)])
    check_fetches()
    assert ranges(server)[0] is None
    assert 0 < int(ranges(server)[1][6:-1]) <= HALF


@pytest.mark.parametrize(
    "second",
    [
        status(200, BODY),
        status(206, BODY, Content_Range="bytes 0-9/10"),
        status(416),
        file(BODY, '"2"'),
    ],
    ids=["ignores Range", "other range", "416", "file changed"],
)
def test_a_server_that_does_not_resume(offer, second):
    offer([cut(BODY, HALF), second, file(BODY)])
    check_fetches()


@pytest.mark.parametrize("date", [None, "Tue, 01 Jan 2999 00:00:00 GMT"], ids=["no date", "fresh"])
@pytest.mark.parametrize("tags", [('"1"', '"2"'), ('W/"1"', 'W/"2"'), (None, None)])
def test_two_versions_of_a_file_are_never_spliced(offer, tags, date):
    def ignores_if_range(request):
        if asked := request.headers.get("Range"):
            start = int(asked[6:-1])
            return request.send(206, BODY[start:], ETag=tags[1], Content_Range=f"bytes {start}-")
        return request.send(200, BODY, ETag=tags[1])

    older = BODY[:HALF].replace(b"\t-1", b"\t+1")
    first = status(200, older, Content_Length=len(BODY), ETag=tags[0], Last_Modified=date)
    offer([first, ignores_if_range], checksum=False)
    check_fetches()


def test_a_line_that_drops_during_the_handshake_is_tried_again(server, tmp_path):
    def hang_up():
        for _ in range(download.TRIES):
            with listener.accept()[0] as connection:
                connection.recv(1 << 16)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=hang_up, daemon=True).start()
        url = f"https://127.0.0.1:{listener.getsockname()[1]}/"
        with pytest.raises(download.DownloadFailed, match="no connection, after 3 tries"):
            download.download(url, tmp_path / "part", True, print, print)


@pytest.mark.parametrize(
    "failure",
    [
        status(404),
        status(503),
        status(200, PAGE),
        file(BODY[:-2] + b"0\n"),
        status(302, Location="/0"),
        status(302, Location="http://[broken"),
    ],
    ids=["404", "503 for good", "HTML", "wrong checksum", "endless redirect", "broken redirect"],
)
def test_the_next_mirror(offer, failure):
    offer([failure], [file(BODY)])
    check_fetches()


def test_429_and_503_are_waited_out(offer, monkeypatch):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    offer([status(429, Retry_After=7), status(503), file(BODY)])
    check_fetches()
    assert pauses == [7, 0.02]


@pytest.mark.parametrize(
    "wait", [3600, formatdate(time.time() + 86400, usegmt=True)], ids=["s", "date"]
)
def test_a_long_wait_means_the_next_mirror(offer, monkeypatch, wait):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    offer([status(429, Retry_After=wait)], [status(429, Retry_After="soon"), file(BODY)])
    check_fetches()
    assert pauses == [0.01]


def in_parts(tag):
    def answer(request):
        start = int(request.headers.get("Range", "bytes=0-")[6:-1])
        if not (part := BODY[start : start + ROWS]):
            return request.send(416)
        return request.send(
            206, part, ETag=tag, Content_Range=f"bytes {start}-{start + len(part) - 1}/*"
        )

    return answer


def unstated(body):
    return status(200, body, Content_Length=None)


@pytest.mark.parametrize(
    "answers",
    [
        [in_parts('"1"')],
        [cut(BODY, ROWS), in_parts('"1"')],
        [unstated(BODY[:ROWS]), file(BODY)],
        [unstated(BODY[:ROWS]), unstated(BODY)],
        [status(200, zlib.compress(BODY)[2:-4], Content_Encoding="deflate")],
        [status(200, zlib.compress(BODY), Content_Encoding="deflate")],
    ],
)
def test_an_answer_of_no_stated_length_is_not_taken_for_the_end(offer, answers):
    offer(answers, checksum=False, sizes=False)
    check_fetches()


@pytest.mark.parametrize(
    "answer",
    [
        in_parts(None),
        unstated(BODY[: ROWS - 1]),
        status(200, BODY, Content_Encoding="rot13"),
        status(200, zlib.compress(BODY)[:9000], Content_Encoding="deflate"),
        status(200, BODY[:ROWS], Content_Range=f"bytes 0-{ROWS - 1}/{len(BODY)}"),
    ],
)
def test_a_part_is_never_cached(offer, answer):
    offer([answer], checksum=False, sizes=False)
    with pytest.raises(sbc.SbcError, match="no source gave it"):
        sbc.load("toy")
    assert "default.sbcg" not in cached()


def test_a_cut_that_cannot_be_seen_is_said_to_be_possible(offer):
    offer([unstated(BODY[:ROWS])], checksum=False, sizes=False)
    for _ in ("downloaded", "cached"):
        assert "its end may be missing" in sbc.load("toy").notes[-1]


def test_passwords_and_tokens_are_sent_but_never_shown_or_stored(server, register, run):
    register("toy", sources=[{"url": f"{server.url}/{at}?token=hush"} for at in range(2)])
    registry = Path("registry.yaml")
    registry.write_text(registry.read_text().replace("://", "://me:hush@"))
    failed = run("fetch", "toy", status=1)
    server.answers["/1?token=hush"] = [status(503), file(BODY)]
    for done in (failed, run("fetch", "toy", "--json"), run("info", "toy")):
        assert server.url in done.stdout + done.stderr
        assert "hush" not in done.stdout + done.stderr
    assert "Authorization" in server.requests[-1][1]
    assert not any(b"hush" in path.read_bytes() for path in Path("cache").glob("*/*"))


def test_a_stall(offer, monkeypatch):
    monkeypatch.setattr(download, "SILENCE_SECONDS", 0.3)

    def patiently(seconds):  # only the first attempt may find the server too slow
        monkeypatch.setattr(download, "SILENCE_SECONDS", 200)

    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=patiently))
    offer([held(BODY, HALF), file(BODY)])
    check_fetches()


def test_an_archive_labelled_as_encoded_keeps_its_bytes(offer):
    packed = gzip.compress(BODY)
    offer([status(200, packed, Content_Encoding="gzip")], body=packed)
    check_fetches()


@pytest.mark.parametrize(
    ("answer", "checksum", "words"),
    [
        (status(404), True, "HTTP 404"),
        (status(200, PAGE), False, "HTML page"),
        (file(BODY.replace(b"-", b"")), True, "its checksum is"),
        (status(200, BODY[: BODY.index(b"\n", HALF)], Content_Length=None), False, "where toy has"),
    ],
)
def test_a_failure_says_how_to_import(offer, run, server, answer, checksum, words):
    offer([answer], checksum=checksum)
    message = run("fetch", "toy", status=1).stderr
    for part in (f"Tried {server.url}/0", words, "toy shop", "sbc fetch toy --from FILE"):
        assert part in message
    assert cached() == []


def test_no_checksum_means_unverified(offer, run):
    offer([file(BODY)], checksum=False)
    assert "unverified" in run("fetch", "toy").stdout
    assert "unverified" in run("count", "toy").stderr


def test_offline_makes_no_request(offer, server, monkeypatch):
    offer([file(BODY)])
    monkeypatch.setenv("SBC_OFFLINE", "1")
    with pytest.raises(sbc.SbcError, match="SBC_OFFLINE"):
        sbc.load("toy")
    assert server.requests == []


@pytest.mark.parametrize("packed", [False, True], ids=["downloading", "caching"])
def test_a_full_disk(offer, run, packed):
    body = gzip.compress(BODY) if packed else BODY
    offer([file(body)], body=body)
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))  # noqa: E731
    assert "Cannot write" in run("fetch", "toy", status=1, preexec_fn=limit).stderr
    assert cached() == (["source", "source.json"] if packed else [])
    check_fetches()


def a_part_has_come():
    return any(path.stat().st_size for path in Path("cache").glob("*/.*.part"))


@pytest.mark.parametrize("spoilt", [False, True])
def test_a_kill_halfway(offer, server, spoilt):
    offer([held(BODY, HALF), file(BODY)])
    with started("fetch", "toy"):
        wait_until(a_part_has_come)
    assert "default.sbcg" not in cached()
    if spoilt:
        next(Path("cache").glob("*/.*.part")).write_bytes(b"9 9 1\n")
    check_fetches()
    assert ranges(server)[1]


def test_two_fetches_at_once(offer, server):
    offer([held(BODY, HALF)])
    with started("fetch", "toy") as first:
        wait_until(a_part_has_come)
        with started("fetch", "toy") as second:
            assert "Waiting" in second.stderr.readline()
            server.release.set()
            assert (first.wait(), second.wait()) == (0, 0)
    check_fetches()
    assert len(server.requests) == 1


@pytest.mark.parametrize("place", [0, 9, 13, 40, 5000, -1, None])
def test_a_damaged_cache_file_is_made_again(offer, server, place):
    offer([file(BODY)])
    check_fetches()
    path = next(Path("cache").glob("*/default.sbcg"))
    data = bytearray(path.read_bytes())
    if place is None:
        del data[len(data) // 2 :]
    else:
        data[place] ^= 1
    path.write_bytes(data)
    check_fetches()
    assert len(server.requests) == 1


def test_a_damaged_source_is_downloaded_again(offer, server):
    offer([file(BODY)])
    check_fetches()
    next(Path("cache").glob("*/source")).write_bytes(b"1 1 1\n")
    assert sbc.load("toy", positive="-1").n_negative == list(EDGES.values()).count(1)
    assert len(server.requests) == 2
