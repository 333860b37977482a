import json
import random
import resource
import signal
import time
from pathlib import Path

import pytest

import brute
import sbc
from commands import TIME_IS_UP, WITH_A_CLOCK, sbc_with, started, wait_until
from sbc.counting import checkpoint
from sbc.counting.algorithms import ALGORITHMS

# The command, saving at every chance, so that kills also land inside a save.
EAGER = sbc_with(counting__checkpoint___SAVE_SECONDS=0, counting__checkpoint___MOST_TIME_SAVING=1)


@pytest.fixture
def slow(tmp_path):
    """Takes some seconds at (6,6), in thousands of pieces."""
    return brute.write(brute.random_edges(1, 100, 110, 0.75, 0.95), tmp_path / "slow.tsv")


def saved():
    return json.loads(Path("saved").read_text())["finished"] if Path("saved").exists() else None


def test_many_kills_still_end_at_the_exact_count(slow, run, monkeypatch):
    arguments = ["count", slow, "-p", 6, "-q", 6, "--checkpoint", "saved"]
    rng, states = random.Random(1), set()
    for _ in range(14):
        monkeypatch.setenv("SBC_SIMD", rng.choice(["portable", "avx2", "avx512"]))
        before = saved()
        with started(*arguments, "--threads", rng.randint(1, 3), program=EAGER) as process:
            wait_until(lambda: saved() != before or process.poll() is not None)  # noqa: B023
            time.sleep(rng.random() / 8)
            process.send_signal(rng.choice([signal.SIGKILL] * 3 + [signal.SIGTERM, signal.SIGINT]))
            assert "Traceback" not in process.communicate()[1]
        states.add(saved())
    assert len(states) > 1
    monkeypatch.delenv("SBC_SIMD")
    assert int(run(*arguments).stdout) == sbc.count(sbc.read(slow), 6, 6)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_resumes_a_grid(algorithm, monkeypatch):
    monkeypatch.setattr("sbc.counting.forecast._TINY_PIECE", 1)
    graph = brute.graph_of(brute.random_edges(1, 12, 14, 0.8, 0.8))
    expected = sbc.count_grid(graph, [2, 4], [2, 3])
    count_piece, pieces = sbc.counting.plan.PieceCounter.count, []

    def fail_at_every_second_piece(worker, piece):
        pieces.append(piece)
        if len(pieces) % 2 == 0:
            raise MemoryError
        count_piece(worker, piece)

    monkeypatch.setattr("sbc.counting.plan.PieceCounter.count", fail_at_every_second_piece)
    monkeypatch.setattr("sbc.counting.executors.threads._HAND_OVER_SECONDS", -1)
    for _ in range(200):
        try:
            found = sbc.count_grid(
                graph, [2, 4], [2, 3], algorithm=algorithm, threads=1, checkpoint="saved"
            )
            break
        except MemoryError:
            continue
    assert found == expected
    assert sorted(pieces[::2]) == list(range(max(pieces) + 1))  # each was counted once
    assert len(pieces) > 1


def test_a_full_disk_keeps_the_last_checkpoint(endless, run):
    arguments = ["count", endless, "-p", 7, "-q", 7, "--checkpoint", "saved"]
    with started(*arguments) as process:
        wait_until(saved)
        process.terminate()
        assert process.wait() == 143
    before = Path("saved").read_bytes()
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))  # noqa: E731
    assert "Cannot write saved" in run(*arguments, status=1, preexec_fn=limit).stderr
    assert Path("saved").read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["endless.tsv", "saved"]


def test_a_time_limit_says_how_to_resume(endless):
    arguments = ["count", endless, "-p", 7, "-q", 7, "--timeout", "1h", "--checkpoint", "saved"]
    with started(*arguments, program=WITH_A_CLOCK) as process:
        wait_until(saved)
        process.send_signal(TIME_IS_UP)
        assert "Repeat the command" in process.communicate()[1]
    assert process.returncode == 124


def rewritten(**changes):
    def rewrite(text):
        body = json.loads(text) | changes
        del body["sha256"]
        return json.dumps(body | {"sha256": checkpoint._digest(body)})

    return rewrite


@pytest.mark.parametrize(
    ("flags", "change", "words"),
    [
        (["-q", 2], str, "with q [3]"),
        (["--algorithm", "bbvp"], str, "with algorithm fast"),
        (["--unsigned"], str, "other signs"),
        (["--columns", "2,1,3"], str, "another graph"),
        ([], lambda text: text[:-9], "damaged"),
        ([], lambda text: text.replace('"0x', '"0x1'), "damaged"),
        ([], lambda text: "my thesis", "not a checkpoint"),
        ([], lambda text: "", "not a checkpoint"),
        ([], rewritten(format_version=2), "newer version"),
        ([], rewritten(plan="0-0"), "cuts the work differently"),
    ],
)
def test_a_foreign_file_is_refused_and_left_alone(small, run, flags, change, words):
    sbc.count(sbc.read(small[1]), checkpoint="saved")
    Path("saved").write_text(text := change(Path("saved").read_text()))
    assert words in run("count", small[1], "--checkpoint", "saved", *flags, status=2).stderr
    assert Path("saved").read_text() == text
