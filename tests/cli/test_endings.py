"""Exit status 0 means that the work was done, whatever became of the streams, files and clock."""

import os
import stat
import subprocess
from pathlib import Path

import pytest

import brute
import sbc
from commands import SBC, started


@pytest.fixture
def dead_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def status_of(*arguments, **streams):
    return subprocess.run([*SBC, *map(str, arguments)], timeout=120, **streams).returncode


def test_losing_the_notes_does_not_stop_the_work(dead_pipe):
    both = {"stdout": dead_pipe, "stderr": dead_pipe}
    assert status_of("fetch", "demo-votes", "--export", "votes.tsv", **both) == 0
    assert status_of("bench", "demo-votes", "--algorithm", "fast", "--repeat", 1, **both) == 0
    assert Path("sbc-results/report.html").exists()
    for lost in ({"stderr": dead_pipe}, {"preexec_fn": lambda: os.close(2)}):
        with open("n.txt", "w") as out:
            assert status_of("count", "demo-votes", stdout=out, **lost) == 0
        assert int(Path("n.txt").read_text()) == sbc.count(sbc.read("votes.tsv"))


def test_a_failure_stays_one_when_nobody_reads(dead_pipe, small):
    both = {"stdout": dead_pipe, "stderr": dead_pipe}
    Path("changes").write_text("set a b 1\n")
    assert status_of("fetch", "demo-votes", "KDD", **both) == 1
    assert status_of("fetch", "demo-votes", "--export", "/dev/stdout", **both) == 1
    assert status_of("update", small[1], "changes", "--out", "now.tsv", **both) == 1


def test_a_closed_output_is_an_error(run, small):
    done = run("count", small[1], status=1, preexec_fn=lambda: os.close(1))
    assert "Cannot write the output" in done.stderr


def test_the_time_limit_covers_a_reader_that_stalls(endless):
    with started("list", endless, "--limit", 0, "--timeout", "1s") as process:
        assert process.wait(50) == 124


def test_the_time_limit_covers_the_sums_of_a_large_grid(run, small):
    run("balance", small[1], "-p", "2-1000", "-q", "2-1000", "--timeout", "0.5s", status=124)


def test_saving_keeps_the_mode_and_names_stay_text(run, small):
    names = ["=cmd()", "@a", '+"b"', "-c,d", "-5"]
    Path("changes").write_text("".join(f"set\t{name}\tv\t1\n" for name in names))
    out = Path("now.csv")
    out.touch(0o600)
    run("update", small[1], "changes", "--out", out)
    assert stat.S_IMODE(out.stat().st_mode) == 0o600
    assert '" =cmd()",v,1\n' in out.read_text()
    assert set(names) <= set(sbc.read(out).left_labels)


def test_flags_that_would_lose_something_are_refused(run, small):
    before = small[1].read_bytes()
    run("fetch", "DH", "--from", small[1], "--export", small[1], status=2)
    assert small[1].read_bytes() == before
    for flag in ("--from", "--export", "--positive"):
        assert "--list" in run("fetch", "--list", flag, "x", status=2).stderr


def test_a_loop_of_links(run, small):
    Path("loop").symlink_to("loop")
    for arguments in (
        ["count", small[1], "--checkpoint", "loop"],
        ["fetch", "demo-votes", "--export", "loop"],
        ["bench", small[1], "--out", "loop"],
        ["count", "loop"],
    ):
        assert "loop" in run(*arguments, status=2).stderr


def test_odd_bytes_in_a_file_name_never_reach_the_report(run, small):
    name = os.fsdecode(b"caf\xe9 \x1b[31m.tsv")
    brute.write(small[0], Path(name))
    run("bench", name, "--algorithm", "fast", "--repeat", 1)
    assert "caf" in run("report").stdout
    for file in Path("sbc-results").iterdir():
        if file.suffix in (".csv", ".html", ".md", ".tex"):
            assert "\x1b" not in file.read_text()


@pytest.mark.parametrize(
    ("graph", "flags", "signs"),
    [("stars", [], "-1 1"), ("stars", ["--positive", "<2"], "1 -1"), ("votes.csv", [], "1 -1")],
)
def test_changes_follow_the_rule_of_a_dataset_or_layout(run, monkeypatch, graph, flags, signs):
    Path("registry.yaml").write_text("datasets: {stars: {signs: {positive: '>=4'}}}")
    monkeypatch.setenv("SBC_REGISTRY", "registry.yaml")
    Path("stars.tsv").write_text("a x 5\na y 1\nb x 4\n")
    run("fetch", "stars", "--from", "stars.tsv")
    Path("votes.csv").write_text(
        "congress,chamber,rollnumber,icpsr,cast_code\n1,House,1,7,1\n1,House,2,8,6\n"
    )
    Path("changes").write_text("set b y 1\nset b y 5\n")
    rows = run("update", graph, "changes", *flags).stdout.splitlines()[1:]
    assert [row.split("\t")[3] for row in rows] == signs.split()
