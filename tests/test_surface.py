"""What scripts and programs may rely on. A line of stored/surface.txt can gain words, but lose none."""

import inspect
import re

import click
import pytest

import sbc
from commands import ROOT, json_lines
from sbc.cli import COMMANDS, cli

PROMISED = dict(
    line.split(": ") for line in (ROOT / "tests/stored/surface.txt").read_text().splitlines()
)
COUNCIL = ROOT / "examples/council.csv"
JSON_COMMANDS = {
    "count": ["count", COUNCIL],
    "info": ["info", COUNCIL],
    "balance": ["balance", COUNCIL, "--shuffles", 2],
    "local": ["local", COUNCIL, "--per", "edge", "--share"],
    "camps": ["camps", COUNCIL],
    "camps --per right": ["camps", COUNCIL, "--per", "right"],
    "camps --per graph": ["camps", COUNCIL, "--per", "graph"],
    "groups": ["groups", COUNCIL],
    "list": ["list", COUNCIL, "--top", 1],
    "estimate": ["estimate", COUNCIL],
    "update": ["update", COUNCIL, ROOT / "examples/changes.txt"],
    "fetch": ["fetch", "demo-votes"],
    "fetch --list": ["fetch", "--list"],
}


def arguments_of(function):
    signature = re.sub(r"^\((self, |self)?|\)$", "", str(_bare(inspect.signature(function))))
    return signature.replace(",", "") or "-"


def _bare(signature):
    parameters = (each.replace(annotation=each.empty) for each in signature.parameters.values())
    return inspect.Signature(parameters)


def python_surface():
    for name in sbc.__all__:
        value = getattr(sbc, name)
        if not inspect.isclass(value):
            yield f"sbc.{name}", arguments_of(value)
            continue
        members = {*vars(value), *getattr(value, "__annotations__", ())}
        public = sorted(member for member in members if member[0] != "_")
        yield f"sbc.{name}", " ".join([*(base.__name__ for base in value.__bases__), *public])
        for member in public:
            if inspect.isroutine(method := getattr(value, member, None)):
                yield f"sbc.{name}.{member}", arguments_of(method)
    yield "sbc.DynamicCounter()", arguments_of(sbc.DynamicCounter)


def flags():
    for name in COMMANDS:
        options = (
            each for each in cli.get_command(None, name).params if isinstance(each, click.Option)
        )
        names = (flag for option in options for flag in option.opts + option.secondary_opts)
        yield f"sbc {name}", " ".join(sorted(names))


def test_names_arguments_and_flags_are_as_promised():
    promised = {name: words for name, words in PROMISED.items() if not name.endswith("--json")}
    assert dict([*python_surface(), *flags()]) == promised


@pytest.mark.parametrize("command", JSON_COMMANDS)
def test_json_keys_are_as_promised_and_documented(run, command):
    keys = list(json_lines(run(*JSON_COMMANDS[command], "--json").stdout)[0])
    assert keys == PROMISED[f"sbc {command} --json"].split()
    manual = (ROOT / "docs/commands.md").read_text()
    row = re.search(rf"^\| `{command}` \|(.*)", manual, re.MULTILINE)[1]
    assert set(keys) <= set(re.findall(r"\w+", row))


def test_the_public_names_all_resolve_and_are_documented():
    manual = (ROOT / "docs/python.md").read_text()
    for name in sbc.__all__:
        assert inspect.getdoc(getattr(sbc, name))
        assert f"sbc.{name}" in manual
