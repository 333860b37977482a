"""Users' own programs in a benchmark."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import yaml

import brute
from commands import ROOT, UNPROBING, json_lines, started, table_rows, wait_until

# Leaves behind a process of another session, whose parent has ended.
ESCAPE = """
import os, sys, time
if not os.fork():
    os.setsid()
    if not os.fork():
        ballast = b"x" * 150_000_000
        open("escaped.tmp", "w").write(str(os.getpid()))
        os.rename("escaped.tmp", "escaped")
        time.sleep(1000)
    os._exit(0)
ballast = b"x" * 150_000_000
while not os.path.exists("escaped"):
    time.sleep(0.01)
"""
SHARE = """
import os, time
ballast = b"x" * 100_000_000
for _ in range(3):
    if not os.fork():
        time.sleep(0.5)
        os._exit(0)
for _ in range(3):
    os.wait()
"""


def experiment(graph, **commands):
    programs = {
        name: {"command": [*command, "{graph}", "{p}", "{q}"]} for name, command in commands.items()
    }
    Path("lab").mkdir(exist_ok=True)
    settings = {
        "graphs": [str(graph)],
        "algorithms": list(programs),
        "programs": programs,
        "repeat": 1,
    }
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
    arguments = [*experiment(endless, mine=["sh", "-c", "echo 4242"]), "-p", 12, "-q", 12]
    done = run(*arguments, "--timeout", "1h")  # fast is projected, and skipped
    assert "(unchecked)" in done.stdout
    assert "4242" not in done.stdout


def last_record(run, *arguments, **options):
    return json_lines(run(*arguments, "--json", **options).stdout)[-1]


def test_a_process_that_escapes_is_ended(small, run):
    assert last_record(run, *experiment(small[1], mine=python(ESCAPE)))["status"] == "error"
    assert is_gone()


def test_the_memory_of_all_its_processes_is_added_up(small, run):
    arguments = experiment(small[1], mine=python(ESCAPE + "time.sleep(1000)"))
    record = last_record(run, *arguments, "--memory-limit", "250MB")
    assert (record["status"], record["peak_bytes"] > 250e6) == ("memory", True)
    assert not Path("lab/escaped").exists() or is_gone()


def test_it_is_ended_at_the_time_limit(small, run):
    arguments = experiment(small[1], mine=python("import time; time.sleep(1000)"))
    assert last_record(run, *arguments, "--timeout", "0.2s")["status"] == "timeout"


def test_a_shared_page_counts_once(small, run):
    program = python(SHARE + f"print({brute.count(small[0], 3, 3)})")
    record = last_record(run, *experiment(small[1], mine=program), "--memory-limit", "250MB")
    assert record["status"] == "ok"
    assert 100e6 < record["peak_bytes"] < 150e6


def test_it_gets_as_many_cores_as_threads_and_always_some_memory(small, run):
    count = brute.count(small[0], 3, 3)
    tell_cores = f"import os; print({count}, len(os.sched_getaffinity(0)))"
    arguments = experiment(small[1], brief=["sh", "-c", f"echo {count}"], cores=python(tell_cores))
    found = {record["algorithm"]: record for record in json_lines(run(*arguments, "--json").stdout)}
    assert found["cores"]["count_seconds"] == 1
    assert 0.5e6 < found["brief"]["peak_bytes"] < 10e6


def test_a_wrong_count_in_a_repeat_is_loud(small, run):
    fickle = f"if [ -e ran ]; then echo 1; else touch ran; echo {brute.count(small[0], 3, 3)}; fi"
    arguments = experiment(small[1], mine=["sh", "-c", fickle])
    Path("lab/race.yaml").write_text(Path("lab/race.yaml").read_text().replace("repeat: 1", ""))
    assert "WRONG" in run(*arguments, status=1).stdout


def test_a_program_may_have_the_name_of_an_algorithm_as_printed(small, run):
    mine = {"bbvp-printed": python(f"print({brute.count(small[0], 3, 3)})")}
    rows = table_rows(run(*experiment(small[1], **mine)).stdout)
    assert ["Dataset", "fast", "bbvp-printed"] in rows


def test_nothing_outlives_a_benchmark_that_is_killed(small):
    arguments = experiment(small[1], mine=python(ESCAPE + "time.sleep(1000)"))
    with started(*arguments, program=UNPROBING):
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
