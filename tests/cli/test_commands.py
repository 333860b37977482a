import json
import os
import pty
import re
import resource
import signal
import subprocess
from contextlib import suppress
from math import comb
from pathlib import Path

import pytest

import brute
import sbc
from commands import (
    ROOT,
    SBC,
    TIME_IS_UP,
    WITH_A_CLOCK,
    has_loaded,
    is_counting,
    json_lines,
    sbc_with,
    started,
    table_rows,
    wait_until,
)
from sbc.cli import COMMANDS

BAR = "\x1b[?25l"  # a progress bar hides the cursor


def on_a_terminal(*arguments, **options):
    ours, theirs = pty.openpty()
    environment = os.environ | {"COLUMNS": "80", "TERM": "xterm"}
    with started(*arguments, stdout=theirs, stderr=theirs, env=environment, **options):
        os.close(theirs)
        screen = b""
        with suppress(OSError):  # which is how Linux ends it
            while more := os.read(ours, 1 << 16):
                screen += more
    os.close(ours)
    return screen.decode()


def test_count_prints_digits_a_table_or_json(small, run):
    edges, path = small
    assert run("count", path).stdout == f"{brute.count(edges, 3, 3)}\n"
    assert int(run("count", "-", "--unsigned", input=path.read_text()).stdout) == brute.count(
        edges, 3, 3, True
    )
    rows = [[str(p), "2", str(brute.count(edges, p, 2))] for p in (2, 3, 5)]
    assert table_rows(run("count", path, "-p", "2-3,5", "-q", 2).stdout) == [
        ["p", "q", "count"],
        *rows,
    ]
    record = json.loads(run("count", path, "--json", "--algorithm", "BBWC", "--threads", 3).stdout)
    assert list(record) == [
        *("p", "q", "count", "algorithm", "threads", "read_seconds", "count_seconds"),
        *("peak_bytes", "left", "right", "edges", "negative"),
    ]
    assert [record[key] for key in ("count", "algorithm", "threads")] == [
        str(brute.count(edges, 3, 3)),
        "bbwc",
        3,
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["count", "small.tsv", "-p", "1"], "p must be from 2"),
        (["count", "small.tsv", "-q", "5-3"], "Write 3-5"),
        (["count", "small.tsv", "--timeout", "soon"], "90s"),
        (["count", "small.tsv", "--threads", "0"], "threads"),
        (["count", "small.tsv", "--checkpoint", "no/where"], "folder is missing"),
        (["count", "smal.tsv"], "Did you mean 'small.tsv'"),
        (["count", "small.tsv", "--fast"], "sbc count --help"),
        (["count", "-"], "is empty"),
        (["count"], "GRAPH"),
        (["cuont"], "Did you mean 'count'"),
        (["local", "small.tsv", "-p", "2-3"], "not a range"),
        (["list", "small.tsv", "--left", "u11", "--quiet"], "Did you mean"),
        (["balance", "small.tsv", "--plot", "x.doc"], ".png"),
        (["estimate", "small.tsv", "--error", "5"], "5% or 0.05"),
        (["update", "-", "-"], "Only one"),
        (["update", "small.tsv", "absent"], "no file absent"),
        (["update", "small.tsv", "small.tsv", "--out", "-"], "name of a file"),
        (["balance", "small.tsv", "--unsigned"], "Leave out --unsigned"),
        (["count", "small.tsv", "--p", "3"], "Write -p with one dash"),
        (["count", "small.tsv", "3", "3"], "-p 3 -q 3"),
        (["list", "small.tsv", "--limit", "-1"], "--limit must be at least 0"),
        (["list", "small.tsv", "--limit", "all"], "--limit"),
        (["count", "small.tsv", "--positive", "a", "--positive", "b"], "--positive once"),
        (["count", "small.tsv", "--positive"], "quote the rule: '>=4'. See sbc count --help"),
        (["update", "small.tsv", "-", "--out", "now.xlsx"], ".tsv or .csv"),
        (["fetch", "demo-votes", "--export", "g.tar.gz"], ".tsv or .csv"),
        (["fetch"], "--all or --list"),
    ],
)
def test_bad_usage_is_one_line(small, run, arguments, words):
    done = run(*arguments, status=2)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert words in done.stderr


def test_no_memory_left_is_one_line(endless, run):
    limit = lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))  # noqa: E731
    flags = ["-p", 12, "-q", 12, "--algorithm", "bbwc", "--threads", 1, "--quiet"]
    done = run("count", endless, *flags, status=1, preexec_fn=limit)
    assert done.stderr.startswith("error: Out of memory")


@pytest.mark.parametrize("command", ["count", "balance", "local", "list"])
def test_out_of_time_prints_no_part_of_a_sum(endless, command):
    arguments = [command, endless, "-p", 36, "-q", 36, "--timeout", "1h", "--json"]
    with started(*arguments, program=WITH_A_CLOCK) as process:
        wait_until(
            lambda: has_loaded(process, "fast") if command == "list" else is_counting(process)
        )
        process.send_signal(TIME_IS_UP)
        output, errors = process.communicate()
    assert (process.returncode, output, errors.count("Raise --timeout")) == (124, "", 1)
    assert command != "count" or "sbc estimate" in errors


def test_the_time_limit_covers_a_silent_pipe(small):
    for arguments in (["count", "-"], ["update", small[1], "-"]):
        with started(*arguments, "--timeout", "0.5s", stdin=subprocess.PIPE) as process:
            assert process.wait(60) == 124


@pytest.mark.parametrize(
    ("flags", "advice"), [([], ""), (["--checkpoint", "c"], " Repeat the command to resume.")]
)
def test_ctrl_c(endless, flags, advice):
    with started("count", endless, "-p", 12, "-q", 12, "--quiet", *flags) as process:
        wait_until(lambda: is_counting(process))
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == ("", f"error: Interrupted.{advice}\n")
    assert process.returncode == 130


def test_progress_shows_only_on_a_terminal(small):
    arguments = ["balance", small[1], "--shuffles", 2]
    at_once = sbc_with(cli__progress___PATIENCE_SECONDS=0)
    with started(*arguments, program=at_once) as process:
        assert BAR not in process.communicate()[1]
    assert BAR in on_a_terminal(*arguments, program=at_once)
    assert BAR not in on_a_terminal(*arguments, "--quiet", program=at_once)


def test_a_terminal_shows_names_as_text_and_counts_whole(tmp_path):
    names = ["[/bold]", "\x1b[2J", "c"]
    Path("g").write_text("".join(f"{u}\t{v}\t1\n" for u in names for v in range(300)))
    screen = on_a_terminal("local", "g", "-p", 2, "-q", 30)
    assert "[/bold]" in screen
    assert "\x1b[2J" not in screen
    assert str(2 * comb(300, 30)) in screen


def test_tables_and_errors_fit_a_terminal():
    graph = brute.write(brute.random_edges(1, 90, 300, 0.9, 0.6), Path("g"))
    for arguments, word in ((["balance", "--shuffles", 3], "p_value"), (["count", 3], "--help")):
        screen = re.sub(r"\x1b\[[\d;]*m", "", on_a_terminal(arguments[0], graph, *arguments[1:]))
        assert word in screen
        assert max(len(line) for line in screen.splitlines() if "\x1b" not in line) <= 80


def test_a_full_output(small):
    with open("/dev/full", "w") as full, started("count", small[1], stdout=full) as process:
        assert process.communicate()[1].count("error: ") == 1
    assert process.returncode == 1


def test_info(run):
    Path("g").write_bytes("Votes\né;x;1\né;y;0\nb;x;1\nb;x;1\n".encode("cp1252"))
    facts = dict(table_rows(run("info", "g").stdout))
    assert (
        facts.items()
        > {
            "Edges": "3",
            "Left degrees": "min 1, median 1.5, mean 1.5, max 2",
            "Encoding": "Windows-1252",
            "Separator": "semicolon",
            "Skipped": "1 title row",
            "Sign rule": "1 is positive, 0 is negative",
            "Repeats": "1 merged",
        }.items()
    )
    done = run("info", "g", "--json", "--quiet")
    assert (json.loads(done.stdout)["negative"], done.stderr) == (1, "")


def test_balance_local_and_estimate(small, run):
    edges, path = small
    count = brute.count(edges, 2, 2)
    rows = json_lines(
        run(
            "balance", path, "-p", "2,9", "-q", 2, "--shuffles", 3, "--json", "--plot", "b.png"
        ).stdout
    )
    assert [(row["balanced"], row["share"] is None) for row in rows] == [
        (str(count), False),
        ("0", True),
    ]
    assert Path("b.png").read_bytes().startswith(b"\x89PNG")
    header, *rows = table_rows(run("local", path, "-p", 2, "-q", 2, "--per", "edge").stdout)
    assert (header, sum(int(row[2]) for row in rows)) == (["left", "right", "count"], 4 * count)
    found = json.loads(run("estimate", path, "-p", 2, "-q", 2, "--json").stdout)
    assert (found["low"], found["estimate"], found["stopped"]) == (str(count), str(count), "exact")


def test_an_estimate_does_not_look_like_a_count(endless, run):
    done = run("estimate", endless, "-p", 7, "-q", 7, "--error", "10%")
    header, row = table_rows(done.stdout)
    assert (header[0], row[3:]) == ("estimate", ["95%", "precise"])
    assert "e+" in row[0]
    assert "not a count" in done.stderr


def test_list_cuts_with_a_note_and_ends_quietly_under_head(small, endless, run):
    count = brute.count(small[0], 2, 2)
    for flags, rows in (
        ([], 100),
        (["--limit", 0], count),
        (["--limit", count], count),
        (["--top", 3], 3),
    ):
        done = run("list", small[1], "-p", 2, "-q", 2, *flags)
        assert len(set(done.stdout.splitlines())) == 1 + rows
        assert ("Stopped" in done.stderr) == (rows == 100 < count)
    with started("list", endless, "--limit", 0, "--quiet") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")


@pytest.mark.parametrize(
    "text",
    [
        b'set "a 1" y 1\nset b y -1\n# note\n\nremove b x\n',
        b"\xef\xbb\xbfaction,left,right,sign\r\nSET,a 1,y,Yea\r\nset,b,y,nay\r\nremove,b,x,\r\n",
        "set\ta 1\ty\t0,5\nset\tb\ty\t\u22121\nremove\tb\tx".encode("utf-16"),
    ],
)
def test_update_reads_changes_as_the_reader_would(run, text):
    Path("g").write_text("a 1\tx\t-1\nb\tx\t1\n")
    Path("changes").write_bytes(text)
    rows = table_rows(run("update", "g", "changes", "-p", 2, "-q", 2, "--out", "now").stdout)
    assert [row[-1] for row in rows] == ["count", "0", "1", "0"]
    assert brute.edges_of(sbc.read("now")) == {("a 1", "x"): -1, ("a 1", "y"): 1, ("b", "y"): -1}


@pytest.mark.parametrize(
    "row",
    [
        "add a b 1",
        "set a",
        "set a bill 1 -1",
        "set a b",
        "set a b 0",
        "set a b maybe",
        "remove a b",
    ],
)
def test_a_bad_change_names_its_line_and_saves_nothing(small, run, row):
    done = run("update", small[1], "-", "--out", "now", input=f"set u0 v0 1\n{row}\n", status=2)
    assert "line 2" in done.stderr.lower()
    assert (len(done.stdout.splitlines()), Path("now").exists()) == (2, False)


@pytest.mark.parametrize(
    ("name", "start"),
    [("now.txt", b'"#a"\tx,y\t1'), ("now.CSV", b'"#a","x,y",1'), ("now.gz", b"\x1f\x8b")],
)
def test_a_saved_graph_takes_the_form_of_its_name(run, name, start):
    Path("g").write_text('"#a"\tx,y\t1\nb\tx,y\t-1\n')
    run("update", "g", "-", "--out", name, input="set b z 1\n")
    assert Path(name).read_bytes().startswith(start)
    assert brute.edges_of(sbc.read(name)) == {("#a", "x,y"): 1, ("b", "x,y"): -1, ("b", "z"): 1}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("a x 5\nb x 1\n", ["--positive", ">=4"]),
        ("a x 1 77\nb x -1 78\n", []),
        ("a x 1 77\nb x -1 78\n", ["--columns", "1,2,3"]),
        ("# from the census\na x 1\nb x -1\n", []),
        ("a x 1\nb x -1\n", ["--unsigned"]),
    ],
)
def test_saving_never_loses_a_part_of_the_input(run, text, flags):
    Path("g").write_text(text)
    Path("changes").write_text("remove a x\n")
    for out in ("g", "changes"):
        assert "be lost" in run("update", "g", "changes", "--out", out, *flags, status=2).stderr
    assert Path("g").read_text() == text


def test_a_bare_list_is_saved_in_place_and_new_names_are_noted(run):
    Path("g").write_text("a x 1\n")
    done = run("update", "g", "-", "--out", "g", input="set a x -1\nset A x 1\nset b x 1\n")
    assert Path("g").read_text() == "a\tx\t-1\nA\tx\t1\nb\tx\t1\n"
    assert done.stderr.splitlines()[2:] == [
        "note: Line 2 of the changes adds the first new left vertex, 'A'."
    ]


def test_rules_still_drop_changes_where_signs_are_ignored(run):
    Path("g").write_text("a x 5\na y 1\nb x 5\n")
    rules = ["--positive", ">3", "--negative", "<3", "--unsigned", "-p", 2, "-q", 2]
    done = run("update", "g", "-", *rules, input="set b y 1\nset b y 3\n")
    assert [row[-1] for row in table_rows(done.stdout)] == ["count", "1", "0"]


def test_a_stream_is_aligned_on_a_terminal():
    screen = on_a_terminal("update", ROOT / "examples/council.csv", ROOT / "examples/changes.txt")
    header, *rows = (line for line in screen.splitlines() if not line.startswith(("note", " ")))
    assert {row.rindex(" ") for row in rows} == {header.rindex(" ")}


def test_update_answers_a_live_pipe_row_by_row(small):
    edges, path = small
    with started("update", path, "-", "--json", stdin=subprocess.PIPE) as process:
        for sign in (1, -1):
            print("set u0 v0", sign, file=process.stdin, flush=True)
            count = json.loads(process.stdout.readline())["count"]
            assert int(count) == brute.count(edges | {(0, 0): sign}, 3, 3)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example_and_fits_80_columns(run, command):
    text = run(*command.split(), "--help").stdout
    assert "Example" in text
    assert max(map(len, text.splitlines())) <= 80


def test_version_and_completion(run):
    assert run("--version").stdout == f"sbc {sbc.__version__}\n"
    assert run("help", "count").stdout == run("count", "--help").stdout
    Path("sweets.csv").touch()
    for words, offer in (
        ("sbc count --separator ta", "tab"),
        ("sbc cou", "count"),
        ("sbc count --alg", "--algorithm"),
        ("sbc fetch derr-s", "derr-senate"),
        ("sbc count sena", "senate"),
        ("sbc bench --config sw", "sweep"),
        ("sbc bench --algorithm f", "fast"),
    ):
        line = {
            "_SBC_COMPLETE": "bash_complete",
            "COMP_WORDS": words,
            "COMP_CWORD": str(words.count(" ")),
        }
        assert run(env=os.environ | line).stdout == f"plain,{offer}\n"


def test_a_count_imports_nothing_heavy(small):
    command = [SBC[0], "-X", "importtime", *SBC[1:], "count", small[1]]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "rich", "requests", "yaml", "matplotlib", "psutil"}
