"""What the benchmark scripts share: timing, the yardstick, and Markdown tables."""

import argparse
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache

import workloads
from sbc.bench.monitor import describe_machine
from sbc.counting.algorithms import instruction_set

SBC = [sys.executable, "-m", "sbc"]


def timed(action):
    started = time.perf_counter()
    result = action()
    return time.perf_counter() - started, result


def best_time(action, repeats=3, expected=None):
    """The shortest of some runs. A wrong result ends the benchmark."""
    runs = [timed(action) for _ in range(repeats)]
    if expected is not None and any(result != expected for _, result in runs):
        sys.exit(f"WRONG: expected {expected}, and got {[result for _, result in runs]}")
    return min(seconds for seconds, _ in runs)


@cache
def _yardstick_program():
    program = workloads.FILES / "yardstick"
    program.parent.mkdir(parents=True, exist_ok=True)
    source = workloads.HERE / "yardstick.cpp"
    subprocess.run(
        [os.environ.get("CXX", "g++"), "-O3", "-std=c++17", "-o", program, source], check=True
    )
    return program


def yardstick_seconds(name, p, q):
    command = [_yardstick_program(), workloads.text_file(name), str(p), str(q)]
    count, seconds = subprocess.check_output(command, text=True).split()
    if int(count) != workloads.known_count(name, p, q):
        sys.exit(f"WRONG: the yardstick counts {count} on {name} at ({p},{q})")
    return float(seconds)


def command_json(*arguments):
    return json.loads(subprocess.check_output([*SBC, *map(str, arguments), "--json", "--quiet"]))


@contextmanager
def capped_at(path):
    before = os.environ.get("SBC_SIMD", "")
    os.environ["SBC_SIMD"] = path
    try:
        yield
    finally:
        os.environ["SBC_SIMD"] = before


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells):
    shown = [
        (f"{c:.0f}" if c >= 100 else f"{c:.3g}") if isinstance(c, float) else str(c) for c in cells
    ]
    print("| " + " | ".join(shown) + " |", flush=True)


def main(description, *sections):
    """Run the sections that the command line names, or all of them."""
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(by_name)}")
    chosen = parser.parse_args().sections or list(by_name)
    if not by_name.keys() >= set(chosen):
        parser.error(f"the sections are {', '.join(by_name)}")
    machine = describe_machine()
    print(
        f"{machine['cpu']}, {machine['cores']} cores, {instruction_set()}, Python {machine['python']}"
    )
    for name in chosen:
        by_name[name]()
