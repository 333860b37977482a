import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import psutil
import pytest

import brute
from commands import UNPROBING, counting_child, json_lines, started, table_rows, wait_until
from sbc.bench.monitor import measure
from sbc.bench.records import REPEATS_NAME, read_records
from sbc.common.build import build_id
from sbc.common.resources import usable_cores

OUT = Path("sbc-results")
FAST = ["--algorithm", "fast", "--repeat", 1]


def statuses():
    return [record["status"] for record in read_records(OUT)]


def test_the_tables_the_records_and_a_second_call(small, run):
    edges, path = small
    arguments = ["bench", path, "DH", "--timeout", "1m", "--repeat", 1]
    first = run(*arguments)
    rows = table_rows(first.stdout)
    negative = list(edges.values()).count(-1)
    assert ["small", "8", "9", str(len(edges)), str(brute.count(edges, 3, 3))] in rows
    assert ["Dataset", "SBCList++", "BBWC", "BBVP", "fast"] in rows
    assert "sbc fetch drug-human --from FILE" in first.stderr
    assert statuses() == ["unavailable"] * 4 + ["ok"] * 4
    record = read_records(OUT)[-1]
    assert record.keys() > json.loads(run("count", path, "--json").stdout).keys()
    assert record.keys() == read_records(OUT)[0].keys()
    assert (record["threads"], record["negative"]) == (1, negative)
    assert record["build"] == build_id()
    assert 0 <= record["extra_bytes"] < record["peak_bytes"]

    assert run(*arguments).stdout == first.stdout == run("report").stdout
    assert statuses()[8:] == ["unavailable"] * 4


def test_short_runs_are_repeated_in_turns_and_only_once(small, run):
    arguments = ["bench", small[1], "--algorithm", "bbvp,bbvp-printed", "--json"]
    assert len(json_lines(run(*arguments).stdout)) == 2
    repeats = read_records(OUT, REPEATS_NAME)
    assert [(r["repeat"], r["algorithm"]) for r in repeats[:4]] == [
        (2, "bbvp"),
        (2, "bbvp-printed"),
        (3, "bbvp-printed"),
        (3, "bbvp"),
    ]
    run(*arguments)
    assert read_records(OUT, REPEATS_NAME) == repeats
    rows = [line.split(",") for line in (OUT / "timings.csv").read_text().splitlines()[1:]]
    assert sum(int(row[4]) for row in rows) == 2 + len(repeats)
    assert all(float(row[6]) < float(row[5]) < float(row[7]) for row in rows)


def test_two_builds_are_named_and_never_repeat_each_other(small, run):
    run("bench", small[1], *FAST)
    (OUT / "runs.jsonl").write_text((OUT / "runs.jsonl").read_text().replace(build_id(), "other"))
    run("bench", small[1], "--algorithm", "fast")
    assert read_records(OUT, REPEATS_NAME) == []
    done = run("bench", small[1], "--algorithm", "bbvp", "--repeat", 1)
    assert "mixes 2 builds" in done.stderr
    assert "mixes 2 builds" in (OUT / "report.html").read_text()


def test_limits_are_rows_and_are_retried_only_when_raised(endless, run):
    arguments = ["bench", endless, "-p", 12, "-q", 12]
    for timeout in ("0.3s", "0.3s", "0.2s", "0.4s"):
        assert ["endless", "INF"] in table_rows(run(*arguments, *FAST, "--timeout", timeout).stdout)
    assert statuses() == ["timeout"] * 2
    for limit in ("150MB", "150MB", "160MB"):
        done = run(*arguments, "--algorithm", "bbwc", "--memory-limit", limit)
    assert ["endless", "MEM", "INF"] in table_rows(done.stdout)
    assert statuses()[2:] == ["memory"] * 2


def is_gone(child):
    try:
        return child.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_benchmark_carries_on(small, endless, run, number):
    arguments = ["bench", small[1], endless, *FAST, "-p", 12, "-q", 12]
    with started(*arguments, program=UNPROBING) as process:
        wait_until(lambda: OUT.exists() and statuses())
        child = wait_until(lambda: counting_child(process))
        assert "Another sbc bench" in run(*arguments, status=1).stderr
        assert "small" in run("report").stdout
        process.send_signal(number)
        wait_until(lambda: is_gone(child))
    with open(OUT / "runs.jsonl", "a") as file:
        file.write('{"format_version": 1, "data')  # as a power cut would leave it
    run(*arguments, "--timeout", "0.2s")
    assert statuses() == ["ok", "timeout"]


def test_a_crash_is_a_row_and_is_retried(endless, run):
    arguments = ["bench", endless, *FAST, "-p", 12, "-q", 12]
    with started(*arguments, program=UNPROBING) as process:
        wait_until(lambda: counting_child(process)).send_signal(signal.SIGSEGV)
        output, errors = process.communicate()
    assert process.returncode == 0
    assert ["endless", "ERR"] in table_rows(output)
    assert "Segmentation fault" in errors
    run(*arguments, "--timeout", "0.2s")
    assert statuses() == ["error", "timeout"]


def test_records_of_a_changed_graph_are_not_mixed_in(small, run):
    edges, path = small
    for current, algorithm in ((edges, "fast"), (brute.complete(5, 5), "bbvp"), (edges, "fast")):
        done = run(
            "bench", brute.write(current, path), "--algorithm", algorithm, "--repeat", 1, "--json"
        )
        (record,) = json_lines(done.stdout)
        assert (record["algorithm"], int(record["count"])) == (
            algorithm,
            brute.count(current, 3, 3),
        )
    assert "0 runs to make" in done.stderr


def test_two_files_of_one_name_stay_apart(small, run, tmp_path):
    (tmp_path / "other").mkdir()
    run("bench", small[1], *FAST)
    done = run(
        "bench", brute.write(brute.complete(4, 4), tmp_path / "other/small.tsv"), *FAST, "--json"
    )
    assert [record["dataset"] for record in json_lines(done.stdout)] == ["small", "small.tsv"]


def test_a_file_stays_apart_from_a_dataset_and_from_its_unsigned_self(small, run):
    shutil.copy(small[1], "demo-votes.tsv")
    run("bench", "demo-votes.tsv", "demo-votes", *FAST)
    done = run("bench", "demo-votes.tsv", "--unsigned", *FAST, "--json")
    assert {record["dataset"] for record in json_lines(done.stdout)} == {
        "demo-votes",
        "demo-votes (dataset)",
        "demo-votes [unsigned]",
    }


def test_disagreement_is_loud(small, run):
    run("bench", small[1], *FAST)
    with open(OUT / "runs.jsonl", "a") as file:
        print(json.dumps(read_records(OUT)[0] | {"algorithm": "bbvp", "count": "1"}), file=file)
    for arguments in (["report"], ["bench", small[1], *FAST]):
        assert "DISAGREE" in run(*arguments, status=1).stderr
    assert "DISAGREE" in (OUT / "report.html").read_text()


@pytest.mark.skipif(len(usable_cores()) < 2, reason="needs two cores")
def test_a_users_experiment_with_jobs(small, run):
    Path("mine.yaml").write_text(
        "graphs: [small.tsv]\np: [2, 3]\nq: 2-3\nalgorithms: [BBVP]\nrepeat: 2\n"
    )
    done = run("bench", "--config", "mine.yaml", "-q", 2, "--jobs", 2)
    assert "2 jobs at once" in done.stdout
    runs = {(r["p"], r["q"], r["repeat"], int(r["count"])) for r in read_records(OUT)}
    assert runs == {
        (p, 2, repeat, brute.count(small[0], p, 2)) for p in (2, 3) for repeat in (1, 2)
    }


def test_a_dry_run_lists_and_writes_nothing(run):
    done = run("bench", "--all", "--dry-run")
    assert len(table_rows(done.stdout)) - 1 == 7 * (9 + 4 * 14)
    assert "455 runs, counting for at most 94.8d" in done.stderr
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "nothing to run"),
        (["--config", "papre"], "Did you mean 'paper'"),
        (["missing.tsv"], "no file missing.tsv"),
        (["--all", "--jobs", 5000], "Lower --jobs"),
        (["--all", "--memory-limit", "lots"], "8GB"),
        (["--config", "demo", "--out", "/dev/null/x"], "Cannot make the folder"),
    ],
)
def test_bad_usage(run, arguments, words):
    assert words in run("bench", *arguments, status=2).stderr


def test_memory_is_measured_within_a_tenth_under_a_larger_parent():
    ballast = np.ones(800_000_000, np.uint8)
    program = (
        "import numpy; from sbc.bench.run_process import measured, serve, tell; "
        "numpy.ones(300_000_000, 'u1'); "  # a larger peak while reading must not hide the count's
        "serve(lambda request: (measured(lambda: numpy.ones(200_000_000, 'u1')[0], 0), tell(status='ok')))"
    )
    request = {"cores": None, "timeout": 60, "memory_limit": ballast.nbytes}
    record = measure(request, bytearray(1), program=program)
    assert record["extra_bytes"] == pytest.approx(200e6, rel=0.1)
    idle = measure(request, bytearray(1), program=program.replace("00_000_000", ""))
    assert record["peak_bytes"] - idle["peak_bytes"] == pytest.approx(300e6, rel=0.1)
