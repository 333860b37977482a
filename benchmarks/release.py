"""Times this checkout and a build of the last release side by side, each in a process of its own."""

import json
import os
import subprocess
import sys
from functools import cache

import workloads

COMMIT = "2f7d713"
ROUNDS = 3

# Uses only the public functions, which both versions have. Quick calls are repeated.
_SERVER = """
import json, sys, time, sbc
graphs = {}
for line in sys.stdin:
    path, function, sizes, options = json.loads(line)
    if path not in graphs:
        graphs = {path: sbc.read(path)}
    times = []
    while sum(times) < 0.3:
        started = time.perf_counter()
        result = getattr(sbc, function)(graphs[path], *sizes, **options)
        times.append(time.perf_counter() - started)
    print(json.dumps([min(times), str(result)]), flush=True)
"""


@cache
def release_python():
    """SBC_RELEASE_PYTHON may name a Python that has the release already."""
    if python := os.environ.get("SBC_RELEASE_PYTHON"):
        return python
    folder = workloads.FILES.parent / "release"
    if not (folder / "built").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        source = f"git+{workloads.HERE.parent.as_uri()}@{COMMIT}"
        subprocess.run([folder / "bin/pip", "install", "--quiet", source], check=True)
        (folder / "built").touch()
    return folder / "bin/python"


@cache
def _server(python, instruction_set):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"SBC_SIMD": instruction_set, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([python, "-c", _SERVER], cwd="/", env=environment, text=True, **pipes)


def both_seconds(name, p, q, instruction_set="", function="count", threads=1, rounds=ROUNDS):
    """The best times of the release and of this checkout, which take turns and must agree."""
    request = json.dumps([str(workloads.text_file(name)), function, [p, q], {"threads": threads}])
    servers = [_server(python, instruction_set) for python in (release_python(), sys.executable)]
    answers = []
    for server in servers * rounds:
        print(request, file=server.stdin, flush=True)
        answers.append(json.loads(server.stdout.readline()))
    seconds, results = zip(*answers, strict=True)
    if len({*results, str(workloads.known_count(name, p, q) or results[0])}) > 1:
        sys.exit(f"WRONG: {name} at ({p},{q}) gives {results}")
    return min(seconds[0::2]), min(seconds[1::2])
