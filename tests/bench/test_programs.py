"""Users' own programs in a benchmark."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import yaml

import brute
from commands import ROOT, json_lines, started, table_rows, wait_until

# Leaves behind a process of another session, whose parent has ended.
ESCAPE = """
import os, sys, time
if not os.fork():
    os.setsid()
    if not os.fork():
        ballast = b"x" * 150_000_000
        open("escaped.tmp", "w").write(str(os.getpid()))
        os.rename("escaped.tmp", "escaped")
        time.sleep(100)
    os._exit(0)
ballast = b"x" * 150_000_000
while not os.path.exists("escaped"):
    time.sleep(0.01)
"""


def experiment(graph, **commands):
    programs = {
        name: {"command": [*command, "{graph}", "{p}", "{q}"]} for name, command in commands.items()
    }
    Path("lab").mkdir(exist_ok=True)
    settings = {"graphs": [str(graph)], "algorithms": list(programs), "programs": programs}
    Path("lab/race.yaml").write_text(yaml.safe_dump(settings))
    return ["bench", "--config", "lab/race.yaml"]


def python(code):
    return [sys.executable, "-S", "-c", code]


def is_gone():
    pid = int(Path("lab/escaped").read_text())
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_the_yardstick_is_the_worked_example(small, run, program):
    arguments = experiment(small[1], mine=["./mine"])
    subprocess.run(
        [program("g++"), "-o", "lab/mine", ROOT / "benchmarks/yardstick.cpp"], check=True
    )
    assert ["Dataset", "fast", "mine"] in table_rows(run(*arguments).stdout)
    done = run(*arguments, "--json")
    assert "0 runs to make" in done.stderr
    assert [int(r["count"]) for r in json_lines(done.stdout)] == [brute.count(small[0], 3, 3)] * 2
    assert "fast over mine" in Path("sbc-results/speedups.csv").read_text()


def test_each_failure_is_a_row_that_says_so(small, run):
    count = brute.count(small[0], 3, 3)
    arguments = experiment(
        small[1],
        timed=python(f"print('chatter' * 10**5); print({count}, 0.25)"),
        wrong=python("print(1)"),
        crash=python(f"print({count}); import os; os.abort()"),
        prose=python("print('about 12')"),
        absent=["./nothing; echo 1"],
    )
    done = run(*arguments, "--json", status=1)
    found = {record["algorithm"]: record for record in json_lines(done.stdout)}
    assert (found["timed"]["status"], found["timed"]["count_seconds"]) == ("ok", 0.25)
    words = {
        "wrong": "Wrong count",
        "crash": "Abort",
        "prose": "unreadable",
        "absent": "Cannot start",
    }
    for name, word in words.items():
        assert (found[name]["status"], found[name]["count"]) == ("error", None)
        assert word in found[name]["message"]
        assert word in Path("sbc-results/report.html").read_text()
    assert str(count) in Path("sbc-results/table1.csv").read_text()

    run(*arguments, status=1)
    mended = experiment(small[1], wrong=python(f"print({count})"))
    assert "WRONG" not in run(*mended).stdout


def test_a_count_that_nothing_checks_is_never_shown_as_ours(endless, run):
    done = run(
        *experiment(endless, mine=["sh", "-c", "echo 4242"]), "-p", 12, "-q", 12, "--timeout", "1s"
    )
    assert "(unchecked)" in done.stdout
    assert "4242" not in done.stdout


@pytest.mark.parametrize(
    ("ending", "limit", "status"),
    [
        ("time.sleep(0.3)", [], "error"),
        ("time.sleep(100)", ["--timeout", "4s"], "timeout"),
        ("time.sleep(100)", ["--memory-limit", "250MB"], "memory"),
    ],
)
def test_all_of_its_processes_are_measured_and_ended(small, run, ending, limit, status):
    done = run(*experiment(small[1], mine=python(ESCAPE + ending)), *limit, "--json")
    record = json_lines(done.stdout)[-1]
    assert record["status"] == status
    assert record["peak_bytes"] > 250e6
    assert not Path("lab/escaped").exists() or is_gone()


def test_nothing_outlives_a_benchmark_that_is_killed(small):
    with started(
        *experiment(small[1], mine=python(ESCAPE + "time.sleep(100)")), "--timeout", "50s"
    ):
        wait_until(Path("lab/escaped").exists)
    assert wait_until(is_gone)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("programs: {fast: {command: [x]}}", "cannot name a program"),
        ("programs: {mine: {command: ./mine}}", "must be a list"),
        ("programs: {mine: {command: [x, {graph}]}}", "with its quotes"),
        ("programs: {mine: {command: [x]}}", "never uses the graph"),
        ("{algorithms: [mien], programs: {mine: {command: ['{graph}']}}}", "own are mine"),
    ],
)
def test_a_bad_entry(run, text, words):
    Path("race.yaml").write_text(text)
    assert words in run("bench", "--config", "race.yaml", status=2).stderr
