"""The manual's examples print what it says, and its links lead somewhere."""

import doctest
import re
import shlex

import pytest

from commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [
    example
    for page in PAGES
    for example in re.findall(
        r"```console\n\$ (?:\.venv/bin/)?sbc (.*)\n([^`]*)```", page.read_text()
    )
]


@pytest.mark.parametrize(("command", "output"), EXAMPLES, ids=[command for command, _ in EXAMPLES])
def test_commands(run, command, output, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert run(*shlex.split(command)).stdout.split() == output.split()


def test_python(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
