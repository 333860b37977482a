"""What a slow command says while it works, and what it keeps when it is cut short."""

import re
import shlex
import signal
import sys

import pytest

import brute
import sbc
from commands import TIME_IS_UP, WITH_A_CLOCK, json_lines, started

TWO_SIZES = ["-p", "2,7", "-q", 7, "--threads", 1]
IMPATIENT = (
    "from sbc.cli import outlook; outlook._FIRST_WORD_SECONDS = 0; "
    "outlook._WORTH_SAYING_SECONDS = outlook._LONG_SECONDS = 0; "
)


def stopping(when):
    """The command, whose time is up once `when` holds for the RunControl `self`."""
    limit = f"RunControl.seconds_left = property(lambda self: 0 if {when} else 3600); "
    start = "from sbc.common.run_control import RunControl; from sbc.cli import main; "
    return [sys.executable, "-c", start + limit + "main()"]


@pytest.mark.parametrize("command", ["count", "local", "balance"])
def test_a_log_gets_the_time_and_a_command_that_works(endless, run, command):
    program = [*WITH_A_CLOCK[:2], IMPATIENT + WITH_A_CLOCK[2]]
    flags = ["-p", 7, "-q", 7, "--timeout=9h", "--positive", ">0", "--json"]
    with started(command, endless, *flags, program=program) as process:
        assert any("this needs about" in line for line in process.stderr)
        offer = shlex.split(next(process.stderr))
        process.send_signal(TIME_IS_UP)
        errors = process.communicate()[1]
    assert process.returncode == 124
    assert re.search("% of the work done. At that pace, the rest needs about", errors)
    assert (">0" in offer, "--timeout=9h" in offer) == (True, False)
    (row,) = json_lines(run(*offer[1:], "--error", "30%").stdout)
    assert (row["p"], row.get("stopped") or row["kind"]) in ((7, "precise"), (7, "estimate"))


@pytest.mark.parametrize("command", ["count", "balance"])
def test_a_grid_that_runs_out_of_time_prints_only_whole_counts(endless, command):
    # The stage of the larger size is under way, and far from finished.
    when = "self._stage_width > 0.01 and self._pace and self._pace._timed[-1] > 20"
    with started(command, endless, *TWO_SIZES, "--json", program=stopping(when)) as process:
        output, errors = process.communicate()
    (row,) = json_lines(output)
    assert (process.returncode, row["p"]) == (124, 2)
    assert int(row.get("count") or row["balanced"]) == sbc.count(sbc.read(endless), 2, 7)
    assert "Only 1 of the 2 sizes" in errors


def test_ctrl_c_keeps_the_finished_sizes_too(endless):
    interrupt = "__import__('os').kill(__import__('os').getpid(), 2)"
    program = stopping(f"self._pace and self._pace._timed[-1] > 20 and {interrupt}")
    with started("count", endless, *TWO_SIZES, program=program) as process:
        output = process.communicate()[0]
    assert process.returncode == 128 + signal.SIGINT
    assert output.split()[:5] == ["p", "q", "count", "2", "7"]
    assert output.count("\n") == 2


def test_the_best_so_far_is_marked_unproven(tmp_path):
    edges = brute.random_edges(1, 150, 150, 0.9, 0.95)
    arguments = ["list", brute.write(edges, tmp_path / "g.tsv"), "-p", 30, "-q", 2, "--top", 2]
    seen = (
        "any(type(o).__name__ == '_Best' and o._rights_of for o in __import__('gc').get_objects())"
    )
    with started(*arguments, "--json", program=stopping(seen)) as process:
        output, errors = process.communicate()
    rows = json_lines(output)
    assert (process.returncode, "best groups so far" in errors) == (124, True)
    assert {row["proven"] for row in rows} == {False}
    assert len(rows[0]["left_a"] + rows[0]["left_b"]) == 30
