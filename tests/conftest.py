import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import brute
import sbc
from commands import SBC, forked
from sbc._native import fast

# Graphs of other people, by their names in SBC_TEST_DATA and in the registry.
REAL_FILES = {
    "senate.tsv": "senate",
    "house.tsv": "house",
    "bonanza.tsv": "bonanza",
    "review.tsv": "review",
    "Dh_sign.txt": "drugs",
    "download.tsv.ca-AstroPh.tar.bz2": "astro",
}
USERS_CACHE = os.environ.get("SBC_CACHE")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test reaches the network, the user's cache or the checkout."""
    monkeypatch.setenv("SBC_OFFLINE", "1")
    monkeypatch.setenv("SBC_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("SBC_REGISTRY", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=fast.supported_instruction_sets())
def each_instruction_set(request, monkeypatch):
    monkeypatch.setenv("SBC_SIMD", request.param)


@pytest.fixture
def real_file(tmp_path):
    """Finds a real graph in SBC_TEST_DATA, or else among those that `sbc fetch` has cached."""

    def find(name):
        if folder := os.environ.get("SBC_TEST_DATA"):
            path = Path(folder, name)
            assert path.exists(), f"SBC_TEST_DATA is set, but has no {name}"
            return path
        from sbc.datasets.cache import CacheFolder
        from sbc.datasets.registry import Registry

        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SBC_CACHE", USERS_CACHE or "")
            source = CacheFolder(Registry().find(REAL_FILES[name])).source
        if not source.exists():
            pytest.skip("real graphs are missing: run make data, or set SBC_TEST_DATA")
        return Path(shutil.copy(source, tmp_path / name))

    return find


@pytest.fixture
def shared_file():
    """Finds other people's files that no dataset gives, in the folders beside SBC_TEST_DATA."""

    def find(name):
        path = Path(os.environ.get("SBC_TEST_DATA", "absent/data")).parent / name
        if not path.exists():
            pytest.skip(f"{name} is not beside SBC_TEST_DATA")
        return path

    return find


@pytest.fixture
def program():
    """Finds the first of some programs. CI installs them, so there a test may not skip for one."""

    def find(*names):
        if path := next(filter(None, map(shutil.which, names)), None):
            return path
        assert os.environ.get("SBC_TEST_PROGRAMS") != "required", f"{names[0]} is missing"
        return pytest.skip(f"needs {names[0]}")

    return find


@pytest.fixture
def run():
    """Runs the command, checks its exit status, and checks that it shows no traceback."""

    def run_command(*arguments, status=0, **options):
        arguments = [*map(str, arguments)]
        if options:
            options.setdefault("stdin", None if "input" in options else subprocess.DEVNULL)
            done = subprocess.run(
                [*SBC, *arguments], capture_output=True, text=True, timeout=300, **options
            )
        else:
            done = forked(arguments)
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode in (status if isinstance(status, tuple) else [status]), done.stderr
        return done

    return run_command


@pytest.fixture
def small(tmp_path):
    """A small graph's edges and its file."""
    edges = brute.random_edges(1, 8, 9, 0.8, 0.8)
    return edges, brute.write(edges, tmp_path / "small.tsv")


@pytest.fixture
def endless(tmp_path):
    """A file that no algorithm can count at (12,12)."""
    return brute.write(brute.random_edges(2, 150, 150, 0.9, 0.95), tmp_path / "endless.tsv")


def pytest_report_header():
    return f"sbc {sbc.__version__} at {Path(sbc.__file__).parent}, on {sys.platform}"
