"""How often `sbc bench` names a winner: where there is none, and where one is 1.5 times as fast.

Each trial races one algorithm on three graphs, with the timer, repeats and rule of `sbc bench`. Two
graphs are the same, and the third has three copies of a block where they have two. The runs share
this process, since starting one for each would take ten times as long as the counts.
"""

import io
import json
import subprocess
import sys
from contextlib import ExitStack, redirect_stdout

import numpy as np

import sbc
from harness import heading, main, row
from sbc.bench.intervals import seconds_of
from sbc.bench.records import with_later_keys
from sbc.bench.repeats import needs_another
from sbc.bench.run_process import measured
from sbc.common.resources import usable_cores

TRIALS = 100
BLOCK = np.random.default_rng(1).choice([-1, 0, 1], (40, 160), p=[0.2, 0.5, 0.3])
GRAPHS = [sbc.SignedGraph.from_matrix(np.kron(np.eye(n), BLOCK)) for n in (2, 2, 3)]


def run_on(graph):
    with redirect_stdout(io.StringIO()) as told:
        measured(lambda: sbc.count(graph, algorithm="bbvp-printed", threads=1), 0.0)
    record = {"status": "ok"}
    for line in told.getvalue().splitlines():
        record |= json.loads(line)
    return with_later_keys(record)


def trial():
    rivals = [(graph, [run_on(graph)]) for graph in GRAPHS]
    while due := [(graph, made) for graph, made in rivals if needs_another(made)]:
        first = len(due[0][1]) % len(due)
        for graph, made in due[first:] + due[:first]:
            made.append(run_on(graph))
    one, same, slower = (seconds_of(made) for _, made in rivals)
    has_winner = one.exceeds(same) or same.exceeds(one)
    runs = np.mean([len(made) for _, made in rivals])
    return has_winner, slower.exceeds(one), one.value, slower.value / one.value, runs


def report(title):
    columns = ("Winner against itself", "1.5 times found", "Seconds", "Ratio", "Runs of each")
    heading(title, "Trials", *columns)
    wrong, found, *figures = zip(*(trial() for _ in range(TRIALS)), strict=True)
    row(TRIALS, sum(wrong), sum(found), *(float(np.median(each)) for each in figures))


def idle():
    report("On an idle machine")


def busy():
    with ExitStack() as stack:
        for _ in usable_cores():
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: 0"]))
            stack.callback(process.kill)
        report("Beside a busy process for each core")


if __name__ == "__main__":
    main(__doc__, idle, busy)
