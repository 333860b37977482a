"""The flags that commands share, so that each means the same everywhere."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from sbc.common import units
from sbc.common.random_bits import MAX_SEED
from sbc.errors import InputError
from sbc.table.options import DECIMAL_MARKS, DUPLICATES, FORMATS, NEUTRAL, SEPARATORS

Decorator = Callable[[Any], Any]


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """A value that one of our own functions reads."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self._parse(value) if isinstance(value, str) else value


class _ReadingOption(click.Option):
    pass


class Command(click.Command):
    """Lists the many reading options apart from the command's own."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        flags = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        for title, is_reading in (("Options", False), ("Reading options", True)):
            params = [flag for flag in flags if isinstance(flag, _ReadingOption) == is_reading]
            if records := [record for p in params if (record := p.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=24)


def whole(name: str, least: int, most: int | None = None) -> Parsed:
    """Click's own range would print its bounds in the help."""

    def parse(text: str) -> int:
        return units.whole_number(name, click.INT(text), least, most)

    return Parsed("n", parse)


def completing(
    names: Callable[[], Iterable[str]], files: tuple[str, ...] = ()
) -> Callable[..., Any]:
    """`files` are the endings of the files that may stand in place of a name."""

    def complete(ctx: click.Context, param: click.Parameter, start: str) -> list[CompletionItem]:
        # A shell takes either names or files, so files win as soon as one may be meant.
        found = [CompletionItem(name) for name in names() if name.startswith(start)]
        beside = (name for name in os.listdir() if name.startswith(start))
        if files and (not found or any(name.endswith(files) for name in beside)):
            return [CompletionItem(start, type="file")]
        return found

    return complete


def _dataset_names() -> Iterable[str]:
    from sbc.datasets.registry import Registry

    datasets = Registry().datasets.values()
    return [name for dataset in datasets for name in (dataset.name, *dataset.aliases)]


complete_dataset = completing(_dataset_names)
complete_graph = completing(_dataset_names, files=("",))

FILE = click.Path(path_type=Path, readable=False)
SHARE = Parsed("share", units.parse_share)
DURATION = Parsed("time", units.parse_duration)
SEED = whole("A seed", 0, MAX_SEED)


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _one_size(name: str, text: str) -> int:
    sizes = units.parse_sizes(name, text)
    if len(sizes) > 1:
        raise InputError(f"This command takes one value of {name}, not a range.")
    return sizes[0]


def sizes(ranges: bool, default: str | None = "3", least: bool = False) -> Decorator:
    parse = units.parse_sizes if ranges else _one_size
    ending = "group, at least." if least else "biclique: 3, 3-5 or 2,4." if ranges else "biclique."
    return together(
        *(
            click.option(
                f"-{name}",
                type=Parsed("range" if ranges else "n", partial(parse, name)),
                default=default,
                show_default=True,
                help=f"{side} vertices in a {ending}",
            )
            for name, side in (("p", "Left"), ("q", "Right"))
        )
    )


def seed(purpose: str) -> Decorator:
    return click.option("--seed", type=SEED, metavar="N", default=1, help=f"{purpose} [default: 1]")


def _given_once(ctx: click.Context, param: click.Parameter, rules: tuple[str, ...]) -> str | None:
    """Click would keep the last of them without a word."""
    if len(rules) > 1:
        raise InputError(f"Give {param.opts[0]} once. For several values, write a,b.")
    return rules[0] if rules else None


_reading = partial(click.option, cls=_ReadingOption)
_once = partial(_reading, multiple=True, callback=_given_once)
_rule = partial(_once, metavar="RULE")
reading = together(
    _reading(
        "--columns",
        metavar="A,B,C",
        help="Left, right and sign, by name or number from 1. A+B joins two columns into one name, "
        "and YES/NO takes the sign from two.",
    ),
    _once("--ignore-columns", metavar="LIST", help="Leave these out of a matrix: term,2-6."),
    _reading(
        "--where",
        metavar="TEST",
        multiple=True,
        help="Keep these rows: 'congress>=110'. May be repeated.",
    ),
    _reading("--header/--no-header", default=None, help="Whether the first row is a header."),
    _reading("--header-rows", type=int, metavar="N", help="The header has this many rows."),
    _reading("--quotes/--no-quotes", default=None, help='Whether " encloses a field.'),
    _reading("--comments/--no-comments", default=None, help="Whether # and % start a comment."),
    _reading("--format", type=click.Choice(FORMATS), help="What the rows are."),
    _reading(
        "--separator",
        metavar="MARK",
        help="tab, comma, semicolon, bar, space, or a mark.",
        shell_complete=completing(lambda: SEPARATORS),
    ),
    _reading("--encoding", metavar="NAME", help="Such as cp1251 or shift_jis."),
    _reading(
        "--member",
        metavar="NAME",
        help="A sheet, an R object, or a name or pattern for the files of a folder or an archive.",
    ),
    _rule("--positive", help="The positive values: '>=4', or a list such as 1-3,5."),
    _rule("--negative", help="The negative values. With both, the rest is dropped."),
    _reading(
        "--neutral",
        type=click.Choice(list(NEUTRAL)),
        help="What an empty sign is, or a 0 beside -1.",
    ),
    _once(
        "--missing",
        metavar="LIST",
        help="Leave out an edge whose name or sign is one of these, or empty.",
    ),
    _reading("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark, as for 1,200."),
    _reading("--duplicates", type=click.Choice(DUPLICATES), help="Which of a pair's rows stands."),
    _reading(
        "--latest", metavar="COLUMN", help="Of a pair's rows, the latest in this column stands."
    ),
    _reading("--unsigned", is_flag=True, help="Ignore signs, so that all bicliques count."),
    _reading("--random-signs", type=SHARE, help="Draw signs, positive with this chance."),
    _reading("--sign-seed", type=SEED, metavar="N", help="Seeds --random-signs. [default: 1]"),
    _reading("--registry", type=FILE, metavar="FILE", help="A YAML file of your own datasets."),
)

graph = click.argument("graph", shell_complete=complete_graph)
threads = click.option(
    "--threads", type=int, metavar="N", help="Threads to use. [default: all usable cores]"
)
timeout = click.option("--timeout", type=DURATION, help="Stop after this long: 90s, 10m or 5h.")
required_members = together(
    click.option("--left", metavar="NAME", multiple=True, help="Require this left vertex."),
    click.option("--right", metavar="NAME", multiple=True, help="Require this right vertex."),
)
export = click.option(
    "--export", type=FILE, metavar="FILE", help="Save the rows too: csv, tsv, jsonl."
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
quiet = click.option("--quiet", is_flag=True, help="Print no notes and no progress.")
output = together(
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object to a line."), quiet
)
